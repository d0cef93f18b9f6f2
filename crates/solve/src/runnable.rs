use model::{Instance, Job, Placement, Schedule, Time};

/// The part of an instance that needs deciding: the jobs that fit their windows and take time,
/// shifted so that the first release is 0. All their times then lie in `0..=2^62`.
pub struct Runnable {
    pub jobs: Vec<Job>,
    /// The instance's time at this time 0.
    pub origin: Time,
    /// For each of `jobs`, its index in the instance.
    pub indices: Vec<usize>,
    /// The jobs of size 0 that are on time, placed. They belong to every schedule.
    pub instant: Vec<Placement>,
}

/// The indices of the jobs that fit their windows and take time.
pub(super) fn undecided(jobs: &[Job]) -> impl Iterator<Item = usize> {
    (0..jobs.len()).filter(|&j| jobs[j].processing > 0 && jobs[j].fits())
}

/// The jobs of size 0 that are on time, each on machine 0 at its release.
pub(super) fn instant(jobs: &[Job]) -> impl Iterator<Item = Placement> {
    let on_time = jobs.iter().enumerate().filter(|(_, job)| job.processing == 0 && job.fits());
    on_time.map(|(index, job)| Placement::new(index, 0, job.release))
}

impl Runnable {
    pub fn new(instance: &Instance) -> Self {
        let all = instance.jobs();
        let indices: Vec<usize> = undecided(all).collect();
        let origin = indices.iter().map(|&j| all[j].release).min().unwrap_or(0);
        let shifted = |job: &Job| Job::new(job.release - origin, job.deadline - origin, job.processing);
        Self {
            jobs: indices.iter().map(|&j| shifted(&all[j])).collect(),
            instant: instant(all).collect(),
            origin,
            indices,
        }
    }

    /// The instance's schedule, given placements of `jobs`.
    pub fn schedule(&self, placements: impl IntoIterator<Item = Placement>) -> Schedule {
        placements
            .into_iter()
            .map(|p| Placement::new(self.indices[p.job], p.machine, p.start + self.origin))
            .chain(self.instant.iter().copied())
            .collect()
    }

    /// The instance's upper bound, given one on `jobs`.
    pub fn bound(&self, bound: usize) -> usize {
        bound + self.instant.len()
    }
}
