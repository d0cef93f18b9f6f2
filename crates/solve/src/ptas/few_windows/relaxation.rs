//! The bound: jobs may be interrupted, shared between machines, and run in part for a part of their
//! value. All that remains is that the jobs inside each stretch from a release to a deadline fit in
//! its free machine time. These limits form a polymatroid, so smallest first is optimal.

use super::types::Types;
use crate::breaks::Breaks;
use crate::{Halt, Stop};
use model::Time;

/// The unit in which parts of jobs are added up. Each part is rounded up, so the sum stays a bound.
const WHOLE: u128 = 1 << 32;
const WORK_TO_START: u64 = 60;

/// The relaxation's optimum.
pub(super) struct Relaxed {
    /// No schedule runs more of the jobs that are left.
    pub bound: usize,
    /// The machine time that each type gets.
    pub volumes: Vec<u128>,
}

/// Relaxes what is left once the items marked in `used` are placed and machine k is taken up to
/// `free[k]`. A job smaller than a used one of its type is owed: it must run, as some optimum runs
/// the smallest jobs of each type. Gives `None` if the owed jobs cannot.
pub(super) fn relax(
    types: &Types,
    breaks: &[Breaks],
    free: &[Time],
    used: &[bool],
    stop: &mut Stop,
) -> Result<Option<Relaxed>, Halt> {
    stop.spend(WORK_TO_START + used.len() as u64 / 2)?;
    let mut room = Room::new(types, breaks, free, stop)?;
    let mut volumes = vec![0; types.len()];
    let mut owed_below = vec![0; types.len()];
    let mut owed = 0;
    for (place, item) in types.items[..used.len()].iter().enumerate().rev() {
        if used[place] {
            owed_below[item.kind] = owed_below[item.kind].max(place);
        } else if place < owed_below[item.kind] {
            if item.size > room.longest[item.kind] {
                return Ok(None);
            }
            volumes[item.kind] += item.size as u128;
            owed += 1;
        }
    }
    for (kind, &volume) in volumes.iter().enumerate().filter(|(_, volume)| **volume > 0) {
        if room.take(types, kind, volume, stop)? < volume {
            return Ok(None);
        }
    }

    let mut value = owed * WHOLE;
    let mut full = vec![false; types.len()];
    // The totals of the smallest one, two, three… jobs that fit somewhere.
    let mut totals: Vec<Time> = Vec::new();
    for (place, item) in types.items.iter().enumerate() {
        stop.spend(1)?;
        if used.get(place) == Some(&true) || item.size > room.longest[item.kind] {
            continue;
        }
        totals.push(totals.last().unwrap_or(&0).saturating_add(item.size));
        if place >= owed_below[item.kind] && !full[item.kind] {
            let size = item.size as u128;
            let taken = room.take(types, item.kind, size, stop)?;
            volumes[item.kind] += taken;
            full[item.kind] = taken < size;
            value += if taken == size { WHOLE } else { (taken * WHOLE).div_ceil(size) };
        }
    }
    // Where gaps are short, what is wasted at the end of each is the stronger limit.
    let by_gaps: usize = room.gaps.iter().map(|&gap| totals.partition_point(|&total| total <= gap)).sum();
    Ok(Some(Relaxed { bound: by_gaps.min((value / WHOLE) as usize), volumes }))
}

/// The free machine time.
struct Room {
    /// How much is left from each release to each deadline, a row for each release.
    slack: Vec<u128>,
    /// For each type, the longest free interval inside its window.
    longest: Vec<Time>,
    /// The length of each free interval.
    gaps: Vec<Time>,
}

impl Room {
    fn new(types: &Types, breaks: &[Breaks], free: &[Time], stop: &mut Stop) -> Result<Self, Halt> {
        let points = || types.releases.iter().chain(&types.deadlines);
        let (first, last) = types.horizon();
        let mut free_before = vec![0_u128; points().count()];
        let (mut longest, mut gaps) = (vec![0; types.len()], Vec::new());
        for (own, &free) in breaks.iter().zip(free) {
            for (from, to) in own.gaps(free.max(first), last) {
                stop.spend(4 + (free_before.len() + longest.len()) as u64 / 2)?;
                for (total, point) in free_before.iter_mut().zip(points()) {
                    *total += (point.clamp(&from, &to) - from) as u128;
                }
                for (kind, longest) in longest.iter_mut().enumerate() {
                    let (release, deadline) = types.window(kind);
                    *longest = (deadline.min(to) - release.max(from)).max(*longest);
                }
                gaps.push(to - from);
            }
        }
        let (starts, ends) = free_before.split_at(types.releases.len());
        stop.spend((starts.len() * ends.len()) as u64 / 2)?;
        let slack = starts.iter().flat_map(|&start| ends.iter().map(move |end| end.saturating_sub(start)));
        Ok(Self { slack: slack.collect(), longest, gaps })
    }

    /// Gives a type as much of `wanted` as every stretch around its window can spare.
    fn take(&mut self, types: &Types, kind: usize, wanted: u128, stop: &mut Stop) -> Result<u128, Halt> {
        let ((release, deadline), width) = (types.points[kind], types.deadlines.len());
        stop.spend(2 + ((release + 1) * (width - deadline)) as u64 / 2)?;
        let rows = &mut self.slack[..(release + 1) * width];
        let taken =
            rows.chunks(width).flat_map(|row| &row[deadline..]).fold(wanted, |least, &s| least.min(s));
        rows.chunks_mut(width).flat_map(|row| &mut row[deadline..]).for_each(|slack| *slack -= taken);
        Ok(taken)
    }
}
