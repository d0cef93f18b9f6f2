//! Lower bounds on the machines that a set of jobs needs, which hold for any algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{Halt, Stop};
use model::Job;

const WORK_PER_JOB: u64 = 16;

/// A number of machines below which some of `jobs` is late. Each must fit its window. A halt leaves
/// the bound lower.
pub(super) fn machines_needed(mut jobs: Vec<Job>, stop: &mut Stop) -> usize {
    jobs.sort_unstable_by_key(|job| job.release);
    let (mut low, mut high) = (compulsory_peak(&jobs).max(1), jobs.len());
    while low < high {
        let middle = low.midpoint(high);
        let Ok(fits) = fits_as_fluid(&jobs, middle, stop) else { break };
        if fits { high = middle } else { low = middle + 1 }
    }
    low
}

/// Wherever a job starts, it runs from its latest start to its earliest end. This many do so at once.
fn compulsory_peak(jobs: &[Job]) -> usize {
    let parts = jobs.iter().map(|job| (job.latest_start(), job.release + job.processing));
    let mut events: Vec<_> = parts
        .filter(|(start, end)| start < end)
        .flat_map(|(start, end)| [(start, true), (end, false)])
        .collect();
    events.sort_unstable();
    let (mut running, mut peak) = (0, 0);
    for (_, starts) in events {
        running = if starts { running + 1 } else { running - 1 };
        peak = peak.max(running);
    }
    peak
}

/// One machine of speed m that may interrupt jobs can do whatever m machines can, and on it the
/// earliest deadline first is the best order. `jobs` are in order of release.
fn fits_as_fluid(jobs: &[Job], machines: usize, stop: &mut Stop) -> Result<bool, Halt> {
    // Time is counted in work done, so that it stays whole.
    let scaled = |time| i128::from(time) * machines as i128;
    let (mut waiting, mut now) = (BinaryHeap::new(), i128::MIN);
    for next in jobs.iter().map(Some).chain([None]) {
        stop.spend(WORK_PER_JOB)?;
        let until = next.map_or(i128::MAX, |job| scaled(job.release));
        while let Some(Reverse((deadline, work))) = waiting.pop() {
            if now + work > deadline {
                return Ok(false);
            }
            if now + work > until {
                waiting.push(Reverse((deadline, now + work - until)));
                break;
            }
            now += work;
        }
        now = until;
        waiting.extend(next.map(|job| Reverse((scaled(job.deadline), i128::from(job.processing)))));
    }
    Ok(true)
}
