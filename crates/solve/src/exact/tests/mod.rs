mod progress;
mod settings;

use std::time::Duration;

use super::*;
use crate::greedy::{EarliestFinish, Jackson, ShortestFirst};
use crate::testing::{best_score, feature, general_instance, run};
use crate::{Solved, Status, solve};
use model::{Block, Job, Time, Window};

const MANY_JOBS: usize = 20_000;

fn within(instance: &Instance, stop: Stop) -> Solved {
    solve(&Exact, instance, &Options::default(), stop).unwrap()
}

#[test]
fn every_combination_of_features_gives_the_optimum_of_brute_force() {
    for seed in 0..3200 {
        let instance = general_instance(seed, 11, [2, 6, 8][seed as usize % 3], seed % feature::COMBINATIONS);
        let solved = run(&Exact, &instance);
        assert_eq!((solved.score(), solved.optimal()), (best_score(&instance), true), "{seed}");
    }
}

#[test]
fn every_stop_encloses_the_optimum() {
    let mut gaps = 0;
    for seed in 0..1000 {
        let instance = general_instance(seed, 11, [3, 6, 8][seed as usize % 3], seed % feature::COMBINATIONS);
        let best = best_score(&instance);
        let budgets = [0, 300, 3000].map(|budget| Stop::new(Some(budget), None));
        for stop in budgets.into_iter().chain([0, 3000].map(|bytes| Stop::default().with_memory(bytes))) {
            let solved = within(&instance, stop);
            assert!(solved.score() <= best && solved.weight_bound() >= Some(best.weight), "{seed}");
            assert!(!solved.optimal() || solved.score() == best, "{seed}");
            assert_eq!(solved.optimal(), solved.status() == Status::Ok, "{seed}");
            gaps += usize::from(!solved.optimal());
        }
    }
    assert!(gaps > 1000, "only {gaps} runs were cut short");
}

#[test]
fn no_stop_leaves_it_below_a_baseline() {
    for seed in 0..64 {
        let instance =
            general_instance(seed, 600, [4, 16, 200][seed as usize % 3], seed % feature::COMBINATIONS);
        let rules: [&dyn Solver; 3] = [&EarliestFinish, &ShortestFirst, &Jackson];
        let best = rules.map(|rule| run(rule, &instance).score()).into_iter().max().unwrap();
        for budget in [1, 300_000] {
            assert!(within(&instance, Stop::new(Some(budget), None)).score() >= best, "{seed}");
        }
    }
}

#[test]
fn with_many_jobs_the_baselines_count_on_any_thread_and_before_a_time_limit() {
    // The first schedule of the search takes the shorter job of each pair, and loses the other.
    let jobs = (0..MANY_JOBS as Time / 2)
        .flat_map(|k| [Job::new(k * 9, k * 9 + 7, 2), Job::new(k * 9, k * 9 + 3, 3)]);
    let instance = Instance::new(jobs.collect(), 1).unwrap();
    for (threads, limit) in [(1, None), (1, Some(Duration::ZERO)), (2, None)] {
        let options = Options { threads, ..Options::default() };
        let search = |stop: &mut Stop| {
            let request = Request::new(Goal::Gap(1.0));
            Search::run(Presolved::new(&instance, usize::MAX).pieces, &request, stop)
        };
        let (search, early) = beside_baseline(&instance, &options, &mut Stop::new(Some(0), limit), search);
        assert_eq!(search.placements.len(), MANY_JOBS / 2);
        assert_eq!(early.is_some(), threads > 1 || limit.is_some(), "{threads}");
        let solved = solve(&Exact, &instance, &options, Stop::new(Some(0), limit)).unwrap();
        assert_eq!(solved.throughput(), MANY_JOBS, "{threads}");
    }
}

#[test]
fn unit_weights_change_nothing_and_scaled_weights_scale_the_optimum() {
    for seed in 0..200 {
        let plain = general_instance(seed, 40, 3, 0);
        let jobs = plain.jobs().len();
        let optimum = |weights: Vec<u64>| {
            let solved = run(&Exact, &plain.clone().with_weights(weights).unwrap());
            assert!(solved.optimal(), "{seed}");
            solved.weight()
        };
        assert_eq!(optimum(vec![1; jobs]), run(&Exact, &plain).weight(), "{seed}");
        let weights = |factor: u64| (0..jobs as u64).map(|job| (job * seed % 7) * factor).collect();
        assert_eq!(optimum(weights(999_999_999_989)), 999_999_999_989 * optimum(weights(1)), "{seed}");
    }
}

#[test]
fn weights_near_the_limit_without_a_common_divisor_are_exact() {
    for seed in 0..300 {
        let instance = general_instance(seed, 10, 3, seed % 16);
        let weight = |job: u64| ((job * 7919 + seed) % 9) * 10_u64.pow(13) + job;
        let weights = (0..instance.jobs().len() as u64).map(weight).collect();
        let instance = instance.with_weights(weights).unwrap();
        let solved = run(&Exact, &instance);
        assert_eq!((solved.score(), solved.optimal()), (best_score(&instance), true), "{seed}");
    }
}

#[test]
fn long_times_at_either_end_of_the_range_leave_the_certified_optimum_alone() {
    for seed in 0..320 {
        let near = general_instance(seed, 10, 3, seed % feature::COMBINATIONS);
        let unit = 1 << 50;
        let origin = if seed % 3 == 0 { Time::MIN } else { Time::MAX - 1000 * unit };
        let at = |time: Time| origin + time * unit;
        let window = |w: Window| {
            let listed = w.machines().unwrap_or_default().to_vec();
            Window::new(at(w.release), at(w.deadline), w.processing * unit).on(listed)
        };
        let jobs = || 0..near.jobs().len();
        let blocks = near.blocked().iter().map(|b| Block::new(b.machine, at(b.start), at(b.end)));
        let far = Instance::from_windows(jobs().map(|job| near.windows(job).map(window)), near.machines())
            .and_then(|far| far.with_weights(jobs().map(|job| near.weight(job)).collect()))
            .and_then(|far| far.with_required(jobs().map(|job| near.is_required(job)).collect()))
            .and_then(|far| far.with_blocked(blocks.collect()))
            .unwrap();
        let options = Options { certify: true, ..Options::default() };
        let solved = solve(&Exact, &far, &options, Stop::default()).unwrap();
        assert_eq!((solved.score(), solved.check_optimum(&far)), (best_score(&near), Some(Ok(()))), "{seed}");
    }
}

#[test]
fn a_gap_is_one_of_weight_and_loses_no_required_job() {
    for seed in 0..500 {
        let instance = general_instance(seed, 11, 3, feature::WEIGHTS | feature::REQUIRED);
        let options = Options { gap: 0.25, ..Options::default() };
        let (score, best) =
            (solve(&Exact, &instance, &options, Stop::default()).unwrap().score(), best_score(&instance));
        assert!(score.required == best.required && 4 * score.weight >= 3 * best.weight, "{seed}");
    }
}

#[test]
fn a_job_without_weight_takes_idle_time_and_no_other() {
    let jobs = vec![Job::new(0, 4, 4), Job::new(0, 4, 1), Job::new(0, 9, 3)];
    let instance = Instance::new(jobs, 1).unwrap().with_weights(vec![2, 0, 0]).unwrap();
    assert_eq!(
        run(&Exact, &instance).schedule().placements(),
        [Placement::new(0, 0, 0), Placement::new(2, 0, 4)]
    );
}

#[test]
fn machines_that_do_not_fit_the_clock_end_to_end_still_get_a_bound() {
    let long = Window::new(0, 1 << 62, 1 << 62);
    let instance = Instance::from_windows([[long.clone().on([0])], [long.on([0])]], 2).unwrap();
    let solved = run(&Exact, &instance);
    assert_eq!((solved.throughput(), solved.upper_bound(), solved.status()), (1, Some(2), Status::Memory));
}

#[test]
fn the_answer_is_the_same_for_any_number_of_threads() {
    for seed in 0..4 {
        let instance = general_instance(seed, 900, 12, feature::WEIGHTS + 2 * seed);
        let answer = |threads| {
            let options = Options { threads, ..Options::default() };
            let solved = solve(&Exact, &instance, &options, Stop::new(Some(30_000_000), None)).unwrap();
            (solved.schedule().clone(), solved.weight_bound(), solved.work())
        };
        assert_eq!(answer(1), answer(3), "{seed}");
    }
}

#[test]
fn jobs_far_apart_on_machines_that_differ_are_solved_and_certified() {
    let job = |release: Time, machine| [Window::new(release, release + 2, 2).on([machine])];
    let instance =
        Instance::from_windows([job(0, 0), job(0, 0), job(3 << 60, 1), job(3 << 60, 1)], 2).unwrap();
    let solved =
        solve(&Exact, &instance, &Options { certify: true, ..Options::default() }, Stop::default()).unwrap();
    assert_eq!((solved.throughput(), solved.check_optimum(&instance)), (2, Some(Ok(()))));
}
