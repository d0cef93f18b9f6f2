//! Reads the times of one file, and holds it to one way of writing them.
//!
//! `1,234` and `01/02/2024` have two readings. Such a cell reads as `None` until another cell of
//! the file shows which is meant.

use super::habits::{Habits, Notation, TimeFormat};
use crate::error::{FormatError, Result};
use crate::input::Separator;
use crate::value::{DateOrder, Decimal, DecimalMark, LONGEST_VALUE, TimeUnit, date, duration, number};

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
    pub fn new(
        mark: Option<DecimalMark>,
        order: Option<DateOrder>,
        unit: Option<TimeUnit>,
        format: Option<TimeFormat>,
    ) -> Self {
        let time_unit = format.and_then(TimeFormat::epoch_unit);
        let habits = Habits {
            mark,
            mark_is_stated: mark.is_some(),
            order,
            stated_order: order,
            format,
            time_unit,
            ..Habits::default()
        };
        Self { habits, unit, ..Self::default() }
    }

    /// For a file that goes with an instance: the same kind of times, perhaps spelled otherwise.
    pub fn beside(instance: Habits) -> Self {
        Self { habits: Habits { mark: None, order: None, ..instance }, fallback: instance, ..Self::default() }
    }

    /// Reads a point in time. `unit` is what its column's name says.
    pub(super) fn instant(&mut self, text: &str, unit: Option<TimeUnit>) -> Result<Option<Decimal>> {
        if let Some(number) = self.number(text)? {
            if let Some(format) = self.habits.format.filter(|format| format.is_coded()) {
                let Some(number) = number else { return Ok(None) };
                let no_such = || {
                    FormatError::new(format!("is not {}", format.meaning()), "correct it, or change --times")
                };
                let (seconds, notation) =
                    format.decode(number, text.starts_with('0') && text.len() == 6).ok_or_else(no_such)?;
                self.keep_to(notation)?;
                self.bare_date = notation != Notation::Clock && number.scale() == 0 && text.len() <= 8;
                return Ok(Some(seconds));
            }
            self.keep_to(Notation::Number)?;
            self.zero_padded |=
                text.starts_with('0') && [4, 6].contains(&text.len()) && number::is_digits(text);
            if unit.is_some_and(|unit| *self.habits.time_unit.get_or_insert(unit) != unit) {
                return Err(FormatError::new(
                    "is in another unit than the other times",
                    "give all times in one unit",
                ));
            }
            return Ok(number);
        }
        if let Some(stamp) = date::parse(text).map(Ok).or_else(|| self.short_date(text)).transpose()? {
            self.keep_to(Notation::Date(stamp.offset))?;
            self.bare_date = stamp.time.is_none();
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

    /// 01/02/03 may even have its year first, so no other cell can settle it.
    fn short_date(&mut self, text: &str) -> Option<Result<date::Stamp>> {
        let stamp = date::parse(&date::with_century(text)?)?;
        self.habits.order = self.habits.order.or(self.habits.stated_order);
        let remedy = "if the year is last, pass --date-order day-first or --date-order month-first";
        let unclear =
            || FormatError::new("has no four-digit year, so the order of its parts is unclear", remedy);
        Some(self.habits.stated_order.map(|_| stamp).ok_or_else(unclear))
    }

    pub(super) fn weight(&mut self, text: &str) -> Result<Option<Decimal>> {
        let remedy =
            "give weights as numbers; number words in their order, as in High = 3, Medium = 2, Low = 1";
        match self.number(text.trim_matches(['$', '€', '£', '¥']).trim())? {
            None => Err(FormatError::new("is not a number", remedy)),
            Some(Some(weight)) if weight.digits() < 0 => {
                Err(FormatError::new("is negative", "a weight is zero or more"))
            }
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
            Some(Some(size)) => self.size_unit(unit)?.in_seconds(size).ok_or_else(too_long)?,
            None if text.strip_prefix('-').and_then(duration::parse).is_some() => return Err(negative()),
            None => self.duration(text, unit)?,
        };
        if !self.counts_plainly() {
            return Ok(Some(seconds));
        }
        let remedy =
            "say what the times count, as in --unit minutes, or give sizes as numbers in the same unit";
        let unit = self.habits.time_unit.or_else(|| self.stated_unit());
        let unit = unit.ok_or_else(|| FormatError::new("is not a number, as the times are", remedy))?;
        let inexact = || {
            FormatError::new(
                "is no finite decimal in the unit of the times",
                "give the times in a finer unit, or the sizes in theirs",
            )
        };
        seconds.over(unit.seconds()).map(Some).ok_or_else(inexact)
    }

    /// Settles the doubt about `text`, which no other cell did.
    pub(super) fn settle(&mut self, text: &str, separator: Option<Separator>) -> Result<()> {
        if date::parse(text).is_some() {
            self.habits.order = self.habits.order.or(self.fallback.order);
            let remedy = "say which with --date-order day-first or --date-order month-first";
            return self
                .habits
                .order
                .map(drop)
                .ok_or_else(|| FormatError::new("may have the day or the month first", remedy));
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
            return Err(FormatError::new("is too long to be a time", NUMBERS));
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
        Err(FormatError::new(
            "may be h:mm or m:ss",
            "write h:mm:ss, or pass --unit hours for h:mm, or --unit seconds for m:ss",
        ))
    }

    /// Whether plain sizes and plain times are in one unit, for all that the headers and the user say.
    fn shares_unit(&self, named: Option<TimeUnit>) -> bool {
        let stated = [named, self.habits.time_unit, self.unit];
        self.counts_plainly() && stated.iter().flatten().count() < 2
    }

    fn size_unit(&mut self, named: Option<TimeUnit>) -> Result<TimeUnit> {
        match (named, self.stated_unit()) {
            (Some(named), Some(stated)) if named != stated && !self.counts_plainly() => {
                Err(FormatError::new(
                    "has one unit in its column's name and another in --unit",
                    "leave --unit out",
                ))
            }
            (Some(unit), _) | (None, Some(unit)) => Ok(unit),
            (None, None) => Err(FormatError::new(
                "has no unit, and the times are dates or times of day",
                "state it, as in --unit minutes, or write sizes as h:mm:ss",
            )),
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
                Err(FormatError::new(format!("{cause} the first date"), "give every date an offset, or none"))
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
const NO_DATE: &str = "is not a real date with a four-digit year and, if any zone, a numeric one";
const ISO: &str = "write dates as in 2024-03-01T08:30:00 or 2024-03-01T08:30:00+01:00";

/// What was taken for h:mm, as m:ss.
fn as_minutes(seconds: Decimal) -> Result<Decimal> {
    seconds.over(60.into()).ok_or_else(too_long)
}

fn too_long() -> FormatError {
    FormatError::new(
        "overflows: it is too large or too fine to hold exactly",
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
