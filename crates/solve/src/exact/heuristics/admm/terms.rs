//! What a machine gains by running a job: the augmented Lagrangian of "each job runs at most once".

use crate::exact::bounds::lagrangian::{Prices, Subgradient};
use crate::exact::presolve::Problem;

#[derive(Clone, Copy)]
struct Term {
    value: f64,
    /// The value less the price, now and in the bound.
    profit: f64,
    bound_profit: f64,
    /// The penalty is a share of this.
    scale: f64,
    uses: u32,
}

#[derive(Default)]
pub struct Terms {
    terms: Vec<Term>,
    pub penalty: f64,
}

impl Terms {
    /// Takes its scales from the newest prices, and its profits too if it has none yet. No job is in use.
    pub fn renew(&mut self, problem: &Problem, subgradient: &Subgradient, prices: &Prices) {
        let term = |(job, floor): (usize, f64)| {
            let (value, price) = (problem.values[job] as f64, prices.price[job] as f64);
            let profit = self.terms.get(job).map_or(value - price, |term| term.profit);
            // A short job has little profit, yet losing it costs its whole price.
            let scale = 0.5 * (value - price + floor) + price.min(2.0 * subgradient.typical);
            Term { value, profit, bound_profit: value - price, scale, uses: 0 }
        };
        self.terms = subgradient.floors().enumerate().map(term).collect();
    }

    pub fn take(&mut self, job: u32) {
        self.terms[job as usize].uses += 1;
    }

    pub fn release(&mut self, job: u32) {
        self.terms[job as usize].uses -= 1;
    }

    /// What one more use of the job adds: a bonus for the first, and a penalty for each further one.
    #[inline]
    pub fn gain(&self, job: u32) -> i64 {
        let term = &self.terms[job as usize];
        (term.profit + self.penalty * term.scale * (0.5 - f64::from(term.uses))).min(term.value) as i64
    }

    /// By how many penalties the gain is above what the job's time is worth in the bound.
    #[inline]
    pub fn appeal(&self, job: u32) -> f32 {
        let term = &self.terms[job as usize];
        ((self.gain(job) as f64 - term.bound_profit) / (self.penalty * term.scale)) as f32
    }

    /// Raises the prices of the jobs that run twice, and lowers those of the late ones.
    pub fn move_prices(&mut self, step: f64) {
        for term in &mut self.terms {
            let change = step * self.penalty * term.scale * (f64::from(term.uses) - 1.0);
            term.profit = (term.profit - change).clamp(0.0, term.value);
        }
    }
}
