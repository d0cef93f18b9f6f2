use plotters::prelude::{Color, DrawingBackend, FontTransform, SVGBackend, TextStyle};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::Item;
use super::text::{FAMILY, face};
use super::{Canvas, Font, WHITE};
use crate::ReportError;

/// plotters takes whole coordinates, so it is given tenths of a point.
const UNITS_PER_POINT: f64 = 10.0;
/// plotters divides a font's size by this as it writes it.
const SVG_FONT_SCALE: f64 = 1.24;

pub(super) fn render(canvas: &Canvas) -> Result<String, ReportError> {
    let (width, height) = units((canvas.width, canvas.height));
    let mut text = String::new();
    {
        let mut backend = SVGBackend::with_string(&mut text, (width as u32, height as u32));
        for item in
            [&Item::Rect((0.0, 0.0), (canvas.width, canvas.height), WHITE)].into_iter().chain(&canvas.items)
        {
            draw(&mut backend, item)?;
        }
    }
    // What every shape repeats is said once, at the root. Quotes in text are escaped, so it is safe.
    let family = format!(r#" font-family="{FAMILY}""#);
    for repeated in [r#" opacity="1""#, r#" stroke="none""#, r#" fill="none""#, &family] {
        text = text.replace(repeated, "");
    }
    // A size in points makes the figure come out at its intended width in a document.
    let in_units = format!(r#"width="{width}" height="{height}""#);
    let in_points = format!(r#"width="{:.1}pt" height="{:.1}pt""#, canvas.width, canvas.height);
    let root = format!(r#"{in_points} fill="none" stroke-linejoin="round"{family}"#);
    Ok(with_dashes(&text.replacen(&in_units, &root, 1), canvas))
}

/// plotters has no dashes, so they are added to the lines that it wrote.
fn with_dashes(svg: &str, canvas: &Canvas) -> String {
    let dashes = canvas.items.iter().filter_map(|item| match item {
        Item::Line(_, stroke) => Some(stroke.dash),
        _ => None,
    });
    let mut pieces = svg.split("<polyline ");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for (piece, dash) in pieces.zip(dashes) {
        text += "<polyline ";
        if !dash.is_empty() {
            let lengths: Vec<String> =
                dash.iter().map(|length| format!("{:.0}", length * UNITS_PER_POINT)).collect();
            text += &format!(r#"stroke-dasharray="{}" "#, lengths.join(" "));
        }
        text += piece;
    }
    text
}

fn draw(backend: &mut SVGBackend, item: &Item) -> Result<(), ReportError> {
    let length = |points: f64| (points * UNITS_PER_POINT).round().max(1.0) as u32;
    match item {
        Item::Rect(a, b, colour) => backend.draw_rect(units(*a), units(*b), colour, true),
        Item::Polygon(corners, colour) => backend.fill_polygon(corners.iter().copied().map(units), colour),
        Item::Disc(centre, radius, colour) => {
            backend.draw_circle(units(*centre), length(*radius), colour, true)
        }
        Item::Line(points, stroke) => backend
            .draw_path(points.iter().copied().map(units), &stroke.colour.stroke_width(length(stroke.width))),
        Item::Text(at, text, font) => {
            // plotters centres the height of an x; capitals and digits stand a little taller.
            let drop = 0.08 * font.size;
            let at = if font.upward { (at.0 + drop, at.1) } else { (at.0, at.1 + drop) };
            backend.draw_text(text, &style(font), units(at))
        }
    }
    .map_err(ReportError::draw)
}

fn style(font: &Font) -> TextStyle<'static> {
    let side = [HPos::Left, HPos::Center, HPos::Right][(2.0 * font.anchor) as usize];
    let turn = if font.upward { FontTransform::Rotate270 } else { FontTransform::None };
    let face = face(1.0).resize((font.size * UNITS_PER_POINT).round() * SVG_FONT_SCALE).transform(turn);
    face.color(&font.colour).pos(Pos::new(side, VPos::Center))
}

fn units((x, y): (f64, f64)) -> (i32, i32) {
    ((x * UNITS_PER_POINT).round() as i32, (y * UNITS_PER_POINT).round() as i32)
}
