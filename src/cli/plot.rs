use std::path::{Path, PathBuf};

use anyhow::bail;

use super::{Exit, terminal};
use formats::printable;
use lab::experiment::{PlotOptions, Settings, lemmas};
use report::{PAGE, Report, holds_report, open_folder};

const EXAMPLES: &str = "Examples:
  throughput-lab plot results/accuracy
  throughput-lab plot results/cost --algo ptas,exact --where eps=0.2 --figures time-vs-n \\
      --width 5.5 --label ptas=PTAS --out paper

Each flag of the last two groups is also a key of an experiment file's [plot] table, which `sweep` and
`merge` follow too. A flag takes the place of its key.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Args {
    /// A result folder, as `sweep`, `merge` or `lemmas` wrote it. Nothing is run again
    pub dir: PathBuf,
    /// Write the report here, and leave the folder's own as it is
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Follow the `[plot]` table of this file, not that of the folder's plan
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    options: PlotOptions,
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    if let Some(stored) = lemmas::Stored::open(&args.dir)? {
        if args.out.is_some() || args.config.is_some() || args.options != PlotOptions::default() {
            bail!("the figure of `lemmas` takes no options\n  name only its folder");
        }
        return super::lemmas::show(&stored.losses(), &lemmas::Output::reopen(&args.dir)?);
    }
    args.options.check()?;
    let folder = open_folder(&args.dir)?;
    folder.provenance.caveats().into_iter().for_each(terminal::warn);
    let planned = match &args.config {
        Some(path) => {
            let settings = Settings::load(path)?;
            settings.warnings.iter().for_each(terminal::warn);
            settings.checked_plot()?
        }
        None => folder.plan.plot.clone(),
    };
    let options = planned.overridden_by(args.options);
    let report = Report::new(&folder.rows, &folder.provenance, &options)?;
    // The folder's plan may name more than a shard, or an unfinished sweep, has rows for. What is
    // asked for now must be there, so that a slip of the hand does not replace a report.
    if options != folder.plan.plot && !report.unmet.is_empty() {
        let excused =
            Report::new(&folder.rows, &folder.provenance, &folder.plan.plot).map(|report| report.unmet);
        let excused = excused.unwrap_or_default();
        if let Some(wish) = report.unmet.iter().find(|wish| !excused.contains(wish)) {
            bail!("{}: {}", args.dir.display(), printable(wish));
        }
    }
    report.unmet.iter().for_each(|wish| terminal::warn(printable(wish)));
    let out = args.out.as_ref().unwrap_or(&args.dir);
    check_destination(out, &args.dir)?;
    report.write(&folder, out)?;
    terminal::print(report.summary_table())?;
    terminal::print(format_args!("\nreport: {}", out.join(PAGE).display()))?;
    Ok(Exit::Done)
}

/// A report goes into its own result folder, an empty folder, or one that holds only an earlier `--out`.
fn check_destination(out: &Path, dir: &Path) -> anyhow::Result<()> {
    let is_own = out.canonicalize().is_ok_and(|out| dir.canonicalize().is_ok_and(|dir| dir == out));
    let is_empty = out.read_dir().map_or(true, |mut entries| entries.next().is_none());
    if !is_own && !is_empty && (!holds_report(out) || out.join("runs.csv").exists()) {
        bail!(
            "{} holds other files, which a report might replace\n  choose a new or empty folder",
            out.display()
        );
    }
    Ok(())
}
