//! Schedule files: `id,machine,start,end`, in the units of their instance.

use std::borrow::Cow;
use std::io::{self, Write};

use super::error::{FormatError, Result};
use super::fields::name::is_total;
use super::fields::{Role, SCHEDULE};
use super::input::{Lines, Sheet, Source};
use super::instance::{Ids, JobFile};
use super::options::ReadOptions;
use super::quoting::{Tally, protect_cell, quoted};
use super::table;
use super::times::{Spelling, Times, Units, next_day};
use super::value::Decimal;
use model::{Fault, Instance, Placement, Schedule, Speed, Time, Window, verify_at_speed};

/// A schedule as it was written, not yet verified.
#[derive(Debug)]
pub struct ScheduleFile {
    pub entries: Vec<Entry>,
    /// The first row with an unknown id or a wrong end. The verifier sees neither.
    pub fault: Option<FormatError>,
    /// Each names the file.
    pub warnings: Vec<String>,
}

/// One row of a schedule file.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub line: usize,
    pub job: usize,
    pub machine: usize,
    pub start: Decimal,
    /// The size of the window that the row uses, or of the job's first if none holds it.
    pub size: Decimal,
}

impl ScheduleFile {
    /// Reads the schedule, and scales `instance` if the starts have finer decimals.
    pub fn read(source: &Source, instance: &mut JobFile, speed: Speed) -> Result<Self> {
        let name = source.name();
        let read = source
            .open(Sheet::Called("schedule"))
            .and_then(|input| Self::parse(input, &name, instance, speed));
        read.and_then(|file| file.refine(instance).map(|()| file)).map_err(|error| error.in_file(name))
    }

    pub(super) fn refine(&self, instance: &mut JobFile) -> Result<()> {
        let refine =
            |entry: &Entry| instance.refine(entry.start.scale()).map_err(|error| error.at(entry.line));
        self.entries.iter().try_for_each(refine)?;
        // A job with no deadline may run as late as the schedule likes.
        let Some(deadline) = instance.open_deadline() else { return Ok(()) };
        let is_beyond = |entry: &&Entry| {
            instance.has_no_deadline(entry.job) && entry.start.plus(entry.size) > Some(deadline)
        };
        let last = self.entries.iter().filter(is_beyond).map(|entry| entry.start).max();
        last.map_or(Ok(()), |last| {
            instance.keep_open(vec![[deadline.minus(1.into()).unwrap_or(deadline), last]])
        })
    }

    pub(super) fn parse(input: Lines, name: &str, instance: &JobFile, speed: Speed) -> Result<Self> {
        let JobFile { ids, units, .. } = instance;
        let (index, mut times) = (ids.index(), Times::new(&SCHEDULE, Spelling::beside(units.habits)));
        let (mut placed, mut fault, mut totals) = (Vec::new(), None, Tally::default());
        let mut layout = table::read(input, name, &SCHEDULE, &ReadOptions::default(), &mut |row| {
            // A job that is listed with nothing but its id does not run.
            if [Role::Machine, Role::Start, Role::End]
                .iter()
                .all(|&role| row.get(role).is_none_or(str::is_empty))
            {
                return Ok(());
            }
            let id = row.get(Role::Id).unwrap_or_default();
            let job = index.find(id, row.layout.separator.is_some());
            if job.is_none() && is_total(id) {
                totals.add(row.line);
                return Ok(());
            }
            if job.is_none() && fault.is_none() {
                let remedy = "use the instance's ids; where it has none, its jobs count from 1";
                fault = Some(
                    FormatError::new(format!("the instance has no job {}", quoted(id)), remedy).at(row.line),
                );
            }
            placed.push((job, row.get(Role::Machine).map_or(Ok(0), machine)?));
            times.push(row)
        })?;
        times.settle(&mut layout)?;
        layout.warnings.extend(totals.warning("row", "of totals left out"));

        let mut entries = Vec::with_capacity(placed.len());
        for (row, (job, machine)) in placed.into_iter().enumerate() {
            let Some(job) = job else { continue };
            let [mut start, mut end] =
                [Role::Start, Role::End].map(|role| times.get(role, row).unwrap_or_default());
            // In a plan that runs past midnight, 00:30 may stand for 24:30.
            if units.habits.past_midnight {
                let has = |time| {
                    instance
                        .windows(job)
                        .any(|window| (window.release..=window.deadline).contains(&units.time(time)))
                };
                let whole = start.rounded(units.decimals());
                start = if !has(whole) && has(next_day(whole)) { next_day(start) } else { start };
                end = if end < start { next_day(end) } else { end };
            }
            let end_in = |window: &Window| units.end(start, window.processing, speed);
            let is_right = |window: &Window| {
                !layout.has(Role::End) || end_in(window).is_some_and(|own| units.same_end(end, own, speed))
            };
            let holds = |window: &Window| {
                let [release, deadline, _] = units.values(&window.as_job());
                window.allows(machine)
                    && release <= start
                    && end_in(window).is_some_and(|end| end <= deadline)
            };
            let rank = |window: &Window| {
                (!is_right(window), !holds(window), holds(window).then_some(window.processing))
            };
            let Some(window) = instance.windows(job).min_by_key(rank) else { continue };
            let expected = end_in(&window);
            if !is_right(&window) && fault.is_none() {
                fault = Some(wrong_end(&ids.get(job), units, [start, end], expected).at(times.line(row)));
            }
            entries.push(Entry {
                line: times.line(row),
                job,
                machine,
                start,
                size: units.values(&window.as_job())[2],
            });
        }
        let warnings = layout.warnings.iter().map(|warning| format!("{name}: {warning}")).collect();
        Ok(Self { entries, fault: fault.map(|fault| fault.in_file(name)), warnings })
    }

    /// The verifier's verdict. It gives a job the least size that a window has for it, so a schedule
    /// whose ends say otherwise is also judged with the sizes that it states.
    pub fn verify(&self, instance: &Instance, units: &Units, speed: Speed) -> Result<usize, Fault> {
        let schedule = self.schedule(units);
        let throughput = verify_at_speed(instance, &schedule, speed)?;
        if !instance.has_windows() {
            return Ok(throughput);
        }
        let mut sizes = vec![None; instance.jobs().len()];
        self.entries.iter().for_each(|entry| sizes[entry.job] = Some(entry.size));
        let windows = sizes.into_iter().enumerate().map(|(job, size)| {
            instance
                .windows(job)
                .filter(move |window| size.is_none_or(|size| units.values(&window.as_job())[2] == size))
        });
        let stated = Instance::from_windows(windows, instance.machines())
            .and_then(|stated| stated.with_blocked(instance.blocked().to_vec()))
            .expect("each job keeps a window, and the limits held for more");
        verify_at_speed(&stated, &schedule, speed)
    }

    /// The schedule in `units`, which are as fine as its starts.
    pub fn schedule(&self, units: &Units) -> Schedule {
        self.entries
            .iter()
            .map(|entry| Placement::new(entry.job, entry.machine, units.time(entry.start)))
            .collect()
    }
}

fn wrong_end(id: &str, units: &Units, [start, end]: [Decimal; 2], expected: Option<Decimal>) -> FormatError {
    let expected = expected.map_or("another time".into(), |expected| units.text(expected));
    let (start, end) = (units.text(start), units.text(end));
    FormatError::new(
        format!("job {} starts at {start}, so it ends at {expected}, not at {end}", quoted(id)),
        "an end is the start plus the size, which --speed divides",
    )
}

/// A machine's number. One below zero or too large to hold becomes a machine that no instance has.
pub(super) fn machine(text: &str) -> Result<usize> {
    let whole = text.parse().ok().or_else(|| text.replace(',', ".").parse::<Decimal>().ok()?.at_scale(0));
    let no_number = || {
        FormatError::new(format!("machine {} is not a whole number", quoted(text)), "count machines from 0")
    };
    whole.map(|number: i128| number.try_into().unwrap_or(usize::MAX)).ok_or_else(no_number)
}

/// One row of a schedule, in the user's terms.
pub struct WrittenRow<'a> {
    pub job: usize,
    pub id: Cow<'a, str>,
    pub machine: usize,
    pub start: String,
    pub end: String,
}

/// A verified schedule with what it takes to show it in the user's terms.
pub struct Timetable<'a> {
    placements: Vec<Placement>,
    instance: &'a Instance,
    ids: &'a Ids,
    pub units: Units,
    speed: Speed,
}

impl<'a> Timetable<'a> {
    pub fn new(
        schedule: &Schedule,
        instance: &'a Instance,
        ids: &'a Ids,
        units: Units,
        speed: Speed,
    ) -> Self {
        let mut placements = schedule.placements().to_vec();
        placements.sort_unstable_by_key(|p| (p.machine, p.start, size_of(instance, p), p.job));
        Self { placements, instance, ids, units, speed }
    }

    /// The rows, by machine and then by start.
    pub fn rows(&self) -> impl Iterator<Item = WrittenRow<'a>> {
        self.placements.iter().map(|placement| {
            let start = self.units.value(placement.start);
            let end = self.units.end(start, size_of(self.instance, placement), self.speed);
            let end = end.expect("the limits of `Units` leave room for every end");
            let (start, end) = (self.units.text(start), self.units.text(end));
            let Placement { job, machine, .. } = *placement;
            WrittenRow { job, id: self.ids.get(job), machine, start, end }
        })
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "id,machine,start,end")?;
        self.rows().try_for_each(|row| {
            writeln!(out, "{},{},{},{}", id_cell(&row.id), row.machine, row.start, row.end)
        })
    }
}

/// At a higher speed a job may run in a window that would not hold it otherwise.
fn size_of(instance: &Instance, placement: &Placement) -> Time {
    instance
        .window_of(placement)
        .map_or(instance.jobs()[placement.job].processing, |window| window.processing)
}

/// An id as the first cell of a line, where it must not pass for a formula, a comment or two cells.
fn id_cell(id: &str) -> Cow<'_, str> {
    let cell = protect_cell(id);
    if cell.contains([',', ';', '\t', '"', '\n']) || cell.starts_with(['#', '%', '/']) {
        return format!("\"{}\"", cell.replace('"', "\"\"")).into();
    }
    cell
}
