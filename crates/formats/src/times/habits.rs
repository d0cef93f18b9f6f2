//! The ways in which a file may write its times.

use crate::value::{DateOrder, Decimal, DecimalMark, TimeFormat, TimeUnit, date};

/// How a file writes its times, as far as is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Habits {
    pub mark: Option<DecimalMark>,
    /// Whether the user gave the mark.
    pub(super) mark_is_stated: bool,
    pub order: Option<DateOrder>,
    /// Whether a year of two digits is known to come last: the user gave the order, or a date showed it.
    pub(super) year_is_last: bool,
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
        let read = || format?.decode(text.parse().ok()?, text).filter(|&(_, is_date)| is_date != is_clock);
        let notation = Some(if is_clock { Notation::Clock } else { Notation::Date(None) });
        read().map_or(text.into(), |(seconds, _)| Self { notation, ..*self }.text(seconds))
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
