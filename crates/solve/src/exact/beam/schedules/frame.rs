//! Gives each job near the current layer a bit, so that a set of used jobs is a few words.

use std::cmp::Reverse;

use model::Time;

use super::bits::put;
use super::layer::Layer;
use crate::exact::presolve::{Problem, Task};

const NO_BIT: u32 = u32::MAX;

/// The job at one bit. Jobs with one task and the same size are of one *kind*, and can trade places.
/// A job with several tasks is a kind of its own.
#[derive(Clone, Copy)]
pub struct Slot {
    /// Its task, or the one that can start last.
    pub task: Task,
    pub index: u32,
    pub value: i64,
    /// The first bit of its kind, and of the next.
    pub kind_start: u32,
    pub kind_end: u32,
    /// Whether no job after it in its kind has more value.
    pub heaviest: bool,
}

/// The tasks that may start at some time, of the jobs that have several.
#[derive(Default)]
pub struct Open {
    pub tasks: Vec<u32>,
    released: usize,
    now: Time,
}

impl Open {
    /// Returns the work done.
    fn advance(&mut self, problem: &Problem, now: Time) -> u64 {
        let (released, held) = (self.released, self.tasks.len());
        if std::mem::replace(&mut self.now, now) < now {
            self.tasks.retain(|&task| problem.task(task).latest >= now);
        }
        while let Some(task) = problem.tasks.get(self.released).filter(|task| task.release <= now) {
            if !problem.single[task.job as usize] && task.latest >= now {
                self.tasks.push(self.released as u32);
            }
            self.released += 1;
        }
        (self.released - released + held / 2) as u64
    }
}

#[derive(Default)]
pub struct Frame {
    /// By kind, then by latest start, then by falling value: the first free bit of a kind is Jackson's
    /// choice.
    pub slots: Vec<Slot>,
    /// For each job, its bit, or a number past the end of every set.
    pub bit: Vec<u32>,
    /// For each job, the task that can start last.
    last_task: Vec<u32>,
    /// What may start at the time of the last `seek`: jobs with one task as a set, and the other tasks.
    pub ready: Vec<u64>,
    pub open: Open,
    open_at_layer: Open,
    /// The tasks before this one were released by then.
    pub released: usize,
    expired: usize,
    /// The jobs of the tasks from this one on may not have had a bit yet.
    reach: usize,
}

impl Frame {
    pub fn new(problem: &Problem) -> Self {
        let mut last_task = vec![0; problem.jobs()];
        problem.by_latest.iter().for_each(|&task| last_task[problem.task(task).job as usize] = task);
        Self { bit: vec![NO_BIT; problem.jobs()], last_task, ready: vec![0], ..Self::default() }
    }

    /// Makes sure that the jobs of the tasks before `reach` have bits, unless no state of `layer` can
    /// start them. Returns the work done.
    pub fn admit(&mut self, problem: &Problem, reach: usize, layer: &mut Layer) -> u64 {
        if reach <= self.reach {
            return 0;
        }
        let now = layer.free(0)[0];
        let old: Vec<u32> = self.slots.iter().map(|slot| slot.task.job).collect();
        self.slots.retain(|slot| {
            self.bit[slot.task.job as usize] = if slot.task.latest >= now { 0 } else { NO_BIT };
            slot.task.latest >= now
        });
        while self.reach < reach {
            self.admit_next(problem);
        }
        // Room to spare makes this rare.
        let words = (self.slots.len() + self.slots.len() / 8 + 8).div_ceil(64);
        while self.reach < problem.tasks.len() && self.slots.len() < 64 * words {
            self.admit_next(problem);
        }
        let kind = |slot: &Slot| {
            if problem.single[slot.task.job as usize] { (0, slot.task.size_rank) } else { (1, slot.task.job) }
        };
        self.slots.sort_by_key(|slot| (kind(slot), slot.task.latest, Reverse(slot.value), slot.index));

        self.ready = vec![0; words];
        let mut end = 0;
        for slots in self.slots.chunk_by_mut(|a, b| kind(a) == kind(b)) {
            let (start, mut most) = (end, 0);
            end += slots.len() as u32;
            for (slot, bit) in slots.iter_mut().zip(start..end).rev() {
                most = slot.value.max(most);
                (slot.kind_start, slot.kind_end, slot.heaviest) = (start, end, slot.value == most);
                let job = slot.task.job as usize;
                self.bit[job] = bit;
                put(&mut self.ready, bit, problem.single[job] && slot.task.may_start_at(now));
            }
        }
        self.released = problem.released_by(now);
        self.expired = layer.heads[0].expired as usize;
        layer.reframe(words, |bit| self.bit[old[bit as usize] as usize]);
        (self.slots.len() * (6 + layer.len() / 8)) as u64
    }

    fn admit_next(&mut self, problem: &Problem) {
        let job = problem.tasks[self.reach].job as usize;
        if std::mem::replace(&mut self.bit[job], 0) == NO_BIT {
            let (index, value) = (self.last_task[job], problem.values[job]);
            let task = *problem.task(index);
            self.slots.push(Slot { task, index, value, kind_start: 0, kind_end: 0, heaviest: true });
        }
        self.reach += 1;
    }

    /// Goes back to the first time of a new layer. Returns the work done.
    pub fn rewind(&mut self, problem: &Problem, now: Time) -> u64 {
        if !problem.has_choices() {
            return 0;
        }
        let work = self.open_at_layer.advance(problem, now);
        self.open.tasks.clone_from(&self.open_at_layer.tasks);
        (self.open.released, self.open.now) = (self.open_at_layer.released, now);
        work
    }

    /// Moves to the time `now`, at which `expired` jobs can no longer start. Returns the work done.
    pub fn seek(&mut self, problem: &Problem, now: Time, expired: usize) -> u64 {
        let mut released = self.released;
        while problem.tasks.get(released).is_some_and(|task| task.release <= now) {
            released += 1;
        }
        while released > 0 && problem.tasks[released - 1].release > now {
            released -= 1;
        }
        let arrivals = &problem.tasks[released.min(self.released)..released.max(self.released)];
        let expiries = &problem.expiries[expired.min(self.expired)..expired.max(self.expired)];
        for job in arrivals.iter().map(|task| task.job).chain(expiries.iter().copied()) {
            let bit = self.bit[job as usize];
            if let Some(slot) = self.slots.get(bit as usize) {
                put(&mut self.ready, bit, problem.single[job as usize] && slot.task.may_start_at(now));
            }
        }
        (self.released, self.expired) = (released, expired);
        let open = if problem.has_choices() { self.open.advance(problem, now) } else { 0 };
        (arrivals.len() + expiries.len()) as u64 + open
    }

    pub fn bytes(&self) -> usize {
        8 * self.bit.len() + size_of_val(self.slots.as_slice())
    }
}
