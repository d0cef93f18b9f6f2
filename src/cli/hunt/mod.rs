//! `hunt`: the instance on which an algorithm does worst.

mod account;
mod outputs;

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::Ordering;
use std::time::Duration;

use anyhow::bail;
use clap::builder::RangedU64ValueParser;
use indicatif::{ProgressBar, ProgressStyle};

use super::flags::{Programs, Scheme, budget, choose, seconds};
use super::sweep::progress::Threads;
use super::{Exit, terminal};
use account::Account;
use formats::printable;
use lab::experiment::hunt::{Catch, Hunt, Judge, Tally, Verdict, shrink};
use lab::experiment::load_solver;
use outputs::Outputs;
use solve::{SolveError, Solver, Traits};

const EXAMPLES: &str = "Examples:
  throughput-lab hunt --algo jackson --n 8 -o jackson.csv
  throughput-lab hunt --algo ptas --lambda 3 --draws 8
  throughput-lab hunt --algo two-phase --weighted --windows 2
  throughput-lab hunt --algo mine --config experiment.toml --steps 500

Ctrl-C ends the hunt with its worst instance so far. The exit code is 1 if the algorithm failed on an
instance or fell below its proven guarantee.";

/// An outside program starts afresh for each instance, so it is given fewer.
const STEPS: usize = 40_000;
const STEPS_OUTSIDE: usize = 1_000;
/// Shrinking gets as many steps as the search, and at least these.
const LEAST_SHRINKING_STEPS: usize = 200;

fn from_one_to(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Args {
    /// A built-in algorithm, or an outside program from --config
    #[arg(long, value_name = "NAME")]
    algo: String,
    /// The number of jobs to search among, at most 200
    #[arg(long, default_value_t = 8, value_parser = from_one_to(200))]
    n: usize,
    /// The most distinct sizes
    #[arg(long, default_value_t = 3, value_parser = from_one_to(200))]
    c: usize,
    /// The number of machines
    #[arg(long, default_value_t = 1, value_parser = from_one_to(200))]
    m: usize,
    /// Give the jobs weights, and rate by the weight on time
    #[arg(long)]
    weighted: bool,
    /// The most windows of a job
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = from_one_to(10))]
    #[arg(num_args = 0..=1, default_missing_value = "2")]
    windows: usize,
    /// The source of the search's choices, and of the algorithm's own
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The number of instances to try [default: 40000, or 1000 for an outside program]
    #[arg(long, value_name = "K", value_parser = from_one_to(1_000_000_000))]
    steps: Option<usize>,
    /// Rate an algorithm that draws at random by its mean over this many seeds, not by its luck on one
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = from_one_to(10_000))]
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
    let judge = args.judge(&*solver)?;
    let outputs = Outputs::choose(&args)?;
    let steps = args.steps.unwrap_or(if solver.is_built_in() { STEPS } else { STEPS_OUTSIDE });
    let interrupted = || judge.interrupt.load(Ordering::Relaxed);

    let Args { n, c, weighted, windows, seed, .. } = args;
    let hunt = Hunt { n, c, weighted, windows, steps, seed };
    let found = match args.threads.crew().pool()?.install(|| search(&hunt, &judge)) {
        Ok(Some(found)) => found,
        Err(SolveError::Usage(cause)) => bail!(cause),
        Ok(None) if interrupted() => return Ok(Exit::Interrupted),
        Ok(None) => {
            let advice = judge.tally.refusal.get().map_or("lower --n, or raise --budget", String::as_str);
            let tried = account::tally(&judge.tally);
            terminal::error(format_args!("no instance could be rated: {tried}\n  {}", printable(advice)));
            return Ok(Exit::Fault);
        }
        Err(failure) => {
            terminal::error(format_args!("exact failed: {failure}"));
            return Ok(Exit::Fault);
        }
    };
    let searched = account::tally(&judge.tally);
    let shrinking = if args.no_shrink { 0 } else { steps.max(LEAST_SHRINKING_STEPS) };
    let saved = shrink(&judge, found.clone(), shrinking)?;

    // The last runs, for the picture, must not be cut short by the Ctrl-C that ended the search.
    let was_interrupted = judge.interrupt.swap(false, Ordering::Relaxed);
    let account = Account::new(&args, &judge, searched, &found, &saved, outputs.save(&judge, &saved)?)?;
    terminal::print(if args.json { account.json() } else { account.text() })?;
    let fault = account.fault();
    fault.iter().for_each(terminal::error);
    Ok(match fault {
        _ if was_interrupted => Exit::Interrupted,
        Some(_) => Exit::Fault,
        None => Exit::Done,
    })
}

/// The hunt, with a bar on a terminal.
fn search(hunt: &Hunt, judge: &Judge) -> Result<Option<Catch>, SolveError> {
    let style =
        ProgressStyle::with_template("{bar:30} {pos}/{len} instances  {msg}").expect("the template is valid");
    let bar = ProgressBar::new(hunt.steps as u64).with_style(style);
    let least = Mutex::new(f64::INFINITY);
    let found = hunt.run(judge, |verdict| {
        bar.inc(1);
        if let (Some(rated @ Verdict::Rated { .. }), Ok(mut least)) = (verdict, least.lock())
            && rated.ratio() < *least
        {
            *least = rated.ratio();
            bar.set_message(format!("worst ratio {least:.3}"));
        }
    });
    bar.finish_and_clear();
    found
}

impl Args {
    /// Refuses a setting that the algorithm would ignore: the hunt would answer another question.
    fn judge<'s>(&self, solver: &'s dyn Solver) -> anyhow::Result<Judge<'s>> {
        let require = |flag: &str, given: bool, reads: fn(Traits) -> bool| {
            if given && !reads(solver.traits()) {
                bail!("{} does not read {flag}\n  {}", printable(solver.name()), choose(reads));
            }
            Ok(())
        };
        require("--eps", self.scheme.eps.is_some(), |traits| traits.eps)?;
        require("--lambda", self.scheme.lambda.is_some(), |traits| traits.lambda)?;
        require("--speed", self.scheme.speed.is_some(), |traits| traits.speed)?;
        require("--exact-leaves", self.scheme.exact_leaves, |traits| traits.exact_leaves)?;
        require("--weighted", self.weighted, |traits| !traits.unweighted_only)?;
        require("--windows", self.windows > 1, |traits| traits.windows)?;
        let options = model::with!(self.scheme.options(); seed: self.seed);
        options.check()?;
        Ok(Judge {
            solver,
            options,
            machines: self.m,
            draws: self.draws as u64,
            budget: self.budget,
            time_limit: self.time_limit,
            interrupt: terminal::interrupt_flag(),
            tally: Tally::default(),
        })
    }
}
