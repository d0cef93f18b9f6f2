//! The baselines. They honour windows, allowed machines and blocks, and read no weights.
//!
//! - F. Spieksma, "Approximating an interval scheduling problem", 1998.
//! - A. Bar-Noy, S. Guha, J. Naor, B. Schieber, "Approximating the throughput of multiple machines
//!   in real-time scheduling", 2001.

mod dispatch;
mod earliest_finish;
mod finish_index;
mod machines;
#[cfg(test)]
mod tests;
mod waiting;

pub(crate) use dispatch::{Jackson, ShortestFirst};
pub(crate) use earliest_finish::EarliestFinish;

use super::presolve::Choices;
use super::{Halt, Outcome};
use model::{Placement, Schedule};

/// The work of passing one job through a heap.
const WORK_PER_JOB: u64 = 8;

/// Runs a rule that adds placements until it is done or halted.
fn run_rule(
    choices: Choices,
    rule: impl FnOnce(&Choices, &mut Vec<Placement>) -> Result<(), Halt>,
) -> Outcome {
    let mut placements = Vec::with_capacity(choices.all.len() + choices.instant.len());
    let halt = rule(&choices, &mut placements).err();
    placements.extend(choices.instant);
    Outcome { halt, ..Outcome::new(Schedule::new(placements)) }
}
