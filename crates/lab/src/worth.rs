//! How rows rank their schedules, with or without weights and required jobs.

use std::fmt;

use super::Row;

/// What a schedule is worth, or a bound on the optimum's worth. The greater is the better.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Worth {
    /// The required jobs on time, if the instance has any.
    pub required: Option<usize>,
    /// The weight on time or, without weights, the number of jobs.
    pub value: f64,
}

impl Worth {
    /// What two bounds prove together. Each part of a bound holds by itself.
    pub fn tightened(self, other: Self) -> Self {
        Self { required: self.required.min(other.required), value: self.value.min(other.value) }
    }

    /// The value that counts against `best`: none, with a required job fewer. Otherwise a schedule
    /// could beat the optimum by dropping required jobs for heavy ones.
    pub fn against(self, best: Self) -> f64 {
        if self.required < best.required { 0.0 } else { self.value }
    }

    /// The share of `best` that this keeps. Nothing out of nothing is all of it.
    pub fn share_of(self, best: Self) -> Option<f64> {
        match best.value > 0.0 {
            true => Some(self.against(best) / best.value),
            false if self.required < best.required => Some(0.0),
            false => (self.value == 0.0).then_some(1.0),
        }
    }
}

impl fmt::Display for Worth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.value)?;
        self.required.map_or(Ok(()), |required| write!(f, " (with {required} required)"))
    }
}

impl Row {
    /// The worth of the verified schedule.
    pub fn worth(&self) -> Option<Worth> {
        Some(Worth { required: self.required, value: self.value()? })
    }

    /// This run's own proven bound.
    pub fn worth_bound(&self) -> Option<Worth> {
        Some(Worth { required: self.required_bound, value: self.value_bound()? })
    }
}
