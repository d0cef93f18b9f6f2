use super::{Canvas, GREY, LABEL, Series, Shape, Stroke};

const SAMPLE: f64 = 17.0;
const GAP: f64 = 3.5;
const BETWEEN: f64 = 8.0;

/// Draws the entries in as many columns as fit between `left` and `right`. Gives the height at
/// which the legend ends.
pub(super) fn draw(canvas: &mut Canvas, entries: &[&Series], (left, right): (f64, f64), top: f64) -> f64 {
    if entries.is_empty() {
        return top;
    }
    let room = right - left;
    let labels: Vec<String> =
        entries.iter().map(|entry| LABEL.fit(&entry.label, room - SAMPLE - GAP)).collect();
    let widths = |rows: usize| -> Vec<f64> {
        let widest = |column: &[String]| column.iter().map(|label| LABEL.width(label)).fold(0.0, f64::max);
        labels.chunks(rows).map(|column| SAMPLE + GAP + widest(column) + BETWEEN).collect()
    };
    let total = |rows: usize| widths(rows).iter().sum::<f64>() - BETWEEN;
    let rows = (1..entries.len()).find(|&rows| total(rows) <= room).unwrap_or(entries.len());

    let mut x = left + (room - total(rows)) / 2.0;
    for ((column, labels), width) in entries.chunks(rows).zip(labels.chunks(rows)).zip(widths(rows)) {
        for (row, (entry, label)) in column.iter().zip(labels).enumerate() {
            let y = top + (row as f64 + 0.5) * LABEL.line_height();
            let (from, to) = ((x, y), (x + SAMPLE, y));
            match entry.shape {
                // One entry stands for the levels of all series.
                Shape::Level => canvas.line(from, to, Stroke { colour: GREY, ..entry.stroke() }),
                Shape::Curve | Shape::Steps | Shape::Bound | Shape::Guide => {
                    canvas.line(from, to, entry.stroke())
                }
                Shape::Markers | Shape::Box | Shape::Hollow => {}
            }
            if !entry.is_reference() {
                entry.look.mark(canvas, (x + SAMPLE / 2.0, y), entry.shape == Shape::Hollow);
            }
            canvas.text((x + SAMPLE + GAP, y), label, LABEL);
        }
        x += width;
    }
    top + rows as f64 * LABEL.line_height()
}
