use crate::breaks::Breaks;
use model::{Job, Time};

/// When one machine is blocked: the paper's vector v. Blocks are sorted, and no two touch, so that
/// calendars that block the same time are equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Calendar(Breaks);

impl Calendar {
    /// Takes (start, end) pairs in any order. They may overlap or be empty.
    pub fn new(blocks: Vec<(Time, Time)>) -> Self {
        Self(Breaks::new(blocks))
    }

    pub fn blocks(&self) -> usize {
        self.0.all().len()
    }

    /// The same calendar with one more block.
    pub fn with(&self, start: Time, end: Time) -> Self {
        Self::new([self.0.all(), &[(start, end)]].concat())
    }

    /// The projection on `from..to`, with the time blocked too that none of `jobs` could run in.
    pub fn usable_by<'a>(&self, from: Time, to: Time, jobs: impl Iterator<Item = &'a Job> + Clone) -> Self {
        let usable = self.gaps(from, to).flat_map(|(start, end)| {
            let within =
                move |job: &Job| Job::new(job.release.max(start), job.deadline.min(end), job.processing);
            jobs.clone().map(within).filter(Job::fits).map(|job| (job.release, job.deadline))
        });
        Self::new(Self::new(usable.collect()).gaps(from, to).collect())
    }

    /// The free intervals in `from..to`, in order.
    pub fn gaps(&self, mut from: Time, to: Time) -> impl Iterator<Item = (Time, Time)> + '_ {
        let blocks = self.0.within(from, to).chain([(to, to)]);
        blocks
            .map(move |(start, end)| (std::mem::replace(&mut from, end), start))
            .filter(|(from, to)| from < to)
    }

    /// The first start from `time` on at which the job is on time and meets no block.
    pub fn earliest(&self, job: &Job, time: Time) -> Option<Time> {
        let mut gaps = self.gaps(time.max(job.release), job.deadline);
        gaps.find(|(from, to)| job.processing <= to - from).map(|(from, _)| from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_that_touch_or_overlap_become_one() {
        let calendar = Calendar::new(vec![(8, 9), (3, 3), (4, 6), (0, 2), (5, 8)]);
        assert_eq!(calendar.0.all(), [(0, 2), (4, 9)]);
        assert_eq!(calendar.gaps(1, 12).collect::<Vec<_>>(), [(2, 4), (9, 12)]);
    }

    #[test]
    fn a_job_takes_the_first_gap_that_holds_it() {
        let calendar = Calendar::new(vec![(2, 4), (7, 8)]);
        let earliest = |size| calendar.earliest(&Job::new(0, 12, size), 1);
        assert_eq!([1, 3, 4, 5].map(earliest), [Some(1), Some(4), Some(8), None]);
    }

    #[test]
    fn a_projection_blocks_the_time_that_no_job_can_use() {
        let calendar = Calendar::new(vec![(0, 2), (4, 9), (20, 30)]);
        let jobs = [Job::new(1, 13, 3), Job::new(15, 25, 1)];
        assert_eq!(calendar.usable_by(1, 25, jobs.iter()).0.all(), [(1, 9), (13, 15), (20, 25)]);
    }
}
