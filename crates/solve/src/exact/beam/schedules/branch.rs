//! The children of a state: the next job goes on the first free machine, and none starts before it.

use std::num::NonZeroU32;

use model::Time;

use super::Context;
use super::bits::{has, put};
use super::earliness::Earliness;
use super::exclusions::{Exclusions, Step};
use super::frame::Frame;
use super::layer::{Head, Layer};
use super::moves::{Move, Moves};
use crate::exact::beam::{Beam, Child};

/// A child's choice is its task. Its score is its bound less the guide's penalty and the earliness.
#[derive(Clone, Copy)]
pub struct Draft {
    pub start: Time,
    /// When the first machine falls free, and the sum of all free times, wrapped.
    pub first_free: Time,
    pub total_free: Time,
    pub head: Head,
    /// How many tasks are released when the parent's first machine falls free, if the child excludes a job.
    released: Option<NonZeroU32>,
}

pub struct Brancher {
    earliness: Earliness,
    choices: Moves,
    pub exclusions: Exclusions,
}

impl Brancher {
    pub fn new(Context { problem, prices, .. }: Context) -> Self {
        Self {
            earliness: Earliness::new(problem, prices),
            choices: Moves::new(problem),
            exclusions: Exclusions::new(problem),
        }
    }

    /// Offers `beam` each child of `state`. Returns the work done.
    #[inline]
    pub fn branch(
        &mut self,
        context: Context,
        frame: &mut Frame,
        layer: &mut Layer,
        state: usize,
        beam: &mut Beam<Draft>,
    ) -> u64 {
        let Context { problem, prices, guide } = context;
        let now = layer.free(state)[0];
        let mut work = frame.seek(problem, now, layer.heads[state].expired as usize);
        work += self.choices.find(problem, frame, now, layer.used(state));
        let released = frame.released;
        if let Some(last) = self.choices.list.last().filter(|last| last.task as usize >= released) {
            work += frame.admit(problem, last.task as usize + 1, layer);
        }

        let (free, used) = (layer.free(state), layer.used(state));
        let second = free.get(1).copied().unwrap_or(Time::MAX);
        let others_from = |start: Time| {
            let times = free[1..].iter().map(|&time| time.max(start));
            times.fold((0, 0), |(path, total): (i64, Time), time| {
                (path + prices.path_from(time), total.wrapping_add(time))
            })
        };
        let others = others_from(0);
        let spend = |head: &mut Head, job: u32, sign: i32| {
            head.spent += i64::from(sign) * prices.price[job as usize];
            guide.shift_load(&mut head.load, job, sign);
        };
        // The parent's head, moved on to the time `moved_to`. Most choices end later than the last.
        let (mut moved, mut moved_to) = (layer.heads[state], now);
        for &Move { start, task: index, .. } in &self.choices.list {
            let task = problem.task(index);
            let end = start + task.size;
            let first_free = end.min(second.max(start));
            if first_free < moved_to {
                moved = layer.heads[state];
            }
            moved_to = first_free;
            while problem.expiry_times[moved.expired as usize] < first_free {
                let gone = problem.expiries[moved.expired as usize];
                if has(used, frame.bit[gone as usize]) {
                    spend(&mut moved, gone, -1);
                }
                moved.expired += 1;
                work += 1;
            }
            let mut head = moved;
            let slot = &frame.slots[frame.bit[task.job as usize] as usize];
            head.gained += slot.value;
            if slot.task.latest >= first_free {
                spend(&mut head, task.job, 1);
            }
            let (paths, total) = if start <= second { others } else { others_from(start) };
            let unspent = head.gained + prices.alive[head.expired as usize] + paths + prices.path_from(end);
            if unspent - head.spent < beam.target {
                continue;
            }
            let (step, mut excludes) = (Step { task, first_free, expired: head.expired as usize }, false);
            work += self.exclusions.each((problem, frame), used, released, step, |job| {
                spend(&mut head, job, 1);
                excludes = true;
                unspent - head.spent >= beam.target
            });
            let bound = unspent - head.spent;
            head.earliness +=
                self.earliness.of(task, slot.task.latest, prices.price[task.job as usize], start);
            let score = bound
                .saturating_sub(guide.penalty(first_free, &head.load))
                .saturating_sub(head.earliness as i64);
            let released = NonZeroU32::new(if excludes { released as u32 } else { 0 });
            let draft = Draft { start, first_free, total_free: total.wrapping_add(end), head, released };
            beam.offer(Child { score, bound, parent: state as u32, choice: index, draft });
        }
        work + (1 + self.choices.list.len() as u64) * (4 + free.len() as u64 / 4)
    }

    /// Marks in `used`, which is the parent's set, the jobs that `child` runs or excludes.
    #[inline]
    pub fn mark(
        &self,
        context: Context,
        frame: &Frame,
        layer: &Layer,
        child: &Child<Draft>,
        used: &mut [u64],
    ) {
        let (problem, task) = (context.problem, context.problem.task(child.choice));
        put(used, frame.bit[task.job as usize], true);
        if let Some(released) = child.draft.released {
            let Draft { first_free, head, .. } = child.draft;
            let step = Step { task, first_free, expired: head.expired as usize };
            let before = layer.used(child.parent as usize);
            self.exclusions.each((problem, frame), before, released.get() as usize, step, |job| {
                put(used, frame.bit[job as usize], true);
                true
            });
        }
    }

    /// Writes `child` out as the last state of `next`.
    #[inline]
    pub fn write(
        &self,
        context: Context,
        frame: &Frame,
        layer: &Layer,
        child: &Child<Draft>,
        next: &mut Layer,
    ) {
        let (problem, parent, Draft { start, head, .. }) =
            (context.problem, child.parent as usize, child.draft);
        let end = start + problem.task(child.choice).size;
        // The job's end sinks to its place among the other machines' times.
        let last = layer.free(parent)[1..].iter().fold(end, |carried, &time| {
            next.free.push(carried.min(time.max(start)));
            carried.max(time)
        });
        next.free.push(last);

        let at = next.used.len();
        next.used.extend(layer.used(parent).iter().copied());
        let used = &mut next.used[at..];
        self.mark(context, frame, layer, child, used);
        for &gone in &problem.expiries[layer.heads[parent].expired as usize..head.expired as usize] {
            put(used, frame.bit[gone as usize], false);
        }
        next.heads.push(head);
    }
}
