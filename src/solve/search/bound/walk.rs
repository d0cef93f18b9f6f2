//! A relaxed schedule that follows L, for the direction in which to move the prices.
//!
//! The best path repeats whichever of many like jobs is worth a hair more, which says little about
//! the others. So each use makes a job a little less attractive for the rest of the walk.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::path::Path;
use crate::model::Time;
use crate::solve::search::problem::Problem;
use crate::solve::{Halt, Stop};

/// A tiny job with a huge window could otherwise fill the walk, and swamp the step.
const MOST_USES: u8 = 12;

#[derive(Default)]
pub(super) struct Walk {
    /// For each kind, its released jobs by worth. Expired ones leave when they reach the top.
    waiting: Vec<BinaryHeap<(i64, Reverse<u32>)>>,
    /// The kinds that have a job waiting.
    kinds: Vec<u32>,
    /// How often each job was started.
    pub uses: Vec<u8>,
    /// The jobs started, repeats included, with their starts.
    pub starts: Vec<(u32, Time)>,
}

impl Walk {
    /// Runs all machines to the end. A use takes `wear` off a job's worth.
    pub fn run(
        &mut self,
        problem: &Problem,
        path: &Path,
        worths: &[i64],
        wear: &[i64],
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        let tasks = &problem.tasks;
        self.waiting.resize_with(problem.sizes.len(), BinaryHeap::new);
        self.waiting.iter_mut().for_each(BinaryHeap::clear);
        self.kinds.clear();
        self.starts.clear();
        self.uses.clear();
        self.uses.resize(tasks.len(), 0);
        let mut free: BinaryHeap<_> = std::iter::repeat_n(Reverse(0), problem.machines).collect();
        let (mut now, mut released) = (0, 0);
        while let Some(mut first) = free.peek_mut() {
            now = first.0.max(now);
            while let Some(task) = tasks.get(released).filter(|task| task.release <= now) {
                if worths[released] > 0 && task.latest >= now {
                    let waiting = &mut self.waiting[task.kind as usize];
                    if waiting.is_empty() {
                        self.kinds.push(task.kind);
                    }
                    waiting.push((worths[released], Reverse(released as u32)));
                }
                released += 1;
            }
            stop.spend(8 + self.kinds.len() as u64)?;
            let (mut best, mut choice) = (0, None);
            self.kinds.retain(|&kind| {
                let waiting = &mut self.waiting[kind as usize];
                while let Some(&(worth, Reverse(index))) = waiting.peek() {
                    let task = problem.task(index);
                    if task.latest >= now && worth > 0 {
                        let value = worth + path.at(problem.start(task, now) + task.size);
                        if value > best {
                            (best, choice) = (value, Some(index));
                        }
                        return true;
                    }
                    waiting.pop();
                }
                false
            });
            let mut wait = None;
            for (task, &worth) in tasks[released..].iter().zip(&worths[released..]) {
                stop.spend(1)?;
                if path.at(task.release) <= best {
                    break;
                }
                if worth > 0 && worth + path.at(task.release + task.size) > best {
                    wait = Some(task.release);
                    break;
                }
            }
            match (wait, choice) {
                (Some(release), _) => now = release,
                (None, Some(index)) => {
                    let task = problem.task(index);
                    if let Some(mut top) = self.waiting[task.kind as usize].peek_mut() {
                        let uses = &mut self.uses[index as usize];
                        *uses += 1;
                        top.0 = if *uses < MOST_USES { top.0 - wear[index as usize] } else { 0 };
                    }
                    let start = problem.start(task, now);
                    self.starts.push((index, start));
                    first.0 = start + task.size;
                }
                (None, None) => break,
            }
        }
        Ok(())
    }
}
