//! Starting from a schedule, watching a run, and cancelling it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use model::Weight;

use super::*;

/// What an observer saw: a schedule, its score and the bound on the weight.
type Seen = (Schedule, Score, Weight);

fn watched(instance: &Instance, options: &Options, stop: Stop) -> (Solved, Vec<Seen>) {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let stop = stop.with_observer(move |progress| {
        log.lock().unwrap().push((progress.schedule.clone(), progress.score, progress.weight_bound.unwrap()));
    });
    let solved = solve(&Exact, instance, options, stop).unwrap();
    (solved, seen.lock().unwrap().clone())
}

fn instance_of(seed: u64) -> Instance {
    general_instance(seed, 11, [1, 3, 8][seed as usize % 3], seed % feature::COMBINATIONS)
}

/// With `staged`, even a dozen jobs are first searched in blocks.
fn options(start: Option<&Schedule>, staged: bool) -> Options {
    let blocks = [("blocks_from".into(), 0.into()), ("blocks_loss_one_in".into(), 2.into())];
    let settings = blocks.into_iter().filter(|_| staged).collect();
    Options { start: start.cloned(), settings, ..Options::default() }
}

/// Most jobs of `schedule`, each as late as it can be, so that none is where the search would put it.
fn thinned_and_late(instance: &Instance, schedule: &Schedule, seed: u64) -> Schedule {
    let kept = schedule.placements().iter().filter(|p| !(p.job as u64 + seed).is_multiple_of(7));
    let mut placements: Vec<Placement> = kept.copied().collect();
    for at in (0..placements.len()).rev() {
        while verify(instance, &Schedule::new(placements.clone())).is_ok() {
            placements[at].start += 1;
        }
        placements[at].start -= 1;
    }
    Schedule::new(placements)
}

#[test]
fn any_start_leads_to_the_certified_optimum_of_brute_force() {
    for seed in 0..1600 {
        let instance = instance_of(seed);
        let start = thinned_and_late(&instance, run(&Exact, &instance).schedule(), seed);
        let options = Options { certify: true, ..options(Some(&start), seed % 5 == 0) };
        let (solved, seen) = watched(&instance, &options, Stop::default());
        assert_eq!(
            (solved.score(), solved.check_optimum(&instance)),
            (best_score(&instance), Some(Ok(()))),
            "{seed}"
        );
        assert!(seen[0].0 == start || instance.score(&start) == Score::default(), "{seed}");
    }
}

/// This looks at the search itself, as `exact` would fall back on the start even if no part took it.
#[test]
fn with_no_work_at_all_the_parts_hold_the_whole_of_a_start() {
    let mut above_greedy = 0;
    for seed in 0..1600 {
        let instance = instance_of(seed);
        let start = thinned_and_late(&instance, run(&Exact, &instance).schedule(), seed);
        let value = |schedule: &Schedule| instance.value_of(instance.score(schedule));
        let at_once = |start: &[Placement]| {
            let Presolved { pieces, instant, origin, .. } = Presolved::new(&instance, usize::MAX);
            let shift = |by| move |p: &Placement| Placement::new(p.job, p.machine, p.start + by);
            let start: Vec<_> = start.iter().map(shift(-origin)).collect();
            let request = Request { starts: &[&start], ..Request::new(Goal::Gap(1.0)) };
            let search = Search::run(pieces, &request, &mut Stop::default());
            let schedule: Schedule = search.placements.iter().map(shift(origin)).chain(instant).collect();
            verify(&instance, &schedule).unwrap();
            value(&schedule)
        };
        let (cold, warm) = (at_once(&[]), at_once(start.placements()));
        assert!(warm >= cold.max(value(&start)), "{seed}");
        above_greedy += usize::from(warm > cold);
    }
    assert!(above_greedy > 100, "only {above_greedy} starts beat the greedy rule");
}

#[test]
fn a_run_from_an_optimum_returns_it_and_only_has_to_prove_it() {
    let (mut cold_work, mut warm_work) = (0, 0);
    for seed in 0..64 {
        let instance = general_instance(seed, 40, 2, (seed % feature::REQUIRED) & !feature::WEIGHTS);
        let cold = run(&Exact, &instance);
        let start: Schedule = cold.schedule().placements().iter().rev().copied().collect();
        let warm = solve(&Exact, &instance, &options(Some(&start), false), Stop::default()).unwrap();
        assert!(warm.optimal() && *warm.schedule() == start, "{seed}");
        (cold_work, warm_work) = (cold_work + cold.work(), warm_work + warm.work());
    }
    assert!(4 * warm_work < 3 * cold_work, "{warm_work} against {cold_work}");
}

#[test]
fn an_observer_sees_ever_better_schedules_and_bounds_around_the_optimum_and_changes_nothing() {
    let mut steps = 0;
    for seed in 0..3200 {
        let (instance, options) = (instance_of(seed), options(None, seed / 32 % 2 == 0));
        let stop = match seed % 5 {
            0 => Stop::new(Some(seed), None),
            1 => Stop::default().with_memory(seed as usize),
            _ => Stop::default(),
        };
        let (best, (solved, seen)) = (best_score(&instance), watched(&instance, &options, stop.clone()));
        for (schedule, score, bound) in &seen {
            verify(&instance, schedule).unwrap();
            assert!(instance.score(schedule) == *score && *score <= best && best.weight <= *bound, "{seed}");
        }
        assert!(seen.is_sorted_by(|a, b| a.1 <= b.1 && a.2 >= b.2 && (a.1, a.2) != (b.1, b.2)), "{seed}");
        let last = seen.last().unwrap();
        assert_eq!((last.1, Some(last.2)), (solved.score(), solved.weight_bound()), "{seed}");
        let answer = |solved: &Solved| (solved.schedule().clone(), solved.weight_bound(), solved.work());
        assert_eq!(answer(&solved), answer(&solve(&Exact, &instance, &options, stop).unwrap()), "{seed}");
        steps += seen.len() - 1;
    }
    assert!(steps > 2000, "only {steps} improvements were seen");
}

#[test]
fn an_observer_can_cancel_the_run() {
    let mut cancelled = 0;
    for seed in 0..feature::COMBINATIONS {
        let (instance, flag) = (general_instance(seed, 300, 4, seed), Arc::new(AtomicBool::new(false)));
        let (cancel, seen_at) = (flag.clone(), Arc::new(Mutex::new(None)));
        let log = seen_at.clone();
        let stop = Stop::default().with_interrupt(flag).with_observer(move |progress| {
            if progress.work > 0 {
                log.lock().unwrap().get_or_insert(progress.work);
                cancel.store(true, Ordering::Relaxed);
            }
        });
        let solved = solve(&Exact, &instance, &Options::default(), stop).unwrap();
        // Each turn of the next round ends at its first look at the flag.
        assert!(solved.work() <= seen_at.lock().unwrap().unwrap_or(0) + 100_000, "{seed}");
        assert_eq!(solved.status(), if solved.optimal() { Status::Ok } else { Status::Timeout }, "{seed}");
        cancelled += usize::from(!solved.optimal());
    }
    assert!(cancelled > 20, "only {cancelled} runs were cancelled");
}
