//! A schedule drawn over its jobs' windows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::Path;

use super::ReportError;
use super::draw::{
    Canvas, Colour, FAINT, GREY, INK, LABEL, PAGE_WIDTH, PALETTE, SMALL, Stroke, TITLE, WHITE,
};
use super::draw::{clock_step, round_step, tint};
use crate::model::{Instance, Placement, Time};
use crate::solve::Solved;

/// Up to this many jobs get a named line each; more share lines.
const MOST_NAMED: usize = 60;
/// More than this could not be told apart, so only the first by release are drawn.
const MOST_DRAWN: usize = 3_000;
const EDGE: f64 = 6.0;
const LINE: f64 = 8.5;
const LATE: Colour = Colour(165, 165, 165);

/// The user's own words for jobs and times.
#[derive(Clone, Copy)]
pub(crate) struct Labels<'a> {
    /// The id of the job at an index.
    pub job: &'a dyn Fn(usize) -> String,
    pub time: &'a dyn Fn(Time) -> String,
    /// The length of a second, if times are read off a clock.
    pub second: Option<f64>,
}

impl Labels<'_> {
    /// Jobs counted from 1, and times as they are.
    pub const PLAIN: Labels<'static> =
        Labels { job: &|index| (index + 1).to_string(), time: &|time| time.to_string(), second: None };
}

/// Draws the schedule that the algorithm `name` found, as the picture that `path`'s extension names.
pub(crate) fn gantt(
    path: &Path,
    instance: &Instance,
    name: &str,
    solved: &Solved,
    labels: Labels,
) -> Result<(), ReportError> {
    gantt_of_several(path, instance, &[(name, solved)], labels)
}

/// Draws schedules of one instance one above the other, on the same time axis.
pub(crate) fn gantt_of_several(
    path: &Path,
    instance: &Instance,
    runs: &[(&str, &Solved)],
    labels: Labels,
) -> Result<(), ReportError> {
    Sheet::new(instance, labels).draw(runs).save(path)
}

/// What the schedules of one instance share: the jobs drawn, their lines, and the time axis.
struct Sheet<'a> {
    instance: &'a Instance,
    labels: Labels<'a>,
    /// A job and its line, in order of release.
    lines: Vec<(usize, usize)>,
    sizes: Vec<Time>,
    times: (Time, Time),
    left: f64,
}

impl<'a> Sheet<'a> {
    fn new(instance: &'a Instance, labels: Labels<'a>) -> Self {
        let jobs = instance.jobs();
        let mut order: Vec<usize> = (0..jobs.len()).collect();
        order.sort_by_key(|&index| (jobs[index].release, jobs[index].deadline));
        order.truncate(MOST_DRAWN);
        let times = || order.iter().flat_map(|&index| [jobs[index].release, jobs[index].deadline]);
        let times = (times().min().unwrap_or(0), times().max().unwrap_or(1));
        let named = order.iter().filter(|_| jobs.len() <= MOST_NAMED);
        let names = named.map(|&index| SMALL.width(&(labels.job)(index)).min(90.0));
        let left =
            EDGE + 4.0 + names.fold(SMALL.width(&format!("machine {}", instance.machines())), f64::max);
        Self { instance, labels, lines: lines(instance, order), sizes: instance.sizes(), times, left }
    }

    fn x(&self, time: Time) -> f64 {
        let (first, last) = self.times;
        let share = time.clamp(first, last).abs_diff(first) as f64 / last.abs_diff(first).max(1) as f64;
        self.left + share * (PAGE_WIDTH - EDGE - self.left)
    }

    fn colour(&self, job: usize) -> Colour {
        let rank = self.sizes.partition_point(|&size| size < self.instance.jobs()[job].processing);
        PALETTE[if self.sizes.len() <= 6 { rank } else { 0 }]
    }

    fn draw(&self, runs: &[(&str, &Solved)]) -> Canvas {
        let mut canvas = Canvas::new(PAGE_WIDTH, 0.0);
        let bottom =
            runs.iter().fold(EDGE, |top, (name, solved)| self.run(&mut canvas, name, solved, top) + 6.0);
        let mut note =
            "A pale bar is a job's window and a solid one is where it runs; a grey job is late, and \
                        its outline shows its size."
                .to_owned();
        if (2..=6).contains(&self.sizes.len()) {
            note += " Jobs of one colour have one size.";
        }
        if !self.instance.blocked().is_empty() {
            note += " A machine is blocked where it is black.";
        }
        if self.instance.jobs().len() > MOST_DRAWN {
            note += &format!(" Only the first {MOST_DRAWN} jobs by release are drawn.");
        }
        canvas.height =
            canvas.paragraph((EDGE, bottom), PAGE_WIDTH - 2.0 * EDGE, &note, SMALL.coloured(GREY)) + EDGE;
        canvas
    }

    /// Draws one schedule from `top` down, and gives the height at which it ends.
    fn run(&self, canvas: &mut Canvas, name: &str, solved: &Solved, top: f64) -> f64 {
        let (n, machines) = (self.instance.jobs().len(), self.instance.machines());
        let mut title = format!("{name}: {} of {n} jobs on time", solved.throughput());
        if solved.speed != crate::model::Speed::NORMAL {
            title += &format!(" at speed {}", solved.speed);
        }
        let top = canvas.paragraph((self.left, top), PAGE_WIDTH - EDGE - self.left, &title, TITLE) + 3.0;
        let lane = (160.0 / machines as f64).min(12.0);
        let line_count = self.lines.iter().map(|line| line.1 + 1).max().unwrap_or(1) as f64;
        let line = if n <= MOST_NAMED { LINE } else { (380.0 / line_count).min(5.0) };
        let windows = top + lane * machines as f64 + 6.0;
        let end = self.time_axis(canvas, top, windows + line * line_count + 2.0);
        self.machines(canvas, top, lane);

        let mut placed: Vec<Option<Placement>> = vec![None; n];
        solved.schedule().placements().iter().for_each(|placement| placed[placement.job] = Some(*placement));
        let (faster, normal) = solved.speed.fraction();
        for &(job, index) in &self.lines {
            let size = self.instance.jobs()[job].processing as f64 * normal as f64 / faster as f64;
            let length =
                size * (PAGE_WIDTH - EDGE - self.left) / self.times.1.abs_diff(self.times.0).max(1) as f64;
            self.window(canvas, job, placed[job], length, (windows + (index as f64 + 0.5) * line, line));
            if let Some(placement) = placed[job] {
                self.on_machine(
                    canvas,
                    placement,
                    length,
                    (top + (placement.machine as f64 + 0.5) * lane, lane),
                );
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
            canvas.rect((self.left, upper), (PAGE_WIDTH - EDGE, lower), tint(FAINT, 0.6));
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

    fn on_machine(&self, canvas: &mut Canvas, placement: Placement, length: f64, (y, height): (f64, f64)) {
        // A sliver of white parts neighbours of one colour.
        let (start, drawn) = (self.x(placement.start), (length - 0.5).max(0.7 * length).max(0.15));
        canvas.rect(
            (start, y - 0.42 * height),
            (start + drawn, y + 0.42 * height),
            self.colour(placement.job),
        );
        let name = (self.labels.job)(placement.job);
        if self.lines.len() <= MOST_NAMED && height >= LINE && SMALL.width(&name) + 1.0 <= drawn {
            canvas.text((start + drawn / 2.0, y), &name, SMALL.centred().coloured(WHITE));
        }
    }

    fn window(
        &self,
        canvas: &mut Canvas,
        job: usize,
        placed: Option<Placement>,
        length: f64,
        (y, height): (f64, f64),
    ) {
        let (release, deadline) = (self.instance.jobs()[job].release, self.instance.jobs()[job].deadline);
        let colour = if placed.is_some() { self.colour(job) } else { LATE };
        let (upper, lower) = (y - 0.36 * height, y + 0.36 * height);
        canvas.rect((self.x(release), upper), (self.x(deadline.max(release)), lower), tint(colour, 0.28));
        let start = self.x(placed.map_or(release, |placement| placement.start));
        let end = (start + length.max(0.3)).min(PAGE_WIDTH - EDGE + 0.3);
        match placed {
            Some(_) => canvas.rect((start, upper), (end, lower), colour),
            None => canvas.outline((start, upper), (end, lower), Stroke::new(GREY, (0.1 * height).min(0.4))),
        }
        if self.instance.jobs().len() <= MOST_NAMED {
            let font = SMALL.right().coloured(if placed.is_some() { INK } else { GREY });
            canvas.text((self.left - 4.0, y), &SMALL.fit(&(self.labels.job)(job), 90.0), font);
        }
    }

    /// Draws the axis at `bottom`, with grid lines up to `top`, and gives the height at which it ends.
    fn time_axis(&self, canvas: &mut Canvas, top: f64, bottom: f64) -> f64 {
        let (first, last) = self.times;
        let width = |time: Time| LABEL.width(&(self.labels.time)(time));
        let most_ticks = ((PAGE_WIDTH - self.left) / (width(first).max(width(last)) + 24.0)).max(1.0);
        let rough = last.abs_diff(first).max(1) as f64 / most_ticks;
        let step = self.labels.second.map_or(round_step(rough), |second| second * clock_step(rough / second));
        let step = (step.round() as Time).max(1);
        let start = first.checked_add((step - first.rem_euclid(step)) % step);
        let ticks =
            std::iter::successors(start, |time| time.checked_add(step)).take_while(|&time| time <= last);
        let mut taken = 0.0;
        for time in ticks {
            canvas.line((self.x(time), top), (self.x(time), bottom), Stroke::new(FAINT, 0.4));
            canvas.line((self.x(time), bottom), (self.x(time), bottom + 2.5), Stroke::new(INK, 0.5));
            let x = (self.x(time) - width(time) / 2.0).min(PAGE_WIDTH - 1.0 - width(time)).max(1.0);
            if x > taken {
                canvas.text((x, bottom + 8.0), &(self.labels.time)(time), LABEL);
                taken = x + width(time) + 4.0;
            }
        }
        canvas.line((self.left, bottom), (PAGE_WIDTH - EDGE, bottom), Stroke::new(INK, 0.5));
        bottom + 13.0
    }
}

/// Gives each job of `order` a line: its own if they are few, else the first that is free.
fn lines(instance: &Instance, order: Vec<usize>) -> Vec<(usize, usize)> {
    if instance.jobs().len() <= MOST_NAMED {
        return order.into_iter().zip(0..).collect();
    }
    let mut busy: BinaryHeap<Reverse<(Time, usize)>> = BinaryHeap::new();
    let mut free = BinaryHeap::new();
    let place = |index: usize| {
        let job = instance.jobs()[index];
        while let Some(&Reverse((_, line))) = busy.peek().filter(|until| until.0.0 < job.release) {
            free.push(Reverse(line));
            busy.pop();
        }
        let line = free.pop().map_or(busy.len(), |Reverse(line)| line);
        busy.push(Reverse((job.deadline, line)));
        (index, line)
    };
    order.into_iter().map(place).collect()
}
