//! Gives each job near the current layer a bit, so that a set of used jobs is a few words.

use super::problem::{Problem, Task};

pub(super) const NO_BIT: u32 = u32::MAX;

/// The job at one bit.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub task: Task,
    pub index: u32,
    /// The first bit of the next size.
    pub kind_end: u32,
}

pub(super) struct Frame {
    /// By size, then by latest start: the first free bit of a size is Jackson's choice.
    pub slots: Vec<Slot>,
    /// For each task, its bit or `NO_BIT`.
    pub bit: Vec<u32>,
    /// The tasks from this one on have not had a bit yet.
    pub reach: usize,
    pub words: usize,
}

impl Frame {
    pub fn new(problem: &Problem) -> Self {
        Self { slots: Vec::new(), bit: vec![NO_BIT; problem.tasks.len()], reach: 0, words: 1 }
    }

    /// Drops the jobs that cannot start from `now` on, and admits at least those before `reach`.
    /// Returns the new bit of each old one.
    pub fn advance(&mut self, problem: &Problem, now: i64, reach: usize) -> Vec<u32> {
        let old: Vec<u32> = self.slots.iter().map(|slot| slot.index).collect();
        for &index in &old {
            self.bit[index as usize] = NO_BIT;
        }
        self.slots.retain(|slot| slot.task.latest >= now);
        let needed = self.slots.len() + reach.saturating_sub(self.reach);
        // Room to spare makes this rare.
        self.words = (needed + needed / 8 + 8).div_ceil(64);
        let reach = (self.reach + 64 * self.words - self.slots.len()).min(problem.tasks.len());
        self.slots.extend((self.reach..reach).map(|index| Slot {
            task: problem.tasks[index],
            index: index as u32,
            kind_end: 0,
        }));
        self.reach = reach;
        self.slots.sort_by_key(|slot| (slot.task.kind, slot.task.latest));
        let mut end = 0;
        for kind in self.slots.chunk_by_mut(|a, b| a.task.kind == b.task.kind) {
            for (slot, bit) in kind.iter().zip(end..) {
                self.bit[slot.index as usize] = bit;
            }
            end += kind.len() as u32;
            kind.iter_mut().for_each(|slot| slot.kind_end = end);
        }
        old.iter().map(|&index| self.bit[index as usize]).collect()
    }
}

#[inline]
pub(super) fn has(set: &[u64], bit: u32) -> bool {
    set.get(bit as usize / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
}

/// Sets or clears a bit. `NO_BIT` is left alone.
#[inline]
pub(super) fn put(set: &mut [u64], bit: u32, on: bool) {
    if let Some(word) = set.get_mut(bit as usize / 64) {
        *word = *word & !(1 << (bit % 64)) | u64::from(on) << (bit % 64);
    }
}

/// The first bit from `from` on that is in `set` and not in `without`.
#[inline]
pub(super) fn first_from(set: &[u64], without: &[u64], from: u32) -> Option<u32> {
    let mut mask = u64::MAX << (from % 64);
    for index in from as usize / 64..set.len() {
        let word = set[index] & !without[index] & mask;
        if word != 0 {
            return Some(index as u32 * 64 + word.trailing_zeros());
        }
        mask = u64::MAX;
    }
    None
}

#[inline]
pub(super) fn for_each_bit(set: &[u64], mut visit: impl FnMut(u32)) {
    for (index, &word) in set.iter().enumerate() {
        let mut word = word;
        while word != 0 {
            visit(index as u32 * 64 + word.trailing_zeros());
            word &= word - 1;
        }
    }
}
