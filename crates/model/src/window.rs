use std::sync::Arc;

use super::{Job, Time};

/// One way to run a job: for `processing` units between `release` and `deadline`, on a machine that it allows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Window {
    /// The earliest start.
    pub release: Time,
    /// The latest end.
    pub deadline: Time,
    /// The job's size in this window.
    pub processing: Time,
    machines: Option<Arc<[usize]>>,
}

impl Window {
    /// A window that allows every machine.
    pub const fn new(release: Time, deadline: Time, processing: Time) -> Self {
        Self { release, deadline, processing, machines: None }
    }

    /// The same window on these machines only, counted from 0. An empty list allows all.
    pub fn on(self, machines: impl IntoIterator<Item = usize>) -> Self {
        let mut machines: Vec<usize> = machines.into_iter().collect();
        machines.sort_unstable();
        machines.dedup();
        Self { machines: (!machines.is_empty()).then(|| machines.into()), ..self }
    }

    /// The machines that it allows, rising, or `None` for all.
    #[inline]
    pub fn machines(&self) -> Option<&[usize]> {
        self.machines.as_deref()
    }

    /// Whether the job may use `machine` in this window.
    #[inline]
    pub fn allows(&self, machine: usize) -> bool {
        self.machines().is_none_or(|machines| machines.binary_search(&machine).is_ok())
    }

    /// Its release, deadline and size, as a job that has no other window.
    #[inline]
    pub const fn as_job(&self) -> Job {
        Job::new(self.release, self.deadline, self.processing)
    }
}

impl From<Job> for Window {
    #[inline]
    fn from(job: Job) -> Self {
        Self::new(job.release, job.deadline, job.processing)
    }
}
