//! `solve`: one algorithm on one file.

mod outputs;
mod progress;

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

use formats::Source;
use lab::load_solver;
use solve::algorithms;

use super::flags::{Programs, Scheme, budget, bytes, seconds};
use super::problem::ProblemArgs;
use super::{Exit, terminal};
use crate::{Error, Input, Machines, Solve, SolveOptions};
use outputs::OutputArgs;

const EXAMPLES: &str = "Examples:
  throughput-lab solve jobs.csv --m 2 -o schedule.csv --late late.csv --gantt plan.html
  throughput-lab solve jobs.csv --m min
  throughput-lab solve jobs.csv --algo ptas --eps 0.1 --json
  throughput-lab solve jobs.csv --m 2 --start schedule.csv --time-limit 5min -o better.csv
  throughput-lab solve published.dat --columns p,r,d,w --weighted --time-limit 1min
  throughput-lab solve cluster.swf --stretch 3 --gap 0.01

Ctrl-C ends the run with its best schedule so far. Exits 1 if a required job stays late.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Args {
    #[arg(long, value_name = "NAME", default_value = "exact", help = algorithm_help())]
    algo: String,
    /// The number of machines. A range such as 3..8 solves for each, and min finds the fewest machines
    /// that hold every job that can fit
    #[arg(long, default_value = "1")]
    m: Machines,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    scheme: Scheme,
    /// The seed for random choices, such as the grid's offset [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Stop exact once its schedule is within this share of its bound, as in 0.01 for 1% [default: 0]
    #[arg(long, value_name = "G")]
    gap: Option<f64>,
    /// Stop after this many units of work. Work is counted and not timed, so the answer is the same on
    /// every computer [default: 1e9, a few seconds]
    #[arg(long, value_name = "WORK", value_parser = budget)]
    budget: Option<u64>,
    /// Stop after this long, as in 30s or 5min; a bare number is seconds. The default budget then no
    /// longer applies
    #[arg(long, value_name = "TIME", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Cap the algorithm's working memory, as in 512M or 4G; a bare number is MiB [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory: Option<usize>,
    /// The threads that exact may use. Without a time limit its answer is the same for any number
    /// [default: the number of cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Start from this valid schedule, such as an earlier --output. The answer is at least as good
    #[arg(long, value_name = "FILE")]
    start: Option<Source>,
    #[command(flatten)]
    programs: Programs,
    #[command(flatten)]
    outputs: OutputArgs,
    /// Write a proof of exact's bound to this file, for `verify --certificate`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
}

fn algorithm_help() -> String {
    let names: Vec<&str> = algorithms().map(|solver| solver.name()).collect();
    format!("One of {}, or an outside program from --config", names.join(", "))
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    let Args {
        m, scheme, seed, gap, budget, time_limit, memory, threads, start, certificate, programs, ..
    } = args;
    let solver = load_solver(&args.algo, programs.config.as_deref(), programs.allow_commands)?;
    let input = Input { protected: programs.config.into_iter().collect(), ..args.problem.input() };
    let options = SolveOptions {
        machines: m.clone(),
        seed,
        gap,
        threads,
        budget,
        time_limit,
        memory,
        start,
        certificate,
        ..scheme.options(&*solver)?
    };
    args.outputs.check(&*solver, &input, &options)?;
    let solve = Solve::new(&*solver, &input, options)?;
    solve.problem().warnings.iter().for_each(terminal::warn);

    // Until here Ctrl-C ends the process at once, as there is nothing to save.
    let (interrupt, line) = (terminal::interrupt_flag(), progress::Line::default());
    let solve = line.watch(solve.with_interrupt(interrupt.clone()));
    let most = if let Machines::Each(list) = &m { list.last().copied() } else { None };
    if most.is_some() && !args.outputs.json {
        terminal::note(&solve.problem().reading);
    }
    let (mut answers, mut printed, mut exit) = (solve.answers(), 0, Exit::Done);
    while let Some(answer) = line.showing(|| answers.next()) {
        let answer = match answer {
            Ok(answer) => answer,
            Err(Error::Unsolved(cause) | Error::Failed(cause)) => {
                terminal::error(cause);
                exit = Exit::Fault;
                break;
            }
            Err(error) => return Err(error.into()),
        };
        answer.warning().into_iter().for_each(terminal::warn);
        match most {
            Some(most) => args.outputs.print_among_several(&answer, printed, most)?,
            None => args.outputs.write(&answer)?,
        }
        printed += 1;
        if let Some(late) = answer.required_late(most.is_some()) {
            terminal::error(late);
            exit = Exit::Fault;
        }
    }
    if most.is_some() && args.outputs.json && printed > 0 {
        terminal::print("]")?;
    }
    Ok(if interrupt.load(Ordering::Relaxed) { Exit::Interrupted } else { exit })
}
