//! Multiple knapsack with unit profits: the jobs of one type into that type's allotments.

use std::collections::BTreeSet;

use super::allotment::Slot;
use super::types::Item;
use crate::{Halt, Stop};
use model::{Placement, Time};

const WORK_PER_JOB: u64 = 20;

/// Packs a prefix of `items`, which are smallest first; some optimum is such a prefix.
///
/// If k of them fit in the total length of b allotments, then k − (b − 1) can be packed: when a job
/// of size p is placed, the room left is at least b·p, so some allotment has p. Halving finds how
/// many of the others can be packed too.
pub(super) fn fill(items: &[Item], allotments: &[Slot], stop: &mut Stop) -> Result<Vec<Placement>, Halt> {
    let length: u128 = allotments.iter().map(|slot| (slot.end - slot.start) as u128).sum();
    let left =
        items.iter().scan(length, |left, item| left.checked_sub(item.size as u128).map(|rest| *left = rest));
    let mut most = left.count();
    let sure = (most + 1).saturating_sub(allotments.len()).min(most);
    let mut best = best_fit(&items[..sure], allotments, stop)?.expect("all but b − 1 jobs can be packed");
    while best.len() < most {
        let middle = (best.len() + most).div_ceil(2);
        match best_fit(&items[..middle], allotments, stop)? {
            Some(packing) => best = packing,
            None => most = middle - 1,
        }
    }
    Ok(best)
}

/// Puts each job, largest first, where it leaves the least room. Gives `None` if one does not fit.
fn best_fit(items: &[Item], allotments: &[Slot], stop: &mut Stop) -> Result<Option<Vec<Placement>>, Halt> {
    let mut rooms: BTreeSet<(Time, usize)> = BTreeSet::new();
    for (place, slot) in allotments.iter().enumerate() {
        stop.spend(WORK_PER_JOB)?;
        rooms.insert((slot.end - slot.start, place));
    }
    let mut placements = Vec::with_capacity(items.len());
    for item in items.iter().rev() {
        stop.spend(WORK_PER_JOB)?;
        let Some(&(room, place)) = rooms.range((item.size, 0)..).next() else { return Ok(None) };
        rooms.remove(&(room, place));
        rooms.insert((room - item.size, place));
        placements.push(Placement::new(item.job, allotments[place].machine, allotments[place].end - room));
    }
    Ok(Some(placements))
}
