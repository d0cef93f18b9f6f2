use super::*;
use crate::greedy::EarliestFinish;
use crate::solve;
use crate::testing::{best_score, feature, general_instance, random_instance, run};
use model::{Job, Placement};

fn options(seed: u64) -> Options {
    Options { eps: [0.001, 0.2, 0.6][seed as usize % 3], ..Options::default() }
}

/// The algorithm as it is published: every placement, in order of end.
fn naive(instance: &Instance, eps: f64) -> Vec<Placement> {
    let choices = Choices::new(instance, |choice| instance.value(choice.job()) > 0);
    let (mut kept, mut stack) = (Vec::<(Placement, Time)>::new(), Vec::<(Placement, Time, i64)>::new());
    for machine in 0..instance.machines() {
        let mut candidates = Vec::new();
        for c in choices.all.iter().filter(|c| choices.machines(c).is_none_or(|own| own.contains(&machine))) {
            let blocks = || instance.blocked().iter().filter(|b| b.machine.is_none_or(|k| k == machine));
            let clear = |&start: &Time| blocks().all(|b| b.end <= start || start + c.size <= b.start);
            candidates.extend(
                (c.release..=c.latest_start()).filter(clear).map(|s| (s + c.size, c.deadline, c.job(), s)),
            );
        }
        candidates.retain(|candidate| kept.iter().all(|(other, _)| other.job != candidate.2));
        candidates.sort_unstable();
        for (end, _, job, start) in candidates {
            let conflicts =
                stack.iter().filter(|(p, end, _)| p.job == job || p.machine == machine && start < *end);
            let gain = instance.value(job) as i64 - conflicts.map(|entry| entry.2).sum::<i64>();
            if gain as f64 >= eps * instance.value(job) as f64 {
                stack.push((Placement::new(job, machine, start), end, gain));
            }
        }
        if machines_are_alike(instance) || machine + 1 == instance.machines() {
            while let Some((new, end, _)) = stack.pop() {
                if kept.iter().all(|(p, _)| p.job != new.job && (p.machine != new.machine || end <= p.start))
                {
                    kept.push((new, end));
                }
            }
        }
    }
    kept.sort_by_key(|(placement, end)| (placement.machine, *end));
    choices.instant.into_iter().chain(kept.into_iter().map(|kept| kept.0)).collect()
}

#[test]
fn it_equals_the_twin_that_tries_every_placement() {
    for seed in 0..1000 {
        let instance = general_instance(seed, 30, 3, seed % feature::COMBINATIONS);
        let solved = solve(&TwoPhase, &instance, &options(seed), Stop::default()).unwrap();
        assert_eq!(solved.schedule().placements(), naive(&instance, options(seed).eps), "{seed}");
    }
}

#[test]
fn it_keeps_the_ratio_that_it_claims() {
    for seed in 0..1500 {
        let instance = general_instance(seed, 9, 4, seed % feature::REQUIRED);
        let ratio = TwoPhase.guarantee_on(&instance, &options(seed)).unwrap();
        let weight = solve(&TwoPhase, &instance, &options(seed), Stop::default()).unwrap().weight();
        assert!(weight as f64 >= ratio * best_score(&instance).weight as f64, "{seed}");
    }
}

#[test]
fn without_weights_it_is_earliest_finish() {
    for instance in (0..200).map(|seed| random_instance(seed, 40, 3)) {
        assert_eq!(run(&TwoPhase, &instance).schedule(), run(&EarliestFinish, &instance).schedule());
    }
}

#[test]
fn it_keeps_little_more_than_its_ratio_on_the_worst_instance_of_a_hunt() {
    let jobs = vec![Job::new(0, 47, 23), Job::new(15, 20, 2), Job::new(16, 18, 2), Job::new(22, 24, 2)];
    let instance = Instance::new(jobs, 1).unwrap().with_weights(vec![1110, 221, 221, 1111]).unwrap();
    // That is 0.417, where 0.4 is promised.
    assert_eq!((run(&TwoPhase, &instance).weight(), best_score(&instance).weight), (1110, 2663));
}

#[test]
fn its_work_grows_with_the_jobs_even_if_all_wait_at_once() {
    let work = |n: Time| {
        let jobs = (0..n).map(|job| Job::new(job % 3, 4 * n - job, 3 + job % 4)).collect();
        let weights = (0..n as Weight).map(|job| 1 + job % 5).collect();
        run(&TwoPhase, &Instance::new(jobs, 2).unwrap().with_weights(weights).unwrap()).work()
    };
    assert!(work(5000) < 12 * work(500), "{} {}", work(5000), work(500));
}

#[test]
fn a_halted_run_gives_the_schedule_of_its_stack_so_far() {
    let instance = general_instance(5, 200, 3, feature::WEIGHTS | feature::ALLOWED_MACHINES);
    let halted = solve(&TwoPhase, &instance, &Options::default(), Stop::new(Some(1000), None)).unwrap();
    assert_eq!(halted.outcome.halt, Some(Halt::Budget));
    assert!((1..run(&TwoPhase, &instance).weight()).contains(&halted.weight()));
}
