//! `verify`: a schedule file before the verifier.

use std::path::PathBuf;

use formats::Source;
use model::Speed;

use super::flags::bytes;
use super::problem::ProblemArgs;
use super::{Exit, terminal};
use crate::VerifyOptions;

const EXAMPLES: &str = "Examples:
  throughput-lab verify jobs.csv schedule.csv --m 2
  throughput-lab solve jobs.csv --json | throughput-lab verify jobs.csv -
  throughput-lab verify jobs.csv schedule.csv --certificate proof.txt

Exits 0 if the schedule is valid; 1 at its first fault, if it leaves a required job late, or if the
certificate is refused; and 2 if a file cannot be read.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The number of machines
    #[arg(long, default_value_t = 1)]
    m: usize,
    /// A table id,machine,start,end, or the JSON that solve writes; - for standard input
    schedule: Source,
    /// The machines run X times faster, so a job ends at its start plus its size over X
    #[arg(long, value_name = "X", default_value_t = Speed::NORMAL)]
    speed: Speed,
    /// Also check this proof of a bound, from `solve --certificate`. If the schedule meets the bound, no
    /// schedule is better
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Cap the memory for checking the proof, as in 512M or 4G; a bare number is MiB [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = bytes, requires = "certificate")]
    memory: Option<usize>,
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    let options =
        VerifyOptions { speed: Some(args.speed), certificate: args.certificate, memory: args.memory };
    let verdict = args.problem.input().verify(&args.schedule, args.m, &options)?;
    verdict.problem.warnings.iter().for_each(terminal::warn);
    terminal::print(&verdict)?;
    Ok(if verdict.holds() { Exit::Done } else { Exit::Fault })
}
