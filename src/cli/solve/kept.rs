//! An answer that outlives its command, for a host to draw or to save later.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use super::outputs::Outputs;
use crate::cli::words::parse;
use lab::answer::{Answer, MachinesBound, Problem};
use lab::experiment::Loaded;
use model::Score;
use report::gantt_svg;
use solve::{Options, Solved};

/// One answer of `solve`.
pub struct Kept {
    solver: Arc<Loaded<'static>>,
    options: Options,
    problem: Problem,
    solved: Solved,
    machines_bound: Option<MachinesBound>,
    certificate: Option<Score>,
    /// The files that were read, which no output may replace.
    inputs: Vec<PathBuf>,
}

impl Kept {
    pub(in crate::cli) fn new(answer: &Answer, solver: &Arc<Loaded<'static>>, inputs: &[PathBuf]) -> Self {
        Self {
            solver: Arc::clone(solver),
            options: answer.options.clone(),
            problem: answer.problem.clone(),
            solved: answer.solved.clone(),
            machines_bound: answer.machines_bound,
            certificate: answer.certificate,
            inputs: inputs.to_vec(),
        }
    }

    fn answer(&self) -> Answer<'_> {
        let Self { solver, options, problem, solved, machines_bound, .. } = self;
        Answer {
            solver: &***solver,
            options,
            problem,
            solved,
            machines_bound: *machines_bound,
            certificate: self.certificate,
        }
    }

    /// The id of each job, in the instance's order.
    pub fn ids(&self) -> Vec<String> {
        (0..self.problem.instance.jobs().len()).map(|job| self.problem.ids.get(job).into()).collect()
    }

    /// The lines with which the command's text begins.
    pub fn summary(&self) -> String {
        super::summary::facts(&self.answer())
    }

    /// The Gantt chart.
    pub fn svg(&self) -> Result<String> {
        Ok(gantt_svg(&self.answer())?)
    }

    /// Writes the files that `flags` name, such as `--gantt=plan.html`.
    pub fn save(&self, flags: &[OsString]) -> Result<()> {
        let (outputs, answer) = (parse::<Outputs>(flags, &[])?, self.answer());
        outputs.check(answer.solver, self.inputs.iter().map(PathBuf::as_path), None)?;
        outputs.write(&answer)
    }
}
