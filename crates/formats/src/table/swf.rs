//! Logs in the Standard Workload Format of the Parallel Workloads Archive: `;` comments, then 18
//! numbers a job, in seconds, with −1 for what is unknown.

use std::collections::BTreeMap;

use super::head::Head;
use super::rows::Rows;
use super::slurm::ONE_MACHINE;
use crate::columns::{Form, Layout, Request, Row, Sink};
use crate::error::{FormatError, Result, refuse};
use crate::fields::Role;
use crate::input::{Cells, Separator, is_blank};
use crate::options::ReadOptions;
use crate::quoting::{Tally, counted, quoted};
use crate::value::{Decimal, TimeUnit, is_value};

const FIELDS: usize = 18;
const NUMBER: usize = 0;
const SUBMIT: usize = 1;
const WAIT: usize = 2;
const RUN: usize = 3;
const REQUESTED: usize = 8;
const STATUS: usize = 10;
const NAMES: [(usize, &str); 5] = [
    (NUMBER, "job number"),
    (SUBMIT, "submit time"),
    (WAIT, "wait"),
    (RUN, "run time"),
    (REQUESTED, "requested time"),
];
/// The statuses of the parts of a job that was swapped out.
const PARTS: [&str; 3] = ["2", "3", "4"];

fn is_remark(line: &str) -> bool {
    line.trim_start().starts_with(';') || is_blank(line)
}

/// A log is known by its name, or by 18 numbers under its comments. `--columns` makes it a table.
pub(super) fn is_log(head: &Head, name: &str, request: Request) -> bool {
    let first = head.lines.iter().find(|(_, line)| !is_remark(line));
    let is_record = |(_, line): &(usize, String)| {
        line.split_whitespace().count() == FIELDS && line.split_whitespace().all(is_value)
    };
    let is_commented = head.lines[0].1.trim_start().starts_with(';');
    let has_header = first.is_some_and(|(_, line)| line.contains(char::is_alphabetic));
    match first {
        _ if name.to_lowercase().trim_end_matches(".gz").ends_with(".swf") && !has_header => true,
        Some(line) => is_record(line) && (is_commented || request.options.columns.is_none()),
        None => false,
    }
}

pub(super) fn read(mut rows: Rows, request: Request, sink: Sink) -> Result<Layout> {
    let mut layout = layout(request.options)?;
    let needed = [Role::Size, Role::Start, Role::Wait].map(|role| layout.columns[role]);
    let (mut left_out, mut parts): ([Tally; 3], Tally) = Default::default();
    let mut emit = |line, cells: &Cells| -> Result<()> {
        match needed.iter().position(|field| field.is_some_and(|field| is_unknown(cells.get(field)))) {
            Some(unknown) => left_out[unknown].add(line),
            None => sink(&Row { line, cells, layout: &layout })?,
        }
        Ok(())
    };
    // A split job has a record for each part and perhaps, just before them, one that sums them up.
    let (mut split, mut last_whole) = (BTreeMap::<String, (usize, Vec<String>)>::new(), String::new());
    let (mut text, mut cells) = (String::new(), Cells::default());
    while let Some(line) = rows.next(&mut text)? {
        if is_remark(&text) {
            continue;
        }
        if cells.split(&text, Separator::Spaces).is_err() || cells.len() != FIELDS {
            let cause =
                format!("the record has {}, and a log's have {FIELDS}", counted(cells.len(), "field"));
            return Err(
                FormatError::new(cause, "the log may be cut short; mend or remove the record").at(line)
            );
        }
        let record: [&str; FIELDS] = std::array::from_fn(|field| cells.get(field));
        if !PARTS.contains(&record[STATUS]) {
            record[NUMBER].clone_into(&mut last_whole);
            split.remove(record[NUMBER]);
            emit(line, &cells)?;
            rows.found_row();
            continue;
        }
        parts.add(line);
        if let Some((_, sum)) = split.get_mut(record[NUMBER]) {
            for field in [WAIT, RUN] {
                sum[field] = add(&sum[field], record[field]).map_err(|error| error.at(line))?;
            }
        } else if record[NUMBER] != last_whole && !is_unknown(record[SUBMIT]) {
            split.insert(record[NUMBER].into(), (line, record.map(String::from).into()));
        }
    }
    let mut summed: Vec<_> = split.into_values().collect();
    summed.sort();
    for (line, record) in &summed {
        cells.fill(record.iter());
        emit(*line, &cells)?;
    }
    layout
        .warnings
        .extend(parts.warning("record", "for parts of split jobs; each such job is read once, and whole"));
    for (tally, field) in left_out.iter().zip(needed.into_iter().flatten()) {
        let what = format!("with an unknown (-1) {} left out, and not counted in n", layout.names[field]);
        layout.warnings.extend(tally.warning("record", &what));
    }
    Ok(layout)
}

fn layout(options: &ReadOptions) -> Result<Layout> {
    if !options.has_deadline_rule() {
        return refuse(
            "this is a Standard Workload Format log, which has no deadlines",
            "state a rule: --stretch 3 for release + 3 × size, --slack 600 for release + size + 600 s,\n  \
             or --slack wait for the time at which the job really ended",
        );
    }
    if options.weighted || options.required.is_some() {
        let cause = "a workload log has no weights and no required jobs";
        return refuse(cause, "leave out --weighted and --required");
    }
    let names = vec![String::new(); FIELDS];
    let mut layout = Layout { names, form: Form::Swf, is_typed: true, ..Layout::default() };
    NAMES.into_iter().for_each(|(field, name)| layout.names[field] = name.into());
    layout.columns[Role::Id] = Some(NUMBER);
    layout.columns[Role::Start] = Some(SUBMIT);
    layout.columns[Role::Wait] = options.waits().then_some(WAIT);
    layout.columns[Role::Size] = Some(if options.requested { REQUESTED } else { RUN });
    layout.units[Role::Start] = Some(TimeUnit::Seconds);
    layout.units[Role::Size] = Some(TimeUnit::Seconds);
    layout.warnings.push(ONE_MACHINE.into());
    layout.warnings.extend(options.columns.iter().map(|_| "--columns has no effect on a log".into()));
    Ok(layout)
}

fn is_unknown(cell: &str) -> bool {
    cell.starts_with('-') && cell.parse() == Ok(Decimal::from(-1))
}

/// The sum of two parts' times, which is unknown if either is.
fn add(first: &str, second: &str) -> Result<String> {
    if is_unknown(first) || is_unknown(second) {
        return Ok("-1".into());
    }
    let sum = || Some(first.parse::<Decimal>().ok()?.plus(second.parse().ok()?)?.to_string());
    let cause = || format!("the times {} and {} of a split job have no sum", quoted(first), quoted(second));
    sum().ok_or_else(|| FormatError::new(cause(), "give both as numbers of seconds"))
}
