//! Outside programs run as algorithms.
//!
//! The program gets its `input` and `arguments`, runs as a `process` whose limits are watched, and prints an
//! `answer`. On Unix a `keeper` sees to it that nothing the program started outlives the run.

mod answer;
mod arguments;
mod input;
#[cfg(unix)]
mod keeper;
mod memory;
mod process;
#[cfg(all(test, unix))]
mod tests;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use self::answer::Answers;
use self::input::Feature;
use self::process::{End, Finished, Limits};
use crate::Row;
use formats::{DRAFT_PREFIX, write_blocked};
use model::{Instance, verify};
use solve::internal::{is_reserved, time_to_answer};
use solve::{
    Halt, Options, Outcome, Setting, SettingValue, Settings, SolveError, Solver, Status, Stop, Traits,
};

/// A program's work cannot be counted, so a run with only a budget gets this much time.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);
const LONGEST_SECONDS: f64 = 1e9;
/// Stored rows are known by this message, so its words must stay.
const STOPPED_AFTER_ANSWER: &str = "stopped; its last answer counts";

/// An outside program, as an experiment file describes it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Table", into = "Table")]
pub struct External(
    Table,
    /// Where a run keeps its files, if not in the system's temporary folder.
    Option<PathBuf>,
);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    name: String,
    /// The program and its arguments, with placeholders. No shell sees them.
    #[serde(deserialize_with = "arguments::list")]
    command: Vec<String>,
    /// What it honours beyond the paper's problem. It is given no instance that has more.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    handles: Vec<Feature>,
    /// The default of each of its own settings. Each has a placeholder in the command.
    #[serde(default, skip_serializing_if = "Settings::is_empty")]
    settings: Settings,
    /// It makes no random choice, so a sweep does not repeat it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    deterministic: bool,
    /// Where the program runs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    directory: Option<PathBuf>,
    /// Seconds, if the run has no shorter limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    time_limit: Option<f64>,
    /// Seconds past the limit that the program may take to start and to answer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    grace: Option<f64>,
    /// Replaces the run's memory cap.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    memory_mib: Option<u64>,
    /// Any text. A change marks earlier rows as another program's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    version: Option<String>,
}

impl TryFrom<Table> for External {
    type Error = String;

    fn try_from(table: Table) -> Result<Self, String> {
        let name = &table.name;
        let seconds =
            |value: Option<f64>, least| value.is_none_or(|x| (least..=LONGEST_SECONDS).contains(&x));
        let cause = if name.is_empty()
            || name.trim() != name
            || name.contains(|c: char| c == ',' || c.is_control())
        {
            "a name needs some text, with no comma in it and no space around it".into()
        } else if is_reserved(name) {
            "a built-in algorithm has this name\n  choose another".into()
        } else if !seconds(table.time_limit, 0.001) {
            "time_limit must be from 0.001 to 1e9 seconds".into()
        } else if !seconds(table.grace, 0.0) {
            "grace must be from 0 to 1e9 seconds".into()
        } else if table.memory_mib == Some(0) {
            "memory_mib must be at least 1".into()
        } else if let Err(cause) = arguments::check(&table.command, &table.settings) {
            cause
        } else {
            return Ok(Self(table, None));
        };
        Err(format!("outside program {name:?}: {cause}"))
    }
}

impl From<External> for Table {
    fn from(external: External) -> Self {
        external.0
    }
}

impl External {
    /// The program and its arguments as they were written.
    pub fn command(&self) -> &[String] {
        &self.0.command
    }

    /// The same program, described by a file in `folder`. It runs there, or in its `directory` from there.
    pub fn relative_to(mut self, folder: &Path) -> Self {
        let folder = Path::new(".").join(folder).join(self.0.directory.unwrap_or_default());
        self.0.directory = Some(std::path::absolute(&folder).unwrap_or(folder).components().collect());
        self
    }

    /// Has its runs keep their files in `folder`.
    pub fn keep_files_in(&mut self, folder: &Path) {
        self.1 = Some(folder.into());
    }

    /// Whether it is told how long it may take, and so may stop early to answer in time.
    pub fn knows_its_limit(&self) -> bool {
        arguments::uses(&self.0.command, "time_limit")
    }

    /// The seconds that it gets in a plan with this time limit.
    pub fn seconds_under(&self, time_limit: Option<f64>) -> f64 {
        let least = self.0.time_limit.into_iter().chain(time_limit).reduce(f64::min);
        least.unwrap_or(DEFAULT_TIME_LIMIT.as_secs_f64())
    }

    /// How long the run of `row` took, in a plan with this time limit. If the limit stopped it, the row has
    /// the time of its last answer, but it ran on.
    pub fn seconds_taken(&self, row: &Row, time_limit: Option<f64>) -> Option<f64> {
        let ran_on = row.status == Status::Timeout && row.message == STOPPED_AFTER_ANSWER;
        row.seconds.map(|seconds| if ran_on { seconds.max(self.seconds_under(time_limit)) } else { seconds })
    }

    /// This program with the limits of `old`, unless one of those is higher in a plan with these.
    pub fn with_lower_limits_of(&self, old: &Self, time_limit: Option<f64>, memory: usize) -> Option<Self> {
        let limits = |program: &Self| {
            let table = &program.0;
            let memory = table.memory_mib.unwrap_or(memory as u64) as f64;
            [program.seconds_under(time_limit), table.grace.unwrap_or(0.0), memory]
        };
        let Table { time_limit, grace, memory_mib, .. } = old.0;
        let lower = limits(old).into_iter().zip(limits(self)).all(|(was, is)| was <= is);
        lower.then(|| Self(Table { time_limit, grace, memory_mib, ..self.0.clone() }, None))
    }

    /// Refuses, without running it, a program that is not there.
    pub fn check(&self) -> Result<(), SolveError> {
        let refuse = |cause| Err(SolveError::Usage(format!("outside program {:?}: {cause}", self.0.name)));
        if let Some(folder) = self.0.directory.as_ref().filter(|folder| !folder.is_dir()) {
            return refuse(format!("there is no folder {folder:?} to run it in\n  correct its `directory`"));
        }
        let program = self.program();
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let mut places = std::env::split_paths(&folders).map(|folder| folder.join(&program));
        if program.is_file() && program.is_absolute()
            || places.any(|place| place.is_file() || cfg!(windows) && place.with_extension("exe").is_file())
        {
            return Ok(());
        }
        refuse(format!(
            "cannot find {program:?}\n  give a program on PATH or a path such as ./solver, \
             and each argument as its own item"
        ))
    }

    /// A bare name, left for `PATH` to find, or an absolute path: platforms differ on relative ones.
    fn program(&self) -> PathBuf {
        let program = Path::new(&self.0.command[0]);
        if program.components().count() == 1 {
            return program.into();
        }
        let path = self.0.directory.clone().unwrap_or_default().join(program);
        std::path::absolute(&path).unwrap_or(path)
    }

    fn limits(&self, instance: &Instance, stop: &Stop) -> (Duration, Limits) {
        let own = self.0.time_limit.map(Duration::from_secs_f64);
        let time = stop.time_left().into_iter().chain(own).min().unwrap_or(DEFAULT_TIME_LIMIT);
        let limits = Limits {
            time: time_to_answer(time).saturating_add(Duration::from_secs_f64(self.0.grace.unwrap_or(0.0))),
            memory: self.0.memory_mib.map_or(stop.memory() as u64, |mib| mib.saturating_mul(1 << 20)),
            output: (16 << 20) + 256 * instance.jobs().len() as u64,
        };
        (time, limits)
    }

    fn run(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> io::Result<Finished> {
        let (time_limit, limits) = self.limits(instance, stop);
        let place = self.1.clone().unwrap_or_else(std::env::temp_dir);
        let scratch = tempfile::Builder::new().prefix(DRAFT_PREFIX).tempdir_in(place)?;
        let folder = std::path::absolute(scratch.path())?;
        let [input, blocked, answer] =
            ["instance.csv", "blocked.csv", "answer.json"].map(|name| folder.join(name));
        write_file(&input, |out| input::write_jobs(out, instance, &self.0.handles))?;
        if self.traits().blocked {
            write_file(&blocked, |out| write_blocked(out, instance))?;
        }

        let values = arguments::Values {
            instance: &input,
            blocked: &blocked,
            answer: &answer,
            machines: instance.machines(),
            time_limit,
            options,
        };
        let mut command = Command::new(self.program());
        command.args(self.0.command[1..].iter().map(|argument| values.fill(argument)));
        if let Some(folder) = &self.0.directory {
            command.current_dir(folder);
        }
        let answer = arguments::uses(&self.0.command, "answer").then_some(answer.as_path());
        process::run(command, &folder, answer, &limits, stop)
    }
}

impl Solver for External {
    fn name(&self) -> &str {
        &self.0.name
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let name = self.name();
        let finished = self.run(instance, options, stop).map_err(|error| {
            SolveError::Failed(format!("{name} could not run {:?}: {error}", self.0.command[0]))
        })?;
        let failed = |cause: &str| SolveError::Failed(format!("{name} {cause}{}", finished.last_words()));
        let answers = Answers::read(&finished.answer);
        let outcome = match finished.end {
            End::Exited(status) if status.success() => answers
                .last()
                .and_then(|answer| answer.outcome(instance))
                .map_err(|cause| failed(&cause))??,
            End::Exited(status) => return Err(failed(&process::describe(status))),
            End::Flooded(bytes) => {
                return Err(failed(&format!("wrote more than {} MiB and was stopped", bytes >> 20)));
            }
            End::Halted(halt) => cut_short(&answers, instance, halt),
        };
        stop.vouch_for_time();
        offer_each(&answers, &finished, &outcome, instance, stop)?;
        Ok(model::with!(outcome; process: Some(finished.usage)))
    }

    fn settings(&self) -> Vec<Setting> {
        let declare = |(key, default): (&String, &SettingValue)| model::with!(Setting::new(key, 0.0, ""); default: default.clone());
        self.0.settings.iter().map(declare).collect()
    }

    fn traits(&self) -> Traits {
        let handles = |feature| self.0.handles.contains(&feature);
        model::with!(Traits::default(); eps: arguments::uses(&self.0.command, "eps"), blocked: arguments::uses(&self.0.command, "blocked"), windows: handles(Feature::Windows), allowed_machines: handles(Feature::Machines), unweighted_only: !handles(Feature::Weights), deterministic: self.0.deterministic)
    }
}

fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    write(&mut file).and_then(|()| file.flush())
}

/// The last whole answer of a program that had to be stopped, or else the empty schedule.
fn cut_short(answers: &Answers, instance: &Instance, halt: Halt) -> Outcome {
    let answered = answers.whole.last().and_then(|(answer, _)| answer.outcome(instance).ok()?.ok());
    let note = if answered.is_some() { STOPPED_AFTER_ANSWER } else { "stopped before it answered" };
    model::with!(answered.unwrap_or_default(); halt: Some(halt), note: Some(note.into()))
}

/// Shows the observer the valid answers that led up to the `last`, which alone decides the result. They
/// are on the same clock as the run's time: the program's own if `last` reports one, and else ours.
fn offer_each(
    answers: &Answers,
    finished: &Finished,
    last: &Outcome,
    instance: &Instance,
    stop: &Stop,
) -> Result<(), SolveError> {
    verify(instance, &last.schedule).map_err(SolveError::Rejected)?;
    let best = instance.score(&last.schedule);
    for (answer, end) in &answers.whole {
        let Ok(Ok(Outcome { schedule, claimed_seconds, .. })) = answer.outcome(instance) else { continue };
        if verify(instance, &schedule).is_ok() && instance.score(&schedule) <= best {
            let seen = finished.seconds_until(*end);
            let seconds =
                last.claimed_seconds.map_or(seen, |total| claimed_seconds.unwrap_or(seen).min(total));
            stop.offer_at(&schedule, Some(seconds))?;
        }
    }
    Ok(())
}
