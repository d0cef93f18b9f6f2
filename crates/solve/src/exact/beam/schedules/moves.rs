//! Which tasks are worth starting next.
//!
//! Of the best continuations of a state, take the one whose first task starts first, then has the
//! earliest deadline, then the most value. Every rule here, and in [`exclusions`](super::exclusions),
//! removes only continuations that are not that one.

use model::Time;

use super::bits::{first_from, has};
use super::frame::Frame;
use crate::exact::presolve::{Problem, Task};

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Move {
    pub start: Time,
    pub task: u32,
    /// The move of the same kind before it.
    previous: u32,
}

pub struct Moves {
    pub list: Vec<Move>,
    /// For each size, the last move of that kind.
    last: Vec<u32>,
    completion: Time,
}

impl Moves {
    pub fn new(problem: &Problem) -> Self {
        Self { list: Vec::new(), last: vec![NONE; problem.sizes.len()], completion: 0 }
    }

    /// Two jobs of one kind can trade places (Jackson's rule), so a job is tried only if none of its
    /// kind can start as early, is as urgent and has as much value.
    ///
    /// A start at or after the earliest completion wastes the machine: the job that finishes first
    /// fits in the gap, and moving it there delays nothing.
    pub fn find(&mut self, problem: &Problem, frame: &Frame, now: Time, used: &[u64]) -> u64 {
        self.list.clear();
        self.completion = Time::MAX;
        let (mut from, mut upcoming, mut work) = (0, frame.released, 0);
        let (mut kind_end, mut most) = (0, 0);
        while let Some(bit) = first_from(&frame.ready, used, from) {
            let slot = &frame.slots[bit as usize];
            if bit >= kind_end || slot.value > most {
                (kind_end, most) = (slot.kind_end, slot.value);
                self.push(&slot.task, slot.index, problem.start(&slot.task, now), true);
            }
            from = if slot.heaviest { slot.kind_end } else { bit + 1 };
            work += usize::from(!slot.heaviest);
        }
        for &index in &frame.open.tasks {
            let task = problem.task(index);
            if !has(used, frame.bit[task.job as usize]) {
                self.push(task, index, problem.start(task, now), false);
            }
        }
        while let Some(task) = problem.tasks.get(upcoming).filter(|task| task.release < self.completion) {
            let (job, single) = (task.job as usize, problem.single[task.job as usize]);
            if !(if single { self.beaten(problem, task) } else { has(used, frame.bit[job]) }) {
                self.push(task, upcoming as u32, task.release, single);
            }
            upcoming += 1;
        }
        self.list.retain(|choice| {
            self.last[problem.task(choice.task).size_rank as usize] = NONE;
            choice.start < self.completion
        });
        (work + upcoming - frame.released + frame.open.tasks.len() + used.len() / 4) as u64
    }

    #[inline]
    fn push(&mut self, task: &Task, index: u32, start: Time, single: bool) {
        self.completion = self.completion.min(start + task.size);
        let last = &mut self.last[task.size_rank as usize];
        let previous = if single { std::mem::replace(last, self.list.len() as u32) } else { NONE };
        self.list.push(Move { start, task: index, previous });
    }

    #[inline]
    fn beaten(&self, problem: &Problem, task: &Task) -> bool {
        let mut at = self.last[task.size_rank as usize];
        while let Some(choice) = self.list.get(at as usize) {
            let other = problem.task(choice.task);
            if other.latest <= task.latest && problem.value(other) >= problem.value(task) {
                return true;
            }
            at = choice.previous;
        }
        false
    }
}
