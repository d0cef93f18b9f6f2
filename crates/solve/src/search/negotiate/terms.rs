//! What a machine gains by running a job: the augmented Lagrangian of "each job runs at most once".

use crate::search::bound::{Prices, Tuner};
use crate::search::problem::Problem;

/// How far a sweep moves a price, as a share of the penalty.
const STEP: f64 = 0.2;

#[derive(Clone, Copy)]
struct Term {
    value: f64,
    /// The value less the price, now and in the bound.
    worth: f64,
    bound_worth: f64,
    /// The penalty is a share of this.
    scale: f64,
    uses: u32,
}

#[derive(Default)]
pub(super) struct Terms {
    terms: Vec<Term>,
    pub penalty: f64,
}

impl Terms {
    /// Takes its scales from the newest prices, and its worths too if it has none yet. No job is in use.
    pub fn renew(&mut self, problem: &Problem, tuner: &Tuner, prices: &Prices) {
        let term = |(job, floor): (usize, f64)| {
            let (value, price) = (problem.values[job] as f64, prices.price[job] as f64);
            let worth = self.terms.get(job).map_or(value - price, |term| term.worth);
            // A short job has little worth, yet losing it costs its whole price.
            let scale = 0.5 * (value - price + floor) + price.min(2.0 * tuner.typical);
            Term { value, worth, bound_worth: value - price, scale, uses: 0 }
        };
        self.terms = tuner.floors().enumerate().map(term).collect();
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
        (term.worth + self.penalty * term.scale * (0.5 - f64::from(term.uses))).min(term.value) as i64
    }

    /// By how many penalties the gain is above what the job's time is worth in the bound.
    #[inline]
    pub fn appeal(&self, job: u32) -> f32 {
        let term = &self.terms[job as usize];
        ((self.gain(job) as f64 - term.bound_worth) / (self.penalty * term.scale)) as f32
    }

    /// Raises the prices of the jobs that run twice, and lowers those of the late ones.
    pub fn move_prices(&mut self) {
        for term in &mut self.terms {
            let change = STEP * self.penalty * term.scale * (f64::from(term.uses) - 1.0);
            term.worth = (term.worth - change).clamp(0.0, term.value);
        }
    }
}
