use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::finish_index::{Finish, FinishIndex, finish};
use super::{WORK_PER_JOB, run_rule};
use crate::breaks::{BlockedTime, Breaks};
use crate::guarantee::guarantee_by_weight;
use crate::presolve::{Choice, Choices};
use crate::{Halt, Options, Outcome, SolveError, Solver, Stop, Traits};
use model::{Instance, Placement, Time};

/// Up to this many machines, a sweep over all windows for each costs less than an index of them.
const SWEPT_MACHINES: usize = 32;

/// Fills one machine after another with the job that can finish first. Ties go to the earlier
/// deadline, then to the job listed first.
pub(crate) struct EarliestFinish;

impl Solver for EarliestFinish {
    fn name(&self) -> &str {
        "earliest-finish"
    }

    fn solve(&self, instance: &Instance, _: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let blocked = BlockedTime::new(instance);
        // With each release put off to the first start between the common breaks, no machine need step through those.
        let choices = Choices::new(instance, |choice| {
            choice.release = blocked.common.earliest(choice.release, choice.size);
            choice.release <= choice.latest_start()
        });
        Ok(run_rule(choices, |choices, placements| fill(instance, choices, &blocked, placements, stop)))
    }

    fn traits(&self) -> Traits {
        Traits::general()
    }

    fn guarantee(&self, machines: usize, _: &Options) -> Option<f64> {
        let m = machines as f64;
        Some(1.0 - (1.0 + 1.0 / m).powf(-m))
    }

    /// The rule reads no weights, so it promises nothing once they differ. Machines that differ leave it 1/2.
    fn guarantee_on(&self, instance: &Instance, options: &Options) -> Option<f64> {
        let equal = (1..instance.jobs().len()).all(|job| instance.weight(job) == instance.weight(0));
        guarantee_by_weight(self, instance, options).filter(|_| equal)
    }
}

fn fill(
    instance: &Instance,
    choices: &Choices,
    blocked: &BlockedTime,
    placements: &mut Vec<Placement>,
    stop: &mut Stop,
) -> Result<(), Halt> {
    let (all, common) = (&choices.all, &blocked.common);
    let mut taken = vec![false; instance.jobs().len()];
    let many = instance.machines() > SWEPT_MACHINES;
    let mut index = many.then(|| FinishIndex::new(all, &choices.shared, common, stop).ok()).flatten();
    let mut shared = Cow::from(if index.is_some() { &[] } else { &choices.shared[..] });
    for (machine, own) in blocked.own.iter().enumerate() {
        if machine > 0 {
            shared.to_mut().retain(|&at| !taken[all[at as usize].job()]);
        }
        let merged = choices.with_own(&shared, machine);
        let mut sweep = Sweep { all, common, unreleased: &merged, waiting: BinaryHeap::new() };
        for (mut now, until) in own.gaps(Time::MIN, Time::MAX) {
            loop {
                let indexed =
                    index.as_mut().map(|index| index.first(now, &taken, stop)).transpose()?.flatten();
                let first = sweep.first(now, until, indexed, &taken, stop)?;
                let Some((end, _, job, start)) = first.filter(|first| first.0 <= until) else { break };
                taken[job] = true;
                placements.push(Placement::new(job, machine, start));
                now = end;
            }
            stop.spend(u64::from(until < Time::MAX))?;
        }
    }
    Ok(())
}

/// The windows of one machine, as time passes on it.
struct Sweep<'a> {
    all: &'a [Choice],
    common: &'a Breaks,
    unreleased: &'a [u32],
    waiting: BinaryHeap<Reverse<(Time, Time, usize)>>,
}

impl Sweep<'_> {
    /// The first to finish from `now` on, of `best` and the windows that open before `limit`.
    #[inline]
    fn first(
        &mut self,
        now: Time,
        limit: Time,
        mut best: Option<Finish>,
        taken: &[bool],
        stop: &mut Stop,
    ) -> Result<Option<Finish>, Halt> {
        while let Some((&at, rest)) = self.unreleased.split_first()
            && let choice = &self.all[at as usize]
            && choice.release <= now
        {
            stop.spend(1)?;
            if !taken[choice.job()] && now <= choice.latest_start() {
                stop.spend(WORK_PER_JOB)?;
                self.waiting.push(Reverse((choice.size, choice.deadline, choice.job())));
            }
            self.unreleased = rest;
        }
        while let Some(&Reverse((size, deadline, job))) = self.waiting.peek() {
            let start = self.common.earliest(now, size);
            if start <= deadline - size && !taken[job] {
                let waited = (start + size, deadline, job, start);
                best = Some(best.map_or(waited, |best| best.min(waited)));
                break;
            }
            self.waiting.pop();
        }
        // Each window seen here opens before the next call's `now`, so it is seen here only once.
        for choice in self.unreleased.iter().map(|&at| &self.all[at as usize]) {
            if best.map_or(limit, |best| best.0.min(limit)) <= choice.release {
                break;
            }
            if !taken[choice.job()] {
                let later = finish(choice, choice.release);
                best = Some(best.map_or(later, |best| best.min(later)));
            }
        }
        Ok(best)
    }
}
