//! Rules that never leave a machine idle while a released job could still run on it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{WORK_PER_JOB, run_rule};
use crate::model::{Instance, Job, Placement, Time};
use crate::solve::{Options, Outcome, SolveError, Solver, Stop};

/// Earliest deadline first; ties go to the shorter job, then to the one listed first.
pub(crate) struct Jackson;

/// Shortest job first; ties go to the earlier deadline, then to the one listed first.
pub(crate) struct ShortestFirst;

impl Solver for Jackson {
    fn name(&self) -> &str {
        "jackson"
    }

    fn solve(&self, instance: &Instance, _: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        Ok(dispatch(instance, stop, |job| (job.deadline, job.processing)))
    }
}

impl Solver for ShortestFirst {
    fn name(&self) -> &str {
        "shortest-first"
    }

    fn solve(&self, instance: &Instance, _: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        Ok(dispatch(instance, stop, |job| (job.processing, job.deadline)))
    }
}

/// The machine that fell free first starts the waiting job of least `priority` that still fits.
fn dispatch(instance: &Instance, stop: &mut Stop, priority: impl Fn(&Job) -> (Time, Time)) -> Outcome {
    run_rule(instance, |jobs, placements| {
        let mut machines: BinaryHeap<_> = (0..instance.machines()).map(|k| Reverse((Time::MIN, k))).collect();
        let mut waiting = BinaryHeap::new();
        let (mut now, mut released) = (Time::MIN, 0);
        while let Some(mut first) = machines.peek_mut() {
            let Reverse((free, machine)) = *first;
            now = now.max(free);
            while let Some((job, index)) = jobs.get(released).filter(|(job, _)| job.release <= now) {
                stop.spend(WORK_PER_JOB)?;
                waiting.push(Reverse((priority(job), *index as u32, released as u32)));
                released += 1;
            }
            if let Some(Reverse((_, _, position))) = waiting.pop() {
                stop.spend(WORK_PER_JOB)?;
                let (job, index) = jobs[position as usize];
                if now <= job.latest_start() {
                    placements.push(Placement::new(index, machine, now));
                    *first = Reverse((now + job.processing, machine));
                }
            } else if let Some((job, _)) = jobs.get(released) {
                now = job.release;
            } else {
                break;
            }
        }
        Ok(())
    })
}
