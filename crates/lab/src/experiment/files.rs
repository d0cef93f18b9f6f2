//! The files of a result folder, and the version of their format.

/// The version of a result folder's layout. Format 1 had no weights, and its rows lack the columns
/// from `weighted` on, which are read as empty. A reader of format 1 would take a ratio by weight for
/// one by jobs, so it must refuse these folders.
pub(super) const FORMAT: u32 = 2;

pub(super) const PLAN_FILE: &str = "experiment.toml";
pub(super) const RUNS_FILE: &str = "runs.csv";
pub(super) const PROVENANCE_FILE: &str = "provenance.json";

/// Where a result folder keeps its copy of the user's family called `name`.
pub(super) fn family_copy_path(name: &str) -> String {
    format!("families/{name}.toml")
}
