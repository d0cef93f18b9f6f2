//! Times as a planner reads them: `Wed 4 Mar`, `08:00`, or the file's own numbers.

use jiff::Timestamp;

use formats::{Clock, Decimal, Units};
use model::Time;

const DAY: i128 = 86_400;
/// The round lengths on a clock and in a calendar, in seconds. Longer ones are multiples of the last.
pub(super) const CLOCK_STEPS: [i128; 25] = [
    1,
    2,
    5,
    10,
    15,
    30,
    60,
    120,
    300,
    600,
    900,
    1_800,
    3_600,
    7_200,
    10_800,
    21_600,
    43_200,
    DAY,
    2 * DAY,
    7 * DAY,
    14 * DAY,
    28 * DAY,
    91 * DAY,
    182 * DAY,
    364 * DAY,
];
/// 1970 began on a Thursday, and steps of whole weeks fall on Mondays.
const FIRST_MONDAY: i128 = 4 * DAY;
const MOST_TICKS: i128 = 24;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Tick {
    pub time: Time,
    pub label: String,
    /// The day of a time, or the year of a day, where it begins or first shows.
    pub below: Option<String>,
}

/// A solver's time t reads `origin` + t on the user's clock, in units of 10^−`decimals`.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub origin: i128,
    pub decimals: u32,
    pub clock: Option<Clock>,
}

impl Axis {
    pub fn new(units: Units) -> Self {
        let (decimals, clock) = (units.decimals(), units.clock());
        let east = if let Some(Clock::Date { offset_seconds }) = clock { offset_seconds.into() } else { 0 };
        let origin = units.value(0).at_scale(decimals).unwrap_or(0) + east * 10_i128.pow(decimals);
        Self { origin, decimals, clock }
    }

    fn one(&self) -> i128 {
        10_i128.pow(self.decimals)
    }

    /// A time in full: `Wed 4 Mar 08:00`.
    pub fn moment(&self, time: Time) -> String {
        let reading = self.origin + i128::from(time);
        let time = self.time_of_day(reading);
        self.date(reading, "%a %-d %b").map_or(time.clone(), |day| format!("{day} {time}"))
    }

    /// A length of time: `1 h 30 min`, or the number itself.
    pub fn length(&self, length: Time) -> String {
        let (length, minute) = (i128::from(length), 60 * self.one());
        if self.clock.is_none() || length == 0 {
            return Decimal::new(length, self.decimals).to_string();
        }
        let parts = [
            (length / minute / 60, 0, "h"),
            (length / minute % 60, 0, "min"),
            (length % minute, self.decimals, "s"),
        ];
        let parts = parts.into_iter().filter(|part| part.0 > 0);
        parts
            .map(|(count, decimals, unit)| format!("{} {unit}", Decimal::new(count, decimals)))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn date(&self, reading: i128, format: &str) -> Option<String> {
        let Some(Clock::Date { .. }) = self.clock else { return None };
        let second = Timestamp::from_second(reading.div_euclid(self.one()).try_into().ok()?).ok()?;
        Some(second.strftime(format).to_string())
    }

    /// `08:00`, with seconds only if there are any. Without a clock, the number itself.
    fn time_of_day(&self, reading: i128) -> String {
        let Some(clock) = self.clock else { return Decimal::new(reading, self.decimals).to_string() };
        let (minutes, rest) = (reading.div_euclid(60 * self.one()), reading.rem_euclid(60 * self.one()));
        let mut text = format!("{:02}:{:02}", minutes.div_euclid(60).rem_euclid(24), minutes.rem_euclid(60));
        if rest > 0 {
            let zero = if rest < 10 * self.one() { "0" } else { "" };
            text += &format!(":{zero}{}", Decimal::new(rest, self.decimals));
        }
        match minutes.div_euclid(24 * 60) {
            days if days != 0 && clock == Clock::TimeOfDay => format!("{text} {days:+}d"),
            _ => text,
        }
    }

    /// The most ticks at round times from `first` to `last` that `has_room` for.
    pub fn ticks(&self, (first, last): (Time, Time), has_room: impl Fn(&[Tick]) -> bool) -> Vec<Tick> {
        let span = i128::from(last) - i128::from(first);
        let steps = self.steps().filter(|step| span / step < MOST_TICKS);
        steps
            .map(|step| self.multiples((first, last), step))
            .find(|ticks| has_room(ticks))
            .unwrap_or_default()
    }

    /// The round lengths of time, rising.
    fn steps(&self) -> impl Iterator<Item = i128> {
        let round = || (0..36).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power)));
        let (one, has_clock) = (self.one(), self.clock.is_some());
        let years = round().skip(1).map_while(|years| years.checked_mul(364 * DAY));
        let seconds = CLOCK_STEPS.into_iter().chain(years).take_while(move |_| has_clock);
        let decimal = round().take_while(move |&step| !has_clock || step < one);
        decimal.chain(seconds.map_while(move |seconds| seconds.checked_mul(one)))
    }

    fn multiples(&self, (first, last): (Time, Time), step: i128) -> Vec<Tick> {
        let is_dated = matches!(self.clock, Some(Clock::Date { .. }));
        let by_day = is_dated && step >= DAY * self.one();
        let zero = if by_day { FIRST_MONDAY * self.one() } else { 0 };
        let start = i128::from(first) + (zero - self.origin - i128::from(first)).rem_euclid(step);
        let times = std::iter::successors(Some(start), |time| time.checked_add(step));
        let mut shown = None;
        let tick = |time: i128| {
            let reading = self.origin + time;
            let day = self.date(reading, "%a %-d %b");
            let (label, period) = match by_day {
                true => (day.unwrap_or_default(), self.date(reading, "%Y")),
                false => (self.time_of_day(reading), day),
            };
            let is_new = std::mem::replace(&mut shown, period.clone()) != period;
            Tick { time: time as Time, label, below: period.filter(|_| is_new) }
        };
        times.take_while(|&time| time <= last.into()).map(tick).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Wednesday 4 March 2026, 00:00.
    const WEDNESDAY: Time = 1_772_582_400;
    const HOUR: Time = 3_600;
    const DATED: Axis = Axis { origin: 0, decimals: 0, clock: Some(Clock::Date { offset_seconds: 0 }) };

    fn labels(axis: Axis, times: (Time, Time), most: usize) -> String {
        let text =
            |tick: Tick| tick.below.map_or(tick.label.clone(), |below| format!("{} ({below})", tick.label));
        axis.ticks(times, |ticks| ticks.len() <= most).into_iter().map(text).collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn hours_name_their_day_once_and_days_their_year() {
        let from =
            |first, last, most| labels(DATED, (WEDNESDAY + first * HOUR, WEDNESDAY + last * HOUR), most);
        assert_eq!(from(17, 28, 4), "18:00 (Wed 4 Mar), 21:00, 00:00 (Thu 5 Mar), 03:00");
        assert_eq!(from(0, 60, 3), "Wed 4 Mar (2026), Thu 5 Mar, Fri 6 Mar");
        assert_eq!(from(0, 480, 4), "Mon 9 Mar (2026), Mon 16 Mar, Mon 23 Mar");
    }

    #[test]
    fn ticks_are_round_on_the_users_clock_and_in_their_decimals() {
        let india = Axis { origin: 19_800, ..DATED };
        assert_eq!(labels(india, (WEDNESDAY, WEDNESDAY + 2 * HOUR), 2), "06:00 (Wed 4 Mar), 07:00");
        assert_eq!(labels(Axis { origin: 0, decimals: 2, clock: None }, (-30, 45), 4), "-0.2, 0, 0.2, 0.4");
    }

    #[test]
    fn a_moment_shows_seconds_and_a_further_day_only_if_it_has_them() {
        assert_eq!(DATED.moment(WEDNESDAY + 8 * HOUR), "Wed 4 Mar 08:00");
        assert_eq!([5_400, 5].map(|length| DATED.length(length)), ["1 h 30 min", "5 s"]);
        let clock = Axis { origin: 0, decimals: 1, clock: Some(Clock::TimeOfDay) };
        assert_eq!([55, 250 * HOUR].map(|time| clock.moment(time)), ["00:00:05.5", "01:00 +1d"]);
    }
}
