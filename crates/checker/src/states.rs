//! Lemmas 7 to 10: layers of partial schedules, none of which can reach the target.

use std::cmp::Reverse;

use crate::{Int, Memory, Part, Prices, Result, Words};

/// Its continuations are the schedules of the jobs not `used`, on machines that are free from `free`.
struct State {
    /// Rising.
    free: Vec<Int>,
    /// The jobs that ran or were excluded, rising, but for those whose last start is before `free[0]`.
    /// One with a single task is released by `free[0]`.
    used: Vec<u32>,
    gained: Int,
}

/// A task of an unused job, and its first start on the machine that is free first.
#[derive(Clone, Copy)]
struct Move {
    task: usize,
    start: Int,
}

struct Search<'a> {
    part: &'a Part,
    /// On one machine without breaks, the least deadline among the tasks from each on. Otherwise empty.
    least_deadline: Vec<Int>,
}

/// Lemma 10: confirms that every schedule has less value than `target`, which is positive and a multiple
/// of the scale. Returns false if the certificate gives the attempt up.
pub fn all_below(part: &Part, prices: &Prices, target: Int, words: &mut Words, cap: Memory) -> Result<bool> {
    let search = Search::new(part);
    let mut layer = vec![State { free: part.ready.clone(), used: Vec::new(), gained: 0 }];
    // No state of the layer can start a task before `released` that is not in `open`.
    let (mut open, mut released) = (Vec::new(), 0);
    let mut is_used = vec![false; part.values.len()];
    while let Some(now) = layer.iter().map(|state| state.free[0]).min() {
        if words.take("abandoned")? {
            return Ok(false);
        }
        words.expect("layer")?;
        while part.tasks.get(released).is_some_and(|task| task.release <= now) {
            open.push(released);
            released += 1;
        }
        open.retain(|&task| part.tasks[task].latest >= now);

        let (mut next, mut dominated, mut memory) = (Vec::new(), Vec::new(), cap);
        memory.take(layer.iter().map(State::bytes).sum())?;
        for state in &layer {
            state.used.iter().for_each(|&job| is_used[job as usize] = true);
            let moves = search.moves(state, open.iter().copied().chain(released..part.tasks.len()), &is_used);
            state.used.iter().for_each(|&job| is_used[job as usize] = false);

            let mut listed: Vec<usize> = Vec::new();
            while !words.take(".")? {
                let task = words.index("task", part.tasks.len())?;
                require!(listed.last() < Some(&task), "the tasks of a state must rise");
                listed.push(task);
                let at = moves.binary_search_by_key(&task, |next| next.task);
                let next_move = moves[at.map_err(|_| format!("task {task} is no move of its state"))?];
                let child = search.child(state, next_move, &moves);
                memory.take(child.bytes())?;
                if words.take(">")? {
                    dominated.push((child, words.index("state", usize::MAX)?, task, words.line));
                } else {
                    require!(child.gained < target, "task {task} ends a schedule that beats the bound");
                    next.push(child);
                }
            }
            for next_move in search.needed(&moves) {
                let task = next_move.task;
                // Exclusions only lower the bound, and most children fall short without them.
                let falls_short = |waiting: &[Move]| {
                    let child = search.child(state, next_move, waiting);
                    child.gained + prices.bound(&child.free, &child.used) < target
                };
                let settled = listed.binary_search(&task).is_ok() || falls_short(&[]) || falls_short(&moves);
                require!(settled, "task {task} is left out, and the prices do not rule it out");
            }
        }
        for (child, by, task, line) in dominated {
            let holds = next.get(by).is_some_and(|by| search.dominates(by, &child));
            require!(holds, "state {by} of the next layer does not dominate task {task} of line {line}");
        }
        layer = next;
    }
    Ok(true)
}

impl State {
    fn bytes(&self) -> usize {
        128 + (size_of::<Int>() * self.free.len() + size_of::<u32>() * self.used.len()) / 2
    }
}

impl<'a> Search<'a> {
    fn new(part: &'a Part) -> Self {
        let mut least_deadline = Vec::new();
        if part.ready.len() == 1 && part.breaks.0.is_empty() {
            least_deadline = vec![Int::MAX; part.tasks.len() + 1];
            for (index, task) in part.tasks.iter().enumerate().rev() {
                least_deadline[index] = least_deadline[index + 1].min(task.deadline());
            }
        }
        Self { part, least_deadline }
    }

    /// Lemma 7 (a, b): the moves that start before any can end, in the order of `tasks`, which rise.
    fn moves(&self, state: &State, tasks: impl Iterator<Item = usize>, is_used: &[bool]) -> Vec<Move> {
        let (now, mut first_end, mut moves) = (state.free[0], Int::MAX, Vec::with_capacity(64));
        for index in tasks {
            let task = &self.part.tasks[index];
            if task.release >= first_end {
                break;
            }
            if task.latest >= now && !is_used[task.job] {
                let start = self.part.breaks.earliest(now.max(task.release), task.size);
                first_end = first_end.min(start + task.size);
                moves.push(Move { task: index, start });
            }
        }
        moves.retain(|next| next.start < first_end);
        moves
    }

    /// Lemma 7 (c): the moves that no job of the same size with a single task beats.
    fn needed(&self, moves: &[Move]) -> Vec<Move> {
        let Part { tasks, values, only_task, .. } = self.part;
        let (mut in_order, mut needed) = (moves.to_vec(), Vec::<Move>::new());
        in_order.sort_by_key(|&Move { task, start }| {
            (tasks[task].size, start, tasks[task].latest, Reverse(values[tasks[task].job]))
        });
        for next in in_order {
            let task = &tasks[next.task];
            let earlier = needed.iter().rev().map(|other| &tasks[other.task]);
            let beaten = earlier.take_while(|other| other.size == task.size).any(|other| {
                only_task[other.job].is_some()
                    && other.latest <= task.latest
                    && values[other.job] >= values[task.job]
            });
            needed.extend((!beaten).then_some(next));
        }
        needed
    }

    /// Lemma 8: the state after a move. It excludes those jobs of `waiting` that cannot follow the move.
    fn child(&self, state: &State, Move { task, start }: Move, waiting: &[Move]) -> State {
        let Part { tasks, values, last_start, only_task, .. } = self.part;
        let (now, task) = (state.free[0], &tasks[task]);
        let mut free: Vec<Int> = state.free.iter().map(|&time| time.max(start)).collect();
        free[0] = start + task.size;
        free.sort_unstable();

        let mut used = Vec::with_capacity(state.used.len() + 4);
        used.extend(&state.used);
        used.push(task.job as u32);
        if !waiting.is_empty() {
            let unreleased = self.least_deadline.get(tasks.partition_point(|task| task.release <= now));
            let due = unreleased.map_or(Int::MIN, |&least| least.min(task.deadline()));
            for other in waiting.iter().map(|other| &tasks[other.task]) {
                let could_trade = other.size == task.size
                    && only_task[task.job].is_some()
                    && other.release <= now.max(task.release)
                    && other.latest < task.latest;
                if (could_trade || other.deadline() < due) && only_task[other.job].is_some() {
                    used.push(other.job as u32);
                }
            }
        }
        used.retain(|&job| last_start[job as usize] >= free[0]);
        used.sort();
        State { free, used, gained: state.gained + values[task.job] }
    }

    /// Lemma 9: whether `a` can follow every continuation of `b` and end with as much value.
    fn dominates(&self, a: &State, b: &State) -> bool {
        let Part { tasks, values, last_start, only_task, .. } = self.part;
        let mut lead = a.gained - b.gained;
        // The jobs with a single task that only one state has used, and whether that is `b`.
        let mut differing = Vec::new();
        for (own, other, of_b) in [(a, b, false), (b, a, true)] {
            for job in without(&own.used, &other.used).filter(|&job| last_start[job] >= b.free[0]) {
                match only_task[job] {
                    Some(task) => {
                        differing.push((tasks[task].size, last_start[job], Reverse(values[job]), task, of_b));
                    }
                    None if of_b => {}
                    None => lead -= values[job],
                }
            }
        }
        differing.sort_unstable();
        for alike in differing.chunk_by(|x, y| x.0 == y.0) {
            // By falling last start, so that a partner can start as late as the job that takes it.
            let mut partners: Vec<Int> = Vec::new();
            for &(_, _, Reverse(value), _, of_b) in alike.iter().rev() {
                if of_b {
                    partners.push(value);
                } else {
                    let best =
                        (0..partners.len()).min_by_key(|&k| ((value - partners[k]).max(0), partners[k]));
                    lead -= (value - best.map_or(0, |k| partners.swap_remove(k))).max(0);
                }
            }
        }
        lead >= 0 && a.free.iter().zip(&b.free).all(|(a, b)| a <= b)
    }
}

/// The jobs of `own` that are not in `other`. Both rise.
fn without(own: &[u32], other: &[u32]) -> impl Iterator<Item = usize> {
    let mut at = 0;
    own.iter().filter_map(move |job| {
        while other.get(at).is_some_and(|before| before < job) {
            at += 1;
        }
        (other.get(at) != Some(job)).then_some(*job as usize)
    })
}

#[cfg(test)]
mod tests;
