use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::{Provenance, runs};
use crate::experiment::commands::Commands;
use crate::experiment::files::{PLAN_FILE, PROVENANCE_FILE, RUNS_FILE};
use crate::experiment::grid::LINKED;
use crate::experiment::settle::settle;
use crate::experiment::{Plan, Row, Settings};
use formats::read_text;
use solve::algorithm;
use solve::internal::is_reserved;

/// A result folder, read.
pub struct Folder {
    pub rows: Vec<Row>,
    pub plan: Plan,
    /// `experiment.toml` as it stands.
    pub plan_text: String,
    pub provenance: Provenance,
}

impl Folder {
    /// Opens a folder of any version that wrote this format, finished or not. It runs nothing.
    pub fn open(dir: &Path) -> Result<Self> {
        if let Some(name) =
            [PROVENANCE_FILE, PLAN_FILE, RUNS_FILE].iter().find(|name| !dir.join(name).is_file())
        {
            let cause =
                if dir.is_dir() { format!("it has no {name}") } else { "there is no such folder".into() };
            bail!("{} is not a result folder: {cause}\n  name a folder that `sweep` wrote", dir.display());
        }
        let path = dir.join(RUNS_FILE);
        let rows = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        Self::parse(dir, &read_text(&dir.join(PROVENANCE_FILE))?, read_text(&dir.join(PLAN_FILE))?, &rows)
    }

    /// The folder `dir`, given what its three files hold.
    pub(in crate::experiment) fn parse(
        dir: &Path,
        provenance: &str,
        plan_text: String,
        rows: &[u8],
    ) -> Result<Self> {
        let name = |file| dir.join(file).display().to_string();
        let provenance = Provenance::parse(provenance, &name(PROVENANCE_FILE))?;
        let plan =
            Plan { stored: true, ..Plan::resolve(&Settings::parse(&plan_text, &name(PLAN_FILE), dir)?)? };
        let mut rows = runs::parse(rows, &name(RUNS_FILE), provenance.complete)?;
        if !provenance.complete {
            settle(&mut rows);
        }
        Ok(Self { rows, plan, plan_text, provenance })
    }

    /// The shell command, to be run inside the folder, that writes a row's instance.
    pub fn instance_command(&self, row: &Row) -> String {
        Commands::new(&self.plan, Path::new("")).instance(row)
    }

    /// The shell command, to be run inside the folder, that makes a row's run again.
    pub fn rerun_command(&self, row: &Row) -> String {
        if self.is_linked(&row.algorithm) {
            return self.instance_command(row);
        }
        Commands::new(&self.plan, Path::new("")).rerun(row)
    }

    /// Whether a library user's algorithm made the rows that bear the name of a built-in one.
    pub fn is_linked(&self, name: &str) -> bool {
        match self.provenance.conditions.get(&format!("program {name}")) {
            Some(whose) => whose == LINKED,
            // Such a name was built in only after format 1.
            None => self.provenance.format == 1 && algorithm(name).is_some() && !is_reserved(name),
        }
    }
}
