//! Simulated annealing from random starts.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::candidate::Candidate;
use super::{Catch, Judge, Verdict};
use crate::Event;
use solve::SolveError;

/// Each start gets about this many steps for each job.
const STEPS_PER_JOB: usize = 500;
/// The loss in [`Verdict::cost`] that a step survives with chance 1/e, at first and at last.
const TEMPERATURE: (f64, f64) = (0.04, 0.004);

/// The worst instance found, unless none could be judged. The answer does not depend on the number of threads.
pub(super) fn search(judge: &Judge) -> Result<Option<Catch>, SolveError> {
    let hunt = judge.hunt;
    let starts = (hunt.steps / (STEPS_PER_JOB * hunt.n)).max(1);
    let from = |start: usize| {
        let mut rng = ChaCha8Rng::seed_from_u64(hunt.options.seed);
        rng.set_stream(start as u64);
        anneal(judge, hunt.steps / starts + usize::from(start < hunt.steps % starts), rng)
    };
    let worse = |a: Option<Catch>, b: Option<Catch>| a.into_iter().chain(b).reduce(worse_of);
    (0..starts).into_par_iter().map(from).try_reduce(|| None, |a, b| Ok(worse(a, b)))
}

fn anneal(judge: &Judge, steps: usize, mut rng: ChaCha8Rng) -> Result<Option<Catch>, SolveError> {
    let mut current: Option<(Candidate, f64)> = None;
    let mut worst: Option<Catch> = None;
    for step in (0..steps).take_while(|_| !judge.crew.interrupted()) {
        let candidate = match &current {
            Some((candidate, _)) => candidate.neighbour(&mut rng),
            // No start could be rated so far, so every other one is of a simpler kind.
            None if step % 2 == 1 => Candidate::random(judge.hunt, &mut rng).without_nesting(),
            None => Candidate::random(judge.hunt, &mut rng),
        };
        let lines = candidate.lines();
        let verdict = judge.verdict(&lines)?;
        judge.crew.tell(Event::Tried(verdict.as_ref().and_then(Verdict::rating)));
        let Some(verdict) = verdict else { continue };
        if matches!(verdict, Verdict::Failed(_)) {
            return Ok(Some(Catch { lines, verdict }));
        }
        let temperature = TEMPERATURE.0 * (TEMPERATURE.1 / TEMPERATURE.0).powf(step as f64 / steps as f64);
        let (cost, allowance) = (verdict.cost(judge.hunt.n), -temperature * rng.random::<f64>().ln());
        if current.as_ref().is_none_or(|current| cost <= current.1 + allowance) {
            current = Some((candidate, cost));
        }
        worst = worst.into_iter().chain([Catch { lines, verdict }]).reduce(worse_of);
    }
    Ok(worst)
}

/// The lower rank; among equals the optimum with more jobs, which says more; then the first.
fn worse_of(a: Catch, b: Catch) -> Catch {
    let rank = |catch: &Catch| (catch.verdict.rank(), std::cmp::Reverse(catch.verdict.jobs_in_optimum()));
    if rank(&b) < rank(&a) { b } else { a }
}
