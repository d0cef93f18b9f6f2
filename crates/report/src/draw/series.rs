//! A series, and how each shape of series is drawn.

use super::canvas::Xy;
use super::{Canvas, Look, Stroke, tint};

const DOTS: &[f64] = &[1.1, 2.2];
/// Half the width of the bar that ends an interval.
const CAP: f64 = 1.2;
/// Half the height of a box.
const BOX: f64 = 3.4;
/// Markers on a curve of steps, which has too many points to mark each.
const MARKS_ON_STEPS: usize = 4;

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Markers with their intervals, joined by lines.
    Curve,
    /// Markers with their intervals, alone.
    Markers,
    /// A count that holds from each point to the next, and on to the right edge.
    Steps,
    /// A dotted level at each point, as for a guarantee.
    Level,
    /// A dotted line through the points, as for a proven bound.
    Bound,
    /// A dotted line with no tag, which among markers would pass for one of them.
    Guide,
    /// A lying box over the quartiles, whiskers over the interval, and a marker at `x`.
    Box,
    /// No data, but the legend's entry for hollow markers.
    Hollow,
}

/// One value of a series.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub interval: Option<(f64, f64)>,
    pub quartiles: Option<(f64, f64)>,
    /// The marker is hollow: the legend says why.
    pub hollow: bool,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, ..Self::default() }
    }
}

/// Points in order of `x`. Series with the same label share one entry of the legend.
#[derive(Clone, Debug)]
pub struct Series {
    pub label: String,
    pub look: Look,
    pub shape: Shape,
    pub points: Vec<Point>,
}

/// Where a series goes in its panel.
pub(super) struct Frame<'a> {
    pub x: &'a dyn Fn(f64) -> f64,
    pub y: &'a dyn Fn(f64) -> f64,
    pub left: f64,
    pub right: f64,
    /// The series' place among those with markers, from 0 up to 1.
    pub rank: f64,
    /// How far it is set aside from the others.
    pub shift: f64,
}

impl Series {
    pub fn new(label: impl Into<String>, look: Look, shape: Shape, points: Vec<Point>) -> Self {
        Self { label: label.into(), look, shape, points }
    }

    pub(super) fn is_reference(&self) -> bool {
        matches!(self.shape, Shape::Level | Shape::Bound | Shape::Guide)
    }

    pub(super) fn stroke(&self) -> Stroke {
        if self.is_reference() { Stroke::new(self.look.colour, 0.9).dashed(DOTS) } else { self.look.stroke() }
    }

    /// Everything but the markers, which go on top of the lines of all series.
    pub(super) fn draw_lines(&self, canvas: &mut Canvas, frame: &Frame) {
        let places = self.places(frame);
        match self.shape {
            Shape::Curve | Shape::Bound | Shape::Guide => canvas.path(&places, self.stroke()),
            Shape::Steps => canvas.path(&steps(&places, frame.right), self.stroke()),
            Shape::Level => levels(&places, frame).iter().for_each(|level| canvas.path(level, self.stroke())),
            Shape::Markers | Shape::Box | Shape::Hollow => {}
        }
        let thin = Stroke::new(self.look.colour, 0.6);
        for (point, &(x, y)) in self.points.iter().zip(&places) {
            let at = |value, aside| match self.shape {
                Shape::Box => ((frame.x)(value), y + aside),
                _ => (x + aside, (frame.y)(value)),
            };
            if let Some((low, high)) = point.interval.filter(|(low, high)| low < high) {
                let caps = [low, high].map(|end| [0.0, -CAP, CAP, 0.0].map(|aside| at(end, aside)));
                canvas.path(&caps.as_flattened()[1..7], thin);
            }
            if let Some((low, high)) = point.quartiles {
                let (a, b) = (at(low, -BOX), at(high, BOX));
                canvas.rect(a, b, tint(self.look.colour, 0.22));
                canvas.outline(a, b, thin);
            }
        }
    }

    pub(super) fn draw_markers(&self, canvas: &mut Canvas, frame: &Frame) {
        let places = self.places(frame);
        match self.shape {
            Shape::Curve | Shape::Markers | Shape::Box | Shape::Hollow => {
                self.points
                    .iter()
                    .zip(places)
                    .for_each(|(point, at)| self.look.mark(canvas, at, point.hollow));
            }
            // Each series is marked at other places, so that one that hides under another still shows.
            Shape::Steps => (0..MARKS_ON_STEPS).for_each(|k| {
                let x =
                    frame.left + (frame.right - frame.left) * (k as f64 + frame.rank) / MARKS_ON_STEPS as f64;
                if let Some(&(_, y)) = places.iter().rfind(|place| place.0 <= x) {
                    self.look.mark(canvas, (x, y), false);
                }
            }),
            Shape::Level => {
                places.last().into_iter().for_each(|last| self.look.tag(canvas, (frame.right, last.1)))
            }
            Shape::Bound => places.last().into_iter().for_each(|last| self.look.tag(canvas, *last)),
            Shape::Guide => {}
        }
    }

    fn places(&self, frame: &Frame) -> Vec<Xy> {
        let shift = if self.is_reference() { 0.0 } else { frame.shift };
        self.points.iter().map(|point| ((frame.x)(point.x) + shift, (frame.y)(point.y))).collect()
    }
}

/// The staircase through `places`, without steps too small to see.
fn steps(places: &[Xy], right: f64) -> Vec<Xy> {
    let mut path: Vec<Xy> = places.iter().take(1).copied().collect();
    for (index, &(x, y)) in places.iter().enumerate().skip(1) {
        let last = path[path.len() - 1];
        if (y - last.1).abs() >= 0.2 || places.get(index + 1).is_none_or(|next| next.0 - x >= 0.2) {
            path.extend([(x, last.1), (x, y)]);
        }
    }
    path.extend(path.last().map(|last| (right, last.1)));
    path
}

/// A level for each place, reaching halfway to its neighbours. Equal neighbours share one.
fn levels(places: &[Xy], frame: &Frame) -> Vec<[Xy; 2]> {
    let mut levels: Vec<[Xy; 2]> = Vec::new();
    for (index, &(x, y)) in places.iter().enumerate() {
        let to = places.get(index + 1).map_or(frame.right, |next| (x + next.0) / 2.0);
        match levels.last_mut() {
            Some(last) if last[1].1 == y => last[1].0 = to,
            last => {
                let from = last.map_or(frame.left, |last| last[1].0);
                levels.push([(from, y), (to, y)]);
            }
        }
    }
    levels
}
