use std::collections::BTreeSet;
use std::sync::Arc;

use model::{Instance, Placement, Schedule, verify};

use super::*;
use crate::exact::bounds::lagrangian::{Prices, Subgradient};
use crate::exact::presolve::Presolved;
use crate::testing::{best_score, feature, general_instance};

/// An empty schedule, with prices.
fn priced(problem: &Problem) -> Best {
    let stop = &mut Stop::default();
    let (mut best, mut subgradient) =
        (Best::new(problem, Vec::new()), Subgradient::new(problem, stop).unwrap());
    subgradient.run(problem, 30, 1000, stop).unwrap();
    best.prices = Some(Arc::new(Prices::new(problem, &subgradient, 1000, stop).unwrap()));
    best.subgradient = Some(Arc::new(subgradient));
    best
}

/// What ADMM heuristics alone make of empty schedules in two cycles.
fn by_admm(instance: &Instance, firm: bool) -> Schedule {
    let (presolved, stop) = (Presolved::new(instance, usize::MAX), &mut Stop::default());
    let mut placements = presolved.instant;
    for problem in presolved.pieces.split() {
        let mut best = priced(&problem);
        let (problem, mut admm) = (&problem, Admm::new(&problem, firm));
        while admm.sweeps <= 2 * problem.settings.admm_first_sweeps {
            admm.step(problem, &mut best, usize::MAX, stop).unwrap();
        }
        let placed = problem.place(&best.incumbent);
        placements.extend(placed.map(|p| Placement::new(p.job, p.machine, p.start + presolved.origin)));
    }
    placements.into_iter().collect()
}

#[test]
fn admm_alone_nearly_always_finds_the_optimum_of_brute_force() {
    let mut optimal = 0;
    for seed in 0..500 {
        let instance = general_instance(seed, 11, 6, seed % feature::COMBINATIONS);
        let schedule = by_admm(&instance, seed % 3 == 0);
        verify(&instance, &schedule).unwrap();
        optimal += usize::from(instance.score(&schedule) == best_score(&instance));
    }
    assert!(optimal >= 475, "only {optimal} of 500");
}

#[test]
fn schedules_of_many_slices_and_machines_hold() {
    for seed in 0..feature::COMBINATIONS {
        let instance = general_instance(seed, 500, [1, 3, 40][seed as usize % 3], seed);
        assert!(verify(&instance, &by_admm(&instance, true)).unwrap() > 0, "{seed}");
    }
}

#[test]
fn the_last_sweep_of_a_cycle_runs_no_job_twice() {
    for seed in 0..feature::COMBINATIONS {
        let instance = general_instance(seed, 500, 1 + seed as usize % 2, seed);
        for problem in Presolved::new(&instance, usize::MAX).pieces.split() {
            let (mut best, stop) = (priced(&problem), &mut Stop::default());
            let (problem, mut admm) = (&problem, Admm::new(&problem, false));
            while admm.begun < problem.settings.admm_first_sweeps
                || !admm.sweep.as_ref().unwrap().is_over(problem)
            {
                admm.step(problem, &mut best, usize::MAX, stop).unwrap();
            }
            let order = admm.sweep.unwrap().into_order();
            let jobs: BTreeSet<u32> = order.iter().map(|&task| problem.task(task).job).collect();
            assert_eq!(jobs.len(), order.len(), "{seed}");
        }
    }
}
