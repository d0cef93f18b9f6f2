//! Lets like windows wait in line, so that a push delays one of them and not all.
//!
//! Released windows of one size and one allowance have the same first start. The most urgent of them is
//! pushed before the others, so only that one, the *leader*, needs looking at.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::presolve::Choice;
use model::{Time, Weight};

/// A window's deadline, job and position.
type Rank = (Time, u32, u32);

struct Queue {
    leader: Rank,
    behind: BinaryHeap<Reverse<Rank>>,
}

pub(super) struct Queues<'a> {
    all: &'a [Choice],
    /// For each window, the allowance with which it last joined a queue.
    joined: Vec<Option<Weight>>,
    /// By size and allowance.
    queues: BTreeMap<(Time, Weight), Queue>,
}

impl<'a> Queues<'a> {
    pub fn new(all: &'a [Choice]) -> Self {
        Self { all, joined: vec![None; all.len()], queues: BTreeMap::new() }
    }

    /// Whether the window at this position now leads its queue. A leader that it replaces must join again.
    pub fn join(&mut self, at: u32, allowance: Weight) -> bool {
        let choice = &self.all[at as usize];
        let rank = (choice.deadline, choice.job() as u32, at);
        self.joined[at as usize] = Some(allowance);
        let empty = Queue { leader: rank, behind: BinaryHeap::new() };
        let queue = self.queues.entry((choice.size, allowance)).or_insert(empty);
        queue.leader = queue.leader.min(rank);
        if queue.leader != rank {
            queue.behind.push(Reverse(rank));
        }
        queue.leader == rank
    }

    /// Takes the window out of its queue, unless that is the one for `allowance`. Gives the next leader, if it led.
    pub fn leave(&mut self, at: u32, allowance: Option<Weight>) -> Option<u32> {
        let joined = self.joined[at as usize].take_if(|joined| Some(*joined) != allowance)?;
        let kind = (self.all[at as usize].size, joined);
        let queue = self.queues.get_mut(&kind).filter(|queue| queue.leader.2 == at)?;
        let Some(Reverse(next)) = queue.behind.pop() else {
            self.queues.remove(&kind);
            return None;
        };
        queue.leader = next;
        Some(next.2)
    }
}
