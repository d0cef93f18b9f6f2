pub(super) mod ending;
mod flags;
pub(super) mod progress;

use std::path::PathBuf;

use anyhow::Result;

use self::ending::Output;
use self::flags::ExperimentFlags;
use self::progress::{Progress, Workers};
use super::{Exit, terminal};
use crate::Sweep;
use formats::counted;
use lab::{Event, Experiment, Shard};

const EXAMPLES: &str = "Examples:
  throughput-lab sweep --c 2..4 --eps 0.2
  throughput-lab sweep --family mixed --set tight_share=0,0.5,1 --lambda 2..5 --out shares
  throughput-lab sweep --instances my-files/ --m 1,2 --time-limit 10
  throughput-lab sweep --instances train test --m name --repeats 5 --known known.csv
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
    experiment: ExperimentFlags,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let (out, progress) = (args.out.as_deref(), Progress::new("runs", args.output.quiet));
    let observer = |event: Event| match event {
        // Where nothing is run, the plan's size is the result.
        Event::Note(size) if args.plan_only && !args.output.quiet => drop(terminal::print(size)),
        event => progress.show(event),
    };
    let mut sweep = (args.config.map_or_else(|| Ok(Sweep::new()), Sweep::from_file)?)
        .given(Experiment { threads: args.workers.threads.count(), ..args.experiment.experiment()? })
        .rerun(args.rerun)
        .mix_versions(args.mix_versions)
        .allow_commands(args.workers.allow_commands)
        .report(!args.output.no_report)
        .observer(&observer);
    if let Some(Shard { index, count }) = args.shard {
        sweep = sweep.shard(index, count);
    }
    if args.dry_run {
        let (plan, size, dir) = sweep.preview(out)?;
        terminal::print(format_args!("{plan}# {size}, into {dir:?}"))?;
        return Ok(Exit::Done);
    }
    let results = sweep.interrupt(terminal::interrupt_flag()).run_in(out, args.plan_only)?;
    let (warned, dir) = (progress.finish(), results.folder());
    let exit = if args.plan_only {
        Exit::Done
    } else if results.complete() {
        args.output.show(&results, warned)?
    } else {
        let saved = counted(results.rows().len(), "row");
        let again = if args.rerun { "the same command without --rerun" } else { "the same command" };
        terminal::note(format_args!("interrupted, with {saved} saved in {}; {again} goes on", dir.display()));
        Exit::Interrupted
    };
    Ok(exit)
}
