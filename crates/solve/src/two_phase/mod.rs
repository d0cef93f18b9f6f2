//! The two-phase algorithm: stack placements by what they would gain, then pop a schedule.
//!
//! - P. Berman, B. DasGupta, "Multi-phase algorithms for throughput maximization for real-time
//!   scheduling", 2000.
//! - A. Bar-Noy, R. Bar-Yehuda, A. Freund, J. Naor, B. Schieber, "A unified approach to approximating
//!   resource allocation and scheduling", 2001: the same algorithm, as local ratio.

mod queues;
mod stack;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use self::queues::Queues;
use self::stack::Stack;
use super::breaks::BlockedTime;
use super::guarantee::{guarantee_by_weight, machines_are_alike, ratio_of_rounds};
use super::presolve::{Choice, Choices};
use super::{Halt, Options, Outcome, SolveError, Solver, Stop, Traits};
use model::{Instance, Schedule, Time, Weight};

/// The work of one look at a window: a pass through the heap and a search of the stack.
const WORK_PER_LOOK: u64 = 16;

pub(crate) struct TwoPhase;

impl Solver for TwoPhase {
    fn name(&self) -> &str {
        "two-phase"
    }

    /// Like machines get a stack each, from the jobs that are left. Others share one, laid end to end.
    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let choices = Choices::new(instance, |choice| instance.value(choice.job()) > 0);
        let (blocked, queues) = (BlockedTime::new(instance), Queues::new(&choices.all));
        let mut evaluation = Evaluation { instance, all: &choices.all, blocked, queues, eps: options.eps };
        let (alike, last) = (machines_are_alike(instance), instance.machines() - 1);
        let mut stack = Stack::new(instance.jobs().len());
        let (mut taken, mut left) = (vec![false; instance.jobs().len()], choices.shared.clone());
        let (mut placements, mut halt) = (choices.instant.clone(), None);
        for machine in 0..=last {
            halt = evaluation.run(machine, &choices.with_own(&left, machine), &mut stack, stop).err();
            if alike || machine == last || halt.is_some() {
                let stacked = stack.total();
                let kept = stack.select(&mut taken);
                // The guarantee rests on this.
                if kept.iter().map(|placement| instance.value(placement.job)).sum::<Weight>() < stacked {
                    return Err(SolveError::Failed("two-phase kept less than the value of its stack".into()));
                }
                placements.extend(kept);
                left.retain(|&at| !taken[choices.all[at as usize].job()]);
            }
            if halt.is_some() {
                break;
            }
        }
        Ok(Outcome { halt, ..Outcome::new(Schedule::new(placements)) })
    }

    fn traits(&self) -> Traits {
        Traits { eps: true, ..Traits::general() }
    }

    fn guarantee(&self, machines: usize, options: &Options) -> Option<f64> {
        Some(ratio_of_rounds(1.0 - options.eps, machines))
    }

    fn guarantee_on(&self, instance: &Instance, options: &Options) -> Option<f64> {
        guarantee_by_weight(self, instance, options)
    }
}

/// The first phase.
struct Evaluation<'a> {
    instance: &'a Instance,
    all: &'a [Choice],
    blocked: BlockedTime,
    queues: Queues<'a>,
    eps: f64,
}

impl Evaluation<'_> {
    /// The first start of `choice` on `machine` from `time` on, which is at least its release.
    fn first_start(
        &self,
        machine: usize,
        choice: &Choice,
        mut time: Time,
        stop: &mut Stop,
    ) -> Result<Option<Time>, Halt> {
        while time <= choice.latest_start() {
            let start = self.blocked.common.earliest(time, choice.size);
            time = self.blocked.own[machine].earliest(start, choice.size);
            if time == start && time <= choice.latest_start() {
                return Ok(Some(time));
            }
            stop.spend(WORK_PER_LOOK / 2)?;
        }
        Ok(None)
    }

    /// Keeps pushing the placement on `machine` that ends first, of those that gain ε of their job's value.
    ///
    /// A push lowers gains and so delays every window's first such placement. An end in the heap is
    /// therefore never too late, and is brought up to date only when it comes first.
    fn run(
        &mut self,
        machine: usize,
        positions: &[u32],
        stack: &mut Stack,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        stack.begin(machine);
        let key = |at: u32, start: Time| {
            let choice = &self.all[at as usize];
            Reverse((start + choice.size, choice.deadline, choice.job() as u32, start, at))
        };
        let mut open = BinaryHeap::<Reverse<(Time, _, _, _, _)>>::new();
        let mut unseen = positions.iter().map(|&at| (at, self.all[at as usize].release)).peekable();
        loop {
            while let Some((at, release)) =
                unseen.next_if(|&(_, release)| open.peek().is_none_or(|&Reverse((end, ..))| release < end))
            {
                open.push(key(at, release));
            }
            let Some(Reverse((end, _, _, start, at))) = open.pop() else { return Ok(()) };
            stop.spend(WORK_PER_LOOK)?;
            let choice = &self.all[at as usize];
            let (job, value) = (choice.job(), self.instance.value(choice.job()));
            let least_gain = ((self.eps * value as f64).ceil() as Weight).clamp(1, value);
            let (mut next, mut queue) = (None, None);
            if let Some((earliest, allowance)) = stack.first_start(job, value - least_gain) {
                next = self.first_start(machine, choice, earliest.max(start), stop)?;
                queue = allowance.filter(|_| next > Some(start) && choice.release <= earliest);
            }
            if next == Some(start) {
                stop.hold(stack.bytes())?;
                stack.push(job, start, end, value - stack.cost(job, start));
            }
            if let Some(leader) = self.queues.leave(at, queue) {
                open.push(key(leader, start.max(self.all[leader as usize].release)));
            }
            if let Some(next) = next
                && queue.is_none_or(|allowance| self.queues.join(at, allowance))
            {
                open.push(key(at, next));
            }
        }
    }
}
