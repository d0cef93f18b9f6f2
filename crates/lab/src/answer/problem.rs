//! An instance with the user's ids and units.

use std::path::PathBuf;

use formats::{Ids, JobFile, Reading, Timetable, Units, quoted};
use model::{Instance, Schedule, Speed, Time, Window};
use solve::internal::MOST_NAMED;

/// An instance, with what it takes to speak of it in the user's terms.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The jobs and the machines, with whole numbers for times.
    pub instance: Instance,
    /// How the jobs were read.
    pub reading: Reading,
    /// What the user should know about the input.
    pub warnings: Vec<String>,
    #[doc(hidden)]
    pub ids: Ids,
    #[doc(hidden)]
    pub units: Units,
    /// The files that were read, which no output may replace.
    #[doc(hidden)]
    pub files: Vec<PathBuf>,
    /// The jobs with a window that the file gave no deadline, rising, each with the deadline that stands in.
    open_ended: Vec<(usize, Time)>,
}

impl Problem {
    /// `instance` holds the jobs of `file`.
    #[doc(hidden)]
    pub fn new(instance: Instance, file: JobFile) -> Self {
        let open = (0..instance.jobs().len()).filter(|&job| file.has_no_deadline(job));
        let stand_in = |job| Some((job, instance.windows(job).map(|window| window.deadline).max()?));
        let open_ended = open.filter_map(stand_in).collect();
        let JobFile { ids, units, reading, warnings, .. } = file;
        Self { instance, reading, warnings, ids, units, files: Vec::new(), open_ended }
    }

    /// The id of the job at this index.
    pub fn id(&self, job: usize) -> String {
        self.ids.get(job).into()
    }

    /// The same jobs in another instance, as on other machines.
    #[doc(hidden)]
    pub fn with_instance(self, instance: Instance) -> Self {
        Self { instance, ..self }
    }

    /// The deadline of one of the job's windows, if the file gave it one.
    #[doc(hidden)]
    pub fn deadline(&self, job: usize, window: &Window) -> Option<Time> {
        self.open_ended.binary_search(&(job, window.deadline)).is_err().then_some(window.deadline)
    }

    /// A time as the user's file would write it.
    pub fn time(&self, time: Time) -> String {
        self.units.text(self.units.value(time))
    }

    #[doc(hidden)]
    pub fn timetable(&self, schedule: &Schedule, speed: Speed) -> Timetable<'_> {
        Timetable::new(schedule, &self.instance, &self.ids, self.units, speed)
    }

    /// A sentence that names the required jobs which a verified schedule leaves out, if there are any.
    #[doc(hidden)]
    pub fn describe_required_late(&self, schedule: &Schedule) -> Option<String> {
        let mut missing: Vec<bool> =
            (0..self.instance.jobs().len()).map(|job| self.instance.is_required(job)).collect();
        schedule.placements().iter().for_each(|placement| missing[placement.job] = false);
        let late: Vec<usize> = (0..missing.len()).filter(|&job| missing[job]).collect();
        let ids: Vec<String> = late.iter().take(MOST_NAMED).map(|&job| quoted(&self.ids.get(job))).collect();
        let (count, ids) = (late.len(), ids.join(", "));
        match count {
            0 => None,
            1 => Some(format!("the required job {ids} is late")),
            2..=MOST_NAMED => Some(format!("{count} required jobs are late: {ids}")),
            _ => Some(format!("{count} required jobs are late: {ids} and more")),
        }
    }
}
