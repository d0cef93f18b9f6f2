//! Numbers as people write them: with either decimal mark, with thousands, with an exponent.

use std::str::FromStr;

use super::decimal::Decimal;
use crate::words::word_enum;

word_enum! {
    /// The character before the decimals.
    pub enum DecimalMark {
        /// 1,234.5
        Point = ["point"],
        /// 1.234,5
        Comma = ["comma"],
    }
}

impl DecimalMark {
    /// The mark, and the one that then parts thousands.
    fn characters(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }
}

/// Text that is a number under one mark at least.
#[derive(Clone, Copy)]
pub struct Number<'a> {
    negative: bool,
    mantissa: &'a str,
    exponent: Option<i32>,
}

pub fn parse(text: &str) -> Option<Number<'_>> {
    let unsigned = text.strip_prefix(['-', '−']);
    let negative = unsigned.is_some();
    let unsigned = unsigned.or(text.strip_prefix('+')).unwrap_or(text);
    let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, Some(exponent.parse().ok()?)),
        None => (unsigned, None),
    };
    Some(Number { negative, mantissa, exponent })
        .filter(|_| !mantissa.ends_with(','))
        .filter(|number| number.allows(DecimalMark::Point) || number.allows(DecimalMark::Comma))
}

impl Number<'_> {
    /// Whether the text has a point or a comma, so that the mark matters.
    pub fn is_marked(self) -> bool {
        self.mantissa.contains(['.', ','])
    }

    pub fn allows(self, mark: DecimalMark) -> bool {
        self.parts(mark).is_some()
    }

    /// `None` if the text does not allow `mark`, or has too many digits.
    pub fn value(self, mark: DecimalMark) -> Option<Decimal> {
        let (whole, decimals) = self.parts(mark)?;
        let value = Decimal::from_digits(whole, decimals, self.exponent.unwrap_or(0))?;
        Some(if self.negative { value.negated() } else { value })
    }

    fn parts(&self, mark: DecimalMark) -> Option<(&str, &str)> {
        let (mark, thousands) = mark.characters();
        let (whole, decimals) = self.mantissa.split_once(mark).unwrap_or((self.mantissa, ""));
        let whole_is_valid = is_digits(whole) || (self.exponent.is_none() && is_grouped(whole, thousands));
        (whole_is_valid && is_digits(decimals) && whole.len() + decimals.len() > 0)
            .then_some((whole, decimals))
    }
}

/// Reads a number with no thousands separators and, if any mark, a point.
impl FromStr for Decimal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = parse(text.trim()).filter(|_| !text.contains(','));
        number.and_then(|number| number.value(DecimalMark::Point)).ok_or_else(|| "expected a number".into())
    }
}

pub fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `whole` is digits in threes, with one kind of separator between them.
fn is_grouped(whole: &str, thousands: char) -> bool {
    let separators = [thousands, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_'];
    let Some(separator) = whole.chars().find(|c| separators.contains(c)) else { return false };
    let mut groups = whole.split(separator);
    groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn readings(text: &str) -> [String; 2] {
        let reading = |mark| parse(text).and_then(|number| number.value(mark));
        [DecimalMark::Point, DecimalMark::Comma]
            .map(|mark| reading(mark).map_or("none".into(), |value| value.to_string()))
    }

    #[test]
    fn only_one_mark_before_three_digits_leaves_a_doubt() {
        assert_eq!(readings("1,234"), ["1234", "1.234"]);
        assert_eq!(readings("-12.500"), ["-12.5", "-12500"]);
        assert_eq!(readings("0,234"), ["none", "0.234"]);
        assert_eq!(readings("1234.567"), ["1234.567", "none"]);
        assert_eq!(readings("1,234,567"), ["1234567", "none"]);
        assert_eq!(readings("1.234,5"), ["none", "1234.5"]);
        assert_eq!(readings("1\u{a0}234"), ["1234", "1234"]);
        assert_eq!(readings("1.234E+3"), ["1234", "none"]);
        assert_eq!(readings("+.5e-2"), ["0.005", "none"]);
    }

    #[test]
    fn near_numbers_are_not_numbers() {
        for text in [
            "",
            "-",
            ".",
            "e3",
            "1e",
            "NaN",
            "inf",
            "0x10",
            "1 2",
            "1,23,456",
            "1.2.3",
            "--1",
            "1,",
            "1 234,567.8",
        ] {
            assert!(parse(text).is_none(), "{text}");
        }
    }

    #[test]
    fn a_number_too_long_to_hold_has_no_value() {
        for text in ["1e39", "1e-39", "1e2147483647", "1e-2147483648", &"9".repeat(39)] {
            assert_eq!(readings(text), ["none", "none"], "{text}");
        }
    }
}
