//! Which machines are idle, as a dispatching rule moves through time.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};

use super::WORK_PER_JOB;
use crate::free_time::FreeTime;
use crate::{Halt, Stop};
use model::{Instance, Time};

/// An idle machine. Of those that can run a job the least gets it, which saves long stretches for long jobs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Idle {
    /// The start of its next block.
    until: Time,
    since: Time,
    pub machine: usize,
}

impl Idle {
    /// The largest size that it can start.
    pub fn room(&self, now: Time) -> Time {
        self.until.saturating_sub(now)
    }
}

pub(super) struct Machines {
    /// The idle machines with a block ahead, and those with none. The latter fall idle in their order, and
    /// all but the first may be out of date.
    bounded: BTreeSet<Idle>,
    unbounded: VecDeque<Idle>,
    /// For each machine, its entry there.
    pub state: Vec<Option<Idle>>,
    /// The others, by the end of their job or block.
    busy: BinaryHeap<Reverse<(Time, usize)>>,
    free: FreeTime,
}

impl Machines {
    pub fn new(instance: &Instance) -> Self {
        Self {
            bounded: BTreeSet::new(),
            unbounded: VecDeque::new(),
            state: vec![None; instance.machines()],
            busy: (0..instance.machines()).map(|machine| Reverse((Time::MIN, machine))).collect(),
            free: FreeTime::new(instance),
        }
    }

    /// Moves on to `now`, and tells which machines have fallen idle.
    pub fn advance(
        &mut self,
        now: Time,
        mut fell_idle: impl FnMut(usize),
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        while let Some(&idle) = self.bounded.first().filter(|idle| idle.until <= now) {
            stop.spend(WORK_PER_JOB)?;
            self.occupy(idle, now);
        }
        while let Some(&Reverse((since, machine))) = self.busy.peek().filter(|first| first.0.0 <= now) {
            self.busy.pop();
            let stretch = self.free.stretch(machine, now);
            if now < stretch.start {
                self.busy.push(Reverse((stretch.start, machine)));
            } else {
                let idle = Idle { until: stretch.end, since, machine };
                if idle.until == Time::MAX {
                    self.unbounded.push_back(idle);
                } else {
                    self.bounded.insert(idle);
                }
                self.state[machine] = Some(idle);
                fell_idle(machine);
            }
        }
        Ok(())
    }

    /// The first idle machine that is not blocked before `end`.
    pub fn tightest(&self, end: Time) -> Option<Idle> {
        let bounded = self.bounded.last().filter(|last| end <= last.until);
        let bounded = bounded
            .and_then(|_| self.bounded.range(Idle { until: end, since: Time::MIN, machine: 0 }..).next());
        bounded.or(self.unbounded.front()).copied()
    }

    /// An idle machine whose next block is furthest off.
    pub fn roomiest(&self) -> Option<Idle> {
        self.unbounded.front().or_else(|| self.bounded.last()).copied()
    }

    pub fn occupy(&mut self, idle: Idle, end: Time) {
        self.state[idle.machine] = None;
        if idle.until < Time::MAX {
            self.bounded.remove(&idle);
        }
        while self.unbounded.front().is_some_and(|&first| self.state[first.machine] != Some(first)) {
            self.unbounded.pop_front();
        }
        self.busy.push(Reverse((end, idle.machine)));
    }

    /// When a machine next changes its state, or the next `release` if that is sooner and finds one idle.
    pub fn next_event(&self, release: Option<Time>) -> Option<Time> {
        let falls_idle = self.busy.peek().map(|first| first.0.0);
        if self.roomiest().is_none() {
            return falls_idle;
        }
        let is_blocked = self.bounded.first().map(|first| first.until);
        [falls_idle, is_blocked, release].into_iter().flatten().min()
    }
}
