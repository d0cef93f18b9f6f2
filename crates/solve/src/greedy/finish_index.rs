//! Finds the window that can finish first from any time on, in logarithmic time, while jobs are taken.

use super::WORK_PER_JOB;
use crate::breaks::Breaks;
use crate::min_tree::{MinTree, cover};
use crate::presolve::Choice;
use crate::{Halt, Stop};
use model::Time;

/// The end, deadline, job and start of a placement. The least is the one to make.
pub(super) type Finish = (Time, Time, usize, Time);

pub(super) fn finish(choice: &Choice, start: Time) -> Finish {
    (start + choice.size, choice.deadline, choice.job(), start)
}

pub(super) struct FinishIndex<'a> {
    common: &'a Breaks,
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

impl<'a> FinishIndex<'a> {
    /// An index of `all` at `positions`, whose releases are starts between the `common` breaks.
    pub fn new(all: &[Choice], positions: &[u32], common: &'a Breaks, stop: &mut Stop) -> Result<Self, Halt> {
        let choices: Vec<Choice> = positions.iter().map(|&at| all[at as usize]).collect();
        let open = |c: &Choice| [c.release, common.latest(c.latest_start(), c.size) + 1];
        let mut times: Vec<Time> = choices.iter().flat_map(open).collect();
        times.sort_unstable();
        times.dedup();
        let leaf = |time: Time| times.len() + times.partition_point(|&other| other < time);
        let (mut leaves, mut ends) = (Vec::with_capacity(choices.len()), vec![0; 2 * times.len()]);
        for [first, end] in stop.until_halt(&choices).map(|choice| open(choice).map(leaf)) {
            leaves.push(first..end);
            cover(first..end, |node| ends[node] += 1);
        }
        stop.poll()?;

        let (mut next, mut total) = (Vec::with_capacity(ends.len()), 0);
        for end in &mut ends {
            next.push(total);
            total += std::mem::replace(end, total);
        }
        stop.hold(total as usize * size_of::<u32>())?;
        let mut listed = vec![0; total as usize];
        for at in stop.until_halt(sorted(&choices, shortness)) {
            cover(leaves[at as usize].clone(), |node| {
                listed[ends[node] as usize] = at;
                ends[node] += 1;
            });
        }
        stop.poll()?;

        let by_finish = sorted(&choices, |choice| finish(choice, choice.release));
        let mut ranks = vec![0; choices.len()];
        (0..).zip(&by_finish).for_each(|(rank, &at)| ranks[at as usize] = rank);
        let ranks = MinTree::new(ranks.into_iter(), u32::MAX);
        Ok(Self { common, choices, by_finish, ranks, times, listed, next, ends })
    }

    /// The first to finish from `now` on, of the jobs that are not taken.
    pub fn first(&mut self, now: Time, taken: &[bool], stop: &mut Stop) -> Result<Option<Finish>, Halt> {
        stop.spend(4 * WORK_PER_JOB)?;
        let (mut later, mut open) = (None, None::<&Choice>);
        let released = self.choices.partition_point(|choice| choice.release <= now);
        while let Some(rank) = self.ranks.least_in(released..self.choices.len()) {
            let at = self.by_finish[rank as usize] as usize;
            if !taken[self.choices[at].job()] {
                later = Some(finish(&self.choices[at], self.choices[at].release));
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
                    open = open.filter(|open| shortness(open) < shortness(choice)).or(Some(choice));
                    break;
                }
                self.next[node] += 1;
            }
            node /= 2;
        }
        let open = open.map(|choice| finish(choice, self.common.earliest(now, choice.size)));
        Ok(later.into_iter().chain(open).min())
    }
}

/// The order in which open windows finish, with breaks or without.
fn shortness(choice: &Choice) -> (Time, Time, usize) {
    (choice.size, choice.deadline, choice.job())
}

/// The positions of `choices`, by `key`.
fn sorted<K: Ord>(choices: &[Choice], key: impl Fn(&Choice) -> K) -> Vec<u32> {
    let mut order: Vec<u32> = (0..choices.len() as u32).collect();
    order.sort_by_cached_key(|&at| key(&choices[at as usize]));
    order
}
