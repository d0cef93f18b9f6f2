//! The portfolio shares the work among the independent parts of an instance, and among the workers on each.

mod beam_worker;
mod decomposition;
mod part;
pub mod preemptive;
mod rounds;
mod stages;
#[cfg(test)]
mod tests;

use model::{Instance, Job, Placement, Time, Weight};

use self::part::Part;
use crate::exact::bounds::lagrangian::{Prices, Subgradient};
use crate::exact::presolve::{Lines, Pieces};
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
    pub goal: Goal,
    pub threads: usize,
    /// Whether to keep what a certificate needs.
    pub keep_proofs: bool,
    pub report: Report<'a>,
    /// Valid schedules. Each part begins with the best of its shares of them and its greedy schedule.
    pub starts: &'a [&'a [Placement]],
    /// The value of jobs that the search does not see, and that only its bound counts.
    pub left_out: Weight,
    /// The bound of an earlier search.
    pub known_bound: Weight,
}

impl Request<'_> {
    pub fn new(goal: Goal) -> Self {
        let report: Report = &|_, _, _| ();
        Self {
            goal,
            threads: 1,
            keep_proofs: false,
            report,
            starts: &[],
            left_out: 0,
            known_bound: Weight::MAX,
        }
    }
}

/// The best schedule found and a proven bound on the optimum, however the search ended.
pub struct Search {
    /// Their bounds and the value left out add up to the bound.
    pub parts: Vec<Part>,
    pub left_out: Weight,
    /// The best schedule found.
    pub placements: Vec<Placement>,
    /// What ended it short of its goal.
    pub halt: Option<Halt>,
}

impl Search {
    pub fn run(mut pieces: Pieces, request: &Request, stop: &mut Stop) -> Self {
        let starts: Vec<_> = request.starts.iter().map(|start| pieces.locate(start)).collect();
        let left_out = request.left_out + pieces.total_value();
        let mut parts: Vec<Part> = match pieces.split_within(&mut stop.overtime(GRACE / 10)) {
            Ok(problems) => problems.into_iter().map(Part::new).collect(),
            Err(halt) => {
                return Self { parts: Vec::new(), left_out, placements: Vec::new(), halt: Some(halt) };
            }
        };
        for start in starts {
            parts.iter_mut().for_each(|part| part.best.offer(&part.problem, part.problem.order_of(&start)));
        }
        let halt = rounds::improve(&mut parts, request, &pieces.settings, stop).err();
        parts.iter_mut().for_each(|part| part.drop_workers(request.keep_proofs));
        Self { placements: part::placements(parts.iter()), parts, left_out: request.left_out, halt }
    }

    /// No schedule has more value.
    pub fn bound(&self) -> Weight {
        self.left_out + self.parts.iter().map(|part| part.range().1).sum::<Weight>()
    }
}

/// Schedules as many of `jobs` as possible, where a job of size p may not run across `lines(p)`.
/// Sizes are positive and times lie in `0..=2^62`. A job need not fit its window.
pub fn search(
    jobs: &[Job],
    machines: usize,
    lines: &dyn Fn(Time) -> Option<Lines>,
    goal: Goal,
    stop: &mut Stop,
) -> Search {
    Search::run(Pieces::plain(jobs, machines, lines), &Request::new(goal), stop)
}

/// The bound alone, after this many subgradient steps. It is here for the benchmarks, and is not
/// part of the library's interface.
pub fn priced_bound(instance: &Instance, iterations: usize) -> Result<usize, Halt> {
    let (runnable, stop) = (Runnable::new(instance), &mut Stop::default());
    let mut bound = 0;
    for problem in Pieces::plain(&runnable.jobs, instance.machines(), &|_| None).split() {
        let (mut subgradient, steps) = (Subgradient::new(&problem, stop)?, 16 * problem.tasks.len());
        subgradient.run(&problem, iterations, steps, stop)?;
        bound += problem.outer(Prices::new(&problem, &subgradient, steps, stop)?.bound) as usize;
    }
    Ok(runnable.bound(bound))
}
