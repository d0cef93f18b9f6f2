//! Flags that `solve` and `hunt` share. Their structs have no doc comment, as clap would make it the
//! command's description.

use std::path::PathBuf;

use anyhow::bail;
use formats::printable;
use lab::SettingValues;
use model::Speed;
use solve::{Solver, algorithms};

use crate::SolveOptions;
pub(super) use crate::problem::limits::{budget, bytes, seconds};

#[derive(clap::Args)]
pub(super) struct Programs {
    /// An experiment file that names outside programs for --algo
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Run the program even if --config is part of a result folder, which may be someone else's
    #[arg(long, requires = "config")]
    pub allow_commands: bool,
}

#[derive(clap::Args)]
pub(super) struct Scheme {
    /// The share of the optimum that an approximation scheme may lose [default: 0.2]
    #[arg(long, value_name = "E")]
    pub eps: Option<f64>,
    /// Pin the paper's λ: one grid is drawn, and nothing is promised
    #[arg(long, value_name = "L")]
    pub lambda: Option<u64>,
    /// For bicriteria: the machines run X times faster
    #[arg(long, value_name = "X")]
    pub speed: Option<Speed>,
    /// For ptas-table: solve the table's leaves exactly
    #[arg(long)]
    pub exact_leaves: bool,
    /// A value for one of the algorithm's own settings, as in mine.tries=100. May be repeated
    #[arg(long = "setting", value_name = "ALGO.KEY=VALUE", value_parser = setting)]
    #[arg(long_help = settings_help("A value for one of the algorithm's own settings, as in mine.tries=100"))]
    pub settings: Vec<(String, String, SettingValues)>,
}

impl Scheme {
    /// The default options with these flags applied. Only the settings of `solver` are checked yet.
    pub fn options(&self, solver: &dyn Solver) -> anyhow::Result<SolveOptions> {
        let Self { eps, lambda, speed, exact_leaves, .. } = *self;
        let mut options = SolveOptions { eps, lambda, speed, exact_leaves, ..SolveOptions::default() };
        for (algorithm, key, values) in &self.settings {
            let given = printable(&format!("{algorithm}.{key}")).into_owned();
            if algorithm != solver.name() {
                bail!(
                    "{given} is no setting of {}\n  name its algorithm with --algo",
                    printable(solver.name())
                );
            }
            let mut values = values.typed(solver, key)?;
            if values.len() > 1 || options.settings.insert(key.clone(), values.remove(0)).is_some() {
                bail!("{given} has several values, and one run takes one\n  `sweep` compares several");
            }
        }
        Ok(options)
    }
}

/// The algorithm, the key and the values in `ALGO.KEY=VALUES`. An algorithm's name may hold points.
pub(super) fn setting(text: &str) -> Result<(String, String, SettingValues), String> {
    // No algorithm has this key, and the refusal lists those that it has.
    let text = if text.ends_with(".help") && !text.contains('=') { &format!("{text}=true") } else { text };
    let parts = text.split_once('=').and_then(|(name, values)| Some((name.rsplit_once('.')?, values)));
    let ((algorithm, key), values) =
        parts.ok_or("write ALGO.KEY=VALUE, as in ptas-table.exact_leaves=true")?;
    Ok((algorithm.trim().into(), key.trim().into(), values.parse()?))
}

/// The long help of `--setting`, which names the built-in algorithms that have any.
pub(super) fn settings_help(purpose: &str) -> String {
    let names: Vec<_> =
        algorithms().filter(|solver| !solver.settings().is_empty()).map(|solver| solver.name()).collect();
    format!(
        "{purpose}. May be repeated. `--algo ALGO --setting ALGO.help` lists an algorithm's settings with their \
         defaults and meanings. These built-in algorithms have some: {}",
        names.join(", ")
    )
}
