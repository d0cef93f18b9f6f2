//! The released windows of a dispatching rule, in its order of priority.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::WORK_PER_JOB;
use crate::min_tree::MinTree;

use crate::{Halt, Stop};
use model::Time;

/// The rule's two measures, the job, and the position of the choice. The least goes first.
pub(super) type Priority = (Time, Time, u32, u32);

pub(super) enum Waiting {
    /// Without blocks, only the first window is ever asked for.
    Heap(BinaryHeap<Reverse<Priority>>),
    /// Before a block, the first that is short enough. `sizes` has those of the released ones in `order`.
    Sized { order: Vec<Priority>, sizes: MinTree<Time> },
}

impl Waiting {
    /// An empty queue that may come to hold any of these.
    pub fn new(has_blocks: bool, priorities: impl Iterator<Item = Priority>) -> Self {
        if !has_blocks {
            return Self::Heap(BinaryHeap::new());
        }
        let mut order: Vec<Priority> = priorities.collect();
        order.sort_unstable();
        Self::Sized { sizes: MinTree::new(order.iter().map(|_| Time::MAX), Time::MAX), order }
    }

    #[inline]
    pub fn push(&mut self, priority: Priority, size: Time) {
        match self {
            Self::Heap(heap) => heap.push(Reverse(priority)),
            Self::Sized { order, sizes } => sizes.set(order.partition_point(|other| *other < priority), size),
        }
    }

    /// The least size that waits, if there are blocks to wait for.
    pub fn shortest(&self) -> Option<Time> {
        if let Self::Sized { sizes, .. } = self { sizes.least() } else { None }
    }

    /// The first window of at most size `room` that is still `open`. One that is not never is again.
    #[inline]
    pub fn first(
        &mut self,
        room: Time,
        open: impl Fn(Priority) -> bool,
        stop: &mut Stop,
    ) -> Result<Option<Priority>, Halt> {
        loop {
            let (at, first) = match self {
                Self::Heap(heap) => (0, heap.peek().map(|first| first.0)),
                Self::Sized { order, sizes } => {
                    sizes.first_at_most(0, room).map_or((0, None), |at| (at, Some(order[at])))
                }
            };
            if first.is_none_or(&open) {
                return Ok(first);
            }
            stop.spend(WORK_PER_JOB)?;
            match self {
                Self::Heap(heap) => drop(heap.pop()),
                Self::Sized { sizes, .. } => sizes.remove(at),
            }
        }
    }
}
