//! The rows of an instance file become jobs.

use super::file::{Groups, JobFile};
use super::ids::Ids;
use super::options::ReadOptions;
use super::reading::Reading;
use super::terms::{self, Allowed, Weights};
use super::windows;
use crate::columns::{Form, JOBS, Layout, Role, Row, is_total};
use crate::error::{FormatError, Result};
use crate::input::{Lines, Separator, transposed};
use crate::quoting::{Tally, quoted};
use crate::table;
use crate::times::{Notation, Times, Units, check_disguise};
use crate::value::Decimal;
use model::Job;

/// A time that is unknown is not thereby one that sets no limit.
const NO_VALUE: [&str; 9] = ["-", "NA", "N/A", "n/a", "NaN", "NaT", "NULL", "None", "TBD"];

/// What the rows say, one entry for each.
struct Rows {
    ids: Ids,
    times: Times,
    allowed: Allowed,
    marks: Vec<bool>,
    /// The rows that took the release of `--release`.
    given_release: usize,
    /// The last cell of the column of days that was not empty, which speaks for the rows below it.
    day: String,
}

pub(super) fn parse(input: Lines, name: &str, options: &ReadOptions) -> Result<JobFile> {
    let mut input = if options.transpose { transposed(input)? } else { input };
    let sheet = input.sheet.take();
    let (ids, allowed, marks, day) = Default::default();
    let mut rows =
        Rows { ids, times: Times::new(&JOBS, options.spelling()), allowed, marks, given_release: 0, day };
    let mut layout = table::read(input, name, options.request(), &mut |row| rows.push(row, options))?;
    rows.times.settle(&mut layout)?;
    let mut warnings = std::mem::take(&mut layout.warnings);
    warnings.extend(rows.drop_totals());
    warnings.extend(check_disguise(&rows.times)?);
    let jobs = rows.merge_windows(options)?;
    let completed = windows::complete(&mut rows.times, &layout, options, &mut warnings)?;
    warnings.extend(rows.idle_options(&layout, options, sheet.is_some(), jobs.is_some()));

    let Rows { ids, mut times, allowed, marks, .. } = rows;
    let mut required = Vec::new();
    if !marks.is_empty() {
        let agreed = terms::agreed(&times, jobs.as_deref(), "whether it is required", |row| marks[row])?;
        required.extend(agreed.into_iter().map(|(mark, _)| mark));
    }
    let mut weights = None;
    if options.weighted {
        let weight = |row| times.get(Role::Weight, row).unwrap_or_default();
        let agreed = terms::agreed(&times, jobs.as_deref(), "its weight", weight)?;
        weights = Some(Weights::new(&agreed, required.iter().filter(|&&mark| mark).count())?);
    }
    let reading = Reading::new(sheet, &layout, &times, completed.rules, options);
    let is_assumed = times.fix_unit() && options.times.is_none();
    let (units, rows) = scaled(&times)?;
    let mut file = JobFile {
        name: name.into(),
        rows,
        groups: jobs.as_deref().map(Groups::new),
        open: completed.open,
        allowed,
        weights,
        required,
        ids,
        units,
        reading,
        warnings: Vec::new(),
    };
    warnings.extend(about_late_jobs(&file, &times, is_assumed));
    file.warnings = warnings.iter().map(|warning| format!("{name}: {warning}")).collect();
    Ok(file)
}

impl Rows {
    fn push(&mut self, row: &Row, options: &ReadOptions) -> Result<()> {
        let mut cells = row.cells;
        // A job with no size fills its window, which must then have both ends.
        if cells[Role::Size].is_some() && row.layout.form != Form::Swf {
            for (role, sign) in [(Role::Start, "-"), (Role::End, "+"), (Role::LatestStart, "+")] {
                cells[role].take_if(|text| is_open(text, sign));
                if let Some(text) = cells[role].filter(|text| NO_VALUE.contains(text)) {
                    let cause = format!("{} {} is not a number", JOBS.name_of(role), quoted(text));
                    return Err(FormatError::new(
                        cause,
                        "give the time, or leave the cell empty if there is no such limit",
                    ));
                }
            }
        }
        if let Some(day) = cells[Role::Day].filter(|&day| !day.is_empty() && day != self.day) {
            if let Some(refusal) = row.layout.several_days.as_ref().filter(|_| !self.day.is_empty()) {
                return Err(refusal.clone());
            }
            day.clone_into(&mut self.day);
        }
        let dated = Role::INSTANTS.map(|role| self.dated(row, role, cells[role]));
        Role::INSTANTS
            .into_iter()
            .zip(&dated)
            .for_each(|(role, text)| cells[role] = text.as_deref().or(cells[role]));
        // Slurm leaves out the hours if there are none.
        let is_short = |size: &&str| {
            row.layout.separator == Some(Separator::Bar) && size.len() == 5 && size.contains(':')
        };
        let long = cells[Role::Size]
            .filter(|_| row.layout.form == Form::Slurm)
            .filter(is_short)
            .map(|size| format!("0:{size}"));
        cells[Role::Size] = long.as_deref().or(cells[Role::Size]);
        if cells[Role::Start].is_none() {
            cells[Role::Start] = options.release.as_deref();
            self.given_release += usize::from(options.release.is_some());
        }
        // A size that cannot be brought into the unit of the times may show that they are misread.
        self.times
            .push(&Row { cells, ..*row })
            .or_else(|error| check_disguise(&self.times).and(Err(error)))?;
        cells[Role::Machine].map(|text| self.allowed.push(text, row.line)).transpose()?;
        self.marks.extend(cells[Role::Required].map(terms::is_marked).transpose()?);
        self.ids.push(cells[Role::Id])
    }

    /// A time of day on its date, if a column gives one.
    fn dated(&self, row: &Row, role: Role, time: Option<&str>) -> Option<String> {
        let (shared, own) =
            (row.cells[Role::Day].filter(|_| row.layout.several_days.is_none()), row.cells[Role::EndDay]);
        let day = match own.filter(|_| role != Role::Start) {
            Some(day) => day,
            None => shared.map(|_| self.day.as_str())?,
        };
        let habits = self.times.spelling.habits;
        let day = habits.decoded(day, false);
        // A workbook or a data frame gives a bare date the time 00:00:00.
        let day = day.trim_end_matches("T00:00:00").trim_end_matches(" 00:00:00");
        match time {
            Some(time) => Some(format!("{day} {}", habits.decoded(time, true))),
            // Where each time has a date of its own, a date alone is still a limit.
            None => own
                .and(if role == Role::Start { shared } else { own })
                .filter(|cell| !cell.is_empty() && row.cells[role] == Some(""))
                .map(|_| day.into()),
        }
    }

    /// The last row is no job if it has a column's sum, and is called a total or has no time.
    fn drop_totals(&mut self) -> Option<String> {
        let (times, last) = (&self.times, self.times.len().checked_sub(1).filter(|&last| last > 0)?);
        let is_sum = |role| {
            let sum =
                (0..last).filter_map(|row| times.get(role, row)).try_fold(Decimal::default(), Decimal::plus);
            sum.is_some_and(|sum| sum.digits() != 0) && times.get(role, last) == sum
        };
        let has_time = |row| Role::INSTANTS.iter().any(|&role| times.get(role, row).is_some());
        let is_called_so =
            is_total(&self.ids.get(last)) && [Role::Start, Role::End, Role::Size].into_iter().any(is_sum);
        let is_bare_sum = !has_time(last) && last > 1 && (0..last).all(has_time) && is_sum(Role::Size);
        if !is_called_so && !is_bare_sum {
            return None;
        }
        let warning = format!("line {} holds totals, and is not read as a job", times.line(last));
        self.ids.pop();
        self.times.pop();
        Some(warning)
    }

    /// The job of each row, if rows share an id.
    fn merge_windows(&mut self, options: &ReadOptions) -> Result<Option<Vec<u32>>> {
        let Some((row, first)) = self.ids.index().first_repeat() else { return Ok(None) };
        if options.windows {
            return Ok(Some(self.ids.merge_repeats()));
        }
        let cause = format!(
            "id {} is repeated: line {} has it too",
            quoted(&self.ids.get(row)),
            self.times.line(first)
        );
        let remedy = "if the rows of one id are that job's alternative windows, pass --windows;\n  \
                      if they are different jobs, give each an id of its own";
        Err(FormatError::new(cause, remedy).at(self.times.line(row)))
    }

    /// Options that did nothing, and readings that may surprise.
    fn idle_options(
        &self,
        layout: &Layout,
        options: &ReadOptions,
        is_workbook: bool,
        has_repeats: bool,
    ) -> Vec<String> {
        let (has, spelling) = (|role| layout.columns[role].is_some(), &self.times.spelling);
        let has_deadlines = (has(Role::End) || has(Role::LatestStart)) && !options.request().wait;
        let is_clock = spelling.habits.notation == Some(Notation::Clock);
        let cases = [
            (
                options.has_deadline_rule() && has_deadlines,
                "--stretch and --slack have no effect: the file has deadlines",
            ),
            (
                options.requested && layout.form == Form::Table,
                "--requested has no effect: the file is not a workload log",
            ),
            (
                options.unit.is_some() && !spelling.unit_used,
                "--unit has no effect: plain times and sizes share one unit, and h:mm:ss needs none",
            ),
            (options.windows && !has(Role::Id), "--windows has no effect: no column gives ids"),
            (
                options.windows && has(Role::Id) && !has_repeats && !layout.passed_over.is_empty(),
                "--windows has no effect: no id is repeated; if another column names the job, pass --columns id=NAME",
            ),
            (
                options.release.is_some() && self.given_release == 0,
                "--release has no effect: every job has a release",
            ),
            (
                options.day_starts.is_some() && !is_clock,
                "--day-starts has no effect: the times are not times of day",
            ),
            (options.sheet.is_some() && !is_workbook, "--sheet has no effect: the file is not a workbook"),
            (
                self.times.bare_deadline,
                "a deadline with no time of day is read as 00:00, the start of that day",
            ),
        ];
        cases.into_iter().filter(|case| case.0 && self.times.len() > 0).map(|case| case.1.into()).collect()
    }
}

/// Whether a cell sets no limit: it is empty, or an infinity with this sign.
fn is_open(text: &str, sign: &str) -> bool {
    let infinity = text.strip_prefix(sign).or(Some(text).filter(|_| sign == "+"));
    text.is_empty()
        || infinity
            .is_some_and(|word| ["inf", "infinity", "∞"].iter().any(|known| known.eq_ignore_ascii_case(word)))
}

/// The rows as whole numbers.
fn scaled(times: &Times) -> Result<(Units, Vec<Job>)> {
    let values =
        |row| [Role::Start, Role::End, Role::Size].map(|role| times.get(role, row).unwrap_or_default());
    let rows = || (0..times.len()).map(values);
    let decimals = rows().flatten().map(Decimal::scale).max().unwrap_or(0);
    let units = Units::fit(rows(), decimals, times.spelling.habits).map_err(|(row, error)| {
        // The blame is on the row that brought in the decimals, if any did.
        let finest = rows().position(|row| decimals > 0 && row.iter().any(|value| value.scale() == decimals));
        error.at(times.line(finest.unwrap_or(row)))
    })?;
    Ok((units, rows().map(|values| units.job(values)).collect()))
}

/// With `is_assumed`, only the sizes have a unit, and the times were taken to share it.
fn about_late_jobs(file: &JobFile, times: &Times, is_assumed: bool) -> Option<String> {
    let is_late = |&job: &usize| file.rows_of(job).all(|row| !file.rows[row].fits());
    let late: Tally = (0..file.ids.len())
        .filter(is_late)
        .flat_map(|job| file.rows_of(job).next())
        .map(|row| times.line(row))
        .collect();
    let what = match late.count {
        1 => "cannot fit its window; it is late, and still counts in n",
        _ => "cannot fit their windows; they are late, and still count in n",
    };
    let swapped = "\n  that is most of them: are two columns swapped? --columns says which is which";
    let unlike = "\n  or are the times not in the unit of the sizes? Say what they are, as in --unit hours, \
                  --times hhmm or --times serial";
    let mut warning = late.warning("job", what)?;
    if late.count * 2 > file.ids.len() {
        warning.extend([swapped, if is_assumed { unlike } else { "" }]);
    }
    Some(warning)
}
