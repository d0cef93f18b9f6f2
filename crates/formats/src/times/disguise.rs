//! Times that only look like plain numbers: epochs, `20240130`, `0830` and a spreadsheet's serial dates.
//!
//! Read as plain numbers in the unit of the sizes, they would give a proved answer to another problem.
//! Values cannot show for certain which is meant, so the user is asked.

use super::habits::Notation;
use super::store::Times;
use crate::error::{FormatError, Result};
use crate::fields::Role;
use crate::value::{Decimal, TimeFormat, TimeUnit};

/// Looking at more times than these would change no verdict.
const SAMPLE: usize = 3_000;

/// Refuses plain times that seem to be something else, if the sizes name a unit. Returns a warning
/// where the signs are weaker.
pub fn check_disguise(times: &Times) -> Result<Option<String>> {
    let (spelling, habits) = (&times.spelling, times.spelling.habits);
    if habits.notation != Some(Notation::Number) || habits.format.is_some() {
        return Ok(None);
    }
    // The unit that the times are taken to count.
    let (all, unit) = (sample(times), habits.time_unit.or(spelling.unit).or(times.size_unit));
    let has_unit = unit.is_some() || spelling.unit_in_cell;
    let first = times.instants().find(|time| time.digits() != 0).unwrap_or_default();
    let looks_like = |what: &str| format!("the times look like {what}, as {first} does");
    let refusal = |what: &str, first_remedy: &str| {
        let plain = unit.map_or("numbers".into(), |unit| unit.to_string());
        let remedy = format!("{first_remedy} if they are, or pass --times plain if they are plain {plain}");
        Err(FormatError::new(looks_like(what) + ", and the sizes have a unit", remedy).at(times.line(0)))
    };
    let Some((format, mut is_clear)) = seeming(&all, unit, spelling.zero_padded) else {
        return match unit {
            Some(unit) if unit >= TimeUnit::Minutes && are_other_dates(&all, unit) => {
                refusal("dates without their separators", "write them as in 2024-01-30")
            }
            Some(TimeUnit::Hours) if are_dotted_clocks(&all) => Ok(Some(
                looks_like("hours and minutes")
                    + ", and are read as decimal hours\n  write 8:30 for half past eight",
            )),
            _ => Ok(None),
        };
    };
    // A header's unit is believed, but "due day" may head 20240130, and "start (hrs)" 0830.
    match (format, habits.time_unit) {
        (TimeFormat::Yyyymmdd, Some(unit)) if unit >= TimeUnit::Hours => {}
        (TimeFormat::Hhmm, Some(TimeUnit::Hours)) => {
            is_clear &= spelling.zero_padded || all.iter().any(|time| time.digits() % 100 != 0);
        }
        (_, Some(_)) => return Ok(None),
        (TimeFormat::Serial, None) if unit == Some(TimeUnit::Days) => return Ok(None),
        (_, None) if unit.is_some() && unit == format.epoch_unit() => return Ok(None),
        (_, None) => {}
    }
    let (what, flag) = (format.meaning(), format!("pass --times {format}"));
    if has_unit && is_clear {
        return refusal(&what, &flag);
    }
    Ok(match format.epoch_unit() {
        Some(epoch) => has_room_for_minutes(times, epoch).then(|| {
            let remedy = format!("if they have another unit, name it: {flag} --unit minutes");
            format!("{}, so the sizes are read as {epoch} too\n  {remedy}", looks_like(&what))
        }),
        None => (has_unit || format == TimeFormat::Yyyymmdd || spelling.zero_padded).then(|| {
            format!("{}, and are read as plain numbers\n  if they are not, {flag}", looks_like(&what))
        }),
    })
}

/// Some of the times, but none such as 9999, which stands for "never" in any form.
fn sample(times: &Times) -> Vec<Decimal> {
    let is_never = |time: &Decimal| *time > 999.into() && time.to_string().bytes().all(|digit| digit == b'9');
    times.instants().step_by(times.len() * 2 / SAMPLE + 1).filter(|time| !is_never(time)).collect()
}

/// Whether most jobs would fit their windows even if their sizes were minutes and the times `unit`s.
fn has_room_for_minutes(times: &Times, unit: TimeUnit) -> bool {
    let fits = |row| {
        let [release, deadline, size] = [Role::Start, Role::End, Role::Size].map(|role| times.get(role, row));
        Some(size?.times(60.into())? <= deadline?.minus(release?)?.times(unit.seconds())?)
    };
    (0..times.len()).filter(|&row| fits(row) == Some(true)).count() * 2 > times.len()
}

/// Whether all are 240130, 30012024 or 01302024, or all a year with a week or with a day of it. No flag reads these.
fn are_other_dates(all: &[Decimal], unit: TimeUnit) -> bool {
    let all_are = |is: &dyn Fn(i128) -> bool| {
        !all.is_empty() && all.iter().all(|time| time.at_scale(0).is_some_and(is))
    };
    let is_day = |year, month, day| {
        (2000..2050).contains(&year) && (1..=12).contains(&month) && (1..=31).contains(&day)
    };
    all_are(&|n| n >= 100_000 && is_day(2000 + n / 10_000, n / 100 % 100, n % 100))
        || all_are(&|n| is_day(n % 10_000, n / 10_000 % 100, n / 1_000_000))
        || all_are(&|n| is_day(n % 10_000, n / 1_000_000, n / 10_000 % 100))
        || (unit >= TimeUnit::Hours
            && all_are(&|n| is_day(n / 1_000, 1, 1) && (1..=366).contains(&(n % 1_000))))
        || (unit >= TimeUnit::Days && all_are(&|n| is_day(n / 100, 1, 1) && (1..=53).contains(&(n % 100))))
}

/// Whether all are quarters of an hour in the daytime, written as 8.15, 8.30 or 8.45.
fn are_dotted_clocks(all: &[Decimal]) -> bool {
    let is_quarter = |n: i128| (500..=2_400).contains(&n) && [0, 15, 30, 45].contains(&(n % 100));
    all.iter().all(|time| time.at_scale(2).is_some_and(is_quarter)) && all.iter().any(|time| time.scale() > 0)
}

/// Whether time 0 is no natural start for these times, as for dates and epochs.
pub fn is_far_from_zero(times: &Times) -> bool {
    let habits = times.spelling.habits;
    match habits.format {
        _ if habits.notation.is_some_and(|notation| notation != Notation::Number) => true,
        Some(format) => format != TimeFormat::Plain,
        None => seeming(&sample(times), None, false)
            .is_some_and(|(format, _)| format == TimeFormat::Yyyymmdd || format.epoch_unit().is_some()),
    }
}

/// What the times seem to be, and whether plain numbers would hardly look so.
fn seeming(all: &[Decimal], unit: Option<TimeUnit>, is_zero_padded: bool) -> Option<(TimeFormat, bool)> {
    let (least, most) = (*all.iter().min()?, *all.iter().max()?);
    // A few rows may have 0 for "at once", or a huge number for "never".
    let mostly = |is: &dyn Fn(Decimal) -> bool| {
        let stated = all.iter().filter(|time| time.digits() != 0);
        let count = stated.clone().filter(|&&time| is(time)).count();
        count > 0 && count * 2 >= stated.count()
    };
    let within =
        |time: Decimal, from: i128, to: i128| (Decimal::new(from, 0)..Decimal::new(to, 0)).contains(&time);

    let is_packed_date = |time: Decimal| {
        let digits = time.to_string();
        [8, 10, 12, 14].contains(&digits.len())
            && ("1970".."2100").contains(&&digits[..4])
            && TimeFormat::Yyyymmdd.decode(time, "").is_some()
    };
    if mostly(&is_packed_date) {
        return Some((TimeFormat::Yyyymmdd, true));
    }
    // From 1973 to 2100, unless the times spread from near zero, as plain ones do.
    let epochs = [TimeFormat::EpochS, TimeFormat::EpochMs, TimeFormat::EpochUs, TimeFormat::EpochNs];
    for (format, step) in epochs.into_iter().zip([1, 1_000, 1_000_000, 1_000_000_000]) {
        let is_spread =
            all.iter().filter(|&&time| within(time, step, 100_000_000 * step)).count() * 50 > all.len();
        if mostly(&|time| within(time, 100_000_000 * step, 4_102_444_800 * step)) && !is_spread {
            return Some((format, true));
        }
    }
    let stated = all.iter().copied().filter(|time| time.digits() != 0);
    let first = stated.clone().min().filter(|_| stated.count() * 3 > all.len() * 2).unwrap_or(least);
    // From 2000 to 2050, or parts of one day. Whole seconds in that range are a day's office hours.
    let has_decimals = all.iter().any(|time| time.scale() > 0);
    let is_fine = unit.is_some_and(|unit| unit <= TimeUnit::Seconds);
    let is_short = most.minus(first).is_some_and(|days| days <= 1_100.into());
    if within(first, 36_526, 54_789) && within(most, 36_526, 54_789) && (is_short || has_decimals) {
        return Some((TimeFormat::Serial, is_short && (has_decimals || !is_fine)));
    }
    if has_decimals && within(least, 0, 1) && most <= 1.into() && unit == Some(TimeUnit::Minutes) {
        return Some((TimeFormat::Serial, true));
    }
    let is_clock = |&time: &Decimal| {
        TimeFormat::Hhmm
            .decode(time, "")
            .is_some_and(|(seconds, _)| is_zero_padded || seconds <= 86_400.into())
    };
    if !all.iter().all(is_clock) {
        return None;
    }
    // Without its zero, 830 gives itself away as a round time of day that is no round count of minutes.
    // And ten different plain numbers all end in 00 to 59 by a chance of 1 in 165.
    let mut odd: Vec<i128> = all.iter().map(|time| time.digits()).filter(|digits| digits % 50 != 0).collect();
    odd.sort_unstable();
    odd.dedup();
    let is_daytime = least >= 500.into() && most <= 2_400.into();
    let is_round = all.iter().all(|time| time.digits() % 100 % 15 == 0)
        && all.iter().any(|time| time.digits() % 15 != 0);
    // Beside a 0, or with seconds, it takes a quarter or half hour to tell.
    let are_quarters = |minute: i128| {
        let in_minutes = || all.iter().map(|time| time.digits() / minute);
        within(first, 500 * minute, 2_401 * minute)
            && most <= Decimal::new(2_400 * minute, 0)
            && all.iter().all(|time| time.digits() % (100 * minute) % (15 * minute) == 0)
            && in_minutes().any(|time| time % 100 != 0 && time % 15 != 0)
    };
    let is_clear = is_zero_padded
        || are_quarters(1)
        || (!is_fine && unit.is_some() && are_quarters(100))
        || (is_daytime && is_round)
        || (within(most, 200, 2_401) && odd.len() >= 10 && least >= 100.into());
    (is_clear || is_daytime).then_some((TimeFormat::Hhmm, is_clear))
}
