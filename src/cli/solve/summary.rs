//! The answer as a person reads it.

use serde_json::Value;

use super::Answer;
use crate::formats::{counted, printable};
use crate::model::Speed;
use crate::solve::Halt;

const MOST_ROWS: usize = 25;

/// What the less obvious counters of the algorithms mean.
const GLOSSES: &[(&str, &str)] = &[
    ("entries", "table entries computed"),
    ("span_crossing", "jobs dropped: a line two levels up lies inside their window"),
    ("trimmed", "loose jobs kept, with the head or tail of their window cut"),
    ("trimmed_away", "jobs dropped: they no longer fit once cut"),
    ("confined", "jobs kept, but barred from running across a line in their window"),
    ("draws", "grids drawn; the other counts are for the one kept"),
    ("reduced_bound", "a bound on the reduced problem only"),
    ("rounded_sizes", "distinct sizes after rounding"),
    ("offset", "the grid's shift, in the instance's smallest unit"),
];

/// The run's figures, one a line, without a final line end.
pub(super) fn facts(answer: &Answer) -> String {
    let Answer { solver, options, problem, solved, .. } = answer;
    let (instance, outcome) = (&problem.instance, &solved.outcome);
    let speed =
        if solved.speed == Speed::NORMAL { String::new() } else { format!(" at speed {}", solved.speed) };
    let (jobs, machines) = (counted(instance.jobs().len(), "job"), counted(instance.machines(), "machine"));
    let certified = |proved| match proved {
        true => format!("yes: at least 1 − {} of the optimum, proved on this run", options.eps),
        false => format!("no: 1 − {} of the optimum is not proved", options.eps),
    };
    let lines = [
        ("algorithm", Some(solver.name().into())),
        ("throughput", Some(format!("{} of {jobs}, on {machines}{speed}", solved.throughput()))),
        ("upper bound", Some(bound(answer))),
        ("gap", answer.gap().map(|gap| describe_gap(answer, gap))),
        (
            "claimed bound",
            outcome.claimed_bound.map(|bound| format!("{bound}, the program's own claim, not checked")),
        ),
        ("certified", solved.certified().map(certified)),
        ("status", Some(status(answer))),
        ("time", Some(format!("{:.3} s, work {}", solved.seconds(), solved.work()))),
        ("note", outcome.note.clone()),
    ];
    let mut lines: Vec<(String, String)> =
        lines.into_iter().filter_map(|(name, text)| Some((name.into(), text?))).collect();
    lines.extend(outcome.details.iter().map(|(name, value)| (name.replace('_', " "), detail(name, value))));
    let width = lines.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    lines
        .iter()
        .map(|(name, text)| format!("{name:width$}  {}", printable(text)))
        .collect::<Vec<_>>()
        .join("\n")
}

fn bound(answer: &Answer) -> String {
    match answer.solved.upper_bound() {
        None => "none proved by this run".into(),
        Some(bound) if answer.solved.speed == Speed::NORMAL => bound.to_string(),
        Some(bound) => format!("{bound}, at normal speed"),
    }
}

fn describe_gap(answer: &Answer, gap: f64) -> String {
    let short = answer.solved.upper_bound().unwrap_or(0) - answer.solved.throughput();
    if short == 0 {
        return "0, proved optimal".into();
    }
    // Rounded up, so that no gap looks smaller than it is. The margin is for the float's own error.
    format!("{}, {:.2}% of the bound", counted(short, "job"), (gap * 10_000.0 - 1e-9).ceil() / 100.0)
}

fn status(answer: &Answer) -> String {
    let text = match answer.solved.outcome.halt {
        None => "ok",
        Some(Halt::Budget) => "budget: the work budget ended the run; raise --budget, or give --time-limit",
        Some(Halt::Timeout) => "timeout: the time limit ended the run; raise --time-limit",
        Some(Halt::Memory) => "memory: the memory cap ended the run; raise --memory",
        Some(Halt::Interrupted) => "interrupted: this is the best schedule so far",
    };
    text.into()
}

fn detail(name: &str, value: &Value) -> String {
    let value = value.as_str().map_or_else(|| value.to_string(), String::from);
    match GLOSSES.iter().find(|(known, _)| *known == name) {
        Some((_, gloss)) => format!("{value} ({gloss})"),
        None => value,
    }
}

/// The start of the schedule as a table, to follow [`facts`].
pub(super) fn first_rows(answer: &Answer) -> String {
    if answer.solved.throughput() == 0 {
        return String::new();
    }
    let rows = answer.timetable.rows().take(MOST_ROWS);
    let rows = rows.map(|row| [printable(&row.id).into(), row.machine.to_string(), row.start, row.end]);
    let rows: Vec<[String; 4]> =
        [["id", "machine", "start", "end"].map(String::from)].into_iter().chain(rows).collect();
    let [a, b, c, d] =
        [0, 1, 2, 3].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let lines = rows
        .iter()
        .map(|[id, machine, start, end]| format!("\n{id:a$}  {machine:>b$}  {start:>c$}  {end:>d$}"));
    let rest = match answer.solved.throughput().saturating_sub(MOST_ROWS) {
        0 => String::new(),
        more => format!("\n… and {more} more; -o FILE writes them all"),
    };
    format!("\n{}{rest}", lines.collect::<String>())
}
