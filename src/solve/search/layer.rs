//! States with the same number of jobs done, stored flat.

use super::frame::{for_each_bit, put};
use crate::model::Time;

#[derive(Clone, Copy)]
pub(super) struct Head {
    /// The sum of the prices of the used jobs that could still start.
    pub spent: i64,
    /// The jobs `by_latest[..expired]` can no longer start.
    pub expired: u32,
}

#[derive(Default)]
pub(super) struct Layer {
    pub heads: Vec<Head>,
    /// Each state's node in the trail.
    pub nodes: Vec<u32>,
    /// For each state, the sorted times at which the machines fall free.
    pub free: Vec<Time>,
    /// For each state, the used jobs that could still start, as bits of the frame.
    pub used: Vec<u64>,
    pub machines: usize,
    pub words: usize,
}

impl Layer {
    pub fn clear(&mut self, machines: usize, words: usize) {
        self.heads.clear();
        self.nodes.clear();
        self.free.clear();
        self.used.clear();
        (self.machines, self.words) = (machines, words);
    }

    pub fn len(&self) -> usize {
        self.heads.len()
    }

    #[inline]
    pub fn free(&self, state: usize) -> &[Time] {
        &self.free[state * self.machines..][..self.machines]
    }

    #[inline]
    pub fn used(&self, state: usize) -> &[u64] {
        &self.used[state * self.words..][..self.words]
    }

    /// Moves every set to a new frame, given the new bit of each old one.
    pub fn reframe(&mut self, moved: &[u32], words: usize) {
        let mut used = vec![0; self.len() * words];
        for (state, set) in used.chunks_exact_mut(words).enumerate() {
            for_each_bit(self.used(state), |bit| put(set, moved[bit as usize], true));
        }
        (self.used, self.words) = (used, words);
    }
}
