//! The search, run on the instance as it is.

use std::panic::resume_unwind;
use std::thread;

use super::greedy::{EarliestFinish, Jackson, ShortestFirst};
use super::search::{General, Goal, Request, Search};
use super::{Certificate, Halt, Options, Outcome, SolveError, Solver, Stop, Traits};
use model::{Block, Instance, Placement, Schedule, Score, verify};

/// From this many jobs on, the baselines take long enough to matter to a time limit.
const MANY_JOBS: usize = 20_000;

pub(crate) struct Exact;

impl Solver for Exact {
    fn name(&self) -> &str {
        "exact"
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let general = General::new(instance, stop.memory());
        let heading = options.certify.then(|| general.heading());
        let General { pieces, instant, instant_value, origin, relaxed } = general;
        let premium = instance.value_of(Score::new(1, 0));
        let goal = if instance.has_required() {
            Goal::GapBelow(options.gap, premium)
        } else {
            Goal::Gap(options.gap)
        };
        let whole = |placements: &[Placement]| -> Schedule {
            let shifted = placements.iter().map(|p| Placement::new(p.job, p.machine, p.start + origin));
            shifted.chain(instant.iter().copied()).collect()
        };
        // The schedules of a relaxed search need not hold.
        let report = |stop: &Stop, (value, bound), placements: &dyn Fn() -> Vec<Placement>| {
            let value = if relaxed { 0 } else { value + instant_value };
            stop.report(instance, (value, bound + instant_value), || whole(&placements()));
        };
        let request = Request::new(goal, options.threads, options.certify, &report);
        let (search, baseline) =
            beside_baseline(instance, options, stop, |stop| Search::run(pieces, &request, stop));
        let mut schedule = whole(&search.placements);
        if relaxed && verify(instance, &schedule).is_err() {
            schedule = Schedule::default();
        }

        let bound = search.bound() + instant_value;
        let value = |schedule: &Schedule| instance.value_of(instance.score(schedule));
        if let Some(start) = options.start.as_ref().filter(|start| value(start) > value(&schedule)) {
            schedule = start.clone();
        }
        if value(&schedule) < bound {
            let baseline = baseline.unwrap_or_else(|| best_baseline(instance, options))?;
            schedule = std::cmp::max_by_key(baseline, schedule, value);
        }
        // Only a relaxed search can meet its goal with a schedule that does not hold.
        let halt =
            (!goal.met(value(&schedule).min(bound), bound)).then(|| search.halt.unwrap_or(Halt::Memory));
        let note = (relaxed && halt.is_some()).then(|| {
            "the machines differ in too many ways for the memory cap, so the bound takes them to be alike"
                .into()
        });
        let schedule = with_weightless(instance, schedule, options)?;
        let certifier = heading.map(|heading| search.into_certifier(heading, instant_value));
        let certificate = certifier.map(|certifier| Certificate::new(certifier, instance, bound, stop));
        Ok(Outcome { upper_bound: Some(bound), certificate, halt, note, ..Outcome::new(schedule) })
    }

    fn traits(&self) -> Traits {
        Traits { gap: true, certify: true, start: true, ..Traits::general() }
    }

    fn guarantee(&self, _machines: usize, options: &Options) -> Option<f64> {
        Some(1.0 - options.gap)
    }

    fn guarantee_on(&self, instance: &Instance, options: &Options) -> Option<f64> {
        self.guarantee(instance.machines(), options)
    }
}

/// The baselines are near-linear, so they run to their end whatever is left of the budget.
fn unlimited(rule: &dyn Solver, instance: &Instance, options: &Options) -> Result<Schedule, SolveError> {
    Ok(rule.solve(instance, options, &mut Stop::new(Some(u64::MAX), None))?.schedule)
}

/// Runs `search`, and the baselines too if they would take long afterwards: on a thread that the search
/// leaves idle while it sorts, or else before it, so that a time limit covers them.
fn beside_baseline(
    instance: &Instance,
    options: &Options,
    stop: &mut Stop,
    search: impl FnOnce(&mut Stop) -> Search,
) -> (Search, Option<Result<Schedule, SolveError>>) {
    let (is_long, baseline) = (instance.jobs().len() >= MANY_JOBS, || best_baseline(instance, options));
    thread::scope(|scope| {
        let spawn = || thread::Builder::new().spawn_scoped(scope, baseline).ok();
        let beside = (is_long && options.threads > 1).then(spawn).flatten();
        let before = (is_long && beside.is_none() && stop.time_left().is_some()).then(baseline);
        let search = search(stop);
        (search, beside.map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic))).or(before))
    })
}

fn best_baseline(instance: &Instance, options: &Options) -> Result<Schedule, SolveError> {
    let rules: [&dyn Solver; 3] = [&EarliestFinish, &ShortestFirst, &Jackson];
    rules.into_iter().try_fold(Schedule::default(), |best, rule| {
        Ok(std::cmp::max_by_key(best, unlimited(rule, instance, options)?, |schedule| {
            instance.score(schedule)
        }))
    })
}

/// The search leaves out the jobs without value. This puts them where machines are idle.
fn with_weightless(
    instance: &Instance,
    schedule: Schedule,
    options: &Options,
) -> Result<Schedule, SolveError> {
    let mut left: Vec<bool> = (0..instance.jobs().len()).map(|job| instance.value(job) == 0).collect();
    schedule.placements().iter().for_each(|placement| left[placement.job] = false);
    let left: Vec<usize> = (0..left.len()).filter(|&job| left[job]).collect();
    if left.is_empty() {
        return Ok(schedule);
    }
    let busy = schedule.placements().iter().filter_map(|placement| {
        let size = instance.window_of(placement)?.processing;
        Some(Block::new(Some(placement.machine), placement.start, placement.start + size))
    });
    let idle = Instance::from_windows(left.iter().map(|&job| instance.windows(job)), instance.machines())
        .and_then(|idle| idle.with_blocked(busy.chain(instance.blocked().iter().copied()).collect()))
        .map_err(|error| SolveError::Failed(error.to_string()))?;
    let added = unlimited(&EarliestFinish, &idle, options)?;
    let added = added
        .placements()
        .iter()
        .map(|&placement| Placement::new(left[placement.job], placement.machine, placement.start));
    Ok(schedule.placements().iter().copied().chain(added).collect())
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::testing::{best_score, feature, general_instance, run};
    use crate::{Solved, Status, solve};
    use model::{Job, Time, Window};

    fn within(instance: &Instance, stop: Stop) -> Solved {
        solve(&Exact, instance, &Options::default(), stop).unwrap()
    }

    #[test]
    fn every_combination_of_features_gives_the_optimum_of_brute_force() {
        for seed in 0..3200 {
            let instance =
                general_instance(seed, 11, [2, 6, 8][seed as usize % 3], seed % feature::COMBINATIONS);
            let solved = run(&Exact, &instance);
            assert_eq!((solved.score(), solved.optimal()), (best_score(&instance), true), "{seed}");
        }
    }

    #[test]
    fn every_stop_encloses_the_optimum() {
        let mut gaps = 0;
        for seed in 0..1000 {
            let instance =
                general_instance(seed, 11, [3, 6, 8][seed as usize % 3], seed % feature::COMBINATIONS);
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
                let request = Request::new(Goal::Gap(1.0), 1, false, &|_, _, _| ());
                Search::run(General::new(&instance, usize::MAX).pieces, &request, stop)
            };
            let (search, early) =
                beside_baseline(&instance, &options, &mut Stop::new(Some(0), limit), search);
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
            let far =
                Instance::from_windows(jobs().map(|job| near.windows(job).map(window)), near.machines())
                    .and_then(|far| far.with_weights(jobs().map(|job| near.weight(job)).collect()))
                    .and_then(|far| far.with_required(jobs().map(|job| near.is_required(job)).collect()))
                    .and_then(|far| far.with_blocked(blocks.collect()))
                    .unwrap();
            let options = Options { certify: true, ..Options::default() };
            let solved = solve(&Exact, &far, &options, Stop::default()).unwrap();
            assert_eq!(
                (solved.score(), solved.check_optimum(&far)),
                (best_score(&near), Some(Ok(()))),
                "{seed}"
            );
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
        assert_eq!(
            (solved.throughput(), solved.upper_bound(), solved.status()),
            (1, Some(2), Status::Memory)
        );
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
}
