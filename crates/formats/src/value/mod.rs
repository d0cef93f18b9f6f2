//! What one cell can hold: a number, a date or a duration, each read exactly.

mod coded;
pub(super) mod date;
mod decimal;
pub(super) mod duration;
pub(super) mod number;

pub use coded::TimeFormat;
pub use date::DateOrder;
pub use decimal::Decimal;
pub use duration::TimeUnit;
pub use number::DecimalMark;

pub(super) const LONGEST_VALUE: usize = 100;

/// Whether `text` is a number, a date, a time of day or a duration, as opposed to a name.
pub(super) fn is_value(text: &str) -> bool {
    let is_whole = !text.is_empty() && number::is_digits(text);
    text.len() <= LONGEST_VALUE
        && (is_whole || number::parse(text).is_some() || is_instant(text) || duration::parse(text).is_some())
}

/// Whether `text` is a date or a time of day, and no number.
pub(super) fn is_instant(text: &str) -> bool {
    number::parse(text).is_none() && (date::parse(text).is_some() || date::time_of_day(text).is_some())
}
