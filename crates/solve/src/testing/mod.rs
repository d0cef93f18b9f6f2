//! What the solvers' tests share: seeded instances and a brute force.

mod brute;
#[cfg(test)]
mod limits;

pub use brute::{best_score, optimum, optimum_where};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Options, Solved, Solver, Stop, solve};
use model::{Block, Instance, Job, Window};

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

/// Which parts of the general problem an instance has, as bits.
pub mod feature {
    pub const WEIGHTS: u64 = 1;
    pub const WINDOWS: u64 = 2;
    pub const ALLOWED_MACHINES: u64 = 4;
    pub const BLOCKS: u64 = 8;
    pub const REQUIRED: u64 = 16;
    /// Every combination is below this.
    pub const COMBINATIONS: u64 = 32;
}

/// [`random_instance`] with these [`feature`]s added. Some weights are 0, and with windows some sizes.
pub fn general_instance(seed: u64, most_jobs: usize, most_machines: usize, features: u64) -> Instance {
    let plain = random_instance(seed, most_jobs, most_machines);
    let (jobs, m) = (plain.jobs(), plain.machines());
    let rng = &mut ChaCha8Rng::seed_from_u64(!seed);
    let has = |feature| features & feature != 0;
    let horizon = jobs.iter().map(|job| job.deadline).max().unwrap_or(0) + 1;
    let mut windows = |job: &Job| {
        let mut own = vec![Window::from(*job)];
        while has(feature::WINDOWS) && own.len() < 4 && rng.random_ratio(2, 5) {
            let like = if rng.random() { job } else { &jobs[rng.random_range(0..jobs.len())] };
            let (release, size) =
                (rng.random_range(0..horizon), like.processing * i64::from(rng.random_ratio(39, 40)));
            own.push(Window::new(release, release + size + rng.random_range(0..=like.processing), size));
        }
        let restrict = |window: Window| {
            let listed = if has(feature::ALLOWED_MACHINES) { rng.random_range(0..3) } else { 0 };
            window.on((0..listed).map(|_| rng.random_range(0..m)))
        };
        own.into_iter().map(restrict).collect::<Vec<_>>()
    };
    let mut instance = Instance::from_windows(jobs.iter().map(&mut windows), m).unwrap();
    if has(feature::WEIGHTS) {
        let heaviest = [2, 10, 1000][rng.random_range(0..3)];
        instance =
            instance.with_weights(jobs.iter().map(|_| rng.random_range(0..=heaviest)).collect()).unwrap();
    }
    if has(feature::REQUIRED) {
        instance = instance.with_required(jobs.iter().map(|_| rng.random_ratio(1, 3)).collect()).unwrap();
    }
    if has(feature::BLOCKS) {
        let blocks = (0..rng.random_range(1..=4)).map(|_| {
            let (machine, start) = (rng.random_range(0..m), rng.random_range(0..horizon));
            Block::new(
                rng.random::<bool>().then_some(machine),
                start,
                start + rng.random_range(1..=1 + horizon / 6),
            )
        });
        instance = instance.with_blocked(blocks.collect()).unwrap();
    }
    instance
}

/// A verified run with the default options and budget.
pub fn run(solver: &dyn Solver, instance: &Instance) -> Solved {
    solve(solver, instance, &Options::default(), Stop::default()).unwrap()
}
