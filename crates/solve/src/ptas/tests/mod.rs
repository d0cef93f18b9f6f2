//! The paper's algorithms against brute force, and its statements one by one.

mod bicriteria;
mod few_windows;
mod model;
mod pruning;
mod reductions;
mod scheme;
mod shortfalls;
mod table;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Options, Solved, Solver, Stop, solve};
use ::model::{Instance, Job, Time};

/// Jobs from (release, deadline, size).
fn instance(jobs: &[(Time, Time, Time)], machines: usize) -> Instance {
    Instance::new(jobs.iter().map(|&(r, d, p)| Job::new(r, d, p)).collect(), machines).unwrap()
}

fn run_with(solver: &dyn Solver, instance: &Instance, options: &Options) -> Solved {
    solve(solver, instance, options, Stop::default()).unwrap()
}

fn pinned(lambda: u64, seed: u64) -> Options {
    Options { lambda: Some(lambda), seed, ..Options::default() }
}

fn detail(solved: &Solved, name: &str) -> Time {
    solved.outcome.details[name].as_i64().unwrap()
}

/// Windows of many magnitudes around one instant, within `0..2^bits`, so that jobs of different
/// levels compete. Sizes run from the whole window to a small part of it, and often repeat.
fn nested_instance(seed: u64, jobs: usize, machines: usize, bits: u32) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let horizon: Time = 1 << bits;
    let centre = rng.random_range(0..horizon);
    let mut all = vec![Job::new(0, horizon, (horizon >> rng.random_range(0..=bits)).max(1))];
    let coarsest = rng.random_range(0..=bits / 2);
    while all.len() < jobs {
        let scale = horizon >> rng.random_range(coarsest..=bits.min(coarsest + 10));
        let span = rng.random_range((scale + 1) / 2..=scale);
        let release = (centre - rng.random_range(0..=span)).clamp(0, horizon - span);
        let fresh = rng.random_range((span + 1) / 2..=span) >> [0, 0, 0, 1, 2, 4, 6][rng.random_range(0..7)];
        let other = all[rng.random_range(0..all.len())].processing;
        let size = if other <= span && rng.random_ratio(1, 4) { other } else { fresh.max(1) };
        all.push(Job::new(release, release + span, size));
    }
    Instance::new(all, machines).unwrap()
}

/// Long rigid jobs leave one short gap on each machine, and small loose jobs compete for it. Here,
/// as seldom in a random instance, a line across the gap costs a job.
fn gapped_instance(seed: u64, machines: usize) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut jobs = Vec::new();
    for _ in 0..machines {
        let start = rng.random_range(20..36);
        let mut end = start + rng.random_range(0..2);
        for _ in 0..2 {
            let size = rng.random_range(2..=3);
            jobs.push((rng.random_range(0..8), rng.random_range(56..=64), size));
            end += size;
        }
        jobs.extend([(0, start, start), (end, 64, 64 - end)]);
    }
    instance(&jobs, machines)
}

/// Inputs at the edges of the model, with their optima on one machine.
fn odd_instances() -> Vec<(Instance, usize)> {
    let (low, wide) = (Time::MIN, 1 << 62);
    vec![
        (instance(&[], 1), 0),
        (instance(&[(5, 3, 1), (0, 2, Time::MAX)], 1), 0),
        (instance(&[(4, 4, 0), (0, 1, 1), (9, 2, 0)], 1), 2),
        (instance(&[(low, low + wide, wide), (low, low + wide, 1), (low + 1, low + wide, 1)], 1), 2),
        (instance(&[(Time::MAX - wide, Time::MAX, wide - 1), (Time::MAX - 1, Time::MAX, 1)], 1), 2),
    ]
}
