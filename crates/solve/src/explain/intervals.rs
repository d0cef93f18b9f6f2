//! Intervals of time, indexed so that each of a million late jobs can ask about its window.

use std::cmp::Reverse;

use crate::breaks::Breaks;
use crate::min_tree::MinTree;
use model::{Job, Time};

/// The intervals `start..end` in order of start, each with a tag.
pub(super) struct Intervals {
    sorted: Vec<(Time, Time, usize)>,
    ends: MinTree<Reverse<Time>>,
    /// The largest size that each one holds between the common breaks.
    sizes: MinTree<Reverse<Time>>,
}

impl Intervals {
    pub fn new(mut sorted: Vec<(Time, Time, usize)>, common: &Breaks) -> Self {
        sorted.sort_unstable();
        let ends = MinTree::new(sorted.iter().map(|&(_, end, _)| Reverse(end)), Reverse(Time::MIN));
        let sizes = sorted.iter().map(|&(start, end, _)| Reverse(common.longest_gap(start, end)));
        Self { ends, sizes: MinTree::new(sizes, Reverse(0)), sorted }
    }

    /// The intervals that share some time with `from..to`, in order of start.
    pub fn meeting(&self, from: Time, to: Time) -> impl Iterator<Item = (Time, Time, usize)> {
        let next = move |index| self.ends.first_at_most(index, Reverse(from.checked_add(1)?));
        let indices = std::iter::successors(next(0), move |&index| next(index + 1));
        indices.map(|index| self.sorted[index]).take_while(move |&(start, ..)| start < to)
    }

    /// The earliest start at which `job` lies inside one interval and meets no common break, and that interval's tag.
    pub fn room(&self, job: &Job, common: &Breaks) -> Option<(Time, usize)> {
        let first = common.first_start(job, Time::MIN)?;
        let later = self.sorted.partition_point(|&(start, ..)| start <= first);
        // An interval that has begun, and ends too soon for the first start, ends too soon for any.
        let begun =
            self.ends.first_at_most(0, Reverse(first + job.processing)).filter(|&index| index < later);
        let (start, _, tag) =
            self.sorted[begun.or_else(|| self.sizes.first_at_most(later, Reverse(job.processing)))?];
        Some((common.first_start(job, start)?, tag))
    }
}
