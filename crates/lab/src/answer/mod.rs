//! What a user came to learn from a run, in their own ids and units: the schedule, the jobs that are
//! late and why, and the fewest machines.

mod json;
mod problem;

pub use problem::Problem;
pub use solve::internal::{FewestError, Late, LateJobs, MachinesBound, Reason, fewest_machines};

use formats::Timetable;
use model::{Score, Speed, Weight};
use solve::{Options, Solved, Solver};

/// A finished run, with all that its outputs show.
#[derive(Clone, Copy)]
pub struct Answer<'a> {
    pub solver: &'a dyn Solver,
    pub options: &'a Options,
    pub problem: &'a Problem,
    pub solved: &'a Solved,
    /// Set if the run looked for the fewest machines.
    pub machines_bound: Option<MachinesBound>,
    /// The bound of the certificate, if one was written.
    pub certificate: Option<Score>,
}

impl<'a> Answer<'a> {
    pub fn timetable(&self) -> Timetable<'a> {
        let Problem { instance, ids, units, .. } = self.problem;
        Timetable::new(self.solved.schedule(), instance, ids, *units, self.solved.speed())
    }

    pub fn late(&self) -> LateJobs<'a> {
        LateJobs::new(&self.problem.instance, self.solved.schedule(), self.solved.speed())
    }

    /// Whether all that was asked is proved: the schedule is the best, and the machines are the fewest.
    pub fn is_optimal(&self) -> bool {
        let machines = self.problem.instance.machines();
        self.solved.optimal() && self.machines_bound.is_none_or(|bound| bound.machines == machines)
    }

    /// The weight, or the jobs, that the schedule is short of its bound. Faster machines have no bound.
    pub fn shortfall(&self) -> Option<Weight> {
        let bound = self.solved.weight_bound().filter(|_| self.solved.speed() == Speed::NORMAL)?;
        Some(bound - self.solved.weight())
    }

    /// The shortfall as a share of the bound.
    pub fn gap(&self) -> Option<f64> {
        Some(self.shortfall()? as f64 / self.solved.weight_bound()?.max(1) as f64)
    }

    /// Whether a certificate was written, and proves less than the run did.
    pub fn certificate_is_weaker(&self) -> Option<bool> {
        Some(self.certificate? > self.solved.certificate()?.bound())
    }

    /// The certificate's counterpart of the run's bound on the weight, or on the jobs.
    pub fn certificate_bound(&self) -> Option<Weight> {
        let instance = &self.problem.instance;
        Some(instance.weight_bound(instance.value_of(self.certificate?), self.solved.score().required))
    }

    /// The number of required jobs in the instance.
    pub fn required(&self) -> usize {
        let instance = &self.problem.instance;
        (0..instance.jobs().len()).filter(|&job| instance.is_required(job)).count()
    }

    /// The number of required jobs that the schedule leaves out.
    pub fn required_late(&self) -> usize {
        self.required() - self.solved.score().required
    }

    /// A proven bound on the required jobs that can be on time together.
    pub fn required_bound(&self) -> Option<usize> {
        let bound = self
            .solved
            .score_bound(&self.problem.instance)
            .filter(|_| self.solved.speed() == Speed::NORMAL)?;
        Some(bound.required.min(self.required()))
    }
}
