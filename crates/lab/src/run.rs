//! One run of a grid becomes its row.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::digest::instance_hash;
use super::{Grid, Improvement, Row};
use model::{Instance, Weight};
use solve::internal::Unproved;
use solve::{Progress, SolveError, Solved, Status, solve};

/// An instance and its hash, made by the first run that needs it and dropped after the last.
pub(crate) type Shared = Arc<OnceLock<Result<(Instance, String), String>>>;

pub(crate) fn make(grid: &Grid, run: usize, shared: &Shared, interrupt: &Arc<AtomicBool>) -> Row {
    let (case, (solver, variant)) = (grid.case(run), grid.variant(run));
    let mut row = variant.describe(case.row(solver.name(), variant.repeat));
    let options = variant.options(&grid.plan, solver.traits(), row.seed);
    let made = shared.get_or_init(|| {
        let instance = case.instance().map_err(|error| format!("{error:#}"))?;
        let hash = instance_hash(&instance);
        Ok((instance, hash))
    });
    let (instance, hash) = match made {
        Ok(made) => made,
        Err(cause) => return Row { message: one_line(cause), ..row },
    };
    row.instance_hash.clone_from(hash);
    row.weighted = instance.is_weighted();
    // Blocked intervals would otherwise count as a misuse, and in a grid they are none.
    if let Some(why) = solver.traits().refusal(solver.name(), instance) {
        return Row { status: Status::Skipped, message: one_line(&why), ..row };
    }
    // Short of the optimum, a share of required jobs and weight together says nothing of `ratio`.
    row.guarantee =
        solver.guarantee_on(instance, &options).filter(|&share| share == 1.0 || !instance.has_required());

    let trace = Arc::default();
    let observer = tracer(instance.clone(), solver.is_built_in(), Arc::clone(&trace));
    let stop = grid.plan.stop(interrupt).with_observer(observer);
    // Built-in algorithms watch the clock. Nothing else keeps a user's from taking longer than the others.
    let stop = if solver.is_built_in() { stop } else { stop.strict() };
    let row = match solve(&**solver, instance, &options, stop) {
        // It may have wrapped a built-in algorithm, whose proofs were then about other jobs.
        Ok(solved) if !solver.is_built_in() && solved.weight_bound().is_some() => {
            let row = with_results(row, instance, &solved);
            Row { upper_bound: None, weight_bound: None, required_bound: None, certified: None, ..row }
        }
        Ok(solved) => with_proof(row, instance, &solved),
        Err(SolveError::Skipped(why)) => Row { status: Status::Skipped, message: one_line(&why), ..row },
        Err(error) => Row { message: one_line(&error.to_string()), ..row },
    };
    let trace = trace.lock().unwrap_or_else(PoisonError::into_inner);
    Row { trace: if row.value().is_some() { trace.clone() } else { Vec::new() }, ..row }
}

/// An observer that adds to `trace`. Bounds count only from an algorithm that `proves` them.
fn tracer(instance: Instance, proves: bool, trace: Arc<Mutex<Vec<Improvement>>>) -> impl Fn(&Progress) {
    move |progress| {
        let step = Improvement {
            seconds: nanoseconds(progress.seconds),
            work: progress.work,
            value: decimal(&instance, progress.score.weight),
            bound: progress.weight_bound.filter(|_| proves).map(|bound| decimal(&instance, bound)),
            required: instance.has_required().then_some(progress.score.required),
        };
        step.add_to(&mut trace.lock().unwrap_or_else(PoisonError::into_inner));
    }
}

/// A weight in the units of the instance's file.
fn decimal(instance: &Instance, weight: Weight) -> f64 {
    instance.weight_text(weight).parse().expect("a weight is written as a number")
}

/// Rounds `seconds`, so that they print short.
fn nanoseconds(seconds: f64) -> f64 {
    (seconds * 1e9).round() / 1e9
}

/// The results, and the checker's verdict if the run has a certificate of an optimum.
fn with_proof(row: Row, instance: &Instance, solved: &Solved) -> Row {
    let verdict = solved.check_optimum(instance);
    let row = Row { proof_checked: verdict.as_ref().map(Result::is_ok), ..row };
    match verdict {
        // The optimum may be false, so no ratio may rest on it.
        Some(Err(Unproved::Refused(cause))) => Row { message: one_line(&cause), ..row },
        Some(Err(Unproved::Limit(cause))) => {
            Row { message: one_line(&cause), ..with_results(row, instance, solved) }
        }
        _ => with_results(row, instance, solved),
    }
}

fn with_results(row: Row, instance: &Instance, solved: &Solved) -> Row {
    let outcome = &solved.outcome();
    let details = (!outcome.details.is_empty()).then(|| serde_json::Value::from(outcome.details.clone()));
    let decimal = |weight: Weight| row.weighted.then(|| decimal(instance, weight));
    let required = |count: usize| instance.has_required().then_some(count);
    Row {
        status: solved.status(),
        throughput: Some(solved.throughput()),
        upper_bound: solved.upper_bound(),
        weight: decimal(solved.weight()),
        weight_bound: solved.weight_bound().and_then(decimal),
        required: required(solved.score().required),
        required_bound: solved.score_bound(instance).and_then(|bound| required(bound.required)),
        certified: solved.certified(),
        claimed_bound: outcome.claimed_bound.filter(|_| !row.weighted),
        claimed_weight_bound: outcome.claimed_bound.and_then(|bound| decimal(bound as Weight)),
        work: Some(solved.work()),
        seconds: Some(nanoseconds(solved.seconds())),
        whole_process: outcome.process.map(|_| outcome.claimed_seconds.is_none()),
        cpu_seconds: outcome.process.and_then(|process| process.cpu_seconds),
        peak_memory: outcome.process.and_then(|process| process.peak_memory),
        details: details.map(|details| details.to_string()).unwrap_or_default(),
        message: outcome.note.as_deref().map(one_line).unwrap_or_default(),
        ..row
    }
}

/// `runs.csv` has one line a row, and a solver's message may have many, of any length.
pub(crate) fn one_line(text: &str) -> String {
    const LONGEST: usize = 1000;
    let lines: Vec<_> = text.split(char::is_control).map(str::trim).filter(|line| !line.is_empty()).collect();
    lines.join("; ").chars().take(LONGEST).collect()
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::Ordering;

    use super::*;
    use model::Job;
    use solve::{Options, Stop, algorithm};

    #[test]
    fn a_refused_proof_costs_the_result_and_one_that_was_not_checked_does_not() {
        let due = |deadline| Instance::new(vec![Job::new(0, deadline, 2); 3], 1).unwrap();
        let (options, interrupt) = (model::with!(Options::default(); certify: true), Arc::default());
        let stop = Stop::default().with_interrupt(Arc::clone(&interrupt));
        let solved = solve(algorithm("exact").unwrap(), &due(4), &options, stop).unwrap();
        let judged = |instance| {
            let row = with_proof(Row::blank("i", "exact", Status::Error), &instance, &solved);
            (row.proof_checked, row.status, row.upper_bound, row.message.is_empty())
        };
        assert_eq!(judged(due(4)), (Some(true), Status::Ok, Some(2), true));
        assert_eq!(judged(due(6)), (Some(false), Status::Error, None, false));
        interrupt.store(true, Ordering::Relaxed);
        assert_eq!(judged(due(4)), (Some(false), Status::Ok, Some(2), false));
    }
}
