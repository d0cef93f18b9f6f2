use std::io::{self, Write};

use formats::{Ids, JobFile, Reading, Units, protect_cell, quoted};
use model::{Instance, Schedule, Time, Window};
use solve::internal::{Late, LateJobs, MOST_NAMED};

/// An instance, with what it takes to speak of it in the user's terms.
#[derive(Clone)]
pub struct Problem {
    pub instance: Instance,
    pub ids: Ids,
    pub units: Units,
    pub reading: Reading,
    /// The jobs with a window that the file gave no deadline, rising, each with the deadline that stands in.
    open_ended: Vec<(usize, Time)>,
}

impl Problem {
    /// `instance` holds the jobs of `file`.
    pub fn new(instance: Instance, file: JobFile) -> Self {
        let open = (0..instance.jobs().len()).filter(|&job| file.has_no_deadline(job));
        let stand_in = |job| Some((job, instance.windows(job).map(|window| window.deadline).max()?));
        let open_ended = open.filter_map(stand_in).collect();
        let JobFile { ids, units, reading, .. } = file;
        Self { instance, ids, units, reading, open_ended }
    }

    /// The same jobs in another instance, as on other machines.
    pub fn with_instance(self, instance: Instance) -> Self {
        Self { instance, ..self }
    }

    /// The deadline of one of the job's windows, if the file gave it one.
    pub fn deadline(&self, job: usize, window: &Window) -> Option<Time> {
        self.open_ended.binary_search(&(job, window.deadline)).is_err().then_some(window.deadline)
    }

    /// A time as the user's file would write it.
    pub fn time(&self, time: Time) -> String {
        self.units.text(self.units.value(time))
    }

    /// Writes the table `id,reason,detail`, with `weight` and `required` where the instance has them.
    pub fn write_late(&self, out: &mut dyn Write, late: &LateJobs) -> io::Result<()> {
        let Self { instance, ids, .. } = self;
        let mut table = csv::Writer::from_writer(out);
        let mut write = |cells: [&str; 5]| {
            let shown = [true, instance.is_weighted(), instance.has_required(), true, true];
            let cells = cells.iter().zip(shown).filter(|(_, shown)| *shown);
            table.write_record(cells.map(|(cell, _)| protect_cell(cell).into_owned()))
        };
        write(["id", "weight", "required", "reason", "detail"])?;
        for Late { job, reason } in late.iter() {
            let detail = reason.detail(|job| ids.get(job).into(), |time| self.time(time));
            let weight = instance.weight_text(instance.weight(job));
            let required = if instance.is_required(job) { "yes" } else { "no" };
            write([&ids.get(job), &weight, required, reason.name(), detail.trim_start_matches([',', ' '])])?;
        }
        table.flush()
    }

    /// A sentence that names the required jobs which a verified schedule leaves out, if there are any.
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
