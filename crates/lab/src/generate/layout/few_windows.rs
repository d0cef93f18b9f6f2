//! Windows between a few shared releases and deadlines.

use rand::RngExt;

use super::{Frame, in_band};
use crate::generate::stream::Stream;
use model::{Job, Time};

/// Each point lies in its own equal part of the horizon. The first release is 0 and the last
/// deadline is the horizon, so every job has a window that it fits.
pub(super) fn place(frame: &Frame, releases: usize, deadlines: usize) -> Vec<Job> {
    let mut rng = Stream::Places.of(frame.seed);
    let mut points =
        |count| -> Vec<Time> { (0..count).map(|k| in_band(k, count, frame.horizon, &mut rng)).collect() };
    let (mut starts, mut ends) = (points(releases), points(deadlines));
    (starts[0], ends[deadlines - 1]) = (0, frame.horizon);
    let job = |&size: &Time| {
        let early_enough = starts.partition_point(|&start| start + size <= frame.horizon);
        let release = starts[rng.random_range(0..early_enough)];
        let too_early = ends.partition_point(|&end| end < release + size);
        Job::new(release, ends[rng.random_range(too_early..deadlines)], size)
    };
    frame.sizes.iter().map(job).collect()
}
