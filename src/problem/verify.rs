//! A schedule from anywhere before the verifier.

use std::fmt;
use std::path::PathBuf;

use formats::{FormatError, ScheduleFile, Source, counted};
use lab::answer::Problem;
use model::{Schedule, Speed, Weight};

use super::certificate::Proof;
use super::explain::Case;
use super::input::Tables;
use super::{Input, Machines, Result};

/// The options of [`Input::verify`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The speed of the machines, if they are faster than normal.
    pub speed: Option<Speed>,
    /// A file with the proof of a bound, to check too.
    pub certificate: Option<PathBuf>,
    /// The memory for checking it, in bytes.
    pub memory: Option<usize>,
}

/// What [`Input::verify`] found. It displays as the `verify` command prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The problem as it was read, with the warnings.
    pub problem: Problem,
    /// The schedule if it is valid, and otherwise its first fault.
    pub schedule: Result<Schedule, FormatError>,
    /// The bound on the weight, or on the jobs, that the certificate proves.
    pub bound: Option<Weight>,
    /// Whether the certificate proves that no schedule is better.
    pub optimal: bool,
    speed: Speed,
    /// The checker's verdict in words.
    checked: Option<String>,
}

impl Input {
    /// Checks `schedule` on this many machines. This is the `verify` command as a call. A fault in the
    /// schedule is no error, but the verdict.
    pub fn verify(&self, schedule: &Source, machines: usize, options: &VerifyOptions) -> Result<Verdict> {
        Machines::One(machines).check()?;
        let (tables, speed) =
            (self.tables(machines, Some(schedule))?, options.speed.unwrap_or(Speed::NORMAL));
        let proof = Proof::open(options, &tables)?;
        let (problem, schedule) = self.judge(tables, schedule, speed)?;
        let (instance, score) =
            (&problem.instance, schedule.as_ref().ok().map(|valid| problem.instance.score(valid)));
        let (proved, checked) = proof.zip(score).map(|(proof, score)| proof.judge(score)).unzip();
        let proved = proved.flatten().zip(score);
        let bound =
            proved.map(|(bound, score)| instance.weight_bound(instance.value_of(bound), score.required));
        let optimal = proved.is_some_and(|(bound, score)| bound == score);
        Ok(Verdict { problem, schedule, bound, optimal, speed, checked })
    }

    /// The problem at the scale that `schedule` needs, and the schedule or its first fault.
    pub(super) fn judge(
        &self,
        mut tables: Tables,
        schedule: &Source,
        speed: Speed,
    ) -> Result<(Problem, Result<Schedule, FormatError>)> {
        let with_ids = self.with_ids(schedule, &tables.jobs)?;
        let mut written = ScheduleFile::read(with_ids.as_ref().unwrap_or(schedule), &mut tables.jobs, speed)?;
        tables.jobs.warnings.append(&mut written.warnings);
        let blocks = tables.blocked.blocks(&tables.jobs);
        let problem = tables.into_problem()?;
        let case = Case { problem: &problem, blocks: &blocks, entries: &written.entries, speed };
        let fault = written.fault.take().or_else(|| {
            let fault = written.verify(&problem.instance, &problem.units, speed).err()?;
            Some(case.explain(fault).in_file(schedule.name()))
        });
        let schedule = fault.map_or_else(|| Ok(written.schedule(&problem.units)), Err);
        Ok((problem, schedule))
    }
}

impl Verdict {
    /// Whether the schedule is valid, no required job is late, and a certificate, if given, is accepted.
    pub fn holds(&self) -> bool {
        let is_complete = |schedule| self.problem.describe_required_late(schedule).is_none();
        self.schedule.as_ref().is_ok_and(is_complete) && self.checked.is_some() == self.bound.is_some()
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (instance, schedule) = match &self.schedule {
            Ok(schedule) => (&self.problem.instance, schedule),
            Err(fault) => return write!(f, "invalid: {fault}"),
        };
        match self.problem.describe_required_late(schedule) {
            None => write!(f, "valid: ")?,
            Some(late) => write!(f, "incomplete: {late}\n  the rest holds: ")?,
        }
        let (jobs, machines) =
            (counted(instance.jobs().len(), "job"), counted(instance.machines(), "machine"));
        write!(f, "throughput {} of {jobs}, on {machines}", schedule.throughput())?;
        if self.speed != Speed::NORMAL {
            write!(f, " at speed {}", self.speed)?;
        }
        if instance.is_weighted() {
            let [weight, total] = [instance.score(schedule).weight, instance.total_weight()]
                .map(|weight| instance.weight_text(weight));
            write!(f, "; weight {weight} of {total}")?;
        }
        self.checked.iter().try_for_each(|checked| write!(f, "\n{checked}"))
    }
}
