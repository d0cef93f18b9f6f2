//! The answer as JSON. Times are written digit for digit, never through a float.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::Answer;
use crate::solve::Halt;

/// One field a line, and then one scheduled job a line.
pub(super) fn write(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    writeln!(out, "{{")?;
    for (name, value) in fields(answer) {
        writeln!(out, "  {}: {value},", Value::from(name))?;
    }
    write!(out, "  \"schedule\": [")?;
    let quote = if answer.problem.units.is_text() { "\"" } else { "" };
    for (index, row) in answer.timetable.rows().enumerate() {
        write!(
            out,
            "{}\n    {{\"id\": {}, \"machine\": {}, ",
            if index == 0 { "" } else { "," },
            Value::from(row.id),
            row.machine
        )?;
        write!(out, "\"start\": {quote}{}{quote}, \"end\": {quote}{}{quote}}}", row.start, row.end)?;
    }
    writeln!(out, "\n  ]\n}}")
}

fn fields(answer: &Answer) -> Map<String, Value> {
    let Answer { solver, options, problem, solved, .. } = answer;
    let (outcome, traits) = (&solved.outcome, solver.traits());
    let always = [
        ("algorithm", json!(solver.name())),
        ("jobs", json!(problem.instance.jobs().len())),
        ("machines", json!(problem.instance.machines())),
        ("throughput", json!(solved.throughput())),
        ("upper_bound", json!(solved.upper_bound())),
        ("gap", json!(answer.gap())),
        ("optimal", json!(solved.optimal())),
        ("status", json!(solved.status())),
        ("work", json!(solved.work())),
        ("seconds", json!(solved.seconds())),
    ];
    let (numerator, denominator) = solved.speed.fraction();
    let sometimes = [
        ("interrupted", (outcome.halt == Some(Halt::Interrupted)).then_some(json!(true))),
        ("speed", traits.speed.then_some(json!(numerator as f64 / denominator as f64))),
        ("eps", (traits.eps && !(traits.lambda && options.lambda.is_some())).then_some(json!(options.eps))),
        ("certified", solved.certified().map(Value::from)),
        ("claimed_bound", outcome.claimed_bound.map(Value::from)),
        ("note", outcome.note.as_deref().map(Value::from)),
    ];
    let given = sometimes.into_iter().filter_map(|(name, value)| Some((name, value?)));
    let mut fields: Map<String, Value> =
        always.into_iter().chain(given).map(|(name, value)| (name.into(), value)).collect();
    // An algorithm's own counter never replaces a verified field.
    for (name, value) in outcome.details.iter().filter(|(name, _)| *name != "schedule") {
        fields.entry(name).or_insert_with(|| value.clone());
    }
    fields
}
