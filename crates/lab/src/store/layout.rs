//! The files of a result folder, and the version of their format.

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::digest::digest;

/// The version of a result folder's layout. Rows of an earlier format lack the later columns, which are
/// read as empty. Format 2 added weights, and format 3 settings, repeats, groups and traces. An earlier
/// reader would misread either, so it must refuse these folders.
pub(crate) const FORMAT: u32 = 3;

pub(crate) const PLAN_FILE: &str = "experiment.toml";
pub(crate) const RUNS_FILE: &str = "runs.csv";
pub(crate) const TRACES_FILE: &str = "traces.csv";
pub(crate) const PROVENANCE_FILE: &str = "provenance.json";

/// Where a result folder keeps its copy of the user's family called `name`.
pub(crate) fn family_copy_path(name: &str) -> String {
    format!("families/{name}.toml")
}

/// Refuses the file called `name` if a later version wrote it.
pub(crate) fn check_format(format: u64, name: &str) -> Result<()> {
    if !(1..=FORMAT.into()).contains(&format) {
        bail!(
            "{name} is of format {format}, and this version reads formats 1 to {FORMAT}\n  upgrade throughput-lab"
        );
    }
    Ok(())
}

/// The folder of a `command` that was given none. `plan` is all that its results depend on.
pub(crate) fn default_folder(command: &str, plan: &str, suffix: &str) -> PathBuf {
    ["results", "runs", &format!("{command}-{}{suffix}", &digest(plan)[..12])].iter().collect()
}
