//! What an instance file holds once it is read.

use super::ids::Ids;
use super::reading::Reading;
use super::terms::{Allowed, Weights};
use super::windows::Open;
use crate::error::{FormatError, Result};
use crate::quoting::counted;
use crate::times::Units;
use crate::value::Decimal;
use model::{Instance, InstanceError, Job, Time, Window};

/// The jobs of a file or of a table in memory, with the user's ids and units.
///
/// ```
/// use throughput_lab_formats::JobFile;
///
/// let table = "Job,Ready,Due,Duration (min),Value\nmill,8:00,12:30,90,2.5\n";
/// let file = JobFile::from_bytes("jobs", table.as_bytes(), &["--weighted"])?;
/// let instance = file.instance(1)?;
/// assert_eq!(file.id(0), "mill");
/// assert_eq!(file.time_text(instance.jobs()[0].deadline), "12:30:00");
/// # Ok::<(), throughput_lab_formats::FormatError>(())
/// ```
#[derive(Clone, Debug)]
pub struct JobFile {
    pub(super) name: String,
    /// The release, deadline and size in each row.
    pub(crate) rows: Vec<Job>,
    pub(super) groups: Option<Groups>,
    pub(super) open: Open,
    pub(super) allowed: Allowed,
    pub(super) weights: Option<Weights>,
    /// For each job, or empty.
    pub(super) required: Vec<bool>,
    #[doc(hidden)]
    pub ids: Ids,
    #[doc(hidden)]
    pub units: Units,
    #[doc(hidden)]
    pub reading: Reading,
    /// Each names the file.
    #[doc(hidden)]
    pub warnings: Vec<String>,
}

/// The rows of each job, where a job may have several: job j has `rows[first[j]..first[j + 1]]`.
#[derive(Clone, Debug)]
pub(super) struct Groups {
    rows: Vec<u32>,
    first: Vec<u32>,
}

impl Groups {
    /// From the job of each row. Unless its rows `are_windows`, a job has only its last.
    pub(super) fn new(jobs: &[u32], are_windows: bool) -> Self {
        let mut rows: Vec<u32> = (0..jobs.len() as u32).collect();
        rows.sort_by_key(|&row| jobs[row as usize]);
        if !are_windows {
            rows = rows
                .chunk_by(|&a, &b| jobs[a as usize] == jobs[b as usize])
                .map(|own| own[own.len() - 1])
                .collect();
        }
        let mut first = vec![0];
        for own in rows.chunk_by(|&a, &b| jobs[a as usize] == jobs[b as usize]) {
            first.push(first[first.len() - 1] + own.len() as u32);
        }
        Self { rows, first }
    }
}

impl JobFile {
    /// The id of the job at this index.
    pub fn id(&self, job: usize) -> String {
        self.ids.get(job).into()
    }

    /// A time of the [`instance`](Self::instance) as the file would write it: an exact number, a time
    /// of day, or ISO 8601.
    pub fn time_text(&self, time: Time) -> String {
        self.units.text(self.units.value(time))
    }

    /// How the file was read.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// What the user should know about it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The jobs on this many machines.
    pub fn instance(&self, machines: usize) -> Result<Instance> {
        if let Some((last, line)) = self.allowed.last.filter(|&(last, _)| last >= machines) {
            let cause = format!("there is no machine {last} among {}", counted(machines, "machine"));
            let remedy = format!(
                "machines count from 0: if the file counts from 1, lower its numbers by one;\n  if not, it needs --m {} or more",
                last + 1
            );
            return Err(FormatError::new(cause, remedy).at(line).in_file(&self.name));
        }
        let unusable = |error: InstanceError| {
            FormatError::new(error.to_string(), "the limits are listed in docs/formats.md")
                .in_file(&self.name)
        };
        self.build(machines).map_err(unusable)
    }

    fn build(&self, machines: usize) -> Result<Instance, InstanceError> {
        let mut instance = if self.groups.is_none() && self.allowed.last.is_none() {
            Instance::new(self.rows.clone(), machines)?
        } else {
            Instance::from_windows((0..self.ids.len()).map(|job| self.windows(job)), machines)?
        };
        if let Some(weights) = &self.weights {
            instance = instance.with_decimal_weights(weights.scaled.clone(), weights.decimals)?;
        }
        if self.required.is_empty() { Ok(instance) } else { instance.with_required(self.required.clone()) }
    }

    /// The fewest machines that have every machine which a window names.
    #[doc(hidden)]
    pub fn fewest_machines(&self) -> usize {
        self.allowed.last.map_or(1, |(last, _)| last + 1)
    }

    pub(super) fn rows_of(&self, job: usize) -> impl Iterator<Item = usize> {
        let groups = self.groups.as_ref();
        let places = groups.map_or(job..job + 1, |all| all.first[job] as usize..all.first[job + 1] as usize);
        places.map(move |place| groups.map_or(place, |all| all.rows[place] as usize))
    }

    pub(crate) fn windows(&self, job: usize) -> impl Iterator<Item = Window> {
        self.rows_of(job).map(|row| self.allowed.window(row, self.rows[row]))
    }

    /// Scales the jobs so that times with `decimals` decimals are whole too.
    pub(crate) fn refine(&mut self, decimals: u32) -> Result<()> {
        if decimals > self.units.decimals() { self.rescale(decimals, None) } else { Ok(()) }
    }

    /// The stand-in deadline of the jobs that have none.
    pub(crate) fn open_deadline(&self) -> Option<Decimal> {
        self.open.rows.first().map(|&row| self.units.value(self.rows[row].deadline))
    }

    /// Whether a window of the job at this index has no deadline. In the instance it has one that never binds.
    #[doc(hidden)]
    pub fn has_no_deadline(&self, job: usize) -> bool {
        self.rows_of(job).any(|row| self.open.rows.binary_search(&row).is_ok())
    }

    /// Moves the stand-in deadline so that it does not bind though the machines are taken up in each of
    /// the `busy` intervals. Their ends have no more decimals than the units.
    pub(crate) fn keep_open(&mut self, mut busy: Vec<[Decimal; 2]>) -> Result<()> {
        let Some(before) = self.open_deadline() else { return Ok(()) };
        let Open { from, work, .. } = &mut self.open;
        busy.sort_unstable();
        for [start, end] in busy {
            if from.plus(*work).is_some_and(|deadline| start < deadline) {
                *from = end.max(*from);
            }
        }
        // A sum that overflows is past the limit, as its first term is.
        let deadline = from.plus(*work).unwrap_or(*from);
        if deadline > before { self.rescale(self.units.decimals(), Some(deadline)) } else { Ok(()) }
    }

    fn rescale(&mut self, decimals: u32, open_deadline: Option<Decimal>) -> Result<()> {
        let (old, open) = (self.units, &self.open.rows);
        let values = |row: usize, job: &Job| {
            let [release, deadline, size] = old.values(job);
            [release, open_deadline.filter(|_| open.binary_search(&row).is_ok()).unwrap_or(deadline), size]
        };
        let all = self.rows.iter().enumerate().map(|(row, job)| values(row, job));
        self.units = Units::fit(all, decimals, old.habits).map_err(|(_, error)| error)?;
        self.rows.iter_mut().enumerate().for_each(|(row, job)| *job = self.units.job(values(row, job)));
        Ok(())
    }
}
