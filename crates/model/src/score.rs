//! What a schedule is worth: first its required jobs, then its weight.

/// A job's weight, in whole units of 10^−[`weight_decimals`](super::Instance::weight_decimals).
pub type Weight = u64;

/// Below 2^53, so that every sum of weights is exact in JSON and in a spreadsheet.
pub const MAX_WEIGHT: Weight = 1_000_000_000_000_000;
/// The most decimals that a weight may have.
pub const MAX_WEIGHT_DECIMALS: u32 = 18;

/// The worth of a schedule. The greater score is the better one: required jobs come before any weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Score {
    /// The required jobs on time.
    pub required: usize,
    /// The weight on time, that of the required jobs included. Without weights, the number of jobs.
    pub weight: Weight,
}

impl Score {
    /// The score of a schedule with this many required jobs and this weight.
    pub const fn new(required: usize, weight: Weight) -> Self {
        Self { required, weight }
    }
}
