//! The flags that steer one run, checked against what its algorithm reads.

use std::time::Duration;

use anyhow::bail;

use crate::cli::terminal;
use crate::formats::printable;
use crate::model::Speed;
use crate::solve::{ALGORITHMS, DEFAULT_MEMORY, Options, Solver, Stop, Traits, algorithm};

// No doc comment: clap would make it the command's description.
#[derive(clap::Args)]
pub(super) struct Settings {
    /// The share of the optimum that an approximation scheme may lose [default: 0.2]
    #[arg(long, value_name = "E")]
    eps: Option<f64>,
    /// Pin the paper's λ: one grid is drawn, and nothing is promised
    #[arg(long, value_name = "L")]
    lambda: Option<u64>,
    /// The source of random choices, such as the grid's offset [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Stop exact once its throughput is at least 1 − G times its bound [default: 0]
    #[arg(long, value_name = "G")]
    gap: Option<f64>,
    /// For bicriteria: the machines run X times faster
    #[arg(long, value_name = "X")]
    speed: Option<Speed>,
    /// For ptas-table: solve the table's leaves exactly
    #[arg(long)]
    exact_leaves: bool,
    /// Stop after this much counted work, which gives the same answer everywhere [default: 1e9, a
    /// few seconds]
    #[arg(long, value_name = "WORK", value_parser = budget)]
    budget: Option<u64>,
    /// Stop after this many seconds; without --budget, this lifts the default budget
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Cap the algorithm's working memory, as in 512M or 4G; a bare number is MiB [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory: Option<usize>,
}

pub(in crate::cli) fn budget(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "");
    let with_exponent =
        || text.parse::<f64>().ok().filter(|work| work.fract() == 0.0).map(|work| work as u64);
    text.parse()
        .ok()
        .or_else(with_exponent)
        .filter(|&work| work > 0)
        .ok_or("a budget is a whole number from 1 up, such as 5e9")
}

pub(in crate::cli) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.filter(|limit| !limit.is_zero()).ok_or("a time limit is a number of seconds above 0")
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = match text[number.len()..].to_uppercase().as_str() {
        "K" | "KB" | "KIB" => 1 << 10,
        "" | "M" | "MB" | "MIB" => 1 << 20,
        "G" | "GB" | "GIB" => 1 << 30,
        _ => 0,
    };
    let bytes = number.trim().parse().map(|number: f64| (number * f64::from(unit)) as usize);
    bytes.ok().filter(|&bytes| bytes > 0).ok_or("a size is a number above 0 with K, M or G, such as 512M")
}

impl Settings {
    /// The run's options. A flag that `solver` would ignore draws a warning, or a refusal if the
    /// answer would then be to another question.
    pub(super) fn options(
        &self,
        solver: &dyn Solver,
        machines: usize,
        has_blocked: bool,
    ) -> anyhow::Result<Options> {
        let defaults = Options::default();
        let options = Options {
            eps: self.eps.unwrap_or(defaults.eps),
            lambda: self.lambda,
            seed: self.seed.unwrap_or(defaults.seed),
            gap: self.gap.unwrap_or(defaults.gap),
            speed: self.speed.unwrap_or(defaults.speed),
            exact_leaves: self.exact_leaves,
        };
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
        let warn_unless_read = |flag: &str, given: bool, reads: fn(Traits) -> bool| {
            if given && !reads(traits) {
                terminal::warn(format_args!("{name} does not read {flag}; {}", choose(reads)));
            }
        };
        warn_unless_read("--eps", self.eps.is_some(), |traits| traits.eps);
        warn_unless_read("--lambda", self.lambda.is_some(), |traits| traits.lambda);
        warn_unless_read("--gap", self.gap.is_some(), |traits| traits.gap);
        warn_unless_read("--exact-leaves", self.exact_leaves, |traits| traits.exact_leaves);
        // Of the built-in algorithms, only those with a grid draw anything.
        warn_unless_read("--seed", self.seed.is_some() && algorithm(&name).is_some(), |traits| traits.lambda);
        let is_pinned =
            self.lambda.is_some() && traits.lambda && solver.guarantee(machines, &options).is_none();
        if self.eps.is_some() && is_pinned {
            terminal::warn("--lambda pins the grid, so the accuracy of --eps is not promised");
        }
        Ok(options)
    }

    /// The stop rule. Its clock starts now.
    pub(super) fn stop(&self) -> Stop {
        Stop::new(self.budget, self.time_limit).with_memory(self.memory.unwrap_or(DEFAULT_MEMORY))
    }
}

/// Advice that names the built-in algorithms with some trait.
pub(in crate::cli) fn choose(has: fn(Traits) -> bool) -> String {
    let names: Vec<&str> =
        ALGORITHMS.iter().filter(|solver| has(solver.traits())).map(|solver| solver.name()).collect();
    format!("it is for --algo {}", names.join(" or "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_are_read_in_their_usual_spellings() {
        assert_eq!(["5e9", "5_000_000_000"].map(budget), [Ok(5_000_000_000); 2]);
        assert_eq!(["512", "512M", "0.5GiB", "524288 kb"].map(bytes), [Ok(512 << 20); 4]);
        assert_eq!(seconds("0.25"), Ok(Duration::from_millis(250)));
    }

    #[test]
    fn a_limit_that_allows_nothing_or_is_no_number_is_refused() {
        for text in ["0", "-1", "", "NaN", "inf", "1x"] {
            assert!(budget(text).is_err() && bytes(text).is_err() && seconds(text).is_err(), "{text}");
        }
    }
}
