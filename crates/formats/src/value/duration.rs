//! Lengths of time that carry their unit: `1:30:00`, `90 min`, `PT1H30M`, `2 days 01:30:00`, `2-01:30:00`.

use super::decimal::Decimal;
use super::number::is_digits;
use crate::words::word_enum;

word_enum! {
    /// What a plain number counts, the shortest first.
    pub enum TimeUnit {
        /// 10⁻⁹ seconds.
        Nanoseconds = ["nanoseconds", "ns", "nanosecond"],
        /// 10⁻⁶ seconds.
        Microseconds = ["microseconds", "us", "µs", "microsecond"],
        /// 10⁻³ seconds.
        Milliseconds = ["milliseconds", "ms", "millisecond"],
        /// With this unit, `1:30` is m:ss.
        Seconds = ["seconds", "s", "sec", "secs", "second", "m:ss", "mm:ss", "sekunden", "secondes", "segundos"],
        /// 60 seconds.
        Minutes = ["minutes", "m", "min", "mins", "minute", "minuten", "minutos", "minuti"],
        /// With this unit, `1:30` is h:mm.
        Hours = ["hours", "h", "hr", "hrs", "hour", "h:mm", "hh:mm", "stunden", "heures", "horas"],
        /// 24 hours.
        Days = ["days", "d", "day", "tage", "jours", "días"],
        /// 7 days.
        Weeks = ["weeks", "w", "week"],
    }
}

impl TimeUnit {
    /// `count` of this unit. Forty minutes are no finite decimal in hours, so a count with nine decimals
    /// or more that is whole seconds, cut to those decimals, stands for those seconds.
    pub(crate) fn in_seconds(self, count: Decimal) -> Option<Decimal> {
        let seconds = count.times(self.seconds())?;
        if count.scale() < 9 || self < Self::Minutes {
            return Some(seconds);
        }
        // A float's digits past the fourteenth decimal are noise.
        let (whole, last_digit) =
            (seconds.rounded(0), Decimal::new(1, count.scale().min(14)).times(self.seconds())?);
        let error = seconds.minus(whole)?;
        Some(if error.max(error.negated()) < last_digit && whole.digits() > 0 { whole } else { seconds })
    }

    pub(crate) fn seconds(self) -> Decimal {
        match self {
            Self::Nanoseconds => Decimal::new(1, 9),
            Self::Microseconds => Decimal::new(1, 6),
            Self::Milliseconds => Decimal::new(1, 3),
            Self::Seconds => 1.into(),
            Self::Minutes => 60.into(),
            Self::Hours => 3_600.into(),
            Self::Days => 86_400.into(),
            Self::Weeks => 604_800.into(),
        }
    }
}

/// A length of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Duration {
    pub seconds: Decimal,
    /// It was written as `1:30`, which was taken for h:mm but may be m:ss.
    pub two_parts: bool,
}

pub fn parse(text: &str) -> Option<Duration> {
    if let Some(iso) = text.strip_prefix('P') {
        let (days, time) = iso.split_once('T').unwrap_or((iso, ""));
        // Before the T, an M is months, which have no fixed length.
        let is_fixed = !days.contains('M') && days.len() + time.len() > 0;
        let seconds = sum_of_terms(days)?.plus(sum_of_terms(time)?).filter(|_| is_fixed)?;
        return Some(Duration { seconds, two_parts: false });
    }
    if !text.contains(':') {
        return Some(Duration {
            seconds: sum_of_terms(text).filter(|_| !text.is_empty())?,
            two_parts: false,
        });
    }
    // Slurm's form, in which hours follow the days.
    if let Some((days, rest)) = text.split_once('-').filter(|(days, _)| is_digits(days)) {
        let days = days.parse::<Decimal>().ok()?.times(TimeUnit::Days.seconds())?;
        return Some(Duration { seconds: days.plus(clock(rest)?.seconds)?, two_parts: false });
    }
    let (days, rest) = text.rsplit_once(' ').unwrap_or(("", text));
    let rest = clock(rest)?;
    Some(Duration { seconds: sum_of_terms(days.trim_end_matches(','))?.plus(rest.seconds)?, ..rest })
}

/// Reads `h:mm` or `h:mm:ss`, with any number of hours and of decimals.
pub fn clock(text: &str) -> Option<Duration> {
    let below_sixty =
        |part: &str| part.parse::<i64>().ok().filter(|&n| n < 60 && part.len() == 2 && is_digits(part));
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) =
        rest.split_once(':').map_or((rest, None), |(minutes, rest)| (minutes, Some(rest)));
    let (whole, decimals) =
        seconds.map_or(("00", ""), |text| text.split_once(['.', ',']).unwrap_or((text, "")));
    if !is_digits(hours) || !is_digits(decimals) {
        return None;
    }
    let whole =
        i64::from(hours.parse::<u32>().ok()?) * 3_600 + below_sixty(minutes)? * 60 + below_sixty(whole)?;
    let total = Decimal::from_digits("", decimals, 0)?.plus(whole.into())?;
    Some(Duration { seconds: total, two_parts: seconds.is_none() })
}

/// The seconds in terms such as `1h 30min`.
fn sum_of_terms(mut text: &str) -> Option<Decimal> {
    let mut sum = Decimal::default();
    while !text.is_empty() {
        let (number, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.')?);
        let number: Decimal = number.parse().ok()?;
        let rest = rest.trim_start();
        let (word, rest) = rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        sum = sum.plus(number.times(TimeUnit::named(word)?.seconds())?)?;
        text = rest.trim_start();
    }
    Some(sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_ninety_minutes_is_the_same() {
        for text in [
            "1:30:00",
            "01:30",
            "90 min",
            "1h30m",
            "1.5 Hours",
            "PT1H30M",
            "0 days 01:30:00",
            "5400000ms",
            "0-01:30:00",
        ] {
            assert_eq!(parse(text).map(|read| read.seconds), Some(5_400.into()), "{text}");
        }
        assert_eq!(parse("1 day, 2:00:00.25").unwrap().seconds.to_string(), "93600.25");
    }

    #[test]
    fn two_thirds_of_an_hour_are_forty_minutes_however_they_were_rounded() {
        let seconds = |hours: &str| TimeUnit::Hours.in_seconds(hours.parse().unwrap()).unwrap().to_string();
        assert_eq!(["0.666666667", "0.666666666666667", "0.6666666666666666"].map(seconds), ["2400"; 3]);
        assert_eq!(["0.667", "0.666666661"].map(seconds), ["2401.2", "2399.9999796"]);
    }

    #[test]
    fn what_has_no_fixed_length_is_no_duration() {
        for text in
            ["", "P", "PT", "P1M", "1 month", "90", "1:75:00", "1:5", ":30", "1:30.5", "-1:00:00", "h"]
        {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
