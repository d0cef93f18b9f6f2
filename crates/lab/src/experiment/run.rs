//! Makes runs, each on one thread, several at a time.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::digest::instance_hash;
use super::row::RunKey;
use super::{Grid, Row};
use model::{Instance, Weight};
use solve::internal::Unproved;
use solve::{SolveError, Solved, Status, solve};

/// More than a main thread has, so that a solver that recurses goes as deep as under `solve`.
const STACK_BYTES: usize = 16 << 20;

/// How runs are carried out. None of it changes a row.
#[derive(Clone, Debug, Default)]
pub struct Crew {
    /// By default, one for each core.
    pub threads: Option<usize>,
    /// Once set, runs under way are abandoned and no more begin.
    pub interrupt: Arc<AtomicBool>,
    /// The runs under way, by their numbers, and when each began.
    under_way: Arc<Mutex<BTreeMap<usize, (Instant, RunKey)>>>,
}

/// An instance and its hash, made by the first run that needs it and dropped after the last.
type Shared = Arc<OnceLock<Result<(Instance, String), String>>>;

impl Crew {
    pub fn new(threads: Option<usize>, interrupt: Arc<AtomicBool>) -> Self {
        Self { threads, interrupt, under_way: Arc::default() }
    }

    /// The run under way that began first, and how long it has taken.
    pub fn slowest(&self) -> Option<(Duration, String)> {
        let under_way = self.under_way.lock().ok()?;
        under_way.values().min().map(|(began, key)| (began.elapsed(), key.to_string()))
    }

    pub fn threads(&self) -> usize {
        self.threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from)).max(1)
    }

    /// As many threads, for work that is no grid of runs.
    pub fn pool(&self) -> Result<rayon::ThreadPool> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads()).stack_size(STACK_BYTES);
        pool.build().context("cannot start a thread (use fewer --jobs)")
    }

    pub fn interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    /// Makes `runs`, and hands each row with its run's number to `keep`, on this thread. If that
    /// fails, the rest are abandoned.
    pub(super) fn run(
        &self,
        grid: &Grid,
        runs: &[usize],
        mut keep: impl FnMut(usize, Row) -> Result<()>,
    ) -> Result<()> {
        let by_instance = runs.chunk_by(|&a, &b| grid.case_number(a) == grid.case_number(b));
        let queue = Mutex::new(by_instance.flat_map(|runs| {
            let shared = Shared::default();
            runs.iter().map(move |&run| (run, Arc::clone(&shared)))
        }));
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        thread::scope(|scope| {
            // No buffer: a kill then loses only the runs under way.
            let (sender, rows) = mpsc::sync_channel(0);
            let started = (0..self.threads().min(runs.len())).try_for_each(|_| {
                let sender = sender.clone();
                let work = move || {
                    while let Some((run, shared)) = next().filter(|_| !self.interrupted()) {
                        let under_way = || self.under_way.lock().unwrap_or_else(PoisonError::into_inner);
                        let key = grid.key(run);
                        under_way().insert(run, (Instant::now(), key));
                        let row = self.make(grid, run, &shared);
                        under_way().remove(&run);
                        // Ctrl-C may have cut the run, or killed an outside program under it.
                        if self.interrupted() || sender.send((run, row)).is_err() {
                            break;
                        }
                    }
                };
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).map(drop)
            });
            drop(sender);
            (started.context("cannot start a thread (use fewer --jobs)"))
                .and_then(|()| rows.into_iter().try_for_each(|(run, row)| keep(run, row)))
                .inspect_err(|_| self.interrupt.store(true, Ordering::Relaxed))
        })
    }

    fn make(&self, grid: &Grid, run: usize, shared: &Shared) -> Row {
        let (case, (solver, variant)) = (grid.case(run), grid.variant(run));
        let options = variant.options(&grid.plan, solver.traits(), case.seed);
        let mut row = Row {
            eps: variant.eps,
            lambda: variant.lambda,
            speed: variant.speed_number(),
            ..case.row(solver.name(), Status::Error)
        };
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
        match solve(&**solver, instance, &options, grid.plan.stop(&self.interrupt)) {
            // It may have wrapped a built-in algorithm, whose proofs were then about other jobs.
            Ok(solved) if !solver.is_built_in() && solved.weight_bound().is_some() => {
                let row = with_results(row, instance, &solved);
                Row { upper_bound: None, weight_bound: None, required_bound: None, certified: None, ..row }
            }
            Ok(solved) => {
                let outside = grid.plan.program(solver.name()).is_some();
                row.whole_process = outside.then_some(solved.outcome().claimed_seconds.is_none());
                with_proof(row, instance, &solved)
            }
            Err(SolveError::Skipped(why)) => Row { status: Status::Skipped, message: one_line(&why), ..row },
            Err(error) => Row { message: one_line(&error.to_string()), ..row },
        }
    }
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
    let decimal = |weight: Weight| row.weighted.then(|| instance.weight_text(weight).parse().ok())?;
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
        seconds: Some((solved.seconds() * 1e9).round() / 1e9),
        details: details.map(|details| details.to_string()).unwrap_or_default(),
        message: outcome.note.as_deref().map(one_line).unwrap_or_default(),
        ..row
    }
}

/// `runs.csv` has one line a row, and a solver's message may have many, of any length.
fn one_line(text: &str) -> String {
    const LONGEST: usize = 1000;
    let lines: Vec<_> = text.split(char::is_control).map(str::trim).filter(|line| !line.is_empty()).collect();
    lines.join("; ").chars().take(LONGEST).collect()
}

#[cfg(test)]
mod tests {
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
