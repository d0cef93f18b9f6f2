//! `verify`: a schedule file before the verifier.

mod certificate;
mod explain;
mod verdict;

use clap::builder::RangedU64ValueParser;
pub(super) use explain::jobs_of;

use super::problem::{Files, ProblemArgs};
use super::{Exit, terminal};
use certificate::CertificateArgs;
use explain::Case;
use formats::{ScheduleFile, Source, counted};
use lab::answer::Problem;
use model::{MAX_MACHINES, Schedule, Speed};
pub use verdict::Verdict;

const EXAMPLES: &str = "Examples:
  throughput-lab verify jobs.csv schedule.csv --m 2
  throughput-lab solve jobs.csv --json | throughput-lab verify jobs.csv -
  throughput-lab verify jobs.csv schedule.csv --certificate proof.txt

Exits 0 if the schedule is valid; 1 at its first fault, if it leaves a required job late, or if the
certificate is refused; and 2 if a file cannot be read.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Args {
    #[command(flatten)]
    pub problem: ProblemArgs,
    /// The number of machines
    #[arg(long, default_value_t = 1, value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_MACHINES as u64))]
    pub m: usize,
    /// A table id,machine,start,end, or the JSON that solve writes; - for standard input
    pub schedule: Source,
    /// The machines run X times faster, so a job ends at its start plus its size over X
    #[arg(long, value_name = "X", default_value_t = Speed::NORMAL)]
    speed: Speed,
    #[command(flatten)]
    certificate: CertificateArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    let files = args.problem.read(args.m, args.schedule.path())?;
    Ok(if judge(&args, files)?.holds { Exit::Done } else { Exit::Fault })
}

/// Prints the verdict too.
pub(super) fn judge(args: &Args, mut files: Files) -> anyhow::Result<Verdict> {
    let proof = args.certificate.open(&files, args.speed)?;
    let written = ScheduleFile::read(&args.schedule, &mut files.jobs, args.speed)?;
    written.warnings.iter().for_each(terminal::warn);
    let blocks = files.blocks();
    let problem = files.into_problem()?;

    let case = Case {
        name: args.schedule.name(),
        problem: &problem,
        blocks: &blocks,
        entries: &written.entries,
        speed: args.speed,
    };
    let schedule = written.schedule(&problem.units);
    let verdict = match &written.fault {
        Some(fault) => Err(fault.to_string()),
        None => {
            written.verify(&problem.instance, &problem.units, args.speed).map_err(|fault| case.explain(fault))
        }
    };
    if let Err(fault) = verdict {
        return terminal::print(format_args!("invalid: {fault}")).map(|()| Verdict::default());
    }
    let worth = worth(&problem, &schedule, args.speed);
    let late = problem.describe_required_late(&schedule);
    match &late {
        None => terminal::print(format_args!("valid: {worth}"))?,
        Some(late) => terminal::print(format_args!("incomplete: {late}\n  the rest holds: {worth}"))?,
    }
    let proved = proof.map(|proof| proof.judge(problem.instance.score(&schedule))).transpose()?;
    let holds = late.is_none() && proved != Some(None);
    Ok(Verdict::valid(&problem.instance, &schedule, holds, proved.flatten()))
}

fn worth(Problem { instance, .. }: &Problem, schedule: &Schedule, speed: Speed) -> String {
    let (jobs, machines) = (counted(instance.jobs().len(), "job"), counted(instance.machines(), "machine"));
    let mut text = format!("throughput {} of {jobs}, on {machines}", schedule.throughput());
    if speed != Speed::NORMAL {
        text += &format!(" at speed {speed}");
    }
    if instance.is_weighted() {
        let [weight, total] =
            [instance.score(schedule).weight, instance.total_weight()].map(|w| instance.weight_text(w));
        text += &format!("; weight {weight} of {total}");
    }
    text
}
