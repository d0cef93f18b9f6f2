//! The time-indexed linear program: shares of placements, at most 1 for a job and `capacity` at a time.
//!
//! Only the starts of left-shifted schedules are kept: a release, the end of a block, or the end of
//! another kept start. Two placements overlap only if both hold such a time, so those are its *points*.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::breaks::{BlockedTime, Breaks};
use crate::guarantee::machines_are_alike;
use crate::presolve::{Choice, Choices};
use crate::{Halt, SolveError, Stop};
use model::{Instance, Placement, Time, Weight};

/// The stated reach, in pairs of a size and a start, and of a window and a start.
const MAX_STARTS: usize = 2_000_000;
const MAX_PLACEMENTS: usize = 10_000_000;

/// A placement, which holds the points `from..to`. Its job is an index of `Program::jobs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Interval {
    pub from: u32,
    pub to: u32,
    pub job: u32,
}

pub(super) struct ProgramJob {
    index: usize,
    pub value: Weight,
    /// Each is a range of `Program::starts`, and none is empty.
    pub windows: Vec<Range<usize>>,
}

/// Like machines are one timeline of capacity m. Others are laid end to end, with capacity 1.
pub(super) struct Program {
    pub capacity: usize,
    /// The machine and the time of each point.
    pub points: Vec<(usize, Time)>,
    /// For each machine and size, the first point of each start in order, and the point after its last.
    pub starts: Vec<(u32, u32)>,
    pub jobs: Vec<ProgramJob>,
}

impl Program {
    /// The inner error says that the program would be past the stated reach.
    pub fn new(
        instance: &Instance,
        choices: &Choices,
        stop: &mut Stop,
    ) -> Result<Result<Self, SolveError>, Halt> {
        let too_large = |most: usize, what: &str| {
            Ok(Err(SolveError::Skipped(format!(
                "lp-rounding would need more than {most} {what}; use a coarser unit of time, or two-phase"
            ))))
        };
        let m = instance.machines();
        let (capacity, timelines) = if machines_are_alike(instance) { (m, 1) } else { (1, m) };
        let job = |index| ProgramJob { index, value: instance.value(index), windows: Vec::new() };
        let jobs = (0..instance.jobs().len()).map(job).collect();
        let mut program = Self { capacity, points: Vec::new(), starts: Vec::new(), jobs };
        let (blocked, mut placements) = (BlockedTime::new(instance), 0);
        for machine in 0..timelines {
            // A machine with few starts counts little work, though all windows and breaks are copied for it.
            stop.poll()?;
            let positions = choices.with_own(&choices.shared, machine);
            let windows: Vec<Choice> = positions.iter().map(|&at| choices.all[at as usize]).collect();
            let Some(of_size) = program.add_starts(machine, &windows, &blocked.of(machine), stop)? else {
                return too_large(MAX_STARTS, "starts of a size");
            };
            for window in windows {
                let Some(all) = of_size.get(&window.size) else { continue };
                let [first, end] = [window.release, window.latest_start() + 1].map(|time| {
                    all.start
                        + program.starts[all.clone()]
                            .partition_point(|start| program.points[start.0 as usize].1 < time)
                });
                program.jobs[window.job()].windows.extend((first < end).then_some(first..end));
                placements += end - first;
            }
            if placements > MAX_PLACEMENTS {
                return too_large(MAX_PLACEMENTS, "placements");
            }
        }
        program.jobs.retain(|job| !job.windows.is_empty());
        // Neighbours in the list then read the same prices.
        program.jobs.sort_by_key(|job| program.starts[job.windows[0].start]);
        Ok(Ok(program))
    }

    /// Where `interval` runs, if its colour is for the like machine of this `round`.
    pub fn placement(&self, interval: &Interval, round: usize) -> Placement {
        let (machine, start) = self.points[interval.from as usize];
        Placement::new(self.jobs[interval.job as usize].index, machine + round, start)
    }

    pub fn remove_jobs(&mut self, placed: &[Interval]) {
        placed.iter().for_each(|interval| self.jobs[interval.job as usize].windows.clear());
        self.jobs.retain(|job| !job.windows.is_empty());
    }

    /// Adds the points and starts of a machine, whose windows are in order of release. Gives the range of
    /// `starts` for each size, unless there are too many.
    fn add_starts(
        &mut self,
        machine: usize,
        windows: &[Choice],
        breaks: &Breaks,
        stop: &mut Stop,
    ) -> Result<Option<BTreeMap<Time, Range<usize>>>, Halt> {
        let (mut of_size, mut count) = (BTreeMap::<Time, Vec<usize>>::new(), self.starts.len());
        let mut ahead: BTreeSet<Time> = windows.iter().map(|window| window.release).collect();
        let mut unreleased = windows.iter().peekable();
        // For each size, the last start of its released windows.
        let mut open: BTreeMap<Time, Time> = BTreeMap::new();
        while let Some(now) = ahead.pop_first() {
            while let Some(window) = unreleased.next_if(|window| window.release <= now) {
                let last = open.entry(window.size).or_insert(now);
                *last = window.latest_start().max(*last);
            }
            open.retain(|_, last| now <= *last);
            stop.spend(16 * (1 + open.len() as u64))?;
            let (stretch, before) = (breaks.next_gap(now), count);
            for &size in open.keys() {
                if now < stretch.start {
                    ahead.insert(stretch.start);
                } else if stretch.end < now + size {
                    ahead.insert(stretch.end);
                } else {
                    of_size.entry(size).or_default().push(self.points.len());
                    ahead.insert(now + size);
                    count += 1;
                }
            }
            if count > MAX_STARTS {
                return Ok(None);
            }
            self.points.extend((count > before).then_some((machine, now)));
        }

        let ranges = of_size.into_iter().map(|(size, firsts)| {
            let (begin, mut to) = (self.starts.len(), 0);
            for from in firsts {
                let end = self.points[from].1 + size;
                to = to.max(from);
                to += self.points[to..].iter().take_while(|point| point.1 < end).count();
                self.starts.push((from as u32, to as u32));
            }
            (size, begin..self.starts.len())
        });
        Ok(Some(ranges.collect()))
    }
}
