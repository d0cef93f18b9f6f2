use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::testing::{best_score, feature, general_instance, run};
use crate::{Options, Solver};
use model::{Block, Instance, Job, Time, Window};

fn starts(solver: &dyn Solver, instance: &Instance) -> Vec<(usize, Time)> {
    run(solver, instance).schedule().placements().iter().map(|p| (p.job, p.start)).collect()
}

/// The windows that take time, of the jobs that cannot do without.
fn timed_windows(instance: &Instance) -> Vec<(usize, Window)> {
    let instant = |job| instance.windows(job).any(|w| w.processing == 0 && w.as_job().fits());
    instance.all_windows().filter(|(job, w)| w.as_job().fits() && !instant(*job)).collect()
}

/// The first blocked instant of `machine` from `now` on.
fn next_block(instance: &Instance, machine: usize, now: Time) -> Time {
    let ahead = instance.blocked().iter().filter(|b| b.machine.is_none_or(|k| k == machine) && now < b.end);
    ahead.map(|block| block.start.max(now)).min().unwrap_or(Time::MAX)
}

fn can_start(instance: &Instance, window: &Window, machine: usize, start: Time) -> bool {
    let end = window.deadline.min(next_block(instance, machine, start));
    window.allows(machine) && window.release <= start && start + window.processing <= end
}

fn naive_dispatch(instance: &Instance, measure: fn(&Window) -> (Time, Time)) -> Vec<Placement> {
    // Two windows of one job may tie, and then the order of `Choices` decides.
    let choices = Choices::new(instance, |_| true);
    let window = |c: &crate::presolve::Choice| {
        Window::new(c.release, c.deadline, c.size).on(choices.machines(c).unwrap_or_default().to_vec())
    };
    let mut left: Vec<_> = choices.all.iter().map(|choice| (choice.job(), window(choice))).collect();
    assert_eq!(left.len(), timed_windows(instance).len());
    left.sort_by_key(|(job, window)| (measure(window), *job));
    let (mut free, mut placements) = (vec![Time::MIN; instance.machines()], vec![]);
    let first = left.iter().map(|(_, w)| w.release).min().unwrap_or(0);
    for now in first..left.iter().map(|(_, w)| w.deadline).max().unwrap_or(0) {
        while let Some((job, machine, size)) =
            left.iter().filter(|(_, w)| w.release <= now).find_map(|(job, w)| {
                let able = (0..free.len()).filter(|&k| free[k] <= now && can_start(instance, w, k, now));
                Some((*job, able.min_by_key(|&k| (next_block(instance, k, now), free[k]))?, w.processing))
            })
        {
            left.retain(|(other, _)| *other != job);
            placements.push(Placement::new(job, machine, now));
            free[machine] = now + size;
        }
        for (k, free) in free.iter_mut().enumerate() {
            if next_block(instance, k, now) == now {
                *free = now + 1;
            }
        }
    }
    placements
}

fn naive_earliest_finish(instance: &Instance) -> Vec<Placement> {
    let (mut left, mut placements) = (timed_windows(instance), vec![]);
    for machine in 0..instance.machines() {
        let mut now = 0;
        while let Some((end, _, job, start)) = left
            .iter()
            .filter_map(|(job, w)| {
                let start = (now.max(w.release)..w.deadline).find(|&t| can_start(instance, w, machine, t))?;
                Some((start + w.processing, w.deadline, *job, start))
            })
            .min()
        {
            left.retain(|(other, _)| *other != job);
            placements.push(Placement::new(job, machine, start));
            now = end;
        }
    }
    placements
}

/// Short breaks all over the horizon, of all machines and of single ones.
fn with_many_breaks(instance: Instance, seed: u64) -> Instance {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let horizon = instance.all_windows().map(|(_, window)| window.deadline).max().unwrap_or(0) + 1;
    let blocks = (0..rng.random_range(2..=2 + horizon.min(60) / 2)).map(|_| {
        let (machine, start) = (rng.random_range(0..instance.machines()), rng.random_range(-2..horizon));
        Block::new(rng.random_ratio(2, 3).then_some(machine), start, start + rng.random_range(1..=3))
    });
    let blocks = blocks.collect();
    instance.with_blocked(blocks).unwrap()
}

#[test]
fn each_baseline_equals_its_naive_twin() {
    for seed in 0..1000 {
        // Past 32 machines, `earliest-finish` uses its index.
        let (jobs, machines) = if seed % 9 == 0 { (120, 64) } else { (24, 4) };
        let instance = general_instance(seed, jobs, machines, seed % feature::COMBINATIONS);
        let instance = if seed % 4 == 3 { with_many_breaks(instance, seed) } else { instance };
        let instant = Choices::new(&instance, |_| true).instant;
        for (solver, twin) in [
            (&Jackson as &dyn Solver, naive_dispatch(&instance, |w| (w.deadline, w.processing))),
            (&ShortestFirst, naive_dispatch(&instance, |w| (w.processing, w.deadline))),
            (&EarliestFinish, naive_earliest_finish(&instance)),
        ] {
            let twin = [twin, instant.clone()].concat();
            assert_eq!(run(solver, &instance).schedule().placements(), twin, "{} {seed}", solver.name());
        }
    }
}

#[test]
fn a_block_after_all_jobs_changes_no_schedule() {
    for seed in 0..200 {
        let free = general_instance(seed, 200, 8, seed % 2 * feature::WINDOWS);
        let blocked = free.clone().with_blocked(vec![Block::new(None, 1 << 40, 1 << 41)]).unwrap();
        for solver in [&Jackson as &dyn Solver, &ShortestFirst, &EarliestFinish] {
            assert_eq!(run(solver, &free).schedule(), run(solver, &blocked).schedule(), "{seed}");
        }
    }
}

#[test]
fn earliest_finish_keeps_the_ratio_that_it_claims() {
    for seed in 0..1000 {
        let features = (seed % feature::COMBINATIONS) & !(feature::WEIGHTS | feature::REQUIRED);
        let instance = general_instance(seed, 9, 4, features);
        let ratio = EarliestFinish.guarantee_on(&instance, &Options::default()).unwrap();
        let weight = run(&EarliestFinish, &instance).weight();
        assert!(weight as f64 >= ratio * best_score(&instance).weight as f64, "{seed}");
    }
}

#[test]
fn earliest_finish_claims_half_on_unlike_machines_and_nothing_on_unlike_weights() {
    let claim = |instance: &Instance| EarliestFinish.guarantee_on(instance, &Options::default());
    let unlike = Instance::from_windows([[Window::new(0, 1, 1)], [Window::new(0, 1, 1).on([0])]], 2).unwrap();
    assert_eq!((claim(&unlike), run(&EarliestFinish, &unlike).weight()), (Some(0.5), 1));
    let jobs = Instance::new(vec![Job::new(0, 1, 1), Job::new(0, 2, 2)], 1).unwrap();
    assert_eq!(claim(&jobs.clone().with_weights(vec![3, 3]).unwrap()), Some(0.5));
    assert_eq!(claim(&jobs.clone().with_weights(vec![1, 9]).unwrap()), None);
    assert_eq!(claim(&jobs.with_required(vec![false, true]).unwrap()), None);
}

#[test]
fn shortest_available_job_is_not_a_half_approximation() {
    let mut jobs = vec![Job::new(0, 10, 10)];
    jobs.extend((1..10).map(|release| Job::new(release, release + 1, 1)));
    let instance = Instance::new(jobs, 1).unwrap();
    assert_eq!(run(&ShortestFirst, &instance).throughput(), 1);
    assert_eq!(run(&EarliestFinish, &instance).throughput(), 9);
}

#[test]
fn baselines_take_times_at_either_end_of_the_range_and_jobs_of_size_zero() {
    for first in [Time::MIN, Time::MAX - 10] {
        let job = |release, deadline, size| Job::new(first + release, first + deadline, size);
        let jobs = vec![job(0, 6, 5), job(5, 10, 5), job(2, 2, 0), job(3, 2, 0), job(0, 10, Time::MAX)];
        let instance = Instance::new(jobs, 1).unwrap();
        for solver in [&Jackson as &dyn Solver, &ShortestFirst, &EarliestFinish] {
            assert_eq!(starts(solver, &instance), [(0, first), (1, first + 5), (2, first + 2)]);
        }
    }
}
