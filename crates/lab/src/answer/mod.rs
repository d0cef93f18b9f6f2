//! What a user came to learn from a run, in their own ids and units: the schedule, the jobs that are
//! late and why, and the fewest machines.

mod json;
mod problem;
mod text;

use std::io::{self, Write};

use formats::{Timetable, protect_cell};
use model::{Score, Speed, Weight};
use solve::{Options, Solved, Solver, Traits};

pub use json::Field;
pub use problem::Problem;
pub use solve::internal::{FewestError, Late, LateJobs, MachinesBound, Reason, fewest_machines};
pub use text::{one_line, percent};

/// A finished run, with all that its outputs show. It displays as the summary that `solve` prints.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The name of the algorithm.
    pub algorithm: String,
    /// The problem, on the machines of this run.
    pub problem: Problem,
    /// The verified schedule, and what the run proved.
    pub solved: Solved,
    #[doc(hidden)]
    pub traits: Traits,
    options: Options,
    /// Set if the run looked for the fewest machines.
    #[doc(hidden)]
    pub machines_bound: Option<MachinesBound>,
    /// The bound of the certificate, if one was written.
    #[doc(hidden)]
    pub certificate: Option<Score>,
}

impl Answer {
    #[doc(hidden)]
    pub fn new(solver: &dyn Solver, options: Options, problem: Problem, solved: Solved) -> Self {
        let (algorithm, traits) = (solver.name().into(), solver.traits());
        Self { algorithm, problem, solved, traits, options, machines_bound: None, certificate: None }
    }

    #[doc(hidden)]
    pub fn timetable(&self) -> Timetable<'_> {
        self.problem.timetable(self.solved.schedule(), self.solved.speed())
    }

    #[doc(hidden)]
    pub fn late(&self) -> LateJobs<'_> {
        LateJobs::new(&self.problem.instance, self.solved.schedule(), self.solved.speed())
    }

    /// If the run looked for the fewest machines: fewer than these are proved too few.
    pub fn machines_bound(&self) -> Option<usize> {
        self.machines_bound.map(|bound| bound.machines)
    }

    /// Whether all that was asked is proved: the schedule is the best, and the machines are the fewest.
    pub fn is_optimal(&self) -> bool {
        let machines = self.problem.instance.machines();
        self.solved.optimal() && self.machines_bound.is_none_or(|bound| bound.machines == machines)
    }

    /// The weight, or the jobs, that the schedule is short of its bound. Faster machines have no bound.
    fn shortfall(&self) -> Option<Weight> {
        let bound = self.solved.weight_bound().filter(|_| self.solved.speed() == Speed::NORMAL)?;
        Some(bound - self.solved.weight())
    }

    /// The share of the proven bound that the schedule does not reach.
    pub fn gap(&self) -> Option<f64> {
        Some(self.shortfall()? as f64 / self.solved.weight_bound()?.max(1) as f64)
    }

    /// Whether a certificate was written, and proves less than the run did.
    fn certificate_is_weaker(&self) -> Option<bool> {
        Some(self.certificate? > self.solved.certificate()?.bound())
    }

    /// The certificate's counterpart of the run's bound on the weight, or on the jobs.
    fn certificate_bound(&self) -> Option<Weight> {
        let instance = &self.problem.instance;
        Some(instance.weight_bound(instance.value_of(self.certificate?), self.solved.score().required))
    }

    /// The number of required jobs in the instance.
    fn required(&self) -> usize {
        let instance = &self.problem.instance;
        (0..instance.jobs().len()).filter(|&job| instance.is_required(job)).count()
    }

    /// A message that names the required jobs which are late, if any are. For one of several answers
    /// it is short, and names the machines.
    #[doc(hidden)]
    pub fn required_late(&self, is_one_of_several: bool) -> Option<String> {
        let late = self.problem.describe_required_late(self.solved.schedule())?;
        Some(if is_one_of_several {
            format!("with m = {}, {late}", self.problem.instance.machines())
        } else if self.required_bound() == Some(self.solved.score().required) {
            format!("{late}\n  no schedule has more of the required jobs on time")
        } else {
            format!(
                "{late}\n  a schedule with more of the required jobs may exist. To find out, run --algo exact with a longer --time-limit"
            )
        })
    }

    /// A warning if the certificate that was written proves less than the run did.
    pub fn warning(&self) -> Option<String> {
        let cause = self.solved.certificate()?.why_weaker(self.certificate?)?;
        Some(format!("the certificate proves a weaker bound than the run did\n  {cause}"))
    }

    /// Writes the table `id,reason,detail`, with `weight` and `required` where the instance has them.
    #[doc(hidden)]
    pub fn write_late_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let Problem { instance, ids, .. } = &self.problem;
        let mut table = csv::Writer::from_writer(out);
        let mut write = |cells: [&str; 5]| {
            let shown = [true, instance.is_weighted(), instance.has_required(), true, true];
            let cells = cells.iter().zip(shown).filter(|(_, shown)| *shown);
            table.write_record(cells.map(|(cell, _)| protect_cell(cell).into_owned()))
        };
        write(["id", "weight", "required", "reason", "detail"])?;
        for Late { job, reason } in self.late().iter() {
            let detail = reason.detail(|job| ids.get(job).into(), |time| self.problem.time(time));
            let weight = instance.weight_text(instance.weight(job));
            let required = if instance.is_required(job) { "yes" } else { "no" };
            write([&ids.get(job), &weight, required, reason.name(), detail.trim_start_matches([',', ' '])])?;
        }
        table.flush()
    }

    /// A proven bound on the required jobs that can be on time together.
    fn required_bound(&self) -> Option<usize> {
        let bound = self
            .solved
            .score_bound(&self.problem.instance)
            .filter(|_| self.solved.speed() == Speed::NORMAL)?;
        Some(bound.required.min(self.required()))
    }
}
