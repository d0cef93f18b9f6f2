//! The children of a state: the next job goes on the first free machine, and none starts before it.

use super::bits::{first_from, has, put};
use super::frame::Frame;
use super::haste::Haste;
use super::layer::{Head, Layer};
use crate::model::Time;
use crate::solve::search::bound::{Guide, ONE, Prices};
use crate::solve::search::problem::Problem;

/// A state of the next layer, not yet written out.
#[derive(Clone, Copy)]
pub(super) struct Child {
    /// The bound less the guide's penalty and the haste. A full layer keeps the highest.
    pub score: i64,
    pub bound: i64,
    pub start: Time,
    /// When the first machine falls free, and the sum of all free times, wrapped.
    pub first_free: Time,
    pub total_free: Time,
    pub head: Head,
    pub parent: u32,
    pub task: u32,
}

pub(super) struct Brancher<'a> {
    problem: &'a Problem,
    prices: &'a Prices,
    guide: &'a Guide,
    haste: Haste,
    /// The starts and tasks to try.
    choices: Vec<(Time, u32)>,
    /// For each kind, the least latest start among the choices so far.
    urgent: Vec<Time>,
}

impl<'a> Brancher<'a> {
    pub fn new(problem: &'a Problem, prices: &'a Prices, guide: &'a Guide) -> Self {
        Self {
            problem,
            prices,
            guide,
            haste: Haste::new(problem),
            choices: Vec::new(),
            urgent: vec![Time::MAX; problem.lines.len()],
        }
    }

    /// Two jobs of one size can trade places (Jackson's rule), so for a size and a start only the
    /// most urgent job is tried, and a later start only for a more urgent job released then.
    ///
    /// A start at or after the earliest completion wastes the machine: the job that finishes first
    /// fits in the gap, and moving it there delays nothing.
    fn choose(&mut self, frame: &Frame, now: Time, used: &[u64]) -> u64 {
        let problem = self.problem;
        self.choices.clear();
        let (mut completion, mut from, mut upcoming) = (Time::MAX, 0, frame.released);
        while let Some(bit) = first_from(&frame.ready, used, from) {
            let slot = &frame.slots[bit as usize];
            let start = problem.start(&slot.task, now);
            completion = completion.min(start + slot.task.size);
            self.urgent[slot.task.kind as usize] = slot.task.latest;
            self.choices.push((start, slot.index));
            from = slot.kind_end;
        }
        while let Some(task) = problem.tasks.get(upcoming).filter(|task| task.release < completion) {
            if task.latest < self.urgent[task.kind as usize] {
                self.urgent[task.kind as usize] = task.latest;
                completion = completion.min(task.release + task.size);
                self.choices.push((task.release, upcoming as u32));
            }
            upcoming += 1;
        }
        self.choices.retain(|&(start, task)| {
            self.urgent[problem.task(task).kind as usize] = Time::MAX;
            start < completion
        });
        (upcoming - frame.released + used.len() / 4) as u64
    }

    /// Gives `emit` each child of `state`, which will have `done` jobs. Returns the work done.
    #[inline]
    pub fn branch(
        &mut self,
        frame: &Frame,
        layer: &Layer,
        state: usize,
        done: usize,
        mut emit: impl FnMut(Child),
    ) -> u64 {
        let (problem, prices, guide) = (self.problem, self.prices, self.guide);
        let (free, used) = (layer.free(state), layer.used(state));
        let mut work = self.choose(frame, free[0], used);
        let second = free.get(1).copied().unwrap_or(Time::MAX);
        let others_from = |start: Time| {
            let times = free[1..].iter().map(|&time| time.max(start));
            times.fold((0, 0), |(path, total): (i64, Time), time| {
                (path + prices.path_from(time), total.wrapping_add(time))
            })
        };
        let others = others_from(0);
        // The parent's head, moved on to the time `moved_to`. Most choices end later than the last.
        let (mut moved, mut moved_to) = (layer.heads[state], free[0]);
        for &(start, index) in &self.choices {
            let task = problem.task(index);
            let end = start + task.size;
            let first_free = end.min(second.max(start));
            if first_free < moved_to {
                moved = layer.heads[state];
            }
            moved_to = first_free;
            while problem.latests[moved.expired as usize] < first_free {
                let gone = problem.by_latest[moved.expired as usize];
                if has(used, frame.bit[gone as usize]) {
                    moved.spent -= prices.price[gone as usize];
                    guide.shift_load(&mut moved.load, gone, -1);
                }
                moved.expired += 1;
                work += 1;
            }
            let mut head = moved;
            if task.latest >= first_free {
                head.spent += prices.price[index as usize];
                guide.shift_load(&mut head.load, index, 1);
            }
            let (paths, total) = if start <= second { others } else { others_from(start) };
            let bound = done as i64 * ONE + prices.alive[head.expired as usize] - head.spent
                + paths
                + prices.path_from(end);
            head.haste += self.haste.of(task, prices.price[index as usize], start);
            let score = bound - guide.penalty(first_free, &head.load) - head.haste as i64;
            emit(Child {
                score,
                bound,
                start,
                first_free,
                total_free: total.wrapping_add(end),
                head,
                parent: state as u32,
                task: index,
            });
        }
        work + (1 + self.choices.len() as u64) * (4 + free.len() as u64 / 4)
    }
}

impl Child {
    /// Writes the child out as the last state of `next`, but for its node.
    #[inline]
    pub fn write(&self, problem: &Problem, frame: &Frame, layer: &Layer, next: &mut Layer) {
        let parent = self.parent as usize;
        let end = self.start + problem.task(self.task).size;
        // The job's end sinks to its place among the other machines' times.
        let last = layer.free(parent)[1..].iter().fold(end, |carried, &time| {
            next.free.push(carried.min(time.max(self.start)));
            carried.max(time)
        });
        next.free.push(last);

        let at = next.used.len();
        next.used.extend(layer.used(parent).iter().copied());
        let used = &mut next.used[at..];
        put(used, frame.bit[self.task as usize], true);
        for &gone in &problem.by_latest[layer.heads[parent].expired as usize..self.head.expired as usize] {
            put(used, frame.bit[gone as usize], false);
        }
        next.heads.push(self.head);
    }
}
