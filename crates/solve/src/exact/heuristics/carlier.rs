//! Looks for an order in which a set of tasks all run on time on one machine: Carlier's branching.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use model::Time;

use crate::exact::presolve::{Problem, Task};
use crate::{Halt, Stop};

/// The most valuable order found of tasks of `set`.
pub fn in_order(problem: &Problem, set: &[u32], stop: &mut Stop) -> Result<Vec<u32>, Halt> {
    let mut best = (0, Vec::new());
    // Each node lists the windows that its branches have narrowed.
    let mut nodes: Vec<Vec<(usize, Task)>> = vec![Vec::new()];
    for _ in 0..problem.settings.carlier_nodes.min(1 + problem.settings.carlier_jobs / (1 + set.len())) {
        let Some(narrowed) = nodes.pop() else { break };
        stop.spend(16 * set.len() as u64)?;
        let mut tasks: Vec<Task> = set.iter().map(|&task| *problem.task(task)).collect();
        narrowed.iter().for_each(|&(at, task)| tasks[at] = task);
        let starts = schrage(&tasks);
        let order = on_time(problem, starts.iter().map(|&(at, _)| set[at]));
        if order.len() == set.len() {
            return Ok(order);
        }
        best = best.max((problem.value_of(&order), order));
        let children = branches(&tasks, &starts).into_iter().flatten();
        let children = children.filter(|(_, task)| task.release <= task.latest);
        nodes.extend(children.map(|child| [&narrowed[..], &[child]].concat()));
    }
    Ok(best.1)
}

/// Schrage's rule: whenever the machine is free, start the released task with the earliest deadline.
fn schrage(tasks: &[Task]) -> Vec<(usize, Time)> {
    let mut coming: Vec<usize> = (0..tasks.len()).collect();
    coming.sort_unstable_by_key(|&at| Reverse((tasks[at].release, at)));
    let (mut waiting, mut starts, mut now) = (BinaryHeap::new(), Vec::new(), 0);
    while starts.len() < tasks.len() {
        while let Some(at) = coming.pop_if(|&mut at| waiting.is_empty() || tasks[at].release <= now) {
            now = tasks[at].release.max(now);
            waiting.push(Reverse((tasks[at].deadline(), at)));
        }
        if let Some(Reverse((_, at))) = waiting.pop() {
            starts.push((at, now));
            now += tasks[at].size;
        }
    }
    starts
}

/// The tasks that are on time if those that would be late are left out.
fn on_time(problem: &Problem, order: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut now = 0;
    let fits = |&index: &u32| {
        let (task, start) = (problem.task(index), problem.start(problem.task(index), now));
        now = if start <= task.latest { start + task.size } else { now };
        start <= task.latest
    };
    order.filter(fits).collect()
}

/// The first late task is held up by a less urgent one, which started just before some more urgent
/// tasks were released. It must run before all of those or after all of them. The likelier comes last.
fn branches(tasks: &[Task], starts: &[(usize, Time)]) -> Option<[(usize, Task); 2]> {
    let late = starts.iter().position(|&(at, start)| start > tasks[at].latest)?;
    let due = tasks[starts[late].0].deadline();
    let (mut release, mut work) = (Time::MAX, 0);
    for &(at, start) in starts[..=late].iter().rev() {
        let task = tasks[at];
        if task.deadline() > due {
            let before = Task { latest: due - work - task.size, ..task };
            return Some([(at, before), (at, Task { release: release + work, ..task })]);
        }
        (release, work) = (release.min(task.release), work + task.size);
        if start == release {
            break;
        }
    }
    None
}
