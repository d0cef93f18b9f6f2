use super::*;
use crate::testing::{best_score, feature, general_instance, random_instance};
use crate::{Options, Stop, algorithm};
use model::{Block, Instance, Job, Placement, Schedule, Speed, Window, verify};

/// A place where `job` can join `others`, by asking the verifier about every start.
fn has_room(instance: &Instance, others: &[Placement], job: usize) -> bool {
    let starts = instance.windows(job).flat_map(|window| window.release..=window.as_job().latest_start());
    let mut places =
        starts.flat_map(|start| (0..instance.machines()).map(move |k| Placement::new(job, k, start)));
    places.any(|place| joins(instance, others, place))
}

fn joins(instance: &Instance, others: &[Placement], place: Placement) -> bool {
    verify(instance, &others.iter().copied().chain([place]).collect()).is_ok()
}

/// Most jobs at the release of one of their windows, where that is valid.
fn careless_schedule(instance: &Instance) -> Schedule {
    let mut placed = Vec::new();
    for (job, window) in instance.all_windows().filter(|(job, _)| job % 5 != 4) {
        let mut places = (0..instance.machines()).map(|machine| Placement::new(job, machine, window.release));
        placed.extend(places.find(|&place| joins(instance, &placed, place)));
    }
    Schedule::new(placed)
}

#[test]
fn every_reason_is_what_the_verifier_finds_by_trying_each_start() {
    let mut seen = std::collections::BTreeSet::new();
    for seed in 0..320 {
        let instance = &general_instance(seed, 12, 3, seed % feature::COMBINATIONS);
        let schedule = careless_schedule(instance);
        let placed = schedule.placements();
        let late: Vec<Late> = LateJobs::new(instance, &schedule, Speed::NORMAL).iter().collect();
        assert_eq!(late.len() + placed.len(), instance.jobs().len());
        assert!(late.is_sorted_by_key(|late| (!instance.is_required(late.job), late.job)));
        for Late { job, reason } in late {
            let fits = instance.windows(job).any(|window| window.as_job().fits());
            let is_true = match &reason {
                Reason::CannotFit => !fits,
                Reason::Blocked => fits && !has_room(instance, &[], job),
                Reason::LeftOut { machine, start } => {
                    joins(instance, placed, Placement::new(job, *machine, *start))
                }
                Reason::CrowdedOut { by, more } => {
                    let named: Vec<Placement> =
                        placed.iter().copied().filter(|other| by.contains(&other.job)).collect();
                    let is_in_a_window = |other: &Placement| {
                        let end = other.start + instance.window_of(other).unwrap().processing;
                        instance
                            .windows(job)
                            .any(|w| w.allows(other.machine) && w.release < end && other.start < w.deadline)
                    };
                    has_room(instance, &[], job)
                        && !has_room(instance, if *more { placed } else { &named }, job)
                        && named.len() == by.len()
                        && named.iter().all(is_in_a_window)
                }
            };
            assert!(is_true, "seed {seed}, job {job}: {reason:?}");
            seen.insert(reason.name());
        }
    }
    assert_eq!(seen.len(), 4);
}

#[test]
fn a_faster_machine_changes_what_can_fit() {
    let instance = Instance::new(vec![Job::new(0, 4, 8), Job::new(0, 4, 9)], 1).unwrap();
    let late = LateJobs::new(&instance, &Schedule::default(), "2".parse().unwrap());
    assert_eq!(
        [0, 1].map(|job| late.reason(job)),
        [Reason::LeftOut { machine: 0, start: 0 }, Reason::CannotFit]
    );
}

fn fewest(name: &str, instance: &Instance, stop: Stop) -> Result<(usize, usize), FewestError> {
    let found =
        fewest_machines(algorithm(name).unwrap(), instance, &Options::default(), stop, &|_, _, _| ())?;
    let alone = (0..instance.jobs().len()).filter(|&job| has_room(&found.instance, &[], job)).count();
    assert_eq!(verify(&found.instance, found.solved.schedule()), Ok(alone));
    Ok((found.bound.machines, found.instance.machines()))
}

/// By brute force, from `least` machines up.
fn true_fewest(instance: &Instance, least: usize) -> Option<usize> {
    let n = instance.jobs().len();
    let on = |m| {
        instance
            .clone()
            .with_machines(m)
            .unwrap()
            .with_weights(vec![1; n])
            .unwrap()
            .with_required(vec![false; n])
            .unwrap()
    };
    let plenty = on(least + 1);
    let fitting = (0..n).filter(|&job| has_room(&plenty, &[], job)).count();
    (least..=least + n).find(|&m| best_score(&on(m)).weight == fitting as u64)
}

#[test]
fn the_fewest_machines_are_those_of_brute_force_and_a_weaker_run_brackets_them() {
    let (mut open, mut tight) = (0, 0);
    for seed in 0..150 {
        let instance = random_instance(seed, 9, 4);
        let truth = true_fewest(&instance, 1).unwrap();
        assert_eq!(fewest("exact", &instance, Stop::default()).unwrap(), (truth, truth), "seed {seed}");
        for (name, budget) in [("jackson", None), ("exact", Some(300))] {
            let (bound, machines) = fewest(name, &instance, Stop::new(budget, None)).unwrap();
            assert!(bound <= truth && truth <= machines, "{name}, seed {seed}");
            open += usize::from(bound < machines);
            tight += usize::from(name == "jackson" && bound == truth);
        }
    }
    assert!(open > 0 && tight > 100, "{open} open, {tight} tight");
}

#[test]
fn the_fewest_machines_honour_windows_breaks_and_listed_machines_and_ignore_weights() {
    for seed in 0..160 {
        let instance = general_instance(seed, 7, 3, seed % feature::COMBINATIONS);
        let least = (1..=3).find(|&m| instance.clone().with_machines(m).is_ok()).unwrap();
        match (fewest("exact", &instance, Stop::default()), true_fewest(&instance, least)) {
            (Ok(found), Some(truth)) => assert_eq!(found, (truth, truth), "seed {seed}"),
            (Err(FewestError::Impossible), None) => {}
            other => panic!("seed {seed}: {other:?}"),
        }
    }
}

#[test]
fn a_job_that_one_machines_break_shuts_out_gets_another_machine() {
    let instance = Instance::from_windows([[Window::new(0, 4, 4)]], 1).unwrap();
    let blocked = instance.with_blocked(vec![Block::new(Some(0), 1, 2)]).unwrap();
    assert_eq!(fewest("exact", &blocked, Stop::default()).unwrap(), (2, 2));
}
