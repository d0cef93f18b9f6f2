//! What a sweep is to run: the user's [`Experiment`], resolved into a [`Plan`], which a result folder
//! keeps as text.

mod experiment;
mod files;
mod known;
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

pub use experiment::Experiment;
pub use files::InstanceFile;
pub(crate) use known::{KnownValues, Published, read_known};
pub use plot::{PictureKind, PlotOptions};
pub use settings::SettingValues;
pub(crate) use settings::combinations;
pub use values::{List, Machines, Mebibytes, One};

use crate::external::External;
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
    /// Empty if each file is run with the number in its name.
    pub m: Vec<usize>,
    pub load: Vec<f64>,
    /// Each is an axis for the families that have it.
    pub parameters: BTreeMap<String, Vec<f64>>,
    /// The instances drawn for each point of the grid.
    pub seeds: usize,
    /// The seed that every other is derived from.
    pub seed: u64,
    pub files: Vec<InstanceFile>,
    /// The blocked intervals of every file.
    pub blocked: Option<InstanceFile>,
    /// The table of published results.
    pub known: Option<InstanceFile>,
    pub read: ReadOptions,
    pub algorithms: Vec<String>,
    /// The outside programs among `algorithms`.
    pub programs: Vec<External>,
    /// The versions that a library user gave their algorithms, by name. No file keeps them.
    pub versions: BTreeMap<String, String>,
    /// Whether `programs` come from a result folder, which may be someone else's.
    pub stored: bool,
    pub eps: Vec<f64>,
    /// Empty if λ is not pinned.
    pub lambda: Vec<u64>,
    pub speed: Vec<Speed>,
    /// By algorithm and key. A [`Grid`](crate::Grid) gives the values their types and their order.
    pub settings: BTreeMap<String, BTreeMap<String, SettingValues>>,
    /// The runs of each algorithm that makes random choices, on each instance.
    pub repeats: usize,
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
    /// What the user should know of how the experiment was read.
    pub warnings: Vec<String>,
}

impl Plan {
    /// The outside program of this name, if the plan runs one.
    pub fn program(&self, name: &str) -> Option<&External> {
        self.programs.iter().find(|program| program.name() == name)
    }

    /// The files of which a result folder keeps copies.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &InstanceFile> {
        self.files.iter().chain(&self.blocked).chain(&self.known)
    }

    /// The stop rule of one run. Its clock starts now.
    pub fn stop(&self, interrupt: &Arc<AtomicBool>) -> Stop {
        Stop::new(self.budget, self.time_limit.map(Duration::from_secs_f64))
            .with_memory(self.memory.saturating_mul(1 << 20))
            .with_interrupt(Arc::clone(interrupt))
    }
}
