//! From settings to a plan: defaults, ranges, names.

use model::with;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use anyhow::{Context, Result, bail};

use super::values::{List, Machines, Mebibytes, One, Value};
use super::{Experiment, Plan, files};
use crate::generate::{DEFAULT_LOAD, Family};
use formats::quoted;
use model::{MAX_JOBS, MAX_MACHINES};
use solve::internal::{DEFAULT_ALGORITHMS, DEFAULT_BUDGET, DEFAULT_MEMORY};
use solve::{Options, Solver, algorithms};

const DEFAULT_FAMILIES: [&str; 4] = ["tight", "loose", "mixed", "heavy"];
/// Those that version 0.1.0 had. The order of the families decides which shard has an instance, and a
/// stored shard may have a user's family under a name that was built in later.
const RANKED_FAMILIES: usize = 9;
const LONGEST_SECONDS: f64 = 1e9;
const MAX_REPEATS: u64 = 1_000_000;
const MAX_MEMORY_MIB: u64 = 1 << 30;

impl Plan {
    /// Fills in the defaults and refuses values that no sweep can take. Whether instance files and
    /// algorithms exist is left to the grid, so that a stored plan opens without them.
    pub fn resolve(given: &Experiment) -> Result<Self> {
        let defaults = Options::default();
        let mut warnings = given.warnings.clone();
        let paths = given.instances.as_deref().unwrap_or_default();
        let files = files::list(paths, &given.groups, &mut warnings);
        let mut files = files.with_context(|| given.place("instances"))?;
        let blocked =
            given.blocked.as_deref().map(|path| files::companion("blocked-intervals", path)).transpose()?;
        let known = given.known.as_deref().map(|path| files::companion("known-values", path)).transpose()?;
        // They may well lie in the folder of the instances.
        for path in blocked.iter().chain(&known).filter_map(|file| file.path.canonicalize().ok()) {
            files.retain(|file| file.path.canonicalize().ok().as_ref() != Some(&path));
        }
        let families = given.families(files.is_empty()).with_context(|| given.place("family"))?;
        if blocked.is_some() && !families.is_empty() {
            bail!(
                "{}: blocked intervals are in the units of a file, and cannot apply to a family\n  \
                 give instances and no family; `generate` writes a family's",
                given.place("blocked")
            );
        }
        let algorithms = given.algorithms()?;
        let counts = |key, list: &Option<List<u64>>, default: &[u64], least, most: usize| {
            let values = given.axis(key, list, default)?;
            let counts = values.into_iter().map(|value| given.within(key, value, least, most as u64));
            counts.map(|count| Ok(count? as usize)).collect::<Result<Vec<_>>>()
        };
        let m = match &given.m {
            Some(Machines::FromNames) if !families.is_empty() => bail!(
                "{}: only files have names that give m\n  give instances and no family, or a number",
                given.place("m")
            ),
            Some(Machines::FromNames) => Vec::new(),
            Some(Machines::Counts(list)) => counts("m", &Some(list.clone()), &[], 1, MAX_MACHINES)?,
            None => vec![1],
        };
        let repeats = given.repeats.map_or(1, |One(count)| count);
        let time_limit = given.time_limit.map(|One(s)| given.within("time_limit", s, 0.001, LONGEST_SECONDS));
        let budget = given.budget.map(|One(work)| given.within("budget", work, 1, u64::MAX)).transpose()?;
        let memory = given.memory.map_or(DEFAULT_MEMORY as u64 >> 20, |One(Mebibytes(mib))| mib);
        let seeds = given.seeds.map_or(5, |One(count)| count);
        let plan = Self {
            title: given.title.clone(),
            plot: given.checked_plot()?,
            n: counts("n", &given.n, &[25, 50, 100, 200], 1, MAX_JOBS)?,
            c: counts("c", &given.c, &[2, 3, 4], 1, MAX_JOBS)?,
            m,
            load: given.axis("load", &given.load, &[DEFAULT_LOAD])?,
            parameters: given.parameter_axes(&families)?,
            seeds: given.within("seeds", seeds, 1, u32::MAX.into())? as usize,
            seed: given.seed.map_or(defaults.seed, |One(seed)| seed),
            read: given.read.clone(),
            programs: (given.external.iter().filter(|p| algorithms.iter().any(|name| name == p.name())))
                .cloned()
                .collect(),
            versions: BTreeMap::new(),
            stored: given.written_by.is_some(),
            eps: given.axis("eps", &given.eps, &[defaults.eps])?,
            lambda: given.lambda.clone().map(List::into_vec).unwrap_or_default(),
            speed: given.axis("speed", &given.speed, &[defaults.speed])?,
            gap: given.gap.map_or(defaults.gap, |One(gap)| gap),
            exact_leaves: given.exact_leaves,
            certify: given.certify.unwrap_or(false),
            settings: given.settings.clone(),
            repeats: given.within("repeats", repeats, 1, MAX_REPEATS)? as usize,
            budget: budget.or(time_limit.is_none().then_some(DEFAULT_BUDGET)),
            time_limit: time_limit.transpose()?,
            memory: given.within("memory", memory, 1, MAX_MEMORY_MIB)? as usize,
            families,
            files,
            blocked,
            known,
            algorithms,
            warnings,
        };
        plan.check_options(given)?;
        Ok(plan)
    }

    /// Refuses a group to tune on that is not there, before the hours of runs after which the report would.
    pub(crate) fn check_tuning(&self) -> Result<()> {
        let groups =
            self.files.iter().map(|file| file.group.as_str()).chain(self.families.iter().map(Family::name));
        let groups: BTreeSet<&str> = groups.collect();
        if let Some(group) = self.plot.tune_on.as_deref().filter(|group| !groups.contains(group)) {
            let groups = Vec::from_iter(groups).join(", ");
            bail!("there is no group {} to tune on\n  the groups are {groups}", quoted(group));
        }
        Ok(())
    }

    fn check_options(&self, given: &Experiment) -> Result<()> {
        let check = |key, options: Options| options.check().with_context(|| given.place(key));
        for &eps in &self.eps {
            check("eps", with!(Options::default(); eps))?;
        }
        for &lambda in &self.lambda {
            check("lambda", with!(Options::default(); lambda: Some(lambda)))?;
        }
        if let Some(load) = self.load.iter().find(|&&load| !(load > 0.0 && load.is_finite())) {
            bail!("{}: load must be above 0, not {load}", given.place("load"));
        }
        if let Some(name) = self.settings.keys().find(|name| !self.algorithms.contains(name)) {
            bail!(
                "{}: {} has settings, but is not among the algorithms\n  they are {}",
                given.places.get("settings").map_or("--setting", String::as_str),
                quoted(name),
                self.algorithms.join(", ")
            );
        }
        check("gap", with!(Options::default(); gap: self.gap))
    }
}

impl Experiment {
    fn axis<T: Value>(&self, key: &str, list: &Option<List<T>>, default: &[T]) -> Result<Vec<T>> {
        let values = list.clone().map_or(default.to_vec(), List::into_vec);
        if values.is_empty() {
            bail!("{}: {key} has no value\n  give one, or leave the key out", self.place(key));
        }
        Ok(values)
    }

    fn within<T: PartialOrd + Display>(&self, key: &str, value: T, least: T, most: T) -> Result<T> {
        if !(least <= value && value <= most) {
            bail!("{}: {key} must be from {least} to {most}, not {value}", self.place(key));
        }
        Ok(value)
    }

    /// The first built-in families in their own order, then all others by name.
    fn families(&self, needed: bool) -> Result<Vec<Family>> {
        let defaults = if needed { DEFAULT_FAMILIES.map(String::from).into() } else { Vec::new() };
        let mut families = BTreeMap::new();
        for name in self.family.as_ref().unwrap_or(&defaults).iter().map(|name| name.trim()) {
            let family = match self.family_files.get(name) {
                Some(source) => Family::parse(name, source)?,
                None => Family::load(name)?,
            };
            let name = family.name().to_owned();
            // The name is also that of the family's copy in the result folder.
            if name.is_empty() || name.contains(|c: char| c.is_control() || r"/\:".contains(c)) {
                bail!("{} cannot name a family\n  use letters, digits and hyphens", quoted(&name));
            }
            let rank = Family::names().take(RANKED_FAMILIES).position(|built_in| built_in == name);
            let rank = rank.unwrap_or(usize::MAX);
            if *families.entry((rank, name)).or_insert(family.clone()) != family {
                bail!("two different families are called {}\n  rename a file", quoted(family.name()));
            }
        }
        if needed && families.is_empty() {
            bail!("there is nothing to run on\n  name a family or some instances");
        }
        Ok(families.into_values().collect())
    }

    /// The built-in algorithms in their own order, then the others by name.
    fn algorithms(&self) -> Result<Vec<String>> {
        let programs: Vec<&str> = self.external.iter().map(Solver::name).collect();
        if let Some((_, name)) = programs.iter().enumerate().find(|(i, name)| programs[..*i].contains(name)) {
            bail!(
                "{}: two outside programs are called {}\n  rename one",
                self.place("external"),
                quoted(name)
            );
        }
        let mut names: Vec<&str> = match &self.algo {
            Some(names) => names.iter().map(|name| name.trim()).collect(),
            None => [DEFAULT_ALGORITHMS, &programs].concat(),
        };
        if names.is_empty() {
            bail!("{}: algo has no value\n  name an algorithm, or leave the key out", self.place("algo"));
        }
        let rank = |name| algorithms().position(|solver| solver.name() == name).unwrap_or(usize::MAX);
        names.sort_by_key(|&name| (rank(name), name));
        names.dedup();
        Ok(names.into_iter().map(String::from).collect())
    }

    fn parameter_axes(&self, families: &[Family]) -> Result<BTreeMap<String, Vec<f64>>> {
        let place = self.places.get("parameters").map_or("--set", String::as_str);
        let known = || families.iter().flat_map(|family| family.parameters().keys());
        let mut axes = BTreeMap::new();
        for (key, values) in &self.parameters {
            if !known().any(|known| known == key) {
                let known = known().map(String::as_str).collect::<BTreeSet<_>>();
                let known = if known.is_empty() { "none".into() } else { Vec::from_iter(known).join(", ") };
                bail!(
                    "{place}: no family of this sweep has a parameter {}\n  they have: {known}",
                    quoted(key)
                );
            }
            let values = values.clone().into_vec();
            if values.is_empty() || axes.insert(key.clone(), values).is_some() {
                bail!("{place}: give the parameter {} once, with a list of values", quoted(key));
            }
        }
        Ok(axes)
    }
}
