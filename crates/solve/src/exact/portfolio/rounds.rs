//! Shares the work, the memory and the threads among the parts.
//!
//! Work is done in rounds of turns. Which turns a round has, and the order in which their outcomes
//! are merged, do not depend on the number of threads, and so neither does the answer.

use std::cmp::Reverse;
use std::collections::VecDeque;

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use super::Request;
use super::part::{Part, placements};
use crate::exact::settings::Settings;
use crate::{Halt, Stop};

/// Gives the open parts their turns in order, so that a hard one cannot starve the others.
pub fn improve(
    parts: &mut [Part],
    request: &Request,
    settings: &Settings,
    stop: &mut Stop,
) -> Result<(), Halt> {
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
        let least = (bound + request.left_out).min(request.known_bound);
        let all = || closed.iter().chain(&open).chain(&starved).map(|part| &**part);
        (request.report)(stop, (value, least), &|| placements(all()));
        if request.goal.met(value, least) {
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
        while count < settings.round_turns
            && let Some(part) = open.pop_front()
        {
            let room = room(part.tasks(), tasks);
            count += part.update_workers(room);
            round.push((part, room));
        }
        if pool.is_none() && request.threads > 1 && count > 1 && stop.work() - began >= settings.threads_from
        {
            pool =
                ThreadPoolBuilder::new().num_threads(request.threads.min(settings.round_turns)).build().ok();
        }
        let mut turns: Vec<_> = round.iter_mut().flat_map(|(part, room)| part.turns(*room)).collect();
        let share = stop.share(count as u64);
        if let Some(pool) = pool.as_ref().filter(|_| count > 1) {
            // The longest first, so that the threads finish together.
            turns.sort_by_key(|turn| Reverse(turn.work));
            pool.install(|| turns.into_iter().par_bridge().for_each(|turn| turn.run(share.clone())));
        } else {
            turns.into_iter().for_each(|turn| turn.run(share.clone()));
        }

        let (mut work, mut halt) = (0, None);
        for (part, room) in round.drain(..) {
            let before = part.range();
            let settled = part.settle(room, request.keep_proofs);
            (work, halt) = (work + settled.0, halt.or(settled.1));
            (value, bound) = (value - before.0 + part.range().0, bound - before.1 + part.range().1);
            if part.best.is_open() && part.starved_at.is_none() {
                open.push_back(part);
                continue;
            }
            tasks -= part.tasks();
            if part.best.is_open() { &mut starved } else { &mut closed }.push(part);
        }
        // A round in which every worker is in debt does no work, and must still see the clock.
        halted = if work == 0 { stop.poll() } else { stop.spend(work) }.and(halt.map_or(Ok(()), Err));
    }
}
