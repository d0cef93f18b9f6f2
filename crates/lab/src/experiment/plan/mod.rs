//! What a sweep is to run: the user's [`Settings`], resolved into a [`Plan`], which a result folder
//! keeps as text.

mod files;
mod plot;
mod resolve;
mod settings;
#[cfg(test)]
mod tests;
mod text;
mod values;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

pub use files::InstanceFile;
pub use plot::{PictureKind, PlotOptions};
pub use settings::Settings;
pub use values::{List, Mebibytes, One};

use crate::experiment::external::External;
use crate::generate::Family;
use formats::ReadOptions;
use model::Speed;
use solve::{Solver, Stop};

/// An experiment with every default filled in and every axis in its fixed order.
#[derive(Clone, Debug)]
pub struct Plan {
    /// A heading for the report.
    pub title: Option<String>,
    pub plot: PlotOptions,
    pub families: Vec<Family>,
    pub n: Vec<usize>,
    pub c: Vec<usize>,
    pub m: Vec<usize>,
    pub load: Vec<f64>,
    /// Each is an axis for the families that have it.
    pub parameters: BTreeMap<String, Vec<f64>>,
    /// Repetitions of each point of the grid.
    pub seeds: usize,
    /// The seed that every other is derived from.
    pub seed: u64,
    pub files: Vec<InstanceFile>,
    /// The blocked intervals of every file.
    pub blocked: Option<InstanceFile>,
    pub read: ReadOptions,
    pub algorithms: Vec<String>,
    /// The outside programs among `algorithms`.
    pub programs: Vec<External>,
    /// Whether `programs` come from a result folder, which may be someone else's.
    pub stored: bool,
    pub eps: Vec<f64>,
    /// Empty if λ is not pinned.
    pub lambda: Vec<u64>,
    pub speed: Vec<Speed>,
    pub gap: f64,
    pub exact_leaves: bool,
    /// Whether each optimum goes before the checker.
    pub certify: bool,
    /// `None` only beside a time limit.
    pub budget: Option<u64>,
    /// In seconds.
    pub time_limit: Option<f64>,
    /// In MiB.
    pub memory: usize,
    /// What the user should know of how the settings were taken.
    pub warnings: Vec<String>,
}

impl Plan {
    /// The outside program of this name, if the plan runs one.
    pub fn program(&self, name: &str) -> Option<&External> {
        self.programs.iter().find(|program| program.name() == name)
    }

    /// The stop rule of one run. Its clock starts now.
    pub fn stop(&self, interrupt: &Arc<AtomicBool>) -> Stop {
        Stop::new(self.budget, self.time_limit.map(Duration::from_secs_f64))
            .with_memory(self.memory.saturating_mul(1 << 20))
            .with_interrupt(Arc::clone(interrupt))
    }
}
