//! What an outside program answers: one JSON object, or several of which the last counts.

use serde::Deserialize;
use serde_json::{Deserializer, Value};

use model::{Instance, Placement, Schedule, Weight, verify};
use solve::{Halt, Outcome, SolveError, Status};

/// Other keys are ignored, so the output of `solve --json` is an answer too.
#[derive(Deserialize)]
#[serde(expecting = "a JSON object with a schedule")]
pub(super) struct Answer {
    schedule: Option<Vec<Entry>>,
    #[serde(alias = "upper_bound")]
    bound: Option<f64>,
    /// Where `solve --json` puts its bound on an instance with weights.
    weight_bound: Option<f64>,
    seconds: Option<f64>,
    status: Option<Status>,
    message: Option<String>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with id, machine and start")]
struct Entry {
    id: Value,
    machine: Value,
    start: Value,
}

/// All that a program wrote as its answer.
pub(super) struct Answers<'a> {
    output: &'a [u8],
    /// The answers before the output breaks off, each with the number of bytes up to the next.
    pub whole: Vec<(Answer, usize)>,
    broken: Option<serde_json::Error>,
}

impl<'a> Answers<'a> {
    pub fn read(output: &'a [u8]) -> Self {
        let text = output.strip_prefix("\u{feff}".as_bytes()).unwrap_or(output);
        let (mut stream, mut whole) = (Deserializer::from_slice(text).into_iter(), Vec::new());
        loop {
            match stream.next().transpose() {
                Ok(Some(answer)) => {
                    whole.push((answer, output.len() - text[stream.byte_offset()..].trim_ascii_start().len()))
                }
                ended => return Self { output, whole, broken: ended.err() },
            }
        }
    }

    /// The last answer, if the output holds nothing but answers.
    pub fn last(&self) -> Result<&Answer, String> {
        if let Some(error) = &self.broken {
            let start = excerpt(&String::from_utf8_lossy(&self.output[..self.output.len().min(60)]));
            return Err(format!(
                "gave no readable answer ({}) in output that begins {start:?}",
                excerpt(&error.to_string())
            ));
        }
        self.whole.last().map(|(answer, _)| answer).ok_or_else(|| "ended without an answer".into())
    }
}

/// A program's text, made fit for one cell of a row and for a terminal.
pub(super) fn excerpt(text: &str) -> String {
    text.trim().chars().take(200).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

impl Answer {
    /// What the program says of its run. The outer error says what is wrong with the answer.
    pub fn outcome(&self, instance: &Instance) -> Result<Result<Outcome, SolveError>, String> {
        let mut note = self.message.as_deref().map(excerpt);
        let halt = match self.status.unwrap_or(Status::Ok) {
            Status::Ok => None,
            Status::Budget => Some(Halt::Budget),
            Status::Timeout => Some(Halt::Timeout),
            Status::Memory => Some(Halt::Memory),
            Status::Skipped => {
                return Ok(Err(SolveError::Skipped(note.unwrap_or("skipped by the program".into()))));
            }
            _ => {
                return Err(format!("reported an error: {}", note.unwrap_or("no message".into())));
            }
        };
        if self.schedule.is_none() && halt.is_none() {
            return Err("answered without a \"schedule\"".into());
        }
        let bound = self.bound.or(self.weight_bound);
        if bound.into_iter().chain(self.seconds).any(|number| !(0.0..1e18).contains(&number)) {
            return Err("answered with a bound or seconds outside 0 to 1e18".into());
        }
        let jobs = instance.jobs().len();
        let schedule: Schedule =
            self.schedule.iter().flatten().map(|entry| entry.placement(jobs)).collect::<Result<_, _>>()?;
        // A solver that works in floating point may say 16.9999999 for 17.
        let bound = bound.map(|bound| (bound + 1e-6) as Weight);
        // A schedule that repeats jobs is rejected later, and its weights may sum past any limit.
        let score = verify(instance, &schedule).map(|_| instance.score(&schedule)).unwrap_or_default();
        if let Some(bound) = bound.filter(|&bound| bound < instance.value_of(score)) {
            note = Some(format!("its own schedule beats its claimed bound of {bound}"));
        }
        // The program's weights hold the required jobs too, and a claim is on the true weights. A bound
        // with room for one more required job says nothing of those.
        let on_weight = |bound| match instance.has_required() {
            true => (instance.score_of(bound).required <= score.required)
                .then(|| instance.weight_bound(bound, score.required)),
            false => Some(bound),
        };
        let claimed_bound = bound.and_then(on_weight).map(|bound| bound as usize);
        Ok(Ok(model::with!(Outcome::new(schedule); halt, claimed_bound, claimed_seconds: self.seconds, note)))
    }
}

impl Entry {
    fn placement(&self, jobs: usize) -> Result<Placement, String> {
        let wrong = |what, value: &Value, rule| {
            format!("answered with {what} {}, {rule}", excerpt(&value.to_string()))
        };
        let index = |value| usize::try_from(whole(value)?).ok();
        let id = index(&self.id).filter(|id| (1..=jobs).contains(id));
        Ok(Placement::new(
            id.ok_or_else(|| wrong("id", &self.id, "which is not in the instance file"))? - 1,
            index(&self.machine)
                .ok_or_else(|| wrong("machine", &self.machine, "but machines count from 0"))?,
            whole(&self.start).ok_or_else(|| wrong("start", &self.start, "which is not an exact integer"))?,
        ))
    }
}

/// An integer written as `12`, `12.0` or `"12"`. Nothing is rounded.
fn whole(value: &Value) -> Option<i64> {
    let exact = |float: f64| (float.fract() == 0.0 && float.abs() < 2_f64.powi(53)).then_some(float as i64);
    value.as_i64().or_else(|| exact(value.as_f64()?)).or_else(|| value.as_str()?.trim().parse().ok())
}
