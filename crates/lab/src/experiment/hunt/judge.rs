//! One instance, run by the algorithm and by `exact`.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::{Line, lines};
use crate::experiment::settle::ROUNDING;
use model::{Instance, Speed, Weight};
use solve::{Options, SolveError, Solved, Solver, Status, Stop, algorithm, solve};

/// A hunt is many small runs, so an instance that takes `exact` more than this is passed over.
const EXACT_BUDGET: u64 = 50_000_000;
/// How much [`Verdict::cost`] prefers a large optimum.
const PULL_OF_OPTIMUM: f64 = 0.15;

/// How an algorithm did on an instance whose optimum is proved.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Rated {
        /// Its weight, or without weights its throughput, as a mean over the judge's draws.
        value: f64,
        optimum: Weight,
        jobs_in_optimum: usize,
        /// The share that it is proven to keep on this instance.
        guarantee: Option<f64>,
    },
    /// It broke down or gave a wrong answer, which is worse than any ratio.
    Failed(String),
}

impl Verdict {
    /// Below every ratio for a failure.
    pub fn ratio(&self) -> f64 {
        match *self {
            Self::Rated { value, optimum, .. } => value / optimum as f64,
            Self::Failed(_) => -1.0,
        }
    }

    pub fn guarantee(&self) -> Option<f64> {
        match *self {
            Self::Rated { guarantee, .. } => guarantee,
            Self::Failed(_) => None,
        }
    }

    pub fn breaks_guarantee(&self) -> bool {
        self.guarantee().is_some_and(|share| self.ratio() < share - ROUNDING)
    }

    /// The lower the worse. A guarantee may hold for some instances only, so its breach comes before any ratio.
    pub(super) fn rank(&self) -> (bool, f64) {
        (matches!(self, Self::Rated { .. }) && !self.breaks_guarantee(), self.ratio())
    }

    pub(super) fn jobs_in_optimum(&self) -> usize {
        match *self {
            Self::Rated { jobs_in_optimum, .. } => jobs_in_optimum,
            Self::Failed(_) => 0,
        }
    }

    /// What the search lowers. Ratios alone would settle on two jobs that conflict and ignore the rest.
    pub(super) fn cost(&self, n: usize) -> f64 {
        self.ratio() - PULL_OF_OPTIMUM * self.jobs_in_optimum() as f64 / n as f64
    }
}

/// The instances judged, and those among them that could not be rated.
#[derive(Debug, Default)]
pub struct Tally {
    pub tried: AtomicUsize,
    /// `exact` did not prove the optimum.
    pub unproved: AtomicUsize,
    /// The algorithm skipped the instance, or a limit stopped it.
    pub unfinished: AtomicUsize,
    /// Why it skipped one.
    pub refusal: OnceLock<String>,
}

/// The algorithm under test, with all that its runs need.
pub struct Judge<'a> {
    pub solver: &'a dyn Solver,
    pub options: Options,
    pub machines: usize,
    /// The number of runs on each instance, with seeds that count up from that of `options`.
    pub draws: u64,
    pub budget: Option<u64>,
    pub time_limit: Option<Duration>,
    pub interrupt: Arc<AtomicBool>,
    pub tally: Tally,
}

impl Judge<'_> {
    pub fn instance(&self, jobs: &[Line]) -> Result<Instance, SolveError> {
        lines::instance(jobs, self.machines).map_err(|error| SolveError::Usage(error.to_string()))
    }

    /// The algorithm's run with the seed of this draw.
    pub fn attempt(&self, instance: &Instance, draw: u64) -> Result<Solved, SolveError> {
        let options = model::with!(self.options.clone(); seed: self.options.seed.wrapping_add(draw));
        let stop = Stop::new(self.budget, self.time_limit).with_interrupt(Arc::clone(&self.interrupt));
        solve(self.solver, instance, &options, stop)
    }

    /// A schedule that is proved optimal, if `exact` gets that far.
    pub fn best(&self, instance: &Instance) -> Result<Option<Solved>, SolveError> {
        let exact = algorithm("exact").expect("exact is built in");
        Ok(Some(solve(exact, instance, &Options::default(), Stop::new(Some(EXACT_BUDGET), None))?)
            .filter(Solved::optimal))
    }

    /// `None` if the jobs cannot be rated, which the tally counts. At least one of them must fit.
    pub fn verdict(&self, jobs: &[Line]) -> Result<Option<Verdict>, SolveError> {
        self.verdict_over(jobs, 0..self.draws)
    }

    /// The verdict on `count` draws that the hunt never saw, and so could not pick for bad luck.
    pub fn fresh_verdict(&self, jobs: &[Line], count: u64) -> Result<Option<Verdict>, SolveError> {
        self.verdict_over(jobs, self.draws..self.draws + count)
    }

    fn verdict_over(
        &self,
        jobs: &[Line],
        draws: std::ops::Range<u64>,
    ) -> Result<Option<Verdict>, SolveError> {
        let unrated = |count: &AtomicUsize| {
            count.fetch_add(1, Ordering::Relaxed);
            Ok(None)
        };
        self.tally.tried.fetch_add(1, Ordering::Relaxed);
        let instance = self.instance(jobs)?;
        let Some(best) = self.best(&instance)? else { return unrated(&self.tally.unproved) };
        let optimum = best.weight();
        let mut total = 0;
        for draw in draws.clone() {
            match self.attempt(&instance, draw) {
                // Ctrl-C reaches an outside program too, and its end is then no fault of its own.
                _ if self.interrupt.load(Ordering::Relaxed) => return unrated(&self.tally.unfinished),
                Ok(solved) if solved.status() != Status::Ok => return unrated(&self.tally.unfinished),
                Err(SolveError::Skipped(why)) => {
                    self.tally.refusal.get_or_init(|| why);
                    return unrated(&self.tally.unfinished);
                }
                Err(usage @ SolveError::Usage(_)) => return Err(usage),
                Err(failure) => return Ok(Some(Verdict::Failed(failure.to_string()))),
                Ok(solved) => match contradiction(&solved, optimum, instance.is_weighted()) {
                    Some(cause) => return Ok(Some(Verdict::Failed(cause))),
                    None => total += solved.weight(),
                },
            }
        }
        Ok(Some(Verdict::Rated {
            value: total as f64 / (draws.end - draws.start) as f64,
            optimum,
            jobs_in_optimum: best.throughput(),
            guarantee: self.solver.guarantee_on(&instance, &self.options),
        }))
    }
}

fn contradiction(solved: &Solved, optimum: Weight, weighted: bool) -> Option<String> {
    let amount = |value| if weighted { format!("a weight of {value}") } else { format!("{value} jobs") };
    let bounds = [solved.weight_bound(), solved.outcome().claimed_bound.map(|bound| bound as Weight)];
    match bounds.into_iter().flatten().find(|&bound| bound < optimum) {
        Some(bound) => Some(format!("it gives a bound of {bound}, but exact schedules {}", amount(optimum))),
        None => (solved.speed() == Speed::NORMAL && solved.weight() > optimum).then(|| {
            format!("it schedules {}, but exact proved an optimum of {optimum}", amount(solved.weight()))
        }),
    }
}
