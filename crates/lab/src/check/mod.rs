//! Runs a stored experiment again, or takes another folder's rows, and says what got worse.

mod compare;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Result, bail};

pub use compare::{Finding, Kind, Pairing, compare};

use super::store::{Claim, Sitting};
use super::sweep::{Written, in_order};
use super::{Crew, Folder, Grid, Provenance, Row, Shard, faults};

/// Where the embedded baseline lies in the sources.
pub const BASELINE_DIR: &str = "crates/lab/src/check/baseline";

/// The quick experiment that the binary carries.
pub fn baseline() -> Result<Folder> {
    Folder::parse(
        Path::new(BASELINE_DIR),
        include_str!("baseline/provenance.json"),
        include_str!("baseline/experiment.toml").into(),
        [include_bytes!("baseline/runs.csv"), &[]],
    )
}

/// The runs of a stored experiment, to be made again by this version.
pub struct Rerun {
    grid: Grid<'static>,
    shard: Shard,
}

impl Rerun {
    /// `dir` is where `folder` lies. Its outside programs run only with `allow_commands`.
    pub fn new(folder: &Folder, dir: &Path, allow_commands: bool) -> Result<Self> {
        if let Some(name) = folder.plan.algorithms.iter().find(|name| folder.is_linked(name)) {
            bail!(
                "the {name} of {} is a library user's algorithm{}, so check cannot run it\n  \
                 run that sweep again, and compare the two folders with --against",
                dir.display(),
                if solve::algorithm(name).is_some() { ", not the built-in one" } else { "" }
            );
        }
        let grid = Grid::new(folder.plan.clone(), &[])?;
        grid.admit_programs(allow_commands)?;
        Ok(Self { grid, shard: folder.provenance.part(dir)? })
    }

    /// The new rows, or `None` if the crew was interrupted.
    pub fn run(&self, crew: &Crew) -> Result<Option<Vec<Row>>> {
        let mut rows = Vec::new();
        crew.run(&self.grid, &self.grid.runs(self.shard).collect::<Vec<_>>(), |run, row| {
            rows.push((run, row));
            Ok(())
        })?;
        Ok((!crew.interrupted()).then(|| in_order(rows, &self.grid.plan)))
    }

    /// Locks `dir` for [`accept`](Self::accept), before any work.
    pub fn claim(&self, dir: &Path) -> Result<Claim> {
        let (claim, stored) = Claim::take(dir)?;
        stored.map_or(Ok(()), |stored| stored.refuse_unknown_column())?;
        Ok(claim)
    }

    /// Replaces the stored rows with `rows`, unless those fail or contradict each other.
    pub fn accept(&self, claim: Claim, rows: Vec<Row>, crew: &Crew) -> Result<Option<Written>> {
        if !faults(&rows).is_empty() {
            return Ok(None);
        }
        let mut provenance = Provenance { complete: true, ..Provenance::new(&self.grid, self.shard)? };
        provenance.sittings = vec![Sitting::now(&self.grid, crew.threads(), &provenance)];
        provenance.summarise();
        claim.write_results(&provenance, rows.iter())?;
        Ok(Some(Written { plan: self.grid.plan.clone(), rows, provenance, _claim: claim }))
    }
}
