//! Colours, markers and dashes.

use std::f64::consts::TAU;

use super::colour::{Colour, GREY, PALETTE, WHITE, brightness, distance, tint};
use super::{Canvas, Stroke};

/// A marker: its corners, the turn of the first from straight up, and the radii of the corners
/// and of the notches between them, chosen so that all markers weigh about the same.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Marker(u32, f64, f64, Option<f64>);

const MARKERS: [Marker; 12] = [
    Marker(0, 0.0, 1.0, None),
    Marker(4, 0.125, 1.25, None),
    Marker(3, 0.0, 1.35, None),
    Marker(3, 0.5, 1.35, None),
    Marker(4, 0.0, 1.3, None),
    Marker(3, 0.25, 1.35, None),
    Marker(3, 0.75, 1.35, None),
    Marker(5, 0.0, 1.45, Some(0.62)),
    Marker(4, 0.125, 1.55, Some(0.55)),
    Marker(5, 0.0, 1.15, None),
    Marker(4, 0.0, 1.55, Some(0.55)),
    Marker(6, 0.0, 1.4, Some(0.7)),
];

const DASHES: [&[f64]; 6] =
    [&[], &[4.0, 1.8], &[5.0, 1.5, 1.2, 1.5], &[2.0, 1.5], &[8.0, 2.0], &[5.0, 1.3, 1.0, 1.3, 1.0, 1.3]];

/// How a series is told from the others, in colour and in grey.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    pub colour: Colour,
    marker: Marker,
    pub dash: &'static [f64],
}

impl Look {
    /// The palette and the markers have coprime lengths, so the first 156 looks all differ.
    pub fn nth(index: usize) -> Self {
        Self { colour: PALETTE[index % PALETTE.len()], marker: MARKERS[index % MARKERS.len()], dash: &[] }
    }

    /// For a line that belongs to no one series.
    pub fn plain(colour: Colour) -> Self {
        Self { colour, ..Self::nth(0) }
    }

    /// `count` looks, no two of one colour: the palette, and after it always the colour that is
    /// farthest from all before it.
    pub fn distinct(count: usize) -> Vec<Self> {
        let mut looks: Vec<Self> = (0..count.min(PALETTE.len())).map(Self::nth).collect();
        // A channel near 0 or 255 gives neon, which glares on a screen and does not print.
        let channel = || (34..=204_u8).step_by(17);
        let all =
            channel().flat_map(|r| channel().flat_map(move |g| channel().map(move |b| Colour(r, g, b))));
        // Neither lost on white nor taken for black.
        let mut free: Vec<Colour> = all.filter(|colour| (55..=150).contains(&brightness(*colour))).collect();
        for index in looks.len()..count {
            let room = |place: &usize| looks.iter().map(|look| distance(look.colour, free[*place])).min();
            let colour = (0..free.len()).max_by_key(room).map_or(GREY, |place| free.swap_remove(place));
            looks.push(Self { colour, ..Self::nth(index) });
        }
        looks
    }

    /// One of `count` settings of the same algorithm: the same marker and hue, with its own dashes
    /// and shade.
    pub fn variant(self, index: usize, count: usize) -> Self {
        // From dark to pale about the algorithm's own colour, so that the order shows in grey.
        let place = if count < 3 { index as f64 } else { 2.0 * index as f64 / (count - 1) as f64 - 1.0 };
        let darken = |channel: u8| (f64::from(channel) * (1.0 + 0.45 * place.min(0.0))).round() as u8;
        let Colour(red, green, blue) = tint(self.colour, 1.0 - 0.5 * place.max(0.0));
        Self {
            colour: Colour(darken(red), darken(green), darken(blue)),
            dash: DASHES[index % DASHES.len()],
            ..self
        }
    }

    pub fn stroke(self) -> Stroke {
        Stroke::new(self.colour, 0.9).dashed(self.dash)
    }

    /// Draws the marker, filled or hollow.
    pub fn mark(self, canvas: &mut Canvas, at: (f64, f64), hollow: bool) {
        self.fill_marker(canvas, at, 2.0, self.colour);
        if hollow {
            self.fill_marker(canvas, at, 1.2, WHITE);
        }
    }

    /// A small marker, which tells in grey whose guarantee a dotted line is.
    pub(super) fn tag(self, canvas: &mut Canvas, at: (f64, f64)) {
        self.fill_marker(canvas, at, 1.3, self.colour);
    }

    fn fill_marker(self, canvas: &mut Canvas, (x, y): (f64, f64), size: f64, colour: Colour) {
        let Marker(corners, turn, outer, notch) = self.marker;
        if corners == 0 {
            return canvas.disc((x, y), size * outer, colour);
        }
        let vertex = |half_steps: u32, radius: f64| {
            let angle = TAU * (turn + f64::from(half_steps) / f64::from(2 * corners));
            (x + size * radius * angle.sin(), y - size * radius * angle.cos())
        };
        let outline =
            (0..corners).flat_map(|k| [Some(vertex(2 * k, outer)), notch.map(|r| vertex(2 * k + 1, r))]);
        canvas.polygon(outline.flatten().collect(), colour);
    }
}
