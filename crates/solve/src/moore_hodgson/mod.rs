//! The optimum on one machine, when releases and deadlines are in the same order.
//!
//! - J. M. Moore, "An n job, one machine sequencing algorithm for minimizing the number of late jobs", 1968.
//! - H. Kise, T. Ibaraki, H. Mine, "A solvable case of the one-machine scheduling problem with ready and
//!   due times", 1978.
//! - E. L. Lawler, "Knapsack-like scheduling problems, the Moore-Hodgson algorithm and the 'tower of sets'
//!   property", 1994.

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use super::presolve::{Choice, Choices};
use super::{Halt, Options, Outcome, SolveError, Solver, Stop, Traits};
use model::{Instance, Placement, Schedule, Time, Weight};

const WORK_PER_JOB: u64 = 24;

pub(crate) struct MooreHodgson;

impl Solver for MooreHodgson {
    fn name(&self) -> &str {
        "moore-hodgson"
    }

    fn solve(&self, instance: &Instance, _: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let skipped = |need: &str| {
            Err(SolveError::Skipped(format!("moore-hodgson needs {need}; use exact, which does not")))
        };
        if instance.machines() > 1 {
            return skipped("a single machine");
        }
        let Choices { all: mut jobs, instant: mut placements, .. } = Choices::new(instance, |_| true);
        jobs.sort_unstable_by_key(|job| (job.release, job.deadline, job.job()));
        if jobs.windows(2).any(|pair| pair[1].deadline < pair[0].deadline) {
            return skipped(
                "releases and deadlines in the same order, so that no window lies strictly inside another",
            );
        }

        let mut on_time = vec![false; jobs.len()];
        let halt = choose(&jobs, &mut on_time, stop).err();
        let mut now = Time::MIN;
        for (job, _) in jobs.iter().zip(on_time).filter(|(_, on_time)| *on_time) {
            let start = now.max(job.release);
            placements.push(Placement::new(job.job(), 0, start));
            now = start + job.size;
        }
        let upper_bound = halt.is_none().then_some(placements.len() as Weight);
        Ok(Outcome { halt, upper_bound, ..Outcome::new(Schedule::new(placements)) })
    }

    fn traits(&self) -> Traits {
        Traits { unweighted_only: true, deterministic: true, ..Traits::default() }
    }

    fn guarantee(&self, machines: usize, _: &Options) -> Option<f64> {
        (machines == 1).then_some(1.0)
    }
}

/// Adds the jobs in order. When one is late, drops the job whose removal leaves the earliest end.
///
/// Lawler's way to find that job: let the machine work on the least remaining size until each release.
/// What then remains of a job is what its removal saves.
fn choose(jobs: &[Choice], on_time: &mut [bool], stop: &mut Stop) -> Result<(), Halt> {
    let mut remaining: BTreeSet<(Time, usize)> = BTreeSet::new();
    let (mut backlog, mut now) = (0, jobs.first().map_or(0, |job| job.release));
    for (at, job) in jobs.iter().enumerate() {
        stop.spend(WORK_PER_JOB)?;
        while now < job.release
            && let Some((size, other)) = remaining.pop_first()
        {
            let done = size.min(job.release - now);
            (backlog, now) = (backlog - done, now + done);
            if done < size {
                remaining.insert((size - done, other));
            }
        }
        now = job.release;
        remaining.insert((job.size, at));
        on_time[at] = true;
        if backlog > job.latest_start() - now
            && let Some((size, longest)) = remaining.pop_last()
        {
            on_time[longest] = false;
            backlog -= size;
        }
        backlog += job.size;
    }
    Ok(())
}
