use super::{Outcome, Setting, SettingType, Settings, Stop, settings};
use model::{Fault, Instance, Schedule, Speed};

/// An algorithm for throughput maximization. Run it with [`solve`](super::solve()), which verifies
/// its answer.
pub trait Solver: Send + Sync {
    /// The name shown in rows, tables and figures.
    fn name(&self) -> &str;

    /// Schedules as many jobs as it can. A long computation calls [`Stop::spend`] as it goes, and
    /// answers with its best schedule so far when that fails.
    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError>;

    /// What the algorithm reads and honours. By default, nothing but the jobs and the machines.
    fn traits(&self) -> Traits {
        Traits::default()
    }

    /// The algorithm's own settings, which [`settings!`](crate::settings!) can declare. A run finds their
    /// values in [`Options::settings`].
    fn settings(&self) -> Vec<Setting> {
        Vec::new()
    }

    /// Whether it needs no default written into [`Options::settings`]. That saves a small run much of its time.
    #[doc(hidden)]
    fn knows_its_defaults(&self) -> bool {
        false
    }

    /// The share of the optimum that a run which ends by itself is proven to keep, if any.
    fn guarantee(&self, _machines: usize, _options: &Options) -> Option<f64> {
        None
    }

    /// The same on this instance. By default [`guarantee`](Self::guarantee) holds for the paper's
    /// problem only: no weights, required jobs, further windows, allowed machines or blocks.
    fn guarantee_on(&self, instance: &Instance, options: &Options) -> Option<f64> {
        self.guarantee(instance.machines(), options).filter(|_| instance.is_plain())
    }
}

/// Which settings matter to a [`Solver`]. A sweep repeats it only over those.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traits {
    /// It reads [`Options::eps`].
    pub eps: bool,
    /// It reads [`Options::lambda`].
    pub lambda: bool,
    /// It reads [`Options::gap`].
    pub gap: bool,
    /// It reads [`Options::exact_leaves`].
    pub exact_leaves: bool,
    /// It reads [`Options::certify`].
    pub certify: bool,
    /// It schedules for machines of [`Options::speed`], and is verified at that speed.
    pub speed: bool,
    /// It keeps clear of blocked intervals. Without this, it is not given an instance that has any.
    pub blocked: bool,
    /// It chooses among a job's [`windows`](Instance::windows). Without this, it is not given a job with several.
    pub windows: bool,
    /// It keeps jobs on the machines that their windows allow. Without this, it is not given a job that is barred from any.
    pub allowed_machines: bool,
    /// Its answer means nothing unless jobs are counted, so it is not given weights or required jobs.
    /// Any other solver is, and is scored by them whether it reads them or not.
    pub unweighted_only: bool,
    /// It reads [`Options::start`]. Without this, a run that sets it is refused.
    pub start: bool,
    /// It makes no random choice, so [`Options::seed`] changes nothing and a sweep does not repeat it.
    pub deterministic: bool,
}

impl Traits {
    /// The traits of a solver that takes every instance and makes no random choice.
    pub(crate) fn general() -> Self {
        Self { blocked: true, windows: true, allowed_machines: true, deterministic: true, ..Self::default() }
    }

    /// Why the solver of this name must not be given `instance`, and which one may.
    #[doc(hidden)]
    pub fn refusal(&self, name: &str, instance: &Instance) -> Option<String> {
        let feature = if !self.blocked && !instance.blocked().is_empty() {
            "blocked intervals"
        } else if !self.windows && instance.has_windows() {
            "several windows for a job"
        } else if !self.allowed_machines && instance.has_allowed_machines() {
            "allowed machines"
        } else if self.unweighted_only && !instance.counts_jobs() {
            if instance.has_required() { "required jobs" } else { "weights" }
        } else {
            return None;
        };
        Some(format!("{name} cannot honour {feature}; use exact, which can"))
    }
}

/// The settings of one run. Start from `Options::default()` and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The share of the optimum that an approximation scheme may lose, above 0 and below 1.
    pub eps: f64,
    /// Pins the paper's λ, at least 2: one grid is drawn and nothing is promised.
    pub lambda: Option<u64>,
    /// The source of all random choices.
    pub seed: u64,
    /// `exact` stops once its throughput, or its weight, is at least 1 − `gap` times its bound.
    pub gap: f64,
    /// The speed of the machines, for algorithms that use faster ones.
    pub speed: Speed,
    /// `ptas-table` solves its leaves exactly.
    pub exact_leaves: bool,
    /// The threads that `exact` may use. Without a time limit its answer is the same for any number.
    pub threads: usize,
    /// `exact` keeps what it needs to write a [`Certificate`](super::Certificate) of its bound.
    pub certify: bool,
    /// Values for the algorithm's own [settings](Solver::settings). The others keep their defaults.
    pub settings: Settings,
    /// A valid schedule to start from. `exact` prunes with it, and returns it unless it finds a better one.
    pub start: Option<Schedule>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            eps: 0.2,
            lambda: None,
            seed: 0,
            gap: 0.0,
            speed: Speed::NORMAL,
            exact_leaves: false,
            threads: 1,
            certify: false,
            settings: Settings::new(),
            start: None,
        }
    }
}

/// Keeps q = λ² times any horizon within 128 bits.
const MAX_LAMBDA: u64 = 1 << 31;

impl Options {
    /// The value of one of the algorithm's own settings, if it is set and has this type.
    pub fn setting<T: SettingType>(&self, name: &str) -> Option<T> {
        self.settings.get(name).and_then(T::from_value)
    }

    /// These options as `solver` gets them, with a value for each of its settings, or why it cannot take them.
    #[doc(hidden)]
    pub fn completed_for(&self, solver: &dyn Solver) -> Result<Self, SolveError> {
        self.check()?;
        let name = solver.name();
        if self.start.is_some() && !solver.traits().start {
            return Err(SolveError::Usage(format!(
                "{name} cannot start from a schedule; use exact, which can"
            )));
        }
        if self.settings.is_empty() && solver.knows_its_defaults() {
            return Ok(self.clone());
        }
        let settings =
            settings::complete(name, &solver.settings(), &self.settings).map_err(SolveError::Usage)?;
        Ok(Self { settings, ..self.clone() })
    }

    /// Refuses values that no algorithm can take.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), SolveError> {
        let cause = if !(self.eps > 0.0 && self.eps < 1.0) {
            format!("eps must be above 0 and below 1, not {}", self.eps)
        } else if !(0.0..1.0).contains(&self.gap) {
            format!("gap must be at least 0 and below 1, not {}", self.gap)
        } else if let Some(lambda) = self.lambda.filter(|lambda| !(2..=MAX_LAMBDA).contains(lambda)) {
            format!("lambda must be from 2 to {MAX_LAMBDA}, not {lambda}")
        } else {
            return Ok(());
        };
        Err(SolveError::Usage(cause))
    }
}

/// Why a run gave no schedule.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The algorithm cannot be run with these settings.
    #[error("{0}")]
    Usage(String),
    /// The instance is outside the algorithm's stated range.
    #[error("{0}")]
    Skipped(String),
    /// The algorithm broke down.
    #[error("{0}")]
    Failed(String),
    /// The verifier rejected the algorithm's schedule.
    #[error("the schedule is not valid: {0}")]
    Rejected(Fault),
}
