//! Finds the window that can finish first from any time on, in logarithmic time, while jobs are taken.

use super::WORK_PER_JOB;
use super::min_tree::MinTree;
use crate::choices::Choice;
use crate::{Halt, Stop};
use model::Time;

/// The end, deadline, job and start of a placement. The least is the one to make.
pub(super) type Finish = (Time, Time, usize, Time);

/// The earliest placement of `choice` from `now` on.
pub(super) fn finish(choice: &Choice, now: Time) -> Finish {
    let start = now.max(choice.release);
    (start + choice.size, choice.deadline, choice.job(), start)
}

pub(super) struct FinishIndex {
    /// In order of release.
    choices: Vec<Choice>,
    /// For windows that open later: `choices` by their earliest placement, and the rank of each in that order.
    by_finish: Vec<u32>,
    ranks: MinTree<u32>,
    /// For open windows: the times at which they change, which are the leaves of a segment tree. Node k lists
    /// `listed[next[k]..ends[k]]`, the windows that are open all through it and not its parent, shortest first.
    times: Vec<Time>,
    listed: Vec<u32>,
    next: Vec<u32>,
    ends: Vec<u32>,
}

impl FinishIndex {
    /// An index of `all` at `positions`, unless it would pass the memory cap.
    pub fn new(all: &[Choice], positions: &[u32], stop: &Stop) -> Option<Self> {
        let choices: Vec<Choice> = positions.iter().map(|&at| all[at as usize]).collect();
        let mut times: Vec<Time> = choices.iter().flat_map(|c| [c.release, c.latest_start() + 1]).collect();
        times.sort_unstable();
        times.dedup();
        let leaf = |time: Time| (times.len() + times.partition_point(|&other| other < time)) as u32;
        let leaves: Vec<_> = choices.iter().map(|c| (leaf(c.release), leaf(c.latest_start() + 1))).collect();

        let mut ends = vec![0; 2 * times.len()];
        leaves.iter().for_each(|&range| cover(range, |node| ends[node] += 1));
        let (mut next, mut total) = (Vec::with_capacity(ends.len()), 0);
        for end in &mut ends {
            next.push(total);
            total += std::mem::replace(end, total);
        }
        stop.hold(total as usize * size_of::<u32>()).ok()?;
        let mut listed = vec![0; total as usize];
        for at in sorted(&choices, |c| (c.size, c.deadline, c.job())) {
            cover(leaves[at as usize], |node| {
                listed[ends[node] as usize] = at;
                ends[node] += 1;
            });
        }

        let by_finish = sorted(&choices, |choice| finish(choice, Time::MIN));
        let mut ranks = vec![0; choices.len()];
        (0..).zip(&by_finish).for_each(|(rank, &at)| ranks[at as usize] = rank);
        let ranks = MinTree::new(ranks.into_iter(), u32::MAX);
        Some(Self { choices, by_finish, ranks, times, listed, next, ends })
    }

    /// The first to finish from `now` on, of the jobs that are not taken.
    pub fn first(&mut self, now: Time, taken: &[bool], stop: &mut Stop) -> Result<Option<Finish>, Halt> {
        stop.spend(4 * WORK_PER_JOB)?;
        let mut best = None;
        let released = self.choices.partition_point(|choice| choice.release <= now);
        while let Some(rank) = self.ranks.least_from(released) {
            let at = self.by_finish[rank as usize] as usize;
            if !taken[self.choices[at].job()] {
                best = Some(finish(&self.choices[at], now));
                break;
            }
            self.ranks.remove(at);
        }
        let leaf = self.times.partition_point(|&time| time <= now).checked_sub(1);
        let mut node = leaf.map_or(0, |leaf| self.times.len() + leaf);
        while node > 0 {
            while self.next[node] < self.ends[node] {
                let choice = &self.choices[self.listed[self.next[node] as usize] as usize];
                if !taken[choice.job()] {
                    let open = finish(choice, now);
                    best = Some(best.map_or(open, |best| open.min(best)));
                    break;
                }
                self.next[node] += 1;
            }
            node /= 2;
        }
        Ok(best)
    }
}

/// Visits the fewest nodes that together hold the leaves `low..high`.
fn cover((mut low, mut high): (u32, u32), mut visit: impl FnMut(usize)) {
    while low < high {
        if low % 2 == 1 {
            visit(low as usize);
        }
        if high % 2 == 1 {
            visit(high as usize - 1);
        }
        (low, high) = (low.div_ceil(2), high / 2);
    }
}

/// The positions of `choices`, by `key`.
fn sorted<K: Ord>(choices: &[Choice], key: impl Fn(&Choice) -> K) -> Vec<u32> {
    let mut order: Vec<u32> = (0..choices.len() as u32).collect();
    order.sort_by_cached_key(|&at| key(&choices[at as usize]));
    order
}
