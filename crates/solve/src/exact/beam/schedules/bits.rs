//! Sets of jobs as slices of words. A bit past the end is absent, and changing it does nothing.

#[inline]
pub fn has(set: &[u64], bit: u32) -> bool {
    set.get(bit as usize / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
}

#[inline]
pub fn put(set: &mut [u64], bit: u32, on: bool) {
    if let Some(word) = set.get_mut(bit as usize / 64) {
        *word = *word & !(1 << (bit % 64)) | u64::from(on) << (bit % 64);
    }
}

/// The first bit from `from` on that is in `set` and not in `without`.
#[inline]
pub fn first_from(set: &[u64], without: &[u64], from: u32) -> Option<u32> {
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

/// Visits the bits of the set with these words, highest first.
#[inline]
pub fn for_each_falling(
    words: impl DoubleEndedIterator<Item = u64> + ExactSizeIterator,
    mut visit: impl FnMut(u32),
) {
    for (index, mut word) in words.enumerate().rev() {
        while let Some(bit) = word.checked_ilog2() {
            visit(index as u32 * 64 + bit);
            word ^= 1 << bit;
        }
    }
}
