pub(super) mod ending;
pub(super) mod progress;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use self::ending::Output;
use self::progress::{Progress, Workers};
use super::reading::ReadFlags;
use super::{Exit, terminal};
use formats::counted;
use lab::experiment::{Grid, Plan, Reuse, Settings, Shard, Sweep, default_folder};
use solve::Solver;

const EXAMPLES: &str = "Examples:
  throughput-lab sweep --c 2..4 --eps 0.2
  throughput-lab sweep --family mixed --set tight_share=0,0.5,1 --lambda 2..5 --out shares
  throughput-lab sweep --instances my-files/ --m 1,2 --time-limit 10
  throughput-lab sweep --config plan.toml --shard 2/8 --out shards/2

Rows are saved as they finish: after an interruption, the same command goes on. After a limit
is raised or an outside program is changed, it makes only the rows that this concerns.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Args {
    /// An experiment file, such as a result folder's experiment.toml; flags override it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The result folder [default: one in results/runs/, named by a hash of the plan]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run only part I of N, counted from 1, and write no report; `merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Discard the rows that the folder has of this grid, and make them all again
    #[arg(long)]
    rerun: bool,
    /// Keep rows that another version of the solvers made; the folder and its report then say so
    #[arg(long, conflicts_with = "rerun")]
    mix_versions: bool,
    /// Check the plan and print it with its size; run and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Write the folder's plan, with copies of the files that it needs, and run nothing
    #[arg(long, conflicts_with_all = ["dry_run", "rerun"])]
    plan_only: bool,
    #[command(flatten)]
    workers: Workers,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    reading: ReadFlags,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    Ok(run_with(args, &[])?.0)
}

/// The sweep with a host's `own` algorithms too. Also gives its folder.
pub(super) fn run_with(mut args: Args, own: &[&dyn Solver]) -> Result<(Exit, PathBuf)> {
    args.settings.read = args.reading.options();
    let file = args.config.as_deref().map(Settings::load).transpose()?.unwrap_or_default();
    let settings = file.overridden_by(args.settings.clone())?.with_own(own)?;
    let grid = grid(&settings, &args.settings, own)?;
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let dir = args.out.clone().map_or_else(|| default_folder(&grid, shard), Ok)?;
    refuse_input_as_output(&settings, &dir)?;
    Ok((run_into(&args, grid, shard, &dir)?, dir))
}

fn run_into(args: &Args, grid: Grid, shard: Shard, dir: &Path) -> Result<Exit> {
    let size = size(&grid, shard);
    if args.dry_run {
        terminal::print(format_args!("{}# {size}, into {dir:?}", grid.plan.to_toml(dir)?))?;
        return Ok(Exit::Done);
    }
    let kept = match (args.rerun, args.mix_versions) {
        (true, _) => Reuse::Nothing,
        (_, true) => Reuse::AnyVersion,
        _ => Reuse::SameVersion,
    };
    if args.plan_only {
        Sweep::open(grid, dir, shard, kept)?.save_plan()?;
        if !args.output.quiet {
            terminal::print(format_args!("{size}, planned in {}", dir.display()))?;
        }
        return Ok(Exit::Done);
    }
    grid.admit_programs(args.workers.allow_commands)?;

    let plan = grid.plan.clone();
    let crew = args.workers.threads.crew();
    let sweep = Sweep::open(grid, dir, shard, kept)?;
    sweep.unlocked().into_iter().for_each(terminal::warn);
    if !args.output.quiet {
        terminal::note(format_args!("{size}{}", reuse(&sweep, dir)));
        for (count, reason) in sweep.outdated() {
            terminal::note(format_args!("{} made again, as {reason}", counted(*count, "row")));
        }
    }
    let progress = Progress::new(sweep.missing(), &crew, args.output.quiet);
    let written = sweep.run(&crew, || progress.step())?;
    drop(progress);
    if !written.provenance.complete {
        let saved = counted(written.rows.len(), "row");
        let again = if args.rerun { "the same command without --rerun" } else { "the same command" };
        terminal::note(format_args!("interrupted, with {saved} saved in {}; {again} goes on", dir.display()));
        return Ok(Exit::Interrupted);
    }
    let output = Output { no_report: args.output.no_report || args.shard.is_some(), ..args.output };
    output.finish(&plan, &written, dir)
}

fn grid<'a>(settings: &Settings, flags: &Settings, own: &[&'a dyn Solver]) -> Result<Grid<'a>> {
    let grid = Grid::new(Plan::resolve(settings)?, own)?;
    grid.plan.warnings.iter().for_each(terminal::warn);
    // A stored plan spells out every key, read or not.
    for key in grid.unread(if grid.plan.stored { flags } else { settings }) {
        terminal::warn(format_args!("{key} is set, but changes no run of this sweep"));
    }
    Ok(grid)
}

/// The next sweep would take this one's results for instances.
fn refuse_input_as_output(settings: &Settings, dir: &Path) -> Result<()> {
    let out = dir.canonicalize().ok();
    if out.is_some() && settings.instances.iter().flatten().any(|path| path.canonicalize().ok() == out) {
        bail!("{} is both the instances and the output\n  choose another folder for --out", dir.display());
    }
    Ok(())
}

fn size(grid: &Grid, shard: Shard) -> String {
    let (instances, runs) = grid.size(shard);
    let size = format!("{} on {}", counted(runs, "run"), counted(instances, "instance"));
    match shard.name() {
        Some(name) => format!("{size}, shard {name} of {}", counted(grid.size(Shard::WHOLE).1, "run")),
        None => size,
    }
}

fn reuse(sweep: &Sweep, dir: &Path) -> String {
    match (sweep.reused(), sweep.missing()) {
        (0, _) => String::new(),
        (_, 0) => format!(": all reused from {}, none run now (--rerun makes them again)", dir.display()),
        (reused, missing) => format!(": {reused} reused from {}, {missing} to run", dir.display()),
    }
}
