//! Breaks ties between states in favour of those that ran their jobs in order of deadline.
//!
//! The bound is blind to that order until a job expires, which with long windows is many layers
//! too late. Like the guide, this only ranks states; it prunes none.

use model::Time;

use crate::exact::bounds::lagrangian::Prices;
use crate::exact::presolve::{Problem, Task};

pub struct Earliness {
    per_price: f32,
    per_size: f32,
    per_slack: f32,
}

impl Earliness {
    pub fn new(problem: &Problem, prices: &Prices) -> Self {
        let mean = |of: fn(&Task) -> Time| {
            problem.tasks.iter().map(|task| of(task) as f64).sum::<f64>() as f32 / problem.tasks.len() as f32
        };
        let size = mean(|task| task.size);
        Self {
            per_price: 1.0 / (problem.settings.earliness_price as f32 * prices.typical as f32),
            per_size: problem.settings.earliness_cost as f32 * prices.typical as f32 / size,
            per_slack: 1.0 / (size + mean(|task| task.latest - task.release)),
        }
    }

    /// `latest` is the job's last start in any task. A job that the relaxation can do without is never
    /// urgent, and counts as far ahead of need.
    #[inline]
    pub fn of(&self, task: &Task, latest: Time, price: i64, start: Time) -> f32 {
        let needed = (price as f32 * self.per_price).min(1.0);
        let ahead = (latest - start) as f32 * self.per_slack;
        self.per_size * task.size as f32 * (needed * ahead + 1.0 - needed)
    }
}
