//! The table skips nearly all guesses. These tests check that it never skips all the best ones.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::model::Model;
use super::table::{deep_instance, exact_leaves, squeezed_instance};
use super::{detail, gapped_instance, instance, nested_instance, pinned, run_with};
use crate::Status;
use crate::ptas::table::reaches;
use crate::ptas::{PTAS, PtasTable};
use crate::testing::random_instance;
use model::{Instance, Time};

/// A few sizes that overload a stretch of a long horizon, with windows from rigid to loose. A job far
/// away makes the cells long, so that jobs of every role meet in them.
fn crowded_instance(seed: u64, jobs: usize, machines: usize) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let sizes: Vec<Time> = [2..8, 3..16, 4..40].into_iter().map(|range| rng.random_range(range)).collect();
    let length = sizes.iter().sum::<Time>() * jobs as Time / (rng.random_range(4..10) * machines as Time);
    let (first, horizon) = (rng.random_range(0..80), [200, 256, 600][rng.random_range(0..3)]);
    let mut all = vec![(0, 1, 1), (horizon - 1, horizon, 1)];
    all.extend((0..jobs).map(|_| {
        let size = sizes[rng.random_range(0..3)];
        let widest = [size, 4 * size, length.max(40)][rng.random_range(0..3)];
        let (release, slack) = (first + rng.random_range(0..=length), rng.random_range(0..=widest));
        (release, release + size + slack, size)
    }));
    instance(&all, machines)
}

/// The value must be found by the search for just that value too, where no lucky dive hides a wrong rule.
fn check(instance: &Instance, lambda: u64, seed: u64) {
    let options = exact_leaves(lambda, seed);
    let table = run_with(&PtasTable, instance, &options);
    let value = Model::of(instance, &table).value_of_the_recurrence(instance);
    assert_eq!((table.status(), table.throughput()), (Status::Ok, value), "seed {seed}: {instance:?}");
    assert!(reaches(instance, &options, value), "seed {seed}: {instance:?}");
}

#[test]
fn pruning_keeps_the_value_of_the_recurrence_with_jobs_of_every_level() {
    for seed in 0..1500 {
        let machines = 1 + usize::from(seed % 3 == 0);
        let instance = match seed % 4 {
            0 => gapped_instance(seed, machines),
            1 => nested_instance(seed, 9, machines, 10),
            2 => squeezed_instance(seed, machines),
            _ => deep_instance(seed, machines),
        };
        check(&instance, 2, seed);
    }
}

#[test]
fn pruning_keeps_the_value_of_the_recurrence_on_crowded_machines() {
    for seed in 0..3000 {
        check(&crowded_instance(seed, 10, 1 + usize::from(seed % 5 == 0)), 2, seed);
    }
    for seed in 0..1000 {
        check(&random_instance(seed, 11, 3), [2, 3, 5][seed as usize % 3], seed);
    }
}

/// Past brute force, `ptas` is the witness.
#[test]
fn the_table_reaches_ptas_on_thirty_jobs() {
    let mut below_root = 0;
    for seed in 0..300 {
        let (instance, options) = (crowded_instance(seed, 30, 1), exact_leaves(2, seed));
        let table = run_with(&PtasTable, &instance, &options);
        let canonical = run_with(&PTAS, &instance, &pinned(2, seed)).throughput();
        assert!(table.status() == Status::Ok && canonical <= table.throughput(), "seed {seed}");
        assert!(reaches(&instance, &options, table.throughput()), "seed {seed}");
        below_root += usize::from(2 * detail(&table, "placed_below_root") > table.throughput() as i64);
    }
    assert!(below_root > 100, "{below_root}");
}

/// On these, a cell's first answer is enough by the bound, but the cells after it then fall short.
#[test]
fn a_cell_is_asked_for_more_if_the_later_ones_fall_short() {
    for (seed, jobs, value) in [(670, 16, 11), (1006, 24, 20), (1124, 24, 18)] {
        let (instance, options) = (crowded_instance(seed, jobs, 1), exact_leaves(2, seed));
        assert_eq!(run_with(&PtasTable, &instance, &options).throughput(), value, "seed {seed}");
        assert!(reaches(&instance, &options, value), "seed {seed}");
    }
}
