//! Prices and L in whole numbers: the bound that a pass reads.

use super::ONE;
use super::path::Path;
use super::tighten::tighten;
use super::tuner::Tuner;
use crate::model::Time;
use crate::solve::search::problem::Problem;
use crate::solve::{Halt, Stop};

pub struct Prices {
    /// μ for each task.
    pub price: Vec<i64>,
    /// The sum of μ over `by_latest[k..]`.
    pub alive: Vec<i64>,
    /// No schedule is worth more.
    pub bound: i64,
    path: Path,
}

impl Prices {
    /// Fixes the tuner's prices, so that L has about `steps` steps at most, whatever the time scale.
    pub fn new(problem: &Problem, tuner: &Tuner, steps: usize, stop: &mut Stop) -> Result<Self, Halt> {
        let table = Path::suits_table(problem, steps / 2);
        let began = stop.work();
        // If all worths are multiples of the grain, each step of L gains at least a grain.
        let mut grain = if table { 1 } else { tuner.grain(steps) };
        let (mut worths, path) = loop {
            let worths: Vec<i64> = tuner.worths().map(|worth| worth / grain * grain).collect();
            let path = if table {
                Some(Path::table(problem, &worths, stop)?)
            } else {
                Path::steps(problem, &worths, 0, 2 * steps, stop)?
            };
            // A path worth several times all jobs bounds nothing, and sums of such could overflow.
            let most = 8 * ONE * (problem.tasks.len() / problem.machines) as i64;
            match path.filter(|path| path.at(0) <= most) {
                Some(path) => break (worths, path),
                None => grain *= 4,
            }
        };
        // With many sizes and long windows this would cost far more than L did, so it gets a limit.
        let allowance = 16 * (stop.work() - began);
        let _ = stop.within(allowance, |stop| tighten(problem, &path, &mut worths, stop));

        let price: Vec<i64> = worths.iter().map(|worth| ONE - worth).collect();
        let mut alive = vec![0; price.len() + 1];
        for (rank, &task) in problem.by_latest.iter().enumerate().rev() {
            alive[rank] = alive[rank + 1] + price[task as usize];
        }
        let bound = alive[0] + path.at(0) * problem.machines as i64;
        Ok(Self { price, alive, bound, path })
    }

    /// L(time), for a time from 0 to the horizon.
    #[inline]
    pub fn path_from(&self, time: Time) -> i64 {
        self.path.at(time)
    }

    pub fn bytes(&self) -> usize {
        16 * self.price.len() + self.path.bytes()
    }
}
