//! The baselines. Each reads the jobs in order of release and keeps the waiting ones in a heap.
//!
//! - F. Spieksma, "Approximating an interval scheduling problem", 1998.
//! - A. Bar-Noy, S. Guha, J. Naor, B. Schieber, "Approximating the throughput of multiple machines
//!   in real-time scheduling", 2001.

mod dispatch;
mod earliest_finish;
#[cfg(test)]
mod tests;

pub(crate) use dispatch::{Jackson, ShortestFirst};
pub(crate) use earliest_finish::EarliestFinish;

use super::runnable::{instant, undecided};
use super::{Halt, Outcome};
use crate::model::{Instance, Job, Placement, Schedule};

/// The work of passing one job through a heap.
const WORK_PER_JOB: u64 = 8;

/// Runs a rule that takes indexed jobs sorted by release and adds placements until it is done or halted.
fn run_rule(
    instance: &Instance,
    rule: impl FnOnce(Vec<(Job, usize)>, &mut Vec<Placement>) -> Result<(), Halt>,
) -> Outcome {
    // No `Runnable`: on millions of jobs its copy of them would cost as much as the sort.
    let all = instance.jobs();
    let mut jobs = Vec::with_capacity(all.len());
    jobs.extend(undecided(all).map(|index| (all[index], index)));
    jobs.sort_unstable_by_key(|(job, _)| job.release);
    let mut placements = Vec::with_capacity(all.len());
    let halt = rule(jobs, &mut placements).err();
    placements.extend(instant(all));
    Outcome { halt, ..Outcome::new(Schedule::new(placements)) }
}
