//! Times that are written as numbers, but are dates or times of day.

use super::date::{self, DateOrder};
use super::decimal::Decimal;
use super::duration::TimeUnit;
use crate::words::word_enum;

word_enum! {
    /// What times that are written as numbers stand for.
    pub enum TimeFormat {
        /// Plain numbers, whatever they look like.
        Plain = ["plain"],
        /// Seconds since 1970.
        EpochS = ["epoch-s", "epoch"],
        /// Milliseconds since 1970.
        EpochMs = ["epoch-ms"],
        /// Microseconds since 1970.
        EpochUs = ["epoch-us"],
        /// Nanoseconds since 1970.
        EpochNs = ["epoch-ns"],
        /// Dates such as 20240130.
        Yyyymmdd = ["yyyymmdd"],
        /// Times of day such as 0830.
        Hhmm = ["hhmm"],
        /// A spreadsheet's count of days.
        Serial = ["serial"],
    }
}

impl TimeFormat {
    pub(crate) fn epoch_unit(self) -> Option<TimeUnit> {
        match self {
            Self::EpochS => Some(TimeUnit::Seconds),
            Self::EpochMs => Some(TimeUnit::Milliseconds),
            Self::EpochUs => Some(TimeUnit::Microseconds),
            Self::EpochNs => Some(TimeUnit::Nanoseconds),
            _ => None,
        }
    }

    /// Whether the numbers become dates or times of day.
    pub(crate) fn is_coded(self) -> bool {
        matches!(self, Self::Yyyymmdd | Self::Hhmm | Self::Serial)
    }

    pub(crate) fn meaning(self) -> String {
        match (self, self.epoch_unit()) {
            (_, Some(unit)) => format!("{unit} since 1970"),
            (Self::Yyyymmdd, _) => "a date as yyyymmdd".into(),
            (Self::Hhmm, _) => "a time of day as hhmm".into(),
            (Self::Serial, _) => "a spreadsheet's count of days".into(),
            _ => "a plain number".into(),
        }
    }

    /// The seconds that a coded `number` stands for, and whether it is a date or a time of day. Its `text`
    /// tells `000830` from `0830`.
    pub(crate) fn decode(self, number: Decimal, text: &str) -> Option<(Decimal, bool)> {
        if self == Self::Serial {
            return date::from_serial(number);
        }
        let digits = u64::try_from(number.at_scale(0)?).ok()?;
        if self == Self::Hhmm {
            let has_six_digits = text.starts_with('0') && text.len() == 6;
            let digits = if has_six_digits || digits > 9_999 { digits } else { digits * 100 };
            let clock = format!("{}:{:02}:{:02}", digits / 10_000, digits / 100 % 100, digits % 100);
            return Some((date::time_of_day(&clock).filter(|_| digits <= 480_000)?, false));
        }
        let digits = digits.to_string();
        let (day, time) = digits.split_at_checked(8)?;
        let stamp = date::parse(&format!("{day}T{}", if time.is_empty() { "00" } else { time }))?;
        Some((stamp.seconds(DateOrder::DayFirst)?, true))
    }
}
