/// A point in time or a duration, in whole units.
pub type Time = i64;

/// A job: on time if it runs for `processing` units, unbroken, between `release` and `deadline`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Job {
    /// The earliest start, r.
    pub release: Time,
    /// The latest end, d.
    pub deadline: Time,
    /// The size, p.
    pub processing: Time,
}

impl Job {
    /// A job with window `release..deadline` and size `processing`.
    pub const fn new(release: Time, deadline: Time, processing: Time) -> Self {
        Self { release, deadline, processing }
    }

    /// Whether the job is on time when it has a machine to itself.
    pub fn fits(&self) -> bool {
        i128::from(self.release) + i128::from(self.processing) <= i128::from(self.deadline)
    }

    /// The length of the window, d − r.
    #[inline]
    pub fn span(&self) -> Time {
        self.deadline.saturating_sub(self.release)
    }

    /// The last start that meets the deadline, d − p.
    #[inline]
    pub fn latest_start(&self) -> Time {
        self.deadline.saturating_sub(self.processing)
    }
}
