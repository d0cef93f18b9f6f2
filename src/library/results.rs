use std::path::{Path, PathBuf};

use anyhow::Context;

use super::{SweepError, sweep_error};
use formats::printable;
use lab::{
    Commands, Crew, Folder, Plan, Provenance, Remark, Row, Written, faults, known_conflicts, refuted_claims,
};
use report::{PAGE, write_report};

/// The most rows that are named for one kind of trouble; `runs.csv` has them all.
const NAMED: usize = 5;

/// The rows of a [`Sweep`](super::Sweep).
#[derive(Clone, Debug)]
pub struct SweepResults {
    dir: PathBuf,
    rows: Vec<Row>,
    warnings: Vec<String>,
    provenance: Provenance,
    plan: Plan,
}

impl SweepResults {
    /// Reads the result folder `dir`, finished or not. It runs nothing.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self, SweepError> {
        let Folder { rows, plan, provenance, .. } = Folder::open(dir.as_ref()).map_err(sweep_error)?;
        Ok(Self { dir: dir.as_ref().into(), rows, warnings: Vec::new(), provenance, plan }.with_doubts())
    }

    /// Joins the folders of all the [shards](super::Sweep::shard) of a sweep into `out`, with a `report` or without.
    pub fn merge(shards: &[PathBuf], out: impl AsRef<Path>, report: bool) -> Result<Self, SweepError> {
        let out = out.as_ref();
        lab::merge(shards, out)
            .and_then(|written| Self::finish(written, out, report, Vec::new()))
            .map_err(sweep_error)
    }

    /// The results of a folder that was just `written`. It stays locked until its `report` is drawn.
    pub(super) fn finish(
        written: Written,
        dir: &Path,
        report: bool,
        mut warnings: Vec<String>,
    ) -> anyhow::Result<Self> {
        if written.provenance.complete && report {
            // Threads of the global pool would outlive the call, and a fork of the caller would wait for them for ever.
            let unmet = Crew::default().pool()?.install(|| write_report(dir));
            let unmet = unmet.context("the rows are saved, but the report is not (`plot` tries again)")?;
            warnings.extend(unmet.iter().map(|wish| format!("[plot]: {}", printable(wish))));
        } else if written.provenance.complete && dir.join(PAGE).exists() {
            let dir = dir.display();
            warnings.push(format!(
                "the report in {dir} was not drawn again, and may be of other rows; `plot` draws it"
            ));
        }
        let Written { plan, rows, provenance, .. } = written;
        Ok(Self { dir: dir.into(), rows, warnings, provenance, plan }.with_doubts())
    }

    fn with_doubts(mut self) -> Self {
        self.warnings.extend(self.provenance.mixtures());
        for remarks in [refuted_claims(&self.rows), known_conflicts(&self.rows)] {
            self.warnings.extend(self.name(&remarks));
        }
        self
    }

    /// The result folder.
    pub fn folder(&self) -> &Path {
        &self.dir
    }

    /// One row for each run, in the order of `runs.csv`, with its trace.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Whether every run has its row. If not, the sweep was [interrupted](super::Sweep::interrupt), and wrote no report.
    pub fn complete(&self) -> bool {
        self.provenance.complete
    }

    /// The ranking that the `sweep` command prints.
    pub fn summary(&self) -> String {
        report::summary(&self.rows, &self.plan)
    }

    /// The ranking, the warnings and the main figures, as HTML to set inside
    /// another page, such as a notebook.
    pub fn html(&self) -> Result<String, SweepError> {
        report::overview(&self.rows, &self.provenance, &self.plan).map_err(sweep_error)
    }

    /// The name and the SVG of each figure of `report.html`.
    pub fn figures(&self) -> Result<Vec<(String, String)>, SweepError> {
        report::svg_figures(&self.rows, &self.provenance, &self.plan).map_err(sweep_error)
    }

    /// The ranking as a JSON object for each algorithm, the best first.
    #[doc(hidden)]
    pub fn ranking(&self) -> Vec<serde_json::Value> {
        report::standings(&self.rows, &self.plan)
    }

    /// Each table of the report, as records, Markdown and LaTeX.
    #[doc(hidden)]
    pub fn tables(&self) -> Result<Vec<report::TableData>, SweepError> {
        report::table_data(&self.rows, &self.provenance, &self.plan, &self.dir).map_err(sweep_error)
    }

    /// A line for each run that failed, or whose bound or guarantee another run disproves. The
    /// `sweep` command exits with 1 if there is any.
    pub fn faults(&self) -> Vec<String> {
        faults(&self.rows)
            .iter()
            .map(|fault| format!("{}: {}", self.rows[fault.row].key(), fault.text))
            .collect()
    }

    /// The same faults for a terminal: the first few, each with a command that repeats its run.
    pub(crate) fn named_faults(&self) -> Vec<String> {
        self.name(&faults(&self.rows))
    }

    /// All that is doubtful, such as jobs that cannot fit or a schedule above a published bound.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn name(&self, remarks: &[Remark]) -> Vec<String> {
        let commands = Commands::new(&self.plan, &self.dir);
        let named = remarks.iter().take(NAMED).map(|Remark { row, text }| {
            let row = &self.rows[*row];
            format!("{}: {}\n  {}", row.key(), printable(text), commands.rerun(row))
        });
        named
            .chain((remarks.len() > NAMED).then(|| format!("and {} more such runs", remarks.len() - NAMED)))
            .collect()
    }
}
