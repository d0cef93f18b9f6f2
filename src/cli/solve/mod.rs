//! `solve`: one algorithm on one file.

mod certificate;
mod kept;
mod machines;
mod outputs;
mod progress;
mod settings;
mod summary;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::bail;

use super::flags::Programs;
use super::problem::ProblemArgs;
use super::{Exit, terminal};
use certificate::CertificateFile;
use formats::{printable, quoted};
pub use kept::Kept;
use lab::answer::{Answer, FewestError, MachinesBound, Problem, fewest_machines};
use lab::experiment::{Loaded, load_solver};
use machines::Machines;
use model::Fault;
use outputs::Outputs;
use settings::Settings;
use solve::{Options, SolveError, Solved, Solver, Stop, algorithms, solve};

const EXAMPLES: &str = "Examples:
  throughput-lab solve jobs.csv --m 2 -o schedule.csv --late late.csv --gantt plan.html
  throughput-lab solve jobs.csv --m min
  throughput-lab solve jobs.csv --algo ptas --eps 0.1 --json
  throughput-lab solve published.dat --columns p,r,d,w --weighted --time-limit 1min
  throughput-lab solve cluster.swf --stretch 3 --gap 0.01

Ctrl-C ends the run with its best schedule so far. Exits 1 if a required job stays late.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Args {
    #[arg(long, value_name = "NAME", default_value = "exact", help = algorithm_help())]
    algo: String,
    /// The number of machines; a range such as 3..8 for a line on each; or min for the fewest that hold
    /// every job that can fit
    #[arg(long, default_value = "1")]
    m: Machines,
    #[command(flatten)]
    pub problem: ProblemArgs,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    programs: Programs,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    certificate: CertificateFile,
}

fn algorithm_help() -> String {
    let names: Vec<&str> = algorithms().map(|solver| solver.name()).collect();
    format!("One of {}, or an outside program from --config", names.join(", "))
}

impl Args {
    pub fn solver(&self) -> anyhow::Result<Loaded<'static>> {
        load_solver(&self.algo, self.programs.config.as_deref(), self.programs.allow_commands)
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.problem.paths().chain(self.programs.config.as_deref())
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    run_with(&args, &*args.solver()?, &|_| ())
}

/// `keep` is shown each answer.
pub(super) fn run_with(args: &Args, solver: &dyn Solver, keep: &dyn Fn(&Answer)) -> anyhow::Result<Exit> {
    let options = args.settings.options(solver, &args.m, args.problem.blocked.is_some())?;
    let options = model::with!(options; certify: args.certificate.is_wanted(solver, &args.m)?);
    if let Machines::Each(_) = args.m {
        args.outputs.check_for_several()?;
    }
    args.outputs.check(solver, args.inputs(), args.certificate.path())?;
    let problem = args.problem.read(args.m.to_read_for(), None)?.into_problem()?;

    // Until here Ctrl-C ends the process at once, as there is nothing to save.
    let runs = Runs { args, solver, options, keep, interrupt: terminal::interrupt_flag() };
    let exit = match &args.m {
        Machines::One(_) => runs.one(&problem),
        Machines::Each(list) => runs.each(problem, list),
        Machines::Fewest => runs.fewest(problem),
    }?;
    Ok(if runs.is_interrupted() { Exit::Interrupted } else { exit })
}

/// What the runs of one command share.
struct Runs<'a> {
    args: &'a Args,
    solver: &'a dyn Solver,
    options: Options,
    keep: &'a dyn Fn(&Answer),
    interrupt: Arc<AtomicBool>,
}

impl Runs<'_> {
    fn one(&self, problem: &Problem) -> anyhow::Result<Exit> {
        match self.solve(problem) {
            Ok(solved) => {
                // A certificate that cannot be written must not cost the answer.
                let written = self.args.certificate.write(&solved);
                let certificate = *written.as_ref().unwrap_or(&None);
                let exit = self.conclude(&Answer { certificate, ..self.answer(problem, &solved, None) });
                written.and(exit)
            }
            Err(failure) => self.fail(failure, problem),
        }
    }

    fn fewest(&self, problem: Problem) -> anyhow::Result<Exit> {
        let found = progress::of_fewest(|trying| {
            fewest_machines(self.solver, &problem.instance, &self.options, self.stop(), trying)
        });
        match found {
            Ok(found) => {
                let problem = problem.with_instance(found.instance);
                self.conclude(&self.answer(&problem, &found.solved, Some(found.bound)))
            }
            // Its indices are those of the jobs that can fit, so they give no ids.
            Err(FewestError::Run(failure)) if !matches!(failure, SolveError::Rejected(_)) => {
                self.fail(failure, &problem)
            }
            Err(failure) => {
                terminal::error(failure);
                Ok(Exit::Fault)
            }
        }
    }

    /// Each run has the limits to itself, and is printed as it ends.
    fn each(&self, mut problem: Problem, list: &[usize]) -> anyhow::Result<Exit> {
        let (json, mut printed, mut exit) = (self.args.outputs.json, false, Exit::Done);
        if !json {
            terminal::note(&problem.reading);
        }
        for &machines in list {
            problem.instance = problem.instance.with_machines(machines)?;
            let solved = match self.solve(&problem) {
                Ok(solved) => solved,
                Err(failure) => {
                    exit = self.fail(failure, &problem)?;
                    break;
                }
            };
            let answer = self.answer(&problem, &solved, None);
            (self.keep)(&answer);
            if json {
                let before = if std::mem::replace(&mut printed, true) { "," } else { "[" };
                // Each ends its line, as the next run's progress takes the line that it finds.
                terminal::print_with(|out| {
                    write!(out, "{before}").and_then(|()| answer.write_json(out)).and_then(|()| writeln!(out))
                })?;
            } else {
                terminal::print(summary::one_line(&answer, list[list.len() - 1]))?;
            }
            if let Some(late) = problem.describe_required_late(solved.schedule()) {
                terminal::error(format_args!("with m = {machines}, {late}"));
                exit = Exit::Fault;
            }
            if self.is_interrupted() {
                break;
            }
        }
        if printed {
            terminal::print("]")?;
        }
        Ok(exit)
    }

    fn solve(&self, Problem { instance, .. }: &Problem) -> Result<Solved, SolveError> {
        progress::of_run(instance, self.stop(), |stop| solve(self.solver, instance, &self.options, stop))
    }

    fn stop(&self) -> Stop {
        self.args.settings.stop().with_interrupt(self.interrupt.clone())
    }

    fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    fn answer<'a>(
        &'a self,
        problem: &'a Problem,
        solved: &'a Solved,
        machines_bound: Option<MachinesBound>,
    ) -> Answer<'a> {
        Answer {
            solver: self.solver,
            options: &self.options,
            problem,
            solved,
            machines_bound,
            certificate: None,
        }
    }

    fn conclude(&self, answer: &Answer) -> anyhow::Result<Exit> {
        (self.keep)(answer);
        self.args.outputs.write(answer)?;
        let Some(late) = answer.problem.describe_required_late(answer.solved.schedule()) else {
            return Ok(Exit::Done);
        };
        let advice = if answer.required_bound() == Some(answer.solved.score().required) {
            "no schedule has more of the required jobs on time"
        } else {
            "this run did not prove that unavoidable; give --algo exact a longer --time-limit"
        };
        terminal::error(format_args!("{late}\n  {advice}"));
        Ok(Exit::Fault)
    }

    fn fail(&self, failure: SolveError, problem: &Problem) -> anyhow::Result<Exit> {
        let name = printable(self.solver.name());
        terminal::error(match &failure {
            SolveError::Usage(cause) => bail!("{cause}"),
            SolveError::Skipped(reason) => format!("{name} skipped the instance: {reason}"),
            SolveError::Rejected(fault) if !matches!(fault, Fault::UnknownJob(_)) => {
                let ids: Vec<String> = super::verify::jobs_of(*fault)
                    .into_iter()
                    .map(|job| quoted(&problem.ids.get(job)))
                    .collect();
                format!("{name} failed: {failure}\n  in the file, that is {}", ids.join(" and "))
            }
            _ => failure.to_string(),
        });
        Ok(Exit::Fault)
    }
}
