//! A schedule drawn over its jobs' windows: as a picture, or as a page to zoom and search.

mod axis;
mod page;
mod sheet;

use std::path::Path;

use super::draw::{Colour, PALETTE, check_picture_path, has_glyphs};
use super::{Labels, ReportError};
use formats::{quoted, write_atomically};
use lab::answer::Answer;
use model::{Instance, Placement, Speed, Time};
use sheet::Sheet;
use solve::Solved;

/// With more sizes than this, colours could not be told apart.
const MOST_COLOURS: usize = 6;

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    endings.iter().any(|ending| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending)))
}

fn is_page(path: &Path) -> bool {
    has_ending(path, &["html", "htm"])
}

/// Refuses, before any work, a name whose extension is no chart that this build can draw.
pub fn check_gantt_path(path: &Path) -> Result<(), ReportError> {
    match check_picture_path(path) {
        _ if is_page(path) => Ok(()),
        Err(ReportError::UnknownFormat(path)) => Err(ReportError::UnknownChart(path)),
        other => other.map(drop),
    }
}

/// The chart as the text of an SVG picture.
pub fn gantt_svg(answer: &Answer) -> Result<String, ReportError> {
    Ok(Sheet::of(answer).draw(&[(&answer.algorithm, &answer.solved)]).svg())
}

/// Writes the kind of chart that the extension of `path` names. Gives a warning if it cannot show some id.
pub fn gantt(path: &Path, answer: &Answer) -> Result<Option<String>, ReportError> {
    // A viewer draws the text of these two with its own fonts.
    if is_page(path) || has_ending(path, &["svg"]) {
        let text = if is_page(path) { page::write(answer) } else { gantt_svg(answer)? };
        write_atomically(path, text.as_bytes())?;
        return Ok(None);
    }
    let mut sheet = Sheet::of(answer);
    sheet.draw(&[(&answer.algorithm, &answer.solved)]).save(path)?;
    let mut lacking = sheet.names().filter(|name| !has_glyphs(name));
    Ok(lacking.next().map(|first| {
        let others =
            Some(lacking.count()).filter(|&count| count > 0).map(|count| format!(" and {count} more"));
        format!(
            "{}: the built-in font lacks letters of the id {}{}; an .svg or .html chart uses your own fonts",
            path.display(),
            quoted(&first),
            others.unwrap_or_default()
        )
    }))
}

/// Draws schedules of one instance one above the other, on the same time axis.
pub fn gantt_of_several(
    path: &Path,
    instance: &Instance,
    runs: &[(&str, &Solved)],
    labels: Labels,
) -> Result<(), ReportError> {
    Sheet::new(instance, labels).draw(runs).save(path)
}

/// The jobs that a chart has room for, and what both forms need to know of them.
struct Shown {
    /// Each job with the first and the last time of its windows, in that order.
    jobs: Vec<(Time, Time, usize)>,
    /// The first and the last time of them all.
    times: (Time, Time),
    sizes: Vec<Time>,
}

impl Shown {
    /// The first jobs by release, up to a number of jobs and of windows.
    fn new(instance: &Instance, most_jobs: usize, most_windows: usize) -> Self {
        let reach = |job| {
            let times = instance.windows(job).flat_map(|window| [window.release, window.deadline]);
            times.fold((Time::MAX, Time::MIN, job), |(first, last, _), time| {
                (first.min(time), last.max(time), job)
            })
        };
        let mut jobs: Vec<_> = (0..instance.jobs().len()).map(reach).collect();
        jobs.sort_unstable();
        let mut windows = 0;
        let has_room = |&&(.., job): &&(Time, Time, usize)| {
            windows += instance.windows(job).count();
            windows <= most_windows
        };
        jobs.truncate(jobs.iter().take(most_jobs).take_while(has_room).count());
        let times = (jobs.first().map_or(0, |job| job.0), jobs.iter().map(|job| job.1).max().unwrap_or(1));
        Self { jobs, times, sizes: instance.sizes() }
    }

    /// Ends the axis with the last deadline or run, not with the time that stands in for no deadline.
    fn end_with(&mut self, Answer { problem, solved, .. }: &Answer) {
        let instance = &problem.instance;
        let windows = instance.all_windows().map(|(job, window)| {
            let earliest_end = window.release.saturating_add(window.processing);
            problem.deadline(job, &window).map_or(earliest_end, |deadline| deadline.max(window.release))
        });
        let runs = solved.schedule().placements().iter();
        let ends =
            runs.map(|at| at.start.saturating_add(window_used(instance, at, solved.speed()).processing));
        self.times.1 = windows.chain(ends).max().map_or(self.times.1, |last| last.min(self.times.1));
    }

    fn colour(&self, size: Time) -> Colour {
        PALETTE[if self.sizes.len() <= MOST_COLOURS {
            self.sizes.partition_point(|&less| less < size)
        } else {
            0
        }]
    }

    /// What a reader must know beyond the shapes.
    fn notes(&self, instance: &Instance) -> String {
        let mut notes = String::new();
        if (2..=MOST_COLOURS).contains(&self.sizes.len()) {
            notes += " Bars of one colour have one size.";
        }
        if self.jobs.len() < instance.jobs().len() {
            notes += &format!(" Only the first {} jobs by release are drawn.", self.jobs.len());
        }
        notes
    }
}

fn title(instance: &Instance, name: &str, solved: &Solved) -> String {
    let mut title = format!("{name}: {} of {} jobs on time", solved.throughput(), instance.jobs().len());
    if solved.speed() != Speed::NORMAL {
        title += &format!(" at speed {}", solved.speed());
    }
    if instance.is_weighted() {
        let [weight, total] =
            [solved.weight(), instance.total_weight()].map(|weight| instance.weight_text(weight));
        title += &format!(", weight {weight} of {total}");
    }
    title
}

/// Each job's placement, if it has one.
fn placements(instance: &Instance, solved: &Solved) -> Vec<Option<Placement>> {
    let mut placed = vec![None; instance.jobs().len()];
    solved.schedule().placements().iter().for_each(|placement| placed[placement.job] = Some(*placement));
    placed
}

/// How long a job of `size` runs, for drawing.
fn duration(size: Time, speed: Speed) -> f64 {
    let (faster, normal) = speed.fraction();
    size as f64 * normal as f64 / faster as f64
}

/// The window in which a verified placement runs.
fn window_used(
    instance: &model::Instance,
    placement: &model::Placement,
    speed: model::Speed,
) -> model::Window {
    instance.window_at_speed(placement, speed).expect("the placement is verified")
}
