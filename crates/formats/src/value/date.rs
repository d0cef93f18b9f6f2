//! Dates, as seconds since 1970, and times of day, as seconds since midnight.

use jiff::SignedDuration;
use jiff::civil::{Date, Time};
use jiff::fmt::temporal::Pieces;

use super::decimal::Decimal;
use super::duration;
use super::number::is_digits;
use crate::words::word_enum;

const EPOCH: Date = Date::constant(1970, 1, 1);
pub const DAY: i64 = 86_400;

word_enum! {
    /// What comes first in a date such as 01/02/2024.
    pub enum DateOrder {
        /// 31/12/2024
        DayFirst = ["day-first", "dmy"],
        /// 12/31/2024
        MonthFirst = ["month-first", "mdy"],
    }
}

/// Text that is a date in one order at least.
#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    /// The day if the day comes first, and if the month does. Equal where the spelling is clear.
    days: [Option<Date>; 2],
    /// The seconds since midnight, if a time is given.
    pub time: Option<Decimal>,
    /// The seconds east of Greenwich, if an offset is given.
    pub offset: Option<i32>,
    pub year: Year,
}

/// How a date's year is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Year {
    Full,
    /// With two digits, which can only be the last part, as in 01/13/22 or 1/2/03.
    Last,
    /// With two digits, as in 01/02/03. The date is read as if they were last, but they may be first.
    Unclear,
}

impl Stamp {
    pub fn seconds(&self, order: DateOrder) -> Option<Decimal> {
        let midnight = self.days[order as usize]?.duration_since(EPOCH).as_secs();
        self.time.unwrap_or_default().plus((midnight - i64::from(self.offset.unwrap_or(0))).into())
    }
}

pub fn parse(text: &str) -> Option<Stamp> {
    iso(text).or_else(|| {
        let Some(colon) = text.find(':') else { return midnight(text) };
        let (date, time) = text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let day = midnight(date.strip_suffix(['T', 't', ' '])?)?;
        let (time, zone) = clock_and_rest(time).filter(|(time, _)| *time <= DAY.into())?;
        let offset = if zone.is_empty() { None } else { Some(offset(zone)?) };
        Some(Stamp { time: Some(time), offset, ..day })
    })
}

/// ISO 8601, with or without its separators, in the years and offsets that can be written back.
fn iso(text: &str) -> Option<Stamp> {
    let pieces = Pieces::parse(text).ok().filter(|_| !text.starts_with(['-', '+']))?;
    let offset = pieces.offset().map(|offset| offset.to_numeric_offset().seconds());
    let time = pieces.time().map(|time| Decimal::new(time.duration_since(Time::MIN).as_nanos(), 9));
    let is_usual = offset.map_or(pieces.time_zone_annotation().is_none(), |east| {
        east % 60 == 0 && i64::from(east.abs()) < DAY
    });
    is_usual.then_some(Stamp { days: [Some(pieces.date()); 2], time, offset, year: Year::Full })
}

/// A date with no time of day.
fn midnight(text: &str) -> Option<Stamp> {
    let mut parts = text.split(['-', '/', '.', ',', ' ']).filter(|part| !part.is_empty()).peekable();
    let weekdays = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
    parts.next_if(|part| {
        part.get(..3).is_some_and(|start| weekdays.iter().any(|day| day.eq_ignore_ascii_case(start)))
    });
    let (Some(a), Some(b), Some(c), None) = (parts.next(), parts.next(), parts.next(), parts.next()) else {
        return None;
    };
    let is_year_first = a.len() == 4 && is_digits(a);
    let may_be_first =
        a.len() == 2 && is_digits(a) && c <= "31" && !b.parse().is_ok_and(|month: u32| month > 12);
    let is_short = c.len() == 2 && !is_year_first;
    let year = if !is_short {
        Year::Full
    } else if may_be_first {
        Year::Unclear
    } else {
        Year::Last
    };
    // As in POSIX, the years from 69 on are of the last century.
    let in_full = is_short.then(|| [if c < "69" { "20" } else { "19" }, c].concat());
    let c = in_full.as_deref().unwrap_or(c);
    // Small numbers between spaces or commas are the cells of a row, not a date.
    let is_row = is_short && is_digits(a) && is_digits(b) && text.matches(['-', '/', '.']).count() < 2;
    let days = if is_row || !text.starts_with(char::is_alphanumeric) {
        return None;
    } else if is_year_first {
        [day(a, b, c); 2]
    } else if !is_digits(a) {
        [day(c, a, b); 2]
    } else if !is_digits(b) || text.contains('.') {
        // Those who part a date with points put the day first.
        [day(c, b, a); 2]
    } else {
        [day(c, b, a), day(c, a, b)]
    };
    days.iter().any(Option::is_some).then_some(Stamp { days, time: None, offset: None, year })
}

fn day(year: &str, month: &str, day: &str) -> Option<Date> {
    let (format, month) = if is_digits(month) { ("%Y %m %d", month) } else { ("%Y %b %d", month.get(..3)?) };
    Date::strptime(format, [year, month, day].join(" ")).ok().filter(|_| year.len() == 4 && is_digits(year))
}

/// The seconds since midnight in `8:30`, `8:30:00 PM` or `8 pm`. Hours may go on past 24.
pub fn time_of_day(text: &str) -> Option<Decimal> {
    clock_and_rest(text).filter(|(_, rest)| rest.is_empty()).map(|(seconds, _)| seconds)
}

fn clock_and_rest(text: &str) -> Option<(Decimal, &str)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
    let (clock, rest) = (&text[..end], text[end..].trim_start());
    let seconds = duration::clock(clock).map(|clock| clock.seconds);
    let is_next = |word: &str| rest.get(..word.len()).is_some_and(|next| next.eq_ignore_ascii_case(word));
    let Some((word, first_hour)) =
        [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)].into_iter().find(|half| is_next(half.0))
    else {
        return Some((seconds?, rest));
    };
    let hour = clock.split(':').next()?.parse::<i64>().ok().filter(|hour| (1..=12).contains(hour))?;
    let seconds = if is_digits(clock) { (hour * 3_600).into() } else { seconds? };
    Some((seconds.plus(((hour % 12 + first_hour - hour) * 3_600).into())?, rest[word.len()..].trim_start()))
}

fn offset(zone: &str) -> Option<i32> {
    let zone = ["UTC", "GMT"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone);
    if zone.is_empty() { Some(0) } else { iso(&format!("1970-01-01T00:00:00{zone}"))?.offset }
}

/// A spreadsheet's count of days as seconds, to the nearest one, as its last digits are noise. True
/// for a date, and false for a time of day, which lies in the first two months.
pub fn from_serial(days: Decimal) -> Option<(Decimal, bool)> {
    const DAYS_TO_1970: i64 = 25_569;
    let is_date = days >= 61.into();
    let seconds = days.times(DAY.into()).filter(|seconds| seconds.digits() >= 0)?.rounded(0);
    Some((if is_date { seconds.minus((DAYS_TO_1970 * DAY).into())? } else { seconds }, is_date))
}

/// `seconds` as `hh:mm:ss`.
pub fn write_clock(seconds: Decimal) -> String {
    let (whole, decimals) = seconds.floor_and_decimals();
    format!("{:02}:{:02}:{:02}{decimals}", whole / 3_600, whole / 60 % 60, whole % 60)
}

/// `seconds` as ISO 8601, at `offset`. `None` outside the years 0 to 9999.
pub fn write(seconds: Decimal, offset: Option<i32>) -> Option<String> {
    let local = seconds.plus(i64::from(offset.unwrap_or(0)).into())?;
    let midnight = i64::try_from(local.floor_and_decimals().0).ok()?.div_euclid(DAY).checked_mul(DAY)?;
    let date = EPOCH.checked_add(SignedDuration::from_secs(midnight)).ok().filter(|date| date.year() >= 0)?;
    let zone = match offset {
        None => String::new(),
        Some(0) => "Z".into(),
        Some(east) => format!(
            "{}{:02}:{:02}",
            if east < 0 { '-' } else { '+' },
            east.abs() / 3_600,
            east.abs() / 60 % 60
        ),
    };
    Some(format!("{date}T{}{zone}", write_clock(local.plus((-midnight).into())?)))
}

#[cfg(test)]
mod tests {
    use super::DateOrder::{DayFirst, MonthFirst};
    use super::*;

    #[test]
    fn every_clear_spelling_of_one_instant_is_the_same_in_both_orders() {
        let spellings = "2024-03-01T13:30:00Z|2024-03-01 13:30|20240301T133000Z|20240301T1330Z|2024/3/1 1:30 PM|01.03.2024 13:30\
            |1 Mar 2024 13:30:00.000|March 1, 2024, 1:30pm|01-MAR-2024 13:30 UTC|2024-03-01T19:00+05:30\
            |Friday, March 1, 2024 1:30 PM|Fri 1 Mar 2024 13:30|2024-03-01T08:30:00-0500|2024-03-02 00:30:00+11";
        for text in spellings.split('|') {
            let stamp = parse(text).expect(text);
            assert_eq!(
                [DayFirst, MonthFirst].map(|order| stamp.seconds(order)),
                [Some(1_709_299_800.into()); 2],
                "{text}"
            );
        }
    }

    #[test]
    fn noon_and_midnight_are_told_apart() {
        let time = |text: &str| parse(&format!("1970-01-01 {text}")).unwrap().seconds(DayFirst).unwrap();
        assert_eq!(["12:00 AM", "12:00 PM", "24:00"].map(time), [0, DAY / 2, DAY].map(Decimal::from));
    }

    #[test]
    fn an_impossible_or_unclear_date_is_no_date() {
        for text in [
            "2023-02-29",
            "1 2 24",
            "13/13/2024",
            "2024-03-01 24:01",
            "2024-03-01 13:00 PM",
            "2024-03-01 10:00 EST",
        ] {
            assert!(parse(text).is_none(), "{text}");
        }
    }

    #[test]
    fn a_date_is_written_as_it_was_read() {
        for text in ["1969-12-31T23:59:59.75", "2024-02-29T00:00:00Z", "2024-03-01T23:30:00.000000001-03:30"]
        {
            let stamp = parse(text).unwrap();
            assert_eq!(write(stamp.seconds(DayFirst).unwrap(), stamp.offset).unwrap(), text);
        }
    }
}
