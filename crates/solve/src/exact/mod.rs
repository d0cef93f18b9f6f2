//! The exact solver, whose search `ptas` shares. `docs/search.md` explains it.
//!
//! Each module uses only those above it in this table.
//!
//! | module | its job |
//! |---|---|
//! | [`settings`] | holds the tuning values |
//! | [`presolve`] | gives every instance one form, and splits it into independent parts |
//! | [`bounds`] | relaxes a part, which gives dual bounds and prices |
//! | [`beam`] | searches layers of states, pruned by those bounds and by dominance |
//! | [`worker`] | holds a part's incumbent and dual bound, which its workers share |
//! | [`heuristics`] | finds schedules |
//! | [`portfolio`] | gives parts and workers their turns, until each incumbent meets its bound |
//! | [`certificates`] | writes the bound as a proof |
//!
//! | here | in the literature |
//! |---|---|
//! | task | one window of a job on one class of like machines |
//! | price, μ | the Lagrange multiplier of "this job runs at most once" |
//! | profit | a job's value less its price: its reduced profit |
//! | L(t) | the longest path from time t in the time-indexed graph: the Lagrangian subproblem |
//! | descent, walk | a run of subgradient steps, and the relaxed solution that gives one subgradient |
//! | kind | jobs with one window and one size, which Jackson's rule orders |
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
mod worker;

pub(crate) use bounds::lagrangian::Multiplier;
pub use portfolio::{Goal, priced_bound, search};
pub use presolve::Lines;
pub(crate) use settings::Settings;

use model::{Instance, Placement, Schedule, Score, verify};

use self::certificates::Certifier;
use self::heuristics::baselines::{beside_baseline, best_baseline, with_weightless};
use self::portfolio::{Request, Search};
use self::presolve::Presolved;
use crate::{Certificate, Halt, Options, Outcome, Setting, SolveError, Solver, Stop, Traits};

pub(crate) struct Exact;

impl Solver for Exact {
    fn name(&self) -> &str {
        "exact"
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let value = |schedule: &Schedule| instance.value_of(instance.score(schedule));
        if let Some(start) = &options.start {
            let all = (0..instance.jobs().len()).map(|job| instance.value(job)).sum();
            stop.report(instance, (value(start), all), || start.clone());
        }
        let mut presolved = Presolved::new(instance, stop.memory());
        presolved.pieces.settings = Settings::of(options).into();
        let certifier = options.certify.then(|| Certifier::new(&presolved));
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
        let shift = |p: &Placement| Placement::new(p.job, p.machine, p.start - origin);
        let start: Option<Vec<_>> =
            options.start.as_ref().map(|start| start.placements().iter().map(shift).collect());
        let (threads, keep_proofs, start) = (options.threads, options.certify, start.as_deref());
        let request =
            Request { threads, keep_proofs, report: &report, starts: start.as_slice(), ..Request::new(goal) };
        let (search, baseline) =
            beside_baseline(instance, options, stop, |stop| Search::in_stages(pieces, &request, stop));
        let mut schedule = whole(&search.placements);
        if relaxed && verify(instance, &schedule).is_err() {
            schedule = Schedule::default();
        }

        let bound = search.bound() + instant_value;
        // A start that was not beaten comes back as it was given.
        if let Some(start) = options.start.as_ref().filter(|start| value(start) >= value(&schedule)) {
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
            "the machines differ in too many ways for the memory cap or the span of time, so \
             the bound takes them to be alike"
                .into()
        });
        let schedule = with_weightless(instance, schedule, options, stop)?;
        let certificate =
            certifier.map(|certifier| Certificate::new(certifier.with(search), instance, bound, stop));
        Ok(Outcome { upper_bound: Some(bound), certificate, halt, note, ..Outcome::new(schedule) })
    }

    fn traits(&self) -> Traits {
        Traits { gap: true, certify: true, start: true, ..Traits::general() }
    }

    fn settings(&self) -> Vec<Setting> {
        Settings::declared()
    }

    fn knows_its_defaults(&self) -> bool {
        true
    }

    fn guarantee(&self, _machines: usize, options: &Options) -> Option<f64> {
        Some(1.0 - options.gap)
    }

    fn guarantee_on(&self, instance: &Instance, options: &Options) -> Option<f64> {
        self.guarantee(instance.machines(), options)
    }
}
