//! A sweep into a result folder, new or begun.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::grid::Placed;
use super::reuse::Change;
use super::row::by_key;
use super::settle::settle;
use super::store::layout::{self, RUNS_FILE, TRACES_FILE};
use super::store::{Claim, Provenance, Sitting};
use super::{Crew, Event, Grid, Plan, Reuse, Row, Shard};
use formats::counted;
use solve::Status;

/// A sweep that holds its folder, and knows which runs are left.
pub struct Sweep<'a> {
    grid: Grid<'a>,
    shard: Shard,
    claim: Claim,
    provenance: Provenance,
    rows: Vec<(usize, Row)>,
    missing: Vec<usize>,
    /// The numbers of rows that a change outdates, each with its reason.
    outdated: Vec<(usize, String)>,
}

/// The rows of a folder that was just written. The folder stays locked until this is dropped.
pub struct Written {
    pub plan: Plan,
    pub rows: Vec<Row>,
    pub provenance: Provenance,
    pub(crate) _claim: Claim,
}

/// A folder that only this plan, run by this version, is ever given.
pub fn default_folder(grid: &Grid, shard: Shard) -> Result<PathBuf> {
    let Provenance { program_version, solver_version, conditions, .. } = Provenance::new(grid, shard)?;
    let plan = grid.plan.to_toml(Path::new(""))?;
    let part = shard.name().map(|name| format!("-shard-{}", name.replace('/', "-of-"))).unwrap_or_default();
    Ok(layout::default_folder(
        "sweep",
        &format!("{plan}{program_version}{solver_version}{conditions:?}"),
        &part,
    ))
}

impl<'a> Sweep<'a> {
    /// Locks `dir` and takes up its rows, changing nothing yet. Even those that are not to be
    /// reused must be rows of this grid.
    pub fn open(grid: Grid<'a>, dir: &Path, shard: Shard, reuse: Reuse) -> Result<Self> {
        let mut provenance = Provenance::new(&grid, shard)?;
        let (claim, stored) = Claim::take(dir)?;
        let mut changes = Vec::new();
        let stored_rows = match stored {
            Some(mut stored) => {
                stored.refuse_other_experiment(&grid.plan, &provenance)?;
                provenance.earlier_versions.clone_from(&stored.provenance.earlier_versions);
                if reuse == Reuse::AnyVersion {
                    let old = &mut stored.provenance;
                    provenance.earlier_versions.insert(old.solver_version.clone());
                    provenance.earlier_versions.remove(&provenance.solver_version);
                    old.solver_version.clone_from(&provenance.solver_version);
                    old.program_version.clone_from(&provenance.program_version);
                }
                if reuse != Reuse::Nothing {
                    changes = Change::absorb(
                        &mut stored.provenance,
                        stored.plan.as_ref(),
                        &provenance,
                        &grid.plan,
                    )?;
                    stored.refuse_other_conditions(&provenance)?;
                }
                provenance.sittings = stored.provenance.sittings;
                stored.rows
            }
            None => Vec::new(),
        };
        let Placed { rows, mut missing, stray } =
            grid.place(by_key(stored_rows, &dir.join(RUNS_FILE))?, shard);
        if let Some(row) = stray {
            bail!(
                "{} holds another experiment: its run of {} is not in this one\n  choose another folder",
                dir.display(),
                row.key()
            );
        }
        let cause = |row: &Row| changes.iter().position(|change| change.outdates(row));
        let count = |index| rows.iter().filter(|(_, row)| cause(row) == Some(index)).count();
        let outdated = changes.iter().enumerate().map(|(index, change)| (count(index), change.reason()));
        let outdated = outdated.filter(|&(count, _)| count > 0).collect();
        // Only a version can vouch for the rows of a library user's solver.
        let reusable = |row: &Row| {
            reuse != Reuse::Nothing
                && row.status != Status::Error
                && (!grid.is_linked(&row.algorithm) || grid.plan.versions.contains_key(&row.algorithm))
                && cause(row).is_none()
        };
        let (rows, redone): (Vec<_>, Vec<_>) = rows.into_iter().partition(|(_, row)| reusable(row));
        missing.extend(redone.into_iter().map(|(run, _)| run));
        missing.sort_unstable();
        if rows.is_empty() {
            provenance.sittings.clear();
            provenance.earlier_versions.clear();
        }
        Ok(Self { grid, shard, claim, provenance, rows, missing, outdated })
    }

    /// A warning, if the system could not lock the folder.
    pub fn unlocked(&self) -> Option<&str> {
        self.claim.unlocked()
    }

    /// Says how large the sweep is, and which of the folder's rows it keeps.
    fn announce(&self, crew: &Crew) {
        let dir = self.claim.dir().display();
        let reuse = match (self.rows.len(), self.missing.len()) {
            (0, _) => String::new(),
            (_, 0) => format!(": all reused from {dir}, none run now (--rerun makes them again)"),
            (reused, missing) => format!(": {reused} reused from {dir}, {missing} to run"),
        };
        crew.tell(Event::Note(&format!("{}{reuse}", self.grid.size_in_words(self.shard))));
        for (count, reason) in &self.outdated {
            crew.tell(Event::Note(&format!("{} made again, as {reason}", counted(*count, "row"))));
        }
    }

    /// Writes the folder as it would be before the first run: whole in itself, to be sent elsewhere.
    pub fn save_plan(mut self, crew: &Crew) -> Result<Written> {
        if let Some((_, reason)) = self.outdated.first() {
            bail!(
                "{} holds rows that this plan outdates, as {reason}\n  run the sweep, or choose another folder",
                self.claim.dir().display()
            );
        }
        self.provenance.complete = self.missing.is_empty();
        self.provenance.summarise();
        let rows = in_order(self.rows, &self.grid.plan);
        self.claim.write(&self.grid.plan, &self.provenance, rows.iter())?;
        crew.tell(Event::Note(&format!(
            "{}, planned in {}",
            self.grid.size_in_words(self.shard),
            self.claim.dir().display()
        )));
        Ok(Written { plan: self.grid.plan, rows, provenance: self.provenance, _claim: self.claim })
    }

    /// Makes the missing runs, saving each row as it comes. If the crew is
    /// interrupted, the folder is left incomplete.
    pub fn run(self, crew: &Crew) -> Result<Written> {
        self.announce(crew);
        let Self { mut grid, claim, mut provenance, mut rows, missing, .. } = self;
        if !missing.is_empty() {
            provenance.sittings.push(Sitting::now(&grid, crew.threads(), &provenance));
        }
        provenance.summarise();
        claim.write(&grid.plan, &provenance, rows.iter().map(|(_, row)| row))?;
        grid.move_into(claim.dir());

        let planned = rows.len() + missing.len();
        let (mut runs, mut traces) = (claim.journal(RUNS_FILE)?, claim.journal(TRACES_FILE)?);
        crew.run(&grid, &missing, |run, row| {
            // The trace comes first, so that a row that was saved has all of it.
            traces.append(row.trace_rows())?;
            runs.append([row.clone()])?;
            rows.push((run, row));
            Ok(())
        })?;
        drop((runs, traces));

        provenance.complete = rows.len() == planned;
        let rows = in_order(rows, &grid.plan);
        claim.write_results(&provenance, rows.iter())?;
        Ok(Written { plan: grid.plan, rows, provenance, _claim: claim })
    }
}

/// Numbered rows as a finished folder holds them.
pub(crate) fn in_order(mut rows: Vec<(usize, Row)>, plan: &Plan) -> Vec<Row> {
    rows.sort_unstable_by_key(|&(run, _)| run);
    let mut rows: Vec<Row> = rows.into_iter().map(|(_, row)| row).collect();
    settle(&mut rows, plan.time_limit);
    rows
}
