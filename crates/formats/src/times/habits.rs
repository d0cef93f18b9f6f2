//! The ways in which a file may write its times.

use crate::value::{DateOrder, Decimal, DecimalMark, TimeUnit, date};
use crate::words::word_enum;

/// How a file writes its times, as far as is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Habits {
    pub mark: Option<DecimalMark>,
    /// Whether the user gave the mark.
    pub(super) mark_is_stated: bool,
    pub order: Option<DateOrder>,
    /// The order that the user gave, which also says that the year is last.
    pub(super) stated_order: Option<DateOrder>,
    pub notation: Option<Notation>,
    pub format: Option<TimeFormat>,
    /// The unit of times that are plain numbers, if a header or `--times` gives one.
    pub time_unit: Option<TimeUnit>,
    /// Whether some times of day were moved to the next day.
    pub past_midnight: bool,
}

impl Habits {
    /// A date, or a time of day if `is_clock`, that `--times` makes of a number. Any other text stays as it is.
    pub fn decoded(&self, text: &str, is_clock: bool) -> String {
        let format = self.format.filter(|format| format.is_coded());
        let read = || format?.decode(text.parse().ok()?, text.starts_with('0') && text.len() == 6);
        let read = read().filter(|(_, notation)| (*notation == Notation::Clock) == is_clock);
        read.map_or(text.into(), |(seconds, notation)| {
            Self { notation: Some(notation), ..*self }.text(seconds)
        })
    }

    /// `value` as the file would write it: a number with a point, a time of day, or ISO 8601.
    pub fn text(&self, value: Decimal) -> String {
        match self.notation {
            Some(Notation::Clock) => date::write_clock(value),
            Some(Notation::Date(offset)) => date::write(value, offset).unwrap_or_else(|| value.to_string()),
            Some(Notation::Number) | None => value.to_string(),
        }
    }
}

/// The kind of a file's points in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Number,
    /// Times of day, held as seconds since midnight.
    Clock,
    /// Dates, held as seconds since 1970, with the first date's offset if it has one.
    Date(Option<i32>),
}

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
    pub(super) fn epoch_unit(self) -> Option<TimeUnit> {
        match self {
            Self::EpochS => Some(TimeUnit::Seconds),
            Self::EpochMs => Some(TimeUnit::Milliseconds),
            Self::EpochUs => Some(TimeUnit::Microseconds),
            Self::EpochNs => Some(TimeUnit::Nanoseconds),
            _ => None,
        }
    }

    /// Whether the numbers become dates or times of day.
    pub(super) fn is_coded(self) -> bool {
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

    /// The seconds that a coded `number` stands for. `has_six_digits` tells `000830` from `0830`.
    pub(super) fn decode(self, number: Decimal, has_six_digits: bool) -> Option<(Decimal, Notation)> {
        if self == Self::Serial {
            let (seconds, is_date) = date::from_serial(number)?;
            return Some((seconds, if is_date { Notation::Date(None) } else { Notation::Clock }));
        }
        let digits = u64::try_from(number.at_scale(0)?).ok()?;
        if self == Self::Hhmm {
            let digits = if has_six_digits || digits > 9_999 { digits } else { digits * 100 };
            let clock = format!("{}:{:02}:{:02}", digits / 10_000, digits / 100 % 100, digits % 100);
            return Some((date::time_of_day(&clock).filter(|_| digits <= 480_000)?, Notation::Clock));
        }
        let digits = digits.to_string();
        let (day, time) = digits.split_at_checked(8)?;
        let stamp = date::parse(&format!("{day}T{}", if time.is_empty() { "00" } else { time }))?;
        Some((stamp.seconds(DateOrder::DayFirst)?, Notation::Date(None)))
    }
}
