//! A canvas as dots. Every shape, and every letter, is filled as a polygon with smooth edges.

use std::f64::consts::TAU;
use std::io::Write;

use ab_glyph_rasterizer::{Rasterizer, point};
use flate2::{Compression, Crc, write::ZlibEncoder};

use super::canvas::{Item, Xy};
use super::{Canvas, Colour};

/// 300 dots an inch, as journals ask.
const DOTS_PER_POINT: f64 = 300.0 / 72.0;

struct Bitmap {
    size: [usize; 2],
    /// Red, green and blue, row by row.
    dots: Vec<u8>,
}

impl Canvas {
    pub fn png(&self) -> Vec<u8> {
        let size = [self.width, self.height].map(|side| (side * DOTS_PER_POINT).ceil() as usize);
        let mut bitmap = Bitmap { size, dots: vec![u8::MAX; 3 * size[0] * size[1]] };
        for item in &self.items {
            match item {
                Item::Rect(a, b, colour) => bitmap.fill(&[vec![*a, (b.0, a.1), *b, (a.0, b.1)]], *colour),
                Item::Polygon(corners, colour) => bitmap.fill(std::slice::from_ref(corners), *colour),
                Item::Disc(centre, radius, colour) => bitmap.fill(&[disc(*centre, *radius)], *colour),
                Item::Text(at, text, font) => bitmap.fill(&font.outlines(*at, text), font.colour),
                Item::Line(points, stroke) => {
                    for piece in dashes(points, stroke.dash) {
                        bitmap.line(&piece, stroke.width / 2.0, stroke.colour);
                    }
                }
            }
        }
        bitmap.encode()
    }
}

impl Bitmap {
    /// A band for each segment, and a disc at each joint.
    fn line(&mut self, points: &[Xy], half: f64, colour: Colour) {
        for (index, pair) in points.windows(2).filter(|pair| pair[0] != pair[1]).enumerate() {
            let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
            let length = (x1 - x0).hypot(y1 - y0);
            let (dx, dy) = (half * (y1 - y0) / length, half * (x0 - x1) / length);
            let band = vec![(x0 + dx, y0 + dy), (x1 + dx, y1 + dy), (x1 - dx, y1 - dy), (x0 - dx, y0 - dy)];
            self.fill(&[band], colour);
            if index > 0 {
                self.fill(&[disc(pair[0], half)], colour);
            }
        }
    }

    /// An outline that runs against the one around it is a hole.
    fn fill(&mut self, outlines: &[Vec<Xy>], Colour(red, green, blue): Colour) {
        let dot =
            |side: usize, (x, y): Xy| ([x, y][side] * DOTS_PER_POINT).max(0.0).min(self.size[side] as f64);
        let [(left, width), (top, height)] = [0, 1].map(|side| {
            let places = || outlines.iter().flatten().map(|&corner| dot(side, corner));
            let (last, first) = (places().fold(0.0, f64::max), places().fold(f64::MAX, f64::min));
            (first as usize, (last as usize + 2).saturating_sub(first as usize))
        });
        let mut raster = Rasterizer::new(width, height);
        let at =
            |&corner: &Xy| point((dot(0, corner) - left as f64) as f32, (dot(1, corner) - top as f64) as f32);
        for outline in outlines {
            let next = outline.iter().cycle().skip(1);
            outline.iter().zip(next).for_each(|(from, to)| raster.draw_line(at(from), at(to)));
        }
        raster.for_each_pixel(|index, cover| {
            if cover > 0.002 {
                let (x, y) = (left + index % width, top + index / width);
                let row = self.dots.chunks_exact_mut(3 * self.size[0]).nth(y).unwrap_or_default();
                for (old, new) in row.iter_mut().skip(3 * x).zip([red, green, blue]) {
                    *old =
                        (f32::from(*old) + (f32::from(new) - f32::from(*old)) * cover.min(1.0) + 0.5) as u8;
                }
            }
        });
    }

    /// As in <https://www.w3.org/TR/png/>: RGB at 8 bits, and no row filtered.
    fn encode(&self) -> Vec<u8> {
        let mut packer = ZlibEncoder::new(Vec::new(), Compression::new(2));
        let written =
            self.dots.chunks(3 * self.size[0]).try_for_each(|row| packer.write_all(&[&[0], row].concat()));
        let packed = written.and_then(|()| packer.finish()).expect("writing to memory cannot fail");
        let [width, height] = self.size.map(|side| (side as u32).to_be_bytes());
        // So that a word processor gives the picture its intended size.
        let per_metre = ((DOTS_PER_POINT * 72.0 / 0.0254).round() as u32).to_be_bytes();
        let chunks: [&[&[u8]]; 4] = [
            &[b"IHDR", &width, &height, &[8, 2, 0, 0, 0]],
            &[b"pHYs", &per_metre, &per_metre, &[1]],
            &[b"IDAT", &packed],
            &[b"IEND"],
        ];
        let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
        for chunk in chunks.map(<[_]>::concat) {
            let mut check = Crc::new();
            check.update(&chunk);
            file.extend(
                [&(chunk.len() as u32 - 4).to_be_bytes(), &chunk[..], &check.sum().to_be_bytes()].concat(),
            );
        }
        file
    }
}

fn disc((x, y): Xy, radius: f64) -> Vec<Xy> {
    let angles = (0..24).map(|step| TAU * f64::from(step) / 24.0);
    angles.map(|angle| (x + radius * angle.cos(), y + radius * angle.sin())).collect()
}

/// The drawn pieces of a dashed path.
fn dashes(points: &[Xy], pattern: &[f64]) -> Vec<Vec<Xy>> {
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
