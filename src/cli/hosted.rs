//! The commands, run inside another program: the Python package is built on this. They take the same
//! flags, so both have one set of checks and messages. Not part of the library's interface.

use std::cell::RefCell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{Result, bail};

pub use super::solve::Kept;
pub use super::terminal::Transcript;
pub use super::verify::Verdict;
pub use super::words::UnknownFlag;
use super::words::parse;
use super::{generate, plot, solve, sweep, terminal, verify};
use crate::library::SweepResults;
use ::solve::{Halt, Outcome, Solver};
pub use formats::Source;
use formats::{Cell, columns_as_csv, printable, protect_cell, write_atomically};
use lab::experiment::{Crew, Loaded, time_to_answer};
use model::{Instance, Schedule};

/// Makes one of the calls below, which then prints nothing and takes `interrupt` for Ctrl-C.
pub fn call<T>(interrupt: Arc<AtomicBool>, command: impl FnOnce() -> T) -> (T, Transcript) {
    terminal::hosting(interrupt, command)
}

/// Does `work` that may draw a report, on threads that end with it. Those of the global pool would stay,
/// and a fork of the host, as Python's `multiprocessing` makes, would wait for them for ever.
pub fn on_own_threads<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    terminal::move_into(&Crew::default().pool()?, work)
}

/// The whole command line, printing as the binary does. Gives its exit status.
pub fn main(arguments: Vec<OsString>) -> u8 {
    super::run(arguments) as u8
}

/// The names of the built-in algorithms.
pub fn algorithms() -> Vec<&'static str> {
    ::solve::algorithms().map(|solver| solver.name()).collect()
}

/// `solve --json`, with `own` in the place of `--algo`. Gives an answer for each object that it printed.
pub fn solve(
    jobs: Source,
    blocked: Option<Source>,
    flags: &[OsString],
    own: Option<Arc<dyn Solver>>,
) -> Result<Vec<Kept>> {
    let mut args: solve::Args = parse(flags, &["--json", "jobs"])?;
    (args.problem.file, args.problem.blocked) = (jobs, blocked);
    let solver = Arc::new(own.map_or_else(|| args.solver(), |own| Ok(Loaded::Shared(own)))?);
    let inputs: Vec<PathBuf> = args.inputs().filter_map(|path| path.canonicalize().ok()).collect();
    let kept = RefCell::new(Vec::new());
    solve::run_with(&args, &**solver, &|answer| kept.borrow_mut().push(Kept::new(answer, &solver, &inputs)))?;
    Ok(kept.into_inner())
}

/// `verify`. With `by_index`, the first column of `schedule` has the jobs' indices and not their ids.
pub fn verify(
    jobs: Source,
    blocked: Option<Source>,
    mut schedule: Source,
    by_index: bool,
    flags: &[OsString],
) -> Result<Verdict> {
    let mut args: verify::Args = parse(flags, &["jobs", "schedule"])?;
    (args.problem.file, args.problem.blocked) = (jobs, blocked);
    let files = args.problem.read(args.m, schedule.path())?;
    if let (true, Source::Columns(name, columns)) = (by_index, &mut schedule) {
        for cell in columns.iter_mut().take(1).flat_map(|column| &mut column.1) {
            let index = cell.text();
            let Some(job) = index.parse().ok().filter(|&job| job < files.jobs.ids.len()) else {
                bail!("{name}: there is no job at index {}\n  jobs count from 0", printable(&index));
            };
            *cell = Cell::Text(protect_cell(&files.jobs.id(job)).into());
        }
    }
    args.schedule = schedule;
    verify::judge(&args, files)
}

/// The instance that `generate` writes, and its optimum if one is planted.
pub fn generate(flags: &[OsString]) -> Result<(Instance, Option<usize>)> {
    let args = parse(flags, &[])?;
    generate::draw(&args, &generate::family(&args)?)
}

/// `sweep`, with further algorithms. Gives the result folder.
pub fn sweep(flags: &[OsString], own: &[&dyn Solver]) -> Result<PathBuf> {
    on_own_threads(|| Ok(sweep::run_with(parse(flags, &[])?, own)?.1))
}

/// `plot`.
pub fn plot(dir: PathBuf, flags: &[OsString]) -> Result<()> {
    let mut args: plot::Args = parse(flags, &["folder"])?;
    args.dir = dir;
    on_own_threads(|| plot::run(args).map(drop))
}

/// The rows of a result folder.
pub fn open(dir: &Path) -> Result<SweepResults> {
    Ok(SweepResults::open(dir)?)
}

/// Writes a table as a file, for a sweep, whose folder keeps a copy of each instance.
pub fn save(source: &Source, path: &Path) -> Result<()> {
    match source {
        Source::Path(from) => std::fs::copy(from, path).map(drop)?,
        Source::Bytes(_, bytes) => write_atomically(path, bytes)?,
        Source::Columns(name, columns) => write_atomically(path, columns_as_csv(name, columns)?.as_bytes())?,
    }
    Ok(())
}

/// The outcome of a function that the host timed, and that nothing could stop at the time `limit`. An
/// answer for which an outside program would have been killed does not count.
pub fn timed(schedule: Schedule, seconds: f64, limit: Option<Duration>) -> Outcome {
    let outcome = match limit {
        Some(limit) if seconds > time_to_answer(limit).as_secs_f64() => {
            model::with!(Outcome::default(); halt: Some(Halt::Timeout), note: Some("it answered after the time limit, so its schedule does not count".into()))
        }
        _ => Outcome::new(schedule),
    };
    model::with!(outcome; claimed_seconds: Some(seconds))
}
