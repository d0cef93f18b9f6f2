use super::{Colour, Font};
use crate::words::one_line;

pub(super) type Xy = (f64, f64);

/// A pen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub colour: Colour,
    pub width: f64,
    /// Lengths drawn and left out, in turn. Empty for a solid line.
    pub(super) dash: &'static [f64],
}

impl Stroke {
    pub const fn new(colour: Colour, width: f64) -> Self {
        Self { colour, width, dash: &[] }
    }

    pub const fn dashed(self, dash: &'static [f64]) -> Self {
        Self { dash, ..self }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    Rect(Xy, Xy, Colour),
    Polygon(Vec<Xy>, Colour),
    Disc(Xy, f64, Colour),
    Line(Vec<Xy>, Stroke),
    Text(Xy, String, Font),
}

/// A white picture. Positions are in points from the top left; later shapes cover earlier ones.
#[derive(Clone, Debug)]
pub struct Canvas {
    pub width: f64,
    /// May be set after drawing, once it is known how far down the picture reaches.
    pub height: f64,
    /// What the picture shows, for a screen reader. It is not drawn.
    pub description: String,
    pub(super) items: Vec<Item>,
}

impl Canvas {
    pub fn new(width: f64, height: f64) -> Self {
        Self { width, height, description: String::new(), items: Vec::new() }
    }

    /// Fills the rectangle between two opposite corners.
    pub fn rect(&mut self, a: Xy, b: Xy, colour: Colour) {
        self.items.push(Item::Rect((a.0.min(b.0), a.1.min(b.1)), (a.0.max(b.0), a.1.max(b.1)), colour));
    }

    /// Outlines the rectangle between two opposite corners.
    pub fn outline(&mut self, a: Xy, b: Xy, stroke: Stroke) {
        // From the middle of a side, so that all four corners are joined.
        let start = ((a.0 + b.0) / 2.0, a.1);
        self.path(&[start, (b.0, a.1), b, (a.0, b.1), a, start], stroke);
    }

    pub fn polygon(&mut self, corners: Vec<Xy>, colour: Colour) {
        self.items.push(Item::Polygon(corners, colour));
    }

    pub fn disc(&mut self, centre: Xy, radius: f64, colour: Colour) {
        self.items.push(Item::Disc(centre, radius, colour));
    }

    pub fn line(&mut self, from: Xy, to: Xy, stroke: Stroke) {
        self.path(&[from, to], stroke);
    }

    pub fn path(&mut self, points: &[Xy], stroke: Stroke) {
        if points.len() > 1 {
            self.items.push(Item::Line(points.to_vec(), stroke));
        }
    }

    /// One line of text, with its vertical middle at `at`.
    pub fn text(&mut self, at: Xy, text: &str, font: Font) {
        if !text.is_empty() {
            self.items.push(Item::Text(at, one_line(text), font));
        }
    }

    /// Text wrapped to `room`, from `top` down. Gives the height at which it ends.
    pub fn paragraph(&mut self, (x, top): Xy, room: f64, text: &str, font: Font) -> f64 {
        font.wrap(text, room).iter().fold(top, |top, line| {
            self.text((x, top + font.line_height() / 2.0), line, font);
            top + font.line_height()
        })
    }

    /// The first text that leaves the canvas or runs into other text.
    #[cfg(test)]
    pub fn misplaced_text(&self) -> Option<&str> {
        let mut taken: Vec<[f64; 4]> = Vec::new();
        for item in &self.items {
            let Item::Text((x, y), text, font) = item else { continue };
            let (length, half) = (font.width(text), font.size / 2.0);
            let (before, after) = (length * font.anchor, length * (1.0 - font.anchor));
            let [left, top, right, bottom] = match font.upward {
                true => [x - half, y - after, x + half, y + before],
                false => [x - before, y - half, x + after, y + half],
            };
            let outside = left < 0.0 || top < 0.0 || right > self.width || bottom > self.height;
            if outside || taken.iter().any(|b| left < b[2] && b[0] < right && top < b[3] && b[1] < bottom) {
                return Some(text);
            }
            taken.push([left, top, right, bottom]);
        }
        None
    }
}
