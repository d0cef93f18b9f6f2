use std::convert::Infallible;

use plotters::prelude::{BitMapBackend, Color, DrawingBackend};

use super::canvas::Item;
use super::text::face;
use super::{Canvas, Colour, Font};
use crate::ReportError;

/// 300 dots an inch, as journals ask.
const DOTS_PER_POINT: f64 = 300.0 / 72.0;
/// plotters does not smooth edges, so the picture is drawn at twice the size and halved.
const SCALE: f64 = 2.0 * DOTS_PER_POINT;
/// The baseline lies this many ems below the middle of a line.
const BASELINE: f64 = 0.35;

pub(super) fn render(canvas: &Canvas) -> Result<Vec<u8>, ReportError> {
    let [width, height] = [canvas.width, canvas.height].map(|side| (side * DOTS_PER_POINT).ceil() as u32);
    let mut large = vec![u8::MAX; 12 * width as usize * height as usize];
    {
        let mut backend = BitMapBackend::with_buffer(&mut large, (2 * width, 2 * height));
        canvas.items.iter().try_for_each(|item| draw(&mut backend, item))?;
    }
    encode(&halve(&large, width as usize), (width, height)).map_err(ReportError::draw)
}

fn draw(backend: &mut BitMapBackend, item: &Item) -> Result<(), ReportError> {
    match item {
        Item::Rect(a, b, colour) => backend.draw_rect(dots(*a), dots(*b), colour, true),
        Item::Polygon(corners, colour) => backend.fill_polygon(corners.iter().copied().map(dots), colour),
        Item::Disc(centre, radius, colour) => {
            backend.draw_circle(dots(*centre), (radius * SCALE).round() as u32, colour, true)
        }
        Item::Line(points, stroke) => {
            let pieces = dashes(points, stroke.dash);
            return pieces
                .iter()
                .try_for_each(|piece| line(backend, piece, stroke.colour, stroke.width / 2.0));
        }
        Item::Text(at, text, font) => return letters(backend, *at, text, font),
    }
    .map_err(ReportError::draw)
}

/// Segment by segment, as plotters' own wide paths grow spikes at sharp corners.
fn line(
    backend: &mut BitMapBackend,
    points: &[(f64, f64)],
    colour: Colour,
    half: f64,
) -> Result<(), ReportError> {
    for pair in points.windows(2).filter(|pair| pair[0] != pair[1]) {
        let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
        let length = (x1 - x0).hypot(y1 - y0);
        let (dx, dy) = (half * (y1 - y0) / length, half * (x0 - x1) / length);
        let segment = if x0 == x1 || y0 == y1 {
            // A whole number of dots, so that equal rules come out equal wherever they lie.
            let [dx, dy] = [dx, dy].map(|half| (2.0 * half.abs() * SCALE).round() / (2.0 * SCALE));
            Item::Rect((x0.min(x1) - dx, y0.min(y1) - dy), (x0.max(x1) + dx, y0.max(y1) + dy), colour)
        } else {
            Item::Polygon(
                vec![(x0 + dx, y0 + dy), (x1 + dx, y1 + dy), (x1 - dx, y1 - dy), (x0 - dx, y0 - dy)],
                colour,
            )
        };
        draw(backend, &segment)?;
    }
    let mut joints = points.iter().take(points.len() - 1).skip(1);
    joints.try_for_each(|joint| draw(backend, &Item::Disc(*joint, 0.9 * half, colour)))
}

/// Letter by letter: plotters ignores side bearings, so each letter is centred in its own width.
fn letters(backend: &mut BitMapBackend, at: (f64, f64), text: &str, font: &Font) -> Result<(), ReportError> {
    let (face, (x, y)) = (face(font.size * SCALE), dots(at));
    let drop = (BASELINE * font.size * SCALE - face.get_size() / 2.0).round() as i32;
    let start = -font.anchor * font.width(text);
    for (index, letter) in text.char_indices() {
        let end = index + letter.len_utf8();
        let mut ink = Vec::new();
        let collect = |along, down, cover| {
            ink.push((along, down, cover));
            Ok::<(), Infallible>(())
        };
        let Ok(()) = face.draw(&text[index..end], (0, 0), collect).map_err(ReportError::draw)?;
        let middle = start + font.width(&text[..end]) - font.width(&text[index..end]) / 2.0;
        let ink_width = ink.iter().map(|dot| dot.0 + 1).max().unwrap_or(0);
        let left = (middle * SCALE - f64::from(ink_width) / 2.0).round() as i32;
        for (along, down, cover) in ink {
            let (along, down) = (left + along, drop + down);
            let dot = if font.upward { (x + down, y - along) } else { (x + along, y + down) };
            let colour = font.colour.mix(f64::from(cover).min(1.0));
            backend.draw_pixel(dot, colour.to_backend_color()).map_err(ReportError::draw)?;
        }
    }
    Ok(())
}

fn dots((x, y): (f64, f64)) -> (i32, i32) {
    ((x * SCALE).round() as i32, (y * SCALE).round() as i32)
}

/// Averages each square of four RGB pixels, to give rows of `width` pixels.
fn halve(large: &[u8], width: usize) -> Vec<u8> {
    let mut small = Vec::with_capacity(large.len() / 4);
    for two_rows in large.chunks_exact(12 * width) {
        let (upper, lower) = two_rows.split_at(6 * width);
        for (a, b) in upper.chunks_exact(6).zip(lower.chunks_exact(6)) {
            let sum =
                |k: usize| u16::from(a[k]) + u16::from(a[k + 3]) + u16::from(b[k]) + u16::from(b[k + 3]);
            small.extend_from_slice(&[(sum(0) / 4) as u8, (sum(1) / 4) as u8, (sum(2) / 4) as u8]);
        }
    }
    small
}

fn encode(pixels: &[u8], (width, height): (u32, u32)) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    // So that a word processor gives the picture its intended size.
    let dots_per_metre = (DOTS_PER_POINT * 72.0 / 0.0254).round() as u32;
    let (xppu, yppu) = (dots_per_metre, dots_per_metre);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu, yppu, unit: png::Unit::Meter }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish().map(|()| bytes)
}

/// The drawn pieces of a dashed path.
fn dashes(points: &[(f64, f64)], pattern: &[f64]) -> Vec<Vec<(f64, f64)>> {
    if pattern.is_empty() {
        return vec![points.to_vec()];
    }
    let mut pieces = vec![points.iter().take(1).copied().collect::<Vec<_>>()];
    let mut left = pattern[0];
    for pair in points.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let length = (to.0 - from.0).hypot(to.1 - from.1);
        let mut done = 0.0;
        while length.is_finite() && length - done > left {
            done += left;
            let cut = (from.0 + (to.0 - from.0) * done / length, from.1 + (to.1 - from.1) * done / length);
            let last = pieces.len() - 1;
            pieces[last].push(cut);
            left = pattern[pieces.len() % pattern.len()];
            pieces.push(vec![cut]);
        }
        left -= length - done;
        let last = pieces.len() - 1;
        pieces[last].push(to);
    }
    pieces.into_iter().step_by(2).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dash_goes_on_round_a_corner() {
        let pieces = dashes(&[(0.0, 0.0), (4.0, 0.0), (4.0, 2.0)], &[2.0, 1.0]);
        assert_eq!(pieces, [vec![(0.0, 0.0), (2.0, 0.0)], vec![(3.0, 0.0), (4.0, 0.0), (4.0, 1.0)]]);
    }
}
