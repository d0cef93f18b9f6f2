//! What one cell can hold: a number, a date or a duration, each read exactly.

pub(super) mod date;
mod decimal;
pub(super) mod duration;
pub(super) mod number;

pub use date::DateOrder;
pub use decimal::Decimal;
pub use duration::TimeUnit;
pub use number::DecimalMark;

pub(super) const LONGEST_VALUE: usize = 100;

/// Whether `text` is a number, a date, a time of day or a duration, as opposed to a name.
pub(super) fn is_value(text: &str) -> bool {
    text.len() <= LONGEST_VALUE
        && (number::parse(text).is_some()
            || date::parse(text).is_some()
            || date::time_of_day(text).is_some()
            || duration::parse(text).is_some())
}
