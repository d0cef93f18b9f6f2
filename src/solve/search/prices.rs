//! The bound: a price μ in [0, 1] for each job, and L for the worths 1 − μ.

use super::paths::Paths;
use super::problem::Problem;
use crate::solve::{Halt, Stop};

/// One job, in fixed point. Whole numbers make a bound a proof, with no tolerance.
pub(super) const ONE: i64 = 1 << 24;

pub(super) struct Prices {
    /// μ for each task.
    pub price: Vec<i64>,
    /// The sum of μ over `by_latest[k..]`.
    pub alive: Vec<i64>,
    pub paths: Paths,
    /// No schedule is worth more.
    pub bound: i64,
}

pub(super) fn is_dense(problem: &Problem, steps: usize) -> bool {
    !problem.has_lines && (problem.horizon as u64) < 4 * steps as u64
}

impl Prices {
    /// Rounds the worths to a lattice on which L has at most about `steps` steps, whatever the time scale.
    pub fn new(
        problem: &Problem,
        worths: &[f64],
        height: f64,
        steps: usize,
        stop: &mut Stop,
    ) -> Result<Self, Halt> {
        let dense = is_dense(problem, steps);
        let grain = if dense || (problem.horizon as u64) < steps as u64 {
            1
        } else {
            ((height * ONE as f64 / steps as f64) as i64).clamp(1, ONE)
        };
        let worths: Vec<i64> =
            worths.iter().map(|worth| ((worth * ONE as f64) as i64 / grain * grain).min(ONE)).collect();
        let mut paths = Paths::default();
        if dense {
            paths.build_dense(problem, &worths, stop)?
        } else {
            paths.build_sparse(problem, &worths, 0, stop)?
        }
        paths.index(problem.horizon);
        let price: Vec<i64> = worths.iter().map(|worth| ONE - worth).collect();
        let mut alive = vec![0; price.len() + 1];
        for (rank, &task) in problem.by_latest.iter().enumerate().rev() {
            alive[rank] = alive[rank + 1] + price[task as usize];
        }
        let bound = alive[0].saturating_add(paths.best().saturating_mul(problem.machines as i64));
        Ok(Self { price, alive, paths, bound })
    }
}
