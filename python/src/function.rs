//! A Python function as an algorithm.
//!
//! Every call is made on the caller's thread, one at a time. So no function waits for the interpreter lock
//! while its clock runs, and Ctrl-C and a debugger reach it as they reach any code.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use pyo3::prelude::*;
use throughput_lab::{
    Halt, Instance, Options, Outcome, Placement, Schedule, Setting, Settings, SolveError, Solver, Stop, Time,
    Traits,
};

use crate::call::Caller;
use crate::convert::{Keywords, Plain, plain_instance};
use crate::messages::RunError;

/// `_algorithm.Runner`.
#[derive(FromPyObject)]
pub struct Function {
    pub name: String,
    pub version: Option<String>,
    algorithm: Declared,
    defaults: Keywords,
    run: Py<PyAny>,
}

/// `_algorithm.Algorithm`.
#[derive(FromPyObject)]
struct Declared {
    eps: bool,
    windows: bool,
    machines: bool,
    blocked: bool,
    random: bool,
}

/// `_algorithm.Ran`.
#[derive(FromPyObject)]
struct Ran {
    /// `None` if `offer` ended the function.
    placements: Option<Placements>,
    seconds: f64,
    skipped: Option<String>,
    failed: Option<String>,
}

type Placements = Vec<(usize, usize, Time)>;

fn schedule(placements: Placements) -> Schedule {
    placements.into_iter().map(|(job, machine, start)| Placement::new(job, machine, start)).collect()
}

/// Takes the schedules that a function offers during one run.
#[pyclass(frozen, module = "throughput_lab._native")]
struct Offers {
    stop: Stop,
    limit: Option<Duration>,
    interrupt: Arc<AtomicBool>,
}

#[pymethods]
impl Offers {
    /// Says whether anything that the function does from now on can count.
    fn __call__(&self, placements: Placements, seconds: f64) -> PyResult<bool> {
        self.stop
            .offer_at(&schedule(placements), Some(seconds))
            .map_err(|error| RunError::new_err(error.to_string()))?;
        let is_late = self.limit.is_some_and(|limit| seconds > lab::time_to_answer(limit).as_secs_f64());
        Ok(!is_late && !self.interrupt.load(Ordering::Relaxed))
    }
}

pub struct OnCaller {
    pub function: Arc<Function>,
    defaults: Settings,
    caller: Caller,
}

impl Function {
    pub fn solver(self, caller: &Caller) -> PyResult<OnCaller> {
        Ok(OnCaller {
            defaults: self.defaults.clone().fill()?,
            function: Arc::new(self),
            caller: caller.clone(),
        })
    }

    /// Refuses an instance with more than the function has declared, and names the keyword that declares it.
    fn admit(&self, instance: &Instance) -> Result<(), SolveError> {
        let Declared { windows, machines, blocked, .. } = self.algorithm;
        let refusal = |what, keyword| {
            format!(
                "{} cannot honour {what}; if it can, pass it as Algorithm(function, {keyword}=True)",
                self.name
            )
        };
        if !blocked && !instance.blocked().is_empty() {
            Err(SolveError::Usage(refusal("blocked intervals", "blocked")))
        } else if !windows && instance.has_windows() {
            Err(SolveError::Skipped(refusal("several windows for a job", "windows")))
        } else if !machines && instance.has_allowed_machines() {
            Err(SolveError::Skipped(refusal("allowed machines", "machines")))
        } else {
            Ok(())
        }
    }
}

impl Solver for OnCaller {
    fn name(&self) -> &str {
        &self.function.name
    }

    fn traits(&self) -> Traits {
        let mut traits = Traits::default();
        (traits.eps, traits.deterministic) = (self.function.algorithm.eps, !self.function.algorithm.random);
        // `admit` sees to these.
        (traits.windows, traits.allowed_machines, traits.blocked) = (true, true, true);
        traits
    }

    fn settings(&self) -> Vec<Setting> {
        let declared = |(name, default): (&String, _)| {
            let mut setting = Setting::new(name, 0.0, "");
            setting.default = Clone::clone(default);
            setting
        };
        self.defaults.iter().map(declared).collect()
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        self.function.admit(instance)?;
        // Read before the wait for other calls, which is not this run's time.
        let (limit, function) = (stop.time_left(), Arc::clone(&self.function));
        let offers = Offers { stop: stop.clone(), limit, interrupt: self.caller.interrupt.clone() };
        let (eps, seconds) =
            (function.algorithm.eps.then_some(options.eps), limit.map(|limit| limit.as_secs_f64()));
        let arguments =
            (plain_instance(instance), options.seed, eps, seconds, Plain::of(&options.settings), offers);
        let (placements, seconds) =
            match self.caller.ask(move |py| function.run.bind(py).call1(arguments)?.extract()) {
                Some(Ran { skipped: Some(reason), .. }) => return Err(SolveError::Skipped(reason)),
                Some(Ran { failed: Some(cause), .. }) => return Err(SolveError::Failed(cause)),
                Some(Ran { placements, seconds, .. }) => (placements, Some(seconds)),
                None => (None, None),
            };
        let is_interrupted = placements.is_none() && self.caller.interrupt.load(Ordering::Relaxed);
        let mut outcome = Outcome::new(schedule(placements.unwrap_or_default()));
        (outcome.claimed_seconds, outcome.halt) = (seconds, is_interrupted.then_some(Halt::Interrupted));
        Ok(outcome)
    }
}

/// The algorithm of `solve` or `hunt`.
#[derive(FromPyObject)]
pub enum Chosen {
    /// A name, an experiment file that may describe it, and whether that may be a result folder's.
    Named(String, Option<std::path::PathBuf>, bool),
    Own(Function),
}

impl Chosen {
    pub fn load(self, caller: &Caller) -> PyResult<lab::Loaded<'static>> {
        match self {
            Self::Named(name, config, allow_commands) => {
                lab::load_solver(&name, config.as_deref(), allow_commands)
                    .map_err(|error| crate::messages::Messages::default().refusal(error))
            }
            Self::Own(function) => Ok(lab::Loaded::Shared(Arc::new(function.solver(caller)?))),
        }
    }
}
