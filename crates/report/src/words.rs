//! How numbers and names are written, the same way in every table, figure and sentence.

use formats::protect_cell;

/// Stands where there is no value.
pub(super) const NONE: &str = "–";

/// Three decimals. Only a ratio that is 1 reads 1.000.
pub(super) fn ratio(value: f64) -> String {
    format!("{:.3}", if value < 1.0 - 1e-12 { value.min(0.999) } else { value })
}

/// A ratio against a bound is rounded down and marked, so that what is printed is true.
pub(super) fn marked_ratio(value: f64, against_bound: bool) -> String {
    if against_bound { format!("≥{:.3}", (value * 1e3 + 1e-9).floor() / 1e3) } else { ratio(value) }
}

/// Rounded outward, so that what is printed holds what was computed.
pub(super) fn interval((low, high): (f64, f64), against_bound: bool) -> String {
    let (low, high) = ((low * 1e3 + 1e-9).floor() / 1e3, (high * 1e3 - 1e-9).ceil() / 1e3);
    format!("{}{low:.3}–{high:.3}", if against_bound { "≥" } else { "" })
}

/// Rounded up. `relation` stands before it, unless it is too small to write.
pub(super) fn p_value(p: f64, relation: &str) -> String {
    if p < 0.001 { "< 0.001".into() } else { format!("{relation}{:.3}", (p * 1e3 - 1e-9).ceil() / 1e3) }
}

/// Three significant digits, or all whole ones.
pub(super) fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms")];
    let (size, unit) = units.into_iter().find(|(size, _)| seconds >= 0.9995 * size).unwrap_or((1e-6, "µs"));
    let decimals = [99.95, 9.995].iter().filter(|&&limit| seconds / size < limit).count();
    format!("{:.decimals$} {unit}", seconds / size)
}

/// "a", "a and b", "a, b and c"; past eight items the rest are counted.
pub(super) fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    const MOST: usize = 9;
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.len() > MOST {
        let rest = items.split_off(MOST - 1).len();
        items.push(format!("{rest} more"));
    }
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// `text` with a space for whatever breaks a line, turns the direction of writing, or has no place
/// in XML. All users' text passes through this on its way into a table, a caption or a picture.
pub(super) fn one_line(text: &str) -> String {
    let is_unseen = |letter| {
        matches!(letter, '\u{200b}' | '\u{200e}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}')
            || matches!(letter, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
    };
    text.replace(|letter: char| letter.is_control() || letter.is_whitespace() || is_unseen(letter), " ")
}

/// `text` for HTML or SVG, as content or in an attribute.
pub(super) fn xml(text: &str) -> String {
    one_line(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A number for a CSV file: six significant digits at least, and empty if there is none.
pub(super) fn field(value: Option<f64>) -> String {
    let short = |value: f64| format!("{value:.8e}").parse().unwrap_or(value);
    value.map(|value| short(value).to_string()).unwrap_or_default()
}

/// A CSV file in which no cell is taken for a formula.
pub(super) fn csv(header: &[&str], records: impl IntoIterator<Item = Vec<String>>) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for record in [header.iter().map(|name| name.to_string()).collect()].into_iter().chain(records) {
        let is_number = |cell: &str| cell.parse::<f64>().is_ok();
        let cells =
            record.iter().map(|cell| if is_number(cell) { cell.clone() } else { protect_cell(cell).into() });
        writer.write_record(cells).expect("every record has the header's length");
    }
    writer.into_inner().expect("writing to memory cannot fail")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_never_makes_a_ratio_look_optimal_or_a_bound_untrue() {
        assert_eq!([0.99996, 1.0, 2.0 / 3.0].map(ratio), ["0.999", "1.000", "0.667"]);
        assert_eq!([2.0 / 3.0, 0.95].map(|value| marked_ratio(value, true)), ["≥0.666", "≥0.950"]);
        assert_eq!([(0.9509, 0.9991), (0.95, 1.0)].map(|ends| interval(ends, false)), ["0.950–1.000"; 2]);
    }

    #[test]
    fn a_duration_has_three_digits_and_its_natural_unit() {
        assert_eq!(
            [2.5e-6, 0.000_999_9, 0.0421, 1234.0].map(duration),
            ["2.50 µs", "1.00 ms", "42.1 ms", "1234 s"]
        );
    }
}
