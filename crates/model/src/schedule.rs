use super::Time;

/// Where and when one job runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Placement {
    /// The job's index in its instance.
    pub job: usize,
    /// The machine, counted from 0.
    pub machine: usize,
    /// When the job starts.
    pub start: Time,
}

impl Placement {
    /// Runs `job` on `machine` from `start`.
    pub const fn new(job: usize, machine: usize, start: Time) -> Self {
        Self { job, machine, start }
    }
}

/// The jobs that run, in any order. It means nothing until [`verify`](super::verify()) accepts it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule {
    placements: Vec<Placement>,
}

impl Schedule {
    /// A schedule of these placements.
    pub fn new(placements: Vec<Placement>) -> Self {
        Self { placements }
    }

    /// The placements, in the order given.
    pub fn placements(&self) -> &[Placement] {
        &self.placements
    }

    /// The number of jobs that run.
    pub fn throughput(&self) -> usize {
        self.placements.len()
    }
}

impl FromIterator<Placement> for Schedule {
    fn from_iter<I: IntoIterator<Item = Placement>>(placements: I) -> Self {
        Self::new(placements.into_iter().collect())
    }
}
