//! The rows of an instance file become jobs.

use std::borrow::Cow;

use super::file::{Groups, JobFile};
use super::ids::Ids;
use super::reading::Reading;
use super::terms::{self, Allowed, Weights};
use super::windows;
use crate::columns::{Form, Layout, Row};
use crate::error::{FormatError, Result, refuse};
use crate::fields::name::is_total;
use crate::fields::{JOBS, Role};
use crate::input::{Lines, Separator, transposed};
use crate::options::ReadOptions;
use crate::quoting::{Tally, counted, quoted};
use crate::table;
use crate::times::{Notation, Spelling, Times, Units, check_disguise};
use crate::value::{Decimal, number};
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
    /// The first line whose cell in a guessed column of ids is no id.
    bad_id: Option<usize>,
}

pub(super) fn parse(input: Lines, name: &str, options: &ReadOptions) -> Result<JobFile> {
    let mut input = if options.transpose { transposed(input)? } else { input };
    let sheet = input.sheet.take();
    let (ids, allowed, marks, given_release, day, bad_id) = Default::default();
    let times = Times::new(&JOBS, Spelling::new(options));
    let mut rows = Rows { ids, times, allowed, marks, given_release, day, bad_id };
    let mut layout = table::read(input, name, &JOBS, options, &mut |row| rows.push(row, options))?;
    rows.times.settle(&mut layout)?;
    let mut warnings = std::mem::take(&mut layout.warnings);
    warnings.extend(rows.drop_totals());
    warnings.extend(check_disguise(&rows.times)?);
    let jobs = rows.merge_repeats(&mut layout, options, &mut warnings)?;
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
        // A size such as "90 min" is no number, and weighs what it lasts.
        let is_size = layout.shares(Role::Weight, Role::Size) && times.spelling.unit_in_cell;
        let weight =
            |row| times.get(if is_size { Role::Size } else { Role::Weight }, row).unwrap_or_default();
        let agreed = terms::agreed(&times, jobs.as_deref(), "its weight", weight)?;
        weights = Some(Weights::new(&agreed, required.iter().filter(|&&mark| mark).count())?);
    }
    let reading = Reading::new(sheet, &layout, &times, completed.rules, options);
    let is_assumed = times.fix_unit() && options.times.is_none();
    let (units, rows) = scaled(&times)?;
    let mut file = JobFile {
        name: name.into(),
        rows,
        groups: jobs.as_deref().map(|jobs| Groups::new(jobs, options.windows)),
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
        if let Some(day) = row.get(Role::Day).filter(|&day| !day.is_empty() && day != self.day) {
            if let Some(refusal) = row.layout.several_days.as_ref().filter(|_| !self.day.is_empty()) {
                return Err(refusal.clone());
            }
            day.clone_into(&mut self.day);
        }
        self.times.begin(row);
        for &role in Role::NUMBERS.iter().filter(|&&role| role == Role::Start || row.layout.has(role)) {
            let text = self.text(row, role)?.or_else(|| {
                let release = options.release.as_deref().filter(|_| role == Role::Start)?;
                self.given_release += 1;
                Some(release.into())
            });
            if let Some(Err(error)) = text.map(|text| self.times.put(role, &text, row.layout)) {
                // A size that cannot be brought into the unit of the times may show that they are misread.
                return check_disguise(&self.times).and(Err(error));
            }
        }
        if let Some(text) = row.get(Role::Machine) {
            self.allowed.push(text, row.line)?;
        }
        if let Some(text) = row.get(Role::Required) {
            self.marks.push(terms::is_marked(text)?);
        }
        match self.ids.push(row.get(Role::Id)) {
            Err(_) if row.layout.id_is_guessed && !options.windows => {
                self.bad_id.get_or_insert(row.line);
                self.ids.push(Some("?"))
            }
            pushed => pushed,
        }
    }

    /// The text to read for one of the row's numbers, or `None` if the row has none.
    fn text<'a>(&self, row: &Row<'a>, role: Role) -> Result<Option<Cow<'a, str>>> {
        let (layout, mut cell) = (row.layout, row.get(role));
        match (role, cell) {
            // Slurm leaves out the hours if there are none.
            (Role::Size, Some(size))
                if layout.separator == Some(Separator::RawBar) && size.len() == 5 && size.contains(':') =>
            {
                return Ok(Some(format!("0:{size}").into()));
            }
            (Role::Weight, Some(weight))
                if layout.shares(role, Role::Size) && number::parse(weight).is_none() =>
            {
                return Ok(None);
            }
            (Role::Size | Role::Weight | Role::Wait, _) => return Ok(cell.map(Cow::from)),
            (_, Some(text)) if text.as_bytes().first().is_some_and(u8::is_ascii_digit) => {}
            // A job with no size fills its window, which must then have both ends.
            (_, Some(text)) if layout.has(Role::Size) && layout.form != Form::Swf => {
                if NO_VALUE.contains(&text) {
                    let cause = format!("{} {} is not a number", JOBS.name_of(role), quoted(text));
                    return refuse(cause, "give the time, or leave the cell empty if there is no such limit");
                }
                cell.take_if(|text| is_open(text, if role == Role::Start { "-" } else { "+" }));
            }
            _ => {}
        }
        let has_days = layout.has(Role::Day) || layout.has(Role::EndDay);
        Ok(has_days.then(|| self.dated(row, role, cell)).flatten().map(Cow::from).or(cell.map(Cow::from)))
    }

    /// A time of day on its date, if a column gives one.
    fn dated(&self, row: &Row, role: Role, time: Option<&str>) -> Option<String> {
        let (shared, own) =
            (row.get(Role::Day).filter(|_| row.layout.several_days.is_none()), row.get(Role::EndDay));
        let day = own.filter(|_| role != Role::Start).or(shared.map(|_| self.day.as_str()))?;
        let habits = self.times.spelling.habits;
        let day = habits.decoded(day, false);
        // A workbook or a data frame gives a bare date the time 00:00:00.
        let day = day.trim_end_matches("T00:00:00").trim_end_matches(" 00:00:00");
        match time {
            Some(time) => Some(format!("{day} {}", habits.decoded(time, true))),
            // Where each time has a date of its own, a date alone is still a limit.
            None => own
                .and(if role == Role::Start { shared } else { own })
                .filter(|cell| !cell.is_empty() && row.get(role) == Some(""))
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
    fn merge_repeats(
        &mut self,
        layout: &mut Layout,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Vec<u32>>> {
        let (repeat, rows) = (self.ids.index().first_repeat(), self.times.len());
        if let Some(line) = self.bad_id.or(repeat.map(|(row, _)| self.times.line(row)))
            && let Some(column) =
                layout.columns[Role::Id].take_if(|_| layout.id_is_guessed && !options.windows)
        {
            let (name, position) = (quoted(&layout.label(column)), column + 1);
            warnings.push(format!(
                "column {name} is not read: its cell on line {line} is empty or repeated, so the jobs are numbered from 1 in their order\n  \
                 if rows with one id are that job's windows, pass --windows --columns id={position}"
            ));
            layout.passed_over.push(column);
            layout.passed_over.sort_unstable();
            self.ids = Ids::counting(rows);
            return Ok(None);
        }
        let Some((row, first)) = repeat else { return Ok(None) };
        let is_job_id =
            |column: usize| layout.form == Form::Slurm && layout.names[column].starts_with("JobID");
        if options.windows || layout.columns[Role::Id].is_some_and(is_job_id) {
            let jobs = self.ids.merge_repeats();
            // Slurm lists a job that was put back in the queue once for each attempt.
            let earlier = counted(rows - self.ids.len(), "earlier attempt");
            warnings.extend((!options.windows).then(|| {
                format!("{earlier} left out: a job that is listed again is read from its last row")
            }));
            return Ok(Some(jobs));
        }
        let (id, line) = (quoted(&self.ids.get(row)), self.times.line(first));
        let cause = format!("id {id} is repeated: line {line} has it too");
        let remedy = "if the rows of one id are that job's alternative windows, pass --windows;\n  \
                      if they are different jobs, give each an id of its own";
        let other =
            if layout.passed_over.is_empty() { "" } else { ", or pick another column with --columns" };
        Err(FormatError::new(cause, [remedy, other].concat()).at(self.times.line(row)))
    }

    /// Options that did nothing, and readings that may surprise.
    fn idle_options(
        &self,
        layout: &Layout,
        options: &ReadOptions,
        is_workbook: bool,
        has_repeats: bool,
    ) -> Vec<String> {
        let (has, spelling) = (|role| layout.has(role), &self.times.spelling);
        let has_deadlines = (has(Role::End) || has(Role::LatestStart)) && !options.waits();
        let is_clock = spelling.habits.notation == Some(Notation::Clock);
        let has_one_row_each = has(Role::Id) && !has_repeats && !layout.passed_over.is_empty();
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
                options.windows && has_one_row_each,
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
    let value = |role, row| times.get(role, row).unwrap_or_default();
    let values = |row| [value(Role::Start, row), value(Role::End, row), value(Role::Size, row)];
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
