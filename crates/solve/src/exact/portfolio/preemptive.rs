//! For one machine: the relaxation in which jobs may be preempted, but each is done whole or not at all.
//!
//! With many sizes and long windows a beam search drowns in orders of the same jobs, while what decides the
//! optimum is only which jobs run. A set can run with preemption if it overfills no interval of time.
//! Few intervals matter, so the [`Knapsack`] starts with those of the linear program, and gains one
//! whenever its set overfills another. A set that passes is also tried without preemption.

#[cfg(test)]
pub mod tests;

use std::sync::Arc;

use crate::exact::beam::{BeamSearch, Knapsack};
use crate::exact::bounds::fractional;
use crate::exact::bounds::intervals::{Interval, Intervals};
use crate::exact::heuristics::carlier::in_order;
use crate::exact::presolve::Problem;
use crate::exact::worker::{Best, Proof, Worker};
use crate::{Halt, Stop};

#[derive(Default)]
pub struct Preemptive {
    intervals: Option<Arc<Intervals>>,
    /// The knapsack that is running, and the value that it is to beat.
    knapsack: Option<(BeamSearch<Knapsack>, i64)>,
    width: usize,
    /// Sets that fit with preemption, and are still to be tried without. The best comes last.
    sets: Vec<Vec<u32>>,
    /// A value that the relaxation is known to reach, or the greatest of all once it is of no more use.
    reached: i64,
}

impl Preemptive {
    pub fn suits(problem: &Problem) -> bool {
        problem.machines() == 1
            && problem.sections.len() == 1
            && !problem.has_barriers
            && !problem.has_choices()
            && problem.jobs() <= problem.settings.preemptive_jobs
    }

    /// Does what a knapsack that is over calls for.
    fn conclude(
        &mut self,
        problem: &Problem,
        (knapsack, beat): (BeamSearch<Knapsack>, i64),
        best: &mut Best,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        let Some(intervals) = &mut self.intervals else { return Ok(()) };
        let mut sets = knapsack.sets().take(problem.settings.knapsack_sets).peekable();
        if sets.peek().is_none() {
            if knapsack.is_cut() {
                self.width = self.width.saturating_mul(problem.settings.width_growth);
            } else {
                best.prove(beat, || Proof::Preemptive(intervals.clone()));
            }
        }
        let mut overfilled = None;
        for set in sets {
            if let Some(&stretch) = fractional::overfilled(problem, &set, stop)?.first() {
                overfilled = overfilled.or(Some(stretch));
            } else {
                self.reached = self.reached.max(problem.value_of(&set));
                self.sets.insert(0, set);
            }
        }
        if let Some((start, end)) = overfilled {
            Arc::make_mut(intervals).list.push(Interval { start, end, price: 0 });
            if intervals.list.len() > problem.settings.preemptive_intervals {
                self.reached = i64::MAX;
            }
        }
        Ok(())
    }
}

impl Worker for Preemptive {
    fn step(&mut self, problem: &Problem, best: &mut Best, room: usize, stop: &mut Stop) -> Result<(), Halt> {
        if let Some(set) = self.sets.pop() {
            if problem.value_of(&set) > best.value {
                best.offer(problem, in_order(problem, &set, stop)?);
            }
            return Ok(());
        }
        let Some(intervals) = &self.intervals else {
            // The knapsack gains little more than a job on the linear program.
            let in_reach = best.bound + 2 * best.value / best.incumbent.len().max(1) as i64;
            let intervals = Intervals::new(problem, problem.settings.preemptive_intervals / 2, stop)?;
            self.intervals = intervals.filter(|intervals| intervals.bound(problem) <= in_reach).map(Arc::new);
            (self.width, self.reached) =
                (problem.settings.knapsack_width, if self.intervals.is_some() { 0 } else { i64::MAX });
            if let Some(intervals) = &self.intervals {
                best.prove(intervals.bound(problem), || Proof::Preemptive(intervals.clone()));
            }
            return Ok(());
        };
        // The bound comes down a step at a time, as each step costs several times the last.
        let step =
            (best.bound - best.value.max(self.reached)) / i64::from(problem.settings.preemptive_step_one_in);
        let (context, beat) = ((problem, &**intervals), best.bound - problem.round_down(step) - problem.unit);
        let (knapsack, _) =
            self.knapsack.get_or_insert_with(|| (Knapsack::search(context, beat, self.width), beat));
        match knapsack.advance(context, room, stop, |_| ()) {
            Err(Halt::Memory) => (self.knapsack, self.reached) = (None, i64::MAX),
            advanced => _ = advanced?,
        }
        match self.knapsack.take_if(|(knapsack, _)| knapsack.is_over()) {
            Some(over) => self.conclude(problem, over, best, stop),
            None => Ok(()),
        }
    }

    fn is_done(&self, _: &Problem, best: &Best) -> bool {
        self.reached >= best.bound && self.sets.is_empty()
    }
}
