//! The search for an instance on which an algorithm does badly.
//!
//! Simulated annealing from random starts, with `exact` as the judge. It knows no bad instance in
//! advance, and it finds bad cases, not provably the worst.

mod candidate;
mod judge;
mod lines;
mod shrink;
#[cfg(test)]
mod tests;

use std::sync::atomic::Ordering;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use candidate::Candidate;
pub use judge::{Judge, Tally, Verdict};
pub use lines::Line;
pub use shrink::shrink;
use solve::SolveError;

/// Each start gets about this many steps for each job.
const STEPS_PER_JOB: usize = 500;
/// The loss in [`Verdict::cost`] that a step survives with chance 1/e, at first and at last.
const TEMPERATURE: (f64, f64) = (0.04, 0.004);

/// Where to look, and for how long.
#[derive(Clone, Copy, Debug)]
pub struct Hunt {
    pub n: usize,
    /// The most distinct sizes.
    pub c: usize,
    pub weighted: bool,
    /// The most windows of a job.
    pub windows: usize,
    /// The number of instances to try.
    pub steps: usize,
    pub seed: u64,
}

/// Jobs, and how the algorithm does on them.
#[derive(Clone, Debug, PartialEq)]
pub struct Catch {
    pub lines: Vec<Line>,
    pub verdict: Verdict,
}

impl Hunt {
    /// The worst instance found, unless none could be judged. `on_step` is told of each verdict.
    /// The answer does not depend on the number of threads.
    pub fn run(
        &self,
        judge: &Judge,
        on_step: impl Fn(Option<&Verdict>) + Sync,
    ) -> Result<Option<Catch>, SolveError> {
        let starts = (self.steps / (STEPS_PER_JOB * self.n)).max(1);
        let anneal = |start: usize| {
            let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
            rng.set_stream(start as u64);
            self.anneal(judge, self.steps / starts + usize::from(start < self.steps % starts), rng, &on_step)
        };
        let worse = |a: Option<Catch>, b: Option<Catch>| a.into_iter().chain(b).reduce(worse_of);
        (0..starts).into_par_iter().map(anneal).try_reduce(|| None, |a, b| Ok(worse(a, b)))
    }

    fn anneal(
        &self,
        judge: &Judge,
        steps: usize,
        mut rng: ChaCha8Rng,
        on_step: impl Fn(Option<&Verdict>),
    ) -> Result<Option<Catch>, SolveError> {
        let mut current: Option<(Candidate, f64)> = None;
        let mut worst: Option<Catch> = None;
        for step in (0..steps).take_while(|_| !judge.interrupt.load(Ordering::Relaxed)) {
            let candidate = match &current {
                Some((candidate, _)) => candidate.neighbour(&mut rng),
                // No start could be rated so far, so every other one is of a simpler kind.
                None if step % 2 == 1 => Candidate::random(self, judge.machines, &mut rng).without_nesting(),
                None => Candidate::random(self, judge.machines, &mut rng),
            };
            let lines = candidate.lines();
            let verdict = judge.verdict(&lines)?;
            on_step(verdict.as_ref());
            let Some(verdict) = verdict else { continue };
            if matches!(verdict, Verdict::Failed(_)) {
                return Ok(Some(Catch { lines, verdict }));
            }
            let temperature =
                TEMPERATURE.0 * (TEMPERATURE.1 / TEMPERATURE.0).powf(step as f64 / steps as f64);
            let (cost, allowance) = (verdict.cost(self.n), -temperature * rng.random::<f64>().ln());
            if current.as_ref().is_none_or(|current| cost <= current.1 + allowance) {
                current = Some((candidate, cost));
            }
            worst = worst.into_iter().chain([Catch { lines, verdict }]).reduce(worse_of);
        }
        Ok(worst)
    }
}

/// The lower rank; among equals the optimum with more jobs, which says more; then the first.
fn worse_of(a: Catch, b: Catch) -> Catch {
    let rank = |catch: &Catch| (catch.verdict.rank(), std::cmp::Reverse(catch.verdict.jobs_in_optimum()));
    if rank(&b) < rank(&a) { b } else { a }
}
