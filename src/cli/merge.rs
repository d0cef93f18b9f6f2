use std::path::PathBuf;

use super::Exit;
use super::sweep::ending::Output;
use crate::SweepResults;

const EXAMPLE: &str = "Example:
  throughput-lab sweep --shard 1/2 --out shards/1
  throughput-lab sweep --shard 2/2 --out shards/2
  throughput-lab merge shards/* --out whole";

#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(super) struct Args {
    /// The shards' folders, in any order; a shard may come twice
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// The result folder to write
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    output: Output,
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    args.output.show(&SweepResults::merge(&args.shards, &args.out, !args.output.no_report)?, 0)
}
