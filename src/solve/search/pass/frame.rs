//! Gives each job near the current layer a bit, so that a set of used jobs is a few words.

use super::bits::put;
use super::layer::Layer;
use crate::model::Time;
use crate::solve::search::problem::{Problem, Task};

const NO_BIT: u32 = u32::MAX;

/// The job at one bit.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub task: Task,
    pub index: u32,
    /// The first bit of the next size.
    pub kind_end: u32,
}

pub(super) struct Frame {
    /// By size, then by latest start: the first free bit of a size is Jackson's choice.
    pub slots: Vec<Slot>,
    /// For each task, its bit, or a number past the end of every set.
    pub bit: Vec<u32>,
    /// The jobs that may start at the time of the last `seek`.
    pub ready: Vec<u64>,
    /// The tasks before this one were released by then.
    pub released: usize,
    expired: usize,
    /// The tasks from this one on have not had a bit yet.
    reach: usize,
}

impl Frame {
    pub fn new(problem: &Problem) -> Self {
        Self {
            slots: Vec::new(),
            bit: vec![NO_BIT; problem.tasks.len()],
            ready: vec![0],
            released: 0,
            expired: 0,
            reach: 0,
        }
    }

    /// Makes sure that the tasks before `reach` have bits, unless no state of `layer` can start
    /// them. Returns the work done.
    pub fn admit(&mut self, problem: &Problem, reach: usize, layer: &mut Layer) -> u64 {
        if reach <= self.reach {
            return 0;
        }
        let now = layer.free(0)[0];
        let old: Vec<u32> = self.slots.iter().map(|slot| slot.index).collect();
        for &index in &old {
            self.bit[index as usize] = NO_BIT;
        }
        self.slots.retain(|slot| slot.task.latest >= now);
        let needed = self.slots.len() + reach - self.reach;
        // Room to spare makes this rare.
        let words = (needed + needed / 8 + 8).div_ceil(64);
        let reach = (self.reach + 64 * words - self.slots.len()).min(problem.tasks.len());
        self.slots.extend((self.reach..reach).map(|index| Slot {
            task: problem.tasks[index],
            index: index as u32,
            kind_end: 0,
        }));
        self.reach = reach;
        self.slots.sort_by_key(|slot| (slot.task.kind, slot.task.latest));

        self.ready = vec![0; words];
        let mut end = 0;
        for kind in self.slots.chunk_by_mut(|a, b| a.task.kind == b.task.kind) {
            let first = end;
            end += kind.len() as u32;
            for (slot, bit) in kind.iter_mut().zip(first..) {
                slot.kind_end = end;
                self.bit[slot.index as usize] = bit;
                put(&mut self.ready, bit, slot.task.may_start_at(now));
            }
        }
        self.released = problem.released_by(now);
        self.expired = layer.heads[0].expired as usize;
        layer.reframe(words, |bit| self.bit[old[bit as usize] as usize]);
        (self.slots.len() * (6 + layer.len() / 8)) as u64
    }

    /// Moves `ready` to the time `now`, at which `expired` jobs can no longer start. Returns the work done.
    pub fn seek(&mut self, problem: &Problem, now: Time, expired: usize) -> u64 {
        let mut released = self.released;
        while problem.tasks.get(released).is_some_and(|task| task.release <= now) {
            released += 1;
        }
        while released > 0 && problem.tasks[released - 1].release > now {
            released -= 1;
        }
        let arrivals = released.min(self.released) as u32..released.max(self.released) as u32;
        let expiries = &problem.by_latest[expired.min(self.expired)..expired.max(self.expired)];
        let work = arrivals.len() + expiries.len();
        for index in arrivals.chain(expiries.iter().copied()) {
            put(&mut self.ready, self.bit[index as usize], problem.task(index).may_start_at(now));
        }
        (self.released, self.expired) = (released, expired);
        work as u64
    }
}
