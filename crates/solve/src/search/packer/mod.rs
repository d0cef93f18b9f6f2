//! Lowers the bound by the [`preemptive`](super::preemptive) relaxation, and tries its sets as schedules.

#[cfg(test)]
pub(super) mod tests;

use std::sync::Arc;

use super::bound::fluid;
use super::preemptive::{Interval, Intervals, Knapsack, in_order};
use super::problem::Problem;
use super::worker::{Proof, Site, Standing, Worker};
use crate::{Halt, Stop};

/// Longer problems have too many intervals that matter.
const MOST_JOBS: usize = 20_000;
const MOST_INTERVALS: usize = 48;
const FIRST_WIDTH: usize = 64;
/// The sets of one knapsack that are tried.
const MOST_SETS: usize = 16;

#[derive(Default)]
pub(super) struct Packer {
    intervals: Option<Arc<Intervals>>,
    /// The knapsack that is running, and the value that it looks for.
    knapsack: Option<(Knapsack, i64)>,
    width: usize,
    /// Sets that fit with preemption, and are still to be tried without. The best comes last.
    sets: Vec<Vec<u32>>,
    /// A value that the relaxation is known to reach, or the greatest of all once it is of no more use.
    reached: i64,
}

impl Packer {
    pub fn suits(problem: &Problem) -> bool {
        problem.machines() == 1
            && problem.sections.len() == 1
            && !problem.fenced
            && !problem.has_choices()
            && problem.jobs() <= MOST_JOBS
    }

    /// Does what a knapsack that is over calls for.
    fn conclude(
        &mut self,
        problem: &Problem,
        (knapsack, target): (Knapsack, i64),
        standing: &mut Standing,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        let Some(intervals) = &mut self.intervals else { return Ok(()) };
        let mut sets = knapsack.sets().take(MOST_SETS).peekable();
        if sets.peek().is_none() {
            if knapsack.cut {
                self.width = self.width.saturating_mul(4);
            } else {
                standing.prove(target - problem.unit, || Proof::Preemptive(intervals.clone()));
            }
        }
        let mut overfilled = None;
        for set in sets {
            if let Some(&stretch) = fluid::overfilled(problem, &set, stop)?.first() {
                overfilled = overfilled.or(Some(stretch));
            } else {
                self.reached = self.reached.max(problem.value_of(&set));
                self.sets.insert(0, set);
            }
        }
        if let Some((start, end)) = overfilled {
            Arc::make_mut(intervals).list.push(Interval { start, end, price: 0 });
            if intervals.list.len() > MOST_INTERVALS {
                self.reached = i64::MAX;
            }
        }
        Ok(())
    }
}

impl Worker for Packer {
    fn step(
        &mut self,
        site: &Site,
        standing: &mut Standing,
        room: usize,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        let problem = &site.forwards;
        if let Some(set) = self.sets.pop() {
            if problem.value_of(&set) > standing.value {
                standing.offer(problem, in_order(problem, &set, stop)?);
            }
            return Ok(());
        }
        let Some(intervals) = &self.intervals else {
            // The knapsack gains little more than a job on the linear program.
            let in_reach = standing.bound + 2 * standing.value / standing.order.len().max(1) as i64;
            let intervals = Intervals::new(problem, MOST_INTERVALS / 2, stop)?;
            self.intervals = intervals.filter(|intervals| intervals.bound(problem) <= in_reach).map(Arc::new);
            (self.width, self.reached) = (FIRST_WIDTH, if self.intervals.is_some() { 0 } else { i64::MAX });
            if let Some(intervals) = &self.intervals {
                standing.prove(intervals.bound(problem), || Proof::Preemptive(intervals.clone()));
            }
            return Ok(());
        };
        // The bound comes down a step at a time, as each step costs several times the last.
        let target =
            standing.bound - problem.round_down((standing.bound - standing.value.max(self.reached)) / 4);
        let (knapsack, _) = self
            .knapsack
            .get_or_insert_with(|| (Knapsack::new(problem, intervals, target, self.width), target));
        knapsack.advance(problem, intervals, stop, |_| ())?;
        if knapsack.bytes() > room {
            (self.knapsack, self.reached) = (None, i64::MAX);
        }
        match self.knapsack.take_if(|(knapsack, _)| knapsack.is_over()) {
            Some(over) => self.conclude(problem, over, standing, stop),
            None => Ok(()),
        }
    }

    fn is_done(&self, standing: &Standing) -> bool {
        self.reached >= standing.bound && self.sets.is_empty()
    }
}
