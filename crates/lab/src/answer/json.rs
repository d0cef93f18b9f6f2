//! The answer as JSON. Times and weights are written digit for digit, never through a float.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{Answer, Late, Problem, Reason};
use solve::Halt;

/// Names that an algorithm's own counter may not take, even where the answer has no such field.
const RESERVED: [&str; 5] = ["schedule", "late", "weight", "weight_bound", "machines_bound"];

impl Answer<'_> {
    /// One field a line, and then one job a line, without a final line end.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{{")?;
        for (name, value) in self.fields() {
            writeln!(out, "  {}: {value},", Value::from(name))?;
        }
        write!(out, "  \"schedule\": ")?;
        let timetable = self.timetable();
        let rows = timetable.rows().map(|row| {
            let (start, end) = (time(self.problem, row.start), time(self.problem, row.end));
            format!(
                r#"{{"id": {}, "machine": {}, "start": {start}, "end": {end}}}"#,
                json!(row.id),
                row.machine
            )
        });
        write_list(out, rows)?;
        write!(out, ",\n  \"late\": ")?;
        self.write_late_json(out)?;
        write!(out, "\n}}")
    }

    /// The list that is the field `late`.
    pub fn write_late_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write_list(out, self.late().iter().map(|late| late_object(self.problem, &late)))
    }

    /// Each name with its value as JSON text.
    fn fields(&self) -> Vec<(&str, String)> {
        let Self { solver, options, problem, solved, .. } = self;
        let (instance, outcome, traits) = (&problem.instance, &solved.outcome(), solver.traits());
        let always = |value: Value| Some(value.to_string());
        let given = |value: Value| (!value.is_null()).then(|| value.to_string());
        let weight = |weight: Option<_>| {
            instance
                .is_weighted()
                .then(|| weight.map_or("null".into(), |weight| instance.weight_text(weight)))
        };
        let required = |count: Option<usize>| instance.has_required().then(|| json!(count).to_string());
        let (numerator, denominator) = solved.speed().fraction();
        let reads_eps = traits.eps && !(traits.lambda && options.lambda.is_some());
        let fields = [
            ("algorithm", always(json!(solver.name()))),
            ("jobs", always(json!(instance.jobs().len()))),
            ("machines", always(json!(instance.machines()))),
            ("machines_bound", given(json!(self.machines_bound.map(|bound| bound.machines)))),
            ("throughput", always(json!(solved.throughput()))),
            ("upper_bound", always(json!(solved.upper_bound()))),
            ("weight", weight(Some(solved.weight()))),
            ("weight_bound", weight(solved.weight_bound())),
            ("required", required(Some(self.required()))),
            ("required_late", required(Some(self.required_late()))),
            ("required_bound", required(self.required_bound())),
            ("gap", always(json!(self.gap()))),
            ("optimal", always(json!(self.is_optimal()))),
            ("status", always(json!(solved.status()))),
            ("work", always(json!(solved.work()))),
            ("seconds", always(json!(solved.seconds()))),
            ("interrupted", given(json!((outcome.halt == Some(Halt::Interrupted)).then_some(true)))),
            ("speed", given(json!(traits.speed.then_some(numerator as f64 / denominator as f64)))),
            ("eps", given(json!(reads_eps.then_some(options.eps)))),
            ("certified", given(json!(solved.certified()))),
            ("certificate_bound", self.certificate_bound().map(|bound| instance.weight_text(bound))),
            ("certificate_weaker", given(json!(self.certificate_is_weaker()))),
            ("guarantee", given(json!(solved.guarantee()))),
            ("claimed_bound", outcome.claimed_bound.map(|bound| instance.weight_text(bound as u64))),
            ("read", always(json!(problem.reading))),
            ("note", given(json!(outcome.note))),
        ];
        let mut fields: Vec<_> =
            fields.into_iter().filter_map(|(name, value)| Some((name, value?))).collect();
        // An algorithm's own counter never replaces a verified field.
        for (name, value) in &outcome.details {
            if !RESERVED.contains(&name.as_str()) && fields.iter().all(|field| field.0 != name) {
                fields.push((name, value.to_string()));
            }
        }
        fields
    }
}

fn write_list(out: &mut dyn Write, items: impl Iterator<Item = String>) -> io::Result<()> {
    write!(out, "[")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}\n    {item}", if index == 0 { "" } else { "," })?;
    }
    write!(out, "\n  ]")
}

fn time(problem: &Problem, text: String) -> String {
    if problem.units.is_text() { json!(text).to_string() } else { text }
}

fn late_object(problem: &Problem, Late { job, reason }: &Late) -> String {
    let Problem { instance, ids, .. } = problem;
    let mut text = format!(r#"{{"id": {}, "reason": "{}""#, json!(ids.get(*job)), reason.name());
    if instance.is_weighted() {
        text += &format!(r#", "weight": {}"#, instance.weight_text(instance.weight(*job)));
    }
    if instance.has_required() {
        text += &format!(r#", "required": {}"#, instance.is_required(*job));
    }
    match reason {
        Reason::CannotFit | Reason::Blocked => {}
        Reason::CrowdedOut { by, more } => {
            let by: Value = by.iter().map(|&job| ids.get(job)).collect();
            text += &format!(r#", "by": {by}, "more": {more}"#);
        }
        Reason::LeftOut { machine, start } => {
            let start = time(problem, problem.time(*start));
            text += &format!(r#", "room": {{"machine": {machine}, "start": {start}}}"#);
        }
    }
    text + "}"
}
