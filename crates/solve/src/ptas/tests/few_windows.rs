use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{detail, instance, odd_instances, run_with};
use crate::breaks::Breaks;
use crate::ptas::FewWindows;
use crate::ptas::accuracy::Accuracy;
use crate::ptas::few_windows::{Aim, pack};
use crate::testing::{optimum, random_instance, run};
use crate::{Options, SolveError, Solved, Status, Stop, algorithm, solve};
use model::{Block, Instance, Schedule, Time, verify};

/// Three releases and three deadlines, sizes up to `largest`, and about half again as much work as time.
fn three_by_three(seed: u64, n: usize, machines: usize, largest: Time) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let horizon = (n as Time * largest / (3 * machines as Time)).max(4);
    let releases = [0, rng.random_range(0..horizon / 2), rng.random_range(0..horizon * 3 / 4)];
    let deadlines = [rng.random_range(horizon / 4..horizon), rng.random_range(horizon / 2..horizon), horizon];
    let mut job = || {
        (releases[rng.random_range(0..3)], deadlines[rng.random_range(0..3)], rng.random_range(1..=largest))
    };
    let jobs: Vec<_> = std::iter::repeat_with(&mut job).filter(|(r, d, p)| r + p <= *d).take(n).collect();
    instance(&jobs, machines)
}

/// Few or many distinct times, and up to three blocked intervals.
fn small_instance(seed: u64) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(!seed);
    let plain = match seed % 3 {
        0 => random_instance(seed, 9, 3),
        _ => three_by_three(seed, 9, rng.random_range(1..=3), [4, 30, 1 << 40][rng.random_range(0..3)]),
    };
    let horizon = plain.jobs().iter().map(|job| job.deadline).max().unwrap().max(4);
    let blocks = (0..rng.random_range(0..=3)).map(|_| {
        let (start, machine) = (rng.random_range(-1..horizon), rng.random_range(0..=plain.machines()));
        Block::new(machine.checked_sub(1), start, start + rng.random_range(1..=horizon / 4))
    });
    plain.clone().with_blocked(blocks.collect()).unwrap()
}

fn with_eps(eps: f64) -> Options {
    Options { eps, ..Options::default() }
}

fn is_large(solved: &Solved) -> bool {
    solved.outcome.details.get("case").is_some_and(|case| case == "large")
}

#[test]
fn few_windows_keeps_one_minus_eps_blocked_intervals_included() {
    let (mut large, mut enumerated) = (0, 0);
    for seed in 0..1500 {
        let (instance, percent) = (small_instance(seed), [1, 20, 60, 95][seed as usize % 4]);
        let solved = run_with(&FewWindows, &instance, &with_eps(percent as f64 / 100.0));
        let (optimum, bound) = (optimum(&instance), solved.upper_bound().unwrap());
        assert_eq!((solved.status(), solved.certified()), (Status::Ok, Some(true)), "seed {seed}");
        assert!(optimum <= bound && (100 - percent) * bound <= 100 * solved.throughput(), "seed {seed}");
        assert!(is_large(&solved) || solved.throughput() == optimum, "a small optimum is exact: seed {seed}");
        large += usize::from(is_large(&solved));
        enumerated += usize::from(solved.outcome.details.get("enumerated").is_some_and(|count| count != 0));
    }
    assert!(large > 15 && enumerated > 500, "{large} and {enumerated}");
}

#[test]
fn an_enumeration_that_settles_for_one_minus_eps_still_proves_its_bound() {
    let mut settled = 0;
    for seed in 0..600 {
        let instance = three_by_three(seed, 10, 1 + seed as usize % 3, 40);
        let aim = Aim { accuracy: Accuracy::new(0.25), patience: 0 };
        let breaks = vec![Breaks::default(); instance.machines()];
        let packed = pack(instance.jobs(), &breaks, aim, &mut Stop::default());
        let (throughput, optimum) =
            (verify(&instance, &Schedule::new(packed.placements)).unwrap(), optimum(&instance));
        assert!(optimum <= packed.bound && 3 * packed.bound <= 4 * throughput, "seed {seed}");
        settled += usize::from(throughput < optimum);
    }
    assert!(settled > 100, "{settled}");
}

#[test]
fn the_large_case_loses_at_most_one_job_an_allotment_against_exact() {
    let mut below = 0;
    for seed in 0..12 {
        let instance = three_by_three(seed, 90, 1 + seed as usize % 2, 4);
        let (solved, exact) =
            (run_with(&FewWindows, &instance, &with_eps(0.4)), run(algorithm("exact").unwrap(), &instance));
        assert!(is_large(&solved) && exact.optimal() && detail(&solved, "enumerated") == 0, "seed {seed}");
        assert!(exact.throughput() <= solved.upper_bound().unwrap(), "seed {seed}");
        assert!(
            exact.throughput() <= solved.throughput() + detail(&solved, "allotments") as usize,
            "seed {seed}"
        );
        assert!(6 * exact.throughput() <= 10 * solved.throughput(), "seed {seed}");
        below += usize::from(solved.throughput() < exact.throughput());
    }
    assert!(below > 0, "the packing has no straddlers, so it is not always optimal");
}

#[test]
fn ten_thousand_jobs_of_as_many_sizes_take_a_hundredth_of_the_budget() {
    for machines in [1, 4] {
        let instance = three_by_three(7, 10_000, machines, 1_000_000_000);
        let solved =
            solve(&FewWindows, &instance, &with_eps(0.01), Stop::new(Some(10_000_000), None)).unwrap();
        assert!(is_large(&solved) && solved.certified() == Some(true));
        assert!(detail(&solved, "allotments") <= detail(&solved, "windows") + detail(&solved, "types"));
    }
}

/// The paper charges one job to each point. All three long jobs straddle the one point inside, 5.
#[test]
fn dropping_straddlers_costs_a_job_on_every_machine() {
    let jobs = [(0, 10, 8), (0, 10, 8), (0, 10, 8), (0, 5, 1)];
    let without_straddlers = crate::testing::optimum_where(&instance(&jobs, 3), |_, start, size| {
        if start < 5 && 5 < start + size { 5 } else { start }
    });
    assert_eq!((optimum(&instance(&jobs, 3)), without_straddlers), (4, 1));
    assert_eq!(run(&FewWindows, &instance(&jobs, 3)).throughput(), 4);
}

#[test]
fn a_run_cut_short_keeps_a_true_bound() {
    let mut cut = 0;
    for seed in 0..400 {
        let instance = small_instance(seed);
        let solved = solve(&FewWindows, &instance, &with_eps(0.2), Stop::new(Some(10 * seed), None)).unwrap();
        let bound = solved.upper_bound().unwrap();
        assert!(optimum(&instance) <= bound, "seed {seed}");
        assert_eq!(solved.certified(), Some(4 * bound <= 5 * solved.throughput()), "seed {seed}");
        assert!(solved.certified() == Some(true) || solved.status() == Status::Budget, "seed {seed}");
        cut += usize::from(solved.certified() == Some(false));
    }
    assert!(cut > 50);
}

#[test]
fn few_windows_skips_an_instance_with_many_releases_and_obeys_the_memory_cap() {
    let staggered = |n| instance(&(0..n).map(|release| (release, 100, 1)).collect::<Vec<_>>(), 1);
    assert_eq!(run(&FewWindows, &staggered(64)).throughput(), 64);
    let skipped = solve(&FewWindows, &staggered(65), &Options::default(), Stop::default());
    assert!(matches!(skipped, Err(SolveError::Skipped(cause)) if cause.contains("64 distinct releases")));
    let capped = solve(&FewWindows, &staggered(64), &Options::default(), Stop::default().with_memory(1000));
    assert_eq!(capped.unwrap().status(), Status::Memory);
}

#[test]
fn few_windows_takes_the_edges_of_the_model() {
    for (instance, optimum) in odd_instances() {
        assert_eq!(run(&FewWindows, &instance).throughput(), optimum, "{instance:?}");
        let instant = instance.jobs().iter().filter(|job| job.processing == 0 && job.fits()).count();
        let closed = instance.with_blocked(vec![Block::new(None, Time::MIN, Time::MAX)]).unwrap();
        assert_eq!(run(&FewWindows, &closed).upper_bound(), Some(instant));
    }
}
