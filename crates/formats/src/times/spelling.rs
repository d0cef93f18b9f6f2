//! Reads the times of one file, and holds it to one way of writing them.
//!
//! `1,234` and `01/02/2024` have two readings. Such a cell reads as `None` until another cell of
//! the file shows which is meant.

use super::habits::{Habits, Notation};
use super::units::MAX_DECIMALS;
use crate::error::{FormatError, Result, refuse};
use crate::input::Separator;
use crate::options::ReadOptions;
use crate::value::date::{self, Year};
use crate::value::{DateOrder, Decimal, DecimalMark, LONGEST_VALUE, TimeFormat, TimeUnit, duration, number};

/// The state of reading one file's times.
#[derive(Debug, Default)]
pub struct Spelling {
    pub habits: Habits,
    /// The user's `--unit`, and whether any cell needed it.
    pub(super) unit: Option<TimeUnit>,
    pub unit_used: bool,
    /// Whether a size had its unit in its cell.
    pub unit_in_cell: bool,
    /// Whether a time was written as `0830` or `083000`.
    pub(super) zero_padded: bool,
    /// Whether the last time read was a date with no time of day.
    pub bare_date: bool,
    /// What settles a doubt that the file itself leaves.
    fallback: Habits,
}

impl Spelling {
    /// From what the user said.
    pub fn new(options: &ReadOptions) -> Self {
        let habits = Habits {
            mark: options.decimal_mark,
            mark_is_stated: options.decimal_mark.is_some(),
            order: options.date_order,
            year_is_last: options.date_order.is_some(),
            format: options.times,
            time_unit: options.times.and_then(TimeFormat::epoch_unit),
            ..Habits::default()
        };
        Self { habits, unit: options.unit, ..Self::default() }
    }

    /// For a file that goes with an instance: the same kind of times, perhaps spelled otherwise.
    pub fn beside(instance: Habits) -> Self {
        Self { habits: Habits { mark: None, order: None, ..instance }, fallback: instance, ..Self::default() }
    }

    /// The short way for most cells of a large file: a whole number among plain times, with no unit to apply.
    pub(super) fn plain_whole(&self, text: &str, unit: Option<TimeUnit>) -> Option<i64> {
        let is_plain =
            unit.is_none() && self.shares_unit(None) && matches!(text.as_bytes(), [b'1'..=b'9', ..]);
        is_plain.then(|| text.parse().ok())?
    }

    /// Reads a point in time. `unit` is what its column's name says.
    pub(super) fn instant(&mut self, text: &str, unit: Option<TimeUnit>) -> Result<Option<Decimal>> {
        if let Some(number) = self.number(text)? {
            if let Some(format) = self.habits.format.filter(|format| format.is_coded()) {
                let Some(number) = number else { return Ok(None) };
                let Some((seconds, is_date)) = format.decode(number, text) else {
                    return refuse(format!("is not {}", format.meaning()), "correct it, or change --times");
                };
                self.keep_to(if is_date { Notation::Date(None) } else { Notation::Clock })?;
                self.bare_date = is_date && number.scale() == 0 && text.len() <= 8;
                return Ok(Some(seconds));
            }
            self.keep_to(Notation::Number)?;
            self.zero_padded |=
                text.starts_with('0') && [4, 6].contains(&text.len()) && number::is_digits(text);
            if unit.is_some_and(|unit| *self.habits.time_unit.get_or_insert(unit) != unit) {
                return refuse("is in another unit than the other times", "give all times in one unit");
            }
            return Ok(number);
        }
        if let Some(stamp) = date::parse(text) {
            self.keep_to(Notation::Date(stamp.offset))?;
            self.bare_date = stamp.time.is_none();
            self.habits.year_is_last |= stamp.year == Year::Last;
            if stamp.year == Year::Unclear && !self.habits.year_is_last {
                return Ok(None);
            }
            let readings =
                [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| (order, stamp.seconds(order)));
            let clash = || FormatError::new("has day and month in another order than the other dates", ISO);
            return choose(&mut self.habits.order, readings).ok_or_else(clash);
        }
        let seconds = date::time_of_day(text).ok_or_else(|| self.unreadable(text))?;
        self.keep_to(Notation::Clock)?;
        let is_short =
            unit == Some(TimeUnit::Seconds) && duration::clock(text).is_some_and(|read| read.two_parts);
        if is_short { as_minutes(seconds).map(Some) } else { Ok(Some(seconds)) }
    }

    pub(super) fn weight(&mut self, text: &str) -> Result<Option<Decimal>> {
        let remedy =
            "give weights as numbers; replace words with numbers, as in High = 3, Medium = 2, Low = 1";
        match self.number(text.trim_matches(['$', '€', '£', '¥']).trim())? {
            None => refuse("is not a number", remedy),
            Some(Some(weight)) if weight.digits() < 0 => refuse("is negative", "a weight is zero or more"),
            Some(weight) => Ok(weight),
        }
    }

    /// Reads a size, into the unit of the points in time. It is `None` until one of those is read.
    pub(super) fn size(&mut self, text: &str, unit: Option<TimeUnit>) -> Result<Option<Decimal>> {
        if self.habits.notation.is_none() {
            return Ok(None);
        }
        let negative = || FormatError::new("is negative", "a size is zero or more");
        let seconds = match self.number(text)? {
            Some(None) => return Ok(None),
            Some(Some(size)) if size.digits() < 0 => return Err(negative()),
            Some(Some(size)) if self.shares_unit(unit) => return Ok(Some(size)),
            Some(Some(size)) => self.size_unit(size, unit)?.in_seconds(size).ok_or_else(too_long)?,
            None if text.strip_prefix('-').and_then(duration::parse).is_some() => return Err(negative()),
            None => self.duration(text, unit)?,
        };
        self.in_time_unit(seconds).map(Some)
    }

    /// A duration in the unit of the points in time.
    pub fn in_time_unit(&mut self, seconds: Decimal) -> Result<Decimal> {
        if !self.counts_plainly() {
            return Ok(seconds);
        }
        let Some(unit) = self.habits.time_unit.or_else(|| self.stated_unit()) else {
            let remedy =
                "say what the times count, as in --unit minutes, or give it as a number in the same unit";
            return refuse("is a length of time, but the times are numbers with no unit", remedy);
        };
        let remedy = "give the times in a finer unit, or give it in theirs";
        let inexact = || FormatError::new("is no finite decimal in the unit of the times", remedy);
        seconds.over(unit.seconds()).ok_or_else(inexact)
    }

    /// Settles the doubt about `text`, which no other cell did.
    pub(super) fn settle(&mut self, text: &str, separator: Option<Separator>) -> Result<()> {
        if let Some(stamp) = date::parse(text) {
            const ORDERS: &str = "--date-order day-first or --date-order month-first";
            if stamp.year == Year::Unclear && !self.habits.year_is_last {
                let cause = "has no four-digit year, so the order of its parts is unclear";
                return refuse(cause, format!("if the year is last, pass {ORDERS}"));
            }
            self.habits.order = self.habits.order.or(self.fallback.order);
            let unclear = || {
                FormatError::new("may have the day or the month first", format!("say which with {ORDERS}"))
            };
            return self.habits.order.map(drop).ok_or_else(unclear);
        }
        let own = if text.contains('.') { DecimalMark::Point } else { DecimalMark::Comma };
        // Thousands are never assumed from the habit of another file.
        let inherited = self.fallback.mark.filter(|&mark| mark == own || self.fallback.mark_is_stated);
        let point = Some(own).filter(|&mark| mark == DecimalMark::Point);
        self.habits.mark = self.habits.mark.or(match separator {
            // Spreadsheets that write a decimal comma part their cells with semicolons, or tabs.
            Some(Separator::Semicolon) => inherited,
            Some(Separator::Tab) => inherited.or(point),
            _ => point.or(inherited),
        });
        let remedy = "say which with --decimal-mark point or --decimal-mark comma";
        self.habits.mark.map(drop).ok_or_else(|| FormatError::new("may have decimals or thousands", remedy))
    }

    /// `None` if `text` is no number, and `Some(None)` if it is one with two readings.
    fn number(&mut self, text: &str) -> Result<Option<Option<Decimal>>> {
        if text.len() > LONGEST_VALUE {
            return refuse("is too long to be a time", NUMBERS);
        }
        if let Ok(whole) = text.parse::<i64>() {
            return Ok(Some(Some(whole.into())));
        }
        let Some(number) = number::parse(text) else { return Ok(None) };
        let readings = [DecimalMark::Point, DecimalMark::Comma].map(|mark| (mark, number.value(mark)));
        if readings.iter().all(|(_, value)| value.is_none()) {
            return Err(too_long());
        }
        if !number.is_marked() {
            return Ok(Some(readings[0].1));
        }
        let remedy = "use one decimal mark throughout, and the other only between thousands";
        let clash = || FormatError::new("has another decimal mark than the other numbers", remedy);
        choose(&mut self.habits.mark, readings).map(Some).ok_or_else(clash)
    }

    fn duration(&mut self, text: &str, unit: Option<TimeUnit>) -> Result<Decimal> {
        let remedy = "give sizes as numbers, as h:mm:ss, or with a unit as in \"90 min\"";
        let read = duration::parse(text).ok_or_else(|| FormatError::new("is not a number", remedy))?;
        self.unit_in_cell = true;
        let is_clear =
            !read.two_parts || self.counts_plainly() && self.unit.or(self.habits.time_unit).is_none();
        if read.two_parts && unit.or(self.unit) == Some(TimeUnit::Seconds) {
            self.unit_used |= unit.is_none();
            return as_minutes(read.seconds);
        }
        if is_clear
            || unit == Some(TimeUnit::Hours)
            || self.stated_unit() == Some(TimeUnit::Hours)
            || self.habits.notation == Some(Notation::Clock)
        {
            return Ok(read.seconds);
        }
        refuse(
            "may be h:mm or m:ss",
            "write h:mm:ss, or pass --unit hours for h:mm, or --unit seconds for m:ss",
        )
    }

    /// Whether plain sizes and plain times are in one unit, for all that the headers and the user say.
    fn shares_unit(&self, named: Option<TimeUnit>) -> bool {
        let stated = [named, self.habits.time_unit, self.unit];
        self.counts_plainly() && stated.iter().filter(|unit| unit.is_some()).count() < 2
    }

    fn size_unit(&mut self, size: Decimal, named: Option<TimeUnit>) -> Result<TimeUnit> {
        match (named, self.stated_unit()) {
            (Some(named), Some(stated)) if named != stated && !self.counts_plainly() => {
                refuse("has one unit in its column's name and another in --unit", "leave --unit out")
            }
            (Some(unit), _) | (None, Some(unit)) => Ok(unit),
            (None, None) => {
                refuse("has no unit, and the times are dates or times of day", likely_units(size))
            }
        }
    }

    fn stated_unit(&mut self) -> Option<TimeUnit> {
        self.unit_used = true;
        self.unit
    }

    fn counts_plainly(&self) -> bool {
        self.habits.notation == Some(Notation::Number)
    }

    fn keep_to(&mut self, notation: Notation) -> Result<()> {
        match (*self.habits.notation.get_or_insert(notation), notation) {
            (Notation::Date(first), Notation::Date(this)) if first.is_some() != this.is_some() => {
                let cause =
                    if this.is_some() { "has a time zone, unlike" } else { "has no time zone, unlike" };
                refuse(format!("{cause} the first date"), "give every date an offset, or none")
            }
            (first, this) if std::mem::discriminant(&first) == std::mem::discriminant(&this) => Ok(()),
            _ => Err(self.unreadable("")),
        }
    }

    fn unreadable(&self, text: &str) -> FormatError {
        let is_date_like = text.matches(['/', '-', '.']).count() >= 2;
        match self.habits.notation {
            Some(Notation::Date(_)) => FormatError::new(NO_DATE, ISO),
            None if is_date_like => FormatError::new(NO_DATE, ISO),
            Some(Notation::Clock) => FormatError::new("is not a time of day, as the first time is", NUMBERS),
            _ => FormatError::new("is not a number", NUMBERS),
        }
    }
}

const NUMBERS: &str = "give times as numbers in one unit, such as minutes from the start";
const NO_DATE: &str = "is not a real date, or has a time zone that is not written as an offset";
const ISO: &str = "write dates as in 2024-03-01T08:30:00 or 2024-03-01T08:30:00+01:00";

/// Suggests the units in which `size` is whole minutes, each with what the size would then be. A spreadsheet
/// counts a duration in days, so those come first for a size below 1.
fn likely_units(size: Decimal) -> String {
    let mut units = [TimeUnit::Minutes, TimeUnit::Hours, TimeUnit::Days];
    if size < 1.into() && size.digits() > 0 {
        units.reverse();
    }
    let choices = |step: i128| -> Vec<String> {
        let choice = |&unit: &TimeUnit| {
            let seconds = unit.in_seconds(size).filter(|seconds| {
                seconds.rounded(0).digits() % step == 0 && (step == 1 || seconds.scale() == 0)
            })?;
            Some(format!("--unit {unit} if it is {}", date::write_clock(seconds.rounded(3))))
        };
        units.iter().filter_map(choice).collect()
    };
    let likely = Some(choices(60)).filter(|likely| !likely.is_empty()).unwrap_or_else(|| choices(1));
    format!("state the unit, as in {}; or write sizes as h:mm:ss", likely.join(", or "))
}

/// What was taken for h:mm, as m:ss.
fn as_minutes(seconds: Decimal) -> Result<Decimal> {
    seconds.over(60.into()).ok_or_else(too_long)
}

fn too_long() -> FormatError {
    FormatError::new(
        format!("overflows: a value may have at most {MAX_DECIMALS} decimals, and 38 digits in all"),
        "use another unit, or fewer digits",
    )
}

/// The reading that agrees with the file's `habit`, which a cell with only one reading sets.
/// `None` on a clash, and `Some(None)` while two readings differ and the habit is unknown.
fn choose<T: Copy + PartialEq>(
    habit: &mut Option<T>,
    readings: [(T, Option<Decimal>); 2],
) -> Option<Option<Decimal>> {
    match readings {
        [(_, first), (_, second)] if first == second => return first.map(Some),
        [(only, Some(_)), (_, None)] | [(_, None), (only, Some(_))] => _ = habit.get_or_insert(only),
        _ => {}
    }
    let Some(habit) = *habit else { return Some(None) };
    readings.into_iter().find(|(way, _)| *way == habit)?.1.map(Some)
}
