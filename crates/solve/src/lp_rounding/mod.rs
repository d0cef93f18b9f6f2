//! Rounds the time-indexed linear program by colouring its fractional intervals.
//!
//! The program is solved to within 1 − ε, which a dual solution proves on each run.
//!
//! - A. Bar-Noy, S. Guha, J. Naor, B. Schieber, "Approximating the throughput of multiple machines
//!   in real-time scheduling", 2001.

mod colouring;
mod prices;
mod program;
#[cfg(test)]
mod tests;

use self::colouring::colour;
use self::prices::Prices;
use self::program::{Interval, Program};
use super::guarantee::{guarantee_by_weight, ratio_of_rounds};
use super::presolve::Choices;
use super::{Halt, Options, Outcome, SolveError, Solver, Stop, Traits};
use model::{Instance, Placement, Schedule, Weight};

/// The denominator of the first fractional solution. It doubles until the solution is good enough.
const FIRST_PASSES: usize = 16;

pub(crate) struct LpRounding;

impl Solver for LpRounding {
    fn name(&self) -> &str {
        "lp-rounding"
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let choices = Choices::new(instance, |choice| instance.value(choice.job()) > 0);
        let mut placements = choices.instant.clone();
        let halt = match Program::new(instance, &choices, stop) {
            Ok(program) => fill(program?, options.eps, &mut placements, stop).err(),
            Err(halt) => Some(halt),
        };
        Ok(Outcome { halt, ..Outcome::new(Schedule::new(placements)) })
    }

    fn traits(&self) -> Traits {
        Traits { eps: true, ..Traits::general() }
    }

    fn guarantee(&self, machines: usize, options: &Options) -> Option<f64> {
        Some(ratio_of_rounds(1.0 - options.eps, machines))
    }

    fn guarantee_on(&self, instance: &Instance, options: &Options) -> Option<f64> {
        guarantee_by_weight(self, instance, options)
    }
}

/// Each like machine in turn gets a colour of the program on the jobs that are left. Machines that differ
/// are one timeline of capacity 1, so one colour fills them all.
fn fill(
    mut program: Program,
    eps: f64,
    placements: &mut Vec<Placement>,
    stop: &mut Stop,
) -> Result<(), Halt> {
    let mut prices = Prices::new(&program);
    for round in 0..program.capacity {
        let mut heaviest = Vec::new();
        let ended = round_program(&program, &mut prices, eps, &mut heaviest, stop);
        placements.extend(heaviest.iter().map(|interval| program.placement(interval, round)));
        ended?;
        program.remove_jobs(&heaviest);
    }
    Ok(())
}

/// Leaves in `heaviest` the heaviest colour of the latest fractional solution.
fn round_program(
    program: &Program,
    prices: &mut Prices,
    eps: f64,
    heaviest: &mut Vec<Interval>,
    stop: &mut Stop,
) -> Result<(), Halt> {
    let mut passes = FIRST_PASSES;
    while !program.jobs.is_empty() {
        let (intervals, bound) = prices.tune(program, passes, eps, stop)?;
        let colouring = colour(program, intervals, passes, stop)?;
        *heaviest = colouring.heaviest;
        if colouring.fractional >= (1.0 - eps) * bound {
            let value: Weight =
                heaviest.iter().map(|interval| program.jobs[interval.job as usize].value).sum();
            let share = colouring.fractional / (program.capacity + 1) as f64;
            assert!(value as f64 >= share * (1.0 - 1e-12), "the heaviest colour is below the mean");
            break;
        }
        passes *= 2;
    }
    Ok(())
}
