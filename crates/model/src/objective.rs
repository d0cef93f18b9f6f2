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

/// The weights and the required jobs of an instance, and the one number that solvers maximise.
///
/// A job's *value* is its weight, plus more than all weights together if it is required. Sums of
/// values then order schedules as their scores do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Objective {
    pub weights: Option<Vec<Weight>>,
    pub decimals: u32,
    /// Empty if no job is required.
    pub required: Vec<bool>,
    pub total_weight: Weight,
}

impl Objective {
    pub fn counting(jobs: usize) -> Self {
        Self { weights: None, decimals: 0, required: Vec::new(), total_weight: jobs as Weight }
    }

    pub fn weight(&self, job: usize) -> Weight {
        self.weights.as_ref().map_or(1, |weights| weights[job])
    }

    pub fn is_required(&self, job: usize) -> bool {
        self.required.get(job) == Some(&true)
    }

    /// What being required adds to a job's value.
    pub fn premium(&self) -> Weight {
        self.total_weight + 1
    }

    /// Whether the values of all jobs sum to at most the limit.
    pub fn is_within_limit(&self) -> bool {
        let required = self.required.iter().filter(|&&required| required).count() as Weight;
        required.saturating_mul(self.total_weight.saturating_add(1)).saturating_add(self.total_weight)
            <= MAX_WEIGHT
    }
}
