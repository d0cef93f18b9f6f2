use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::exact::Lines;
use model::{Job, Time};

/// Here q = λ² reaches every horizon: the grid is one level of unit cells, and reduces nothing.
pub(super) const MAX_LAMBDA: u64 = 1 << 31;

/// The paper's nested partitions of time, for jobs whose first release is 0.
///
/// The horizon is padded to T, a power of q = λ². Level i has cells of length ℓ_i = T/q^(i+1), down
/// to 1, and one offset shifts the lines of all levels.
#[derive(Clone, Debug)]
pub struct Grid {
    lambda: Time,
    offset: Time,
    /// ℓ_0, ℓ_1, …, 1. T may pass 64 bits, but ℓ_0 is at most the horizon.
    lengths: Vec<Time>,
}

impl Grid {
    /// The grid with a line of every level at `offset`.
    pub fn new(jobs: &[Job], lambda: u64, offset: Time) -> Self {
        let horizon = jobs.iter().map(|job| job.deadline).max().unwrap_or(0);
        let lambda = lambda.clamp(2, MAX_LAMBDA) as Time;
        let finer = |&length: &Time| length.checked_mul(lambda * lambda).filter(|&next| next < horizon);
        let mut lengths: Vec<Time> = std::iter::successors(Some(1), finer).collect();
        lengths.reverse();
        Self { lambda, offset: offset.rem_euclid(lengths[0]), lengths }
    }

    /// The grid with a uniform offset in `0..ℓ_0`. It depends on the jobs, so that the instances of
    /// a sweep do not share one offset, but not on their order.
    pub fn draw(jobs: &[Job], lambda: u64, seed: u64) -> Self {
        let sum = |field: fn(&Job) -> Time| jobs.iter().map(field).fold(0, Time::wrapping_add) as u64;
        let words = [seed, lambda, sum(|job| job.release), sum(|job| job.deadline)];
        let mut rng = ChaCha8Rng::from_seed(std::array::from_fn(|i| words[i / 8].to_le_bytes()[i % 8]));
        let grid = Self::new(jobs, lambda, 0);
        Self { offset: rng.random_range(0..grid.lengths[0]), ..grid }
    }

    pub fn lambda(&self) -> u64 {
        self.lambda as u64
    }

    /// The first line of level 0.
    pub fn offset(&self) -> Time {
        self.offset
    }

    pub fn levels(&self) -> usize {
        self.lengths.len()
    }

    /// ℓ_level, rounded down: 0 past the last level.
    pub fn length(&self, level: usize) -> Time {
        self.lengths.get(level).copied().unwrap_or(0)
    }

    /// The last line of this level at or before `time`: the start of the cell that holds it.
    pub fn line_before(&self, level: usize, time: Time) -> Time {
        time - (time - self.offset).rem_euclid(self.lengths[level])
    }

    /// The first line of this level at or after `time`.
    pub fn line_after(&self, level: usize, time: Time) -> Time {
        time + (self.offset - time).rem_euclid(self.lengths[level])
    }

    /// The least i with λ·ℓ_i ≤ span, or one past the last level.
    pub fn class(&self, job: &Job) -> usize {
        self.lengths.partition_point(|length| length.saturating_mul(self.lambda) > job.span())
    }

    /// Whether a job of class i ≥ 2 has a line of level i − 2 strictly inside its window.
    pub fn is_span_crossing(&self, job: &Job) -> bool {
        let level = self.class(job).checked_sub(2);
        level.is_some_and(|level| self.line_before(level, job.deadline - 1) > job.release)
    }

    /// Whether λ·p < span. The paper counts equality as both tight and loose; here it is tight.
    pub fn is_loose(&self, job: &Job) -> bool {
        job.processing.saturating_mul(self.lambda) < job.span()
    }

    /// The job without its head and tail: if loose, its window is rounded inward to its class's level.
    pub fn trim(&self, job: &Job) -> Job {
        if !self.is_loose(job) {
            return *job;
        }
        let level = self.class(job);
        Job::new(self.line_after(level, job.release), self.line_before(level, job.deadline), job.processing)
    }

    /// The lines that a job of this size may not cross in a canonical schedule: those of the finest
    /// level h with size < ℓ_(h+1), which include the lines of all coarser levels.
    pub(super) fn lines(&self, size: Time) -> Option<Lines> {
        let level = self.lengths.partition_point(|&length| size < length).checked_sub(2)?;
        Some(Lines { offset: self.offset, spacing: self.lengths[level] })
    }
}
