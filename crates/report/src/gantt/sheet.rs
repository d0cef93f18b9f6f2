//! The chart as a picture: the machines, and under them each job's windows with its run inside.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::axis::{Axis, Tick};
use super::window_used;
use super::{Shown, duration, placements, title};
use crate::Labels;
use crate::draw::{Canvas, Colour, FAINT, GREY, INK, LABEL, PAGE_WIDTH, SMALL, Stroke, TITLE, WHITE, tint};
use lab::answer::{Answer, LateJobs};
use model::{Instance, Placement, Speed, Time, Window};
use solve::Solved;

/// Up to this many jobs get a named line each; more share lines.
const MOST_NAMED: usize = 60;
/// More than this could not be told apart, so only the first by release are drawn.
const MOST_DRAWN: usize = 3_000;
const MOST_WINDOWS: usize = 30_000;
const EDGE: f64 = 6.0;
const LINE: f64 = 8.5;
const WIDEST_NAME: f64 = 90.0;
const WIDEST_REMARK: f64 = 150.0;
const LATE: Colour = Colour(165, 165, 165);
const BREAK: Colour = Colour(250, 238, 200);
const ALARM: Colour = Colour(180, 30, 30);

/// What the schedules of one instance share: the jobs drawn, their lines, and the time axis.
pub(super) struct Sheet<'a> {
    instance: &'a Instance,
    labels: Labels<'a>,
    axis: Axis,
    shown: Shown,
    /// The line of each job that is shown.
    lines: Vec<usize>,
    left: f64,
    right: f64,
}

/// One schedule, with the words at the end of each named line.
struct Run {
    title: String,
    speed: Speed,
    placed: Vec<Option<Placement>>,
    remarks: Vec<String>,
}

impl<'a> Sheet<'a> {
    pub fn of(answer: &'a Answer) -> Self {
        let mut sheet = Self::new(&answer.problem.instance, Labels::of(&answer.problem));
        sheet.shown.end_with(answer);
        sheet
    }

    pub fn new(instance: &'a Instance, labels: Labels<'a>) -> Self {
        let shown = Shown::new(instance, MOST_DRAWN, MOST_WINDOWS);
        let lines = if instance.jobs().len() <= MOST_NAMED {
            (0..shown.jobs.len()).collect()
        } else {
            shared_lines(&shown)
        };
        Self { instance, labels, axis: Axis::new(labels.units()), shown, lines, left: 0.0, right: 0.0 }
    }

    fn is_named(&self) -> bool {
        self.instance.jobs().len() <= MOST_NAMED
    }

    fn named_jobs(&self) -> impl Iterator<Item = usize> {
        self.shown.jobs.iter().map(|job| job.2).take_while(|_| self.is_named())
    }

    /// The ids that the picture shows.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.named_jobs().map(|job| self.labels.job(job))
    }

    fn x(&self, time: Time) -> f64 {
        let (first, last) = self.shown.times;
        self.left + self.width(time.clamp(first, last).abs_diff(first) as f64)
    }

    fn width(&self, duration: f64) -> f64 {
        duration * (self.right - self.left) / self.shown.times.1.abs_diff(self.shown.times.0).max(1) as f64
    }

    pub fn draw(&mut self, runs: &[(&str, &Solved)]) -> Canvas {
        let runs: Vec<Run> = runs.iter().map(|(name, solved)| self.describe(name, solved)).collect();
        let names = self.names().map(|name| SMALL.width(&name).min(WIDEST_NAME));
        self.left =
            EDGE + 4.0 + names.fold(SMALL.width(&format!("machine {}", self.instance.machines())), f64::max);
        let remarks =
            runs.iter().flat_map(|run| &run.remarks).map(|text| SMALL.width(text).min(WIDEST_REMARK) + 5.0);
        self.right = PAGE_WIDTH - EDGE - remarks.fold(0.0, f64::max);

        let mut canvas = Canvas::new(PAGE_WIDTH, 0.0);
        let bottom = runs.iter().fold(EDGE, |top, run| self.run(&mut canvas, run, top) + 6.0);
        let mut note =
            "A pale bar is a job's window and a solid one is where it runs; a grey job is late, and \
                        its outline shows its size."
                .to_owned();
        if !self.instance.blocked().is_empty() {
            note += " A machine has a break where it is black, and all have one in a yellow band.";
        }
        note += &self.shown.notes(self.instance);
        canvas.height =
            canvas.paragraph((EDGE, bottom), PAGE_WIDTH - 2.0 * EDGE, &note, SMALL.coloured(GREY)) + EDGE;
        canvas
    }

    fn describe(&self, name: &str, solved: &Solved) -> Run {
        let placed = placements(self.instance, solved);
        let late = self.is_named().then(|| LateJobs::new(self.instance, solved.schedule(), solved.speed()));
        let remark = |job: usize| match placed[job] {
            Some(at) => Some(format!("machine {} at {}", at.machine, self.axis.moment(at.start))),
            None => {
                let state = if self.instance.is_required(job) { "required, late" } else { "late" };
                Some(format!("{state}: {}", late.as_ref()?.reason(job).name()))
            }
        };
        let remarks = self.named_jobs().filter_map(remark).collect();
        Run { title: title(self.instance, name, solved), speed: solved.speed(), placed, remarks }
    }

    /// Draws one schedule from `top` down, and gives the height at which it ends.
    fn run(&self, canvas: &mut Canvas, run: &Run, top: f64) -> f64 {
        let machines = self.instance.machines() as f64;
        let top = canvas.paragraph((self.left, top), PAGE_WIDTH - EDGE - self.left, &run.title, TITLE) + 3.0;
        let lane = (160.0 / machines).min(12.0);
        let line_count = self.lines.iter().map(|line| line + 1).max().unwrap_or(1) as f64;
        let line = if self.is_named() { LINE } else { (380.0 / line_count).min(5.0) };
        let windows = top + lane * machines + 6.0;
        let bottom = windows + line * line_count + 2.0;
        for block in self.instance.blocked().iter().take(MOST_DRAWN) {
            if block.machine.is_none() || self.instance.machines() == 1 {
                canvas.rect((self.x(block.start), top), (self.x(block.end), bottom), BREAK);
            }
        }
        let end = self.time_axis(canvas, top, bottom);
        self.machines(canvas, top, lane);

        for (index, (&(.., job), &at)) in self.shown.jobs.iter().zip(&self.lines).enumerate() {
            let y = windows + (at as f64 + 0.5) * line;
            self.windows(canvas, run, job, (y, line));
            if let Some(placement) = run.placed[job] {
                self.on_machine(
                    canvas,
                    run,
                    placement,
                    (top + (placement.machine as f64 + 0.5) * lane, lane),
                );
            }
            if let Some(remark) = run.remarks.get(index) {
                let late = if self.instance.is_required(job) { ALARM } else { GREY };
                let font = SMALL.coloured(if run.placed[job].is_some() { INK } else { late });
                canvas.text(
                    (self.left - 4.0, y),
                    &SMALL.fit(&self.labels.job(job), WIDEST_NAME),
                    font.right(),
                );
                canvas.text((self.right + 5.0, y), &SMALL.fit(remark, WIDEST_REMARK), font);
            }
        }
        end
    }

    fn machines(&self, canvas: &mut Canvas, top: f64, lane: f64) {
        let machines = self.instance.machines();
        let band = |first: usize, last: usize| {
            (top + (first as f64 + 0.08) * lane, top + (last as f64 + 0.92) * lane)
        };
        for machine in (0..machines).step_by((SMALL.line_height() / lane).ceil() as usize) {
            let (upper, lower) = band(machine, machine);
            canvas.rect((self.left, upper), (self.right, lower), tint(FAINT, 0.6));
            canvas.text(
                (self.left - 4.0, (upper + lower) / 2.0),
                &format!("machine {machine}"),
                SMALL.right(),
            );
        }
        for block in self.instance.blocked().iter().take(MOST_DRAWN) {
            let (upper, lower) = band(block.machine.unwrap_or(0), block.machine.unwrap_or(machines - 1));
            canvas.rect((self.x(block.start), upper), (self.x(block.end), lower), INK);
        }
    }

    fn on_machine(&self, canvas: &mut Canvas, run: &Run, placement: Placement, (y, height): (f64, f64)) {
        let size = window_used(self.instance, &placement, run.speed).processing;
        let length = self.width(duration(size, run.speed));
        // A sliver of white parts neighbours of one colour.
        let (start, drawn) = (self.x(placement.start), (length - 0.5).max(0.7 * length).max(0.15));
        canvas.rect((start, y - 0.42 * height), (start + drawn, y + 0.42 * height), self.shown.colour(size));
        let name = self.labels.job(placement.job);
        if self.is_named() && height >= LINE && SMALL.width(&name) + 1.0 <= drawn {
            canvas.text((start + drawn / 2.0, y), &name, SMALL.centred().coloured(WHITE));
        }
    }

    fn windows(&self, canvas: &mut Canvas, run: &Run, job: usize, (y, height): (f64, f64)) {
        let (upper, lower) = (y - 0.36 * height, y + 0.36 * height);
        let bar = |start: Time, size: Time| {
            let end = self.x(start) + self.width(duration(size, run.speed)).max(0.3);
            ((self.x(start), upper), (end.min(self.right + 0.3), lower))
        };
        let placed = run.placed[job];
        // A window that its run fills would show only as a pale fringe.
        let is_filled = |window: &Window| {
            let fills = |at: Placement| {
                (at.start, at.start.saturating_add(window.processing)) == (window.release, window.deadline)
            };
            run.speed == Speed::NORMAL
                && placed.is_some_and(|at| fills(at) && window_used(self.instance, &at, run.speed) == *window)
        };
        for window in self.instance.windows(job).filter(|window| !is_filled(window)) {
            let colour = if placed.is_some() { self.shown.colour(window.processing) } else { LATE };
            let end = self.x(window.deadline.max(window.release));
            canvas.rect((self.x(window.release), upper), (end, lower), tint(colour, 0.28));
        }
        if let Some(placement) = placed {
            let size = window_used(self.instance, &placement, run.speed).processing;
            let (from, to) = bar(placement.start, size);
            canvas.rect(from, to, self.shown.colour(size));
        } else {
            let first = self.instance.jobs()[job];
            let (from, to) = bar(first.release, first.processing);
            canvas.outline(from, to, Stroke::new(GREY, (0.1 * height).min(0.4)));
        }
    }

    /// Where a label that is centred on `time` begins and ends, once it is moved inside the page.
    fn label_place(&self, time: Time, text: &str) -> (f64, f64) {
        let width = LABEL.width(text);
        let start = (self.x(time) - width / 2.0).min(PAGE_WIDTH - 1.0 - width).max(1.0);
        (start, start + width)
    }

    /// Draws the axis at `bottom`, with grid lines up to `top`, and gives the height at which it ends.
    fn time_axis(&self, canvas: &mut Canvas, top: f64, bottom: f64) -> f64 {
        let place = |tick: &Tick| self.label_place(tick.time, &tick.label);
        let has_room =
            |ticks: &[Tick]| ticks.windows(2).all(|pair| place(&pair[0]).1 + 7.0 <= place(&pair[1]).0);
        let ticks = self.axis.ticks(self.shown.times, has_room);
        // From the right, so that the first day gives way to one that begins just after it.
        let mut taken = f64::INFINITY;
        for tick in ticks.iter().rev() {
            let x = self.x(tick.time);
            canvas.line((x, top), (x, bottom), Stroke::new(FAINT, 0.4));
            canvas.line((x, bottom), (x, bottom + 2.5), Stroke::new(INK, 0.5));
            canvas.text((place(tick).0, bottom + 8.0), &tick.label, LABEL);
            if let Some(below) = &tick.below
                && let (start, end) = self.label_place(tick.time, below)
                && end + 3.0 <= taken
            {
                canvas.text((start, bottom + 8.0 + LABEL.line_height()), below, LABEL.coloured(GREY));
                taken = start;
            }
        }
        canvas.line((self.left, bottom), (self.right, bottom), Stroke::new(INK, 0.5));
        bottom + 13.0 + if taken.is_finite() { LABEL.line_height() } else { 0.0 }
    }
}

/// Gives each job the first line that is free.
fn shared_lines(shown: &Shown) -> Vec<usize> {
    let mut busy: BinaryHeap<Reverse<(Time, usize)>> = BinaryHeap::new();
    let mut free = BinaryHeap::new();
    let place = |&(first, last, _): &(Time, Time, usize)| {
        while let Some(&Reverse((_, line))) = busy.peek().filter(|until| until.0.0 < first) {
            free.push(Reverse(line));
            busy.pop();
        }
        let line = free.pop().map_or(busy.len(), |Reverse(line)| line);
        busy.push(Reverse((last, line)));
        line
    };
    shown.jobs.iter().map(place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use solve::algorithm;
    use solve::testing::{feature, general_instance, run};

    #[test]
    fn no_text_leaves_the_sheet_or_meets_other_text() {
        for features in 0..feature::COMBINATIONS {
            let instance = general_instance(features, 20, 4, features);
            let solved = run(algorithm("earliest-finish").unwrap(), &instance);
            let canvas = Sheet::new(&instance, Labels::PLAIN).draw(&[("earliest-finish", &solved)]);
            assert_eq!(canvas.misplaced_text(), None, "features {features}");
        }
    }
}
