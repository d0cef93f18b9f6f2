//! The waiting jobs that a choice gives up for good. They count as used, which lowers the bound by
//! their prices and keeps the same set of jobs from being tried in every order.

use model::Time;

use super::bits::has;
use super::frame::{Frame, Slot};
use crate::exact::presolve::{Problem, Task};

pub struct Exclusions {
    /// On one machine without lines or breaks, the least deadline of the tasks from each index on.
    least_deadline: Vec<Time>,
}

/// A task that is about to start, and the state that it leads to.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub task: &'a Task,
    pub first_free: Time,
    pub expired: usize,
}

impl Exclusions {
    pub fn new(problem: &Problem) -> Self {
        let mut least_deadline = Vec::new();
        if problem.machines() == 1 && !problem.has_barriers {
            least_deadline = vec![Time::MAX; problem.tasks.len() + 1];
            for (index, task) in problem.tasks.iter().enumerate().rev() {
                least_deadline[index] = least_deadline[index + 1].min(task.deadline());
            }
        }
        Self { least_deadline }
    }

    /// Gives `exclude` each such job that has one task, until it returns false. Returns
    /// the work done. The tasks before `released` are released by the time the machine is free.
    #[inline]
    pub fn each(
        &self,
        (problem, frame): (&Problem, &Frame),
        used: &[u64],
        released: usize,
        Step { task, first_free, expired }: Step,
        mut exclude: impl FnMut(u32) -> bool,
    ) -> u64 {
        let mut work = 0;
        // The job with the earliest deadline of all can go first: what it delays then ends when it did.
        let due = self.least_deadline.get(released).map_or(0, |&least| least.min(task.deadline()));
        for (&job, _) in problem.expiries[expired..]
            .iter()
            .zip(&problem.expiry_times[expired..])
            .take_while(|&(_, &latest)| latest < due - problem.sizes[0])
        {
            work += 1;
            let bit = frame.bit[job as usize];
            if !has(used, bit)
                && problem.single[job as usize]
                && frame.slots.get(bit as usize).is_some_and(|slot| slot.task.deadline() < due)
                && !exclude(job)
            {
                return work;
            }
        }
        // A more urgent job of its kind could trade places with it. Only a heavier job passes one over.
        if !problem.uniform && problem.single[task.job as usize] {
            let own = frame.bit[task.job as usize];
            for bit in (frame.slots[own as usize].kind_start..own).rev() {
                let Slot { task: other, index, .. } = frame.slots[bit as usize];
                work += 1;
                if other.latest < first_free {
                    break;
                }
                // A job that is released only while a break holds the task back may have no bit yet.
                let is_released = other.release <= task.release || (index as usize) < released;
                let waits = !has(used, bit) && is_released && other.latest < task.latest;
                if waits && other.deadline() >= due && !exclude(other.job) {
                    break;
                }
            }
        }
        work
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.least_deadline.as_slice())
    }
}
