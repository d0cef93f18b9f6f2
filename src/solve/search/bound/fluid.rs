//! Starting prices, from the relaxation in which jobs may be preempted and done in part.
//!
//! That relaxation is a polymatroid: it takes the smallest jobs first. If the jobs up to size p
//! already fill a stretch of time, time there is worth 1/p a unit, and a job is worth its size
//! times the cheapest time in its window. Any prices give a bound, so floats do no harm here.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::Time;
use crate::solve::search::problem::Problem;
use crate::solve::{Halt, Stop};

/// With more sizes than this, neighbouring ones are admitted together.
const MOST_ROUNDS: usize = 32;

/// For each task, 1 − its price.
pub(super) fn worths(problem: &Problem, stop: &mut Stop) -> Result<Vec<f64>, Halt> {
    let mut sizes: Vec<Time> = problem.tasks.iter().map(|task| task.size).collect();
    sizes.sort_unstable();
    let rounds = MOST_ROUNDS.max(if problem.lines.len() <= MOST_ROUNDS { sizes.len() } else { 0 });
    let mut limits: Vec<Time> = (1..=rounds).map(|k| sizes[(k * sizes.len()).div_ceil(rounds) - 1]).collect();
    limits.dedup();

    let mut worths = vec![0.0; sizes.len()];
    for &limit in &limits {
        let full = full_stretches(problem, limit, stop)?;
        let mut stretches = full.iter().peekable();
        for (task, worth) in problem.tasks.iter().zip(&mut worths) {
            let deadline = task.latest + task.size;
            while stretches.next_if(|&&(_, end)| end <= task.release).is_some() {}
            if *worth == 0.0
                && stretches.peek().is_some_and(|&&(start, end)| start <= task.release && deadline <= end)
            {
                *worth = (task.size as f64 / limit as f64).min(1.0);
            }
        }
    }
    Ok(worths)
}

/// The stretches that jobs of size up to `limit` overfill, when all machines work on the job with
/// the earliest deadline.
fn full_stretches(problem: &Problem, limit: Time, stop: &mut Stop) -> Result<Vec<(Time, Time)>, Halt> {
    let speed = problem.machines as i128;
    let mut arrivals = problem.tasks.iter().filter(|task| task.size <= limit).peekable();
    let mut waiting: BinaryHeap<Reverse<(Time, Time)>> = BinaryHeap::new();
    // Each entry: a deadline, and the time since which no later one was served. Idling serves the latest.
    let mut served: Vec<(Time, i128)> = Vec::new();
    let mut full: Vec<(Time, Time)> = Vec::new();
    // In units of 1/m, so that a unit of time is a unit of work.
    let mut now = 0;
    loop {
        stop.spend(8)?;
        while let Some(task) = arrivals.next_if(|task| i128::from(task.release) * speed <= now) {
            waiting.push(Reverse((task.latest + task.size, task.size)));
        }
        let arrival = arrivals.peek().map(|task| i128::from(task.release) * speed);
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
