//! The first step of every algorithm: it sets aside the windows that are too short, and the jobs that take no
//! time.

mod choices;

pub(crate) use choices::{Choice, Choices};
use model::{Instance, Job, Placement, Schedule, Time, Window};

/// Gives `each` the windows that need deciding, with their jobs. Returns the jobs that have a window of
/// size 0, placed there. They belong to every schedule.
#[inline]
pub(crate) fn undecided_windows(instance: &Instance, mut each: impl FnMut(usize, Window)) -> Vec<Placement> {
    let (mut instant, has_several) = (Vec::new(), instance.has_windows());
    for job in 0..instance.jobs().len() {
        let fitting = || instance.windows(job).filter(|window| window.as_job().fits());
        let is_decided = has_several && fitting().any(|window| window.processing == 0);
        for window in fitting() {
            if window.processing == 0 {
                instant.push(Placement::new(job, window.machines().map_or(0, |own| own[0]), window.release));
                break;
            } else if !is_decided {
                each(job, window);
            }
        }
    }
    instant
}

/// The jobs that need deciding, of an instance with one window for each. They are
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

impl Runnable {
    pub fn new(instance: &Instance) -> Self {
        let mut indices = Vec::new();
        let instant = undecided_windows(instance, |job, _| indices.push(job));
        let all = || indices.iter().map(|&job| instance.jobs()[job]);
        let origin = all().map(|job| job.release).min().unwrap_or(0);
        let jobs =
            all().map(|job| Job::new(job.release - origin, job.deadline - origin, job.processing)).collect();
        Self { jobs, origin, indices, instant }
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
