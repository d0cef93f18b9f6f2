//! Between a file's times and the whole numbers that solvers work on.

use super::habits::{Habits, Notation};
use crate::error::{FormatError, Result};
use crate::value::{Decimal, date};
use model::{Job, MAX_HORIZON, Speed, Time};

/// An end at another speed is written with this many more decimals than the instance has.
const END_DECIMALS: u32 = 6;
/// Such an end is accepted if it is right to this many more.
const END_TOLERANCE: u32 = 3;
/// With these limits, a time with `END_DECIMALS` more decimals still fits a `Decimal`.
pub(super) const MAX_DECIMALS: u32 = 30;
const MAX_SCALED: i128 = 10_i128.pow(31);

/// What a value counts the seconds from, where times are not plain numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    /// From midnight.
    TimeOfDay,
    /// From 1970. Dates are shown this many seconds east of Greenwich.
    Date { offset_seconds: i32 },
}

/// A file's time t is the solver's t × 10^`decimals` − `origin`. The default changes nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Units {
    decimals: u32,
    /// Zero unless the scaled times leave the range of `Time`.
    origin: i128,
    pub(crate) habits: Habits,
}

impl Units {
    /// Units with `decimals` decimals for jobs given as release, deadline and size. On overflow,
    /// the error comes with the index of the job at which it arose.
    pub(crate) fn fit(
        jobs: impl Iterator<Item = [Decimal; 3]>,
        decimals: u32,
        habits: Habits,
    ) -> Result<Self, (usize, FormatError)> {
        let (mut first, mut last) = (i128::MAX, i128::MIN);
        let mut extremes = [0; 2];
        for (index, job) in jobs.enumerate() {
            let scaled =
                job.map(|value| value.at_scale(decimals).filter(|scaled| scaled.abs() <= MAX_SCALED));
            let [Some(release), Some(deadline), Some(size)] = scaled else {
                return Err((index, overflow(decimals)));
            };
            if release.min(deadline) < first {
                (first, extremes[0]) = (release.min(deadline), index);
            }
            if release.max(deadline) > last {
                (last, extremes[1]) = (release.max(deadline), index);
            }
            if size.max(last - first) > MAX_HORIZON.into() || decimals > MAX_DECIMALS {
                return Err((index, overflow(decimals)));
            }
        }
        if let Some(Notation::Date(offset)) = habits.notation.filter(|_| first <= last) {
            let is_unwritable =
                |&(time, _): &(i128, usize)| date::write(Decimal::new(time, decimals), offset).is_none();
            if let Some((_, index)) = [first, last].into_iter().zip(extremes).find(is_unwritable) {
                let cause = "overflow: the job's window leaves the years 0 to 9999";
                return Err((index, FormatError::new(cause, "bring its deadline nearer")));
            }
        }
        let fits = first > last || (Time::try_from(first).is_ok() && Time::try_from(last).is_ok());
        Ok(Self { decimals, origin: if fits { 0 } else { first }, habits })
    }

    pub fn decimals(&self) -> u32 {
        self.decimals
    }

    /// How times are written, or `None` for plain numbers.
    pub fn clock(&self) -> Option<Clock> {
        match self.habits.notation? {
            Notation::Number => None,
            Notation::Clock => Some(Clock::TimeOfDay),
            Notation::Date(offset) => Some(Clock::Date { offset_seconds: offset.unwrap_or(0) }),
        }
    }

    /// Whether times are written as dates or times of day, not as numbers.
    pub fn is_text(&self) -> bool {
        self.clock().is_some()
    }

    /// The solver's time for `value`, which has no more decimals than these units. A value far
    /// outside every window becomes the nearest `Time`.
    pub fn time(&self, value: Decimal) -> Time {
        let far = value.digits().signum() * i128::MAX;
        let time = value.at_scale(self.decimals).unwrap_or(far).saturating_sub(self.origin);
        time.clamp(Time::MIN.into(), Time::MAX.into()) as Time
    }

    pub fn job(&self, [release, deadline, size]: [Decimal; 3]) -> Job {
        Job::new(self.time(release), self.time(deadline), Self { origin: 0, ..*self }.time(size))
    }

    /// The file's value for a solver's time. Dates are seconds since 1970.
    pub fn value(&self, time: Time) -> Decimal {
        Decimal::new(i128::from(time) + self.origin, self.decimals)
    }

    pub fn values(&self, job: &Job) -> [Decimal; 3] {
        [
            self.value(job.release),
            self.value(job.deadline),
            Decimal::new(job.processing.into(), self.decimals),
        ]
    }

    /// When a job of `size` that begins at `start` ends. At another speed that may be no finite
    /// decimal. It is rounded up, which never takes it past a deadline or a later start, as those
    /// have fewer decimals.
    pub fn end(&self, start: Decimal, size: Time, speed: Speed) -> Option<Decimal> {
        if speed == Speed::NORMAL {
            return start.plus(Decimal::new(size.into(), self.decimals));
        }
        let (numerator, denominator) = speed.fraction();
        let length = u128::from(size.unsigned_abs()) * u128::from(denominator) * 10_u128.pow(END_DECIMALS);
        let length = length.div_ceil(numerator.into()).try_into().ok()?;
        start.plus(Decimal::new(length, self.decimals + END_DECIMALS))
    }

    /// Whether a schedule's `stated` end is the `expected` one that [`Self::end`] gave.
    pub fn same_end(&self, stated: Decimal, expected: Decimal, speed: Speed) -> bool {
        let is_tiny = |error: Decimal| {
            let error = error.times(Decimal::new(10_i128.pow(self.decimals + END_TOLERANCE), 0));
            error.is_some_and(|error| error.digits().abs() < 10_i128.pow(error.scale()))
        };
        stated == expected || (speed != Speed::NORMAL && stated.minus(expected).is_some_and(is_tiny))
    }

    /// `value` as the file would write it: a number with a point, a time of day, or ISO 8601.
    pub fn text(&self, value: Decimal) -> String {
        self.habits.text(value)
    }
}

fn overflow(decimals: u32) -> FormatError {
    let cause = match decimals {
        0 => {
            return FormatError::new(
                "overflow: the times span more than the limit of 2^62",
                "use a coarser unit",
            );
        }
        1..=MAX_DECIMALS => {
            format!("scaled to keep {decimals} decimals, the times span more than the limit of 2^62")
        }
        _ => format!("a time or size has {decimals} decimals, and the limit is {MAX_DECIMALS} decimals"),
    };
    let remedy = "write fewer decimals; --round N rounds an instance's times to N decimals";
    FormatError::new(format!("overflow: {cause}"), remedy)
}
