//! One instance, run by the algorithm and by `exact`.

use std::fmt;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Hunt, Line, lines};
use crate::Crew;
use crate::settle::ROUNDING;
use formats::counted;
use model::{Instance, Speed, Weight};
use solve::{Halt, Options, SolveError, Solved, Solver, Status, Stop, algorithm, solve};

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
    /// The ratio, unless the algorithm failed.
    pub fn rating(&self) -> Option<f64> {
        if let Self::Rated { value, optimum, .. } = *self { Some(value / optimum as f64) } else { None }
    }

    /// Below every ratio for a failure.
    pub(super) fn ratio(&self) -> f64 {
        self.rating().unwrap_or(-1.0)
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

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [tried, unproved, unfinished] =
            [&self.tried, &self.unproved, &self.unfinished].map(|n| n.load(Ordering::Relaxed));
        let unrated = [
            (unproved, "with no proved optimum"),
            (unfinished, "that the algorithm skipped or did not finish"),
        ];
        f.write_str(&counted(tried, "instance"))?;
        unrated
            .into_iter()
            .filter(|pair| pair.0 > 0)
            .try_for_each(|(count, why)| write!(f, ", {count} {why}"))
    }
}

/// The algorithm under test, with all that its runs need.
pub struct Judge<'a> {
    pub hunt: &'a Hunt<'a>,
    pub solver: &'a dyn Solver,
    pub crew: Crew<'a>,
    pub tally: Tally,
}

impl<'a> Judge<'a> {
    pub fn new(hunt: &'a Hunt<'a>, solver: &'a dyn Solver, crew: Crew<'a>) -> Self {
        Self { hunt, solver, crew, tally: Tally::default() }
    }

    pub fn instance(&self, jobs: &[Line]) -> Result<Instance, SolveError> {
        lines::instance(jobs, self.hunt.m).map_err(|error| SolveError::Usage(error.to_string()))
    }

    /// The algorithm's run in this draw. Seeds count up from that of the hunt.
    pub fn attempt(&self, instance: &Instance, draw: usize) -> Result<Solved, SolveError> {
        let Hunt { options, budget, time_limit, .. } = self.hunt;
        let options = model::with!(options.clone(); seed: options.seed.wrapping_add(draw as u64));
        let stop = Stop::new(*budget, *time_limit).with_interrupt(self.crew.interrupt.clone());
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
        self.verdict_over(jobs, 0..self.hunt.draws)
    }

    pub fn verdict_over(
        &self,
        jobs: &[Line],
        draws: impl Iterator<Item = usize>,
    ) -> Result<Option<Verdict>, SolveError> {
        let unrated = |count: &AtomicUsize| {
            count.fetch_add(1, Ordering::Relaxed);
            Ok(None)
        };
        self.tally.tried.fetch_add(1, Ordering::Relaxed);
        let instance = self.instance(jobs)?;
        let Some(best) = self.best(&instance)? else { return unrated(&self.tally.unproved) };
        let optimum = best.weight();
        let (mut total, mut runs) = (0, 0_u32);
        for draw in draws {
            runs += 1;
            let run = self.attempt(&instance, draw);
            // A function in another language may be the first to hear of Ctrl-C.
            if run.as_ref().is_ok_and(|solved| solved.outcome().halt == Some(Halt::Interrupted)) {
                self.crew.interrupt.store(true, Ordering::Relaxed);
            }
            match run {
                // However the run ended, that is no fault of the algorithm's, and the instance was not tried.
                _ if self.crew.interrupted() => {
                    self.tally.tried.fetch_sub(1, Ordering::Relaxed);
                    return Ok(None);
                }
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
        Ok((runs > 0).then(|| Verdict::Rated {
            value: total as f64 / f64::from(runs),
            optimum,
            jobs_in_optimum: best.throughput(),
            guarantee: self.solver.guarantee_on(&instance, &self.hunt.options),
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
