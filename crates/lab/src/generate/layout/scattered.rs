//! Windows of drawn spans, released evenly or in bursts.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::Exp1;

use super::{Frame, Stretch, between, in_band};
use crate::generate::stream::Stream;
use model::{Job, Time};

/// Each release is uniform over the places where its window fits.
pub(super) fn uniform(frame: &Frame, stretch: &Stretch) -> Vec<Job> {
    scatter(frame, stretch, Stream::Places.of(frame.seed), |latest, rng| between(0, latest, rng))
}

/// One burst begins in each equal part of the horizon, and a job follows its burst after an
/// exponential delay. A window that would pass the horizon is moved back.
pub(super) fn bursts(frame: &Frame, stretch: &Stretch, jobs: usize, width: f64) -> Vec<Job> {
    let mut rng = Stream::Places.of(frame.seed);
    let count = frame.shape.n.div_ceil(jobs);
    let mut starts: Vec<Time> = (0..count).map(|k| in_band(k, count, frame.horizon, &mut rng)).collect();
    starts[0] = 0;
    let mean_delay = width * frame.horizon as f64 / count as f64;
    scatter(frame, stretch, rng, |latest, rng| {
        let delay = (mean_delay * rng.sample::<f64, _>(Exp1)) as Time;
        starts[rng.random_range(0..count)].saturating_add(delay).min(latest)
    })
}

fn scatter(
    frame: &Frame,
    stretch: &Stretch,
    mut places: ChaCha8Rng,
    release_by: impl Fn(Time, &mut ChaCha8Rng) -> Time,
) -> Vec<Job> {
    let mut stretches = Stream::Stretches.of(frame.seed);
    let job = |&size| {
        let span = stretch.span(size, frame.horizon, &mut stretches);
        let release = release_by(frame.horizon - span, &mut places);
        Job::new(release, release + span, size)
    };
    frame.sizes.iter().map(job).collect()
}
