//! Runs a program until it ends or passes a limit.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant, SystemTime};

use super::answer::excerpt;
use super::memory::Gauge;
use solve::internal::ProcessUse;
use solve::{Halt, Stop};

const LONGEST_NAP: Duration = Duration::from_millis(10);
const LOG_TAIL: u64 = 4096;

pub(super) struct Limits {
    pub time: Duration,
    /// Resident bytes of the program and all that it starts.
    pub memory: u64,
    /// Bytes of standard output, standard error and answer together.
    pub output: u64,
}

pub(super) enum End {
    Exited(ExitStatus),
    Halted(Halt),
    /// The output passed this many bytes.
    Flooded(u64),
}

pub(super) struct Finished {
    pub end: End,
    pub answer: Vec<u8>,
    /// The end of standard error.
    log: Vec<u8>,
    pub usage: ProcessUse,
    /// The answer's length after each write that was seen, and the seconds until then.
    growth: Vec<(u64, f64)>,
}

impl Finished {
    /// The time that the program took to write this many bytes of its answer.
    pub fn seconds_until(&self, bytes: usize) -> f64 {
        let reached = self.growth.partition_point(|&(length, _)| length < bytes as u64);
        self.growth.get(reached).map_or(self.usage.seconds, |&(_, seconds)| seconds)
    }

    /// The last line of standard error, where most languages put the cause of a crash.
    pub fn last_words(&self) -> String {
        let log = String::from_utf8_lossy(&self.log);
        let line = log.lines().map(excerpt).rfind(|line| !line.is_empty());
        line.map(|line| format!("; its last words: {line}")).unwrap_or_default()
    }
}

/// The answer is read from `answer_file`, or else from standard output. `scratch` is a folder of this run's own.
///
/// Output goes to unnamed files: unlike a pipe, a file never blocks the program, and reading it
/// never waits for a process that still holds it open.
pub(super) fn run(
    mut command: Command,
    scratch: &Path,
    answer_file: Option<&Path>,
    limits: &Limits,
    stop: &mut Stop,
) -> io::Result<Finished> {
    let (out, log) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdout(out.try_clone()?).stderr(log.try_clone()?);
    let written = || {
        let files = [Some(out.metadata()), Some(log.metadata()), answer_file.map(Path::metadata)];
        files.into_iter().flatten().flatten().map(|file| file.len()).sum()
    };
    let (started, receipt) = (Instant::now(), scratch.join("usage"));
    let mut running = Running::start(&mut command, &receipt)?;
    let (mut gauge, mut growth, mut seen) =
        (Gauge::below(running.0.id()), Vec::new(), None::<(u64, SystemTime)>);
    let mut note_growth = || {
        let file = answer_file.map_or_else(|| out.metadata(), Path::metadata).ok();
        let now = file.and_then(|file| Some((file.len(), file.modified().ok()?)));
        if let Some((length, _)) = now.filter(|_| now != seen) {
            // A file that changed and did not grow was written afresh.
            if answer_file.is_some() && seen.is_some_and(|(before, _)| length <= before) {
                growth.clear();
            }
            growth.push((length, started.elapsed().as_secs_f64()));
            seen = now;
        }
    };
    let end = running.watch(limits, &mut gauge, stop, || {
        note_growth();
        written()
    })?;
    let seconds = started.elapsed().as_secs_f64();
    drop(running);
    #[cfg(unix)]
    let (cpu_seconds, largest) = super::keeper::read_receipt(&receipt).unzip();
    #[cfg(not(unix))]
    let (cpu_seconds, largest) = (None, None::<Option<u64>>);
    let usage = ProcessUse { seconds, cpu_seconds, peak_memory: gauge.peak.max(largest.flatten()) };
    let answer = match answer_file {
        None => tail(&out, limits.output)?,
        Some(path) if path.is_file() => tail(&File::open(path)?, limits.output)?,
        Some(_) => Vec::new(),
    };
    Ok(Finished { end, answer, log: tail(&log, LOG_TAIL)?, usage, growth })
}

fn tail(mut file: &File, most: u64) -> io::Result<Vec<u8>> {
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(most)))?;
    let mut bytes = Vec::new();
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// How a program failed, to follow its name.
pub(super) fn describe(status: ExitStatus) -> String {
    match status.code() {
        // The keeper passes a signal on as a shell does.
        Some(code @ 129..=192) if cfg!(unix) => format!("ended with status {code} (signal {})", code - 128),
        Some(code) => format!("ended with status {code}"),
        None => format!("ended with {status}"),
    }
}

/// A program that is ended, with all that it started, when this is dropped.
struct Running(Child);

impl Running {
    #[cfg_attr(not(unix), expect(unused_variables))]
    fn start(command: &mut Command, receipt: &Path) -> io::Result<Self> {
        #[cfg(unix)]
        super::keeper::attach(command, receipt)?;
        #[cfg(not(unix))]
        command.stdin(std::process::Stdio::null());
        command.spawn().map(Self)
    }

    fn watch(
        &mut self,
        limits: &Limits,
        gauge: &mut Gauge,
        stop: &mut Stop,
        mut written: impl FnMut() -> u64,
    ) -> io::Result<End> {
        let started = Instant::now();
        loop {
            let status = self.0.try_wait()?;
            if written() > limits.output {
                return Ok(End::Flooded(limits.output));
            } else if let Some(status) = status {
                return Ok(End::Exited(status));
            } else if stop.poll() == Err(Halt::Interrupted) {
                return Ok(End::Halted(Halt::Interrupted));
            } else if started.elapsed() >= limits.time {
                return Ok(End::Halted(Halt::Timeout));
            } else if gauge.passes(limits.memory) {
                return Ok(End::Halted(Halt::Memory));
            }
            // Short naps at first, so that a quick program is timed well.
            std::thread::sleep((started.elapsed() / 20).clamp(LONGEST_NAP / 50, LONGEST_NAP));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        #[cfg(not(unix))]
        let _ = self.0.kill();
        // This closes the keeper's lifeline first.
        let _ = self.0.wait();
    }
}
