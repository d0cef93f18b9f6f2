use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{Certificate, Halt};
use model::{Schedule, Weight};

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The algorithm ran to its end.
    #[default]
    Ok,
    /// The work budget ended it.
    Budget,
    /// The time limit, or the user, ended it.
    Timeout,
    /// The memory cap ended it.
    Memory,
    /// The instance is outside the algorithm's stated range.
    Skipped,
    /// The algorithm broke down or gave an invalid answer.
    Error,
}

impl From<Halt> for Status {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Budget => Self::Budget,
            Halt::Timeout | Halt::Interrupted => Self::Timeout,
            Halt::Memory => Self::Memory,
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A solver's answer, not yet verified.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// The best schedule found.
    pub schedule: Schedule,
    /// What ended the run early, if anything did.
    pub halt: Option<Halt>,
    /// A bound on the optimum that the solver claims. It is shown, and never enters a ratio.
    pub claimed_bound: Option<usize>,
    /// A bound on the sum of the jobs' values at normal speed, which in the
    /// paper's problem is the number of jobs. Private, as ratios rest on it.
    pub(crate) upper_bound: Option<Weight>,
    /// The proof of that bound, if it was asked for.
    pub(crate) certificate: Option<Certificate>,
    /// For a run that promises 1 − ε: whether it proved that it kept the promise.
    pub(crate) certified: Option<bool>,
    /// An outside program's own account of its solving time.
    #[doc(hidden)]
    pub claimed_seconds: Option<f64>,
    /// What was measured of an outside program.
    #[doc(hidden)]
    pub process: Option<ProcessUse>,
    /// A sentence for the user, such as why the instance is past the algorithm's reach.
    #[doc(hidden)]
    pub note: Option<String>,
    /// Counters of the algorithm's own, in the order to show them. None depends on the clock.
    #[doc(hidden)]
    pub details: Map<String, Value>,
}

/// What an outside program took, with all that it started. A system may not tell all of it.
#[derive(Clone, Copy, Debug)]
pub struct ProcessUse {
    /// From its start to its end.
    pub seconds: f64,
    /// Processor time.
    pub cpu_seconds: Option<f64>,
    /// In bytes.
    pub peak_memory: Option<u64>,
}

impl Outcome {
    /// The answer of a run that ended by itself and claims no bound.
    pub fn new(schedule: Schedule) -> Self {
        Self { schedule, ..Self::default() }
    }

    /// Adds a counter.
    pub(crate) fn detail(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.details.insert(name.into(), value.into());
        self
    }
}
