use super::types::Types;
use crate::breaks::Breaks;
use crate::sort::sort;
use crate::{Halt, Stop};
use model::Time;

/// Free time on one machine with no release or deadline inside: a window, or a part of one allotted
/// to a type. Jobs can run in it in any order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot {
    pub start: Time,
    pub end: Time,
    pub machine: usize,
}

/// The paper's windows, in order of start.
pub(super) fn windows(types: &Types, breaks: &[Breaks], stop: &mut Stop) -> Result<Vec<Slot>, Halt> {
    let mut points = [&types.releases[..], &types.deadlines[..]].concat();
    points.sort_unstable();
    points.dedup();
    let mut windows = Vec::new();
    for (machine, own) in breaks.iter().enumerate() {
        stop.spend(4 * (points.len() + own.all().len()) as u64)?;
        stop.hold(2 * windows.len() * size_of::<Slot>())?;
        let gaps = points.windows(2).flat_map(|pair| own.gaps(pair[0], pair[1]));
        windows.extend(gaps.map(|(start, end)| Slot { start, end, machine }));
    }
    sort(&mut windows, stop)?;
    Ok(windows)
}

/// Each type's allotments: its volume, laid into the windows by earliest deadline, which succeeds
/// for any volumes that the relaxation allows. An allotment ends a window or ends a type, so there
/// are no more of them than windows and types together.
pub(super) fn allot(
    types: &Types,
    windows: &[Slot],
    mut volumes: Vec<u128>,
    stop: &mut Stop,
) -> Result<Vec<Vec<Slot>>, Halt> {
    let mut allotments = vec![Vec::new(); types.len()];
    for window in windows {
        stop.spend(4 + types.len() as u64 / 2)?;
        let mut start = window.start;
        for (kind, volume) in volumes.iter_mut().enumerate() {
            let (release, deadline) = types.window(kind);
            let length = (*volume).min((window.end - start) as u128) as Time;
            if length > 0 && release <= window.start && window.end <= deadline {
                allotments[kind].push(Slot { start, end: start + length, ..*window });
                *volume -= length as u128;
                start += length;
            }
        }
    }
    debug_assert!(volumes.iter().all(|&volume| volume == 0));
    Ok(allotments)
}
