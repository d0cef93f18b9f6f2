//! The branch and bound shared by `exact` and `ptas`. `docs/search.md` explains it.
//!
//! The jobs are split into independent [`Part`]s, which get turns in [`rounds`] until each one's best
//! schedule meets its bound. A part has up to four sorts of [`worker`]:
//!
//! - a [`beam_worker`] tunes the Lagrangian [`bound`], and runs a [`search`] of ever greater width;
//! - an ADMM heuristic builds schedules from the prices ([`negotiate`]);
//! - a [`preemptive`] solves the [`preemptive`] relaxation of one machine;
//! - a decomposition solves [`slices`] of time, whose optima add up to a bound.
//!
//! | here | in the literature |
//! |---|---|
//! | task | one window of a job on one class of like machines |
//! | price, μ | the Lagrange multiplier of "this job runs at most once" |
//! | worth | a job's value less its price: its reduced profit |
//! | L(t) | the longest path from time t in the time-indexed graph: the Lagrangian subproblem |
//! | descent, walk | a run of subgradient steps, and the relaxed solution that gives one subgradient |
//! | pass, layer, width | a beam search, or restricted decision diagram; exact if nothing is cut |
//! | kind | jobs with one window and one size, which Jackson's rule orders |
//! | forfeit | a job that a dominance rule bars from the rest of a schedule |
//!
//! Sources:
//!
//! - Held, Wolfe and Crowder, "Validation of subgradient optimization" (1974).
//! - Sousa and Wolsey, "A time indexed formulation of non-preemptive single machine scheduling problems" (1992).
//! - Bergman, Cire, van Hoeve and Hooker, "Decision Diagrams for Optimization" (2016).
//! - Bar-Noy, Guha, Naor and Schieber, "Approximating the throughput of multiple machines in real-time
//!   scheduling" (2001), for laying machines end to end.
//! - Boyd, Parikh, Chu, Peleato and Eckstein, "Distributed optimization and statistical learning via the
//!   alternating direction method of multipliers" (2011).
//! - Guignard and Kim, "Lagrangean decomposition: a model yielding stronger Lagrangean bounds" (1987).
//! - Lawler and Moore, "A functional equation and its application to resource allocation and sequencing
//!   problems" (1969).
//! - Carlier, "The one-machine sequencing problem" (1982).

mod beam;
mod bounds;
pub(crate) mod certificates;
mod heuristics;
mod portfolio;
mod presolve;
mod settings;
#[cfg(test)]
mod tests;
mod trail;
mod worker;

pub use portfolio::{Goal, priced_bound, search};
pub use presolve::Lines;

use std::panic::resume_unwind;
use std::thread;

use model::{Block, Instance, Placement, Schedule, Score, verify};

use crate::exact::portfolio::{Request, Search};
use crate::exact::presolve::Presolved;
use crate::greedy::{EarliestFinish, Jackson, ShortestFirst};
use crate::stop::GRACE;
use crate::{Certificate, Halt, Options, Outcome, SolveError, Solver, Stop, Traits};

/// From this many jobs on, the baselines take long enough to matter to a time limit.
const MANY_JOBS: usize = 20_000;

pub(crate) struct Exact;

impl Solver for Exact {
    fn name(&self) -> &str {
        "exact"
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let presolved = Presolved::new(instance, stop.memory());
        let heading = options.certify.then(|| presolved.heading());
        let Presolved { pieces, instant, instant_value, origin, relaxed } = presolved;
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
            let baseline = baseline.unwrap_or_else(|| best_baseline(instance, options, stop))?;
            schedule = std::cmp::max_by_key(baseline, schedule, value);
        }
        // Only a relaxed search can meet its goal with a schedule that does not hold.
        let halt =
            (!goal.met(value(&schedule).min(bound), bound)).then(|| search.halt.unwrap_or(Halt::Memory));
        let note = (relaxed && halt.is_some()).then(|| {
            "the machines differ in too many ways for the memory cap, so the bound takes them to be alike"
                .into()
        });
        let schedule = with_weightless(instance, schedule, options, stop)?;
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

/// Runs `search`, and the baselines too if they would take long afterwards: on a thread that the search
/// leaves idle while it sorts, or else before it, so that a time limit covers them.
fn beside_baseline(
    instance: &Instance,
    options: &Options,
    stop: &mut Stop,
    search: impl FnOnce(&mut Stop) -> Search,
) -> (Search, Option<Result<Schedule, SolveError>>) {
    let (is_long, limits) = (instance.jobs().len() >= MANY_JOBS, stop.share(1));
    let baseline = || best_baseline(instance, options, &limits);
    thread::scope(|scope| {
        let spawn = || thread::Builder::new().spawn_scoped(scope, baseline).ok();
        let beside = (is_long && options.threads > 1).then(spawn).flatten();
        let before = (is_long && beside.is_none() && stop.time_left().is_some()).then(baseline);
        let search = search(stop);
        (search, beside.map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic))).or(before))
    })
}

/// The baselines are near-linear, so they run whatever is left of the budget, and a little past the time limit.
fn best_baseline(instance: &Instance, options: &Options, stop: &Stop) -> Result<Schedule, SolveError> {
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
fn with_weightless(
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
