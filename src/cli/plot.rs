use std::path::PathBuf;

use anyhow::bail;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{Exit, terminal};
use lab::{PictureKind, PlotOptions, lemmas};

const EXAMPLES: &str = "Examples:
  throughput-lab plot results/accuracy
  throughput-lab plot study --tune-on train --out paper
  throughput-lab plot results/cost --algo ptas,exact --where eps=0.2 --figures time-vs-n \\
      --width 5.5 --label ptas=PTAS --out paper

Each flag of the last two groups is also a key of an experiment file's [plot] table, which `sweep` and
`merge` follow too. If both are given, the flag wins.";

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
    /// Show only these algorithms. Their ratios, ranks, tests and profiles still count the others
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = ROWS)]
    algo: Option<Vec<String>>,
    /// Show only these families or groups. The group of a file is its folder's name, and its family is `file`
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = ROWS)]
    family: Option<Vec<String>>,
    /// Show only these values of n, c, m, load, eps, lambda, speed, a family parameter or a setting, as in
    /// n=100,200 or c=2..4. A row that does not have the key is kept. May be repeated
    #[arg(long = "where", value_name = "KEY=VALUES", value_parser = PlotOptions::condition, help_heading = ROWS)]
    conditions: Vec<(String, Vec<f64>)>,

    /// Only these figures, in this order, as in loss-vs-eps,time-vs-n
    #[arg(long, alias = "figure", value_name = "NAME", value_delimiter = ',', help_heading = FIGURES)]
    figures: Option<Vec<String>>,
    /// The kinds of picture to write [default: all that this build can draw]
    #[arg(long, value_name = "KIND", value_parser = picture_kinds(), value_delimiter = ',', help_heading = FIGURES)]
    formats: Option<Vec<PictureKind>>,
    /// The width of every figure; its text keeps its size [default: 3.5, or 7 if it is crowded]
    #[arg(long, value_name = "INCHES", help_heading = FIGURES)]
    width: Option<f64>,
    /// What to call an algorithm, a family, a group or an axis, as in "ptas=Our PTAS" or n=jobs. May be repeated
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
    if let Some(losses) = lemmas::Losses::open(&args.dir)? {
        if args.out.is_some() || args.config.is_some() || asked != PlotOptions::default() {
            bail!("the figure of `lemmas` takes no options\n  name only its folder");
        }
        return super::lemmas::show(&losses, &lab::Claim::lock(&args.dir)?);
    }
    let plotted = report::plot(&args.dir, args.out.as_deref(), args.config.as_deref(), asked)?;
    plotted.warnings.iter().for_each(terminal::warn);
    terminal::print(format_args!("{}\n\nreport: {}", plotted.summary, plotted.page.display()))?;
    Ok(Exit::Done)
}
