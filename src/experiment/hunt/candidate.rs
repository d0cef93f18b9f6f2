//! Random instances, and small random changes to them.

use rand::{Rng, RngExt};

use crate::model::{Job, Time};

/// A start's largest size is one of these: small times make ties, and large ones fill the levels of
/// the paper's grid.
const SCALES: [Time; 5] = [4, 12, 60, 600, 20_000];

/// A job as the search sees it: whatever is changed, it fits its window.
#[derive(Clone, Copy)]
struct Draft {
    release: Time,
    slack: Time,
    /// An index into the sizes.
    size: usize,
}

#[derive(Clone)]
pub(super) struct Candidate {
    sizes: Vec<Time>,
    drafts: Vec<Draft>,
    largest: Time,
    horizon: Time,
}

impl Candidate {
    pub fn random(n: usize, c: usize, machines: usize, rng: &mut impl Rng) -> Self {
        let largest = SCALES[rng.random_range(0..SCALES.len())] * (n as Time / 4).max(1);
        let sizes: Vec<Time> = (0..c.min(n)).map(|_| magnitude(largest, rng)).collect();
        let horizon = largest * n.div_ceil(machines) as Time;
        let mut candidate = Self { sizes, drafts: Vec::new(), largest, horizon };
        candidate.drafts = (0..n).map(|_| candidate.random_draft(rng)).collect();
        candidate
    }

    fn random_draft(&self, rng: &mut impl Rng) -> Draft {
        let (release, slack) = (magnitude(self.horizon, rng) - 1, magnitude(self.horizon, rng) - 1);
        Draft { release, slack, size: rng.random_range(0..self.sizes.len()) }
    }

    pub fn jobs(&self) -> Vec<Job> {
        let job = |&Draft { release, slack, size }: &Draft| {
            Job::new(release, release + self.sizes[size] + slack, self.sizes[size])
        };
        self.drafts.iter().map(job).collect()
    }

    /// One change, or with falling odds several.
    pub fn neighbour(&self, rng: &mut impl Rng) -> Self {
        let mut next = self.clone();
        next.change(rng);
        while rng.random_ratio(1, 3) {
            next.change(rng);
        }
        next
    }

    fn change(&mut self, rng: &mut impl Rng) {
        let [index, other] = [(); 2].map(|()| rng.random_range(0..self.drafts.len()));
        let (mut draft, other) = (self.drafts[index], self.drafts[other]);
        let shift = magnitude(self.horizon, rng) * if rng.random() { 1 } else { -1 };
        // Algorithms decide at the times when other jobs can start or end, so those are worth meeting.
        let event = other.release
            + rng.random_range(0..=1) * self.sizes[other.size]
            + rng.random_range(0..=1) * other.slack
            + rng.random_range(-1..=1);
        match rng.random_range(0..10) {
            0 => draft.release += shift,
            1 => draft.slack += shift,
            2 => (draft.release, draft.slack) = (draft.release + shift, draft.slack - shift),
            3 => draft.release = event,
            4 => draft.slack = event - draft.release - self.sizes[draft.size],
            5 => draft.slack = 0,
            6 => draft.size = rng.random_range(0..self.sizes.len()),
            7 => {
                self.sizes[draft.size] =
                    (self.sizes[draft.size] + shift % self.largest).clamp(1, self.largest)
            }
            8 => draft = Draft { release: event, ..other },
            _ => draft = self.random_draft(rng),
        }
        let within = |time: Time| time.clamp(0, self.horizon);
        self.drafts[index] = Draft { release: within(draft.release), slack: within(draft.slack), ..draft };
    }
}

/// From 1 to `most`, with every order of magnitude about as likely.
fn magnitude(most: Time, rng: &mut impl Rng) -> Time {
    let bits = rng.random_range(0..=most.ilog2());
    rng.random_range(1 << bits..=most.min((2 << bits) - 1))
}
