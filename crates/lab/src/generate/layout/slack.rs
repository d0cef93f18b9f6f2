//! Releases and slacks whose ranges grow with the number of jobs (Dauzère-Pérès and Sevaux).

use super::{Frame, between};
use crate::generate::Shape;
use crate::generate::stream::Stream;
use model::{Job, Time};

/// The ranges of a release and of a slack, for each job of a machine.
#[derive(Clone, Copy, Debug)]
pub(in crate::generate) struct Slack {
    pub release: f64,
    pub slack: f64,
}

impl Slack {
    /// The latest release and the longest slack.
    pub fn ranges(&self, shape: &Shape) -> [f64; 2] {
        [self.release, self.slack].map(|each| (each * shape.n as f64 / shape.m as f64).round())
    }

    pub(super) fn place(&self, frame: &Frame) -> Vec<Job> {
        let [latest, longest] = self.ranges(&frame.shape).map(|time| time as Time);
        let (mut places, mut slacks) = (Stream::Places.of(frame.seed), Stream::Stretches.of(frame.seed));
        let job = |&size: &Time| {
            let release = between(0, latest, &mut places);
            Job::new(release, release + size + between(0, longest, &mut slacks), size)
        };
        frame.sizes.iter().map(job).collect()
    }
}
