use crate::{Halt, Stop};

const WORK_PER_ITEM: u64 = 8;

/// Sorts in pieces short enough for a time limit to be noticed between them.
pub(crate) fn sort<T: Ord>(items: &mut [T], stop: &mut Stop) -> Result<(), Halt> {
    const PIECE: usize = 1 << 15;
    if items.len() <= PIECE {
        items.sort_unstable();
        return stop.spend(items.len() as u64 * WORK_PER_ITEM);
    }
    stop.spend(items.len() as u64)?;
    let (below, _, above) = items.select_nth_unstable(items.len() / 2);
    sort(below, stop)?;
    sort(above, stop)
}
