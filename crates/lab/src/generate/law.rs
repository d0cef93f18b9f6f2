//! The distributions that a family can draw from.

use rand::{Rng, RngExt};
use rand_distr::Pareto;

/// A distribution over positive numbers.
#[derive(Clone, Debug)]
pub(super) enum Law {
    Uniform { low: f64, high: f64 },
    LogUniform { low: f64, high: f64 },
    Integers { low: f64, high: f64 },
    Pareto { from: f64, tail: Pareto<f64> },
    OneOf(Vec<f64>),
}

impl Law {
    pub fn sample(&self, rng: &mut impl Rng) -> f64 {
        self.sample_band(0, 1, rng)
    }

    /// A draw from one of `bands` equally likely parts of a range. Other laws have no parts.
    pub fn sample_band(&self, band: usize, bands: usize, rng: &mut impl Rng) -> f64 {
        let mut position = || (band as f64 + rng.random::<f64>()) / bands as f64;
        match self {
            Self::Uniform { low, high } => low + (high - low) * position(),
            Self::LogUniform { low, high } => low * (high / low).powf(position()),
            Self::Integers { low, high } => (low + (high - low + 1.0) * position()).floor().min(*high),
            Self::Pareto { tail, .. } => rng.sample(tail),
            Self::OneOf(values) => values[rng.random_range(0..values.len())],
        }
    }

    /// The least and the greatest value that a draw can give.
    pub fn range(&self) -> (f64, f64) {
        match self {
            Self::Uniform { low, high } | Self::LogUniform { low, high } | Self::Integers { low, high } => {
                (*low, *high)
            }
            Self::Pareto { from, .. } => (*from, f64::INFINITY),
            Self::OneOf(values) => {
                values.iter().fold((f64::INFINITY, 0.0), |(a, b), &x| (a.min(x), b.max(x)))
            }
        }
    }
}

/// Chooses an index with a chance in proportion to its weight.
#[derive(Clone, Debug)]
pub(super) struct Weighted {
    running_totals: Vec<f64>,
}

impl Weighted {
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let add = |total: &mut f64, weight| {
            *total += weight;
            Some(*total)
        };
        Self { running_totals: weights.into_iter().scan(0.0, add).collect() }
    }

    /// Always takes one number from `rng`, so a change of weights leaves later draws as they were.
    pub fn sample(&self, rng: &mut impl Rng) -> usize {
        let last = self.running_totals.len() - 1;
        let point = rng.random::<f64>() * self.running_totals[last];
        self.running_totals[..last].partition_point(|&total| total <= point)
    }
}
