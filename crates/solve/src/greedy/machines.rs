//! Which machines are idle, as a dispatching rule moves through time.
//!
//! A break of all machines only ends the present *shift*. No machine is touched for it, so the work does not
//! grow with machines times breaks.

use std::collections::BTreeSet;
use std::ops::Range;

use super::WORK_PER_JOB;
use crate::breaks::BlockedTime;
use crate::min_tree::MinTree;
use crate::{Halt, Stop};
use model::{Instance, Time};

/// An idle machine. Of those that can run a job the least gets it, which saves long stretches for long jobs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Idle {
    /// The start of its next block.
    pub until: Time,
    since: Time,
    pub machine: usize,
}

pub(super) struct Machines {
    blocked: BlockedTime,
    shift: Range<Time>,
    /// For each machine: when its last job or own block ends, and if it is idle, when its next own block starts.
    own: Vec<(Time, Option<Time>)>,
    /// The idle machines with a block of their own in this shift.
    bounded: BTreeSet<Idle>,
    /// The other idle machines, by when they fell idle.
    unbounded: MinTree<Time>,
    /// When each machine must next be looked at.
    alarms: MinTree<Time>,
}

impl Machines {
    pub fn new(instance: &Instance) -> Self {
        let all_at = |time| MinTree::new((0..instance.machines()).map(|_| time), Time::MAX);
        Self {
            blocked: BlockedTime::new(instance),
            shift: Time::MIN..Time::MIN,
            own: vec![(Time::MIN, None); instance.machines()],
            bounded: BTreeSet::new(),
            unbounded: all_at(Time::MAX),
            alarms: all_at(Time::MIN),
        }
    }

    /// Moves on to `now`, or to the next shift if a break holds then, and gives that time. Tells which machines
    /// were looked at and found idle.
    #[inline]
    pub fn advance(
        &mut self,
        mut now: Time,
        mut found: impl FnMut(usize),
        stop: &mut Stop,
    ) -> Result<Time, Halt> {
        if self.shift.end <= now {
            self.shift = self.blocked.common.next_gap(now);
            stop.spend(if self.shift.end < Time::MAX { WORK_PER_JOB } else { 0 })?;
            now = self.shift.start;
        }
        while let Some(machine) = self.alarms.first_at_most(0, now) {
            let gap = self.blocked.own[machine].next_gap(now);
            stop.spend(if gap.end < Time::MAX { 2 * WORK_PER_JOB } else { 0 })?;
            if now < gap.start || gap.is_empty() {
                self.occupy(machine, gap.start);
                continue;
            }
            self.own[machine].1 = Some(gap.end);
            found(machine);
            let mut alarm = gap.end;
            if gap.end < self.shift.end {
                self.unbounded.remove(machine);
                self.bounded.extend(self.idle(machine));
            } else {
                self.unbounded.set(machine, self.own[machine].0);
                if gap.end < Time::MAX {
                    // It becomes bounded in the shift that holds its block.
                    let common = &self.blocked.common;
                    alarm = common.all()[common.begun_before(gap.end + 1) - 1].1;
                }
            }
            self.alarms.set(machine, alarm);
        }
        Ok(now)
    }

    #[inline]
    pub fn idle(&self, machine: usize) -> Option<Idle> {
        let (since, until) = self.own[machine];
        Some(Idle { until: until?.min(self.shift.end), since: since.max(self.shift.start), machine })
    }

    /// The latest time up to which some machine is idle.
    #[inline]
    pub fn idle_until(&self) -> Option<Time> {
        self.unbounded.least().map(|_| self.shift.end).or_else(|| Some(self.bounded.last()?.until))
    }

    /// The least idle machine that is not blocked before `end`, which is at most [`idle_until`](Self::idle_until).
    #[inline]
    pub fn tightest(&self, end: Time) -> Option<usize> {
        if self.bounded.last().is_some_and(|last| end <= last.until) {
            return Some(
                self.bounded.range(Idle { until: end, since: Time::MIN, machine: 0 }..).next()?.machine,
            );
        }
        self.unbounded.first_at_most(0, self.unbounded.least()?.max(self.shift.start))
    }

    #[inline]
    pub fn occupy(&mut self, machine: usize, end: Time) {
        match self.idle(machine) {
            Some(idle) if idle.until < self.shift.end && self.bounded.remove(&idle) => {}
            _ => self.unbounded.remove(machine),
        }
        self.own[machine] = (end, None);
        self.alarms.set(machine, end);
    }

    /// Has an idle machine looked at again in the next shift that is long enough for this size.
    pub fn wake_for(&mut self, machine: usize, size: Time) {
        let shift = self.blocked.common.earliest(self.shift.end, size);
        self.alarms.set(machine, shift.min(self.alarms.least_in(machine..machine + 1).unwrap_or(shift)));
    }

    /// When a machine next changes its state, or the next `release` if that is sooner and finds one idle.
    #[inline]
    pub fn next_event(&self, release: Time) -> Time {
        let alarm = self.alarms.least().unwrap_or(Time::MAX);
        if self.idle_until().is_some() { alarm.min(release).min(self.shift.end) } else { alarm }
    }
}
