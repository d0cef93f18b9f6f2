//! The stretches of time whose capacity the relaxation keeps, each with its dual price.

use std::collections::BTreeMap;

use model::Time;

use super::fractional;
use crate::exact::presolve::{Breaks, Problem, Task};
use crate::{Halt, Stop};

/// The jobs whose windows lie inside `start..end` need no more time than it has.
#[derive(Clone, Copy)]
pub struct Interval {
    pub start: Time,
    pub end: Time,
    /// For each unit of time.
    pub price: i64,
}

#[derive(Clone)]
pub struct Intervals {
    pub list: Vec<Interval>,
    /// What one unit of the problem's value is in these prices. Time can be far finer than value.
    pub scale: i64,
}

impl Intervals {
    /// The optimal dual of the relaxation in which jobs may also be done in part: each level of its
    /// price of time covers some intervals. `None` if there are more than `most`.
    pub fn new(problem: &Problem, most: usize, stop: &mut Stop) -> Result<Option<Self>, Halt> {
        let scale = (1 << 58) / (problem.total() / problem.unit);
        let to_scale = scale as f64 / problem.unit as f64;
        let prices: Vec<i64> =
            fractional::time_prices(problem, stop)?.iter().map(|price| (price * to_scale) as i64).collect();
        let mut levels = prices.clone();
        levels.push(0);
        levels.sort_unstable();
        levels.dedup();
        let mut sums: BTreeMap<(Time, Time), i64> = BTreeMap::from([((0, problem.horizon), 0)]);
        for pair in levels.windows(2) {
            stop.spend(prices.len() as u64)?;
            let dear = problem.tasks.iter().zip(&prices).filter(|&(_, &price)| price >= pair[1]);
            let covered = Breaks::new(dear.map(|(task, _)| (task.release, task.deadline())).collect());
            covered.all().iter().for_each(|&stretch| *sums.entry(stretch).or_default() += pair[1] - pair[0]);
            if sums.len() > most {
                return Ok(None);
            }
        }
        let list: Vec<_> =
            sums.into_iter().map(|((start, end), price)| Interval { start, end, price }).collect();
        let profit = list.iter().map(|i| i128::from(i.price) * i128::from(i.end - i.start)).sum::<i128>();
        Ok((profit < 1 << 60).then_some(Self { list, scale }))
    }

    /// A value in the problem's fixed point, in these prices.
    pub fn scaled(&self, problem: &Problem, value: i64) -> i64 {
        value / problem.unit * self.scale
    }

    /// What the task's value is above the price of its time, if anything.
    pub fn surplus(&self, problem: &Problem, task: &Task) -> i64 {
        let around = self.list.iter().filter(|i| i.start <= task.release && task.deadline() <= i.end);
        (self.scaled(problem, problem.value(task)) - task.size * around.map(|i| i.price).sum::<i64>()).max(0)
    }

    /// The optimum of the linear program, in the problem's fixed point and rounded down.
    pub fn bound(&self, problem: &Problem) -> i64 {
        let time = self.list.iter().map(|interval| interval.price * (interval.end - interval.start));
        let surplus = problem.tasks.iter().map(|task| self.surplus(problem, task));
        (time.chain(surplus).sum::<i64>() / self.scale * problem.unit).min(problem.total())
    }

    /// The distinct starts, rising. The first is 0.
    pub fn starts(&self) -> Vec<Time> {
        let mut starts: Vec<Time> = self.list.iter().map(|interval| interval.start).collect();
        starts.sort_unstable();
        starts.dedup();
        starts
    }
}
