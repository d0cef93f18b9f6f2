//! The four optima of one instance on one grid.

use model::{Instance, Time};
use solve::internal::Runnable;
use solve::internal::{Goal, search};
use solve::internal::{Grid, Reduced, Steps};
use solve::{Halt, Options, Outcome, SolveError, Solved, Solver, Stop, algorithm, solve};

/// An optimum lies in `found..=bound`. A verified schedule reaches `found`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Optimum {
    pub found: usize,
    pub bound: usize,
}

impl Optimum {
    fn new(solved: &Solved, bound: Option<usize>) -> Self {
        Self { found: solved.throughput(), bound: bound.expect("the search always gives a bound") }
    }

    pub fn is_proved(&self) -> bool {
        self.found == self.bound
    }
}

/// The search on a reduced instance, as a solver of the original one, so that it is verified.
struct Stage<'a> {
    runnable: &'a Runnable,
    reduced: &'a Reduced,
    /// The grid whose lines jobs may not cross, for a canonical schedule.
    canonical: Option<&'a Grid>,
}

impl Solver for Stage<'_> {
    fn name(&self) -> &str {
        "the search on a reduced instance"
    }

    fn solve(&self, instance: &Instance, _: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let lines = |size| self.canonical.and_then(|grid| grid.lines(size));
        let found = search(&self.reduced.jobs, instance.machines(), &lines, Goal::Gap(0.0), stop);
        if found.halt == Some(Halt::Interrupted) {
            return Err(SolveError::Failed("interrupted".into()));
        }
        let schedule = self.runnable.schedule(self.reduced.restore(found.placements));
        Ok(model::with!(Outcome::new(schedule); claimed_bound: Some(self.runnable.bound(found.bound))))
    }
}

/// An instance with its own optimum, which all grids share.
pub(super) struct Solving<'a> {
    instance: &'a Instance,
    runnable: Runnable,
    stop: &'a Stop,
    original: Optimum,
}

impl<'a> Solving<'a> {
    /// Each solve gets a copy of `stop`.
    pub fn new(instance: &'a Instance, stop: &'a Stop) -> Result<Self, SolveError> {
        let exact = algorithm("exact").expect("exact is built in");
        let solved = solve(exact, instance, &Options::default(), stop.clone())?;
        let original = Optimum::new(&solved, solved.upper_bound());
        Ok(Self { instance, runnable: Runnable::new(instance), stop, original })
    }

    /// The offset of the grid that `ptas` draws from this seed, and the optima of I, I′, canonical I′
    /// and canonical I″. A step that changes nothing needs no solve.
    pub fn on_grid(&self, lambda: u64, seed: u64) -> Result<(Time, [Optimum; 4]), SolveError> {
        let grid = Grid::draw(&self.runnable.jobs, lambda, seed);
        let reduce = |steps| {
            let reduced = Reduced::new(&self.runnable.jobs, &grid, steps, &mut Stop::default());
            reduced.expect("the plan allows far fewer jobs than the default limits")
        };
        let (dropped, trimmed) = (reduce(Steps::Drop), reduce(Steps::DropAndTrim));
        let step = |before, changed: bool, reduced, canonical| {
            if !changed {
                return Ok(before);
            }
            let stage = Stage { runnable: &self.runnable, reduced, canonical };
            let solved = solve(&stage, self.instance, &Options::default(), self.stop.clone())?;
            Ok(Optimum::new(&solved, solved.outcome().claimed_bound))
        };
        let first = step(self.original, dropped.tally.span_crossing > 0, &dropped, None)?;
        let second = step(first, dropped.tally.confined > 0, &dropped, Some(&grid))?;
        let third = step(second, trimmed.jobs != dropped.jobs, &trimmed, Some(&grid))?;
        Ok((grid.offset(), [self.original, first, second, third]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use solve::testing::{optimum, optimum_where, random_instance};

    #[test]
    fn the_four_optima_are_those_of_brute_force_and_the_last_is_that_of_ptas() {
        let mut lost = [0; 3];
        for seed in 0..300 {
            let (instance, stop) = (random_instance(seed, 10, 2), Stop::default());
            let (_, optima) = Solving::new(&instance, &stop).unwrap().on_grid(2, seed).unwrap();

            let jobs = Runnable::new(&instance).jobs;
            let grid = Grid::draw(&jobs, 2, seed);
            let kept = jobs.into_iter().filter(|job| !grid.is_span_crossing(job)).collect();
            let dropped = Instance::new(kept, instance.machines()).unwrap();
            let canonical = |_, time, size| grid.lines(size).map_or(time, |lines| lines.earliest(time, size));
            let pinned = model::with!(Options::default(); lambda: Some(2), seed);
            let ptas = solve(algorithm("ptas").unwrap(), &instance, &pinned, stop).unwrap().throughput();
            let expected = [optimum(&instance), optimum(&dropped), optimum_where(&dropped, canonical), ptas];
            assert_eq!(optima, expected.map(|value| Optimum { found: value, bound: value }), "seed {seed}");
            (0..3).for_each(|step| lost[step] += expected[step] - expected[step + 1]);
        }
        assert!(lost[0] > 0 && lost[2] > 0, "{lost:?}");
    }
}
