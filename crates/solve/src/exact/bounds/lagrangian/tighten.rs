//! Lowers prices where that costs nothing.
//!
//! The bound needs only that L(t) ≥ profit + L(t + p) at every allowed start t of every job. So a
//! job's profit can rise to the least drop L(t) − L(t + p) over its starts, with L as it is.

use model::Time;

use super::path::Path;
use crate::exact::presolve::Problem;
use crate::{Halt, Stop};

/// Takes a profit for each task. Every profit is valid at every moment, so a halt loses nothing.
pub fn tighten(problem: &Problem, path: &Path, profits: &mut [i64], stop: &mut Stop) -> Result<(), Halt> {
    let mut order = problem.by_latest.clone();
    order.sort_by_key(|&task| problem.task(task).size_rank);
    // Starts with their drops, both rising: the first one in a window is the window's least.
    let mut least: Vec<(Time, i64)> = Vec::new();
    for alike in order.chunk_by(|&a, &b| problem.task(a).size == problem.task(b).size) {
        let mut needed_from = vec![Time::MAX; alike.len() + 1];
        for (rank, &index) in alike.iter().enumerate().rev() {
            needed_from[rank] = needed_from[rank + 1].min(problem.task(index).release);
        }
        least.clear();
        let mut seen = 0;
        for (&index, from) in alike.iter().zip(needed_from) {
            let task = problem.task(index);
            let drop = |start| path.at(start) - path.at(start + task.size);
            let mut look = |start: Time| {
                let drop = drop(start);
                while least.pop_if(|&mut (_, other)| other >= drop).is_some() {}
                least.push((start, drop));
                stop.spend(2)
            };
            seen = from.max(seen);
            match path {
                Path::Table(_) => (seen + 1..task.latest + 1).try_for_each(&mut look)?,
                // The drop can shrink only where L has just stepped down.
                Path::Steps(steps) => {
                    for &time in
                        steps.times[steps.step_at(task.latest) + 1..steps.step_at(seen) + 1].iter().rev()
                    {
                        look(problem.allowed_from(task, time + 1))?;
                    }
                }
            }
            seen = task.latest;
            let inside = least.get(least.partition_point(|&(start, _)| start < task.release));
            profits[index as usize] =
                inside.map_or(i64::MAX, |&(_, drop)| drop).min(drop(task.release)).min(problem.value(task));
        }
    }
    Ok(())
}
