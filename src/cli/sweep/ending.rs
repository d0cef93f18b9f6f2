//! What `sweep` and `merge` print once the rows are written.

use crate::SweepResults;
use crate::cli::{Exit, terminal};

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
    /// Prints the table, and last what needs attention. The first `warned` warnings were printed as they came.
    pub fn show(self, results: &SweepResults, warned: usize) -> anyhow::Result<Exit> {
        if !self.quiet {
            let table = if results.rows().is_empty() { String::new() } else { results.summary() + "\n\n" };
            terminal::print(format_args!("{table}results: {}", results.folder().display()))?;
        }
        results.warnings().iter().skip(warned).for_each(terminal::warn);
        let faults = results.named_faults();
        faults.iter().for_each(terminal::error);
        Ok(if faults.is_empty() { Exit::Done } else { Exit::Fault })
    }
}
