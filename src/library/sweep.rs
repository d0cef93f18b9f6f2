use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{Result, bail};

use super::{SweepError, SweepResults, sweep_error};
use lab::{Crew, Event, Experiment, Grid, List, Machines, Mebibytes, One, Plan, Reuse, SettingValues, Shard};
use model::Speed;
use solve::{SettingValue, Solver};

/// An experiment: algorithms, your own among them, over a grid of instances.
///
/// What is not set has the default of the `sweep` command. Values are checked by [`run`](Self::run).
///
/// ```
/// use throughput_lab::Sweep;
///
/// # let dir = tempfile::tempdir()?;
/// let results = Sweep::new()
///     .families(["tight"])
///     .n([10, 20])
///     .c(2..=3)
///     .seeds(2)
///     .algorithms(["jackson", "exact"])
///     .report(false)
///     .run(&dir)?;
/// assert_eq!(results.rows().len(), 16);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Sweep<'a> {
    file: Experiment,
    /// What the methods set. It overrides `file`, as flags do.
    given: Experiment,
    own: Vec<&'a dyn Solver>,
    versions: BTreeMap<String, String>,
    observer: Option<&'a (dyn Fn(Event) + Sync)>,
    interrupt: Option<Arc<AtomicBool>>,
    shard: Option<(usize, usize)>,
    rerun: bool,
    mix_versions: bool,
    allow_commands: bool,
    no_report: bool,
}

fn counts(values: impl IntoIterator<Item = usize>) -> List<u64> {
    List::new(values.into_iter().map(|value| value as u64))
}

impl<'a> Sweep<'a> {
    /// The default grid and the default algorithms.
    pub fn new() -> Self {
        Self::default()
    }

    /// The experiment that a file describes, with every setting of the `sweep` command. The outside
    /// programs of a result folder's plan are refused, unless they are [allowed](Self::allow_commands).
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, SweepError> {
        Ok(Self { file: Experiment::load(path.as_ref()).map_err(sweep_error)?, ..Self::default() })
    }

    /// The same, given the text of such a file. Paths in it count from the current folder.
    ///
    /// ```
    /// let sweep = throughput_lab::Sweep::from_toml("instances = 'orders.csv'\nread.weighted = true")?;
    /// # Ok::<(), throughput_lab::SweepError>(())
    /// ```
    pub fn from_toml(text: &str) -> Result<Self, SweepError> {
        let file = Experiment::parse(text, "the settings", Path::new("")).map_err(sweep_error)?;
        Ok(Self { file, ..Self::default() })
    }

    fn with(mut self, change: impl FnOnce(&mut Experiment)) -> Self {
        change(&mut self.given);
        self
    }

    /// Takes the keys of an experiment file all at once, in the place of what the methods have set.
    #[doc(hidden)]
    pub fn given(self, given: Experiment) -> Self {
        Self { given, ..self }
    }

    /// Adds an algorithm of your own. Unless it has a [`version`](Self::version), its rows are made anew
    /// on every run, as nothing tells whether it has changed; those of the built-in algorithms are reused.
    pub fn solver(mut self, solver: &'a dyn Solver) -> Self {
        self.own.push(solver);
        self
    }

    /// Gives an algorithm of your own a version, which is any text. Its rows are then reused for as long
    /// as that text stays the same, so change it whenever you change the algorithm.
    pub fn version(mut self, algorithm: &str, version: &str) -> Self {
        self.versions.insert(algorithm.into(), version.into());
        self
    }

    /// The built-in algorithms to run beside your own.
    pub fn algorithms<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        self.with(|given| given.algo = Some(names.into_iter().map(Into::into).collect()))
    }

    /// Built-in families by name, or family files by path.
    pub fn families<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        self.with(|given| given.family = Some(names.into_iter().map(Into::into).collect()))
    }

    /// Instance files, or folders of them. They take the place of the default families.
    pub fn instances<P: Into<PathBuf>>(self, paths: impl IntoIterator<Item = P>) -> Self {
        self.with(|given| given.instances = Some(paths.into_iter().map(Into::into).collect()))
    }

    /// The numbers of jobs.
    pub fn n(self, values: impl IntoIterator<Item = usize>) -> Self {
        self.with(|given| given.n = Some(counts(values)))
    }

    /// The numbers of distinct sizes.
    pub fn c(self, values: impl IntoIterator<Item = usize>) -> Self {
        self.with(|given| given.c = Some(counts(values)))
    }

    /// The numbers of machines.
    pub fn m(self, values: impl IntoIterator<Item = usize>) -> Self {
        self.with(|given| given.m = Some(Machines::Counts(counts(values))))
    }

    /// Runs each instance file with the number of machines in its name, as in `heavy-n50-m2.csv`.
    pub fn m_from_names(self) -> Self {
        self.with(|given| given.m = Some(Machines::FromNames))
    }

    /// The loads: the total size over m times the horizon.
    pub fn load(self, values: impl IntoIterator<Item = f64>) -> Self {
        self.with(|given| given.load = Some(List::new(values)))
    }

    /// The values of ε, for the solvers whose [`Traits`](crate::Traits) say that they read it.
    pub fn eps(self, values: impl IntoIterator<Item = f64>) -> Self {
        self.with(|given| given.eps = Some(List::new(values)))
    }

    /// Pins the paper's λ to each of these values.
    pub fn lambda(self, values: impl IntoIterator<Item = u64>) -> Self {
        self.with(|given| given.lambda = Some(List::new(values)))
    }

    /// The speeds of the machines, for the solvers that use faster ones.
    pub fn speed(self, values: impl IntoIterator<Item = Speed>) -> Self {
        self.with(|given| given.speed = Some(List::new(values)))
    }

    /// The values of a family's parameter, for the families that have it.
    pub fn parameter(self, key: &str, values: impl IntoIterator<Item = f64>) -> Self {
        self.with(|given| given.parameters.push((key.into(), List::new(values))))
    }

    /// The values of one of an algorithm's own [settings](Solver::settings). With several keys, every
    /// combination is run.
    pub fn setting<V: Into<SettingValue>>(
        mut self,
        algorithm: &str,
        key: &str,
        values: impl IntoIterator<Item = V>,
    ) -> Self {
        let values = SettingValues(values.into_iter().map(Into::into).collect());
        self.given.settings.entry(algorithm.into()).or_default().insert(key.into(), values);
        self
    }

    /// Runs each algorithm this many times on each instance, each time with another seed, unless it is
    /// [`deterministic`](crate::Traits::deterministic).
    pub fn repeats(self, count: usize) -> Self {
        self.with(|given| given.repeats = Some(One(count as u64)))
    }

    /// A table of published results, with the columns `instance,m,value,bound,source`.
    pub fn known(self, path: impl Into<PathBuf>) -> Self {
        self.with(|given| given.known = Some(path.into()))
    }

    /// Has the report choose each algorithm's best setting on this group of instances, and show it on the others.
    pub fn tune_on(self, group: &str) -> Self {
        self.with(|given| given.tune_on = Some(group.into()))
    }

    /// A table `machine,start,end` of the intervals in which machines run nothing, for every instance file.
    pub fn blocked(self, path: impl Into<PathBuf>) -> Self {
        self.with(|given| given.blocked = Some(path.into()))
    }

    /// A heading for the report.
    pub fn title(self, title: &str) -> Self {
        self.with(|given| given.title = Some(title.into()))
    }

    /// The number of instances drawn for each point of the grid.
    pub fn seeds(self, count: usize) -> Self {
        self.with(|given| given.seeds = Some(One(count as u64)))
    }

    /// The seed that every other is derived from.
    pub fn seed(self, seed: u64) -> Self {
        self.with(|given| given.seed = Some(One(seed)))
    }

    /// The work that each run may spend; see [`Stop`](crate::Stop).
    pub fn budget(self, work: u64) -> Self {
        self.with(|given| given.budget = Some(One(work)))
    }

    /// The time that each run may take. Without a budget, it lifts the default one.
    pub fn time_limit(self, limit: Duration) -> Self {
        self.with(|given| given.time_limit = Some(One(limit.as_secs_f64())))
    }

    /// The working memory of each run, in MiB.
    pub fn memory(self, mebibytes: u64) -> Self {
        self.with(|given| given.memory = Some(One(Mebibytes(mebibytes))))
    }

    /// Stops `exact` once its value is within this share of its bound.
    pub fn gap(self, gap: f64) -> Self {
        self.with(|given| given.gap = Some(One(gap)))
    }

    /// Whether to check a [`Certificate`](crate::Certificate) of each optimum that `exact` proves.
    pub fn certify(self, certify: bool) -> Self {
        self.with(|given| given.certify = Some(certify))
    }

    /// The number of runs at a time. By default, one for each core.
    pub fn threads(self, threads: usize) -> Self {
        self.with(|given| given.threads = Some(threads))
    }

    /// Ends the sweep once `flag` is set, as by a handler of Ctrl-C. Finished rows are saved and
    /// returned, and a run under way ends at its next [`Stop::spend`](crate::Stop::spend) and gives none.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Whether to discard the rows that the folder has of this grid. By default they are reused.
    pub fn rerun(self, rerun: bool) -> Self {
        Self { rerun, ..self }
    }

    /// Whether to keep rows that another version of the solvers made. The folder and its report then say so.
    pub fn mix_versions(self, mix_versions: bool) -> Self {
        Self { mix_versions, ..self }
    }

    /// Whether to run the outside programs of a result folder's plan, which may be someone else's.
    pub fn allow_commands(self, allow_commands: bool) -> Self {
        Self { allow_commands, ..self }
    }

    /// Runs only part `index` of `count`, counted from 1, and writes no report. [`SweepResults::merge`] joins the parts.
    pub fn shard(self, index: usize, count: usize) -> Self {
        Self { shard: Some((index, count)), ..self }
    }

    /// Tells `observer` of warnings, notes and progress as they come. It is called from any thread.
    pub fn observer(self, observer: &'a (dyn Fn(Event) + Sync)) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// Whether to write the summary, the figures, the tables and `report.html`, as by default.
    pub fn report(self, report: bool) -> Self {
        Self { no_report: !report, ..self }
    }

    /// Runs the experiment into the result folder `dir`, going on from the rows that it has. It
    /// prints nothing.
    pub fn run(&self, dir: impl AsRef<Path>) -> Result<SweepResults, SweepError> {
        self.run_in(Some(dir.as_ref()), false)
    }

    /// The same in `dir`, or else in a folder under `results/runs/` that is named by a hash of the plan. With
    /// `plan_only`, it writes the plan and copies of the files that it needs, and runs nothing.
    #[doc(hidden)]
    pub fn run_in(&self, dir: Option<&Path>, plan_only: bool) -> Result<SweepResults, SweepError> {
        self.prepare(dir).and_then(|prepared| self.carry_out(prepared, plan_only)).map_err(sweep_error)
    }

    /// Checks the plan, and neither runs nor writes anything. Gives its text, its size in words, and its folder.
    pub(crate) fn preview(&self, dir: Option<&Path>) -> Result<(String, String, PathBuf)> {
        let Prepared { grid, shard, dir, .. } = self.prepare(dir)?;
        Ok((grid.plan.to_toml(&dir)?, grid.size_in_words(shard), dir))
    }

    fn prepare(&self, dir: Option<&Path>) -> Result<Prepared<'a>> {
        let experiment = self.file.clone().overridden_by(self.given.clone())?.with_own(&self.own)?;
        let shard = self.shard.map_or(Ok(Shard::WHOLE), |(index, count)| Shard::new(index, count));
        let shard = shard.map_err(anyhow::Error::msg)?;
        let mut grid =
            Grid::new(Plan { versions: self.versions.clone(), ..Plan::resolve(&experiment)? }, &self.own)?;
        // A stored plan spells out every key, read or not.
        let unread = grid.unread(if grid.plan.stored { &self.given } else { &experiment });
        grid.plan
            .warnings
            .extend(unread.iter().map(|key| format!("{key} is set, but changes no run of this sweep")));
        let interrupt = self.interrupt.clone().unwrap_or_default();
        let crew = Crew { threads: experiment.threads, interrupt, observer: self.observer };
        grid.plan.warnings.iter().for_each(|warning| crew.tell(Event::Warning(warning)));

        let dir = dir.map_or_else(|| lab::default_folder(&grid, shard), |dir| Ok(dir.into()))?;
        // The next sweep would take this one's results for instances.
        let out = dir.canonicalize().ok();
        if out.is_some() && experiment.instances.iter().flatten().any(|path| path.canonicalize().ok() == out)
        {
            bail!(
                "{} is both the instances and the output\n  choose another folder for --out",
                dir.display()
            );
        }
        Ok(Prepared { grid, shard, dir, crew })
    }

    fn carry_out(
        &self,
        Prepared { grid, shard, dir, crew }: Prepared,
        plan_only: bool,
    ) -> Result<SweepResults> {
        let reuse = match (self.rerun, self.mix_versions) {
            (true, _) if self.mix_versions || plan_only => {
                bail!("--rerun makes every row again, so it goes with neither --mix-versions nor --plan-only")
            }
            (true, _) => Reuse::Nothing,
            (_, true) => Reuse::AnyVersion,
            _ => Reuse::SameVersion,
        };
        if !plan_only {
            grid.admit_programs(self.allow_commands)?;
        }
        let mut warnings = grid.plan.warnings.clone();
        let sweep = lab::Sweep::open(grid, &dir, shard, reuse)?;
        warnings
            .extend(sweep.unlocked().inspect(|warning| crew.tell(Event::Warning(warning))).map(String::from));
        let written = if plan_only { sweep.save_plan(&crew) } else { sweep.run(&crew) }?;
        SweepResults::finish(written, &dir, !self.no_report && !plan_only && self.shard.is_none(), warnings)
    }
}

/// A sweep whose plan has passed every check.
struct Prepared<'a> {
    grid: Grid<'a>,
    shard: Shard,
    dir: PathBuf,
    crew: Crew<'a>,
}
