use rustc_hash::FxHashSet;

use super::accuracy::Accuracy;
use super::reduce::Tally;
use super::{Counters, Grid, Reduced, Steps};
use crate::exact::{Goal, search};
use crate::{Halt, Options, Outcome, Runnable, SolveError, Solver, Stop, Traits};
use model::{Instance, Job, Placement};

/// The part of what is left that a canonical search may use. The rest is kept for certifying.
const SEARCH_SHARE: f64 = 0.75;
/// The part of what is left that `ptas-coarse` gives any one search while it tries grids. It may need
/// many, and the hardest question is the one about a grid that only just fails.
const TRIAL_SHARE: f64 = 0.2;

/// Theorem 1: the best canonical schedule of I″, found by the search.
///
/// The paper's guarantee holds in expectation and for a far larger λ than is usable. So each run
/// bounds the optimum itself, and doubles λ on a new offset until it has proved 1 − ε.
pub(crate) const PTAS: Scheme = Scheme { name: "ptas", try_grids: Run::double_lambda };

/// The same scheme on the coarsest grid that it can certify, so that its ratio follows ε.
pub(crate) const PTAS_COARSE: Scheme = Scheme { name: "ptas-coarse", try_grids: Run::raise_lambda };

pub(super) const UNPROVED: &str = "the run ended before 1 − ε was proved; raise its limits, or ε";

pub(crate) struct Scheme {
    name: &'static str,
    try_grids: fn(&mut Run, &mut Stop) -> Kept,
}

impl Solver for Scheme {
    fn name(&self) -> &str {
        self.name
    }

    /// One draw if λ is pinned, and else those that `try_grids` makes.
    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let (runnable, accuracy) = (Runnable::new(instance), Accuracy::new(options.eps));
        let (machines, bound) = (instance.machines(), runnable.jobs.len());
        let mut run = Run { runnable, machines, seed: options.seed, accuracy, draws: 0, reached: 0, bound };
        if let Some(lambda) = options.lambda {
            return Ok(run.draw(lambda, 1.0, stop).into_outcome(&run.runnable, 1));
        }
        let (best, halt) = (self.try_grids)(&mut run, stop);
        let certified = run.certifies(&best);
        let unfinished =
            best.halt.map(|_| "1 − ε is proved, but not that this is the best canonical schedule");
        Ok(Outcome {
            halt: if certified { best.halt } else { halt },
            upper_bound: Some(run.runnable.bound(run.bound) as u64),
            certified: Some(certified),
            note: if certified { unfinished } else { Some(UNPROVED) }.map(String::from),
            ..best.into_outcome(&run.runnable, run.draws)
        })
    }

    fn traits(&self) -> Traits {
        Traits { eps: true, lambda: true, unweighted_only: true, ..Traits::default() }
    }

    fn guarantee(&self, _machines: usize, options: &Options) -> Option<f64> {
        options.lambda.is_none().then_some(1.0 - options.eps)
    }
}

/// λ = ⌈c/ε⌉, where c counts the sizes of the jobs that need deciding.
pub(super) fn first_lambda(jobs: &[Job], accuracy: Accuracy) -> u64 {
    accuracy.lambda(jobs.iter().map(|job| job.processing).collect::<FxHashSet<_>>().len())
}

/// One grid and the best canonical schedule found on it.
struct Draw {
    grid: Grid,
    /// Missing if the run ended before I″ was built.
    tally: Option<Tally>,
    placements: Vec<Placement>,
    /// A bound on the canonical optimum of I″.
    bound: usize,
    halt: Option<Halt>,
}

impl Draw {
    /// Whether the canonical schedules of I″ are all the schedules of the instance.
    fn reduces_nothing(&self) -> bool {
        self.tally == Some(Tally::default())
    }

    /// Whether another grid is of no use: this one reduces nothing, or the run ended before it could.
    fn is_last(&self) -> bool {
        self.reduces_nothing() || self.tally.is_none()
    }

    /// This draw, unless an earlier one has more jobs on time.
    fn unless_beaten_by(self, earlier: Option<Self>) -> Self {
        earlier.filter(|earlier| earlier.placements.len() > self.placements.len()).unwrap_or(self)
    }

    fn into_outcome(self, runnable: &Runnable, draws: usize) -> Outcome {
        let outcome = Outcome { halt: self.halt, ..Outcome::new(runnable.schedule(self.placements)) };
        let Some(tally) = self.tally else { return outcome };
        let outcome = Counters::describe(&self.grid, tally, outcome);
        outcome.detail("draws", draws).detail("reduced_bound", runnable.bound(self.bound))
    }
}

/// The draw that a run keeps, and what stopped it from drawing or certifying more.
type Kept = (Draw, Option<Halt>);

struct Run {
    runnable: Runnable,
    machines: usize,
    seed: u64,
    accuracy: Accuracy,
    draws: usize,
    /// The optimum of the runnable jobs is known to lie from `reached` to `bound`.
    reached: usize,
    bound: usize,
}

impl Run {
    /// The grids of `ptas`. They end at the latest once q passes the horizon, as nothing is reduced then.
    fn double_lambda(&mut self, stop: &mut Stop) -> Kept {
        let (mut lambda, mut best) = (first_lambda(&self.runnable.jobs, self.accuracy), None);
        loop {
            let draw = self.draw(lambda, SEARCH_SHARE, stop);
            self.draws += 1;
            let (last, mut halt) = (draw.is_last(), draw.halt);
            let kept = draw.unless_beaten_by(best);
            if !last && !self.certifies(&kept) {
                halt = self.bound_optimum(&kept, stop);
            }
            if last || halt.is_some() || self.certifies(&kept) {
                return (kept, halt);
            }
            (best, lambda) = (Some(kept), 2 * lambda);
        }
    }

    /// The grids of `ptas-coarse`: every λ from 2 to 16, and then steps of an eighth.
    fn raise_lambda(&mut self, stop: &mut Stop) -> Kept {
        let (mut lambda, mut best) = (2, None);
        loop {
            let draw = self.draw(lambda, TRIAL_SHARE, stop);
            self.draws += 1;
            let (last, halt) = (draw.is_last(), draw.halt);
            let mut kept = draw.unless_beaten_by(best);
            if !last && (self.reached..self.bound).contains(&self.covered(&kept)) {
                stop.within_share(TRIAL_SHARE, |stop| self.bound_optimum(&kept, stop));
            }
            if !last && kept.halt.is_some() && self.certifies(&kept) {
                // This is the grid, so its search may now have all that is left.
                kept = self.draw(kept.grid.lambda(), 1.0, stop).unless_beaten_by(Some(kept));
            }
            if last || self.certifies(&kept) {
                return (kept, halt);
            }
            (best, lambda) = (Some(kept), lambda + (lambda / 8).max(1));
        }
    }

    /// The largest optimum of the runnable jobs at which this draw keeps 1 − ε.
    fn covered(&self, draw: &Draw) -> usize {
        let instant = self.runnable.instant.len();
        self.accuracy.covers(draw.placements.len() + instant) - instant
    }

    fn certifies(&self, draw: &Draw) -> bool {
        self.bound <= self.covered(draw)
    }

    /// Settles whether the draw keeps 1 − ε. The schedule of this search is not the paper's, and is dropped.
    fn bound_optimum(&mut self, draw: &Draw, stop: &mut Stop) -> Option<Halt> {
        let found =
            search(&self.runnable.jobs, self.machines, &|_| None, Goal::Settle(self.covered(draw)), stop);
        (self.reached, self.bound) =
            (self.reached.max(found.placements.len()), self.bound.min(found.bound() as usize));
        found.halt
    }

    fn draw(&mut self, lambda: u64, share: f64, stop: &mut Stop) -> Draw {
        let jobs = &self.runnable.jobs;
        let grid = Grid::draw(jobs, lambda, self.seed);
        let mut draw = Draw { grid, tally: None, placements: Vec::new(), bound: jobs.len(), halt: None };
        let reduced = match Reduced::new(jobs, &draw.grid, Steps::DropAndTrim, stop) {
            Ok(reduced) => reduced,
            Err(halt) => return Draw { halt: Some(halt), ..draw },
        };
        // If nothing was reduced, this search's bound is the certificate and no share need be kept.
        let share = if reduced.tally == Tally::default() { 1.0 } else { share };
        let found = stop.within_share(share, |stop| {
            search(&reduced.jobs, self.machines, &|size| draw.grid.lines(size), Goal::Gap(0.0), stop)
        });
        (draw.tally, draw.bound, draw.halt) = (Some(reduced.tally), found.bound() as usize, found.halt);
        draw.placements = reduced.restore(found.placements);
        if draw.reduces_nothing() {
            self.bound = self.bound.min(draw.bound);
        }
        draw
    }
}
