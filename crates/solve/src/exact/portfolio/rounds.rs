//! Shares the work, the memory and the threads among the parts.
//!
//! Work is done in rounds of turns. Which turns a round has, and the order in which their outcomes
//! are merged, do not depend on the number of threads, and so neither does the answer.

use std::cmp::Reverse;
use std::collections::VecDeque;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::Request;
use super::part::{Part, Turn, TurnResult};
use crate::{Halt, Stop};

/// A round takes in parts until it has this many turns.
const ROUND: usize = 16;
/// Threads are started after this much work, which is far more than it takes to start them.
const THREADS_FROM: u64 = 2_000_000;

/// Gives the open parts their turns in order, so that a hard one cannot starve the others.
pub fn improve(parts: &mut [Part], request: &Request, stop: &mut Stop) -> Result<(), Halt> {
    let (mut value, mut bound) = parts.iter().map(Part::range).fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1));
    let (open, mut closed): (Vec<&mut Part>, _) = parts.iter_mut().partition(|part| part.best.is_open());
    let mut open = VecDeque::from(open);
    let mut tasks: usize = open.iter().map(|part| part.tasks()).sum();
    let (mut starved, mut round): (Vec<&mut Part>, Vec<(&mut Part, usize)>) = (Vec::new(), Vec::new());
    let (began, memory, mut pool) = (stop.work(), stop.memory(), None);
    // The open parts share the memory by their numbers of tasks.
    let room = |own: usize, tasks: usize| (memory as u128 * own as u128 / tasks as u128) as usize;
    let mut halted = Ok(());
    loop {
        let (best, least) = request.range(value, bound);
        let placements =
            || closed.iter().chain(&open).chain(&starved).flat_map(|part| part.placements()).collect();
        (request.report)(stop, (value, least), &placements);
        if request.goal.met(best, least) {
            return Ok(());
        }
        halted?;
        // A part that ran out of memory tries again once it would have twice as much.
        while let Some(part) = starved.pop() {
            if part.starved_at.is_some_and(|had| room(part.tasks(), tasks + part.tasks()) / 2 >= had.max(1)) {
                (part.starved_at, tasks) = (None, tasks + part.tasks());
                open.push_back(part);
            } else if !open.is_empty() {
                starved.push(part);
                break;
            } else {
                closed.push(part);
            }
        }
        if open.is_empty() {
            return Err(Halt::Memory);
        }

        let mut count = 0;
        while count < ROUND
            && let Some(part) = open.pop_front()
        {
            let room = room(part.tasks(), tasks);
            count += part.workers(room);
            round.push((part, room));
        }
        if pool.is_none() && request.threads > 1 && count > 1 && stop.work() - began >= THREADS_FROM {
            pool = ThreadPoolBuilder::new().num_threads(request.threads.min(ROUND)).build().ok();
        }
        let turns = round.iter_mut().flat_map(|(part, room)| part.turns(*room)).collect();
        let result = run(turns, &stop.share(count as u64), pool.as_ref());
        let work = result.iter().map(|result| result.work).sum();
        let halt = result.iter().filter_map(|result| result.halt).find(|&halt| halt != Halt::Memory);

        let result = &mut result.into_iter();
        for (part, room) in round.drain(..) {
            let before = part.range();
            part.settle(result, room, request.keep_proofs);
            (value, bound) = (value - before.0 + part.range().0, bound - before.1 + part.range().1);
            if part.best.is_open() && part.starved_at.is_none() {
                open.push_back(part);
                continue;
            }
            tasks -= part.tasks();
            if part.best.is_open() { &mut starved } else { &mut closed }.push(part);
        }
        halted = stop.spend(work).and(halt.map_or(Ok(()), Err));
    }
}

fn run(turns: Vec<Turn>, stop: &Stop, pool: Option<&ThreadPool>) -> Vec<TurnResult> {
    let Some(pool) = pool.filter(|_| turns.len() > 1) else {
        return turns.into_iter().map(|turn| turn.run(stop.clone())).collect();
    };
    // The longest first, so that the threads finish together.
    let mut turns: Vec<(usize, Turn)> = turns.into_iter().enumerate().collect();
    turns.sort_by_key(|(_, turn)| Reverse(turn.work));
    let run = |(at, turn): (usize, Turn)| (at, turn.run(stop.clone()));
    let mut result: Vec<_> = pool.install(|| turns.into_iter().par_bridge().map(run).collect());
    result.sort_unstable_by_key(|&(at, _)| at);
    result.into_iter().map(|(_, result)| result).collect()
}
