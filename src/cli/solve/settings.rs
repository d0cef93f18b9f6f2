//! The flags that steer one run, checked against what its algorithm reads.

use std::thread::available_parallelism;
use std::time::Duration;

use anyhow::bail;

use super::machines::Machines;
use crate::cli::flags::{Scheme, budget, bytes, choose, seconds};
use crate::cli::terminal;
use formats::printable;
use model::Speed;
use solve::internal::DEFAULT_MEMORY;
use solve::{Options, Solver, Stop, Traits, algorithm};

// No doc comment: clap would make it the command's description.
#[derive(clap::Args)]
pub(super) struct Settings {
    #[command(flatten)]
    scheme: Scheme,
    /// The source of random choices, such as the grid's offset [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Stop exact once its throughput, or its weight, is at least 1 − G times its bound [default: 0]
    #[arg(long, value_name = "G")]
    gap: Option<f64>,
    /// Stop after this much counted work, which gives the same answer everywhere [default: 1e9, a
    /// few seconds]
    #[arg(long, value_name = "WORK", value_parser = budget)]
    budget: Option<u64>,
    /// Stop after this long, as in 30s or 5min; a bare number is seconds. Without --budget, this lifts
    /// the default budget
    #[arg(long, value_name = "TIME", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Cap the algorithm's working memory, as in 512M or 4G; a bare number is MiB [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory: Option<usize>,
    /// The threads that exact may use. Without a time limit its answer is the same for any number
    /// [default: the number of cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl Settings {
    /// The run's options. A flag that `solver` would ignore draws a warning, or a refusal if the
    /// answer would then be to another question.
    pub(super) fn options(
        &self,
        solver: &dyn Solver,
        machines: &Machines,
        has_blocked: bool,
    ) -> anyhow::Result<Options> {
        let defaults = self.scheme.options(solver)?;
        let options = model::with!(defaults; seed: self.seed.unwrap_or(defaults.seed), gap: self.gap.unwrap_or(defaults.gap), threads: self.threads.map_or_else(|| available_parallelism().map_or(1, usize::from), usize::from));
        options.check()?;
        let (name, traits) = (printable(solver.name()), solver.traits());
        if has_blocked && !traits.blocked {
            bail!("{name} cannot honour --blocked\n  {}", choose(|traits| traits.blocked));
        }
        if options.speed != Speed::NORMAL && !traits.speed {
            bail!(
                "{name} cannot use faster machines, so it refuses --speed\n  {}",
                choose(|traits| traits.speed)
            );
        }
        if *machines == Machines::Fewest && (options.speed != Speed::NORMAL || options.gap > 0.0) {
            bail!("--m min asks for every job on time at normal speed\n  leave out --speed and --gap");
        }
        if self.threads > Some(1) && name != "exact" {
            terminal::warn(format_args!("{name} does not read --threads; it is for --algo exact"));
        }
        let warn_unless_read = |flag: &str, given: bool, reads: fn(Traits) -> bool| {
            if given && !reads(traits) {
                terminal::warn(format_args!("{name} does not read {flag}; {}", choose(reads)));
            }
        };
        warn_unless_read("--eps", self.scheme.eps.is_some(), |traits| traits.eps);
        warn_unless_read("--lambda", self.scheme.lambda.is_some(), |traits| traits.lambda);
        warn_unless_read("--gap", self.gap.is_some(), |traits| traits.gap);
        warn_unless_read("--exact-leaves", self.scheme.exact_leaves, |traits| traits.exact_leaves);
        // Of the built-in algorithms, only those with a grid draw anything.
        warn_unless_read("--seed", self.seed.is_some() && algorithm(&name).is_some(), |traits| traits.lambda);
        let is_pinned = self.scheme.lambda.is_some()
            && traits.lambda
            && solver.guarantee(machines.to_read_for(), &options).is_none();
        if self.scheme.eps.is_some() && is_pinned {
            terminal::warn("--lambda pins the grid, so the accuracy of --eps is not promised");
        }
        Ok(options)
    }

    /// The stop rule. Its clock starts now.
    pub(super) fn stop(&self) -> Stop {
        Stop::new(self.budget, self.time_limit).with_memory(self.memory.unwrap_or(DEFAULT_MEMORY))
    }
}
