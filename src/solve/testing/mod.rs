//! What the solvers' tests share: seeded instances and a brute force.

mod brute;

pub use brute::{optimum, optimum_where};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Options, Solved, Solver, Stop, solve};
use crate::model::{Instance, Job};

/// Crowded instances with small times, so that ties abound. Sizes are positive; a few jobs do not fit.
pub fn random_instance(seed: u64, most_jobs: usize, most_machines: usize) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let n = rng.random_range(most_jobs / 2..=most_jobs);
    let machines = rng.random_range(1..=most_machines);
    let largest = [3, 8, 30][rng.random_range(0..3)];
    let sizes: Vec<i64> = (0..rng.random_range(1..=6)).map(|_| rng.random_range(1..=largest)).collect();
    let horizon = (n as i64 * largest / (machines as i64 * rng.random_range(2..=8))).max(1);
    let slack = [largest / 2, largest * 2, horizon][rng.random_range(0..3)];
    let jobs = (0..n).map(|_| {
        let (release, size) = (rng.random_range(0..horizon), sizes[rng.random_range(0..sizes.len())]);
        let slack = if rng.random_ratio(1, 30) { -1 } else { rng.random_range(0..=slack) };
        Job::new(release, release + size + slack, size)
    });
    Instance::new(jobs.collect(), machines).unwrap()
}

/// A verified run with the default options and budget.
pub fn run(solver: &dyn Solver, instance: &Instance) -> Solved {
    solve(solver, instance, &Options::default(), Stop::default()).unwrap()
}
