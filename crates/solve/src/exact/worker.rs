//! What the workers on one part have in common.

use std::sync::Arc;

use model::Weight;

use crate::exact::bounds::intervals::Intervals;
use crate::exact::bounds::lagrangian::{Prices, Subgradient};
use crate::exact::presolve::Problem;
use crate::{Halt, Stop};

/// A computation that can pause after any step. What it does depends only on its arguments and the
/// work counted, never on the clock or the thread.
pub trait Worker: Send {
    /// Makes a step within `room` bytes, and writes what it learns into `best`.
    fn step(&mut self, problem: &Problem, best: &mut Best, room: usize, stop: &mut Stop) -> Result<(), Halt>;

    /// Whether it has nothing more to give.
    fn is_done(&self, _: &Problem, _: &Best) -> bool {
        false
    }
}

/// How a bound was proved, so that a certificate can prove it again.
#[derive(Clone)]
pub enum Proof {
    /// By these prices, or by a beam search with them.
    Priced { mirrored: bool, prices: Arc<Prices> },
    /// By the knapsack over these intervals.
    Preemptive(Arc<Intervals>),
}

/// What is known of a part. Values are in fixed point.
#[derive(Clone)]
pub struct Best {
    /// The best schedule's tasks, in order of start with time running forwards.
    pub incumbent: Arc<Vec<u32>>,
    pub value: i64,
    /// The dual bound: no schedule has more value.
    pub bound: i64,
    /// The least bound that a certificate can hold, and how it was proved. Only that of slices is lower.
    pub proof: Option<(i64, Proof)>,
    /// The prices with the least bound of their own.
    pub prices: Option<Arc<Prices>>,
    /// The newest tuned prices, and the width of the widest beam search begun.
    pub subgradient: Option<Arc<Subgradient>>,
    pub width: usize,
    /// Whether a second beam worker has joined the first.
    pub paired: bool,
}

impl Best {
    pub fn new(problem: &Problem, order: Vec<u32>) -> Self {
        let (value, bound) = (problem.value_of(&order), problem.total());
        Self {
            incumbent: Arc::new(order),
            value,
            bound,
            proof: None,
            prices: None,
            subgradient: None,
            width: 0,
            paired: false,
        }
    }

    /// The incumbent's value and the dual bound, in the instance's terms.
    pub fn range(&self, problem: &Problem) -> (Weight, Weight) {
        (problem.outer(self.value), problem.outer(self.bound))
    }

    pub fn is_open(&self) -> bool {
        self.value < self.bound
    }

    /// Whether the gap is above two units, and above one in this many of the bound.
    pub fn has_wide_gap(&self, problem: &Problem, one_in: u32) -> bool {
        self.bound - self.value > (2 * problem.unit).max(self.bound / i64::from(one_in))
    }

    /// Takes `order` if it is better than the best so far.
    pub fn offer(&mut self, problem: &Problem, order: Vec<u32>) {
        let value = problem.value_of(&order);
        if value > self.value {
            (self.incumbent, self.value) = (Arc::new(problem.forwards(order)), value);
        }
    }

    /// Takes `bound` if it is lower than the best so far.
    pub fn prove(&mut self, bound: i64, proof: impl FnOnce() -> Proof) {
        if bound < self.proof.as_ref().map_or(self.bound, |&(proved, _)| proved) {
            (self.bound, self.proof) = (bound.min(self.bound), Some((bound, proof())));
        }
    }

    /// Takes a bound that these prices gave, alone or in a beam search.
    pub fn prove_by(&mut self, problem: &Problem, prices: &Arc<Prices>, bound: i64) {
        self.prove(bound, || Proof::Priced { mirrored: problem.is_mirrored(), prices: prices.clone() });
        if self.prices.as_ref().is_none_or(|best| prices.bound < best.bound) {
            self.prices = Some(prices.clone());
        }
    }

    /// Frees all but the schedule and the bound.
    pub fn forget(&mut self, keep_proof: bool) {
        (self.subgradient, self.prices) = (None, None);
        self.proof.take_if(|_| !keep_proof);
    }

    /// Adds what a worker has learnt.
    pub fn merge(&mut self, other: Self) {
        if other.value > self.value {
            (self.incumbent, self.value) = (other.incumbent, other.value);
        }
        if let Some((bound, proof)) = other.proof {
            self.prove(bound, || proof);
        }
        self.bound = self.bound.min(other.bound);
        let least = |prices: &Option<Arc<Prices>>| prices.as_ref().map_or(i64::MAX, |prices| prices.bound);
        if least(&other.prices) < least(&self.prices) {
            self.prices = other.prices;
        }
        let age = |newest: &Option<Arc<Subgradient>>| newest.as_deref().map(Subgradient::iterations);
        if age(&other.subgradient) > age(&self.subgradient) {
            self.subgradient = other.subgradient;
        }
        self.width = self.width.max(other.width);
    }
}
