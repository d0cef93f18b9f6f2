use model::Time;

/// Evenly spaced points in time that a job may touch but not run across.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lines {
    /// One of the lines, from 0 to 2^62.
    pub offset: Time,
    /// The distance between lines: no less than the size of the jobs, and at most 2^62.
    pub spacing: Time,
}

impl Lines {
    /// The distance from `time` to the first line after it.
    fn room(self, time: Time) -> Time {
        self.spacing - (time - self.offset).rem_euclid(self.spacing)
    }

    /// The same lines on a clock that reads 0 at `origin`.
    pub fn seen_from(self, origin: Time) -> Self {
        Self { offset: (self.offset - origin).rem_euclid(self.spacing), ..self }
    }

    /// The same lines on a clock that runs backwards from `end`.
    pub fn mirrored(self, end: Time) -> Self {
        Self { offset: (end - self.offset).rem_euclid(self.spacing), ..self }
    }

    /// The first start from `time` on at which a job of this size crosses no line.
    pub fn earliest(self, time: Time, size: Time) -> Time {
        let room = self.room(time);
        if room < size { time + room } else { time }
    }

    /// The last start up to `time` at which a job of this size crosses no line.
    pub fn latest(self, time: Time, size: Time) -> Time {
        time - (size - self.room(time)).max(0)
    }
}
