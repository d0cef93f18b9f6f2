//! The drawing toolkit. A [`Canvas`] holds shapes, measured in points from its top left corner, and
//! becomes SVG, PNG or PDF. A [`Chart`] lays out axes, series and a legend on a canvas, and measures
//! every label before it places it.

mod axis;
mod canvas;
mod chart;
mod colour;
mod legend;
mod look;
mod output;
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
pub use output::{DRAWABLE, check_picture_path, extension};
pub use series::{Point, Series, Shape};
pub use text::{Font, LABEL, SMALL, TITLE, has_glyphs};
