//! The flags of `sweep` that describe an experiment. They are also the keys of an experiment file.

use std::path::PathBuf;

use anyhow::bail;

use crate::cli::flags::{setting, settings_help};
use crate::cli::reading::ReadFlags;
use lab::{Experiment, List, Machines, Mebibytes, One, SettingValues};
use model::Speed;

const GRID: &str = "Grid (each takes a list such as 25,50; whole numbers also a range such as 2..4)";
const LIMITS: &str = "Limits of each run";

// No doc comment: clap would make it the command's description.
#[derive(clap::Args)]
pub(super) struct ExperimentFlags {
    /// Built-in families or family files [default: tight,loose,mixed,heavy; none with --instances]
    #[arg(long, value_name = "NAME|FILE", value_delimiter = ',', help_heading = GRID)]
    family: Option<Vec<String>>,
    /// Numbers of jobs [default: 25,50,100,200]
    #[arg(long, help_heading = GRID)]
    n: Option<List<u64>>,
    /// Numbers of distinct sizes [default: 2..4]
    #[arg(long, help_heading = GRID)]
    c: Option<List<u64>>,
    /// Numbers of machines, or `name` to take m from each file's name, as in heavy-n50-m2.csv [default: 1]
    #[arg(long, help_heading = GRID)]
    m: Option<Machines>,
    /// Loads: the total size over m times the horizon [default: 1.5]
    #[arg(long, value_name = "X", help_heading = GRID)]
    load: Option<List<f64>>,
    /// Values of a family parameter, for the families that have it, as in tight_share=0,0.5,1
    #[arg(long = "set", value_name = "KEY=VALUES", value_parser = parameter, help_heading = GRID)]
    parameters: Vec<(String, List<f64>)>,
    /// Algorithms [default: jackson,shortest-first,earliest-finish,ptas,exact]
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = GRID)]
    algo: Option<Vec<String>>,
    /// Shares of the optimum that an approximation scheme may lose [default: 0.2]
    #[arg(long, value_name = "E", help_heading = GRID)]
    eps: Option<List<f64>>,
    /// Pin the paper's λ to each of these, instead of deriving it from --eps
    #[arg(long, value_name = "L", help_heading = GRID)]
    lambda: Option<List<u64>>,
    /// Machine speeds above 1, for bicriteria
    #[arg(long, value_name = "X", help_heading = GRID)]
    speed: Option<List<Speed>>,
    /// Values of one of an algorithm's own settings, as in mine.tries=10,100. May be repeated
    #[arg(long = "setting", value_name = "ALGO.KEY=VALUES", value_parser = setting, help_heading = GRID)]
    #[arg(long_help = settings_help("Values of one of an algorithm's own settings, as in mine.tries=10,100"))]
    settings: Vec<(String, String, SettingValues)>,

    /// Run each algorithm that makes random choices R times on each instance, with R seeds [default: 1]
    #[arg(long, value_name = "R")]
    repeats: Option<One<u64>>,
    /// Instances drawn for each point of the grid [default: 5]
    #[arg(long, value_name = "COUNT")]
    seeds: Option<One<u64>>,
    /// The seed that every other is derived from [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<One<u64>>,
    /// Instance files, or folders of them. Each is run with each --m, and its folder's name is its group
    #[arg(long, value_name = "FILE|DIR", num_args = 1..)]
    instances: Option<Vec<PathBuf>>,
    /// For --instances: intervals in which machines run nothing, as a table machine,start,end
    #[arg(long, value_name = "FILE")]
    blocked: Option<PathBuf>,
    /// Published results to compare with, as a table instance,m,value,bound,source
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
    /// Choose each algorithm's best setting on this group of instances, and report it on the others
    #[arg(long, value_name = "GROUP")]
    tune_on: Option<String>,
    /// Stop exact once its throughput, or its weight, is within this share of its bound [default: 0]
    #[arg(long, value_name = "G")]
    gap: Option<One<f64>>,
    /// Solve the leaves of ptas-table exactly, as --setting ptas-table.exact_leaves=true does
    #[arg(long)]
    exact_leaves: bool,
    /// Write a certificate of each optimum that exact proves, check it, and mark the row
    #[arg(long)]
    certify: bool,
    /// A heading for the report
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// Work units, a few nanoseconds each; counted, so results repeat [default: 1e9]
    #[arg(long, value_name = "WORK", help_heading = LIMITS)]
    budget: Option<One<u64>>,
    /// Seconds; without --budget, it lifts the default budget
    #[arg(long, value_name = "SECONDS", help_heading = LIMITS)]
    time_limit: Option<One<f64>>,
    /// Working memory, as in 512M or 4G; a bare number is MiB [default: 1G]
    #[arg(long, value_name = "SIZE", help_heading = LIMITS)]
    memory: Option<One<Mebibytes>>,

    #[command(flatten)]
    read: ReadFlags,
}

fn parameter(text: &str) -> Result<(String, List<f64>), String> {
    let (key, values) = text.split_once('=').ok_or("write KEY=VALUES, as in tight_share=0,0.5,1")?;
    Ok((key.trim().into(), values.parse()?))
}

impl ExperimentFlags {
    pub fn experiment(self) -> anyhow::Result<Experiment> {
        let mut experiment = Experiment::default();
        macro_rules! take {
            ($($key:ident),*) => {$(experiment.$key = self.$key;)*};
        }
        take!(family, n, c, m, load, parameters, algo, eps, lambda, speed, repeats, seeds, seed, instances);
        take!(blocked, known, tune_on, gap, exact_leaves, title, budget, time_limit, memory);
        experiment.certify = self.certify.then_some(true);
        experiment.read = self.read.options();
        for (algorithm, key, values) in self.settings {
            if experiment.settings.entry(algorithm.clone()).or_default().insert(key.clone(), values).is_some()
            {
                bail!("--setting gives {algorithm}.{key} twice\n  give it once, with a list such as 10,100");
            }
        }
        Ok(experiment)
    }
}
