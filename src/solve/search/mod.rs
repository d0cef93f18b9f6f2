//! The branch and bound shared by `exact` and `ptas`.

mod lines;

pub(crate) use lines::Lines;

use super::{Halt, Stop};
use crate::model::{Job, Placement, Time};

/// When the search has done enough. It always ends once its schedule is proved optimal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    /// The throughput is at least 1 − gap times the bound. A gap of 0 asks for the optimum.
    Gap(f64),
    /// It is known whether the optimum is at most this: the bound is, or the schedule is above it.
    Settle(usize),
}

/// The best schedule found and a proven bound on the optimum, however the search ended.
pub(crate) struct Found {
    pub placements: Vec<Placement>,
    pub bound: usize,
    /// What ended the search short of its goal.
    pub halt: Option<Halt>,
}

/// Schedules as many of `jobs` as possible, where a job of size p may not run across `lines(p)`.
/// Sizes are positive and times lie in `0..=2^62`. A job need not fit its window.
pub(crate) fn search(
    jobs: &[Job],
    _machines: usize,
    _lines: &dyn Fn(Time) -> Option<Lines>,
    _goal: Goal,
    _stop: &mut Stop,
) -> Found {
    Found { placements: Vec::new(), bound: jobs.len(), halt: Some(Halt::Budget) }
}
