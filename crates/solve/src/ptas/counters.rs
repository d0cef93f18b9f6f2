use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Grid;
use super::reduce::Tally;
use crate::Outcome;
use model::Time;

/// What a run on the paper's grid tells of itself. The fields' names are those of `solve --json`
/// and of a stored row's `details`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counters {
    pub lambda: u64,
    /// The first line of level 0, counted from the first release.
    pub offset: Time,
    pub levels: usize,
    #[serde(flatten)]
    pub tally: Tally,
    /// For `ptas-table`: the entries begun, and the depth of the deepest. The root has depth 0.
    #[serde(skip_serializing)]
    pub entries: Option<u64>,
    #[serde(skip_serializing)]
    pub depth: Option<u64>,
}

impl Counters {
    /// Adds the grid, and what it did to the jobs, to the details of a run.
    pub(super) fn describe(grid: &Grid, tally: Tally, outcome: Outcome) -> Outcome {
        let (lambda, offset, levels) = (grid.lambda(), grid.offset(), grid.levels());
        with_fields(outcome, Self { lambda, offset, levels, tally, entries: None, depth: None })
    }

    /// Gives `None` for a run that had no grid.
    pub fn of(outcome: &Outcome) -> Option<Self> {
        Self::deserialize(&outcome.details).ok()
    }

    /// The same from a stored row's `details`.
    pub fn parse(details: &str) -> Option<Self> {
        serde_json::from_str(details).ok()
    }

    /// Whether the grid touched no job, so that the run solved the instance as it was given.
    pub fn reduced_nothing(&self) -> bool {
        self.tally == Tally::default()
    }

    /// For `ptas-table`: whether it began any entry below the root. If not, it only enumerated.
    pub fn left_root(&self) -> Option<bool> {
        self.depth.map(|depth| depth > 0)
    }
}

/// Adds each field of a struct, if there is one, to the details of a run.
pub(super) fn with_fields(mut outcome: Outcome, fields: impl Serialize) -> Outcome {
    if let Ok(Value::Object(fields)) = serde_json::to_value(fields) {
        outcome.details.extend(fields);
    }
    outcome
}
