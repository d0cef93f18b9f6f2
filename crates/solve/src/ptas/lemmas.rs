//! The four optima of one instance on one grid, which measure what the lemmas' reductions lose.

use super::{Grid, Reduced, Steps};
use crate::exact::{Exact, Goal, search};
use crate::{Halt, Options, Runnable, SolveError, Stop, solve};
use model::{Instance, Time, verify};

/// An optimum lies in `found..=bound`. A verified schedule reaches `found`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Optimum {
    pub found: usize,
    pub bound: usize,
}

impl Optimum {
    pub fn is_proved(&self) -> bool {
        self.found == self.bound
    }
}

/// An instance with its own optimum, which all grids share.
pub struct Optima<'a> {
    instance: &'a Instance,
    runnable: Runnable,
    stop: &'a Stop,
    original: Optimum,
}

impl<'a> Optima<'a> {
    /// Each solve gets a copy of `stop`.
    pub fn new(instance: &'a Instance, stop: &'a Stop) -> Result<Self, SolveError> {
        let solved = solve(&Exact, instance, &Options::default(), stop.clone())?;
        let original =
            Optimum { found: solved.throughput(), bound: solved.upper_bound().expect("exact gives one") };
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
        // Jobs may not cross the lines of the `canonical` grid.
        let step = |before, changed: bool, reduced: &Reduced, canonical: Option<&Grid>| {
            if !changed {
                return Ok(before);
            }
            let (lines, stop) = (|size| canonical?.lines(size), &mut self.stop.clone());
            let best = search(&reduced.jobs, self.instance.machines(), &lines, Goal::Gap(0.0), stop);
            if best.halt == Some(Halt::Interrupted) {
                return Err(SolveError::Failed("interrupted".into()));
            }
            let bound = self.runnable.bound(best.bound() as usize);
            let schedule = self.runnable.schedule(reduced.restore(best.placements));
            let found = verify(self.instance, &schedule).map_err(SolveError::Rejected)?;
            Ok(Optimum { found, bound })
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
    use crate::testing::{optimum, optimum_where, random_instance};

    #[test]
    fn the_four_optima_are_those_of_brute_force_and_the_last_is_that_of_ptas() {
        let mut lost = [0; 3];
        for seed in 0..300 {
            let (instance, stop) = (random_instance(seed, 10, 2), Stop::default());
            let (_, optima) = Optima::new(&instance, &stop).unwrap().on_grid(2, seed).unwrap();

            let jobs = Runnable::new(&instance).jobs;
            let grid = Grid::draw(&jobs, 2, seed);
            let kept = jobs.into_iter().filter(|job| !grid.is_span_crossing(job)).collect();
            let dropped = Instance::new(kept, instance.machines()).unwrap();
            let canonical = |_, time, size| grid.lines(size).map_or(time, |lines| lines.earliest(time, size));
            let pinned = Options { lambda: Some(2), seed, ..Options::default() };
            let ptas = solve(&crate::ptas::PTAS, &instance, &pinned, stop).unwrap().throughput();
            let expected = [optimum(&instance), optimum(&dropped), optimum_where(&dropped, canonical), ptas];
            assert_eq!(optima, expected.map(|value| Optimum { found: value, bound: value }), "seed {seed}");
            (0..3).for_each(|step| lost[step] += expected[step] - expected[step + 1]);
        }
        assert!(lost[0] > 0 && lost[2] > 0, "{lost:?}");
    }
}
