//! One instance, run by the algorithm and by `exact`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use crate::model::{Instance, Job, Speed};
use crate::solve::{Options, SolveError, Solved, Solver, Status, Stop, algorithm, solve};

/// A hunt is many small runs, so an instance that takes `exact` more than this is passed over.
const EXACT_BUDGET: u64 = 50_000_000;
/// How much [`Verdict::cost`] prefers a large optimum.
const PULL_OF_OPTIMUM: f64 = 0.15;

/// How an algorithm did on an instance whose optimum is proved.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Verdict {
    /// Its throughput, as a mean over the judge's draws.
    Rated { throughput: f64, optimum: usize },
    /// It broke down or gave a wrong answer, which is worse than any ratio.
    Failed(String),
}

impl Verdict {
    /// Below every ratio for a failure.
    pub fn ratio(&self) -> f64 {
        match *self {
            Self::Rated { throughput, optimum } => throughput / optimum as f64,
            Self::Failed(_) => -1.0,
        }
    }

    pub fn optimum(&self) -> Option<usize> {
        match *self {
            Self::Rated { optimum, .. } => Some(optimum),
            Self::Failed(_) => None,
        }
    }

    /// What the search lowers. Ratios alone would settle on two jobs that conflict and ignore the rest.
    pub(super) fn cost(&self, n: usize) -> f64 {
        self.ratio() - PULL_OF_OPTIMUM * self.optimum().unwrap_or(0) as f64 / n as f64
    }
}

/// The instances judged, and those among them that could not be rated.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub tried: AtomicUsize,
    /// `exact` did not prove the optimum.
    pub unproved: AtomicUsize,
    /// The algorithm skipped the instance, or a limit stopped it.
    pub unfinished: AtomicUsize,
}

/// The algorithm under test, with all that its runs need.
pub(crate) struct Judge<'a> {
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
    pub fn instance(&self, jobs: &[Job]) -> Result<Instance, SolveError> {
        Instance::new(jobs.to_vec(), self.machines).map_err(|error| SolveError::Usage(error.to_string()))
    }

    /// The algorithm's run with the seed of this draw.
    pub fn attempt(&self, instance: &Instance, draw: u64) -> Result<Solved, SolveError> {
        let options = Options { seed: self.options.seed.wrapping_add(draw), ..self.options.clone() };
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
    pub fn verdict(&self, jobs: &[Job]) -> Result<Option<Verdict>, SolveError> {
        self.verdict_over(jobs, 0..self.draws)
    }

    /// The verdict on `count` draws that the hunt never saw, and so could not pick for bad luck.
    pub fn fresh_verdict(&self, jobs: &[Job], count: u64) -> Result<Option<Verdict>, SolveError> {
        self.verdict_over(jobs, self.draws..self.draws + count)
    }

    fn verdict_over(&self, jobs: &[Job], draws: std::ops::Range<u64>) -> Result<Option<Verdict>, SolveError> {
        let unrated = |count: &AtomicUsize| {
            count.fetch_add(1, Ordering::Relaxed);
            Ok(None)
        };
        self.tally.tried.fetch_add(1, Ordering::Relaxed);
        let instance = self.instance(jobs)?;
        let Some(optimum) = self.best(&instance)?.map(|best| best.throughput()) else {
            return unrated(&self.tally.unproved);
        };
        let mut total = 0;
        for draw in draws.clone() {
            match self.attempt(&instance, draw) {
                // Ctrl-C reaches an outside program too, and its end is then no fault of its own.
                _ if self.interrupt.load(Ordering::Relaxed) => return unrated(&self.tally.unfinished),
                Ok(solved) if solved.status() != Status::Ok => return unrated(&self.tally.unfinished),
                Err(SolveError::Skipped(_)) => return unrated(&self.tally.unfinished),
                Err(usage @ SolveError::Usage(_)) => return Err(usage),
                Err(failure) => return Ok(Some(Verdict::Failed(failure.to_string()))),
                Ok(solved) => match contradiction(&solved, optimum) {
                    Some(cause) => return Ok(Some(Verdict::Failed(cause))),
                    None => total += solved.throughput(),
                },
            }
        }
        Ok(Some(Verdict::Rated { throughput: total as f64 / (draws.end - draws.start) as f64, optimum }))
    }
}

fn contradiction(solved: &Solved, optimum: usize) -> Option<String> {
    let bounds = [solved.upper_bound(), solved.outcome.claimed_bound];
    match bounds.into_iter().flatten().find(|&bound| bound < optimum) {
        Some(bound) => Some(format!("it gives a bound of {bound}, but exact schedules {optimum} jobs")),
        None => (solved.speed == Speed::NORMAL && solved.throughput() > optimum).then(|| {
            format!("it schedules {} jobs, but exact proved an optimum of {optimum}", solved.throughput())
        }),
    }
}
