//! Prices and L in whole numbers: the bound that a beam search reads.

use model::Time;

use super::path::Path;
use super::subgradient::{Subgradient, of_tasks};
use super::tighten::tighten;
use crate::exact::presolve::Problem;
use crate::{Halt, Stop};

pub struct Prices {
    /// μ for each job.
    pub price: Vec<i64>,
    /// The sum of μ over `expiries[k..]`.
    pub alive: Vec<i64>,
    /// No schedule is worth more.
    pub bound: i64,
    /// The scale of tie-breaks, as in [`Subgradient`].
    pub typical: f64,
    path: Path,
}

impl Prices {
    /// Fixes the subgradient method's prices, so that L has about `steps` steps at most, whatever the time
    /// scale.
    pub fn new(
        problem: &Problem,
        subgradient: &Subgradient,
        steps: usize,
        stop: &mut Stop,
    ) -> Result<Self, Halt> {
        let table = Path::suits_table(problem, steps / 2);
        let began = stop.work();
        // If all profits are multiples of the grain, each step of L gains at least a grain.
        let mut grain = if table { 1 } else { subgradient.grain(steps) };
        // Paths worth several times all jobs bound nothing, and sums of such could overflow.
        let most = 8 * problem.total();
        let (mut profits, path) = loop {
            let rounded: Vec<i64> =
                subgradient.profits(problem).iter().map(|profit| profit / grain * grain).collect();
            let profits = of_tasks(problem, &rounded);
            let path = if table {
                Some(Path::table(problem, &profits, stop)?)
            } else {
                Path::steps(problem, &profits, 0, 2 * steps, stop)?
            };
            match path.filter(|path| path.on_all_machines(problem) <= most) {
                Some(path) => break (profits, path),
                None => grain *= 4,
            }
        };
        // With many sizes and long windows this would cost far more than L did, so it gets a limit.
        let allowance = problem.settings.tighten_work * (stop.work() - began);
        let _ = stop.within(allowance, |stop| tighten(problem, &path, &mut profits, stop));

        let mut price = vec![0; problem.jobs()];
        for (task, profit) in problem.tasks.iter().zip(profits) {
            let price = &mut price[task.job as usize];
            *price = (*price).max(problem.value(task) - profit);
        }
        let mut alive = vec![0; price.len() + 1];
        for (rank, &job) in problem.expiries.iter().enumerate().rev() {
            alive[rank] = alive[rank + 1] + price[job as usize];
        }
        let bound = alive[0] + path.on_all_machines(problem);
        Ok(Self { price, alive, bound, typical: subgradient.typical, path })
    }

    /// L(time), for a time from 0 to the horizon.
    #[inline]
    pub fn path_from(&self, time: Time) -> i64 {
        self.path.at(time)
    }

    /// Each time at which L falls, rising, and by how much.
    pub fn falls(&self) -> impl Iterator<Item = (Time, i64)> {
        self.path.falls().filter(|&(_, fall)| fall > 0)
    }

    pub fn bytes(&self) -> usize {
        16 * self.price.len() + self.path.bytes()
    }
}
