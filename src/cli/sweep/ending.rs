//! What `sweep` and `merge` share once the rows are written: the report, the table, the verdict.

use std::path::Path;

use anyhow::{Context, Result};

use crate::cli::{Exit, terminal};
use formats::printable;
use lab::experiment::{Commands, Plan, Remark, Row, Written, faults, refuted_claims};
use report::{summary_table, write_report};

/// The most rows that are named for one kind of trouble; `runs.csv` has them all.
const NAMED: usize = 5;

#[derive(Clone, Copy, clap::Args)]
pub(in crate::cli) struct Output {
    /// Write only the rows; `plot` makes the summary, figures and report later
    #[arg(long)]
    pub no_report: bool,
    /// Print nothing but warnings and errors
    #[arg(long, short)]
    pub quiet: bool,
}

impl Output {
    pub fn finish(self, plan: &Plan, written: &Written, dir: &Path) -> Result<Exit> {
        let Written { rows, provenance, .. } = written;
        if !self.no_report {
            let unmet = write_report(dir)
                .context("the rows are saved, but the report is not (`plot` tries again)")?;
            unmet.iter().for_each(|wish| terminal::warn(format_args!("[plot]: {}", printable(wish))));
        } else if dir.join("report.html").exists() {
            terminal::warn(format_args!(
                "the report in {} was not drawn again, and may be of other rows; `plot` draws it",
                dir.display()
            ));
        }
        if !self.quiet {
            let table = if rows.is_empty() { String::new() } else { summary_table(rows) + "\n\n" };
            terminal::print(format_args!("{table}results: {}", dir.display()))?;
        }
        provenance.version_caveat().into_iter().for_each(terminal::warn);
        if provenance.mixed_timings {
            terminal::warn(printable(&provenance.timing_caveat()));
        }
        let commands = Commands::new(plan, dir);
        name(&refuted_claims(rows), rows, &commands, terminal::warn);
        let faults = faults(rows);
        name(&faults, rows, &commands, terminal::error);
        Ok(if faults.is_empty() { Exit::Done } else { Exit::Fault })
    }
}

fn name(remarks: &[Remark], rows: &[Row], commands: &Commands, say: fn(String)) {
    for Remark { row, text } in remarks.iter().take(NAMED) {
        let row = &rows[*row];
        say(format!("{}: {}\n  {}", row.key(), printable(text), commands.rerun(row)));
    }
    if remarks.len() > NAMED {
        say(format!("and {} more such runs", remarks.len() - NAMED));
    }
}
