//! The portfolio shares the work among the independent parts of an instance, and among the workers on each.

mod beam_worker;
mod decomposition;
mod part;
pub mod preemptive;
mod rounds;
mod stages;
#[cfg(test)]
mod tests;

use self::part::Part;
use crate::exact::bounds::lagrangian::{Prices, Subgradient};
use crate::exact::presolve::{Lines, Pieces, Problem};
use crate::exact::settings::Settings;
use model::{Instance, Job, Placement, Time, Weight};

use crate::stop::GRACE;
use crate::{Halt, Runnable, Stop};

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
pub struct Request<'a> {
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
pub struct Search {
    /// Their bounds and the value left out add up to the bound.
    pub parts: Vec<Part>,
    pub left_out: Weight,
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
        mut pieces: Pieces,
        request: &Request,
        settings: &'static Settings,
        stop: &mut Stop,
    ) -> Self {
        let unsplit = pieces.total_value();
        let mut parts: Vec<Part> = match pieces.split_within(&mut stop.overtime(GRACE / 10)) {
            Ok(problems) => problems.into_iter().map(|problem| Part::new(problem, settings)).collect(),
            Err(halt) => {
                let left_out = request.left_out + unsplit;
                return Self {
                    parts: Vec::new(),
                    left_out,
                    placements: Vec::new(),
                    value: 0,
                    halt: Some(halt),
                };
            }
        };
        let halt = rounds::improve(&mut parts, request, stop).err();
        parts.iter_mut().for_each(|part| part.drop_workers(request.keep_proofs));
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
    let (mut subgradient, steps) = (Subgradient::new(problem, stop)?, 16 * problem.tasks.len());
    subgradient.run(problem, iterations, steps, stop)?;
    Prices::new(problem, &subgradient, steps, stop)
}
