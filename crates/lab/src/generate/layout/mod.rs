//! The ways to give jobs their windows.

mod few_windows;
mod planted;
mod scattered;
mod slack;
mod traps;

use rand::{Rng, RngExt};

pub(super) use self::slack::Slack;
use super::Shape;
use super::law::{Law, Weighted};
use model::{Job, Time};

#[derive(Clone, Debug)]
pub(super) enum Layout {
    Uniform(Stretch),
    Bursts { stretch: Stretch, jobs: usize, width: f64 },
    FewWindows { releases: usize, deadlines: usize },
    Slack(Slack),
    Planted(Stretch),
    Traps,
}

/// What a layout starts from.
pub(super) struct Frame {
    pub shape: Shape,
    pub seed: u64,
    /// The distinct sizes in increasing order.
    pub distinct: Vec<Time>,
    /// The size of each window: first one for each job, then the further ones.
    pub sizes: Vec<Time>,
    /// Windows in `0..horizon` give the asked load. It is at least the largest size.
    pub horizon: Time,
}

impl Layout {
    /// The jobs, and their optimum if it is known.
    pub fn place(&self, frame: Frame) -> (Vec<Job>, Option<usize>) {
        let jobs = match self {
            Self::Uniform(stretch) => scattered::uniform(&frame, stretch),
            Self::Bursts { stretch, jobs, width } => scattered::bursts(&frame, stretch, *jobs, *width),
            Self::FewWindows { releases, deadlines } => few_windows::place(&frame, *releases, *deadlines),
            Self::Slack(slack) => slack.place(&frame),
            Self::Traps => traps::place(&frame),
            Self::Planted(stretch) => {
                let (jobs, optimum) = planted::place(frame, stretch);
                return (jobs, Some(optimum));
            }
        };
        (jobs, None)
    }
}

/// Groups of jobs, each with its own law for span over size.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    groups: Weighted,
    laws: Vec<Law>,
}

impl Stretch {
    /// From each group's share and law.
    pub fn new(groups: Vec<(f64, Law)>) -> Self {
        let (shares, laws): (Vec<f64>, _) = groups.into_iter().unzip();
        Self { groups: Weighted::new(shares), laws }
    }

    /// A span for a job of this size, cut to `room`, which is at least the size.
    fn span(&self, size: Time, room: Time, rng: &mut impl Rng) -> Time {
        let stretch = self.laws[self.groups.sample(rng)].sample(rng);
        ((size as f64 * stretch).round() as Time).clamp(size, room)
    }
}

/// A uniform time in `low..=high`. It takes one number from `rng` whatever the range, so the same
/// seed puts a job in the same relative place at every scale and load.
fn between(low: Time, high: Time, rng: &mut impl Rng) -> Time {
    low + ((u128::from(rng.random::<u64>()) * u128::from(high.abs_diff(low) + 1)) >> 64) as Time
}

/// A uniform time in one of `bands` equal parts of `0..=horizon`.
fn in_band(band: usize, bands: usize, horizon: Time, rng: &mut impl Rng) -> Time {
    let edge = |band: usize| (i128::from(horizon) * band as i128 / bands as i128) as Time;
    between(edge(band), edge(band + 1), rng)
}
