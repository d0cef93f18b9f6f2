//! Panels that share their axes, with one legend below them.

use super::axis::Scale;
use super::series::Frame;
use super::{
    Axis, Canvas, FAINT, GREY, INK, LABEL, Look, Point, Series, Shape, Stroke, TITLE, WHITE, legend,
};

/// One column of a two-column journal, and both: 3.5 and 7 inches.
pub const COLUMN_WIDTH: f64 = 252.0;
pub const PAGE_WIDTH: f64 = 504.0;

const EDGE: f64 = 3.0;
const GUTTER: f64 = 7.0;
/// The least width of a panel with its gutter, and the room for the labels to the left of all.
const LEAST_PANEL: f64 = 85.0;
const LEFT_LABELS: f64 = 30.0;
/// The height of a named line, and the most of a figure's width that the names take.
const NAMED_LINE: f64 = 11.0;
const NAMES_SHARE: f64 = 0.45;
const TICK: f64 = 2.5;
const GRID: Stroke = Stroke::new(FAINT, 0.4);
const RULE: Stroke = Stroke::new(INK, 0.5);

/// One set of axes. The title may be empty.
#[derive(Clone, Debug)]
pub struct Panel {
    pub title: String,
    pub series: Vec<Series>,
}

/// A figure. Its panels share their scales, so that they can be compared by eye.
#[derive(Clone, Debug)]
pub struct Chart {
    pub x: Axis,
    pub y: Axis,
    pub panels: Vec<Panel>,
    /// What a hollow marker means, in a few words for the legend.
    pub hollow: &'static str,
    /// In points. By default one column or two, as the panels need.
    pub width: Option<f64>,
    /// Its panels are as high as they are wide.
    pub square: bool,
}

/// What all panels have in common.
struct Layout<'a> {
    x: Scale,
    y: Scale,
    width: f64,
    height: f64,
    /// One series for each label, in the order of the legend.
    entries: Vec<&'a Series>,
    /// The vertical axis names the series, so the values run across.
    named: bool,
}

impl Chart {
    pub fn new(x: Axis, y: Axis, mut panels: Vec<Panel>) -> Self {
        for series in panels.iter_mut().flat_map(|panel| &mut panel.series) {
            series.points.retain(|point| x.shows(point.x) && y.shows(point.y));
            for point in &mut series.points {
                point.interval = point.interval.filter(|&(low, high)| y.shows(low) && y.shows(high));
            }
        }
        Self { x, y, panels, hollow: "", width: None, square: false }
    }

    pub fn has_hollow_markers(&self) -> bool {
        self.series().flat_map(|series| &series.points).any(|point| point.hollow)
    }

    /// Whether all its points stand at one value of a horizontal axis, so that it shows no trend.
    pub fn has_one_x(&self) -> bool {
        let mut xs = self.series().flat_map(|series| &series.points).map(|point| point.x);
        xs.next().is_some_and(|first| xs.all(|x| x == first))
    }

    /// In points.
    pub fn width(&self) -> f64 {
        self.arrangement().0
    }

    pub fn draw(&self) -> Canvas {
        let entries = self.entries();
        let (page, columns, height) = self.arrangement();
        let mut y = self.y.scale(&self.y_values(false), &self.y_values(true), height, true);
        y.ticks.iter_mut().for_each(|tick| tick.1 = LABEL.fit(&tick.1, NAMES_SHARE * page));
        let labels = y.ticks.iter().map(|tick| LABEL.width(&tick.1)).fold(0.0, f64::max);
        let title = if self.y.title.is_empty() { 0.0 } else { TITLE.line_height() + 2.0 };
        let left = EDGE + title + labels + 2.0 * TICK;
        let right = page - EDGE - 2.0;
        let width = (right - left + GUTTER) / columns as f64 - GUTTER;
        let named = !self.y.names.is_empty();
        let ends = |point: &Point| point.interval.filter(|_| named).map_or([point.x; 2], Into::into);
        let xs: Vec<f64> = self.series().flat_map(|series| &series.points).flat_map(ends).collect();
        let layout = Layout { x: self.x.scale(&xs, &[], width, false), y, width, height, entries, named };

        let mut canvas = Canvas::new(page, 0.0);
        let mut bottom = EDGE;
        for row in self.panels.chunks(columns) {
            let lines = row.iter().map(|panel| title_lines(panel, width).len()).max().unwrap_or(0);
            let top = bottom + lines as f64 * LABEL.line_height() + 2.0;
            for (column, panel) in row.iter().enumerate() {
                layout.panel(&mut canvas, panel, (left + column as f64 * (width + GUTTER), top), column == 0);
            }
            bottom = top + height + TICK + LABEL.line_height() + 3.0;
        }
        let y_title = TITLE.fit(&self.y.title, bottom - 2.0 * EDGE);
        canvas.text((EDGE + TITLE.size / 2.0, bottom / 2.0), &y_title, TITLE.centred().upward());
        bottom = canvas.paragraph(
            ((left + right) / 2.0, bottom - 1.5),
            right - left,
            &self.x.title,
            TITLE.centred(),
        );
        let key = Series::new(self.hollow, Look::plain(GREY), Shape::Hollow, Vec::new());
        let entries = Vec::from_iter(
            layout.entries.into_iter().filter(|_| !named).chain(self.has_hollow_markers().then_some(&key)),
        );
        canvas.height = legend::draw(&mut canvas, &entries, (EDGE, page - EDGE), bottom + 4.0) + EDGE;
        canvas
    }

    /// The width of the figure, the panels in a row, and the height of a panel.
    fn arrangement(&self) -> (f64, usize, f64) {
        let series = self.entries().iter().filter(|entry| !entry.is_reference()).count();
        let panels = self.panels.len().max(1);
        let names = self.y.names.iter().map(|name| LABEL.width(name)).reduce(f64::max);
        let fitting = |page: f64, needed: f64| {
            let labels = names.map_or(LEFT_LABELS, |names| names.min(NAMES_SHARE * page) + 2.0 * TICK);
            let most = (((page - labels) / needed) as usize).max(1);
            panels.div_ceil(panels.div_ceil(most))
        };
        if names.is_some() || self.square {
            let page = self.width.unwrap_or(if panels == 1 { COLUMN_WIDTH } else { PAGE_WIDTH });
            let columns = fitting(page, if self.square { 1.75 * LEAST_PANEL } else { LEAST_PANEL });
            let side = (page - LEFT_LABELS - EDGE) / columns as f64 - GUTTER;
            return (
                page,
                columns,
                if self.square { side } else { NAMED_LINE * (self.y.names.len() + 1) as f64 },
            );
        }
        if let Some(page) = self.width {
            let columns = fitting(page, LEAST_PANEL);
            return (page, columns, (0.62 * (page - LEFT_LABELS) / columns as f64).max(92.0));
        }
        match panels {
            1 => (COLUMN_WIDTH, 1, 140.0),
            2 if series <= 6 => (COLUMN_WIDTH, 2, 115.0),
            4 if series <= 6 => (COLUMN_WIDTH, 2, 92.0),
            2 | 4 => (PAGE_WIDTH, 2, 130.0),
            7 | 8 | 10.. => (PAGE_WIDTH, 4, 100.0),
            _ => (PAGE_WIDTH, 3, 112.0),
        }
    }

    fn series(&self) -> impl Iterator<Item = &Series> {
        self.panels.iter().flat_map(|panel| &panel.series)
    }

    fn entries(&self) -> Vec<&Series> {
        let mut entries: Vec<&Series> = Vec::new();
        for series in self.series().filter(|series| !series.points.is_empty()) {
            if entries.iter().all(|entry| entry.label != series.label) {
                entries.push(series);
            }
        }
        entries.sort_by_key(|entry| entry.is_reference());
        entries
    }

    fn y_values(&self, of_references: bool) -> Vec<f64> {
        let series = self
            .series()
            .filter(|series| series.is_reference() == of_references && series.shape != Shape::Box);
        let ends = |point: &Point| point.interval.unwrap_or((point.y, point.y));
        series
            .flat_map(|series| &series.points)
            .flat_map(|point| [point.y, ends(point).0, ends(point).1])
            .collect()
    }
}

fn title_lines(panel: &Panel, width: f64) -> Vec<String> {
    let lines = LABEL.wrap(&panel.title, width + GUTTER - 2.0);
    if lines.len() <= 2 { lines } else { vec![lines[0].clone(), LABEL.fit(&lines[1..].join(" "), width)] }
}

impl Layout<'_> {
    fn panel(&self, canvas: &mut Canvas, panel: &Panel, (left, top): (f64, f64), first_in_row: bool) {
        for (index, line) in title_lines(panel, self.width).iter().rev().enumerate() {
            let y = top - 1.0 - (index as f64 + 0.5) * LABEL.line_height();
            canvas.text((left + self.width / 2.0, y), line, LABEL.centred());
        }
        self.axes(canvas, (left, top + self.height), first_in_row);

        let (x, y) = (|value| left + self.x.place(value), |value| top + self.height - self.y.place(value));
        let marked = self.entries.iter().filter(|entry| !entry.is_reference()).count() as f64;
        // Side by side where the axis has one value; else just enough apart to show a hidden series.
        let slot = self.x.slot(self.width);
        let room = if slot == self.width {
            (0.9 * slot / marked).min(22.0)
        } else {
            (0.5 * slot / marked).min(self.y.most_shift())
        };
        let frame = |series: &Series| {
            let place =
                self.entries.iter().position(|entry| entry.label == series.label).unwrap_or(0) as f64 + 0.5;
            let (rank, shift) = (place / marked, (place - marked / 2.0) * room);
            Frame { x: &x, y: &y, left, right: left + self.width, rank, shift }
        };
        let (references, data): (Vec<&Series>, Vec<&Series>) =
            panel.series.iter().partition(|s| s.is_reference());
        references.iter().chain(&data).for_each(|series| series.draw_lines(canvas, &frame(series)));
        references.iter().chain(&data).for_each(|series| series.draw_markers(canvas, &frame(series)));
    }

    fn axes(&self, canvas: &mut Canvas, (left, bottom): (f64, f64), labelled: bool) {
        let right = left + self.width;
        for (value, label) in self.y.ticks.iter().filter(|tick| !tick.1.is_empty()) {
            let y = bottom - self.y.place(*value);
            if !self.named {
                canvas.line((left, y), (right, y), GRID);
            }
            canvas.line((left - TICK, y), (left, y), RULE);
            if labelled {
                canvas.text((left - TICK - 1.5, y), label, LABEL.right());
            }
        }
        for (value, label) in &self.x.ticks {
            let x = left + self.x.place(*value);
            if self.named {
                canvas.line((x, bottom - self.height), (x, bottom), GRID);
            }
            if self.x.ticks.len() == 1 {
                // A bracket: all that stands above it has this one value.
                let (from, to) = (left + 0.07 * self.width, right - 0.07 * self.width);
                canvas
                    .path(&[(from, bottom), (from, bottom + TICK), (to, bottom + TICK), (to, bottom)], RULE);
            } else {
                canvas.line((x, bottom), (x, bottom + TICK), RULE);
            }
            // A label at an end is nudged inward, away from the next panel's.
            let reach = (LABEL.width(label) / 2.0 - 2.0).min(self.width / 2.0);
            let at = (x.clamp(left + reach, right - reach), bottom + TICK + LABEL.line_height() / 2.0 + 0.5);
            canvas.text(at, label, LABEL.centred());
        }
        canvas.path(&[(left, bottom - self.height), (left, bottom), (right, bottom)], RULE);
        if let Some(y) = self.y.break_at().map(|above| bottom - above) {
            canvas.rect((left - 1.0, y - 1.0), (left + 1.0, y + 1.0), WHITE);
            [y - 1.0, y + 1.0]
                .into_iter()
                .for_each(|y| canvas.line((left - 2.2, y + 0.9), (left + 2.2, y - 0.9), RULE));
        }
    }
}
