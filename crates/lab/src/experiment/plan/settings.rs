//! What the user said, by flags or in an experiment file, before any default is filled in.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};

use super::PlotOptions;
use super::values::{List, Mebibytes, One, names, strings};
use crate::experiment::external::External;
use crate::experiment::files::{FORMAT, PROVENANCE_FILE};
use crate::generate::Family;
use formats::{ReadOptions, quoted, read_text};
use model::Speed;
use solve::Solver;
use solve::internal::{DEFAULT_ALGORITHMS, is_reserved};

const GRID: &str = "Grid (each takes a list such as 25,50; whole numbers also a range such as 2..4)";
const LIMITS: &str = "Limits of each run";

// The flags of `sweep` that describe an experiment, which are also the keys of an experiment file.
// No doc comment: clap would make it the command's description.
#[derive(Clone, Debug, Default, clap::Args, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// Built-in families or family files [default: tight,loose,mixed,heavy; none with --instances]
    #[arg(long, value_name = "NAME|FILE", value_delimiter = ',', help_heading = GRID)]
    #[serde(deserialize_with = "names")]
    pub family: Option<Vec<String>>,
    /// Numbers of jobs [default: 25,50,100,200]
    #[arg(long, help_heading = GRID)]
    pub n: Option<List<u64>>,
    /// Numbers of distinct sizes [default: 2..4]
    #[arg(long, help_heading = GRID)]
    pub c: Option<List<u64>>,
    /// Numbers of machines [default: 1]
    #[arg(long, help_heading = GRID)]
    pub m: Option<List<u64>>,
    /// Loads: the total size over m times the horizon [default: 1.5]
    #[arg(long, value_name = "X", help_heading = GRID)]
    pub load: Option<List<f64>>,
    /// Values of a family parameter, for the families that have it, as in tight_share=0,0.5,1
    #[arg(long = "set", value_name = "KEY=VALUES", value_parser = parameter, help_heading = GRID)]
    #[serde(deserialize_with = "parameters")]
    pub parameters: Vec<(String, List<f64>)>,
    /// Algorithms [default: jackson,shortest-first,earliest-finish,ptas,exact]
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = GRID)]
    #[serde(deserialize_with = "names")]
    pub algo: Option<Vec<String>>,
    /// Shares of the optimum that an approximation scheme may lose [default: 0.2]
    #[arg(long, value_name = "E", help_heading = GRID)]
    pub eps: Option<List<f64>>,
    /// Pin the paper's λ to each of these, instead of deriving it from --eps
    #[arg(long, value_name = "L", help_heading = GRID)]
    pub lambda: Option<List<u64>>,
    /// Machine speeds above 1, for bicriteria
    #[arg(long, value_name = "X", help_heading = GRID)]
    pub speed: Option<List<Speed>>,

    /// Instances drawn for each point of the grid [default: 5]
    #[arg(long, value_name = "COUNT")]
    pub seeds: Option<One<u64>>,
    /// The seed that every other is derived from [default: 0]
    #[arg(long, value_name = "S")]
    pub seed: Option<One<u64>>,
    /// Instance files, or folders of them; each runs once for each --m
    #[arg(long, value_name = "FILE|DIR", num_args = 1..)]
    #[serde(deserialize_with = "paths")]
    pub instances: Option<Vec<PathBuf>>,
    /// For --instances: intervals in which machines run nothing, as a table machine,start,end
    #[arg(long, value_name = "FILE")]
    pub blocked: Option<PathBuf>,
    /// Stop exact once its throughput, or its weight, is within this share of its bound [default: 0]
    #[arg(long, value_name = "G")]
    pub gap: Option<One<f64>>,
    /// Solve the leaves of ptas-table exactly
    #[arg(long)]
    #[serde(alias = "exact-leaves")]
    pub exact_leaves: bool,
    /// Write a certificate of each optimum that exact proves, check it, and mark the row
    #[arg(long)]
    pub certify: bool,
    /// A heading for the report
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,

    /// Work units, a few nanoseconds each; counted, so results repeat [default: 1e9]
    #[arg(long, value_name = "WORK", help_heading = LIMITS)]
    pub budget: Option<One<u64>>,
    /// Seconds; without --budget, it lifts the default budget
    #[arg(long, value_name = "SECONDS", help_heading = LIMITS)]
    #[serde(alias = "time-limit")]
    pub time_limit: Option<One<f64>>,
    /// Working memory, as in 512M or 4G; a bare number is MiB [default: 1G]
    #[arg(long, value_name = "SIZE", help_heading = LIMITS)]
    pub memory: Option<One<Mebibytes>>,

    #[arg(skip)]
    pub read: ReadOptions,
    /// The text of each family that is not built in, by name.
    #[arg(skip)]
    pub family_files: BTreeMap<String, String>,
    #[arg(skip)]
    pub external: Vec<External>,
    #[arg(skip)]
    pub plot: PlotOptions,
    #[arg(skip)]
    pub format: Option<u32>,
    /// The program that wrote the file, if it is a result folder's.
    #[arg(skip)]
    pub written_by: Option<String>,
    /// For each key that a file gave, where.
    #[arg(skip)]
    #[serde(skip)]
    pub places: BTreeMap<String, String>,
    #[arg(skip)]
    #[serde(skip)]
    pub warnings: Vec<String>,
}

impl Settings {
    /// The `[plot]` table, if nothing in it is wrong.
    pub fn checked_plot(&self) -> Result<PlotOptions> {
        self.plot.check().with_context(|| self.place("plot"))?;
        Ok(self.plot.clone())
    }

    /// Reads an experiment file. Paths in it count from its folder.
    pub fn load(path: &Path) -> Result<Self> {
        if path.is_dir() {
            bail!(
                "{} is a folder\n  name the experiment file, such as the experiment.toml in it",
                path.display()
            );
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        let (text, name) = (read_text(path)?, path.display().to_string());
        let mut settings = Self::parse(&text, &name, folder)?;
        if settings.places.is_empty() {
            settings.warnings.push(format!("{name} sets nothing, so the defaults apply"));
        }
        if !text.is_ascii() && path.is_file() && std::fs::read(path).is_ok_and(|bytes| is_legacy(&bytes)) {
            settings.warnings.push(format!("{name} is not UTF-8, and was read as Windows-1252"));
        }
        if folder.join(PROVENANCE_FILE).exists() {
            settings.written_by.get_or_insert_default();
        }
        Ok(settings)
    }

    /// Reads the text of an experiment file called `name` in `folder`.
    pub fn parse(text: &str, name: &str, folder: &Path) -> Result<Self> {
        let place =
            |at| format!("{name}, line {}", text.bytes().take(at).filter(|&b| b == b'\n').count() + 1);
        let located = |error: toml::de::Error| {
            let place = error.span().map_or(name.into(), |span| place(span.start));
            anyhow!(
                "{place}: {}\n  keys are named as the flags of `sweep`; names and ranges go in quotes, as in c = \"2..4\"",
                error.message().trim_end()
            )
        };
        // Before the keys, as a later format may have others.
        if let Some(format) =
            toml::from_str::<Version>(text).map_err(located)?.format.filter(|f| !(1..=FORMAT).contains(f))
        {
            bail!(
                "{name} is of format {format}, and this version reads formats 1 to {FORMAT}\n  upgrade throughput-lab"
            );
        }
        let mut settings: Self = toml::from_str(text).map_err(located)?;
        let keys: BTreeMap<toml::Spanned<String>, IgnoredAny> = toml::from_str(text).map_err(located)?;
        settings.places =
            keys.keys().map(|key| (key.get_ref().replace('-', "_"), place(key.span().start))).collect();
        settings.anchor(folder);
        Ok(settings)
    }

    fn anchor(&mut self, folder: &Path) {
        for family in self.family.iter_mut().flatten() {
            if !self.family_files.contains_key(family) && !Family::names().any(|name| name == family) {
                *family = folder.join(&family).display().to_string();
            }
        }
        for path in self.instances.iter_mut().flatten().chain(&mut self.blocked) {
            *path = folder.join(&path);
        }
        self.external = self.external.drain(..).map(|program| program.relative_to(folder)).collect();
    }

    /// These settings of a file, with all that `flags` gives in their place.
    pub fn overridden_by(mut self, flags: Self) -> Result<Self> {
        // A stored plan spells out the default budget, which a time limit is to lift all the same.
        let default_budget = self.budget.is_some_and(|One(work)| work == solve::internal::DEFAULT_BUDGET);
        if flags.time_limit.is_some()
            && self.time_limit.is_none()
            && self.written_by.is_some()
            && default_budget
        {
            self.budget = None;
        }
        macro_rules! take {
            ($($key:ident),*) => {$(
                if flags.$key.is_some() {
                    self.$key = flags.$key;
                    self.places.remove(stringify!($key));
                }
            )*};
        }
        take!(family, n, c, m, load, algo, eps, lambda, speed, seeds, seed, instances, gap, title);
        take!(blocked, budget, time_limit, memory);
        self.exact_leaves |= flags.exact_leaves;
        self.certify |= flags.certify;
        self.parameters.retain(|(key, _)| flags.parameters.iter().all(|(given, _)| given != key));
        self.parameters.extend(flags.parameters);

        let unset = toml::Table::try_from(ReadOptions::default())?;
        let mut read = toml::Table::try_from(&self.read)?;
        read.extend(toml::Table::try_from(&flags.read)?.into_iter().filter(|(k, v)| unset.get(k) != Some(v)));
        self.read = read.try_into()?;
        Ok(self)
    }

    /// These settings with the algorithms of a library user after the others.
    pub fn with_own(mut self, own: &[&dyn Solver]) -> Result<Self> {
        let mut taken: Vec<&str> = self.external.iter().map(Solver::name).collect();
        for name in own.iter().map(|solver| solver.name()) {
            if is_reserved(name) || taken.contains(&name) {
                bail!("two algorithms are called {}\n  give yours another name", quoted(name));
            }
            if name.is_empty() || name.trim() != name || name.contains(char::is_control) {
                bail!("{} cannot name an algorithm\n  use letters, digits and hyphens", quoted(name));
            }
            let defaults = || DEFAULT_ALGORITHMS.iter().chain(&taken).map(|&name| name.into()).collect();
            let names = self.algo.get_or_insert_with(defaults);
            if !names.iter().any(|listed| listed == name) {
                names.push(name.into());
            }
            taken.push(name);
        }
        Ok(self)
    }

    /// The line or the flag that gave `key`.
    pub(super) fn place(&self, key: &str) -> String {
        self.places.get(key).cloned().unwrap_or_else(|| format!("--{}", key.replace('_', "-")))
    }
}

#[derive(Deserialize)]
struct Version {
    format: Option<u32>,
}

/// Neither UTF-8 nor UTF-16, in which plain letters come with zero bytes.
fn is_legacy(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_err() && !bytes.contains(&0)
}

fn parameter(text: &str) -> Result<(String, List<f64>), String> {
    let (key, values) = text.split_once('=').ok_or("write KEY=VALUES, as in tight_share=0,0.5,1")?;
    Ok((key.trim().into(), values.parse()?))
}

fn parameters<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<(String, List<f64>)>, D::Error> {
    Ok(BTreeMap::deserialize(from)?.into_iter().collect())
}

fn paths<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Vec<PathBuf>>, D::Error> {
    Ok(Some(strings(from, |text| vec![text.into()])?.into_iter().map(PathBuf::from).collect()))
}
