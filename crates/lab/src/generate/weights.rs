//! The weights of an instance.

use rand::Rng;

use super::law::Law;
use model::{Time, Weight};

#[derive(Clone, Debug)]
pub(super) struct Weights {
    pub law: Law,
    /// A draw is multiplied by the job's size, before the scale, to this power.
    pub size_exponent: f64,
}

impl Weights {
    /// A whole weight of at least 1 for a job of this size.
    pub fn draw(&self, size: Time, scale: f64, rng: &mut impl Rng) -> Weight {
        let weight = self.law.sample(rng) * (size as f64 / scale).powf(self.size_exponent);
        (weight.round() as Weight).max(1)
    }
}
