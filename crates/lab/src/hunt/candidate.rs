//! Random instances, and small random changes to them.

use rand::{Rng, RngExt};

use super::{Hunt, Line};
use model::{Job, Time, Weight};

/// A start's largest size is one of these: small times make ties, and large ones fill the levels of
/// the paper's grid.
const SCALES: [Time; 5] = [4, 12, 60, 600, 20_000];

/// A start's greatest weight is one of these, for the same reason: ties, or great differences.
const HEAVIEST: [Time; 3] = [4, 100, 10_000];

/// A window as the search sees it: whatever is changed, its job fits.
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
    /// With n jobs, draft i is a window of job i mod n.
    drafts: Vec<Draft>,
    /// Whether each draft is in use. A job's first always is.
    open: Vec<bool>,
    n: usize,
    /// Empty in a hunt without weights.
    weights: Vec<Time>,
    heaviest: Time,
    largest: Time,
    horizon: Time,
}

impl Candidate {
    pub fn random(&Hunt { n, c, m: machines, weighted, windows, .. }: &Hunt, rng: &mut impl Rng) -> Self {
        let largest = SCALES[rng.random_range(0..SCALES.len())] * (n as Time / 4).max(1);
        let sizes: Vec<Time> = (0..c.min(n)).map(|_| magnitude(largest, rng)).collect();
        let horizon = largest * n.div_ceil(machines) as Time;
        let heaviest = if weighted { HEAVIEST[rng.random_range(0..HEAVIEST.len())] } else { 1 };
        let weights = (0..if weighted { n } else { 0 }).map(|_| magnitude(heaviest, rng)).collect();
        let open = (0..n * windows).map(|index| index < n || rng.random()).collect();
        let mut candidate = Self { sizes, drafts: Vec::new(), open, n, weights, heaviest, largest, horizon };
        candidate.drafts = (0..n * windows).map(|_| candidate.random_draft(rng)).collect();
        candidate
    }

    /// The same with no window strictly inside another. Some algorithms take nothing else, and
    /// chance alone would hardly give it.
    pub fn without_nesting(mut self) -> Self {
        self.drafts.sort_by_key(|draft| draft.release);
        let mut deadline = 0;
        for draft in &mut self.drafts {
            let end = draft.release + self.sizes[draft.size];
            deadline = deadline.max(end + draft.slack);
            draft.slack = deadline - end;
        }
        self
    }

    fn random_draft(&self, rng: &mut impl Rng) -> Draft {
        let (release, slack) = (magnitude(self.horizon, rng) - 1, magnitude(self.horizon, rng) - 1);
        Draft { release, slack, size: rng.random_range(0..self.sizes.len()) }
    }

    pub fn lines(&self) -> Vec<Line> {
        let line = |index: usize| {
            let (Draft { release, slack, size }, id) = (self.drafts[index], index % self.n);
            let times = Job::new(release, release + self.sizes[size] + slack, self.sizes[size]);
            Line { id, times, weight: self.weights.get(id).map(|&weight| weight as Weight) }
        };
        (0..self.drafts.len()).filter(|&index| self.open[index]).map(line).collect()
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
        if !self.weights.is_empty() && rng.random_ratio(1, 4) {
            self.change_weight(rng);
        } else if self.drafts.len() > self.n && rng.random_ratio(1, 8) {
            self.open[rng.random_range(self.n..self.drafts.len())] ^= true;
        } else {
            self.change_window(rng);
        }
    }

    /// Algorithms decide by comparing weights, and their sums, so those are worth meeting.
    fn change_weight(&mut self, rng: &mut impl Rng) {
        let [index, other, third] = [(); 3].map(|()| rng.random_range(0..self.n));
        let weight = match rng.random_range(0..4) {
            0 => self.weights[index] + magnitude(self.heaviest, rng) * if rng.random() { 1 } else { -1 },
            1 => self.weights[other] + rng.random_range(-1..=1),
            2 => self.weights[other] + self.weights[third] + rng.random_range(-1..=1),
            _ => magnitude(self.heaviest, rng),
        };
        self.weights[index] = weight.clamp(1, self.heaviest);
    }

    fn change_window(&mut self, rng: &mut impl Rng) {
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
