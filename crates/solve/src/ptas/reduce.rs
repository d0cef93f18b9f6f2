use serde::{Deserialize, Serialize};

use super::Grid;
use crate::{Halt, Stop};
use model::{Job, Placement};

/// The work of classing one job and rounding its window.
const WORK_PER_JOB: u64 = 10;

/// How far to reduce an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Steps {
    /// I′: span-crossing jobs are dropped.
    Drop,
    /// I″: loose jobs also lose their heads and tails.
    DropAndTrim,
}

/// What the reductions do to one job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Kept,
    SpanCrossing,
    /// It stays, with this smaller window.
    Trimmed(Job),
    /// It no longer fits once trimmed, which can happen only at λ = 2.
    TrimmedAway,
}

impl Fate {
    pub fn of(job: &Job, grid: &Grid) -> Self {
        if grid.is_span_crossing(job) {
            return Self::SpanCrossing;
        }
        match grid.trim(job) {
            trimmed if trimmed == *job => Self::Kept,
            trimmed if trimmed.fits() => Self::Trimmed(trimmed),
            _ => Self::TrimmedAway,
        }
    }
}

/// How many jobs each reduction touched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    /// Dropped on the way to I′.
    pub span_crossing: usize,
    /// Left in I″ with a smaller window.
    pub trimmed: usize,
    /// Dropped on the way to I″.
    pub trimmed_away: usize,
    /// Left with a line inside their window that they may not run across.
    pub confined: usize,
}

/// The instance I′ or I″.
#[derive(Debug, Default)]
pub(super) struct Reduced {
    pub jobs: Vec<Job>,
    /// For each of `jobs`, its index before the reduction.
    pub indices: Vec<usize>,
    pub tally: Tally,
}

impl Reduced {
    pub fn new(jobs: &[Job], grid: &Grid, steps: Steps, stop: &mut Stop) -> Result<Self, Halt> {
        stop.hold(jobs.len() * size_of::<(Job, usize)>())?;
        let mut reduced = Self::default();
        for (index, job) in jobs.iter().enumerate() {
            stop.spend(WORK_PER_JOB)?;
            match Fate::of(job, grid) {
                Fate::SpanCrossing => reduced.tally.span_crossing += 1,
                _ if steps == Steps::Drop => reduced.keep(index, *job, grid),
                Fate::Kept => reduced.keep(index, *job, grid),
                Fate::TrimmedAway => reduced.tally.trimmed_away += 1,
                Fate::Trimmed(job) => {
                    reduced.tally.trimmed += 1;
                    reduced.keep(index, job, grid);
                }
            }
        }
        Ok(reduced)
    }

    fn keep(&mut self, index: usize, job: Job, grid: &Grid) {
        // A unit job can cross no line. A longer one can if its whole window would.
        let lines = grid.lines(job.processing).filter(|_| job.processing > 1);
        let confined = lines.is_some_and(|lines| lines.earliest(job.release, job.span()) > job.release);
        self.tally.confined += usize::from(confined);
        self.jobs.push(job);
        self.indices.push(index);
    }

    /// Placements of `jobs`, with the indices from before the reduction.
    pub fn restore(&self, placements: Vec<Placement>) -> Vec<Placement> {
        placements.into_iter().map(|p| Placement::new(self.indices[p.job], p.machine, p.start)).collect()
    }
}
