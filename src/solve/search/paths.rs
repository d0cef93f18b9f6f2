//! L(t): the most that one machine can collect from time t on, if jobs may repeat.

use super::frontier::{Frontier, Offer};
use super::problem::Problem;
use crate::model::Time;
use crate::solve::{Halt, Stop};

const NO_TASK: u32 = u32::MAX;

/// L as a step function, built backwards. Times fall and values rise along the vectors.
#[derive(Default)]
pub(super) struct Paths {
    /// `values[k]` can be collected from any time up to `times[k]`.
    times: Vec<Time>,
    values: Vec<i64>,
    /// The first job of step k's path, and the step at which the path goes on.
    links: Vec<(u32, u32)>,
    /// When time is coarse enough: L and the first job, for every unit of time.
    table: Vec<i64>,
    firsts: Vec<u32>,
    /// For each bucket of 2^shift units of time, the last step that all of it can reach.
    buckets: Vec<u32>,
    shift: u32,
    dense: bool,
}

impl Paths {
    /// Builds L for these worths, exactly. A table is faster than steps while most times are steps.
    pub fn build_dense(&mut self, problem: &Problem, worths: &[i64], stop: &mut Stop) -> Result<(), Halt> {
        self.dense = true;
        self.table.resize(problem.horizon as usize + 2, 0);
        self.firsts.resize(problem.horizon as usize + 2, NO_TASK);
        let mut frontier = Frontier::new(problem, worths);
        let mut best = 0;
        while let Some((first, last)) = frontier.next_stretch() {
            let cells = (last - first + 1) as u64 * (2 + frontier.offers.len() as u64);
            stop.spend(4 + cells / 8 + std::mem::take(&mut frontier.work))?;
            for time in (first as usize..=last as usize).rev() {
                let mut task = NO_TASK;
                for offer in &frontier.offers {
                    let value = offer.worth + self.table[time + offer.size as usize];
                    task = std::hint::select_unpredictable(value > best, offer.task, task);
                    best = best.max(value);
                }
                self.table[time] = best;
                self.firsts[time] = task;
            }
        }
        Ok(())
    }

    /// Builds L over its steps, leaving out those that gain `tolerance` or less. Only a tolerance
    /// of 0 gives a bound; a larger one gives a nearly best path at less cost.
    pub fn build_sparse(
        &mut self,
        problem: &Problem,
        worths: &[i64],
        tolerance: i64,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        self.dense = false;
        self.times.clear();
        self.values.clear();
        self.links.clear();
        self.push(Time::MAX, 0, (NO_TASK, 0));
        let mut frontier = Frontier::new(problem, worths);
        while let Some((first, last)) = frontier.next_stretch() {
            stop.spend(4 + std::mem::take(&mut frontier.work))?;
            while let Some((time, offer)) =
                self.next_step(problem, &mut frontier.offers, (first, last), tolerance)
            {
                stop.spend(2 + frontier.offers.len() as u64)?;
                // Started at `time`, the job may end early enough for a better step than the cursor's.
                let mut next = offer.cursor;
                while self.times.get(next + 1).is_some_and(|&later| later >= time + offer.size) {
                    next += 1;
                }
                self.push(time, offer.worth + self.values[next], (offer.task, next as u32));
            }
        }
        Ok(())
    }

    /// The latest start in the stretch from which some offer beats the best value so far.
    #[inline]
    fn next_step(
        &self,
        problem: &Problem,
        offers: &mut [Offer],
        (first, last): (Time, Time),
        tolerance: i64,
    ) -> Option<(Time, Offer)> {
        let steps = self.values.len();
        let best = self.values[steps - 1];
        let (mut latest, mut winner) = (first - 1, usize::MAX);
        for (index, offer) in offers.iter_mut().enumerate() {
            let needed = (best + tolerance - offer.worth).min(best - 1);
            if offer.cursor == usize::MAX {
                offer.cursor = self.values.partition_point(|&value| value <= needed);
            }
            while self.values[offer.cursor] <= needed {
                offer.cursor += 1;
            }
            let mut time = (self.times[offer.cursor] - offer.size).min(last);
            if problem.has_lines
                && time > latest
                && let Some(lines) = problem.lines[problem.task(offer.task).kind as usize]
            {
                time = lines.latest(time, offer.size);
            }
            winner = std::hint::select_unpredictable(time > latest, index, winner);
            latest = latest.max(time);
        }
        offers.get(winner).map(|&offer| (latest, offer))
    }

    fn push(&mut self, time: Time, value: i64, link: (u32, u32)) {
        self.times.push(time);
        self.values.push(value);
        self.links.push(link);
    }

    /// L(0).
    pub fn best(&self) -> i64 {
        if self.dense { self.table[0] } else { self.values[self.values.len() - 1] }
    }

    /// Calls `visit` with each job of a path that collects L(0).
    pub fn walk(&self, problem: &Problem, mut visit: impl FnMut(u32)) {
        if self.dense {
            let mut time = 0;
            while let Some(&task) = self.firsts.get(time) {
                if task == NO_TASK {
                    time += 1;
                } else {
                    visit(task);
                    time += problem.task(task).size as usize;
                }
            }
        } else {
            let mut step = self.links.len() - 1;
            while step > 0 {
                visit(self.links[step].0);
                step = self.links[step].1 as usize;
            }
        }
    }

    /// Prepares `at`.
    pub fn index(&mut self, horizon: Time) {
        if self.dense {
            return;
        }
        self.shift =
            (horizon as u64 / self.times.len() as u64).checked_ilog2().map_or(0, |bits| bits + 1).min(62);
        let mut step = self.times.len() - 1;
        self.buckets.clear();
        for bucket in 0..=(horizon >> self.shift) {
            while self.times[step] < bucket << self.shift {
                step -= 1;
            }
            self.buckets.push(step as u32);
        }
        self.buckets.push(0);
    }

    /// L(time), for a time from 0 to the horizon.
    #[inline]
    pub fn at(&self, time: Time) -> i64 {
        if self.dense {
            return self.table[time as usize];
        }
        let bucket = (time >> self.shift) as usize;
        let (low, high) = (self.buckets[bucket + 1] as usize, self.buckets[bucket] as usize);
        self.values[low + self.times[low + 1..=high].partition_point(|&step| step >= time)]
    }

    pub fn steps(&self) -> usize {
        if self.dense { self.table.len() } else { self.times.len() }
    }
}
