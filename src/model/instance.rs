use super::{Job, Time};

pub(crate) const MAX_JOBS: usize = 10_000_000;
pub(crate) const MAX_MACHINES: usize = 10_000;
/// Half the range of `Time`, so that a time plus a size cannot overflow once time starts at 0.
pub(crate) const MAX_HORIZON: Time = 1 << 62;

/// A stretch of time `start..end` in which a machine runs no job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Block {
    /// The machine, or `None` for all of them.
    pub machine: Option<usize>,
    /// The first blocked instant.
    pub start: Time,
    /// The first instant that is free again.
    pub end: Time,
}

impl Block {
    /// Blocks `start..end` on one machine, or on all if `machine` is `None`.
    pub const fn new(machine: Option<usize>, start: Time, end: Time) -> Self {
        Self { machine, start, end }
    }
}

/// Why jobs and machines do not make an [`Instance`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// This many machines are too few or too many.
    #[error("the number of machines must be from 1 to {MAX_MACHINES}, not {0}")]
    Machines(usize),
    /// This many jobs are too many.
    #[error("{0} jobs are more than the limit of {MAX_JOBS}")]
    TooManyJobs(usize),
    /// The job at this index has a size below zero.
    #[error("the job at index {0} has a negative size")]
    NegativeSize(usize),
    /// The times lie too far apart.
    #[error("the times span more than 2^62 units; use a coarser unit")]
    Horizon,
    /// The block at this index ends before it starts, or names a machine that does not exist.
    #[error("the blocked interval at index {0} ends before it starts or names a missing machine")]
    Block(usize),
}

/// Jobs and identical machines. A value of this type is within every limit.
///
/// A job that cannot fit its window is allowed, and is late in every schedule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    jobs: Vec<Job>,
    machines: usize,
    blocked: Vec<Block>,
}

impl Instance {
    /// Checks the limits: 10 million jobs, 1 to 10,000 machines, no negative size, and releases
    /// and deadlines within 2⁶² of each other.
    pub fn new(jobs: Vec<Job>, machines: usize) -> Result<Self, InstanceError> {
        if !(1..=MAX_MACHINES).contains(&machines) {
            return Err(InstanceError::Machines(machines));
        }
        if jobs.len() > MAX_JOBS {
            return Err(InstanceError::TooManyJobs(jobs.len()));
        }
        if let Some(index) = jobs.iter().position(|job| job.processing < 0) {
            return Err(InstanceError::NegativeSize(index));
        }
        let times = || jobs.iter().flat_map(|job| [job.release, job.deadline]);
        let horizon = times().max().unwrap_or(0).abs_diff(times().min().unwrap_or(0));
        if horizon > MAX_HORIZON.unsigned_abs() {
            return Err(InstanceError::Horizon);
        }
        Ok(Self { jobs, machines, blocked: Vec::new() })
    }

    /// The same jobs on machines that are unavailable during `blocked`. Blocks may overlap.
    pub fn with_blocked(mut self, mut blocked: Vec<Block>) -> Result<Self, InstanceError> {
        let broken = |b: &Block| b.end < b.start || b.machine.is_some_and(|k| k >= self.machines);
        if let Some(index) = blocked.iter().position(broken) {
            return Err(InstanceError::Block(index));
        }
        blocked.retain(|block| block.start < block.end);
        self.blocked = blocked;
        Ok(self)
    }

    /// The jobs. Schedules name them by their index here.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The number of machines, m.
    pub fn machines(&self) -> usize {
        self.machines
    }

    /// The blocked intervals, none of them empty.
    pub fn blocked(&self) -> &[Block] {
        &self.blocked
    }

    /// The distinct sizes in increasing order. Their number is c.
    pub fn sizes(&self) -> Vec<Time> {
        let mut sizes: Vec<Time> = self.jobs.iter().map(|job| job.processing).collect();
        sizes.sort_unstable();
        sizes.dedup();
        sizes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_instance_past_a_limit_cannot_be_built() {
        let build = |job, machines| Instance::new(vec![job], machines).err();
        assert_eq!(build(Job::new(-1, MAX_HORIZON - 1, 1), 1), None);
        assert_eq!(build(Job::new(-1, MAX_HORIZON, 1), 1), Some(InstanceError::Horizon));
        assert_eq!(build(Job::new(Time::MAX, Time::MIN, 1), 1), Some(InstanceError::Horizon));
        assert_eq!(build(Job::new(0, 1, -1), 1), Some(InstanceError::NegativeSize(0)));
        assert_eq!(build(Job::new(0, 1, 1), 0), Some(InstanceError::Machines(0)));
    }

    #[test]
    fn a_block_needs_its_machine_and_its_ends_in_order() {
        let block = |block| Instance::new(vec![], 2).unwrap().with_blocked(vec![block]).err();
        assert_eq!(block(Block::new(Some(1), 0, 5)), None);
        assert_eq!(block(Block::new(Some(2), 0, 5)), Some(InstanceError::Block(0)));
        assert_eq!(block(Block::new(None, 5, 0)), Some(InstanceError::Block(0)));
    }
}
