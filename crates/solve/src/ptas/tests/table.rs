use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::model::Model;
use super::{detail, gapped_instance, instance, nested_instance, odd_instances, pinned, run_with};
use crate::ptas::{Grid, PTAS, PtasTable};
use crate::testing::{optimum, random_instance};
use crate::{Options, SolveError, Solved, Status, Stop, solve};
use model::{Instance, Job, Time};

pub(super) fn exact_leaves(lambda: u64, seed: u64) -> Options {
    Options { exact_leaves: true, ..pinned(lambda, seed) }
}

/// Runs the table and checks it against `ptas` on the same grid and the optimum of I″.
fn sandwich(instance: &Instance, lambda: u64, seed: u64) -> (Solved, usize) {
    let (table, ptas) = (
        run_with(&PtasTable, instance, &exact_leaves(lambda, seed)),
        run_with(&PTAS, instance, &pinned(lambda, seed)),
    );
    assert_eq!(
        (table.status(), detail(&table, "offset")),
        (Status::Ok, detail(&ptas, "offset")),
        "seed {seed}"
    );
    let reduced = Model::of(instance, &table).reduce(instance);
    assert!(ptas.throughput() <= table.throughput(), "seed {seed}: {instance:?}");
    assert!(table.throughput() <= optimum(&reduced), "seed {seed}: {instance:?}");
    (table, ptas.throughput())
}

/// Long rigid jobs leave little room around one instant, and jobs of all classes compete for it.
pub(super) fn deep_instance(seed: u64, machines: usize) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let centre: Time = rng.random_range(64..960);
    let mut jobs = vec![Job::new(0, 1024, rng.random_range(1..=3))];
    for _ in 0..machines {
        let (before, after) = (centre - rng.random_range(0..6), centre + rng.random_range(0..6));
        jobs.push(Job::new(rng.random_range(0..3), before, before - rng.random_range(3..6)));
        jobs.push(Job::new(after, 1024, 1024 - after - rng.random_range(0..2)));
    }
    while jobs.len() < 6 + 2 * machines {
        let widest = [2, 4, 8, 40, 128][rng.random_range(0..5)];
        let span = rng.random_range(1..=widest);
        let release = (centre + rng.random_range(-2..=2) - rng.random_range(0..=span)).clamp(0, 1024 - span);
        jobs.push(Job::new(release, release + span, rng.random_range(1..=span.min(4))));
    }
    Instance::new(jobs, machines).unwrap()
}

/// The first seed whose grid has this offset.
fn seed_for(instance: &Instance, lambda: u64, offset: Time) -> u64 {
    (0..).find(|&seed| Grid::draw(instance.jobs(), lambda, seed).offset() == offset).unwrap()
}

#[test]
fn the_table_lies_between_ptas_and_the_optimum_of_the_reduced_instance() {
    for machines in [1, 2] {
        let (mut deep, mut above) = (0, 0);
        for seed in 0..600 {
            let (instance, lambda) = match seed % 6 {
                0 => (gapped_instance(seed, machines), 2),
                1 => (nested_instance(seed, 8, machines, 14), 2),
                2 => (nested_instance(seed, 8, machines, 24), 3),
                _ => (deep_instance(seed, machines), 2),
            };
            let (table, ptas) = sandwich(&instance, lambda, seed);
            deep += usize::from(detail(&table, "depth_with_v_and_u") >= 3);
            above += usize::from(table.throughput() > ptas);
        }
        assert!(
            deep >= 50 && above > 0,
            "m = {machines}: {deep} reach depth 3 with v and u, {above} beat ptas"
        );
    }
}

/// Three sub-cells have room for one small job each. The job with the earliest deadline must take a
/// later one: first for its release, then for its size.
#[test]
fn jobs_go_down_by_earliest_deadline_only_if_they_could_trade_places() {
    let walls = [(0, 77, 77), (83, 110, 27), (112, 256, 144)];
    for small in [[(80, 112, 3), (64, 128, 3), (64, 128, 2)], [(64, 112, 2), (64, 128, 3), (64, 128, 3)]] {
        let given = instance(&[walls, small].concat(), 1);
        assert_eq!(sandwich(&given, 2, seed_for(&given, 2, 0)).0.throughput(), 6);
    }
}

/// Long jobs with a little play leave gaps around the lines, and small jobs of two sizes, some with
/// windows on one side only, must share them to the last unit.
pub(super) fn squeezed_instance(seed: u64, machines: usize) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut jobs = Vec::new();
    for _ in 0..machines {
        let (before, after) = (128 - rng.random_range(0..6), 128 + rng.random_range(0..6));
        jobs.push((0, before + rng.random_range(0..4), before));
        jobs.push((after - rng.random_range(0..4), 256, 256 - after));
    }
    while jobs.len() < 6 + 2 * machines {
        let (release, deadline) =
            [(96, 128), (128, 160), (96, 160), (80, 144), (120, 128)][rng.random_range(0..5)];
        jobs.push((release, deadline, rng.random_range(1..=4)));
    }
    instance(&jobs, machines)
}

#[test]
fn the_table_finds_the_only_way_to_share_a_gap() {
    for seed in 0..1500 {
        let instance = squeezed_instance(seed, 1 + usize::from(seed % 5 == 0));
        sandwich(&instance, 2, seed_for(&instance, 2, 0));
    }
}

#[test]
fn the_table_guesses_crowded_instances_on_up_to_three_machines() {
    for seed in 0..400 {
        sandwich(&random_instance(seed, 8, 3), [2, 5][seed as usize % 2], seed);
    }
}

#[test]
fn with_only_tight_jobs_no_counts_go_down_and_the_table_is_exact() {
    let mut deep = 0;
    for seed in 0..200 {
        let loose = nested_instance(seed, 8, 1 + seed as usize % 2, 12);
        let tighten =
            |job: &Job| Job::new(job.release, job.deadline, job.processing.max((job.span() + 1) / 2));
        let tight = Instance::new(loose.jobs().iter().map(tighten).collect(), loose.machines()).unwrap();
        let (table, _) = sandwich(&tight, 2, seed);
        assert_eq!(detail(&table, "entries_with_u"), 0);
        assert_eq!(table.throughput(), optimum(&Model::of(&tight, &table).reduce(&tight)), "seed {seed}");
        deep += usize::from(detail(&table, "depth") >= 3 && detail(&table, "entries_with_v") > 0);
    }
    assert!(deep >= 20, "{deep}");
}

#[test]
fn approximate_leaves_keep_one_minus_eps_of_the_canonical_optimum() {
    // One leaf, the root, with a large optimum: four jobs on each machine, two of them of size 3.
    let jobs: Vec<_> = (0..40).map(|j| (0, 10, 2 + j % 2)).collect();
    let crowded = instance(&jobs, 10);
    let throughput =
        |options: Options| run_with(&PtasTable, &crowded, &Options { eps: 0.5, ..options }).throughput();
    assert_eq!(throughput(exact_leaves(5, 0)), 40);
    assert!((20..=40).contains(&throughput(pinned(5, 0))));
    for seed in 0..200 {
        let instance = deep_instance(seed, 1);
        let table = run_with(&PtasTable, &instance, &Options { eps: 0.5, ..pinned(2, seed) });
        assert!(
            run_with(&PTAS, &instance, &pinned(2, seed)).throughput() <= 2 * table.throughput(),
            "seed {seed}"
        );
    }
}

#[test]
fn seven_jobs_take_a_hundredth_of_the_budget_at_any_time_scale() {
    for seed in 0..600 {
        let instance =
            nested_instance(seed, 7, 1 + seed as usize % 2, [8, 20, 41, 62][seed as usize / 2 % 4]);
        let solved =
            solve(&PtasTable, &instance, &pinned(2, seed), Stop::new(Some(10_000_000), None)).unwrap();
        assert_eq!(solved.status(), Status::Ok, "seed {seed}");
    }
}

/// A line lies at 16. The job of size 3 must skip 14..16 and start on the line, so the long one
/// starts at 19, which is no release plus a sum of sizes.
#[test]
fn a_left_shift_can_stop_at_a_line_which_is_no_slack_time_of_the_paper() {
    let jobs = [(0, 14, 14), (0, 32, 3), (15, 256, 237)];
    let sums = (0..8).map(|set: usize| (0..3).filter(|j| set >> j & 1 == 1).map(|j| jobs[j].2).sum::<Time>());
    assert!(sums.flat_map(|sum| jobs.map(|job| job.0 + sum)).all(|time| time != 19));
    let given = instance(&jobs, 1);
    let (table, _) = sandwich(&given, 2, seed_for(&given, 2, 0));
    let mut starts: Vec<Time> = table.schedule().placements().iter().map(|p| p.start).collect();
    starts.sort_unstable();
    assert_eq!(starts, [0, 16, 19]);
}

/// Both small jobs end by 32, and the time from 32 on is free: counts there would give 4, but no
/// real jobs fill them.
#[test]
fn counts_that_no_real_jobs_can_fill_are_not_guessed() {
    let given = instance(&[(0, 32, 32), (0, 32, 3), (0, 32, 3), (252, 256, 4)], 1);
    let (table, _) = sandwich(&given, 2, seed_for(&given, 2, 0));
    assert_eq!(table.throughput(), 3);
    assert!(detail(&table, "entries_with_u") > 0);
}

/// The cell 0..64 has no jobs of its own, so it is a leaf. Yet its counts bring the q + 1 = 5 lines of
/// its sub-cells, and between them fit 4 × 5 jobs of size 3, not 21.
#[test]
fn a_leaf_has_the_points_of_its_sub_cells_too() {
    let given = instance(&[vec![(0, 128, 3); 21], vec![(64, 256, 192)]].concat(), 1);
    let table = run_with(&PtasTable, &given, &exact_leaves(2, seed_for(&given, 2, 0)));
    assert_eq!((table.status(), table.throughput(), detail(&table, "depth")), (Status::Ok, 20 + 1, 1));
    assert_eq!(detail(&table, "leaves") + 1, detail(&table, "entries"));
}

#[test]
fn an_instance_past_the_tables_reach_is_called_so() {
    let hard = nested_instance(3, 120, 2, 16);
    let stops = [Stop::new(Some(200_000), None), Stop::default().with_memory(50_000)];
    for (stop, status) in stops.into_iter().zip([Status::Budget, Status::Memory]) {
        let solved = solve(&PtasTable, &hard, &pinned(2, 0), stop).unwrap();
        assert_eq!((solved.status(), solved.certified(), solved.upper_bound()), (status, None, None));
        assert!(solved.outcome.note.unwrap().contains("past the table's reach"));
    }
    let skipped = solve(&PtasTable, &instance(&[(0, 9, 1); 1001], 1), &Options::default(), Stop::default());
    assert!(matches!(skipped, Err(SolveError::Skipped(_))));
}

#[test]
fn a_run_that_ends_before_the_bound_is_tuned_still_has_the_roots_first_guess() {
    let staggered =
        |step: Time| instance(&(0..600).map(|j| (j * step, j * step + 90, 9)).collect::<Vec<_>>(), 2);
    let run = |step| solve(&PtasTable, &staggered(step), &pinned(1000, 0), Stop::new(Some(600_000), None));
    let (roomy, crowded) = (run(5).unwrap(), run(3).unwrap());
    assert_eq!((roomy.status(), roomy.throughput()), (Status::Ok, 600));
    assert!(crowded.status() == Status::Budget && crowded.throughput() >= 400, "{}", crowded.throughput());
}

#[test]
fn the_table_takes_the_edges_of_the_model() {
    for (instance, optimum) in odd_instances() {
        assert_eq!(
            run_with(&PtasTable, &instance, &pinned(1 << 31, 0)).throughput(),
            optimum,
            "{instance:?}"
        );
        for lambda in [2, 1000, 46_341] {
            assert_eq!(run_with(&PtasTable, &instance, &pinned(lambda, 1)).status(), Status::Ok);
        }
    }
}
