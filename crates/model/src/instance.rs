use std::sync::Arc;

use super::{Job, MAX_WEIGHT, MAX_WEIGHT_DECIMALS, Placement, Schedule, Score, Speed, Time, Weight, Window};

/// The most jobs that an instance may have.
pub const MAX_JOBS: usize = 10_000_000;
/// The most windows that an instance may have.
pub const MAX_WINDOWS: usize = 10_000_000;
/// The most machines that an instance may have.
pub const MAX_MACHINES: usize = 10_000;
/// Half the range of `Time`, so that a time plus a size cannot overflow once time starts at 0.
pub const MAX_HORIZON: Time = 1 << 62;

/// A stretch of time `start..end` in which a machine runs no job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Block {
    /// The machine, or `None` for all of them.
    pub machine: Option<usize>,
    /// The first blocked instant.
    pub start: Time,
    /// The first instant that is free again.
    pub end: Time,
}

impl Block {
    /// Blocks `start..end` on one machine, or on all if `machine` is `None`.
    pub const fn new(machine: Option<usize>, start: Time, end: Time) -> Self {
        Self { machine, start, end }
    }
}

/// Why jobs and machines do not make an [`Instance`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// This many machines are too few or too many.
    #[error("the number of machines must be from 1 to {MAX_MACHINES}, not {0}")]
    Machines(usize),
    /// This many jobs are too many.
    #[error("{0} jobs are more than the limit of {MAX_JOBS}")]
    TooManyJobs(usize),
    /// The job at this index has a size below zero.
    #[error("the job at index {0} has a negative size")]
    NegativeSize(usize),
    /// The times lie too far apart.
    #[error("the times span more than 2^62 units; use a coarser unit")]
    Horizon,
    /// The block at this index ends before it starts, or names a machine that does not exist.
    #[error("the blocked interval at index {0} ends before it starts or names a missing machine")]
    Block(usize),
    /// This many windows are too many.
    #[error("{0} windows are more than the limit of {MAX_WINDOWS}")]
    TooManyWindows(usize),
    /// The job at this index was given no window.
    #[error("the job at index {0} has no window")]
    NoWindow(usize),
    /// A window of the job at this index allows a machine that does not exist.
    #[error("the job at index {0} names a machine that does not exist")]
    UnknownMachine(usize),
    /// A list with one entry for each job has this many entries.
    #[error("the list has {0} entries, and needs one for each job")]
    Length(usize),
    /// The weights are too large, or too fine, to be summed exactly.
    #[error(
        "the total weight is past the limit of 10^15, counted in its last decimal place and once more for each required job; round the weights or use a larger unit"
    )]
    TotalWeight,
}

/// Jobs and machines of one speed. A value of this type is within every limit.
///
/// A job that cannot fit its window is allowed, and is late in every schedule. A clone shares the
/// lists of the original, and so costs next to nothing.
///
/// ```
/// use throughput_lab_model::{Block, Instance, Window};
///
/// let morning_or_evening = vec![Window::new(8, 12, 3), Window::new(17, 22, 4)];
/// let only_on_machine_1 = vec![Window::new(9, 15, 2).on([1])];
/// let instance = Instance::from_windows([morning_or_evening, only_on_machine_1], 2)?
///     .with_weights(vec![5, 2])?
///     .with_blocked(vec![Block::new(None, 12, 13)])?;
/// assert_eq!(instance.windows(0).count(), 2);
/// # Ok::<(), throughput_lab_model::InstanceError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    jobs: Arc<Vec<Job>>,
    machines: usize,
    blocked: Arc<Vec<Block>>,
    /// Job j has `windows[first_window[j]..first_window[j + 1]]`. Both are empty if `jobs` says it all.
    windows: Arc<Vec<Window>>,
    first_window: Arc<Vec<u32>>,
    weights: Option<Arc<Vec<Weight>>>,
    decimals: u32,
    total_weight: Weight,
    /// Missing if no job is required.
    required: Option<Arc<Vec<bool>>>,
}

impl Instance {
    /// Checks the limits: 10 million jobs, 1 to 10,000 machines, no negative size, and releases
    /// and deadlines within 2⁶² of each other.
    pub fn new(jobs: Vec<Job>, machines: usize) -> Result<Self, InstanceError> {
        Self::checked(jobs, Vec::new(), Vec::new(), machines)
    }

    /// Jobs that each run at most once, in one of their windows. The limits are those of
    /// [`new`](Self::new), and 10 million windows in all.
    pub fn from_windows(
        jobs: impl IntoIterator<Item = impl IntoIterator<Item = Window>>,
        machines: usize,
    ) -> Result<Self, InstanceError> {
        let (mut firsts, mut windows, mut first_window) = (Vec::new(), Vec::new(), vec![0]);
        for (index, own) in jobs.into_iter().enumerate() {
            let first = windows.len();
            windows.extend(own);
            firsts.push(windows.get(first).map(Window::as_job).ok_or(InstanceError::NoWindow(index))?);
            if windows.len() > MAX_WINDOWS {
                return Err(InstanceError::TooManyWindows(windows.len()));
            }
            first_window.push(windows.len() as u32);
        }
        if windows.len() == firsts.len() && windows.iter().all(|window| window.machines().is_none()) {
            return Self::new(firsts, machines);
        }
        Self::checked(firsts, windows, first_window, machines)
    }

    fn checked(
        jobs: Vec<Job>,
        windows: Vec<Window>,
        first_window: Vec<u32>,
        machines: usize,
    ) -> Result<Self, InstanceError> {
        let instance = Self {
            total_weight: jobs.len() as Weight,
            jobs: jobs.into(),
            machines,
            blocked: Arc::default(),
            windows: windows.into(),
            first_window: first_window.into(),
            weights: None,
            decimals: 0,
            required: None,
        };
        let instance = instance.with_machines(machines)?;
        if instance.jobs.len() > MAX_JOBS {
            return Err(InstanceError::TooManyJobs(instance.jobs.len()));
        }
        let (mut first, mut last) = (Time::MAX, Time::MIN);
        for (job, window) in instance.all_windows() {
            if window.processing < 0 {
                return Err(InstanceError::NegativeSize(job));
            }
            first = first.min(window.release).min(window.deadline);
            last = last.max(window.release).max(window.deadline);
        }
        if first < last && last.abs_diff(first) > MAX_HORIZON.unsigned_abs() {
            return Err(InstanceError::Horizon);
        }
        Ok(instance)
    }

    /// The same jobs on this many machines. Every machine that a window or a block names must remain.
    pub fn with_machines(mut self, machines: usize) -> Result<Self, InstanceError> {
        if !(1..=MAX_MACHINES).contains(&machines) {
            return Err(InstanceError::Machines(machines));
        }
        let missing = |window: &Window| window.machines().and_then(<[usize]>::last) >= Some(&machines);
        if let Some(at) = self.windows.iter().position(missing) {
            let job = self.first_window.partition_point(|&first| first as usize <= at) - 1;
            return Err(InstanceError::UnknownMachine(job));
        }
        self.machines = machines;
        let blocked = Arc::unwrap_or_clone(std::mem::take(&mut self.blocked));
        self.with_blocked(blocked)
    }

    /// The same jobs with these weights, so that the aim is the most weight on time. Their sum is at most 10¹⁵.
    pub fn with_weights(self, weights: Vec<Weight>) -> Result<Self, InstanceError> {
        self.with_decimal_weights(weights, 0)
    }

    /// Like [`with_weights`](Self::with_weights), in units of 10^−`decimals`: 250 with 2 decimals is 2.5.
    pub fn with_decimal_weights(self, weights: Vec<Weight>, decimals: u32) -> Result<Self, InstanceError> {
        if weights.len() != self.jobs.len() {
            return Err(InstanceError::Length(weights.len()));
        }
        let total_weight = weights.iter().fold(0, |sum: Weight, &weight| sum.saturating_add(weight));
        Self { weights: Some(weights.into()), decimals, total_weight, ..self }.within_weight_limit()
    }

    /// The same jobs, of which those marked `true` come before any weight: the best schedule has as
    /// many of them as can be on time together, and then the most weight.
    pub fn with_required(self, required: Vec<bool>) -> Result<Self, InstanceError> {
        if required.len() != self.jobs.len() {
            return Err(InstanceError::Length(required.len()));
        }
        Self { required: required.contains(&true).then(|| required.into()), ..self }.within_weight_limit()
    }

    /// The values of all jobs must sum to at most the limit.
    fn within_weight_limit(self) -> Result<Self, InstanceError> {
        let required = (0..self.jobs.len()).filter(|&job| self.is_required(job)).count() as u128;
        let total = required * (u128::from(self.total_weight) + 1) + u128::from(self.total_weight);
        let fits = total <= MAX_WEIGHT.into() && self.decimals <= MAX_WEIGHT_DECIMALS;
        fits.then_some(self).ok_or(InstanceError::TotalWeight)
    }

    /// The same jobs on machines that are unavailable during `blocked`. Blocks may overlap.
    pub fn with_blocked(mut self, mut blocked: Vec<Block>) -> Result<Self, InstanceError> {
        let broken = |b: &Block| b.end < b.start || b.machine.is_some_and(|k| k >= self.machines);
        if let Some(index) = blocked.iter().position(broken) {
            return Err(InstanceError::Block(index));
        }
        blocked.retain(|block| block.start < block.end);
        self.blocked = Arc::new(blocked);
        Ok(self)
    }

    /// The jobs. Schedules name them by their index here. A job with several
    /// [`windows`](Self::windows) shows its first.
    #[inline]
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The number of machines, m.
    pub fn machines(&self) -> usize {
        self.machines
    }

    /// The blocked intervals, none of them empty.
    #[inline]
    pub fn blocked(&self) -> &[Block] {
        &self.blocked
    }

    /// The distinct sizes in increasing order. Their number is c.
    pub fn sizes(&self) -> Vec<Time> {
        let mut sizes: Vec<Time> = self.all_windows().map(|(_, window)| window.processing).collect();
        sizes.sort_unstable();
        sizes.dedup();
        sizes
    }

    /// The windows of the job at this index, in the order given. There is at least one.
    #[inline]
    pub fn windows(&self, job: usize) -> impl Iterator<Item = Window> {
        // Without a list of windows, the job itself stands for its only one.
        let own = self
            .first_window
            .get(job..job + 2)
            .map_or(job..job + 1, |ends| ends[0] as usize..ends[1] as usize);
        own.map(|at| self.windows.get(at).map_or_else(|| self.jobs[at].into(), Window::clone))
    }

    /// Every window, with the index of its job.
    #[doc(hidden)]
    pub fn all_windows(&self) -> impl Iterator<Item = (usize, Window)> {
        (0..self.jobs.len()).flat_map(|job| self.windows(job).map(move |window| (job, window)))
    }

    /// The window that a placement uses: of those that hold it, the one with the least size.
    pub fn window_of(&self, placement: &Placement) -> Option<Window> {
        self.window_at_speed(placement, Speed::NORMAL)
    }

    /// The same on machines of this speed.
    #[doc(hidden)]
    pub fn window_at_speed(&self, placement: &Placement, speed: Speed) -> Option<Window> {
        let holds = |window: &Window| {
            let end = placement.start.checked_add(speed.length(window.processing));
            window.allows(placement.machine)
                && window.release <= placement.start
                && end.is_some_and(|end| end <= window.deadline)
        };
        self.jobs.get(placement.job)?;
        self.windows(placement.job).filter(holds).min_by_key(|window| window.processing)
    }

    /// Whether some job has more than one window.
    pub fn has_windows(&self) -> bool {
        self.windows.len() > self.jobs.len()
    }

    /// Whether some window keeps its job off a machine.
    pub fn has_allowed_machines(&self) -> bool {
        self.windows.iter().any(|window| window.machines().is_some_and(|own| own.len() < self.machines))
    }

    /// Whether weights were given, so that results speak of weight.
    pub fn is_weighted(&self) -> bool {
        self.weights.is_some()
    }

    /// The weight of the job at this index: 1 if none were given.
    #[inline]
    pub fn weight(&self, job: usize) -> Weight {
        self.weights.as_ref().map_or(1, |weights| weights[job])
    }

    /// The sum of all weights.
    pub fn total_weight(&self) -> Weight {
        self.total_weight
    }

    /// Weights count units of 10 to the minus this.
    pub fn weight_decimals(&self) -> u32 {
        self.decimals
    }

    /// A weight as the exact decimal that it stands for, such as `2.5`.
    pub fn weight_text(&self, weight: Weight) -> String {
        let places = self.weight_decimals() as usize;
        let digits = format!("{weight:0>width$}", width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        format!("{whole}.{}", fraction.trim_end_matches('0')).trim_end_matches('.').into()
    }

    /// Whether the job at this index comes before any weight.
    #[inline]
    pub fn is_required(&self, job: usize) -> bool {
        self.required.as_ref().is_some_and(|required| required.get(job) == Some(&true))
    }

    /// Whether some job is required.
    pub fn has_required(&self) -> bool {
        self.required.is_some()
    }

    /// Whether the best schedule is simply the one with the most jobs: all weigh 1, and none is required.
    #[doc(hidden)]
    pub fn counts_jobs(&self) -> bool {
        !self.has_required() && self.weights.as_ref().is_none_or(|all| all.iter().all(|&weight| weight == 1))
    }

    /// Whether this is the paper's problem: jobs are counted, each has one window, and machines are alike.
    #[doc(hidden)]
    pub fn is_plain(&self) -> bool {
        self.counts_jobs() && !self.has_windows() && !self.has_allowed_machines() && self.blocked.is_empty()
    }

    /// What a verified schedule is worth.
    pub fn score(&self, schedule: &Schedule) -> Score {
        let jobs = || schedule.placements().iter().map(|placement| placement.job);
        Score {
            required: jobs().filter(|&job| self.is_required(job)).count(),
            weight: jobs().map(|job| self.weight(job)).sum(),
        }
    }

    /// What solvers maximise the sum of: the job's weight, plus more than all weights if it is required.
    /// Sums of values then order schedules as their scores do.
    #[doc(hidden)]
    #[inline]
    pub fn value(&self, job: usize) -> Weight {
        self.value_of(Score { required: self.is_required(job).into(), weight: self.weight(job) })
    }

    /// The sum of the values of a schedule with this score.
    #[doc(hidden)]
    pub fn value_of(&self, score: Score) -> Weight {
        score.required as Weight * (self.total_weight + 1) + score.weight
    }

    /// The score of a schedule whose values sum to `value`.
    #[doc(hidden)]
    pub fn score_of(&self, value: Weight) -> Score {
        let premium = self.total_weight + 1;
        Score { required: (value / premium) as usize, weight: value % premium }
    }

    /// A bound on the best schedule's weight, given a bound on its value and a schedule with `required`
    /// required jobs: the best one has no fewer.
    #[doc(hidden)]
    pub fn weight_bound(&self, value_bound: Weight, required: usize) -> Weight {
        value_bound.saturating_sub(self.value_of(Score { required, weight: 0 })).min(self.total_weight())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_instance_past_a_limit_cannot_be_built() {
        let build = |job, machines| Instance::new(vec![job], machines).err();
        assert_eq!(build(Job::new(-1, MAX_HORIZON - 1, 1), 1), None);
        assert_eq!(build(Job::new(-1, MAX_HORIZON, 1), 1), Some(InstanceError::Horizon));
        assert_eq!(build(Job::new(Time::MAX, Time::MIN, 1), 1), Some(InstanceError::Horizon));
        assert_eq!(build(Job::new(0, 1, -1), 1), Some(InstanceError::NegativeSize(0)));
        assert_eq!(build(Job::new(0, 1, 1), 0), Some(InstanceError::Machines(0)));
    }

    #[test]
    fn a_block_needs_its_machine_and_its_ends_in_order() {
        let block = |block| Instance::new(vec![], 2).unwrap().with_blocked(vec![block]).err();
        assert_eq!(block(Block::new(Some(1), 0, 5)), None);
        assert_eq!(block(Block::new(Some(2), 0, 5)), Some(InstanceError::Block(0)));
        assert_eq!(block(Block::new(None, 5, 0)), Some(InstanceError::Block(0)));
    }

    #[test]
    fn windows_are_checked_like_jobs() {
        let build =
            |second: Vec<Window>| Instance::from_windows([vec![Window::new(0, 4, 2)], second], 2).err();
        assert_eq!(build(vec![]), Some(InstanceError::NoWindow(1)));
        assert_eq!(build(vec![Window::new(0, 4, 2).on([1, 0])]), None);
        assert_eq!(build(vec![Window::new(0, 4, 2).on([2, 0])]), Some(InstanceError::UnknownMachine(1)));
        let then = |later| build(vec![Window::new(0, 4, 2), later]);
        assert_eq!(then(Window::new(0, 4, -1)), Some(InstanceError::NegativeSize(1)));
        assert_eq!(then(Window::new(0, MAX_HORIZON + 1, 1)), Some(InstanceError::Horizon));
    }

    #[test]
    fn weights_stay_within_their_limit_and_print_exactly() {
        let two = || Instance::new(vec![Job::new(0, 4, 2); 2], 1).unwrap();
        assert_eq!(two().with_weights(vec![1]).err(), Some(InstanceError::Length(1)));
        assert_eq!(two().with_weights(vec![u64::MAX, 2]).err(), Some(InstanceError::TotalWeight));
        let heavy = two().with_weights(vec![MAX_WEIGHT - 1, 1]).unwrap();
        assert_eq!(heavy.with_required(vec![false, true]).err(), Some(InstanceError::TotalWeight));
        let cents = two().with_decimal_weights(vec![1, 2], 2).unwrap();
        assert_eq!([0, 5, 250, 1000].map(|weight| cents.weight_text(weight)), ["0", "0.05", "2.5", "10"]);
        assert_eq!(two().weight_text(100), "100");
    }

    #[test]
    fn a_required_job_outweighs_all_others() {
        let instance = Instance::new(vec![Job::new(0, 4, 2); 3], 1).unwrap();
        let instance =
            instance.with_weights(vec![0, 7, 9]).unwrap().with_required(vec![true, false, false]).unwrap();
        assert!(instance.value(0) > instance.value(1) + instance.value(2));
        assert_eq!(
            instance.score_of(instance.value(0) + instance.value(2)),
            Score { required: 1, weight: 9 }
        );
    }
}
