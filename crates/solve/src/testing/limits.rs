//! Large instances with many breaks. Work is counted, so no test here reads a clock.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::explain::{LateJobs, Reason, fewest_machines};
use crate::{Options, Solved, Status, Stop, algorithm, solve};
use model::{Block, Instance, Speed, Window};

const JOBS: usize = 2_000;
const BREAKS: usize = 10_000;

/// Long windows among short breaks, which leave the larger sizes little room or none. One break in `own_one_in`
/// is of a single machine, and every tenth job lists its machines.
fn broken_up(machines: usize, own_one_in: u32) -> Instance {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let window = |job: usize| {
        let release = rng.random_range(0..50_000);
        let window = Window::new(release, release + 40_000, rng.random_range(1..150));
        [window.on((0..2 * usize::from(job.is_multiple_of(10))).map(|_| rng.random_range(0..machines)))]
    };
    let instance = Instance::from_windows((0..JOBS).map(window), machines).unwrap();
    let blocks = (0..BREAKS).map(|_| {
        let (machine, start) = (rng.random_range(0..machines), rng.random_range(0..100_000));
        Block::new(rng.random_ratio(1, own_one_in).then_some(machine), start, start + 1)
    });
    instance.with_blocked(blocks.collect()).unwrap()
}

fn run(name: &str, instance: &Instance, stop: Stop) -> Solved {
    solve(algorithm(name).unwrap(), instance, &Options::default(), stop).unwrap()
}

fn interrupted() -> Stop {
    Stop::default().with_interrupt(Arc::new(AtomicBool::new(true)))
}

#[test]
fn the_work_of_a_baseline_does_not_grow_with_machines_times_breaks() {
    for (machines, own_one_in) in [(200, u32::MAX), (200, 2), (10_000, u32::MAX), (10_000, 2)] {
        let instance = broken_up(machines, own_one_in);
        for name in ["jackson", "shortest-first", "earliest-finish"] {
            let work = run(name, &instance, Stop::default()).work();
            let most = 50 * (JOBS + BREAKS + machines) as u64;
            assert!((BREAKS as u64..most).contains(&work), "{name} on {machines}: {work}");
        }
    }
}

#[test]
fn an_interrupt_ends_presolve_and_leaves_a_baseline_and_a_valid_bound() {
    // Each machine is a class of its own, which makes 360,000 pieces.
    let instance = broken_up(200, 2);
    let options = Options { certify: true, ..Options::default() };
    let solved = solve(algorithm("exact").unwrap(), &instance, &options, interrupted()).unwrap();
    assert_eq!((solved.status(), solved.upper_bound()), (Status::Timeout, Some(JOBS)));
    assert!(solved.throughput() >= run("earliest-finish", &instance, Stop::default()).throughput());
    let mut text = Vec::new();
    let written = solved.certificate().unwrap().write(&mut text).unwrap();
    let proved = crate::check_certificate(&instance, text.as_slice()).unwrap();
    assert!(solved.score() <= proved && proved <= written);
}

#[test]
fn overtime_lasts_for_its_looks_at_the_clock_and_ignores_the_budget() {
    let mut stop = interrupted().overtime(2);
    assert_eq!([(); 4].map(|()| stop.spend(1 << 40).is_ok()), [true, true, false, false]);
    assert!(interrupted().overtime(3).until_halt(0..1_000_000).count() < 10_000);
}

#[test]
fn once_interrupted_the_search_for_the_fewest_machines_starts_no_run_of_the_solver() {
    let (instance, exact) = (super::random_instance(1, 200, 3), algorithm("exact").unwrap());
    let no_run = |machines, _, _| panic!("a run on {machines} machines");
    let fewest = fewest_machines(exact, &instance, &Options::default(), interrupted(), &no_run).unwrap();
    let fitting = instance.jobs().iter().filter(|job| job.fits()).count();
    assert_eq!(fewest.solved.throughput(), fitting);
    assert!((fewest.bound.machines..=3 * fewest.bound.machines).contains(&fewest.instance.machines()));
}

#[test]
fn among_many_breaks_earliest_finish_leaves_out_no_job_that_has_room() {
    let instance = broken_up(3, 2);
    let solved = run("earliest-finish", &instance, Stop::default());
    let late = LateJobs::new(&instance, solved.schedule(), Speed::NORMAL);
    let count = |wanted: fn(&Reason) -> bool| late.iter().filter(|late| wanted(&late.reason)).count();
    assert_eq!(count(|reason| matches!(reason, Reason::LeftOut { .. })), 0);
    assert!(count(|reason| *reason == Reason::Blocked) > 0);
}
