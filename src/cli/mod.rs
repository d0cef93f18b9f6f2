//! The command line: one file a subcommand, and the only code that prints.

mod check;
mod completions;
mod flags;
mod generate;
mod hunt;
mod lemmas;
mod merge;
mod plot;
mod problem;
mod reading;
mod solve;
mod sweep;
mod terminal;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

/// Throughput maximization: generate instances, solve them, compare algorithms, draw the figures.
#[derive(Parser)]
#[command(name = "throughput-lab", version, propagate_version = true)]
#[command(after_help = "Example:\n  throughput-lab sweep --c 2..4 --eps 0.2")]
enum Command {
    /// Run algorithms over a grid of instances; write rows, figures, tables and a report
    Sweep(Box<sweep::Args>),
    /// Draw one instance from a family
    Generate(Box<generate::Args>),
    /// Schedule the jobs in a file
    Solve(Box<solve::Args>),
    /// Check a schedule against its instance
    Verify(Box<verify::Args>),
    /// Draw a result folder's figures, tables and report again
    Plot(Box<plot::Args>),
    /// Run a stored experiment again and fail if any result got worse
    Check(Box<check::Args>),
    /// Join the shards of a sweep into one result folder
    Merge(Box<merge::Args>),
    /// Search for the instance on which an algorithm does worst
    Hunt(Box<hunt::Args>),
    /// Measure what each of the paper's reductions loses, beside its proven bound
    Lemmas(Box<lemmas::Args>),
    /// Print a completion script for a shell
    Completions(Box<completions::Args>),
}

/// How a command ended. One that returns an error ends in `BadInput`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    /// A check found a fault, or a run failed.
    Fault = 1,
    BadInput = 2,
    Interrupted = 130,
}

/// The binary's `main`. Not part of the library's interface.
pub fn run_command_line() -> ExitCode {
    ExitCode::from(run_command(std::env::args_os()))
}

/// The same for a program that is handed its arguments, as Python's console script is. Gives the exit status.
pub fn run_command(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let ended = match Command::parse_from(arguments) {
        Command::Sweep(args) => sweep::run(*args),
        Command::Generate(args) => generate::run(*args),
        Command::Solve(args) => solve::run(*args),
        Command::Verify(args) => verify::run(*args),
        Command::Plot(args) => plot::run(*args),
        Command::Check(args) => check::run(*args),
        Command::Merge(args) => merge::run(*args),
        Command::Hunt(args) => hunt::run(*args),
        Command::Lemmas(args) => lemmas::run(*args),
        Command::Completions(args) => completions::run(*args),
    };
    let exit = ended.unwrap_or_else(|error| {
        terminal::error(format_args!("{error:#}"));
        Exit::BadInput
    });
    exit as u8
}
