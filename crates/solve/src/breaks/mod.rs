//! Blocked time, as every solver reads it. Finding room for a job takes logarithmic time, however many
//! breaks lie in its way.

#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::ops::Range;

use crate::min_tree::MinTree;
use model::{Instance, Job, Time};

/// The stretches `start..end` in which a machine runs no job; in the paper, one machine's part of v.
/// They are sorted and no two touch, so values that block the same time are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Breaks {
    list: Vec<(Time, Time)>,
    /// The length of the gap from each break to the next.
    gaps: MinTree<Reverse<Time>>,
}

impl Default for Breaks {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl Breaks {
    /// Takes stretches in any order. They may overlap or be empty.
    pub fn new(mut list: Vec<(Time, Time)>) -> Self {
        list.retain(|(start, end)| start < end);
        // This sort merges two sorted lists in linear time.
        list.sort();
        list.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        let gaps = list.windows(2).map(|pair| Reverse(pair[1].0.saturating_sub(pair[0].1)));
        Self { gaps: MinTree::new(gaps, Reverse(0)), list }
    }

    /// These breaks and some more.
    pub fn with(&self, more: &[(Time, Time)]) -> Self {
        Self::new([&self.list, more].concat())
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn all(&self) -> &[(Time, Time)] {
        &self.list
    }

    /// The number of breaks that are over at `time`.
    #[inline]
    pub fn ended_by(&self, time: Time) -> usize {
        self.list.partition_point(|&(_, end)| end <= time)
    }

    /// The number of breaks that start before `time`.
    pub fn begun_before(&self, time: Time) -> usize {
        self.list.partition_point(|&(start, _)| start < time)
    }

    /// The breaks that meet `from..to`, cut to it.
    pub fn within(&self, from: Time, to: Time) -> impl Iterator<Item = (Time, Time)> {
        let met = self.list[self.ended_by(from)..].iter().take_while(move |&&(start, _)| start < to);
        met.map(move |&(start, end)| (start.max(from), end.min(to)))
    }

    /// The free stretches in `from..to`, in order.
    pub fn gaps(&self, mut from: Time, to: Time) -> impl Iterator<Item = (Time, Time)> {
        let breaks = self.within(from, to).chain([(to, to)]);
        breaks
            .map(move |(start, end)| (std::mem::replace(&mut from, end), start))
            .filter(|(from, to)| from < to)
    }

    /// The first free stretch from `time` on. The last one ends at `Time::MAX`.
    #[inline]
    pub fn next_gap(&self, time: Time) -> Range<Time> {
        if self.is_empty() {
            return time..Time::MAX;
        }
        self.gaps(time, Time::MAX).next().map_or(Time::MAX..Time::MAX, |(start, end)| start..end)
    }

    /// The length of the longest free stretch in `from..to`.
    pub fn longest_gap(&self, from: Time, to: Time) -> Time {
        let (first, end) = (self.ended_by(from), self.begun_before(to));
        if first >= end {
            return to.saturating_sub(from);
        }
        let between = self.gaps.least_in(first..end - 1).map_or(0, |longest| longest.0);
        between.max(self.list[first].0.saturating_sub(from)).max(to.saturating_sub(self.list[end - 1].1))
    }

    /// The first start from `time` on at which a job of this size meets no break.
    #[inline]
    pub fn earliest(&self, time: Time, size: Time) -> Time {
        let next = self.ended_by(time);
        if self.list.get(next).is_none_or(|&(start, _)| time.saturating_add(size) <= start) {
            return time;
        }
        self.list[self.gaps.first_at_most(next, Reverse(size)).unwrap_or(self.list.len() - 1)].1
    }

    /// The same for a job that must lie in its window.
    pub fn first_start(&self, job: &Job, time: Time) -> Option<Time> {
        Some(self.earliest(time.max(job.release), job.processing))
            .filter(|&start| start <= job.latest_start())
    }

    /// The last start up to `time` at which a job of this size meets no break.
    pub fn latest(&self, time: Time, size: Time) -> Time {
        let last = self.begun_before(time.saturating_add(size)).checked_sub(1);
        let Some(last) = last.filter(|&last| time < self.list[last].1) else { return time };
        self.list[self.gaps.last_at_most(last, Reverse(size)).map_or(0, |gap| gap + 1)].0.saturating_sub(size)
    }
}

/// An instance's blocks. Those of all machines are held once, as a copy for each could be far larger than
/// the instance.
pub(crate) struct BlockedTime {
    pub common: Breaks,
    /// For each machine, the blocks that name it.
    pub own: Vec<Breaks>,
}

impl BlockedTime {
    pub fn new(instance: &Instance) -> Self {
        Self::on_clock(instance, |time| time)
    }

    /// The same with each time read from another clock, which may stand still but not run backwards.
    pub fn on_clock(instance: &Instance, clock: impl Fn(Time) -> Time) -> Self {
        let (mut common, mut own) = (Vec::new(), vec![Vec::new(); instance.machines()]);
        for block in instance.blocked() {
            let list = block.machine.map_or(&mut common, |machine| &mut own[machine]);
            list.push((clock(block.start), clock(block.end)));
        }
        Self { common: Breaks::new(common), own: own.into_iter().map(Breaks::new).collect() }
    }

    /// All breaks of one machine.
    pub fn of(&self, machine: usize) -> Breaks {
        self.common.with(self.own[machine].all())
    }
}
