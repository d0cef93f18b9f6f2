//! Gives every row a release, a deadline and a size, where the file leaves one out.

use crate::columns::{Form, Layout};
use crate::error::{FormatError, Result, refuse};
use crate::fields::{ByRole, Role};
use crate::options::{ReadOptions, Slack};
use crate::quoting::Tally;
use crate::times::{Notation, Times, is_far_from_zero, next_day, roll_over};
use crate::value::{Decimal, TimeUnit, date};

/// The rows that have no deadline. They get one so late that it never binds: all of them can run, one
/// after another, once everything else is over.
#[derive(Clone, Debug, Default)]
pub(super) struct Open {
    pub(super) rows: Vec<usize>,
    /// When everything else is over.
    pub(super) from: Decimal,
    /// The sum of their sizes.
    pub(super) work: Decimal,
}

#[derive(Default)]
pub(super) struct Completed {
    pub(super) open: Open,
    /// How each field that has no column was worked out.
    pub(super) rules: ByRole<Option<String>>,
}

pub(super) fn complete(
    times: &mut Times,
    layout: &Layout,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Completed> {
    let (mut done, has) = (Completed::default(), |role| layout.has(role));
    if times.len() == 0 {
        return Ok(done);
    }
    warnings.extend(options.round.and_then(|decimals| round(times, decimals.into())));
    warnings.extend(roll_over(times, options.day_starts, has(Role::Day) && !has(Role::EndDay))?);

    if let Some(end) = [Role::End, Role::LatestStart].into_iter().find(|&end| layout.shares(Role::Start, end))
    {
        span_whole_days(times, end, layout.columns[end].unwrap_or(0))?;
        done.rules[end] = Some("the end of that day".into());
    }

    let unreleased = lacking(times, Role::Start);
    if let Some(&row) = unreleased.first() {
        let release = first_release(times).map_err(|error| error.at(times.line(row)))?;
        unreleased.iter().for_each(|&row| times.set(Role::Start, row, release));
        let text = times.spelling.habits.text(release);
        let what = format!("with no release may start at {text}, unless --release gives another time");
        warnings.extend(tally(times, &unreleased).warning("job", &what).filter(|_| has(Role::Start)));
        done.rules[Role::Start] = Some(format!("{text} for all")).filter(|_| !has(Role::Start));
    } else if !has(Role::Start) {
        done.rules[Role::Start] = options.release.as_ref().map(|release| format!("{release} for all"));
    }

    let waits = options.waits();
    if !has(Role::Size) {
        let length =
            |value: &Value| value(Role::End)?.minus(value(Role::Start)?).filter(|size| size.digits() >= 0);
        derive(times, Role::Size, length)
            .refuse("the job ends before it starts", "swap its start and its end")?;
        done.rules[Role::Size] = Some("deadline − release".into());
        warnings.push("no column gives the processing time, so each job fills its window".into());
    }
    if has(Role::LatestStart) {
        for row in 0..times.len() {
            let Some(latest) = times.get(Role::LatestStart, row) else { continue };
            let deadline = times.get(Role::Size, row).and_then(|size| latest.plus(size));
            times.set(
                Role::End,
                row,
                deadline.ok_or_else(|| FormatError::new(OVERFLOW, SMALLER).at(times.line(row)))?,
            );
        }
        done.rules[Role::End] = Some("latest-start + processing".into());
    } else if options.has_deadline_rule() && (!has(Role::End) || (waits && layout.form == Form::Slurm)) {
        if waits && !has(Role::Wait) && !has(Role::End) {
            let cause = "--slack wait needs a workload log, or the column Start of sacct";
            return refuse(cause, "give the slack as a number");
        }
        done.rules[Role::End] = Some(apply_rule(times, options, layout.form)?);
    } else if !has(Role::End) {
        done.rules[Role::End] = Some("none".into());
    }

    done.open = open_deadlines(times)?;
    let what = "with no deadline may end at any time";
    warnings.extend(tally(times, &done.open.rows).warning("job", what));
    Ok(done)
}

/// A field of one row.
type Value<'a> = dyn Fn(Role) -> Option<Decimal> + 'a;

/// Sets one field of every row from its others, and counts the rows for which the rule fails.
fn derive(times: &mut Times, role: Role, rule: impl Fn(&Value) -> Option<Decimal>) -> Tally {
    let mut failed = Tally::default();
    for row in 0..times.len() {
        match rule(&|role| times.get(role, row)) {
            Some(value) => times.set(role, row, value),
            None => failed.add(times.line(row)),
        }
    }
    failed
}

/// One `column` of dates gives both ends of each window, which is then that whole day.
fn span_whole_days(times: &mut Times, end: Role, column: usize) -> Result<()> {
    let habits = times.spelling.habits;
    let mut others = Tally::default();
    for row in 0..times.len() {
        match times.get(end, row) {
            Some(day) if habits.text(day).contains("T00:00:00") => times.set(end, row, next_day(day)),
            Some(_) => others.add(times.line(row)),
            None => {}
        }
    }
    times.bare_deadline = false;
    let cause =
        format!("--columns gives column {} to two fields, and this row has no whole day in it", column + 1);
    others.refuse(
        &cause,
        "give the two ends of the window their own columns, or give dates with no time of day",
    )
}

fn lacking(times: &Times, role: Role) -> Vec<usize> {
    (0..times.len()).filter(|&row| times.get(role, row).is_none()).collect()
}

fn tally(times: &Times, rows: &[usize]) -> Tally {
    rows.iter().map(|&row| times.line(row)).collect()
}

const OVERFLOW: &str = "overflow: the job's deadline is too large";
const SMALLER: &str = "use a coarser unit, or a smaller stretch or slack";

/// When a job with no release may start: at 0, or with the first job if that is earlier or 0 means nothing.
fn first_release(times: &Times) -> Result<Decimal> {
    let first = times.all(Role::Start).min();
    if !is_far_from_zero(times) {
        return Ok(first.unwrap_or_default().min(0.into()));
    }
    first.ok_or_else(|| {
        let habits = times.spelling.habits;
        let earliest = times.instants().min().unwrap_or_default();
        let example = match habits.notation {
            Some(Notation::Clock) => ", as in --release 08:00".into(),
            Some(Notation::Date(_)) => {
                format!(
                    ", as in --release {}",
                    habits.text(earliest.minus(date::DAY.into()).unwrap_or(earliest))
                )
            }
            _ => " with --release, in the form of the deadlines".into(),
        };
        FormatError::new(
            "no job has a release, and these times do not show when work can begin",
            format!("state that time{example}"),
        )
    })
}

/// Rounds every value, and returns a warning if that changed any.
fn round(times: &mut Times, decimals: u32) -> Option<String> {
    let mut changed = Tally::default();
    for row in 0..times.len() {
        let finer = Role::NUMBERS
            .map(|role| Some((role, times.get(role, row).filter(|value| value.scale() > decimals)?)));
        finer.iter().flatten().for_each(|&(role, value)| times.set(role, row, value.rounded(decimals)));
        if finer.iter().any(Option::is_some) {
            changed.add(times.line(row));
        }
    }
    changed.warning("job", "changed by --round; the answer is for the rounded values")
}

/// Sets the deadlines by `--stretch` and `--slack`, and returns the rule in words.
fn apply_rule(times: &mut Times, options: &ReadOptions, form: Form) -> Result<String> {
    let stretch = options.stretch.map_or(1.into(), |stretch| stretch.0);
    let (spelling, size_unit) = (&mut times.spelling, times.size_unit);
    // Plain times count what the sizes do, unless they have a unit of their own.
    let own_unit = spelling.habits.time_unit.or(options.unit).or(size_unit);
    let is_plain = spelling.habits.notation.is_none_or(|notation| notation == Notation::Number);
    let unit = if is_plain { own_unit } else { Some(TimeUnit::Seconds) };
    let fixed = match options.slack {
        Some(Slack::Fixed(slack)) => slack,
        Some(Slack::Seconds(slack)) => {
            spelling.habits.time_unit =
                spelling.habits.time_unit.or(size_unit.filter(|_| is_plain && options.unit.is_none()));
            spelling.in_time_unit(slack).map_err(|error| error.about("--slack"))?
        }
        _ => 0.into(),
    };
    let deadline = |value: &Value| {
        let (release, size) = (value(Role::Start)?, value(Role::Size)?);
        // Slurm's clock may be put back while a job waits or runs, but no wait is negative.
        let slack = match value(Role::Wait) {
            _ if !options.waits() => fixed,
            Some(start) if form == Form::Slurm => start.minus(release)?.max(0.into()),
            Some(wait) => wait,
            None => value(Role::End)?.minus(release)?.minus(size)?.max(0.into()),
        };
        size.times(stretch)?.plus(slack)?.plus(release)
    };
    derive(times, Role::End, deadline).refuse(OVERFLOW, SMALLER)?;
    let stretch = options.stretch.map(|stretch| format!("{stretch} × ")).unwrap_or_default();
    let slack = match (options.slack, unit) {
        (None, _) => String::new(),
        (Some(Slack::Wait), _) => " + wait".into(),
        (_, Some(unit)) => format!(" + {fixed} {unit}"),
        (_, None) => format!(" + {fixed}"),
    };
    Ok(format!("release + {stretch}processing{slack}"))
}

fn open_deadlines(times: &mut Times) -> Result<Open> {
    let rows = lacking(times, Role::End);
    let Some(&first) = rows.first() else { return Ok(Open::default()) };
    let from = times.instants().max().unwrap_or_default();
    let work =
        rows.iter().filter_map(|&row| times.get(Role::Size, row)).try_fold(Decimal::default(), Decimal::plus);
    let (work, deadline) = work
        .and_then(|work| Some((work, from.plus(work)?)))
        .ok_or_else(|| FormatError::new(OVERFLOW, SMALLER).at(times.line(first)))?;
    rows.iter().for_each(|&row| times.set(Role::End, row, deadline));
    Ok(Open { rows, from, work })
}
