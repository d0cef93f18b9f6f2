//! Writing a result folder so that, wherever the process dies, the same command can go on.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};

use super::Provenance;
use super::lock::Lock;
use super::stored::Stored;
use super::table::{self, Record};
use crate::plan::InstanceFile;
use crate::store::layout::{FORMAT, PLAN_FILE, PROVENANCE_FILE, RUNS_FILE, TRACES_FILE, family_copy_path};
use crate::{Plan, Row};
use formats::{write_atomically, write_atomically_with};

/// What a sweep and its report write. A folder of other things may take a sweep beside them.
const OUTPUTS: [&str; 9] = [
    PLAN_FILE,
    RUNS_FILE,
    TRACES_FILE,
    "instances",
    "families",
    "summary.csv",
    "report.html",
    "figures",
    "tables",
];

/// The sole right to write a result folder.
pub struct Claim {
    dir: PathBuf,
    lock: Lock,
}

impl Claim {
    /// Locks `dir`, creating it if need be.
    pub fn lock(dir: &Path) -> Result<Self> {
        Ok(Self { dir: dir.into(), lock: Lock::take(dir)? })
    }

    /// Locks `dir`, and reads the results that it has.
    pub(crate) fn take(dir: &Path) -> Result<(Self, Option<Stored>)> {
        let claim = Self::lock(dir)?;
        if dir.join(PROVENANCE_FILE).exists() {
            return Ok((claim, Some(Stored::read(dir)?)));
        }
        if let Some(name) = OUTPUTS.iter().find(|name| dir.join(name).symlink_metadata().is_ok()) {
            bail!(
                "{} is not a result folder, and its {name} would be overwritten\n  choose a new or empty folder",
                dir.display()
            );
        }
        Ok((claim, None))
    }

    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// A warning, if the system could not lock the folder.
    pub fn unlocked(&self) -> Option<&str> {
        self.lock.missing.as_deref()
    }

    /// Writes the plan, copies of the files that it rests on, and the rows so far.
    pub(crate) fn write<'a>(
        &self,
        plan: &Plan,
        provenance: &Provenance,
        rows: impl Iterator<Item = &'a Row> + Clone,
    ) -> Result<()> {
        // In a new folder the provenance comes first, as it marks the folder as ours. In an old one
        // it comes after the rows, so that it never vouches for rows that are about to be discarded.
        if !self.dir.join(PROVENANCE_FILE).exists() {
            self.write_provenance(&Provenance { complete: false, ..provenance.clone() })?;
        }
        for file in plan.inputs() {
            let bytes =
                fs::read(&file.path).with_context(|| format!("cannot read {}", file.path.display()))?;
            self.write_file(&InstanceFile::copy_path(&file.name), &bytes)?;
        }
        for family in plan.families.iter().filter(|family| !family.is_built_in()) {
            self.write_file(&family_copy_path(family.name()), family.source().as_bytes())?;
        }
        self.write_file(PLAN_FILE, plan.to_toml(&self.dir)?.as_bytes())?;
        self.write_results(provenance, rows)
    }

    /// Replaces the rows, then their traces, then the provenance.
    pub(crate) fn write_results<'a>(
        &self,
        provenance: &Provenance,
        rows: impl Iterator<Item = &'a Row> + Clone,
    ) -> Result<()> {
        self.write_table(RUNS_FILE, rows.clone().cloned())?;
        self.write_table(TRACES_FILE, rows.flat_map(Row::trace_rows))?;
        self.write_provenance(provenance)
    }

    pub(crate) fn write_table<T: Record>(
        &self,
        name: &str,
        records: impl IntoIterator<Item = T>,
    ) -> Result<()> {
        Ok(write_atomically_with(&self.dir.join(name), |out| {
            out.write_all(&table::header::<T>()?)?;
            table::write_lines(out, records)
        })?)
    }

    fn write_provenance(&self, provenance: &Provenance) -> Result<()> {
        // Rows that were read in an older format are written in this one.
        let provenance = Provenance { format: FORMAT, ..provenance.clone() };
        self.write_file(PROVENANCE_FILE, (serde_json::to_string_pretty(&provenance)? + "\n").as_bytes())
    }

    pub(crate) fn write_file(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.dir.join(name);
        if fs::read(&path).is_ok_and(|present| present == bytes) {
            return Ok(());
        }
        let folder = path.parent().unwrap_or(&self.dir);
        fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
        Ok(write_atomically(&path, bytes)?)
    }

    /// Opens a table for adding to.
    pub(crate) fn journal(&self, name: &str) -> Result<Journal> {
        let path = self.dir.join(name);
        let file = File::options().append(true).open(&path);
        Ok(Journal { file: file.with_context(|| format!("cannot write {}", path.display()))?, path })
    }
}

/// A table while a sweep runs.
pub(crate) struct Journal {
    file: File,
    path: PathBuf,
}

impl Journal {
    /// Hands the records to the system at once, where a kill cannot reach them.
    pub fn append(&mut self, records: impl IntoIterator<Item = impl Record>) -> Result<()> {
        let mut lines = Vec::new();
        table::write_lines(&mut lines, records)?;
        self.file.write_all(&lines).map_err(|error| {
            anyhow!(
                "cannot add a row to {}: {error}\n  the rows before it are kept; \
                 make room, and the same command goes on from there",
                self.path.display()
            )
        })
    }
}
