//! Starting prices, from the relaxation in which jobs may be preempted and done in part.
//!
//! That relaxation is a polymatroid: it takes the smallest jobs first. If the jobs up to size p
//! already fill a stretch of time, time there is worth 1/p a unit, and a job is worth its size
//! times the cheapest time in its window. Any prices give a bound, so floats do no harm here.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::Time;
use crate::solve::search::problem::{Problem, Task};
use crate::solve::{Halt, Stop};

#[derive(Clone, Copy)]
struct Window {
    release: Time,
    deadline: Time,
    size: Time,
    task: usize,
}

/// For each task, 1 − its price.
pub(super) fn worths(problem: &Problem, stop: &mut Stop) -> Result<Vec<f64>, Halt> {
    let window = |(task, job): (usize, &Task)| Window {
        release: job.release,
        deadline: job.latest + job.size,
        size: job.size,
        task,
    };
    let mut worths = vec![0.0; problem.tasks.len()];
    // Windows in order of release, and the kinds among which the one that fills each of them lies.
    // The end of all kinds stands for a window that is never full. Each turn halves the range.
    let mut open =
        vec![(problem.tasks.iter().enumerate().map(window).collect::<Vec<_>>(), 0..problem.sizes.len())];
    while let Some((windows, kinds)) = open.pop() {
        if kinds.is_empty() || windows.is_empty() {
            let filler = problem.sizes.get(kinds.start).map_or(f64::INFINITY, |&size| size as f64);
            for window in windows {
                worths[window.task] = (window.size as f64 / filler).min(1.0);
            }
            continue;
        }
        let middle = kinds.start.midpoint(kinds.end);
        let full = full_stretches(&windows, problem.sizes[middle], problem.machines, stop)?;
        let (inside, outside) = cut_out(windows, &full);
        open.extend([(inside, kinds.start..middle), (outside, middle + 1..kinds.end)]);
    }
    Ok(worths)
}

/// The windows that lie inside the `full` stretches, and the others on a clock that skips those.
fn cut_out(windows: Vec<Window>, full: &[(Time, Time)]) -> (Vec<Window>, Vec<Window>) {
    let mut skipped = vec![0];
    for (start, end) in full {
        skipped.push(skipped[skipped.len() - 1] + end - start);
    }
    let clock = |time: Time| {
        let past = full.partition_point(|&(_, end)| end <= time);
        full.get(past).map_or(time, |&(start, _)| time.min(start)) - skipped[past]
    };
    let (mut inside, mut outside) = (Vec::new(), Vec::new());
    for window in windows {
        let (release, deadline) = (clock(window.release), clock(window.deadline));
        if release == deadline {
            inside.push(window);
        } else {
            outside.push(Window { release, deadline, ..window });
        }
    }
    (inside, outside)
}

/// The stretches that jobs of size up to `limit` overfill, when all machines work on the job with
/// the earliest deadline.
fn full_stretches(
    windows: &[Window],
    limit: Time,
    machines: usize,
    stop: &mut Stop,
) -> Result<Vec<(Time, Time)>, Halt> {
    let speed = machines as i128;
    let mut arrivals = windows.iter().filter(|window| window.size <= limit).peekable();
    let mut waiting: BinaryHeap<Reverse<(Time, Time)>> = BinaryHeap::new();
    // Each entry: a deadline, and the time since which no later one was served. Idling serves the latest.
    let mut served: Vec<(Time, i128)> = Vec::new();
    let mut full: Vec<(Time, Time)> = Vec::new();
    // In units of 1/m, so that a unit of time is a unit of work.
    let mut now = 0;
    loop {
        stop.spend(8)?;
        while let Some(window) = arrivals.next_if(|window| i128::from(window.release) * speed <= now) {
            waiting.push(Reverse((window.deadline, window.size)));
        }
        let arrival = arrivals.peek().map(|window| i128::from(window.release) * speed);
        let Some(Reverse((deadline, left))) = waiting.pop() else {
            let Some(arrival) = arrival else { return Ok(full) };
            now = arrival;
            served = vec![(Time::MAX, now)];
            continue;
        };
        let due = i128::from(deadline) * speed;
        let until = (now + i128::from(left)).min(due).min(arrival.unwrap_or(due));
        let left = left - (until - now) as Time;
        now = until;
        while served.pop_if(|&mut (other, _)| other <= deadline).is_some() {}
        if left > 0 && now < due {
            waiting.push(Reverse((deadline, left)));
        } else if left > 0 {
            let mut start = (served.last().map_or(0, |&(_, since)| since) / speed) as Time;
            while let Some((earlier, _)) = full.pop_if(|&mut (_, end)| end >= start) {
                start = start.min(earlier);
            }
            full.push((start, deadline));
        }
        served.push((deadline, now));
    }
}
