//! Round numbers, and how they are written on an axis.

/// The least of 1, 2 and 5 times a power of ten that is at least `rough`.
pub fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|k| k * power)
        .into_iter()
        .find(|step| *step >= rough * (1.0 - 1e-9))
        .unwrap_or(10.0 * power)
}

/// The multiples of `step` from `low` to `high`, all written with the same number of decimals.
pub(super) fn multiples(low: f64, high: f64, step: f64) -> Vec<(f64, String)> {
    let decimals = (-(step.log10() + 1e-9).floor()).max(0.0) as usize;
    let steps = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
    steps
        .map(|k| k as f64 * step)
        .map(|value| (value, format!("{value:.decimals$}").replace('-', "−")))
        .collect()
}

/// A number in few characters: 0.05, 200, 10⁴, 2·10⁵.
pub(super) fn short(value: f64) -> String {
    let scientific = format!("{value:.2e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    if value == 0.0 || (0.001..10_000.0).contains(&value.abs()) {
        return trimmed(&format!("{value:.*}", if value.abs() < 1.0 { 4 } else { 2 })).replace('-', "−");
    }
    let raised: String = exponent.chars().map(superscript).collect();
    match trimmed(digits) {
        "1" => format!("10{raised}"),
        digits => format!("{digits}·10{raised}").replace('-', "−"),
    }
}

/// A round number of seconds in its natural unit: 10 µs, 1 ms, 100 s.
pub(super) fn seconds(value: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|(size, _)| value >= size * 0.999).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", short(value / size))
}

fn trimmed(decimal: &str) -> &str {
    decimal.trim_end_matches('0').trim_end_matches('.')
}

fn superscript(digit: char) -> char {
    digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_short() {
        let labels: Vec<String> =
            multiples(0.87, 1.0, round_step(0.03)).into_iter().map(|tick| tick.1).collect();
        assert_eq!(labels, ["0.90", "0.95", "1.00"]);
        assert_eq!(
            [0.0, 0.05, 200.0, 1e4, 2.5e5, 1e-5].map(short),
            ["0", "0.05", "200", "10⁴", "2.5·10⁵", "10⁻⁵"]
        );
        assert_eq!([1e-7, 1e-5, 1e-3, 100.0].map(seconds), ["100 ns", "10 µs", "1 ms", "100 s"]);
    }
}
