//! What the grid and the jobs fix before any guess: which cells are leaves, and so where a job can end up.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use crate::breaks::Breaks;
use crate::ptas::Grid;
use model::{Job, Time};

/// The paper's O(1): a cell is a leaf if its own jobs have at most this many distinct releases and
/// deadlines together. The counts u add up to q + 1 more.
const LEAF_POINTS: usize = 2;

/// Which job an entry means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Who {
    /// One of the cell's own jobs, by its index in I″.
    Own(usize),
    /// Whichever job stands behind this place of u.
    Counted(usize),
}

/// A job as an entry sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub job: Job,
    pub who: Who,
    /// The depth of the entry that guesses it or sends it down.
    pub depth: usize,
}

pub(super) struct Layout<'a> {
    pub grid: &'a Grid,
    /// The depth and the start of each cell that is no leaf.
    inner: FxHashSet<(usize, Time)>,
}

impl<'a> Layout<'a> {
    /// A job is a cell's own down to the depth that decides it. No job is span-crossing, so its
    /// release tells the cell.
    pub fn new(grid: &'a Grid, items: &[Item]) -> Self {
        let mut layout = Self { grid, inner: FxHashSet::default() };
        let mut points: BTreeMap<_, BTreeSet<Time>> = BTreeMap::new();
        for Item { job, depth, .. } in items {
            for depth in 0..=*depth {
                let cell = (depth, layout.cell(depth, job.release));
                points.entry(cell).or_default().extend([job.release, job.deadline]);
            }
        }
        layout.inner =
            points.into_iter().filter(|(_, own)| own.len() > LEAF_POINTS).map(|(cell, _)| cell).collect();
        layout
    }

    /// The start of the cell of this depth that holds `time`.
    pub fn cell(&self, depth: usize, time: Time) -> Time {
        depth.checked_sub(1).map_or(0, |level| self.grid.line_before(level, time))
    }

    /// The length of the cells of this depth, which is at least 1.
    pub fn length(&self, depth: usize) -> Time {
        self.grid.length(depth - 1)
    }

    /// Whether the cell of this depth that holds `time` is a leaf.
    pub fn is_leaf(&self, depth: usize, time: Time) -> bool {
        !self.inner.contains(&(depth, self.cell(depth, time)))
    }

    /// Whether an entry of this depth sends a job of this size down, and does not guess it.
    pub fn is_small(&self, depth: usize, size: Time) -> bool {
        size < self.grid.length(depth + 2)
    }

    /// The first line that the item may not cross if it starts at `start`. Each entry that sends it
    /// down confines it to a sub-cell, until one guesses it or is a leaf.
    fn next_line(&self, item: &Item, start: Time) -> Time {
        let sends = |&depth: &usize| self.is_small(depth, item.job.processing) && !self.is_leaf(depth, start);
        let last = (item.depth..).take_while(sends).last();
        last.map_or(Time::MAX, |depth| self.grid.line_after(depth + 1, start + 1))
    }

    /// The ranges of starts, each from its first to its last, that the item has on a machine from `time` on.
    pub fn starts(&self, item: &Item, breaks: &Breaks, time: Time) -> impl Iterator<Item = (Time, Time)> {
        let size = item.job.processing;
        breaks.gaps(time.max(item.job.release), item.job.deadline).flat_map(move |(mut from, to)| {
            let stretches = std::iter::from_fn(move || {
                let first = from;
                (to - first >= size).then(|| {
                    from = self.next_line(item, first).min(to);
                    (first, from - size)
                })
            });
            stretches.filter(|(first, last)| first <= last)
        })
    }

    /// The first of these starts.
    pub fn earliest(&self, item: &Item, breaks: &Breaks, time: Time) -> Option<Time> {
        self.starts(item, breaks, time).next().map(|(first, _)| first)
    }
}
