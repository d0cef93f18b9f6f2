use std::{fmt, str::FromStr};

use super::Time;

/// Speeds are held in millionths, so that a decimal is exact and products with times fit `i128`.
const UNIT: u64 = 1_000_000;
const DECIMALS: usize = 6;
const FASTEST: u64 = 1_000 * UNIT;

/// How many times faster than normal the machines run: an exact decimal from 1 to 1000.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Speed(u64);

impl Speed {
    /// The speed at which a job of size p takes p units.
    pub const NORMAL: Self = Self(UNIT);

    /// The speed as a numerator and a denominator, not reduced.
    #[doc(hidden)]
    pub fn fraction(self) -> (u64, u64) {
        (self.0, UNIT)
    }

    /// The whole units for which a job of `size` holds a machine, as every start is a whole number.
    #[doc(hidden)]
    #[inline]
    pub fn length(self, size: Time) -> Time {
        if self == Self::NORMAL {
            return size;
        }
        (u128::from(size.unsigned_abs()) * u128::from(UNIT)).div_ceil(self.0.into()) as Time
    }
}

impl FromStr for Speed {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (whole, decimals) = text.trim().split_once('.').unwrap_or((text.trim(), ""));
        let decimals = decimals.trim_end_matches('0');
        format!("{whole}{decimals:0<DECIMALS$}")
            .parse()
            .ok()
            .filter(|value| decimals.len() <= DECIMALS && (UNIT..=FASTEST).contains(value))
            .map(Self)
            .ok_or_else(|| "a speed is a number from 1 to 1000 with at most 6 decimals".into())
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{}.{:0DECIMALS$}", self.0 / UNIT, self.0 % UNIT);
        f.pad(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_speed_prints_as_it_was_written() {
        for text in ["1", "1.1", "10", "1.000001", "1000"] {
            assert_eq!(text.parse::<Speed>().unwrap().to_string(), text);
        }
    }

    #[test]
    fn a_slow_inexact_or_garbled_speed_is_refused() {
        for text in ["", "0.9", "-2", "1.0000001", "1001", "fast", "1.2.3", "1e2"] {
            assert!(text.parse::<Speed>().is_err(), "{text}");
        }
    }
}
