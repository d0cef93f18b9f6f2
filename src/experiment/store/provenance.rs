use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The version of a result folder's layout. Added columns and fields do not change it.
pub(crate) const FORMAT: u32 = 1;

/// `provenance.json`: what made a folder's rows, and under which conditions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Provenance {
    pub format: u32,
    /// The crate's version.
    pub program_version: String,
    /// A fingerprint of the sources of the solvers, the verifier and the generators.
    pub solver_version: String,
    /// The cargo profile and its optimisation level; several, if the rows' timings are mixed.
    pub profile: String,
    /// The processor; several, if the rows' timings are mixed.
    pub processor: String,
    /// When the last rows were made, in UTC.
    pub date: String,
    /// Whether the rows were timed on several processors or under several profiles.
    pub mixed_timings: bool,
    /// Whether every planned run of this folder has its row.
    pub complete: bool,
    /// `I/N`, if the folder holds only one shard of its plan.
    pub shard: Option<String>,
    /// All that a row depends on besides its own columns. Rows are mixed only where these agree.
    pub conditions: BTreeMap<String, String>,
    /// Each sweep that added rows.
    pub sittings: Vec<Sitting>,
}

/// One process's share of a folder's rows.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Sitting {
    pub date: String,
    pub processor: String,
    /// The operating system and the architecture.
    pub system: String,
    pub profile: String,
    pub compiler: String,
    pub threads: usize,
    pub shard: Option<String>,
}

impl Provenance {
    /// Sentences that every reader of these rows should see beside them.
    pub fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        if !self.complete {
            caveats.push("The sweep did not finish, so some runs have no row.".into());
        }
        if let Some(shard) = &self.shard {
            caveats.push(format!("These rows are only shard {shard} of the experiment."));
        }
        if self.mixed_timings {
            caveats.push(format!(
                "Timings are mixed, and not comparable with each other: processors {}; profiles {}.",
                self.processor, self.profile
            ));
        }
        caveats
    }
}
