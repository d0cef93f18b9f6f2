use super::canvas::Item;
use super::{Canvas, WHITE};
use crate::words::xml;

/// Verdana and the usual sans-serif faces are no wider, so a viewer without DejaVu clips nothing.
const FAMILY: &str = "DejaVu Sans, Verdana, Arial, sans-serif";

impl Canvas {
    /// The size is in points, so that the picture comes out at its intended width in a document.
    pub fn svg(&self) -> String {
        let Self { width, height, .. } = *self;
        let size = format!(r#"width="{width:.1}pt" height="{height:.1}pt""#);
        let view =
            format!(r#"viewBox="0 0 {} {}" xmlns="http://www.w3.org/2000/svg""#, unit(width), unit(height));
        let mut lines = vec![format!(
            r#"<svg {size} fill="none" stroke-linejoin="round" font-family="{FAMILY}" {view}>"#
        )];
        lines.extend(
            (!self.description.is_empty()).then(|| format!("<desc>{}</desc>", xml(&self.description))),
        );
        lines.push(element(&Item::Rect((0.0, 0.0), (width, height), WHITE)));
        lines.extend(self.items.iter().map(element));
        lines.join("\n") + "\n</svg>\n"
    }
}

fn element(item: &Item) -> String {
    let list = |points: &[(f64, f64)]| {
        String::from_iter(points.iter().map(|&(x, y)| format!("{},{} ", unit(x), unit(y))))
    };
    match item {
        Item::Rect(a, b, colour) => {
            let [x, y, right, bottom] = [a.0, a.1, b.0, b.1].map(unit);
            format!(
                r#"<rect x="{x}" y="{y}" width="{}" height="{}" fill="{colour}"/>"#,
                right - x,
                bottom - y
            )
        }
        Item::Polygon(corners, colour) => format!(r#"<polygon fill="{colour}" points="{}"/>"#, list(corners)),
        Item::Disc((x, y), radius, colour) => {
            format!(r#"<circle cx="{}" cy="{}" r="{}" fill="{colour}"/>"#, unit(*x), unit(*y), unit(*radius))
        }
        Item::Line(points, stroke) => {
            let dash = Vec::from_iter(stroke.dash.iter().map(|&length| unit(length).to_string())).join(" ");
            let dash = if dash.is_empty() { dash } else { format!(r#"stroke-dasharray="{dash}" "#) };
            let (colour, width) = (stroke.colour, unit(stroke.width).max(1));
            format!(r#"<polyline {dash}stroke="{colour}" stroke-width="{width}" points="{}"/>"#, list(points))
        }
        Item::Text(at, text, font) => {
            let (x, y) = font.place(*at, (0.0, 0.0));
            let (x, y, size, colour) = (unit(x), unit(y), unit(font.size), font.colour);
            let anchor = ["start", "middle", "end"][(2.0 * font.anchor) as usize];
            let turn =
                if font.upward { format!(r#" transform="rotate(270, {x}, {y})""#) } else { String::new() };
            let style = format!(r#"text-anchor="{anchor}" font-size="{size}" fill="{colour}"{turn}"#);
            format!("<text x=\"{x}\" y=\"{y}\" {style}>\n{}\n</text>", xml(text))
        }
    }
}

/// Whole tenths of a point, which keep the file short.
fn unit(points: f64) -> i64 {
    (10.0 * points).round() as i64
}
