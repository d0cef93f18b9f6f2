//! The drawing toolkit. A [`Canvas`] holds shapes, measured in points from its top left corner, and
//! plotters turns it into SVG or PNG. A [`Chart`] lays out axes, series and a legend on a canvas.
//!
//! The layout is ours, not plotters', so that every label is measured before it is placed.

mod axis;
mod canvas;
mod chart;
mod colour;
mod legend;
mod look;
mod output;
#[cfg(feature = "pdf")]
mod pdf;
mod png;
mod series;
mod svg;
#[cfg(test)]
mod tests;
mod text;
mod ticks;

pub use axis::Axis;
pub use canvas::{Canvas, Stroke};
pub use chart::{COLUMN_WIDTH, Chart, PAGE_WIDTH, Panel};
pub use colour::{Colour, FAINT, GREY, INK, PALETTE, WHITE, tint};
pub use look::Look;
pub use output::{Format, check_picture_path};
pub use series::{Point, Series, Shape};
pub use text::{Font, LABEL, SMALL, TITLE, has_glyphs};
