//! Starting prices, from the relaxation in which jobs may be preempted and done in part.
//!
//! That relaxation is a polymatroid: it takes jobs by falling w/p. If the jobs down to some w/p
//! already fill a stretch of time, a unit of time there is worth that much, and a job is worth its size
//! times the cheapest time in its window. Any prices give a bound, so floats do no harm here.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use model::Time;

use crate::exact::presolve::{Problem, Task};
use crate::{Halt, Stop};

#[derive(Clone, Copy)]
struct Window {
    release: Time,
    deadline: Time,
    work: Time,
    /// The rank of its size for its value among those of all tasks, rising.
    rank: u32,
    task: u32,
}

/// For each job, its value less its price.
pub fn profits(problem: &Problem, stop: &mut Stop) -> Result<Vec<f64>, Halt> {
    let mut profits: Vec<f64> = problem.values.iter().map(|&value| value as f64).collect();
    for (task, price) in problem.tasks.iter().zip(time_prices(problem, stop)?) {
        let profit = &mut profits[task.job as usize];
        *profit = profit.min(task.size as f64 * price);
    }
    Ok(profits)
}

/// The stretches that the tasks `set` overfill, even with preemption.
pub fn overfilled(problem: &Problem, set: &[u32], stop: &mut Stop) -> Result<Vec<(Time, Time)>, Halt> {
    let window = |&index: &u32| {
        let task = problem.task(index);
        Window { release: task.release, deadline: task.deadline(), work: task.size, rank: 0, task: index }
    };
    let mut windows: Vec<Window> = set.iter().map(window).collect();
    windows.sort_unstable_by_key(|window| window.task);
    full_stretches(&windows, 0, problem.machines(), stop)
}

/// For each task, what a unit of the cheapest time in its window is worth.
pub fn time_prices(problem: &Problem, stop: &mut Stop) -> Result<Vec<f64>, Halt> {
    let cost = |task: &Task| task.size as f64 / problem.value(task) as f64;
    let mut costs: Vec<f64> = problem.tasks.iter().map(cost).collect();
    costs.sort_unstable_by(f64::total_cmp);
    costs.dedup();
    let mut choices = vec![0; problem.jobs()];
    problem.tasks.iter().for_each(|task| choices[task.job as usize] += 1);
    let window = |(task, index): (&Task, u32)| {
        // A job is spread evenly over its tasks, and a section with fewer machines fills sooner.
        let parts = choices[task.job as usize] * problem.section(task.release).machines.len() as i128;
        let work = (i128::from(task.size) * problem.machines() as i128 + parts / 2) / parts;
        Window {
            release: task.release,
            deadline: task.deadline(),
            work: work.clamp(1, Time::MAX.into()) as Time,
            rank: costs.partition_point(|&other| other < cost(task)) as u32,
            task: index,
        }
    };
    let mut prices = vec![0.0; problem.tasks.len()];
    // Windows in order of release, and the ranks among which the one that fills each of them lies.
    // The end of all ranks stands for a window that is never full. Each turn halves the range.
    let mut open = vec![(problem.tasks.iter().zip(0..).map(window).collect::<Vec<_>>(), 0..costs.len())];
    while let Some((windows, ranks)) = open.pop() {
        if ranks.is_empty() || windows.is_empty() {
            let price = costs.get(ranks.start).map_or(0.0, |filler| 1.0 / filler);
            windows.iter().for_each(|window| prices[window.task as usize] = price);
            continue;
        }
        let middle = ranks.start.midpoint(ranks.end);
        let full = full_stretches(&windows, middle as u32, problem.machines(), stop)?;
        let (inside, outside) = cut_out(windows, &full);
        open.extend([(inside, ranks.start..middle), (outside, middle + 1..ranks.end)]);
    }
    Ok(prices)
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

/// The stretches that jobs of rank up to `limit` overfill, when all machines work on the job with
/// the earliest deadline.
fn full_stretches(
    windows: &[Window],
    limit: u32,
    machines: usize,
    stop: &mut Stop,
) -> Result<Vec<(Time, Time)>, Halt> {
    let speed = machines as i128;
    let mut arrivals = windows.iter().filter(|window| window.rank <= limit).peekable();
    let mut waiting: BinaryHeap<Reverse<(Time, Time)>> = BinaryHeap::new();
    // Each entry: a deadline, and the time since which no later one was served. Idling serves the latest.
    let mut served: Vec<(Time, i128)> = Vec::new();
    let mut full: Vec<(Time, Time)> = Vec::new();
    // In units of 1/m, so that a unit of time is a unit of work.
    let mut now = 0;
    loop {
        stop.spend(8)?;
        while let Some(window) = arrivals.next_if(|window| i128::from(window.release) * speed <= now) {
            waiting.push(Reverse((window.deadline, window.work)));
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
