//! Times of day that run past midnight.

use super::habits::Notation;
use super::store::Times;
use crate::error::{FormatError, Result};
use crate::fields::Role;
use crate::options::DayStart;
use crate::quoting::Tally;
use crate::value::{Decimal, date};

/// A window that wraps around to more than this is as likely to be a slip as a night.
const LONGEST_NIGHT: i64 = 16 * 3_600;

/// The same time of day, one day on.
pub fn next_day(time: Decimal) -> Decimal {
    time.plus(date::DAY.into()).unwrap_or(time)
}

/// Moves the end of a window such as 23:00 to 01:00 into the next day, and with it the windows before
/// `day_start`. Returns a warning if it moved any without being told to. With `is_dated`, both ends of
/// each window were given one date.
pub fn roll_over(times: &mut Times, day_start: Option<DayStart>, is_dated: bool) -> Result<Option<String>> {
    let end = if times.all(Role::LatestStart).next().is_some() { Role::LatestStart } else { Role::End };
    let is_clock = times.spelling.habits.notation == Some(Notation::Clock);
    if is_clock && day_start.is_none() {
        check_is_clear(times, end)?;
    }
    let (DayStart(first), mut wrapped) = (day_start.unwrap_or(DayStart(0.into())), Tally::default());
    for row in (0..times.len()).take_while(|_| is_clock || is_dated) {
        let (release, deadline) = (times.get(Role::Start, row), times.get(end, row));
        let is_early = is_clock
            && release.map_or(deadline.is_some_and(|time| time <= first && first.digits() > 0), |time| {
                time < first
            });
        let wraps = release
            .zip(deadline)
            .is_some_and(|window| if is_clock { wraps(window) } else { window.1 < window.0 });
        for (role, time, days) in [
            (Role::Start, release, u8::from(is_early)),
            (end, deadline, u8::from(is_early) + u8::from(wraps)),
        ] {
            time.into_iter()
                .for_each(|time| times.set(role, row, (0..days).fold(time, |time, _| next_day(time))));
        }
        times.spelling.habits.past_midnight |= is_clock && (is_early || wraps);
        if wraps && (day_start.is_none() || !is_clock) {
            wrapped.add(times.line(row));
        }
    }
    Ok(wrapped.warning("window", "read as running past midnight"))
}

/// Whether an interval whose end is an earlier time of day than its start can be taken for a night.
pub fn is_night(start: Decimal, end: Decimal) -> bool {
    end.digits() == 0 || next_day(end).minus(start) <= Some(LONGEST_NIGHT.into())
}

fn wraps((release, deadline): (Decimal, Decimal)) -> bool {
    deadline < release && release < date::DAY.into()
}

/// Refuses a file in which it matters whether the small hours come before the night or after it.
fn check_is_clear(times: &Times, end: Role) -> Result<()> {
    let window = |row| {
        let (release, deadline) = (times.get(Role::Start, row), times.get(end, row));
        Some(((release.or(deadline)?, deadline.or(release)?), times.line(row)))
    };
    let (nights, mut days): (Vec<_>, Vec<_>) =
        (0..times.len()).filter_map(window).partition(|row| wraps(row.0));
    let (Some(evening), Some(mut morning)) =
        (nights.iter().map(|row| row.0.0).min(), nights.iter().map(|row| row.0.1).max())
    else {
        return Ok(());
    };
    let slips: Tally =
        nights.iter().filter(|((start, end), _)| !is_night(*start, *end)).map(|row| row.1).collect();
    let remedy = "correct the row, or pass --day-starts 00:00 if its window does run into the next day";
    slips.refuse("the window ends before it begins", remedy)?;
    days.sort_unstable();
    let Some(&(_, line)) = days.first().filter(|row| row.0.0 < morning) else { return Ok(()) };
    for ((release, deadline), _) in days {
        morning = if release < morning { morning.max(deadline) } else { morning };
    }
    let cause = format!(
        "the window on line {} runs past midnight, and this one may lie in that night or the one before",
        nights[0].1
    );
    let remedy = format!(
        "pass --day-starts {} if earlier times belong to the next day, or --day-starts 00:00 if all windows begin on one day",
        DayStart(morning.min(evening))
    );
    Err(FormatError::new(cause, remedy).at(line))
}
