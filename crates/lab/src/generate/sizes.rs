//! The distinct sizes of an instance, and which job takes which.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::SliceRandom;

use super::law::{Law, Weighted};
use model::Time;

#[derive(Clone, Debug)]
pub(super) struct Sizes {
    pub law: Law,
    pub scale: f64,
    /// Whether each distinct size comes from its own band of the law's range.
    pub spread: bool,
    /// A job takes size p with a chance in proportion to p^(−bias).
    pub bias: f64,
    /// Whether c only limits the distinct sizes, so that some of those drawn may go to no job.
    pub at_most: bool,
}

impl Sizes {
    fn rounded(&self, size: f64) -> Time {
        (size * self.scale).round() as Time
    }

    /// How many distinct sizes the law can give.
    pub fn available(&self) -> usize {
        let (low, high) = self.law.range();
        match &self.law {
            Law::OneOf(values) => values.iter().map(|&x| self.rounded(x)).collect::<BTreeSet<_>>().len(),
            Law::Integers { .. } if self.scale >= 1.0 => (high - low) as usize + 1,
            _ => usize::try_from(self.rounded(high) - self.rounded(low) + 1).unwrap_or(usize::MAX),
        }
    }

    /// How many distinct sizes to draw for `n` jobs.
    pub fn count(&self, c: usize, n: usize) -> usize {
        c.min(if self.at_most { self.available() } else { n })
    }

    /// `count` distinct sizes in increasing order, unless the law keeps giving the same ones.
    pub fn distinct(&self, count: usize, rng: &mut impl Rng) -> Option<Vec<Time>> {
        let mut sizes = BTreeSet::new();
        if self.spread {
            sizes.extend((0..count).map(|band| self.rounded(self.law.sample_band(band, count, rng))));
        }
        for _ in 0..100_000 + 50 * count {
            if sizes.len() == count {
                return Some(sizes.into_iter().collect());
            }
            sizes.insert(self.rounded(self.law.sample(rng)));
        }
        None
    }

    /// The sizes of `n` jobs, among which each of `distinct` occurs unless c is only a limit.
    pub fn assign(&self, distinct: &[Time], n: usize, rng: &mut impl Rng) -> Vec<Time> {
        let choice = Weighted::new(distinct.iter().map(|&size| (size as f64).powf(-self.bias)));
        let mut sizes = if self.at_most { Vec::new() } else { distinct.to_vec() };
        sizes.resize_with(n, || distinct[choice.sample(rng)]);
        sizes.shuffle(rng);
        sizes
    }
}
