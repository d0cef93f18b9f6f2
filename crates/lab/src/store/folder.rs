use std::path::Path;
use std::thread;

use anyhow::{Result, bail};

use super::{Provenance, table};
use crate::commands::Commands;
use crate::grid::LINKED;
use crate::settle::settle;
use crate::store::layout::{PLAN_FILE, PROVENANCE_FILE, RUNS_FILE, TRACES_FILE};
use crate::trace::attach;
use crate::{Experiment, Plan, Row};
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
        let [rows, traces] = [RUNS_FILE, TRACES_FILE].map(|name| table::bytes(&dir.join(name)));
        Self::parse(
            dir,
            &read_text(&dir.join(PROVENANCE_FILE))?,
            read_text(&dir.join(PLAN_FILE))?,
            [&rows?, &traces?],
        )
    }

    /// The folder `dir`, given what its files hold.
    pub(crate) fn parse(dir: &Path, provenance: &str, plan_text: String, tables: [&[u8]; 2]) -> Result<Self> {
        let name = |file| dir.join(file).display().to_string();
        let provenance = Provenance::parse(provenance, &name(PROVENANCE_FILE))?;
        let plan =
            Plan { stored: true, ..Plan::resolve(&Experiment::parse(&plan_text, &name(PLAN_FILE), dir)?)? };
        let mut rows = parse_rows(dir, &provenance, tables)?;
        if !provenance.complete {
            settle(&mut rows, plan.time_limit);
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

    /// Whether a library user's algorithm made the rows of this name, which a built-in one may have too.
    pub fn is_linked(&self, name: &str) -> bool {
        match self.provenance.conditions.get(&format!("program {name}")) {
            Some(whose) => whose.starts_with(LINKED),
            // A name that is not reserved was built in only after format 1.
            None => algorithm(name).is_none() || self.provenance.format == 1 && !is_reserved(name),
        }
    }
}

/// The rows of the folder `dir` with their traces, given what its two tables hold.
pub(super) fn parse_rows(
    dir: &Path,
    provenance: &Provenance,
    [runs, traces]: [&[u8]; 2],
) -> Result<Vec<Row>> {
    let name = |file| dir.join(file).display().to_string();
    // In an older folder, a file of that name is the user's own.
    let parse_traces =
        || (provenance.format >= 3).then(|| table::parse(traces, &name(TRACES_FILE), provenance.complete));
    let (rows, traces) = thread::scope(|scope| {
        let beside = thread::Builder::new().spawn_scoped(scope, parse_traces);
        let rows = table::parse(runs, &name(RUNS_FILE), provenance.complete);
        (rows, beside.ok().and_then(|beside| beside.join().ok()).unwrap_or_else(parse_traces))
    });
    let mut rows = rows?;
    if let Some(traces) = traces {
        attach(&mut rows, traces?);
    }
    Ok(rows)
}
