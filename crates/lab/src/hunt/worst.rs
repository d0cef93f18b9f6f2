//! What a hunt found.

use std::time::{Duration, Instant};

use super::{Catch, Judge, Verdict};
use crate::Crew;
use formats::printable;
use model::{Instance, Weight};
use solve::{SolveError, Solved};

/// The seeds on which a random algorithm is run again.
const FRESH_DRAWS: usize = 200;
/// After an interruption, those runs get this long.
const PATIENCE: Duration = Duration::from_secs(1);

/// The worst instance that a [`Hunt`](super::Hunt) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Worst {
    /// The instance, as small as the hunt could make it.
    pub instance: Instance,
    /// The instance as it was found, with all its jobs.
    pub found_instance: Instance,
    /// The algorithm's run on `instance` with the hunt's seed, unless it failed.
    pub own: Option<Solved>,
    /// An optimal schedule of `instance`.
    pub best: Option<Solved>,
    /// Whether the hunt was interrupted. The instance is then the worst so far, and may not be shrunk.
    pub interrupted: bool,
    /// How many instances were tried, and how many of them could not be rated.
    pub tried: String,
    /// On `instance`, with the seeds that the search used.
    #[doc(hidden)]
    pub verdict: Verdict,
    #[doc(hidden)]
    pub found_verdict: Verdict,
    /// For a random algorithm, the verdict on seeds that the search never saw, and so could not pick for
    /// their bad luck. Beside it stands the number of those seeds.
    #[doc(hidden)]
    pub fresh: Option<(Verdict, usize)>,
    /// Whether the algorithm may make random choices.
    pub random: bool,
    name: String,
}

impl Worst {
    pub(super) fn new(search: &Judge, found: Catch, saved: Catch, tried: String) -> Result<Self, SolveError> {
        // The last runs must not be cut short by the interruption that ended the search.
        let judge = Judge::new(search.hunt, search.solver, Crew::default());
        let (instance, started) = (judge.instance(&saved.lines)?, Instant::now());
        let random = !judge.solver.traits().deterministic;
        let mut fresh = None;
        if random && saved.verdict.rating().is_some() {
            let mut count = 0;
            let draws = (judge.hunt.draws..judge.hunt.draws + FRESH_DRAWS)
                .take_while(|_| !search.crew.interrupted() || started.elapsed() < PATIENCE)
                .inspect(|_| count += 1);
            fresh = judge.verdict_over(&saved.lines, draws)?.map(|verdict| (verdict, count));
        }
        Ok(Self {
            found_instance: judge.instance(&found.lines)?,
            own: judge.attempt(&instance, 0).ok(),
            best: judge.best(&instance)?,
            interrupted: search.crew.interrupted() || judge.crew.interrupted(),
            verdict: saved.verdict,
            found_verdict: found.verdict,
            name: judge.solver.name().into(),
            instance,
            tried,
            fresh,
            random,
        })
    }

    /// The verdict that holds no picked luck, if there is one.
    fn fair(&self) -> Option<&Verdict> {
        if self.random { self.fresh.as_ref().map(|(verdict, _)| verdict) } else { Some(&self.verdict) }
    }

    /// [`value`](Self::value) over [`optimum`](Self::optimum).
    pub fn ratio(&self) -> Option<f64> {
        self.fair()?.rating()
    }

    /// The algorithm's throughput on the instance or, with weights, its weight. For a random algorithm
    /// it is a mean over seeds that the search never saw. `None` if a run failed or was cut short.
    pub fn value(&self) -> Option<f64> {
        if let Verdict::Rated { value, .. } = self.fair()? { Some(*value) } else { None }
    }

    /// The proven optimum of the instance.
    pub fn optimum(&self) -> Option<Weight> {
        self.best.as_ref().map(Solved::weight)
    }

    /// The share of the optimum that the algorithm is proven to keep on the instance.
    pub fn guarantee(&self) -> Option<f64> {
        self.verdict.guarantee()
    }

    /// A sentence, if the algorithm fails on the instance or falls below its guarantee.
    pub fn fault(&self) -> Option<String> {
        let name = printable(&self.name);
        match (&self.verdict, &self.fresh) {
            (Verdict::Failed(cause), _) => Some(format!("{name} fails on the saved instance: {cause}")),
            (_, Some((Verdict::Failed(cause), _))) => {
                Some(format!("{name} fails on the saved instance with another seed: {cause}"))
            }
            (rated, _) => {
                let broken = rated.guarantee().filter(|_| rated.breaks_guarantee())?;
                Some(format!("{name} falls below its guarantee of {broken:.3} on the saved instance"))
            }
        }
    }
}
