//! The branch and bound shared by `exact` and `ptas`. `docs/search.md` explains it.
//!
//! The jobs are split into independent [`Part`]s, which get turns in [`rounds`] until each one's best
//! schedule meets its bound. A part has up to four sorts of [`worker`]:
//!
//! - a [`prover`] tunes the Lagrangian [`bound`], and runs a [`pass`] of ever greater width;
//! - a negotiator builds schedules from the prices ([`negotiate`]);
//! - a [`packer`] solves the [`preemptive`] relaxation of one machine;
//! - a slicer solves [`slices`] of time, whose optima add up to a bound.
//!
//! | here | in the literature |
//! |---|---|
//! | task | one window of a job on one class of like machines |
//! | price, μ | the Lagrange multiplier of "this job runs at most once" |
//! | worth | a job's value less its price: its reduced profit |
//! | L(t) | the longest path from time t in the time-indexed graph: the Lagrangian subproblem |
//! | descent, walk | a run of subgradient steps, and the relaxed solution that gives one subgradient |
//! | pass, layer, width | a beam search, or restricted decision diagram; exact if nothing is cut |
//! | kind | jobs with one window and one size, which Jackson's rule orders |
//! | forfeit | a job that a dominance rule bars from the rest of a schedule |
//!
//! Sources:
//!
//! - Held, Wolfe and Crowder, "Validation of subgradient optimization" (1974).
//! - Sousa and Wolsey, "A time indexed formulation of non-preemptive single machine scheduling problems" (1992).
//! - Bergman, Cire, van Hoeve and Hooker, "Decision Diagrams for Optimization" (2016).
//! - Bar-Noy, Guha, Naor and Schieber, "Approximating the throughput of multiple machines in real-time
//!   scheduling" (2001), for laying machines end to end.
//! - Boyd, Parikh, Chu, Peleato and Eckstein, "Distributed optimization and statistical learning via the
//!   alternating direction method of multipliers" (2011).
//! - Guignard and Kim, "Lagrangean decomposition: a model yielding stronger Lagrangean bounds" (1987).
//! - Lawler and Moore, "A functional equation and its application to resource allocation and sequencing
//!   problems" (1969).
//! - Carlier, "The one-machine sequencing problem" (1982).

mod bound;
mod certify;
mod dive;
mod general;
mod negotiate;
mod packer;
mod part;
mod pass;
mod preemptive;
mod problem;
mod prover;
mod rounds;
mod slices;
mod stages;
#[cfg(test)]
mod tests;
mod trail;
mod worker;

use bound::{Prices, Tuner};
pub(crate) use certify::Certifier;
pub(crate) use general::General;
use part::Part;
pub use problem::Lines;
use problem::{Pieces, Problem};

use super::{Halt, Runnable, Stop};
use model::{Instance, Job, Placement, Time, Weight};

/// When the search has done enough. It always ends once its schedule is proved optimal.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    /// The value is at least 1 − gap times the bound. A gap of 0 asks for the optimum.
    Gap(f64),
    /// The same for what is left of each over multiples of this premium, which agree: no schedule has
    /// more required jobs, and the gap is one of weight.
    GapBelow(f64, Weight),
    /// It is known whether the optimum is at most this: the bound is, or the schedule is above it.
    Settle(usize),
}

impl Goal {
    pub(crate) fn met(self, value: Weight, bound: Weight) -> bool {
        match self {
            Self::Gap(gap) => (bound - value) as f64 <= gap * bound as f64,
            Self::GapBelow(gap, premium) => {
                value / premium == bound / premium && Self::Gap(gap).met(value % premium, bound % premium)
            }
            Self::Settle(most) => bound <= most as Weight || value > most as Weight,
        }
    }
}

/// Is told the best value and bound after each round, with a way to get the schedule of that value.
type Report<'a> = &'a dyn Fn(&Stop, (Weight, Weight), &dyn Fn() -> Vec<Placement>);

/// How to search.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    goal: Goal,
    threads: usize,
    /// Whether to keep what a certificate needs.
    keep_proofs: bool,
    report: Report<'a>,
    /// The value of jobs that the search does not see, and that only its bound counts.
    left_out: Weight,
    /// A value and a bound from an earlier search.
    known: (Weight, Weight),
}

impl<'a> Request<'a> {
    pub fn new(goal: Goal, threads: usize, keep_proofs: bool, report: Report<'a>) -> Self {
        Self { goal, threads, keep_proofs, report, left_out: 0, known: (0, Weight::MAX) }
    }

    fn plain(goal: Goal) -> Self {
        Self::new(goal, 1, false, &|_, _, _| ())
    }

    /// The best value and bound, given the sums of those of the parts.
    fn range(&self, value: Weight, bound: Weight) -> (Weight, Weight) {
        (value.max(self.known.0), (bound + self.left_out).min(self.known.1))
    }
}

/// A search that has ended.
pub(crate) struct Search {
    /// Their bounds and the value left out add up to the bound.
    parts: Vec<Part>,
    left_out: Weight,
    /// The best schedule found.
    pub placements: Vec<Placement>,
    value: Weight,
    /// What ended it short of its goal.
    pub halt: Option<Halt>,
}

impl Search {
    pub fn run(pieces: Pieces, request: &Request, stop: &mut Stop) -> Self {
        stages::search(pieces, request, &Settings::DEFAULT, stop)
    }

    fn with_settings(
        pieces: Pieces,
        request: &Request,
        settings: &'static Settings,
        stop: &mut Stop,
    ) -> Self {
        let mut parts: Vec<Part> =
            pieces.split().into_iter().map(|problem| Part::new(problem, settings)).collect();
        let halt = rounds::improve(&mut parts, request, stop).err();
        parts.iter_mut().for_each(|part| part.dismiss(request.keep_proofs));
        let placements = parts.iter().flat_map(Part::placements).collect();
        let value = parts.iter().map(|part| part.range().0).sum();
        Self { parts, left_out: request.left_out, placements, value, halt }
    }

    /// Takes the schedule or the bound of an earlier search where it is better.
    fn with_best_of(mut self, earlier: Self) -> Self {
        if earlier.bound() < self.bound() {
            (self.parts, self.left_out) = (earlier.parts, earlier.left_out);
        }
        if earlier.value > self.value {
            (self.placements, self.value) = (earlier.placements, earlier.value);
        }
        self
    }

    /// No schedule has more value.
    pub fn bound(&self) -> Weight {
        self.left_out + self.parts.iter().map(|part| part.range().1).sum::<Weight>()
    }
}

/// The best schedule found and a proven bound on the optimum, however the search ended.
pub struct Found {
    pub placements: Vec<Placement>,
    pub bound: usize,
    /// What ended the search short of its goal.
    pub halt: Option<Halt>,
}

/// Schedules as many of `jobs` as possible, where a job of size p may not run across `lines(p)`.
/// Sizes are positive and times lie in `0..=2^62`. A job need not fit its window.
pub fn search(
    jobs: &[Job],
    machines: usize,
    lines: &dyn Fn(Time) -> Option<Lines>,
    goal: Goal,
    stop: &mut Stop,
) -> Found {
    let pieces = Pieces::plain(jobs, machines, lines);
    let search = Search::with_settings(pieces, &Request::plain(goal), &Settings::DEFAULT, stop);
    Found { bound: search.bound() as usize, placements: search.placements, halt: search.halt }
}

/// The bound alone, after this many subgradient steps. It is here for the benchmarks, and is not
/// part of the library's interface.
pub fn priced_bound(instance: &Instance, iterations: usize) -> Result<usize, Halt> {
    let (runnable, stop) = (Runnable::new(instance), &mut Stop::default());
    let mut bound = 0;
    for problem in Pieces::plain(&runnable.jobs, instance.machines(), &|_| None).split() {
        bound += problem.outer(tuned_prices(&problem, iterations, stop)?.bound) as usize;
    }
    Ok(runnable.bound(bound))
}

fn tuned_prices(problem: &Problem, iterations: usize, stop: &mut Stop) -> Result<Prices, Halt> {
    let (mut tuner, steps) = (Tuner::new(problem, stop)?, 16 * problem.tasks.len());
    tuner.run(problem, iterations, steps, stop)?;
    Prices::new(problem, &tuner, steps, stop)
}

/// Thresholds that change the speed of the search and never its answer. Tests set them so that
/// small instances reach the code meant for large ones.
struct Settings {
    first_width: usize,
    /// L never has many more steps than this.
    most_steps: usize,
    /// A layer with this many children is indexed.
    index_from: usize,
    /// The trail is first swept at this many nodes.
    first_sweep: usize,
    /// Passes change direction once they cost this much work a job.
    turn_from: u64,
    /// A pass may pause after this many states.
    pause_every: usize,
    /// No turn is granted more work than this.
    longest_turn: u64,
    /// A part gets its further workers after this much work, and as much again for each 5,000 tasks beyond.
    hire_from: u64,
    /// The same for the packer, which needs only a first bound.
    pack_from: u64,
    /// The first slices of time have this many tasks each.
    slice_tasks: usize,
    /// From this many tasks on the search begins in blocks, and leaves out this share of the value.
    blocks_from: usize,
    left_out_one_in: Weight,
}

impl Settings {
    const DEFAULT: Self = Self {
        first_width: 4,
        most_steps: usize::MAX,
        index_from: 64,
        first_sweep: 1 << 20,
        turn_from: 8000,
        pause_every: 512,
        longest_turn: u64::MAX,
        hire_from: 20_000_000,
        pack_from: 50_000,
        slice_tasks: 48,
        blocks_from: 100_000,
        left_out_one_in: 600,
    };
}
