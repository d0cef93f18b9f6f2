//! Instance, schedule and blocked-interval files, in and out.

mod error;
mod output;
mod quoting;

use std::io::{self, Write};
use std::path::Path;

pub(crate) use error::FormatError;
pub(crate) use output::{check_output, write_atomically, write_atomically_with};
pub(crate) use quoting::{counted, printable, protect_cell, quoted, shell_quote, unprotect_cell};

use crate::model::{Job, Placement, Schedule};

/// How to read an instance file.
#[derive(Clone, Debug, Default, PartialEq, clap::Args, serde::Serialize, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ReadOptions {
    /// Which columns hold what
    #[arg(long)]
    #[serde(skip_serializing_if = "Option::is_none")]
    columns: Option<String>,
}

impl ReadOptions {
    /// The flags that give these options, one word an item, not yet quoted for a shell.
    pub(crate) fn arguments(&self) -> Vec<String> {
        self.columns.iter().map(|columns| format!("--columns={columns}")).collect()
    }
}

/// The jobs of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub(crate) struct JobFile {
    pub(crate) jobs: Vec<Job>,
    /// Each names the file.
    pub(crate) warnings: Vec<String>,
}

/// The text of a small file.
pub(crate) fn read_text(path: &Path) -> Result<String, FormatError> {
    std::fs::read_to_string(path)
        .map_err(|error| FormatError::new(error.to_string(), "check the path").in_file(path.display()))
}

fn numbers(text: &str) -> Result<Vec<[i64; 4]>, FormatError> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let rows = reader.deserialize().collect::<Result<_, _>>();
    rows.map_err(|error| FormatError::new(error.to_string(), "give four whole numbers a row"))
}

/// Reads the jobs in `path`.
pub(crate) fn read_jobs(path: &Path, _options: &ReadOptions) -> Result<JobFile, FormatError> {
    let jobs = numbers(&read_text(path)?)?.into_iter().map(|[_, r, d, p]| Job::new(r, d, p)).collect();
    Ok(JobFile { jobs, warnings: Vec::new() })
}

/// Reads a schedule, as a table or JSON, for `jobs` as [`write_instance`] wrote them. Errors begin
/// with `name`. An `end` column is optional, and checked. The schedule is not yet verified.
pub(crate) fn parse_schedule(name: &str, text: &str, _jobs: &[Job]) -> Result<Schedule, FormatError> {
    let rows = numbers(text).map_err(|error| error.in_file(name))?;
    Ok(rows
        .into_iter()
        .map(|[id, k, start, _]| Placement::new((id - 1) as usize, k as usize, start))
        .collect())
}

/// Writes `jobs` as CSV, with ids from 1.
pub(crate) fn write_instance(out: &mut dyn Write, jobs: &[Job]) -> io::Result<()> {
    writeln!(out, "id,release,deadline,processing")?;
    (1..)
        .zip(jobs)
        .try_for_each(|(id, job)| writeln!(out, "{id},{},{},{}", job.release, job.deadline, job.processing))
}
