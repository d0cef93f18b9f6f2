//! The search's first schedule, in O(n log n), so that every stop has one to give.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::exact::presolve::{Problem, Task};

/// Follows one branch to its end: the first free machine takes the waiting job with the most value
/// for its size, unless a job about to be released would gain faster, idle time included. Returns
/// the tasks in order of start.
pub fn greedy(problem: &Problem) -> Vec<u32> {
    let tasks = &problem.tasks;
    // Positive floats are ordered as their bits are.
    let cost = |task: &Task, time| (time as f64 / problem.value(task) as f64).to_bits();
    let mut free: BinaryHeap<_> = problem.ready.iter().copied().map(Reverse).collect();
    let mut waiting = BinaryHeap::new();
    let mut taken = vec![false; problem.jobs()];
    let (mut starts, mut now, mut released) = (Vec::new(), 0, 0);
    while let Some(mut first) = free.peek_mut() {
        now = first.0.max(now);
        while let Some(task) = tasks.get(released).filter(|task| task.release <= now) {
            waiting.push(Reverse((cost(task, task.size), task.latest, released as u32)));
            released += 1;
        }
        while let Some(&Reverse((_, latest, index))) = waiting.peek()
            && (latest < now || taken[problem.task(index).job as usize])
        {
            waiting.pop();
        }
        let Some(&Reverse((.., index))) = waiting.peek() else {
            let Some(next) = tasks.get(released) else { break };
            now = next.release;
            continue;
        };
        let end = problem.start(problem.task(index), now) + problem.task(index).size;
        let to_beat = cost(problem.task(index), end - now);
        let upcoming =
            tasks[released..].iter().zip(released as u32..).take(problem.settings.greedy_lookahead);
        let better = upcoming.take_while(|(task, _)| task.release < end).find(|(task, _)| {
            !taken[task.job as usize] && cost(task, task.release + task.size - now) < to_beat
        });
        // Only this machine waits for the better job.
        let (task, index) = better.unwrap_or((problem.task(index), index));
        let start = problem.start(task, now);
        taken[task.job as usize] = true;
        starts.push((start, index));
        first.0 = start + task.size;
    }
    starts.sort_by_key(|&(start, _)| start);
    starts.into_iter().map(|(_, task)| task).collect()
}
