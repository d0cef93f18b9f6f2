//! What the user said, by flags or in an experiment file, before any default is filled in.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};

use super::values::{List, Machines, Mebibytes, One, names, pairs, strings};
use super::{PlotOptions, SettingValues};
use crate::external::External;
use crate::generate::Family;
use crate::store::layout::{PROVENANCE_FILE, check_format};
use formats::{ReadOptions, quoted, read_text};
use model::Speed;
use solve::Solver;
use solve::internal::{DEFAULT_ALGORITHMS, is_reserved};

/// The keys of an experiment file, which are also the flags of `sweep`. Its `--help` describes each.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Experiment {
    #[serde(deserialize_with = "names")]
    pub family: Option<Vec<String>>,
    pub n: Option<List<u64>>,
    pub c: Option<List<u64>>,
    pub m: Option<Machines>,
    pub load: Option<List<f64>>,
    #[serde(deserialize_with = "pairs")]
    pub parameters: Vec<(String, List<f64>)>,
    #[serde(deserialize_with = "names")]
    pub algo: Option<Vec<String>>,
    pub eps: Option<List<f64>>,
    pub lambda: Option<List<u64>>,
    pub speed: Option<List<Speed>>,
    /// The values of algorithms' own settings, by algorithm and key.
    pub settings: BTreeMap<String, BTreeMap<String, SettingValues>>,
    pub repeats: Option<One<u64>>,
    pub seeds: Option<One<u64>>,
    pub seed: Option<One<u64>>,
    #[serde(deserialize_with = "paths")]
    pub instances: Option<Vec<PathBuf>>,
    /// The files of each group that is not named after their folder.
    pub groups: BTreeMap<String, Vec<PathBuf>>,
    pub blocked: Option<PathBuf>,
    pub known: Option<PathBuf>,
    pub gap: Option<One<f64>>,
    #[serde(alias = "exact-leaves")]
    pub exact_leaves: bool,
    pub certify: Option<bool>,
    pub title: Option<String>,
    #[serde(alias = "tune-on")]
    pub tune_on: Option<String>,
    pub budget: Option<One<u64>>,
    #[serde(alias = "time-limit")]
    pub time_limit: Option<One<f64>>,
    pub memory: Option<One<Mebibytes>>,
    /// It changes no row, so a plan does not keep it.
    pub threads: Option<usize>,
    pub read: ReadOptions,
    /// The text of each family that is not built in, by name.
    pub family_files: BTreeMap<String, String>,
    pub external: Vec<External>,
    pub plot: PlotOptions,
    pub format: Option<u32>,
    /// The program that wrote the file, if it is a result folder's.
    pub written_by: Option<String>,
    /// For each key that a file gave, where.
    #[serde(skip)]
    pub places: BTreeMap<String, String>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

impl Experiment {
    /// The `[plot]` table, if nothing in it is wrong.
    pub fn checked_plot(&self) -> Result<PlotOptions> {
        self.plot.check().with_context(|| self.place("plot"))?;
        let tune_on = self.tune_on.clone().or_else(|| self.plot.tune_on.clone());
        Ok(PlotOptions { tune_on, ..self.plot.clone() })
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
        let mut experiment = Self::parse(&text, &name, folder)?;
        if experiment.places.is_empty() {
            experiment.warnings.push(format!("{name} sets nothing, so the defaults apply"));
        }
        if !text.is_ascii() && path.is_file() && std::fs::read(path).is_ok_and(|bytes| is_legacy(&bytes)) {
            experiment.warnings.push(format!("{name} is not UTF-8, and was read as Windows-1252"));
        }
        if folder.join(PROVENANCE_FILE).exists() {
            experiment.written_by.get_or_insert_default();
        }
        Ok(experiment)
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
        if let Some(format) = toml::from_str::<Version>(text).map_err(located)?.format {
            check_format(format.into(), name)?;
        }
        let mut experiment: Self = toml::from_str(text).map_err(located)?;
        let keys: BTreeMap<toml::Spanned<String>, IgnoredAny> = toml::from_str(text).map_err(located)?;
        experiment.places =
            keys.keys().map(|key| (key.get_ref().replace('-', "_"), place(key.span().start))).collect();
        experiment.anchor(folder);
        Ok(experiment)
    }

    fn anchor(&mut self, folder: &Path) {
        for family in self.family.iter_mut().flatten() {
            if !self.family_files.contains_key(family) && !Family::names().any(|name| name == family) {
                *family = folder.join(&family).display().to_string();
            }
        }
        // Before format 3 a stored plan did not say which folders its copies came from.
        if self.written_by.is_some() && self.format.is_some_and(|format| format < 3) {
            self.groups.insert(String::new(), self.instances.clone().unwrap_or_default());
        }
        let lists = self.instances.iter_mut().chain(self.groups.values_mut()).flatten();
        for path in lists.chain(&mut self.blocked).chain(&mut self.known) {
            *path = folder.join(&path);
        }
        self.external = self.external.drain(..).map(|program| program.relative_to(folder)).collect();
    }

    /// This experiment of a file, with all that `flags` gives in their place.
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
        take!(blocked, known, repeats, certify, tune_on, budget, time_limit, memory, threads);
        self.exact_leaves |= flags.exact_leaves;
        self.plot = self.plot.overridden_by(flags.plot);
        self.groups.extend(flags.groups);
        self.family_files.extend(flags.family_files);
        self.external.extend(flags.external);
        for (algorithm, values) in flags.settings {
            self.settings.entry(algorithm).or_default().extend(values);
            self.places.remove("settings");
        }
        self.parameters.retain(|(key, _)| flags.parameters.iter().all(|(given, _)| given != key));
        self.parameters.extend(flags.parameters);

        let unset = toml::Table::try_from(ReadOptions::default())?;
        let mut read = toml::Table::try_from(&self.read)?;
        read.extend(toml::Table::try_from(&flags.read)?.into_iter().filter(|(k, v)| unset.get(k) != Some(v)));
        self.read = read.try_into()?;
        Ok(self)
    }

    /// This experiment with the algorithms of a library user after the others.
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

fn paths<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Vec<PathBuf>>, D::Error> {
    Ok(Some(strings(from, |text| vec![text.into()])?.into_iter().map(PathBuf::from).collect()))
}
