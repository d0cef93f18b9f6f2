//! The greedy baselines, which `exact` is never below, and which place the jobs that its search leaves out.

use std::panic::resume_unwind;
use std::thread;

use model::{Block, Instance, Placement, Schedule};

use crate::exact::settings::Settings;
use crate::greedy::{EarliestFinish, Jackson, ShortestFirst};
use crate::stop::GRACE;
use crate::{Options, Outcome, SolveError, Solver, Stop};

/// Runs `search`, and the baselines too if they would take long afterwards: on a thread that the search
/// leaves idle while it sorts, or else before it, so that a time limit covers them.
pub fn beside_baseline<T>(
    instance: &Instance,
    options: &Options,
    stop: &mut Stop,
    search: impl FnOnce(&mut Stop) -> T,
) -> (T, Option<Result<Schedule, SolveError>>) {
    let is_long = instance.jobs().len() >= Settings::of(options).baselines_first_from;
    let limits = stop.share(1);
    let baseline = || best_baseline(instance, options, &limits);
    thread::scope(|scope| {
        let spawn = || thread::Builder::new().spawn_scoped(scope, baseline).ok();
        let beside = (is_long && options.threads > 1).then(spawn).flatten();
        let before = (is_long && beside.is_none() && stop.time_left().is_some()).then(baseline);
        let search = search(stop);
        (search, beside.map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic))).or(before))
    })
}

/// The baselines are near-linear, so they run whatever is left of the budget, and a little past the time
/// limit.
pub fn best_baseline(instance: &Instance, options: &Options, stop: &Stop) -> Result<Schedule, SolveError> {
    let (mut best, stop) = (Schedule::default(), &mut stop.overtime(GRACE));
    for rule in [&EarliestFinish as &dyn Solver, &ShortestFirst, &Jackson] {
        let Outcome { schedule, halt, .. } = rule.solve(instance, options, stop)?;
        best = std::cmp::max_by_key(best, schedule, |schedule| instance.score(schedule));
        if halt.is_some() {
            break;
        }
    }
    Ok(best)
}

/// The search leaves out the jobs without value. This puts them where machines are idle.
pub fn with_weightless(
    instance: &Instance,
    schedule: Schedule,
    options: &Options,
    stop: &Stop,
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
    let added = EarliestFinish.solve(&idle, options, &mut stop.overtime(GRACE / 2))?.schedule;
    let added = added
        .placements()
        .iter()
        .map(|&placement| Placement::new(left[placement.job], placement.machine, placement.start));
    Ok(schedule.placements().iter().copied().chain(added).collect())
}
