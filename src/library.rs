//! A sweep as library users see it. It stands beside `cli`, as it joins an experiment to its report.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use lab::experiment::{
    self, Crew, Folder, Grid, List, One, Plan, PlotOptions, Provenance, Reuse, Row, Settings, Shard, faults,
};
use report::{Report, ReportError, summary_table, write_report};
use solve::Solver;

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
    settings: Settings,
    own: Vec<&'a dyn Solver>,
    threads: Option<usize>,
    interrupt: Option<Arc<AtomicBool>>,
    rerun: bool,
    no_report: bool,
}

/// Why a sweep could not be planned or stored. A run that fails is no such error, but a row.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct SweepError(String);

/// The rows of a [`Sweep`].
#[derive(Clone, Debug)]
pub struct SweepResults {
    rows: Vec<Row>,
    warnings: Vec<String>,
    provenance: Provenance,
    plot: PlotOptions,
}

fn sweep_error(error: anyhow::Error) -> SweepError {
    SweepError(format!("{error:#}"))
}

fn counts(values: impl IntoIterator<Item = usize>) -> Option<List<u64>> {
    Some(List::new(values.into_iter().map(|value| value as u64)))
}

impl<'a> Sweep<'a> {
    /// The default grid and the default algorithms.
    pub fn new() -> Self {
        Self::default()
    }

    /// The experiment that a file describes, with every setting of the `sweep` command. The outside
    /// programs of a result folder's plan are refused.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, SweepError> {
        Ok(Self { settings: Settings::load(path.as_ref()).map_err(sweep_error)?, ..Self::default() })
    }

    /// The same, given the text of such a file. Paths in it count from the current folder.
    ///
    /// ```
    /// let sweep = throughput_lab::Sweep::from_toml("instances = 'orders.csv'\nread.weighted = true")?;
    /// # Ok::<(), throughput_lab::SweepError>(())
    /// ```
    pub fn from_toml(text: &str) -> Result<Self, SweepError> {
        let settings = Settings::parse(text, "the settings", Path::new("")).map_err(sweep_error)?;
        Ok(Self { settings, ..Self::default() })
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.settings);
        self
    }

    /// Adds an algorithm of your own. Its rows are made anew on every run, as nothing tells whether
    /// it has changed; those of the built-in algorithms are reused.
    pub fn solver(mut self, solver: &'a dyn Solver) -> Self {
        self.own.push(solver);
        self
    }

    /// The built-in algorithms to run beside your own.
    pub fn algorithms<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        self.with(|settings| settings.algo = Some(names.into_iter().map(Into::into).collect()))
    }

    /// Built-in families by name, or family files by path.
    pub fn families<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        self.with(|settings| settings.family = Some(names.into_iter().map(Into::into).collect()))
    }

    /// Instance files, or folders of them. They take the place of the default families.
    pub fn instances<P: Into<PathBuf>>(self, paths: impl IntoIterator<Item = P>) -> Self {
        self.with(|settings| settings.instances = Some(paths.into_iter().map(Into::into).collect()))
    }

    /// The numbers of jobs.
    pub fn n(self, values: impl IntoIterator<Item = usize>) -> Self {
        self.with(|settings| settings.n = counts(values))
    }

    /// The numbers of distinct sizes.
    pub fn c(self, values: impl IntoIterator<Item = usize>) -> Self {
        self.with(|settings| settings.c = counts(values))
    }

    /// The numbers of machines.
    pub fn m(self, values: impl IntoIterator<Item = usize>) -> Self {
        self.with(|settings| settings.m = counts(values))
    }

    /// The loads: the total size over m times the horizon.
    pub fn load(self, values: impl IntoIterator<Item = f64>) -> Self {
        self.with(|settings| settings.load = Some(List::new(values)))
    }

    /// The values of ε, for the solvers whose [`Traits`](crate::Traits) say that they read it.
    pub fn eps(self, values: impl IntoIterator<Item = f64>) -> Self {
        self.with(|settings| settings.eps = Some(List::new(values)))
    }

    /// The number of instances drawn for each point of the grid.
    pub fn seeds(self, count: usize) -> Self {
        self.with(|settings| settings.seeds = Some(One(count as u64)))
    }

    /// The seed that every other is derived from.
    pub fn seed(self, seed: u64) -> Self {
        self.with(|settings| settings.seed = Some(One(seed)))
    }

    /// The work that each run may spend; see [`Stop`](crate::Stop).
    pub fn budget(self, work: u64) -> Self {
        self.with(|settings| settings.budget = Some(One(work)))
    }

    /// The time that each run may take. Without a budget, it lifts the default one.
    pub fn time_limit(self, limit: Duration) -> Self {
        self.with(|settings| settings.time_limit = Some(One(limit.as_secs_f64())))
    }

    /// Whether to check a [`Certificate`](crate::Certificate) of each optimum that `exact` proves.
    pub fn certify(self, certify: bool) -> Self {
        self.with(|settings| settings.certify = certify)
    }

    /// The number of runs at a time. By default, one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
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

    /// Whether to write the summary, the figures, the tables and `report.html`, as by default.
    pub fn report(self, report: bool) -> Self {
        Self { no_report: !report, ..self }
    }

    /// Runs the experiment into the result folder `dir`, going on from the rows that it has. It
    /// prints nothing.
    pub fn run(&self, dir: impl AsRef<Path>) -> Result<SweepResults, SweepError> {
        self.try_run(dir.as_ref()).map_err(sweep_error)
    }

    fn try_run(&self, dir: &Path) -> anyhow::Result<SweepResults> {
        let mut grid = Grid::new(Plan::resolve(&self.settings.clone().with_own(&self.own)?)?, &self.own)?;
        grid.admit_programs(false)?;
        let (mut warnings, plot) = (std::mem::take(&mut grid.plan.warnings), grid.plan.plot.clone());
        let reuse = if self.rerun { Reuse::Nothing } else { Reuse::SameVersion };
        let sweep = experiment::Sweep::open(grid, dir, Shard::WHOLE, reuse)?;
        warnings.extend(sweep.unlocked().map(String::from));
        let written =
            sweep.run(&Crew::new(self.threads, self.interrupt.clone().unwrap_or_default()), || ())?;
        if written.provenance.complete && !self.no_report {
            warnings.extend(write_report(dir)?);
        }
        Ok(SweepResults { rows: written.rows, warnings, provenance: written.provenance, plot })
    }
}

impl SweepResults {
    pub(crate) fn open(dir: &Path) -> anyhow::Result<Self> {
        let Folder { rows, plan, provenance, .. } = Folder::open(dir)?;
        Ok(Self { rows, warnings: Vec::new(), provenance, plot: plan.plot })
    }

    /// One row for each run, in the order of `runs.csv`.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Whether every run has its row. If not, the sweep was [interrupted](Sweep::interrupt), and wrote no report.
    pub fn complete(&self) -> bool {
        self.provenance.complete
    }

    /// The table of ratios and times that the `sweep` command prints.
    pub fn summary(&self) -> String {
        summary_table(&self.rows)
    }

    /// The warnings, the findings, the table of algorithms and the main figures, as HTML to set inside
    /// another page, such as a notebook.
    pub fn html(&self) -> Result<String, SweepError> {
        self.report().and_then(|report| report.overview()).map_err(|error| SweepError(error.to_string()))
    }

    /// The name and the SVG of each figure of `report.html`.
    pub fn figures(&self) -> Result<Vec<(String, String)>, SweepError> {
        self.report().and_then(|report| report.svg_figures()).map_err(|error| SweepError(error.to_string()))
    }

    fn report(&self) -> Result<Report<'_>, ReportError> {
        Report::new(&self.rows, &self.provenance, &self.plot)
    }

    /// A line for each run that failed, or whose bound or guarantee another run disproves. The
    /// `sweep` command exits with 1 if there is any.
    pub fn faults(&self) -> Vec<String> {
        faults(&self.rows)
            .iter()
            .map(|fault| format!("{}: {}", self.rows[fault.row].key(), fault.text))
            .collect()
    }

    /// What was noticed in reading the instance files, such as jobs that cannot fit.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
