//! A relaxed schedule that follows L, for the direction in which to move the prices.
//!
//! The best path repeats whichever of many like jobs is worth a hair more, which says little about
//! the others. So each use makes a job a little less attractive for the rest of the walk.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use model::Time;

use super::path::Path;
use crate::exact::presolve::Problem;
use crate::{Halt, Stop};

#[derive(Default)]
pub struct Walk {
    /// For each size, its released tasks by profit. Expired ones leave when they reach the top.
    waiting: Vec<BinaryHeap<(i64, Reverse<u32>)>>,
    /// The ranks of the sizes that have a task waiting.
    sizes: Vec<u32>,
    /// How often each job was started.
    pub uses: Vec<u8>,
    /// The tasks started, repeats included, with their starts.
    pub starts: Vec<(u32, Time)>,
}

impl Walk {
    /// Runs all machines to the end. Each use of a job takes its `penalty` off its profit.
    pub fn run(
        &mut self,
        problem: &Problem,
        path: &Path,
        profits: &[i64],
        penalty: &[i64],
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        let (tasks, most_uses) = (&problem.tasks, problem.settings.most_uses as u8);
        self.waiting.resize_with(problem.sizes.len(), BinaryHeap::new);
        self.waiting.iter_mut().for_each(BinaryHeap::clear);
        self.sizes.clear();
        self.starts.clear();
        self.uses.clear();
        self.uses.resize(problem.jobs(), 0);
        let profit_after = |job: u32, uses: &[u8]| {
            let (job, uses) = (job as usize, uses[job as usize]);
            if uses < most_uses { profits[job] - i64::from(uses) * penalty[job] } else { 0 }
        };
        let mut free: BinaryHeap<_> = problem.ready.iter().copied().map(Reverse).collect();
        let (mut now, mut released) = (0, 0);
        while let Some(mut first) = free.peek_mut() {
            now = first.0.max(now);
            while let Some(task) = tasks.get(released).filter(|task| task.release <= now) {
                let profit = profit_after(task.job, &self.uses);
                if profit > 0 && task.latest >= now {
                    let waiting = &mut self.waiting[task.size_rank as usize];
                    if waiting.is_empty() {
                        self.sizes.push(task.size_rank);
                    }
                    waiting.push((profit, Reverse(released as u32)));
                }
                released += 1;
            }
            stop.spend(8 + self.sizes.len() as u64)?;
            let (mut best, mut choice) = (0, None);
            self.sizes.retain(|&rank| {
                let waiting = &mut self.waiting[rank as usize];
                while let Some(&(profit, Reverse(index))) = waiting.peek() {
                    let task = problem.task(index);
                    if task.latest >= now && profit > 0 {
                        let value = profit + path.at(problem.start(task, now) + task.size);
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
            for task in &tasks[released..] {
                stop.spend(1)?;
                if path.at(task.release) <= best {
                    break;
                }
                let profit = profit_after(task.job, &self.uses);
                if profit > 0 && profit + path.at(task.release + task.size) > best {
                    wait = Some(task.release);
                    break;
                }
            }
            match (wait, choice) {
                (Some(release), _) => now = release,
                (None, Some(index)) => {
                    let task = problem.task(index);
                    if let Some(mut top) = self.waiting[task.size_rank as usize].peek_mut() {
                        let uses = &mut self.uses[task.job as usize];
                        *uses = uses.saturating_add(1);
                        top.0 = profit_after(task.job, &self.uses);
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
