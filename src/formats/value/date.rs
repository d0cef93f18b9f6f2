//! Dates, as seconds since 1970.

use jiff::SignedDuration;
use jiff::civil::Date;

use super::number::is_digits;
use super::{Decimal, duration};

const EPOCH: Date = Date::constant(1970, 1, 1);
const DAY: i64 = 86_400;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// What comes first in a date such as 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum DateOrder {
    /// 31/12/2024
    #[value(alias = "dmy")]
    DayFirst,
    /// 12/31/2024
    #[value(alias = "mdy")]
    MonthFirst,
}

/// Text that is a date in one order at least.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stamp {
    /// The day if the day comes first, and if the month does. Equal where the spelling is clear.
    days: [Option<Date>; 2],
    /// The seconds since midnight, if a time is given.
    pub(super) time: Option<Decimal>,
    /// The seconds east of Greenwich, if an offset is given.
    pub(super) offset: Option<i32>,
}

impl Stamp {
    pub(super) fn seconds(&self, order: DateOrder) -> Option<Decimal> {
        let midnight = self.days[order as usize]?.duration_since(EPOCH).as_secs();
        self.time.unwrap_or_default().plus((midnight - i64::from(self.offset.unwrap_or(0))).into())
    }
}

pub(super) fn parse(text: &str) -> Option<Stamp> {
    if let Some(extended) = with_separators(text) {
        return parse(&extended);
    }
    let Some(colon) = text.find(':') else {
        return Some(Stamp { days: days(text)?, time: None, offset: None });
    };
    let (date, time) = text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let days = days(date.strip_suffix(['T', 't', ' '])?)?;
    let (time, zone) = time_of_day(time)?;
    Some(Stamp { days, time: Some(time), offset: if zone.is_empty() { None } else { Some(offset(zone)?) } })
}

/// Rewrites ISO 8601's basic form, `20240301T083000Z`, in its extended one.
fn with_separators(text: &str) -> Option<String> {
    let (date, time) = text.split_once('T').filter(|(date, _)| date.len() == 8 && is_digits(date))?;
    let (time, rest) = time.split_at_checked(6).filter(|(time, _)| is_digits(time))?;
    let date = [&date[..4], &date[4..6], &date[6..]].join("-");
    Some(format!("{date}T{}:{}:{}{rest}", &time[..2], &time[2..4], &time[4..]))
}

fn days(text: &str) -> Option<[Option<Date>; 2]> {
    let mut parts = text.split(['-', '/', '.', ',', ' ']).filter(|part| !part.is_empty());
    let (Some(a), Some(b), Some(c), None) = (parts.next(), parts.next(), parts.next(), parts.next()) else {
        return None;
    };
    let days = if !text.starts_with(char::is_alphanumeric) {
        return None;
    } else if a.len() == 4 && is_digits(a) {
        [day(a, b, c); 2]
    } else if !is_digits(a) {
        [day(c, a, b); 2]
    } else if !is_digits(b) || text.contains('.') {
        // Those who part a date with points put the day first.
        [day(c, b, a); 2]
    } else {
        [day(c, b, a), day(c, a, b)]
    };
    days.iter().any(Option::is_some).then_some(days)
}

fn day(year: &str, month: &str, day: &str) -> Option<Date> {
    let number = |text: &str| text.parse().ok().filter(|_| is_digits(text));
    let is_named =
        |name: &&str| name.get(..month.len().max(3)).is_some_and(|start| start.eq_ignore_ascii_case(month));
    let month = number(month).or_else(|| MONTHS.iter().position(is_named).map(|index| index as i8 + 1))?;
    Date::new(year.parse().ok().filter(|_| year.len() == 4 && is_digits(year))?, month, number(day)?).ok()
}

/// The seconds since midnight, and the text that follows the time.
fn time_of_day(text: &str) -> Option<(Decimal, &str)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
    let (seconds, rest) = (duration::clock(&text[..end])?.seconds, text[end..].trim_start());
    let hour: i64 = text.split_once(':')?.0.parse().ok()?;
    let afternoon = match rest.get(..2) {
        Some("AM" | "am") => 0,
        Some("PM" | "pm") => 12,
        _ => return (hour < 24 || seconds == DAY.into()).then_some((seconds, rest)),
    };
    let seconds = seconds.plus(((hour % 12 + afternoon - hour) * 3_600).into())?;
    (1..=12).contains(&hour).then_some((seconds, rest[2..].trim_start()))
}

fn offset(zone: &str) -> Option<i32> {
    let zone = ["Z", "z", "UTC", "GMT"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone);
    let Some(digits) = zone.strip_prefix(['+', '-']) else { return zone.is_empty().then_some(0) };
    let (hours, minutes) = digits.split_once(':').or(digits.split_at_checked(2))?;
    let two_digits = |text: &str| text.parse::<i32>().ok().filter(|_| text.len() == 2 && is_digits(text));
    let minutes = if minutes.is_empty() { 0 } else { two_digits(minutes).filter(|&n| n < 60)? };
    let seconds = two_digits(hours).filter(|&n| n < 24)? * 3_600 + minutes * 60;
    Some(if zone.starts_with('-') { -seconds } else { seconds })
}

/// `seconds` as `hh:mm:ss`.
pub(super) fn write_clock(seconds: Decimal) -> String {
    let (whole, decimals) = seconds.floor_and_decimals();
    format!("{:02}:{:02}:{:02}{decimals}", whole / 3_600, whole / 60 % 60, whole % 60)
}

/// `seconds` as ISO 8601, at `offset`. `None` outside the years 0 to 9999.
pub(super) fn write(seconds: Decimal, offset: Option<i32>) -> Option<String> {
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
        let spellings = "2024-03-01T13:30:00Z|2024-03-01 13:30|20240301T133000Z|2024/3/1 1:30 PM|01.03.2024 13:30\
            |1 Mar 2024 13:30:00.000|March 1, 2024, 1:30pm|01-MAR-2024 13:30 UTC|2024-03-01T19:00+05:30\
            |2024-03-01T08:30:00-0500|2024-03-02 00:30:00+11";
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
            "01/02/24",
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
