//! A chart, read back from the dots of its PNG.

use super::canvas::Item;
use super::*;

const DOTS_PER_POINT: f64 = 300.0 / 72.0;

/// Where, in points, the dots lie whose colour passes `test`.
fn dots(canvas: &Canvas, test: impl Fn(Colour) -> bool) -> Vec<(f64, f64)> {
    let bytes = canvas.png();
    let mut reader = ::png::Decoder::new(&bytes[..]).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    let passing = pixels.chunks(3).enumerate().filter(|(_, rgb)| test(Colour(rgb[0], rgb[1], rgb[2])));
    passing
        .map(|(at, _)| ((at % width) as f64 / DOTS_PER_POINT, (at / width) as f64 / DOTS_PER_POINT))
        .collect()
}

fn chart(y: Axis, value: f64) -> Canvas {
    let points = vec![Point::new(2.0, value)];
    let series = vec![Series::new("a", Look::nth(0), Shape::Markers, points)];
    Chart::new(
        Axis::linear("x").including(0.0).including(10.0),
        y,
        vec![Panel { title: "panel".into(), series }],
    )
    .draw()
}

fn label_height(canvas: &Canvas, label: &str) -> f64 {
    let height = |item: &Item| match item {
        Item::Text((_, y), text, font) if text == label && font.anchor == 1.0 => Some(*y),
        _ => None,
    };
    canvas.items.iter().find_map(height).expect(label)
}

#[test]
fn a_marker_stands_level_with_the_label_of_its_value() {
    let log = || Axis::log("y").with_zero().including(0.001).including(1.0);
    for (y, value, label) in [
        (Axis::linear("y").including(0.0).including(1.0), 0.6, "0.6"),
        (log(), 0.01, "0.01"),
        (log(), 0.0, "0"),
    ] {
        let canvas = chart(y, value);
        // The legend's marker lies further right.
        let mut marker = dots(&canvas, |colour| colour == Look::nth(0).colour);
        marker.retain(|dot| dot.0 < 0.4 * canvas.width);
        let height = marker.iter().map(|dot| dot.1).sum::<f64>() / marker.len() as f64;
        assert!((height - label_height(&canvas, label)).abs() < 0.5, "{value} is drawn at {height}");
    }
}

#[test]
fn every_text_leaves_ink_where_it_was_placed() {
    let canvas = chart(Axis::linear("the y axis"), 0.5);
    let ink = dots(&canvas, |Colour(red, green, blue)| red.max(green).max(blue) < 100);
    let mut texts = 0;
    for item in &canvas.items {
        let Item::Text((x, y), text, font) = item else { continue };
        let along = (0.5 - font.anchor) * font.width(text);
        let middle = if font.upward { (*x, y - along) } else { (x + along, *y) };
        assert!(ink.iter().any(|dot| (dot.0 - middle.0).hypot(dot.1 - middle.1) < 3.0), "{text}");
        texts += 1;
    }
    assert!(texts > 8);
}
