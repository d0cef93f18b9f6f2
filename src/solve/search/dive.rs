//! The search's first schedule, in O(n log n), so that every stop has one to give.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::problem::Problem;

/// Follows one branch to its end: the first free machine takes the shortest waiting job, unless a
/// job about to be released would finish sooner. Returns the tasks in order of start.
pub(super) fn dive(problem: &Problem) -> Vec<u32> {
    let tasks = &problem.tasks;
    let mut free: BinaryHeap<_> = std::iter::repeat_n(Reverse(0), problem.machines).collect();
    let mut waiting = BinaryHeap::new();
    let (mut order, mut now, mut released) = (Vec::new(), 0, 0);
    while let Some(mut first) = free.peek_mut() {
        now = first.0.max(now);
        while let Some(task) = tasks.get(released).filter(|task| task.release <= now) {
            waiting.push(Reverse((task.size, task.latest, released as u32)));
            released += 1;
        }
        while waiting.peek().is_some_and(|&Reverse((_, latest, _))| latest < now) {
            waiting.pop();
        }
        let Some(&Reverse((size, _, index))) = waiting.peek() else {
            let Some(next) = tasks.get(released) else { break };
            now = next.release;
            continue;
        };
        let end = problem.start(problem.task(index), now) + size;
        let mut upcoming = tasks[released..].iter().take(LOOKAHEAD).take_while(|task| task.release < end);
        if let Some(sooner) = upcoming.find(|task| task.release + task.size < end) {
            now = sooner.release;
        } else {
            waiting.pop();
            order.push(index);
            first.0 = end;
        }
    }
    order
}

/// Keeps the dive near-linear when many machines each see the same upcoming jobs.
const LOOKAHEAD: usize = 64;
