//! States with the same number of jobs done, stored flat.

use model::Time;

use super::bits::{for_each_falling, put};
use crate::exact::bounds::lagrangian::Load;

/// What follows from a state's times and jobs, kept so that a child need not sum it again.
#[derive(Clone, Copy, Default)]
pub struct Head {
    /// The value of the jobs that ran.
    pub gained: i64,
    /// The sum of the prices of the used jobs that could still start.
    pub spent: i64,
    pub load: Load,
    pub earliness: f32,
    /// The jobs `expiries[..expired]` can no longer start.
    pub expired: u32,
}

/// The states come in order of the time at which their first machine falls free.
pub struct Layer {
    pub heads: Vec<Head>,
    /// For each state, the sorted times at which the machines fall free.
    pub free: Vec<Time>,
    /// For each state, the used jobs that could still start, as bits of the frame.
    pub used: Vec<u64>,
    pub machines: usize,
    pub words: usize,
}

impl Layer {
    /// The layer of the empty schedule.
    pub fn root(ready: &[Time]) -> Self {
        Self {
            heads: vec![Head::default()],

            free: ready.to_vec(),
            used: vec![0],
            machines: ready.len(),
            words: 1,
        }
    }

    /// Keeps the first `states` states.
    pub fn truncate(&mut self, states: usize) {
        self.heads.truncate(states);
        self.free.truncate(states * self.machines);
        self.used.truncate(states * self.words);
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
    pub fn reframe(&mut self, words: usize, moved: impl Fn(u32) -> u32) {
        let mut used = vec![0; self.len() * words];
        for (state, set) in used.chunks_exact_mut(words).enumerate() {
            for_each_falling(self.used(state).iter().copied(), |bit| put(set, moved(bit), true));
        }
        (self.used, self.words) = (used, words);
    }

    /// With its node in the trail.
    pub fn state_bytes(&self) -> usize {
        size_of::<Head>() + 4 + 8 * (self.machines + self.words)
    }
}
