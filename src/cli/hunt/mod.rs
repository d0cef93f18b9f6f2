//! `hunt`: the instance on which an algorithm does worst.

mod account;
mod outputs;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::bail;

use super::flags::{Programs, Scheme, budget, seconds};
use super::sweep::progress::{Progress, Threads};
use super::{Exit, terminal};
use account::Account;
use lab::hunt::{Hunt, HuntError};
use lab::{Event, load_solver, unread};
use outputs::Outputs;

const EXAMPLES: &str = "Examples:
  throughput-lab hunt --algo jackson --n 8 -o jackson.csv
  throughput-lab hunt --algo ptas --lambda 3 --draws 8
  throughput-lab hunt --algo two-phase --weighted --windows 2
  throughput-lab hunt --algo mine --config experiment.toml --steps 500

Ctrl-C ends the hunt with its worst instance so far. The exit code is 1 if the algorithm failed on an
instance or fell below its proven guarantee.";

/// An outside program starts afresh for each instance, so it is given fewer.
const STEPS_OUTSIDE: usize = 1_000;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Args {
    /// A built-in algorithm, or an outside program from --config
    #[arg(long, value_name = "NAME")]
    algo: String,
    /// The number of jobs to search among, at most 200
    #[arg(long, default_value_t = 8)]
    n: usize,
    /// The most distinct sizes
    #[arg(long, default_value_t = 3)]
    c: usize,
    /// The number of machines
    #[arg(long, default_value_t = 1)]
    m: usize,
    /// Give the jobs weights, and rate by the weight on time
    #[arg(long)]
    weighted: bool,
    /// The most windows of a job
    #[arg(long, value_name = "K", default_value_t = 1)]
    #[arg(num_args = 0..=1, default_missing_value = "2")]
    windows: usize,
    /// The source of the search's choices, and of the algorithm's own
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The number of instances to try [default: 40000, or 1000 for an outside program]
    #[arg(long, value_name = "K")]
    steps: Option<usize>,
    /// Rate an algorithm that draws at random by its mean over this many seeds, not by its luck on one
    #[arg(long, value_name = "K", default_value_t = 1)]
    draws: usize,
    #[command(flatten)]
    scheme: Scheme,
    /// The algorithm's budget on each instance; a run that is cut short is not rated
    #[arg(long, value_name = "WORK", value_parser = budget)]
    budget: Option<u64>,
    /// The algorithm's time limit on each instance
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    programs: Programs,
    #[command(flatten)]
    threads: Threads,
    /// Keep the instance as it was found, with all its jobs
    #[arg(long)]
    no_shrink: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Save the instance here [default: worst-NAME.csv, numbered if that exists]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw both schedules here, as .svg or .png [default: the instance's name with .svg]
    #[arg(long, value_name = "FILE")]
    gantt: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    let solver = load_solver(&args.algo, args.programs.config.as_deref(), args.programs.allow_commands)?;
    // The hunt cannot tell a default that was typed out from one that was left alone.
    let eps = args.scheme.eps.and(unread(&*solver, "--eps", |traits| traits.eps));
    if let Some(refusal) = eps.or(args.scheme.speed.and(unread(&*solver, "--speed", |traits| traits.speed))) {
        bail!(refusal);
    }
    let progress = Progress::new("instances", false);
    let observer = |event: Event| progress.show(event);
    let Args { n, c, m, weighted, windows, seed, draws, budget, time_limit, .. } = args;
    let mut hunt = model::with!(Hunt::default(); n, c, m, weighted, windows, draws, budget, time_limit);
    hunt.steps = args.steps.unwrap_or(if solver.is_built_in() { hunt.steps } else { STEPS_OUTSIDE });
    hunt.options = model::with!(args.scheme.options(&*solver)?.for_one_run(); seed);
    hunt.shrink = !args.no_shrink;
    (hunt.threads, hunt.interrupt) = (args.threads.count(), terminal::interrupt_flag());
    hunt.observer = Some(&observer);
    let outputs = Outputs::choose(&args)?;

    let ended = hunt.run(&*solver);
    progress.finish();
    let worst = match ended {
        Ok(worst) => worst,
        Err(error @ HuntError::Interrupted) => {
            terminal::note(error);
            return Ok(Exit::Interrupted);
        }
        Err(HuntError::Usage(cause)) => bail!(cause),
        Err(failure) => {
            terminal::error(failure);
            return Ok(Exit::Fault);
        }
    };
    outputs.save(&args.algo, &worst)?;
    let account = Account { args: &args, hunt: &hunt, worst: &worst, outputs };
    terminal::print(if args.json { account.json() } else { account.text() })?;
    let fault = worst.fault().inspect(|fault| terminal::error(fault));
    if worst.interrupted {
        terminal::note("interrupted; this is the worst instance so far, and it may not be shrunk");
        return Ok(Exit::Interrupted);
    }
    Ok(if fault.is_some() { Exit::Fault } else { Exit::Done })
}
