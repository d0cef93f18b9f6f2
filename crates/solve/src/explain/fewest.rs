//! The fewest machines that hold every job that can fit.
//!
//! One number of machines is usually far harder to decide than its neighbours, and a run on too few
//! shows that by its bound long before it has proved its optimum. So the search goes in rounds: each
//! bisects with a small budget for each run, and the next has four times as much.

use std::collections::BTreeMap;

use super::load::machines_needed;
use super::{LateJobs, Reason};
use crate::exact::Exact;
use crate::greedy::EarliestFinish;
use crate::stop::GRACE;
use crate::{Halt, Options, Outcome, SolveError, Solved, Solver, Stop, Traits, solve};
use model::{Instance, Job, MAX_MACHINES, Schedule, Speed};

/// The first round's work for each run and window: enough for a greedy schedule.
const FIRST_WORK: u64 = 100;

/// A proven lower bound on the machines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MachinesBound {
    pub machines: usize,
    /// The bound is only that a window or a block names the last of these machines, so that it must exist.
    pub named: bool,
}

/// A schedule of every job that can fit, on as few machines as were found to do.
pub struct Fewest {
    pub instance: Instance,
    pub solved: Solved,
    pub bound: MachinesBound,
}

#[derive(Debug, thiserror::Error)]
pub enum FewestError {
    #[error(transparent)]
    Run(#[from] SolveError),
    #[error("the jobs that can fit need more than the limit of {MAX_MACHINES} machines")]
    TooMany,
    #[error(
        "no number of machines holds every job that can fit: those that list their machines crowd each other out"
    )]
    Impossible,
    #[error(
        "no schedule of every job that can fit was found\n  use --algo exact, with a longer --time-limit"
    )]
    NotFound,
}

/// Looks for the fewest machines with `solver`, at normal speed and within `stop` for all runs together.
/// The machines of `instance` are not read. `trying` is told the number of each run, the bound, and the
/// fewest that are known to do.
pub fn fewest_machines(
    solver: &dyn Solver,
    instance: &Instance,
    options: &Options,
    stop: Stop,
    trying: &dyn Fn(usize, usize, Option<usize>),
) -> Result<Fewest, FewestError> {
    let listed = instance.all_windows().filter_map(|(_, window)| window.machines()?.last().copied());
    let named =
        listed.chain(instance.blocked().iter().filter_map(|block| block.machine)).max().map_or(0, |k| k + 1);
    // Every further machine is like the first that has no name.
    let fitting = jobs_that_fit(&on(instance, (named + 1).min(MAX_MACHINES)));
    let hulls = fitting.iter().map(|&job| hull(instance, job)).collect();
    let needed = machines_needed(hulls, &mut stop.overtime(GRACE / 2));
    let enough = (named + fitting.len()).max(1);
    let mut search = Search {
        solver,
        options: Options { gap: 0.0, speed: Speed::NORMAL, ..options.clone() },
        unweighted: only(instance, &fitting),
        stop,
        trying,
        bound: needed.max(named),
        most: enough.min(MAX_MACHINES),
        best: None,
        undecided: BTreeMap::new(),
        seconds: 0.0,
    };
    let halt = search.run()?;
    let Search { best, bound, most, stop, seconds, .. } = search;
    let Some((machines, mut outcome)) = best else {
        return Err(match (bound > most, bound > enough) {
            (_, true) => FewestError::Impossible,
            (true, false) => FewestError::TooMany,
            (false, false) => FewestError::NotFound,
        });
    };
    let instance = on(instance, machines);
    let placements = outcome.schedule.placements().iter().copied();
    outcome.schedule = placements
        .map(|mut placement| {
            placement.job = fitting[placement.job];
            placement
        })
        .collect();
    // No schedule has any of the other jobs.
    outcome.upper_bound = Some(instance.value_of(instance.score(&outcome.schedule)));
    let found = Found(Outcome { halt, claimed_bound: None, claimed_seconds: Some(seconds), ..outcome });
    let solved = solve(&found, &instance, &Options::default(), stop)?;
    Ok(Fewest {
        instance,
        solved,
        bound: MachinesBound { machines: bound, named: bound == named && needed < named },
    })
}

fn on(instance: &Instance, machines: usize) -> Instance {
    instance.clone().with_machines(machines).expect("no machine with a name is taken away")
}

fn jobs_that_fit(instance: &Instance) -> Vec<usize> {
    let alone = LateJobs::new(instance, &Schedule::default(), Speed::NORMAL);
    (0..instance.jobs().len()).filter(|&job| matches!(alone.reason(job), Reason::LeftOut { .. })).collect()
}

/// These jobs of `instance`, to be counted: each must run, whatever its weight.
fn only(instance: &Instance, jobs: &[usize]) -> Instance {
    Instance::from_windows(jobs.iter().map(|&job| instance.windows(job)), instance.machines())
        .and_then(|part| part.with_blocked(instance.blocked().to_vec()))
        .expect("a part of an instance is within its limits")
}

/// A job with one window that can do all that this job can with its own. One of those must fit.
fn hull(instance: &Instance, job: usize) -> Job {
    let join = |a: Job, b: Job| {
        Job::new(a.release.min(b.release), a.deadline.max(b.deadline), a.processing.min(b.processing))
    };
    instance.windows(job).map(|window| window.as_job()).filter(Job::fits).reduce(join).expect("the job fits")
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Enough,
    TooFew,
    Undecided,
}

struct Search<'a> {
    solver: &'a dyn Solver,
    options: Options,
    unweighted: Instance,
    stop: Stop,
    trying: &'a dyn Fn(usize, usize, Option<usize>),
    /// Fewer machines are proved too few.
    bound: usize,
    /// More would not help, or are past the limit.
    most: usize,
    best: Option<(usize, Outcome)>,
    /// What ended each run that decided nothing.
    undecided: BTreeMap<usize, Option<Halt>>,
    seconds: f64,
}

impl Search<'_> {
    /// Narrows the range until it is closed or more work would not help. Says which limit kept it open.
    fn run(&mut self) -> Result<Option<Halt>, SolveError> {
        let mut work = FIRST_WORK * (self.unweighted.all_windows().count() as u64 + 1);
        loop {
            self.round(work)?;
            let open = self.bound..self.ceiling();
            self.undecided.retain(|machines, _| open.contains(machines));
            if open.is_empty() {
                return Ok(None);
            }
            if let Err(halt) = self.stop.poll() {
                return Ok(Some(halt));
            }
            if work == u64::MAX || !self.undecided.values().any(|&halt| halt == Some(Halt::Budget)) {
                return Ok(self.undecided.values().find_map(|&halt| halt));
            }
            self.undecided.retain(|_, halt| *halt != Some(Halt::Budget));
            work = if open.len() == 1 { u64::MAX } else { work.saturating_mul(4) };
        }
    }

    /// The first number of machines that need not be tried.
    fn ceiling(&self) -> usize {
        self.best.as_ref().map_or(self.most + 1, |best| best.0)
    }

    fn round(&mut self, work: u64) -> Result<(), SolveError> {
        // Even past the budget, as a run that is stopped at once may still give a schedule, and there is no other.
        let (mut low, mut step) = (self.bound, 0);
        while self.best.is_none() && low <= self.most {
            if self.stop.overtime(0).poll().is_err() {
                return self.last_resort();
            }
            let machines = (low + step).min(self.most);
            if self.decide(machines, work)? != Verdict::Enough {
                (low, step) = (machines + 1, 2 * step + 1);
            }
        }
        // First for a better schedule, then for a better bound.
        self.bisect(low, work, |verdict| verdict == Verdict::Enough)?;
        self.bisect(self.bound, work, |verdict| verdict != Verdict::TooFew)
    }

    /// With no time left for several runs, `exact` falls back on the baseline that fills one machine after
    /// another, and so leaves the last ones empty.
    fn last_resort(&mut self) -> Result<(), SolveError> {
        if self.solver.name() == Exact.name() {
            let instance = on(&self.unweighted, self.most);
            let solved = solve(&EarliestFinish, &instance, &Options::default(), self.stop.overtime(GRACE))?;
            self.seconds += solved.seconds();
            if solved.throughput() == instance.jobs().len() {
                let used = solved.schedule().placements().iter().map(|placement| placement.machine + 1);
                self.best = Some((used.fold(self.bound, usize::max), solved.outcome));
            }
        }
        Ok(())
    }

    fn bisect(&mut self, mut low: usize, work: u64, go_down: fn(Verdict) -> bool) -> Result<(), SolveError> {
        let mut high = self.ceiling();
        while low < high && self.stop.poll().is_ok() {
            let middle = low.midpoint(high);
            if go_down(self.decide(middle, work)?) { high = middle } else { low = middle + 1 }
        }
        Ok(())
    }

    fn decide(&mut self, machines: usize, work: u64) -> Result<Verdict, SolveError> {
        if self.undecided.contains_key(&machines) {
            return Ok(Verdict::Undecided);
        }
        (self.trying)(machines, self.bound, self.best.as_ref().map(|best| best.0));
        let instance = on(&self.unweighted, machines);
        let solved =
            self.stop.within(work, |stop| solve(self.solver, &instance, &self.options, stop.clone()))?;
        // The callers look at the limits.
        let _ = self.stop.spend(solved.work() - self.stop.work());
        self.seconds += solved.seconds();
        let jobs = instance.jobs().len();
        Ok(if solved.throughput() == jobs {
            self.best = Some((machines, solved.outcome));
            Verdict::Enough
        } else if solved.upper_bound().is_some_and(|bound| bound < jobs) {
            self.bound = machines + 1;
            Verdict::TooFew
        } else {
            self.undecided.insert(machines, solved.outcome.halt);
            Verdict::Undecided
        })
    }
}

/// Hands a finished answer to [`solve`], to be verified and scored on the user's own instance.
struct Found(Outcome);

impl Solver for Found {
    fn name(&self) -> &str {
        "the search for the fewest machines"
    }

    fn solve(&self, _: &Instance, _: &Options, _: &mut Stop) -> Result<Outcome, SolveError> {
        Ok(self.0.clone())
    }

    fn traits(&self) -> Traits {
        Traits::general()
    }
}
