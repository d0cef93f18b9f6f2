use std::path::{Path, PathBuf};

use anyhow::bail;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{Exit, terminal};
use formats::printable;
use lab::{Experiment, PictureKind, PlotOptions, lemmas};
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
    flags: PlotFlags,
}

const ROWS: &str = "Rows to show";
const FIGURES: &str = "Figures and tables";

// No doc comment: clap would make it the command's description.
#[derive(clap::Args)]
struct PlotFlags {
    /// Only these algorithms. Their ratios still use the optima that the others proved
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = ROWS)]
    algo: Option<Vec<String>>,
    /// Only these families; that of an instance file is `file`
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = ROWS)]
    family: Option<Vec<String>>,
    /// Only these values of n, c, m, load, eps, lambda, speed or a family parameter, as in n=100,200
    /// or c=2..4. A row without the key stays. May be repeated
    #[arg(long = "where", value_name = "KEY=VALUES", value_parser = PlotOptions::condition, help_heading = ROWS)]
    conditions: Vec<(String, Vec<f64>)>,

    /// Only these figures, in this order, as in loss-vs-eps,time-vs-n
    #[arg(long, alias = "figure", value_name = "NAME", value_delimiter = ',', help_heading = FIGURES)]
    figures: Option<Vec<String>>,
    /// The kinds of picture to write [default: all that this build can draw]
    #[arg(long, value_name = "KIND", value_parser = picture_kinds(), value_delimiter = ',', help_heading = FIGURES)]
    formats: Option<Vec<PictureKind>>,
    /// The width of every figure; its type keeps its size [default: 3.5, or 7 if it is crowded]
    #[arg(long, value_name = "INCHES", help_heading = FIGURES)]
    width: Option<f64>,
    /// What to call an algorithm, a family or an axis, as in "ptas=Our PTAS" or n=jobs. May be repeated
    #[arg(long = "label", value_name = "NAME=TEXT", value_parser = label, help_heading = FIGURES)]
    labels: Vec<(String, String)>,
    /// Whether to draw the proven guarantees [default: on]
    #[arg(long, value_name = "on|off", value_parser = clap::builder::BoolishValueParser::new())]
    #[arg(hide_possible_values = true, help_heading = FIGURES)]
    guarantees: Option<bool>,
    /// Label the LaTeX tables tab:NAME:algorithms and so on [default: the folder's name and a digest]
    #[arg(long, value_name = "NAME", help_heading = FIGURES)]
    tag: Option<String>,
    /// Choose each algorithm's best setting on this group of instances, and report it on the others
    #[arg(long, value_name = "GROUP", help_heading = FIGURES)]
    tune_on: Option<String>,
}

impl From<PlotFlags> for PlotOptions {
    fn from(flags: PlotFlags) -> Self {
        let PlotFlags { algo, family, conditions, figures, formats, width, labels, guarantees, tag, tune_on } =
            flags;
        Self { algo, family, conditions, figures, formats, width, labels, guarantees, tag, tune_on }
    }
}

fn picture_kinds() -> impl TypedValueParser<Value = PictureKind> {
    PossibleValuesParser::new(["svg", "png", "pdf"]).map(|name| match name.as_str() {
        "svg" => PictureKind::Svg,
        "png" => PictureKind::Png,
        _ => PictureKind::Pdf,
    })
}

fn label(text: &str) -> Result<(String, String), String> {
    let (name, text) = text.split_once('=').ok_or("write NAME=TEXT, as in ptas=PTAS")?;
    Ok((name.trim().into(), text.into()))
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    let asked = PlotOptions::from(args.flags);
    if let Some(stored) = lemmas::Stored::open(&args.dir)? {
        if args.out.is_some() || args.config.is_some() || asked != PlotOptions::default() {
            bail!("the figure of `lemmas` takes no options\n  name only its folder");
        }
        return super::lemmas::show(&stored.losses(), &lemmas::Output::reopen(&args.dir)?);
    }
    asked.check()?;
    let folder = open_folder(&args.dir)?;
    folder.provenance.caveats().into_iter().for_each(terminal::warn);
    let planned = match &args.config {
        Some(path) => {
            let settings = Experiment::load(path)?;
            settings.warnings.iter().for_each(terminal::warn);
            settings.checked_plot()?
        }
        None => folder.plan.plot.clone(),
    };
    let options = planned.overridden_by(asked);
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
