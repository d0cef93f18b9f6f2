use std::cmp::Ordering;
use std::fmt;

/// The most decimals for which ten to that power fits `i128`.
const MAX_SCALE: u32 = 38;

/// An exact decimal, `digits` / 10^`scale`, with no zero at the end of its decimals. Arithmetic
/// gives `None` on overflow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    digits: i128,
    scale: u32,
}

impl Decimal {
    pub fn new(mut digits: i128, mut scale: u32) -> Self {
        while scale > 0 && digits % 10 == 0 {
            (digits, scale) = (digits / 10, scale - 1);
        }
        Self { digits, scale }
    }

    /// The number with these ASCII digits before and after the mark, times 10^`exponent`.
    pub(super) fn from_digits(whole: &str, decimals: &str, exponent: i32) -> Option<Self> {
        let decimals = decimals.trim_end_matches('0');
        let mut digits = whole.bytes().chain(decimals.bytes()).filter(u8::is_ascii_digit);
        let digits =
            digits.try_fold(0_i128, |sum, digit| sum.checked_mul(10)?.checked_add((digit - b'0').into()))?;
        match i32::try_from(decimals.len()).ok()?.checked_sub(exponent)? {
            _ if digits == 0 => Some(Self::default()),
            scale @ 0.. => Self::checked(digits, scale.unsigned_abs()),
            scale => Self::checked(digits.checked_mul(10_i128.checked_pow(scale.unsigned_abs())?)?, 0),
        }
    }

    fn checked(digits: i128, scale: u32) -> Option<Self> {
        Some(Self::new(digits, scale)).filter(|number| number.scale <= MAX_SCALE && digits != i128::MIN)
    }

    pub fn digits(self) -> i128 {
        self.digits
    }

    /// The number of decimals.
    pub fn scale(self) -> u32 {
        self.scale
    }

    /// The number times 10^`scale`, if that is whole.
    pub fn at_scale(self, scale: u32) -> Option<i128> {
        match scale.checked_sub(self.scale)? {
            0 => Some(self.digits),
            more => self.digits.checked_mul(10_i128.checked_pow(more)?),
        }
    }

    pub fn negated(self) -> Self {
        Self { digits: -self.digits, ..self }
    }

    pub fn minus(self, other: Self) -> Option<Self> {
        self.plus(other.negated())
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        let scale = self.scale.max(other.scale);
        Self::checked(self.at_scale(scale)?.checked_add(other.at_scale(scale)?)?, scale)
    }

    pub fn times(self, other: Self) -> Option<Self> {
        Self::checked(self.digits.checked_mul(other.digits)?, self.scale + other.scale)
    }

    /// The quotient by a positive `divisor`, if it is a finite decimal.
    pub fn over(self, divisor: Self) -> Option<Self> {
        let mut digits = self.digits.checked_mul(10_i128.checked_pow(divisor.scale)?)?;
        let mut scale = self.scale;
        while digits % divisor.digits != 0 {
            (digits, scale) = (digits.checked_mul(10)?, scale + 1);
        }
        Self::checked(digits / divisor.digits, scale)
    }

    /// The nearest number with at most `decimals` decimals. A half goes up.
    pub fn rounded(self, decimals: u32) -> Self {
        let Some(dropped @ 1..) = self.scale.checked_sub(decimals) else { return self };
        let step = 10_i128.pow(dropped);
        Self::new(
            self.digits.div_euclid(step) + i128::from(self.digits.rem_euclid(step) >= step / 2),
            decimals,
        )
    }

    /// The largest whole number not above this one, and the rest as "" or as text such as ".25".
    pub(super) fn floor_and_decimals(self) -> (i128, String) {
        let one = 10_i128.pow(self.scale);
        let rest = Self::new(self.digits.rem_euclid(one), self.scale).to_string();
        (self.digits.div_euclid(one), rest[1..].into())
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let scale = self.scale.max(other.scale);
        // Only the one with fewer decimals can overflow, and it is then the farther from zero.
        let scaled =
            |number: &Self| number.at_scale(scale).map_or((number.digits.signum(), 0), |digits| (0, digits));
        scaled(self).cmp(&scaled(other))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i64> for Decimal {
    fn from(whole: i64) -> Self {
        Self { digits: whole.into(), scale: 0 }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.scale == 0 {
            return write!(f, "{}", self.digits);
        }
        let scale = self.scale as usize;
        let digits = format!("{:0width$}", self.digits.unsigned_abs(), width = scale + 1);
        let (whole, decimals) = digits.split_at(digits.len() - scale);
        write!(f, "{}{whole}.{decimals}", if self.digits < 0 { "-" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn a_tenth_and_two_tenths_make_three_tenths() {
        assert_eq!(number("0.1").plus(number("0.2")), Some(number("0.3")));
    }

    #[test]
    fn a_quotient_is_exact_or_absent() {
        assert_eq!(number("90").over(number("60")), Some(number("1.5")));
        assert_eq!(number("1.5").over(number("0.001")), Some(number("1500")));
        assert_eq!(number("20").over(number("60")), None);
    }

    #[test]
    fn rounding_goes_to_the_nearest_on_both_sides_of_zero() {
        let rounded =
            ["0.30000000000000004", "0.25", "-0.26", "-0.04", "7"].map(|text| number(text).rounded(1));
        assert_eq!(rounded.map(|number| number.to_string()), ["0.3", "0.3", "-0.3", "0", "7"]);
    }
}
