use std::collections::BTreeSet;
use std::sync::Arc;

use super::*;
use crate::search::bound::{Prices, Tuner};
use crate::search::{General, Settings};
use crate::testing::{best_score, feature, general_instance};
use model::{Instance, Placement, Schedule, verify};

/// An empty schedule, with prices.
fn priced(problem: &Problem) -> Standing {
    let stop = &mut Stop::default();
    let (mut standing, mut tuner) = (Standing::new(problem, Vec::new()), Tuner::new(problem, stop).unwrap());
    tuner.run(problem, 30, 1000, stop).unwrap();
    standing.prices = Some(Arc::new(Prices::new(problem, &tuner, 1000, stop).unwrap()));
    standing.tuner = Some(Arc::new(tuner));
    standing
}

/// What negotiators alone make of empty schedules in two cycles.
fn negotiated(instance: &Instance, firm: bool) -> Schedule {
    let (general, stop) = (General::new(instance, usize::MAX), &mut Stop::default());
    let mut placements = general.instant;
    for problem in general.pieces.split() {
        let mut standing = priced(&problem);
        let (site, mut negotiator) = (Site::new(problem, &Settings::DEFAULT), Negotiator::new(firm));
        while negotiator.sweeps <= 2 * FIRST_SWEEPS {
            negotiator.step(&site, &mut standing, usize::MAX, stop).unwrap();
        }
        let placed = site.forwards.place(&standing.order);
        placements.extend(placed.map(|p| Placement::new(p.job, p.machine, p.start + general.origin)));
    }
    placements.into_iter().collect()
}

#[test]
fn negotiation_alone_nearly_always_finds_the_optimum_of_brute_force() {
    let mut optimal = 0;
    for seed in 0..500 {
        let instance = general_instance(seed, 11, 6, seed % feature::COMBINATIONS);
        let schedule = negotiated(&instance, seed % 3 == 0);
        verify(&instance, &schedule).unwrap();
        optimal += usize::from(instance.score(&schedule) == best_score(&instance));
    }
    assert!(optimal >= 475, "only {optimal} of 500");
}

#[test]
fn schedules_of_many_slices_and_machines_hold() {
    for seed in 0..feature::COMBINATIONS {
        let instance = general_instance(seed, 500, [1, 3, 40][seed as usize % 3], seed);
        assert!(verify(&instance, &negotiated(&instance, true)).unwrap() > 0, "{seed}");
    }
}

#[test]
fn the_last_sweep_of_a_cycle_runs_no_job_twice() {
    for seed in 0..feature::COMBINATIONS {
        let instance = general_instance(seed, 500, 1 + seed as usize % 2, seed);
        for problem in General::new(&instance, usize::MAX).pieces.split() {
            let (mut standing, stop) = (priced(&problem), &mut Stop::default());
            let (site, mut negotiator) = (Site::new(problem, &Settings::DEFAULT), Negotiator::new(false));
            let problem = &site.forwards;
            while negotiator.begun < FIRST_SWEEPS || !negotiator.sweep.as_ref().unwrap().is_over(problem) {
                negotiator.step(&site, &mut standing, usize::MAX, stop).unwrap();
            }
            let order = negotiator.sweep.unwrap().into_order();
            let jobs: BTreeSet<u32> = order.iter().map(|&task| problem.task(task).job).collect();
            assert_eq!(jobs.len(), order.len(), "{seed}");
        }
    }
}
