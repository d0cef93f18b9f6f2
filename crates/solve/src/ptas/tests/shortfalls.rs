//! For each guarantee, an instance on which the algorithm loses all or nearly all that it may.

use super::{instance, run_with};
use crate::ptas::{Bicriteria, FewWindows, PTAS, PTAS_COARSE};
use crate::testing::optimum;
use crate::{Options, Solver, algorithm};
use model::Time;

fn with_eps(eps: f64) -> Options {
    Options { eps, ..Options::default() }
}

/// The certified throughput on one machine, and the optimum.
fn against_optimum(solver: &dyn Solver, jobs: &[(Time, Time, Time)], options: &Options) -> (usize, usize) {
    let given = instance(jobs, 1);
    let solved = run_with(solver, &given, options);
    assert_eq!(solved.certified(), Some(true));
    (solved.throughput(), optimum(&given))
}

/// From `hunt --algo ptas --eps 0.2 --c 1 --steps 5000`.
#[test]
fn ptas_can_lose_all_of_eps() {
    let jobs = [(0, 1, 1), (1, 3, 1), (2, 3, 1), (2, 4, 1), (39, 41, 1)];
    assert_eq!(against_optimum(&PTAS, &jobs, &with_eps(0.2)), (4, 5));
}

/// From `hunt --algo ptas-coarse --eps 0.2 --steps 5000`.
#[test]
fn ptas_coarse_can_lose_all_of_eps() {
    let jobs = [(0, 2, 2), (2, 3, 1), (2, 10, 2), (4, 7, 2), (7, 8, 1)];
    assert_eq!(against_optimum(&PTAS_COARSE, &jobs, &with_eps(0.2)), (4, 5));
}

/// From `hunt --algo bicriteria --speed 1.1 --eps 0.5 --c 1 --steps 5000`.
#[test]
fn bicriteria_can_lose_all_of_eps_in_spite_of_its_speed() {
    let options = Options { speed: "1.1".parse().unwrap(), ..with_eps(0.5) };
    assert_eq!(against_optimum(&Bicriteria, &[(0, 1, 1), (75, 80, 1)], &options), (1, 2));
}

/// Twenty jobs fill the horizon. Nine others are worth nothing, but their deadlines cut it into windows
/// that are just too short for two jobs.
#[test]
fn few_windows_can_lose_nearly_all_of_eps() {
    let cuts = (1..10).map(|k| (0, 19 * k, 19 * k));
    let given = instance(&cuts.chain([(0, 200, 10); 20]).collect::<Vec<_>>(), 1);
    let solved = run_with(&FewWindows, &given, &with_eps(0.5));
    let exact = run_with(algorithm("exact").unwrap(), &given, &Options::default());
    assert_eq!((solved.throughput(), solved.certified(), exact.throughput()), (11, Some(true), 20));
}
