use std::path::PathBuf;

use anyhow::Result;

use super::sweep::progress::{Progress, Threads};
use super::{Exit, terminal};
use formats::counted;
use lab::generate::{DEFAULT_LOAD, Family};
use lab::lemmas::{Losses, Plan};
use lab::{Claim, Event, List, One};
use report::lemma_figure;
use solve::internal::DEFAULT_BUDGET;

const EXAMPLES: &str = "Examples:
  throughput-lab lemmas --out lemmas
  throughput-lab lemmas --family multiscale --n 30 --m 2 --lambda 2..6 --offsets 100

Each instance is solved exactly as it is, without its span-crossing jobs, with no job across a
line, and with heads and tails cut. The folder gets draws.csv, losses.csv and their figure.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Args {
    /// Built-in families or family files
    #[arg(long, value_name = "NAME|FILE,..", value_delimiter = ',')]
    #[arg(default_value = "tight,loose,mixed,heavy,multiscale")]
    family: Vec<PathBuf>,
    /// The number of jobs
    #[arg(long, default_value_t = 200)]
    n: usize,
    /// The number of distinct sizes
    #[arg(long, default_value_t = 3)]
    c: usize,
    /// The number of machines
    #[arg(long, default_value_t = 1)]
    m: usize,
    /// The jobs' total size over the machine time
    #[arg(long, value_name = "X", default_value_t = DEFAULT_LOAD)]
    load: f64,
    /// The values of the paper's λ, as a list or a range
    #[arg(long, value_name = "L,..", default_value = "2,3,4,5,7,10,15,20")]
    lambda: List<u64>,
    /// Instances of each family
    #[arg(long, value_name = "N", default_value_t = 10)]
    seeds: u64,
    /// The source of the instances and their offsets
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Random offsets for each instance and λ
    #[arg(long, value_name = "N", default_value_t = 30)]
    offsets: u64,
    #[arg(long, value_name = "WORK")]
    #[arg(help = format!("The work allowed for each solve, such as 1e8 [default: {DEFAULT_BUDGET:e}]"))]
    budget: Option<One<u64>>,
    #[command(flatten)]
    threads: Threads,
    /// The result folder [default: one in results/runs/, named by a hash of the plan]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let Args { n, c, m, load, seeds, seed, offsets, .. } = args;
    let families = args.family.iter().map(Family::load).collect::<Result<_, _>>()?;
    let (lambdas, budget) = (args.lambda.into_vec(), args.budget.map_or(DEFAULT_BUDGET, |One(work)| work));
    let plan = Plan { families, n, c, m, load, lambdas, seeds, seed, offsets, budget };
    plan.check()?;
    let claim = plan.claim(args.out.as_deref())?;
    match measure(&plan, &args.threads) {
        Ok(losses) => losses.write_draws(&claim).and_then(|()| show(&losses, &claim)),
        Err(exit) => Ok(exit),
    }
}

/// The plan's draws, or how the command ends, once the user is told why there are none.
pub(super) fn measure(plan: &Plan, threads: &Threads) -> Result<Losses, Exit> {
    let progress = Progress::new("grids", false);
    let observer = |event: Event| progress.show(event);
    let crew = threads.crew(&observer);
    let draws = plan.run(&crew);
    progress.finish();
    if crew.interrupted() {
        terminal::note("interrupted; no results were written");
        return Err(Exit::Interrupted);
    }
    draws.map_err(|failure| {
        terminal::error(format_args!("{failure:#}"));
        Exit::Fault
    })
}

/// Writes and prints all that follows from the draws.
pub(super) fn show(losses: &Losses, claim: &Claim) -> Result<Exit> {
    losses.write_losses(claim)?;
    lemma_figure::write(claim.dir(), losses)?;
    let grids = counted(losses.draws.len(), "grid");
    if losses.unproved() > 0 {
        terminal::warn(format_args!(
            "on {} of {grids} an optimum was not proved, and the best schedule found stands in\n  raise \
             --budget or lower --n",
            losses.unproved()
        ));
    }
    terminal::print(format_args!(
        "{}\n\n{grids}; results in {}",
        lemma_figure::table(losses),
        claim.dir().display()
    ))?;
    Ok(Exit::Done)
}
