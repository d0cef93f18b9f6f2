//! Theorems 3 and 4: the table A[a, v, u], top down and memoised.
//!
//! An entry is a cell a, the intervals v that jobs from above block in it, and counts u of small
//! jobs that were sent to each of its sub-cells. To `fill` it, a `guess` places the large jobs that are
//! decided here, and sends the small ones on. With only tight jobs, u stays empty.
//!
//! Guesses are skipped by exchange arguments (`picks`), by a priced `bound`, and by `dominance`. None of
//! these changes an entry's value, and every schedule is made of guesses and leaves. An entry is asked
//! only whether it reaches the value that the guess above it needs; the memo keeps both answers.
//!
//! Depth 0 is the whole horizon, and depth d ≥ 1 is a cell of level d − 1. An entry of depth d
//! decides the jobs of class d + 1 (the root those of class 0 too) and those in u. It guesses the
//! ones of size at least ℓ_(d+2), and sends the others to cells of level d + 1. A *filler* is a job of
//! the entry that is not guessed in it: it is sent down, or belongs to a later class.

mod bound;
mod dominance;
mod entries;
mod fill;
mod guess;
mod layout;
mod moves;
mod outlook;
mod path;
mod picks;
mod slack;
mod task;

use self::entries::Table;
use self::layout::{Item, Layout, Who};
use self::task::{Entry, Task};
use super::accuracy::Accuracy;
use super::counters::with_fields;
use super::few_windows::Aim;
use super::scheme::first_lambda;
use super::{Counters, Grid, Reduced, Steps};
use crate::breaks::Breaks;
use crate::{Halt, Options, Outcome, Runnable, SolveError, Solver, Stop, Traits};
use model::{Instance, Job};

/// Each step of a guess bounds all that follows it, so even one dive is quadratic in the jobs.
const MOST_JOBS: usize = 1_000;

/// The paper's dynamic program on one grid, the one that `ptas` draws first. Its guarantee holds
/// only in expectation, and it bounds only I″, so it promises nothing.
pub(crate) struct PtasTable;

crate::settings! {
    struct Settings {
        /// Solve the leaves exactly, and not only to 1 − ε.
        exact_leaves: bool = false,
    }
}

impl Solver for PtasTable {
    fn name(&self) -> &str {
        "ptas-table"
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let runnable = Runnable::new(instance);
        let (jobs, accuracy) = (&runnable.jobs, Accuracy::new(options.eps));
        if jobs.len() > MOST_JOBS {
            return Err(SolveError::Skipped(format!(
                "ptas-table takes at most {MOST_JOBS} jobs\n  use ptas"
            )));
        }
        let grid = Grid::draw(jobs, options.lambda.unwrap_or(first_lambda(jobs, accuracy)), options.seed);
        let reduced = match Reduced::new(jobs, &grid, Steps::DropAndTrim, stop) {
            Ok(reduced) => reduced,
            Err(halt) => return Ok(ended(Outcome::new(runnable.schedule([])), Some(halt))),
        };
        let (layout, task) = root_task(&grid, jobs, &reduced, instance.machines());
        let is_exact = options.exact_leaves || Settings::of(options).exact_leaves;
        let leaves = Aim::new(if is_exact { Accuracy::EXACT } else { accuracy });
        let mut table = Table::new(&layout, leaves, stop);
        let (mut root, mut placements) = (Entry::default(), Vec::new());
        let halt = table.root(task, &mut root).err();
        root.rebuild(&[], &mut placements);
        debug_assert_eq!(placements.len(), root.value);

        let outcome = ended(Outcome::new(runnable.schedule(reduced.restore(placements))), halt);
        let outcome = with_fields(Counters::describe(&grid, reduced.tally, outcome), table.counts);
        Ok(outcome.detail("placed_below_root", root.value - root.placed.len()))
    }

    fn settings(&self) -> Vec<crate::Setting> {
        Settings::declared()
    }

    fn traits(&self) -> Traits {
        Traits { eps: true, lambda: true, exact_leaves: true, unweighted_only: true, ..Traits::default() }
    }
}

/// `reduced` is I″ for `jobs`. A job's class is the one that it had before it was trimmed.
fn root_task<'a>(grid: &'a Grid, jobs: &[Job], reduced: &Reduced, machines: usize) -> (Layout<'a>, Task) {
    let item = |(own, (&job, &index))| Item {
        job,
        who: Who::Own(own),
        depth: grid.class(&jobs[index]).saturating_sub(1),
    };
    let items: Vec<Item> = reduced.jobs.iter().zip(&reduced.indices).enumerate().map(item).collect();
    let (layout, v) = (Layout::new(grid, &items), vec![Breaks::default(); machines.min(jobs.len())]);
    let task = Task::new(&layout, 0, v, items.into_iter().map(|item| (item, 0.0)).collect());
    (layout, task)
}

/// Whether the root, at a pinned λ and with exact leaves, reaches `least` with no dive before.
#[cfg(test)]
pub(super) fn reaches(instance: &Instance, options: &Options, least: usize) -> bool {
    let (jobs, stop) = (Runnable::new(instance).jobs, &mut Stop::default());
    let grid = Grid::draw(&jobs, options.lambda.unwrap(), options.seed);
    let reduced = Reduced::new(&jobs, &grid, Steps::DropAndTrim, stop).unwrap();
    let (layout, mut task) = root_task(&grid, &jobs, &reduced, instance.machines());
    let mut table = Table::new(&layout, Aim::new(Accuracy::EXACT), stop);
    // Poor worths are as valid, and leave more to the other rules.
    table.tune(&mut task, &bound::Effort::ROOT[..options.seed as usize % 2], 0).unwrap();
    layout.is_leaf(0, 0) || table.reach(&task, least, &mut Entry::default()).unwrap()
}

fn ended(outcome: Outcome, halt: Option<Halt>) -> Outcome {
    let note = "the instance is past the table's reach within these limits, and the schedule is its best \
                guess so far; use ptas, or fewer jobs";
    Outcome { halt, note: halt.map(|_| note.into()), ..outcome }
}
