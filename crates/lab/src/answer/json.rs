//! The answer as named values, and those as JSON. Times and weights never pass through a float.

use std::fmt;
use std::io::{self, Write};

use formats::Timetable;
use serde_json::{Value, json};
use solve::Halt;

use super::{Answer, Late, Problem, Reason};

/// Names that an algorithm's own counter may not take, even where the answer has no such field.
const RESERVED: [&str; 5] = ["schedule", "late", "weight", "weight_bound", "machines_bound"];

/// One value of an answer. It displays as JSON.
#[derive(Clone, Debug)]
pub enum Field {
    Plain(Value),
    /// A decimal number, digit for digit.
    Exact(String),
    Object(Vec<(&'static str, Field)>),
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(value) => value.fmt(f),
            Self::Exact(digits) => f.write_str(digits),
            Self::Object(fields) => {
                for (index, (name, value)) in fields.iter().enumerate() {
                    write!(f, "{}\"{name}\": {value}", if index == 0 { "{" } else { ", " })?;
                }
                f.write_str("}")
            }
        }
    }
}

fn plain(value: impl Into<Value>) -> Field {
    Field::Plain(value.into())
}

impl Answer {
    /// Writes what `solve --json` prints: one field a line, and then one job a line.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{{")?;
        for (name, value) in self.fields() {
            writeln!(out, "  {}: {value},", Value::from(name))?;
        }
        write!(out, "  \"schedule\": ")?;
        write_list(out, self.problem.schedule_fields(&self.timetable()))?;
        write!(out, ",\n  \"late\": ")?;
        self.write_late_json(out)?;
        writeln!(out, "}}")
    }

    /// The list that is the field `late`.
    #[doc(hidden)]
    pub fn write_late_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write_list(out, self.late().iter().map(|late| self.problem.late_fields(&late)))?;
        writeln!(out)
    }

    /// Every field but the lists of jobs.
    #[doc(hidden)]
    pub fn fields(&self) -> Vec<(&str, Field)> {
        let Self { algorithm, traits, options, problem, solved, .. } = self;
        let (instance, outcome) = (&problem.instance, solved.outcome());
        let exact = |weight| Field::Exact(instance.weight_text(weight));
        let weight = |weight: Option<_>| instance.is_weighted().then(|| weight.map_or(plain(()), exact));
        let required = |count: Option<usize>| instance.has_required().then(|| plain(count));
        let (numerator, denominator) = solved.speed().fraction();
        let reads_eps = traits.eps && !(traits.lambda && options.lambda.is_some());
        let fields = [
            ("algorithm", Some(plain(algorithm.as_str()))),
            ("jobs", Some(plain(instance.jobs().len()))),
            ("machines", Some(plain(instance.machines()))),
            ("machines_bound", self.machines_bound().map(plain)),
            ("throughput", Some(plain(solved.throughput()))),
            ("upper_bound", Some(plain(solved.upper_bound()))),
            ("weight", weight(Some(solved.weight()))),
            ("weight_bound", weight(solved.weight_bound())),
            ("required", required(Some(self.required()))),
            ("required_late", required(Some(self.required() - solved.score().required))),
            ("required_bound", required(self.required_bound())),
            ("gap", Some(plain(self.gap()))),
            ("optimal", Some(plain(self.is_optimal()))),
            ("status", Some(plain(json!(solved.status())))),
            ("work", Some(plain(solved.work()))),
            ("seconds", Some(plain(solved.seconds()))),
            ("interrupted", (outcome.halt == Some(Halt::Interrupted)).then(|| plain(true))),
            ("speed", traits.speed.then(|| plain(numerator as f64 / denominator as f64))),
            ("eps", reads_eps.then(|| plain(options.eps))),
            ("settings", (!options.settings.is_empty()).then(|| plain(json!(options.settings)))),
            ("certified", solved.certified().map(plain)),
            ("certificate_bound", self.certificate_bound().map(exact)),
            ("certificate_weaker", self.certificate_is_weaker().map(plain)),
            ("guarantee", solved.guarantee().map(plain)),
            ("claimed_bound", outcome.claimed_bound.map(|bound| exact(bound as u64))),
            ("read", Some(plain(json!(problem.reading)))),
            ("note", outcome.note.as_deref().map(plain)),
        ];
        let mut fields: Vec<_> =
            fields.into_iter().filter_map(|(name, value)| Some((name, value?))).collect();
        // An algorithm's own counter never replaces a verified field.
        for (name, value) in &outcome.details {
            if !RESERVED.contains(&name.as_str()) && fields.iter().all(|field| field.0 != name) {
                fields.push((name, plain(value.clone())));
            }
        }
        fields
    }
}

fn write_list(out: &mut dyn Write, items: impl Iterator<Item = Field>) -> io::Result<()> {
    write!(out, "[")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}\n    {item}", if index == 0 { "" } else { "," })?;
    }
    write!(out, "\n  ]")
}

#[doc(hidden)]
impl Problem {
    pub fn schedule_fields(&self, timetable: &Timetable) -> impl Iterator<Item = Field> {
        timetable.rows().map(|row| {
            let (start, end) = (self.time_field(row.start), self.time_field(row.end));
            Field::Object(vec![
                ("id", plain(row.id)),
                ("machine", plain(row.machine)),
                ("start", start),
                ("end", end),
            ])
        })
    }

    pub fn late_fields(&self, Late { job, reason }: &Late) -> Field {
        let Self { instance, ids, .. } = self;
        let mut fields = vec![("id", plain(ids.get(*job))), ("reason", plain(reason.name()))];
        if instance.is_weighted() {
            fields.push(("weight", Field::Exact(instance.weight_text(instance.weight(*job)))));
        }
        if instance.has_required() {
            fields.push(("required", plain(instance.is_required(*job))));
        }
        match reason {
            Reason::CannotFit | Reason::Blocked => {}
            Reason::CrowdedOut { by, more } => {
                let by: Value = by.iter().map(|&job| ids.get(job)).collect();
                fields.extend([("by", plain(by)), ("more", plain(*more))]);
            }
            Reason::LeftOut { machine, start } => {
                let room = vec![("machine", plain(*machine)), ("start", self.time_field(self.time(*start)))];
                fields.push(("room", Field::Object(room)));
            }
        }
        Field::Object(fields)
    }

    /// `text` is a time as the user's file would write it.
    pub fn time_field(&self, text: String) -> Field {
        if self.units.is_text() { plain(text) } else { Field::Exact(text) }
    }
}
