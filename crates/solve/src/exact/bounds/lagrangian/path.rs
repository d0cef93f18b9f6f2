//! L(t): the most profit that one machine can collect from time t on, if jobs may repeat.

use std::hint::select_unpredictable;

use model::Time;

use super::frontier::{Frontier, Offer};
use crate::exact::presolve::Problem;
use crate::{Halt, Stop};

/// L, which never rises with time.
pub enum Path {
    /// A value for every unit of time: the faster form while most units would be steps anyway.
    Table(Vec<i64>),
    Steps(Steps),
}

/// L as a step function, built backwards: times fall and values rise along the vectors.
pub struct Steps {
    /// `values[k]` can be collected from any time up to `times[k]`.
    pub times: Vec<Time>,
    values: Vec<i64>,
    /// For each bucket of 2^shift units of time, the step that holds at its start.
    buckets: Vec<u32>,
    shift: u32,
}

impl Path {
    /// Whether a table costs no more than this many steps.
    pub fn suits_table(problem: &Problem, steps: usize) -> bool {
        !problem.has_barriers && problem.horizon as u64 / 4 < steps as u64
    }

    pub fn table(problem: &Problem, profits: &[i64], stop: &mut Stop) -> Result<Self, Halt> {
        let mut table = vec![0; problem.horizon as usize + 1];
        let mut frontier = Frontier::new(problem, profits);
        let mut best = 0;
        while let Some((first, last)) = frontier.next_stretch() {
            let cells = (last - first + 1) as u64 * (2 + frontier.offers.len() as u64);
            stop.spend(4 + cells / 12 + std::mem::take(&mut frontier.work))?;
            for time in (first as usize..last as usize + 1).rev() {
                for offer in &frontier.offers {
                    best = best.max(offer.profit + table[time + offer.size as usize]);
                }
                table[time] = best;
            }
        }
        Ok(Self::Table(table))
    }

    /// Leaves out most steps that gain `tolerance` or less, so only a tolerance of 0 gives a bound.
    /// Gives up past `most` steps.
    pub fn steps(
        problem: &Problem,
        profits: &[i64],
        tolerance: i64,
        most: usize,
        stop: &mut Stop,
    ) -> Result<Option<Self>, Halt> {
        let mut steps = Steps { times: vec![Time::MAX], values: vec![0], buckets: Vec::new(), shift: 0 };
        let mut frontier = Frontier::new(problem, profits);
        while let Some(stretch) = frontier.next_stretch() {
            stop.spend(6 + std::mem::take(&mut frontier.work))?;
            while steps.extend(problem, &mut frontier.offers, stretch, tolerance) {
                stop.spend(3 + frontier.offers.len() as u64)?;
                if steps.times.len() > most {
                    return Ok(None);
                }
            }
        }
        steps.index(problem.horizon);
        Ok(Some(Self::Steps(steps)))
    }

    /// L(time), for a time from 0 to the horizon.
    #[inline]
    pub fn at(&self, time: Time) -> i64 {
        match self {
            Self::Table(table) => table[time as usize],
            Self::Steps(steps) => steps.values[steps.step_at(time)],
        }
    }

    /// The sum of L over the machines, from when each is ready.
    pub fn on_all_machines(&self, problem: &Problem) -> i64 {
        problem.ready.iter().fold(0, |sum: i64, &time| sum.saturating_add(self.at(time)))
    }

    /// Rising times t, among them all at which L falls, each with L(t − 1) − L(t).
    pub fn falls(&self) -> Box<dyn Iterator<Item = (Time, i64)> + '_> {
        match self {
            Self::Table(table) => Box::new((1..).zip(table.windows(2).map(|pair| pair[0] - pair[1]))),
            Self::Steps(Steps { times, values, .. }) => {
                Box::new((1..times.len()).rev().map(|k| (times[k] + 1, values[k] - values[k - 1])))
            }
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Table(table) => 8 * table.len(),
            Self::Steps(steps) => 16 * steps.times.capacity() + 4 * steps.buckets.capacity(),
        }
    }
}

impl Steps {
    /// Adds the latest start in `first..=last` from which some offer beats the best value so far.
    #[inline]
    fn extend(
        &mut self,
        problem: &Problem,
        offers: &mut [Offer],
        (first, last): (Time, Time),
        tolerance: i64,
    ) -> bool {
        let best = self.values[self.values.len() - 1];
        let (mut latest, mut winner) = (first - 1, usize::MAX);
        for (index, offer) in offers.iter_mut().enumerate() {
            // A small job makes a step each time that it repeats, so the very smallest are left out.
            if offer.profit <= tolerance / 64 {
                continue;
            }
            let too_little = (best + tolerance - offer.profit).min(best - 1);
            if offer.cursor == usize::MAX {
                offer.cursor = self.values.partition_point(|&value| value <= too_little);
            }
            while self.values[offer.cursor] <= too_little {
                offer.cursor += 1;
            }
            let mut time = (self.times[offer.cursor] - offer.size).min(last);
            if problem.has_barriers && time > latest {
                time = problem.allowed_until(problem.task(offer.task), time);
            }
            winner = select_unpredictable(time > latest, index, winner);
            latest = latest.max(time);
        }
        let Some(offer) = offers.get(winner) else { return false };
        // If its window, a line or a break held the job back, it ends in time for a better step.
        let mut next = offer.cursor;
        while self.times.get(next + 1).is_some_and(|&time| time >= latest + offer.size) {
            next += 1;
        }
        self.times.push(latest);
        self.values.push(offer.profit + self.values[next]);
        true
    }

    /// Makes about one bucket a step.
    fn index(&mut self, horizon: Time) {
        self.times.shrink_to_fit();
        self.values.shrink_to_fit();
        self.shift =
            (horizon as u64 / self.times.len() as u64).checked_ilog2().map_or(0, |bits| bits + 1).min(62);
        self.buckets = vec![0; (horizon >> self.shift) as usize + 2];
        for (step, &time) in self.times.iter().enumerate().skip(1) {
            self.buckets[(time >> self.shift) as usize] = step as u32;
        }
        let mut step = 0;
        for bucket in self.buckets.iter_mut().rev() {
            step = step.max(*bucket);
            *bucket = step;
        }
    }

    /// The last step whose time is `time` or later.
    #[inline]
    pub fn step_at(&self, time: Time) -> usize {
        let bucket = (time >> self.shift) as usize;
        let (low, high) = (self.buckets[bucket + 1] as usize, self.buckets[bucket] as usize);
        low + self.times[low + 1..high + 1].partition_point(|&step| step >= time)
    }
}
