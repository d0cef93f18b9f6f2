//! The layout, from the top: the levels, the jobs by class, the machines, the time axis and the key.

use super::scene::{MOST_DRAWN, Row, Scene};
use crate::Labels;
use crate::draw::{
    Canvas, Colour, FAINT, GREY, INK, LABEL, PAGE_WIDTH, PALETTE, SMALL, Stroke, TITLE, WHITE, tint,
};
use model::{Speed, Time};
use solve::internal::Fate;

const EDGE: f64 = 6.0;
const LEFT: f64 = 78.0;
const RIGHT: f64 = PAGE_WIDTH - EDGE;
const LINE: f64 = 7.5;
/// Up to this many jobs are named.
const MOST_NAMED: usize = 60;
/// Cells narrower than this would merge into grey.
const NARROWEST: f64 = 1.6;

const RUN: Colour = PALETTE[0];
const DROPPED: Colour = PALETTE[1];
const CUT: Colour = PALETTE[3];
const OWN_LINE: Stroke = Stroke::new(Colour(200, 200, 200), 0.3);
const UNCROSSABLE: Stroke = Stroke::new(DROPPED, 0.7);
const OUTLINE: Stroke = Stroke::new(GREY, 0.4);

pub(super) fn draw(scene: &Scene, name: &str, labels: Labels) -> Canvas {
    let mut sheet = Sheet { scene, labels, canvas: Canvas::new(PAGE_WIDTH, 0.0), y: EDGE };
    sheet.title(name);
    sheet.levels();
    scene.rows.chunk_by(|a, b| a.class == b.class).for_each(|rows| sheet.class(rows));
    sheet.machines();
    sheet.time_axis();
    sheet.key();
    sheet.canvas.height = sheet.y + EDGE;
    sheet.canvas
}

struct Sheet<'a> {
    scene: &'a Scene<'a>,
    labels: Labels<'a>,
    canvas: Canvas,
    /// How far down the picture has come.
    y: f64,
}

impl Sheet<'_> {
    fn x(&self, time: Time) -> f64 {
        LEFT + (RIGHT - LEFT) * time.clamp(0, self.scene.end) as f64 / self.scene.end as f64
    }

    fn is_visible(&self, level: usize) -> bool {
        (RIGHT - LEFT) * self.scene.grid.length(level) as f64 / self.scene.end as f64 >= NARROWEST
    }

    fn paragraph(&mut self, text: &str) {
        self.y = self.canvas.paragraph((EDGE, self.y), RIGHT - EDGE, text, SMALL.coloured(GREY));
    }

    /// The lines of a level, from here down to `bottom`, if they can be told apart.
    fn lines(&mut self, level: usize, bottom: f64, stroke: Stroke) {
        if self.is_visible(level) {
            for time in self.scene.lines(level) {
                self.canvas.line((self.x(time), self.y), (self.x(time), bottom), stroke);
            }
        }
    }

    fn bar(&mut self, (from, to): (Time, Time), (top, bottom): (f64, f64), colour: Colour) {
        self.canvas.rect((self.x(from), top), (self.x(to).max(self.x(from) + 0.3), bottom), colour);
    }

    fn title(&mut self, name: &str) {
        let Scene { instance, solved, grid, .. } = self.scene;
        let speed = if solved.speed() == Speed::NORMAL {
            String::new()
        } else {
            format!(" and speed {}", solved.speed())
        };
        let title = format!(
            "{name} at λ = {}{speed}: {} of {} jobs on time; {} dropped, {} trimmed",
            grid.lambda(),
            solved.throughput(),
            instance.jobs().len(),
            self.scene.counters.tally.span_crossing + self.scene.counters.tally.trimmed_away,
            self.scene.counters.tally.trimmed,
        );
        self.y = self.canvas.paragraph((LEFT, self.y), RIGHT - LEFT, &title, TITLE) + 4.0;
    }

    /// A strip of cells for each level, down to the first that is too fine.
    fn levels(&mut self) {
        for level in 0..self.scene.grid.levels() {
            let (top, bottom, length) = (self.y, self.y + LINE, self.scene.grid.length(level));
            let middle = (top + bottom) / 2.0;
            let shown = if length < 100_000 { length.to_string() } else { format!("{:.1e}", length as f64) };
            self.canvas.text((EDGE, middle), &format!("level {level}, ℓ = {shown}"), SMALL);
            self.bar((0, self.scene.end), (top, bottom), tint(FAINT, 0.6));
            self.lines(level, bottom, Stroke::new(INK, 0.9 / (level + 1) as f64));
            self.y = bottom + 1.0;
            if !self.is_visible(level) {
                let text = "too fine to draw, as is any level below";
                self.canvas.text(((LEFT + RIGHT) / 2.0, middle), text, SMALL.centred().coloured(GREY));
                break;
            }
        }
        self.y += 3.0;
    }

    /// The jobs of one class, over the two levels that decide their fate.
    fn class(&mut self, rows: &[Row]) {
        let (class, count) = (rows[0].class, self.scene.rows.len());
        let line = if count <= MOST_NAMED { LINE } else { MOST_NAMED as f64 * LINE / count as f64 };
        let (top, bottom) = (self.y, self.y + (line * rows.len() as f64).max(LINE) + 4.0);
        self.canvas.line((EDGE, top), (RIGHT, top), OUTLINE);
        self.canvas.text((EDGE, top + 2.0 + LINE / 2.0), &format!("class {class}"), SMALL);
        self.lines(class, bottom, OWN_LINE);
        for (place, row) in rows.iter().enumerate() {
            let middle = top + 2.0 + (place as f64 + 0.5) * line;
            self.job(row, (middle - 0.36 * line, middle + 0.36 * line));
            if count <= MOST_NAMED {
                let font = SMALL.right().coloured(if row.run.is_some() { INK } else { GREY });
                self.canvas.text((LEFT - 4.0, middle), &SMALL.fit(&self.labels.job(row.index), 38.0), font);
            }
        }
        if let Some(level) = class.checked_sub(2) {
            self.lines(level, bottom, UNCROSSABLE);
        }
        self.y = bottom;
    }

    fn job(&mut self, row: &Row, band: (f64, f64)) {
        let (window, size) = ((row.job.release, row.job.deadline), row.job.processing);
        let left = match row.fate {
            Fate::Kept => window,
            Fate::Trimmed(job) => (job.release, job.deadline),
            Fate::SpanCrossing => return self.bar(window, band, DROPPED),
            Fate::TrimmedAway => return self.bar(window, band, tint(CUT, 0.7)),
        };
        if left != window {
            self.bar(window, band, tint(CUT, 0.7));
        }
        self.bar(left, band, tint(RUN, 0.22));
        match row.run {
            Some((_, start)) => self.bar((start, start + size), band, RUN),
            None => self.canvas.outline((self.x(left.0), band.0), (self.x(left.0 + size), band.1), OUTLINE),
        }
    }

    fn machines(&mut self) {
        self.canvas.line((EDGE, self.y), (RIGHT, self.y), OUTLINE);
        let machines = self.scene.instance.machines();
        let (top, lane) = (self.y + 4.0, (120.0 / machines as f64).min(11.0));
        let band =
            |machine: usize| (top + (machine as f64 + 0.08) * lane, top + (machine as f64 + 0.92) * lane);
        self.bar((0, self.scene.end), (top, top + lane * machines as f64), tint(FAINT, 0.6));
        for machine in (0..machines).step_by((LINE / lane).ceil() as usize) {
            self.canvas.text((EDGE, band(machine).0 + 0.42 * lane), &format!("machine {machine}"), SMALL);
        }
        for row in &self.scene.rows {
            let Some((machine, start)) = row.run else { continue };
            let (from, to, (upper, lower)) =
                (self.x(start), self.x(start + row.job.processing), band(machine));
            // A sliver of background parts neighbours.
            let width = (to - from - 0.5).max(0.7 * (to - from)).max(0.15);
            self.canvas.rect((from, upper), (from + width, lower), RUN);
            let name = self.labels.job(row.index);
            if lane >= LINE && SMALL.width(&name) + 1.0 <= width {
                self.canvas.text(
                    (from + width / 2.0, (upper + lower) / 2.0),
                    &name,
                    SMALL.centred().coloured(WHITE),
                );
            }
        }
        self.y = top + lane * machines as f64 + 2.0;
    }

    /// Ticks at both ends and at the lines of level 0, as far as their labels have room.
    fn time_axis(&mut self) {
        let rule = Stroke::new(INK, 0.5);
        self.canvas.line((LEFT, self.y), (RIGHT, self.y), rule);
        let lines = self.scene.lines(0).take(if self.is_visible(0) { usize::MAX } else { 0 });
        let mut taken: Vec<(f64, f64)> = Vec::new();
        for time in [0, self.scene.end].into_iter().chain(lines) {
            let label = LABEL.fit(&self.labels.time(self.scene.origin + time), 150.0);
            let (x, width) = (self.x(time), LABEL.width(&label));
            let left = (x - width / 2.0).min(PAGE_WIDTH - 1.0 - width).max(1.0);
            if taken.iter().all(|&(from, to)| to + 8.0 < left || left + width + 8.0 < from) {
                self.canvas.line((x, self.y), (x, self.y + 2.5), rule);
                self.canvas.text((left, self.y + 8.0), &label, LABEL);
                taken.push((left, left + width));
            }
        }
        self.y += 17.0;
    }

    fn key(&mut self) {
        let entries = [
            (Some(RUN), "runs"),
            (None, "its size, if it does not run"),
            (Some(tint(RUN, 0.22)), "window"),
            (Some(tint(CUT, 0.7)), "cut: head and tail, or all if too little is left"),
            (Some(DROPPED), "dropped: span-crossing"),
        ];
        let mut x = EDGE;
        for (colour, text) in entries {
            let (corner, opposite) = ((x, self.y), (x + 11.0, self.y + 5.4));
            match colour {
                Some(colour) => self.canvas.rect(corner, opposite, colour),
                None => self.canvas.outline(corner, opposite, OUTLINE),
            }
            self.canvas.text((x + 14.0, self.y + 2.7), text, SMALL);
            x += 24.0 + SMALL.width(text);
        }
        self.y += 10.0;
        self.paragraph(
            "Behind class i, the grey lines are those of level i, to which a loose window is cut. The red ones \
             are those of level i − 2: a job with one inside its window is dropped.",
        );
        if self.scene.solved.speed() != Speed::NORMAL {
            self.paragraph(
                "Sizes are drawn as they were rounded. On the faster machines, jobs end no later.",
            );
        }
        if self.scene.decided < self.scene.instance.jobs().len() {
            self.paragraph("Jobs of size 0 and jobs that cannot fit their windows are not drawn.");
        }
        if self.scene.decided > MOST_DRAWN {
            self.paragraph(&format!("Only the first {MOST_DRAWN} jobs by release are drawn."));
        }
    }
}
