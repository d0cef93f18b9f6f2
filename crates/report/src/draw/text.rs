//! The one typeface, and how much room text takes in it.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::canvas::Xy;
use super::{Colour, INK};
use crate::words::one_line;

static FACE: LazyLock<Face> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the embedded font is valid"));
/// The baseline lies this many ems below the middle of a line.
const BASELINE: f64 = 0.35;

pub const TITLE: Font = Font::new(7.5);
pub const LABEL: Font = Font::new(6.8);
pub const SMALL: Font = Font::new(6.0);

/// How to set a line of text. It is placed by its vertical middle and, by default, its left end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Font {
    /// In points.
    pub size: f64,
    pub colour: Colour,
    /// The share of the text that lies before its position: 0, ½ or 1.
    pub(super) anchor: f64,
    /// It reads from bottom to top.
    pub(super) upward: bool,
}

impl Font {
    pub const fn new(size: f64) -> Self {
        Self { size, colour: INK, anchor: 0.0, upward: false }
    }

    pub const fn centred(self) -> Self {
        Self { anchor: 0.5, ..self }
    }

    pub const fn right(self) -> Self {
        Self { anchor: 1.0, ..self }
    }

    pub const fn upward(self) -> Self {
        Self { upward: true, ..self }
    }

    pub const fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub fn line_height(self) -> f64 {
        1.35 * self.size
    }

    pub fn width(self, text: &str) -> f64 {
        one_line(text).chars().map(|letter| glyph(letter).1).sum::<f64>() * self.scale()
    }

    /// Points for each unit of the typeface.
    fn scale(self) -> f64 {
        self.size / f64::from(FACE.units_per_em())
    }

    /// The place that lies `along` the baseline of a text at `(x, y)`, and `up` from it.
    pub(super) fn place(self, (x, y): Xy, (along, up): Xy) -> Xy {
        let down = BASELINE * self.size - up;
        if self.upward { (x + down, y - along) } else { (x + along, y + down) }
    }

    /// The letters of a text at `at`, as polygons.
    pub(super) fn outlines(self, at: Xy, text: &str) -> Vec<Vec<Xy>> {
        let (mut pen, start) = (Pen::default(), -self.anchor * self.width(text));
        for (id, advance) in text.chars().map(glyph) {
            FACE.outline_glyph(id, &mut pen);
            pen.advanced += advance;
        }
        for (x, y) in pen.outlines.iter_mut().flatten() {
            (*x, *y) = self.place(at, (start + *x * self.scale(), *y * self.scale()));
        }
        pen.outlines
    }

    /// `text`, with its middle left out if it is wider than `room`: names often differ at the end.
    pub fn fit(self, text: &str, room: f64) -> String {
        if self.width(text) <= room {
            return text.into();
        }
        let letters: Vec<char> = text.chars().collect();
        let shortened = |kept: usize| {
            let (head, tail) = (&letters[..kept.div_ceil(2)], &letters[letters.len() - kept / 2..]);
            head.iter().chain(&['…']).chain(tail).collect::<String>()
        };
        let fitting = (0..letters.len()).map(shortened).take_while(|text| self.width(text) <= room);
        fitting.last().unwrap_or_default()
    }

    /// `text` broken at spaces into lines no wider than `room`.
    pub fn wrap(self, text: &str, room: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split(' ').filter(|word| !word.is_empty()) {
            match lines.last_mut() {
                Some(line) if self.width(&format!("{line} {word}")) <= room => *line += &format!(" {word}"),
                _ => lines.push(self.fit(word, room)),
            }
        }
        lines
    }
}

/// Whether the typeface can draw every letter of `text`.
pub fn has_glyphs(text: &str) -> bool {
    one_line(text).chars().all(|letter| FACE.glyph_index(letter).is_some())
}

/// A letter's shape, or the box that stands for a missing one, and its width.
fn glyph(letter: char) -> (GlyphId, f64) {
    let id = FACE.glyph_index(letter).unwrap_or_default();
    (id, FACE.glyph_hor_advance(id).map_or(0.0, f64::from))
}

/// Collects the outlines of letters, in the typeface's units.
#[derive(Default)]
struct Pen {
    outlines: Vec<Vec<Xy>>,
    advanced: f64,
    at: (f32, f32),
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.outlines.push(Vec::new());
        self.line_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.at = (x, y);
        if let Some(outline) = self.outlines.last_mut() {
            outline.push((self.advanced + f64::from(x), f64::from(y)));
        }
    }

    /// At the size of a label, four straight pieces cannot be told from the curve.
    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let (x0, y0) = self.at;
        for t in [0.25, 0.5, 0.75, 1.0] {
            let blend = |a, b, c| (1.0 - t) * (1.0 - t) * a + 2.0 * t * (1.0 - t) * b + t * t * c;
            self.line_to(blend(x0, x1, x), blend(y0, y1, y));
        }
    }

    fn curve_to(&mut self, _: f32, _: f32, _: f32, _: f32, _: f32, _: f32) {
        unreachable!("a TrueType font has no cubic curves");
    }

    fn close(&mut self) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_text_is_shortened_or_wrapped_to_its_room() {
        let text = "a rather long name of somebody's own algorithm, version 12";
        let short = LABEL.fit(text, 60.0);
        assert!(
            LABEL.width(&short) <= 60.0 && short.starts_with("a rat") && short.ends_with("12"),
            "{short}"
        );
        let lines = LABEL.wrap(text, 60.0);
        assert!(lines.iter().all(|line| LABEL.width(line) <= 60.0));
        assert_eq!(lines.join(" "), text);
    }
}
