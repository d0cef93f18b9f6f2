use std::path::PathBuf;

use super::{Exit, terminal};
use crate::experiment::Folder;
use crate::report::{PAGE, summary_table, write_report_of};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  throughput-lab plot results/accuracy")]
pub(super) struct Args {
    /// A result folder, as `sweep` or `merge` wrote it. Nothing is run again
    dir: PathBuf,
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    let folder = Folder::open(&args.dir)?;
    folder.provenance.caveats().into_iter().for_each(terminal::warn);
    write_report_of(&folder, &args.dir)?;
    terminal::print(summary_table(&folder.rows))?;
    terminal::print(format_args!("\nreport: {}", args.dir.join(PAGE).display()))?;
    Ok(Exit::Done)
}
