//! Theorem 2: few distinct releases, deadlines and blocked intervals, and any number of sizes.
//!
//! The paper guesses how much of each window goes to each type of job. Here these allotments are
//! read off the preemptive `relaxation`, whose value U bounds the optimum. Packing them loses at
//! most one job an allotment, so with A allotments either the optimum is large, A ≤ εU, and the
//! packing keeps 1 − ε; or it is below the constant A/ε, and `enumeration` decides.

mod allotment;
mod enumeration;
mod knapsack;
mod relaxation;
mod types;

use rustc_hash::FxHashSet;
use serde::Serialize;

use self::types::Types;
use super::accuracy::Accuracy;
use super::counters::with_fields;
use super::scheme::UNPROVED;
use crate::breaks::{BlockedTime, Breaks};
use crate::{Halt, Options, Outcome, Runnable, SolveError, Solver, Stop, Traits};
use model::{Instance, Job, Placement, Time};

/// The most distinct releases, and the most distinct deadlines. Each job costs their product.
const MOST_POINTS: usize = 64;
/// The most blocked intervals, one that holds for all machines counted once for each.
const MOST_BLOCKS: usize = 100_000;
/// The work for which the enumeration seeks the optimum itself, before 1 − ε of it will do.
const PATIENCE: u64 = 2_000_000;

/// Theorem 2 as an algorithm of its own.
pub(crate) struct FewWindows;

impl Solver for FewWindows {
    fn name(&self) -> &str {
        "few-windows"
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let runnable = Runnable::new(instance);
        check_range(instance, &runnable.jobs)?;
        let aim = Aim::new(Accuracy::new(options.eps));
        let packed = pack(&runnable.jobs, &breaks(instance, &runnable), aim, stop);
        let certified =
            runnable.bound(packed.bound) <= aim.accuracy.covers(runnable.bound(packed.placements.len()));
        let outcome = Outcome {
            halt: packed.halt,
            upper_bound: Some(runnable.bound(packed.bound) as u64),
            certified: Some(certified),
            note: (!certified).then(|| UNPROVED.into()),
            ..Outcome::new(runnable.schedule(packed.placements))
        };
        Ok(with_fields(outcome, packed.counts))
    }

    fn traits(&self) -> Traits {
        Traits { eps: true, blocked: true, unweighted_only: true, deterministic: true, ..Traits::default() }
    }

    fn guarantee(&self, _machines: usize, options: &Options) -> Option<f64> {
        Some(1.0 - options.eps)
    }

    fn guarantee_on(&self, instance: &Instance, options: &Options) -> Option<f64> {
        self.guarantee(instance.machines(), options)
    }
}

fn check_range(instance: &Instance, jobs: &[Job]) -> Result<(), SolveError> {
    let too_many = |point: fn(&Job) -> Time| {
        let mut seen = FxHashSet::default();
        jobs.iter().any(|job| seen.insert(point(job)) && seen.len() > MOST_POINTS)
    };
    let blocks = instance.blocked().iter().map(|block| block.machine.map_or(instance.machines(), |_| 1));
    let range = if too_many(|job| job.release) || too_many(|job| job.deadline) {
        format!("{MOST_POINTS} distinct releases and as many deadlines\n  use exact, or round the times")
    } else if blocks.sum::<usize>() > MOST_BLOCKS {
        format!(
            "{MOST_BLOCKS} blocked intervals over all machines\n  use exact, or join those that lie close together"
        )
    } else {
        return Ok(());
    };
    Err(SolveError::Skipped(format!("few-windows takes at most {range}")))
}

/// Each machine's blocked intervals, in the time of `runnable` and cut to its horizon.
fn breaks(instance: &Instance, runnable: &Runnable) -> Vec<Breaks> {
    let horizon = runnable.jobs.iter().map(|job| job.deadline).max().unwrap_or(0);
    let blocked =
        BlockedTime::on_clock(instance, |time| time.saturating_sub(runnable.origin).clamp(0, horizon));
    (0..instance.machines()).map(|machine| blocked.of(machine)).collect()
}

/// How good a schedule is wanted.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub accuracy: Accuracy,
    /// The work for which the enumeration ignores `accuracy`.
    pub patience: u64,
}

impl Aim {
    pub fn new(accuracy: Accuracy) -> Self {
        Self { accuracy, patience: PATIENCE }
    }
}

/// A schedule and a bound on the optimum. Without a halt, the schedule keeps 1 − ε of the bound.
pub(super) struct Packed {
    pub placements: Vec<Placement>,
    pub bound: usize,
    pub halt: Option<Halt>,
    /// Missing if the run ended before the allotments were packed.
    counts: Option<Counts>,
}

#[derive(Serialize)]
struct Counts {
    /// Whether the optimum is `large` or `small`.
    case: &'static str,
    types: usize,
    windows: usize,
    allotments: usize,
    /// Partial schedules that the enumeration looked at.
    enumerated: u64,
}

/// Schedules `jobs`, whose sizes are positive, on one machine for each of `breaks`.
pub(super) fn pack(jobs: &[Job], breaks: &[Breaks], aim: Aim, stop: &mut Stop) -> Packed {
    let mut packed = Packed { placements: Vec::new(), bound: jobs.len(), halt: None, counts: None };
    if !jobs.is_empty() {
        packed.halt = improve(&mut packed, jobs, breaks, aim, stop).err();
    }
    packed
}

fn improve(
    packed: &mut Packed,
    jobs: &[Job],
    breaks: &[Breaks],
    aim: Aim,
    stop: &mut Stop,
) -> Result<(), Halt> {
    let mut types = Types::new(jobs, stop)?;
    let relaxed = relaxation::relax(&types, breaks, &vec![0; breaks.len()], &[], stop)?;
    let relaxed = relaxed.expect("with no job placed, none is owed");
    packed.bound = relaxed.bound;

    let windows = allotment::windows(&types, breaks, stop)?;
    let allotments = allotment::allot(&types, &windows, relaxed.volumes, stop)?;
    for (own, allotments) in types.by_type(stop)?.iter().zip(&allotments) {
        packed.placements.extend(knapsack::fill(own, allotments, stop)?);
    }
    let allotments = allotments.iter().map(Vec::len).sum();
    debug_assert!(packed.bound <= packed.placements.len() + allotments);

    let large = packed.bound <= aim.accuracy.covers(packed.bound.saturating_sub(allotments));
    let case = if large { "large" } else { "small" };
    let counts = Counts { case, types: types.len(), windows: windows.len(), allotments, enumerated: 0 };
    let counts = packed.counts.insert(counts);
    if large {
        return Ok(());
    }
    types.keep_smallest(packed.bound);
    let mut enumeration = enumeration::Enumeration::new(&types, breaks, &mut packed.placements);
    let ended = enumeration.run(packed.bound, aim, stop);
    counts.enumerated = enumeration.visited;
    packed.bound = ended?;
    Ok(())
}
