//! The answer as a person reads it.

use std::fmt;

use formats::{counted, printable};
use model::Speed;
use serde_json::Value;
use solve::Halt;

use super::Answer;

/// What the less obvious counters of the algorithms mean.
const GLOSSES: &[(&str, &str)] = &[
    ("entries", "table entries computed"),
    ("span_crossing", "jobs dropped because their window crosses a grid line two levels above their own"),
    ("trimmed", "loose jobs kept with a shorter window"),
    ("trimmed_away", "jobs dropped because they no longer fit their shorter window"),
    ("confined", "jobs kept that may not run across a grid line in their window"),
    ("draws", "grids tried; the other counts are for the grid that gave this schedule"),
    ("reduced_bound", "a bound on the reduced problem only"),
    ("rounded_sizes", "distinct sizes after rounding"),
    ("offset", "the grid's shift, in the instance's smallest unit"),
];

/// The run's figures, one a line, without a final line end.
impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&facts(self))
    }
}

fn facts(answer: &Answer) -> String {
    let Answer { algorithm, options, problem, solved, .. } = answer;
    let (instance, outcome) = (&problem.instance, &solved.outcome());
    let speed =
        if solved.speed() == Speed::NORMAL { String::new() } else { format!(" at speed {}", solved.speed()) };
    let (jobs, machines) = (counted(instance.jobs().len(), "job"), counted(instance.machines(), "machine"));
    let certified = |proved| match proved {
        true => format!("yes: at least 1 − {} of the optimum, proved on this run", options.eps),
        false => format!("no: 1 − {} of the optimum is not proved", options.eps),
    };
    let settings = options.settings.iter().map(|(key, value)| format!("{key}={value}"));
    let lines = [
        ("algorithm", Some(algorithm.clone())),
        ("settings", Some(settings.collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty())),
        ("machines", fewest(answer)),
        ("throughput", Some(format!("{} of {jobs}, on {machines}{speed}", solved.throughput()))),
        ("required", instance.has_required().then(|| format!("{} on time", required(answer)))),
        ("weight", instance.is_weighted().then(|| weight(answer))),
        (if instance.is_weighted() { "weight bound" } else { "upper bound" }, Some(bound(answer))),
        ("gap", gap(answer)),
        (
            "claimed bound",
            outcome.claimed_bound.map(|bound| {
                format!("{}, the program's own claim, not checked", instance.weight_text(bound as u64))
            }),
        ),
        ("certified", solved.certified().map(certified)),
        ("certificate", certificate(answer)),
        ("guarantee", solved.guarantee().map(guarantee)),
        ("status", Some(status(answer).into())),
        ("time", Some(format!("{:.3} s, work {}", solved.seconds(), solved.work()))),
        ("note", outcome.note.clone()),
    ];
    let reading = problem.reading.to_string();
    let reading = reading.lines().map(|line| line.split_once(": ").unwrap_or(("", line)));
    let reading = reading.map(|(name, text)| match name.strip_prefix("read ") {
        Some(sheet) => ("read", Some(format!("{sheet}: {text}"))),
        None => (name, Some(text.to_owned())),
    });
    let mut lines: Vec<(String, String)> =
        reading.chain(lines).filter_map(|(name, text)| Some((name.into(), text?))).collect();
    lines.extend(outcome.details.iter().map(|(name, value)| (name.replace('_', " "), detail(name, value))));
    let width = lines.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    lines
        .iter()
        .map(|(name, text)| format!("{name:width$}  {}", printable(text)))
        .collect::<Vec<_>>()
        .join("\n")
}

/// Rounded down, but for the float's own error.
fn guarantee(share: f64) -> String {
    format!("at least {:.3} of the optimum", (share * 1000.0 + 1e-9).floor() / 1000.0)
}

fn fewest(answer: &Answer) -> Option<String> {
    let (bound, machines) = (answer.machines_bound?, answer.problem.instance.machines());
    Some(if bound.machines < machines {
        format!(
            "{machines} hold every job that can fit, but the fewest is not proved: it may be as low as {}",
            bound.machines
        )
    } else if bound.named {
        format!(
            "{machines}, the fewest that include machine {}. Your files name it, and machines count from 0",
            machines - 1
        )
    } else {
        format!("{machines}, proved the fewest that hold every job that can fit")
    })
}

fn required(answer: &Answer) -> String {
    format!("{} of {}", answer.solved.score().required, answer.required())
}

fn weight(Answer { problem, solved, .. }: &Answer) -> String {
    let instance = &problem.instance;
    format!("{} of {}", instance.weight_text(solved.weight()), instance.weight_text(instance.total_weight()))
}

fn bound(answer: &Answer) -> String {
    match answer.solved.weight_bound().map(|bound| answer.problem.instance.weight_text(bound)) {
        None => "none proved by this run".into(),
        Some(bound) if answer.solved.speed() == Speed::NORMAL => bound,
        Some(bound) => format!("{bound}, at normal speed"),
    }
}

fn certificate(answer: &Answer) -> Option<String> {
    let bound = answer.problem.instance.weight_text(answer.certificate_bound()?);
    Some(match answer.certificate_is_weaker()? {
        true => format!("written for {bound}, which is weaker than this run's bound"),
        false => format!("written for the bound of {bound}; `verify --certificate` checks it"),
    })
}

fn gap(answer: &Answer) -> Option<String> {
    let (instance, short, gap) = (&answer.problem.instance, answer.shortfall()?, answer.gap()?);
    let short =
        if instance.is_weighted() { instance.weight_text(short) } else { counted(short as usize, "job") };
    Some(if answer.solved.optimal() && !answer.is_optimal() {
        "0 for this number of machines, but fewer machines may be enough".into()
    } else if answer.solved.optimal() {
        "0, proved optimal".into()
    } else if answer.required_bound() > Some(answer.solved.score().required) {
        format!("{short}, {} of the bound, and more required jobs may fit", percent(gap))
    } else {
        format!("{short}, {} of the bound", percent(gap))
    })
}

/// Rounded up, so that no gap looks smaller than it is. The margin is for the float's own error.
pub fn percent(gap: f64) -> String {
    let hundredths = if gap > 0.0 { (gap * 10_000.0 - 1e-9).ceil().max(1.0) } else { 0.0 };
    format!("{:.2}%", hundredths / 100.0)
}

/// The run in one line, as one of several that differ in their machines. The largest number is `most`.
pub fn one_line(answer: &Answer, most: usize) -> String {
    let (instance, solved) = (&answer.problem.instance, &answer.solved);
    let digits = |number: usize| number.to_string().len();
    let (machines, jobs) = (instance.machines(), instance.jobs().len());
    let (left, right) = (digits(most), digits(jobs));
    let proof = match (solved.optimal(), solved.weight_bound()) {
        (true, _) => Some("proved optimal".into()),
        (false, bound_found) => bound_found.map(|_| format!("upper bound {}", bound(answer))),
    };
    let parts = [
        Some(format!(
            "m = {machines:left$}: {:right$} of {} on time",
            solved.throughput(),
            counted(jobs, "job")
        )),
        (solved.speed() != Speed::NORMAL).then(|| format!("at speed {}", solved.speed())),
        instance.has_required().then(|| format!("{} required", required(answer))),
        instance.is_weighted().then(|| format!("weight {}", weight(answer))),
        proof,
        solved.outcome().halt.map(|_| format!("cut short ({})", solved.status())),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn status(answer: &Answer) -> &'static str {
    match answer.solved.outcome().halt {
        None => "ok",
        Some(Halt::Budget) => "budget: the work budget ended the run; raise --budget, or give --time-limit",
        Some(Halt::Timeout) => "timeout: the time limit ended the run; raise --time-limit",
        Some(Halt::Memory) => "memory: the memory cap ended the run; raise --memory",
        Some(_) => "interrupted: this is the best schedule so far",
    }
}

fn detail(name: &str, value: &Value) -> String {
    let value = value.as_str().map_or_else(|| value.to_string(), String::from);
    match GLOSSES.iter().find(|(known, _)| *known == name) {
        Some((_, gloss)) => format!("{value} ({gloss})"),
        None => value,
    }
}
