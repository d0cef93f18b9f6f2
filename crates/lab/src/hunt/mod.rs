//! The search for an instance on which an algorithm does badly.
//!
//! Simulated annealing from random starts, with `exact` as the judge. It knows no bad instance in
//! advance, and it finds bad cases, not provably the worst.

mod anneal;
mod candidate;
mod judge;
mod lines;
mod shrink;
#[cfg(test)]
mod tests;
mod worst;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::{Crew, Event, Observer, unread};
use formats::printable;
use judge::Judge;
pub use judge::Verdict;
use lines::Line;
use solve::{Options, SolveError, Solver};
pub use worst::Worst;

/// Shrinking gets as many steps as the search, and at least these.
const LEAST_SHRINKING_STEPS: usize = 200;

/// A search for the instance on which an algorithm does worst. Start from `Hunt::default()` and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Hunt<'a> {
    /// The number of jobs to search among, at most 200. By default 8.
    pub n: usize,
    /// The most distinct sizes. By default 3.
    pub c: usize,
    /// The number of machines. By default 1.
    pub m: usize,
    /// Whether jobs have weights, so that the ratio is by weight.
    pub weighted: bool,
    /// The most windows of a job, at most 10. By default 1.
    pub windows: usize,
    /// The number of instances to try. By default 40,000.
    pub steps: usize,
    /// An instance is rated by the mean of this many runs, each with its own seed. By default 1.
    pub draws: usize,
    /// Whether to make the instance as small as its ratio allows, as by default.
    pub shrink: bool,
    /// The algorithm's options. Their seed is also the source of the search's own choices.
    pub options: Options,
    /// The algorithm's budget on each instance. A run that is cut short is not rated.
    pub budget: Option<u64>,
    /// The algorithm's time limit on each instance.
    pub time_limit: Option<Duration>,
    /// By default, one for each core. The result does not depend on it.
    pub threads: Option<usize>,
    /// Once this is set, the hunt ends with its worst instance so far.
    pub interrupt: Arc<AtomicBool>,
    /// It is told of each instance that is tried.
    pub observer: Option<Observer<'a>>,
}

impl Default for Hunt<'_> {
    fn default() -> Self {
        Self {
            n: 8,
            c: 3,
            m: 1,
            weighted: false,
            windows: 1,
            steps: 40_000,
            draws: 1,
            shrink: true,
            options: Options::default(),
            budget: None,
            time_limit: None,
            threads: None,
            interrupt: Arc::default(),
            observer: None,
        }
    }
}

/// Why a [`Hunt`] has no instance to show.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HuntError {
    /// The hunt cannot be run with these settings.
    #[error("{0}")]
    Usage(String),
    /// It was interrupted before it had rated any instance.
    #[error("interrupted before any instance was rated")]
    Interrupted,
    /// No instance could be rated.
    #[error("{0}")]
    Failed(String),
}

impl From<SolveError> for HuntError {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Usage(cause) => Self::Usage(cause),
            // A failure of the hunted algorithm is a verdict, not an error.
            failure => Self::Failed(format!("exact failed: {failure}")),
        }
    }
}

/// Jobs, and how the algorithm does on them.
#[derive(Clone, Debug, PartialEq)]
struct Catch {
    lines: Vec<Line>,
    verdict: Verdict,
}

impl Hunt<'_> {
    /// Hunts for an instance on which `solver` does badly. It prints and writes nothing.
    pub fn run(&self, solver: &dyn Solver) -> Result<Worst, HuntError> {
        self.check(solver)?;
        let crew = Crew { threads: self.threads, interrupt: self.interrupt.clone(), observer: self.observer };
        let pool = crew.pool().map_err(|error| HuntError::Usage(format!("{error:#}")))?;
        crew.tell(Event::Planned(self.steps));
        let judge = Judge::new(self, solver, crew);
        let found = pool.install(|| anneal::search(&judge))?;
        let tried = judge.tally.to_string();
        let Some(found) = found else {
            if judge.crew.interrupted() {
                return Err(HuntError::Interrupted);
            }
            let advice = judge.tally.refusal.get().map_or("lower --n, or raise --budget", String::as_str);
            return Err(HuntError::Failed(format!(
                "no instance could be rated: {tried}\n  {}",
                printable(advice)
            )));
        };
        let steps = if self.shrink { self.steps.max(LEAST_SHRINKING_STEPS) } else { 0 };
        let saved = shrink::shrink(&judge, found.clone(), steps)?;
        Ok(Worst::new(&judge, found, saved, tried)?)
    }

    fn check(&self, solver: &dyn Solver) -> Result<(), HuntError> {
        let ranges = [
            ("n", self.n, 200),
            ("c", self.c, 200),
            ("m", self.m, 200),
            ("windows", self.windows, 10),
            ("steps", self.steps, 1_000_000_000),
            ("draws", self.draws, 10_000),
        ];
        if let Some((name, value, most)) =
            ranges.into_iter().find(|(_, value, most)| !(1..=*most).contains(value))
        {
            return Err(HuntError::Usage(format!("--{name} must be from 1 to {most}, not {value}")));
        }
        // With a setting that the algorithm ignores, the hunt would answer another question.
        let (options, defaults) = (self.options.completed_for(solver)?, Options::default());
        let require = |flag, given: bool, reads| match unread(solver, flag, reads) {
            Some(advice) if given => Err(HuntError::Usage(advice)),
            _ => Ok(()),
        };
        require("--eps", options.eps != defaults.eps, |traits| traits.eps)?;
        require("--lambda", options.lambda.is_some(), |traits| traits.lambda)?;
        require("--speed", options.speed != defaults.speed, |traits| traits.speed)?;
        require("--exact-leaves", options.exact_leaves, |traits| traits.exact_leaves)?;
        require("--weighted", self.weighted, |traits| !traits.unweighted_only)?;
        require("--windows", self.windows > 1, |traits| traits.windows)
    }
}
