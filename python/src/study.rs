//! `sweep`, `plot` and `hunt`.

use std::path::PathBuf;
use std::sync::Mutex;

use lab::{Crew, Event, Experiment};
use pyo3::prelude::*;
use throughput_lab::{Error, Hunt, HuntError, Machines, Solved, Source, Sweep, SweepResults, Time};

use crate::call::{call, interruptible};
use crate::convert::{Keywords, Plain, PlainInstance, Table, plain_instance, weight};
use crate::function::{Chosen, Function};
use crate::messages::Messages;
use crate::problem::solve_options;

fn messages() -> Messages {
    Messages { is_study: true, ..Messages::default() }
}

/// Does `work` that may draw, on threads that end with it. Those of the global pool would stay, and a fork,
/// as `multiprocessing` makes, would wait for them for ever.
fn drawing<T: Send, E: std::fmt::Display + Send>(work: impl FnOnce() -> Result<T, E> + Send) -> PyResult<T> {
    let pool = Crew::default().pool().map_err(|error| messages().refusal(error))?;
    pool.install(work).map_err(|error| messages().refusal(error))
}

/// The files of a sweep: a dict.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Paths {
    out: Option<PathBuf>,
    config: Option<PathBuf>,
    instances: Option<Vec<PathBuf>>,
    blocked: Option<PathBuf>,
    known: Option<PathBuf>,
    hidden: Vec<String>,
}

/// Gives the result folder.
#[pyfunction]
pub fn sweep(
    py: Python,
    paths: Paths,
    mut keywords: Keywords,
    reading: Keywords,
    own: Vec<Function>,
    cancel: Option<Py<PyAny>>,
) -> PyResult<PathBuf> {
    let Paths { out, config, instances, blocked, known, hidden } = paths;
    let (messages, shard) = (Messages { hidden, ..messages() }, keywords.take::<lab::Shard>("shard")?);
    let mut switch = |key| keywords.take::<bool>(key).map(Option::unwrap_or_default);
    let [rerun, mix_versions, allow_commands, plan_only, no_report] = [
        switch("rerun")?,
        switch("mix_versions")?,
        switch("allow_commands")?,
        switch("plan_only")?,
        switch("no_report")?,
    ];
    let given = Experiment { instances, blocked, known, read: reading.fill()?, ..keywords.fill()? };
    call(py, cancel, move |caller| {
        let own = own.into_iter().map(|function| function.solver(caller)).collect::<PyResult<Vec<_>>>()?;
        let told = Mutex::new(Vec::new());
        let warn_once = |warning: &str| {
            if let Some(mut told) = told.lock().ok().filter(|told| !told.contains(&warning.to_owned())) {
                told.push(warning.to_owned());
                // The command that repeats a run is set in further, so that its flags stay flags.
                caller.warn([messages.text(warning.replace("\n  throughput-lab ", "\n    throughput-lab "))]);
            }
        };
        let observer = |event: Event| {
            if let Event::Warning(warning) = event {
                warn_once(warning);
            }
        };
        let sweep =
            config.map_or(Ok(Sweep::new()), Sweep::from_file).map_err(|error| messages.refusal(error))?;
        let sweep =
            sweep.given(given).observer(&observer).interrupt(caller.interrupt.clone()).report(!no_report);
        let sweep = sweep.rerun(rerun).mix_versions(mix_versions).allow_commands(allow_commands);
        let sweep = own.iter().fold(sweep, |sweep, solver| {
            let Function { name, version, .. } = &*solver.function;
            version.iter().fold(sweep.solver(solver), |sweep, version| sweep.version(name, version))
        });
        let sweep = shard.into_iter().fold(sweep, |sweep, shard| sweep.shard(shard.index, shard.count));
        let results = sweep.run_in(out.as_deref(), plan_only).map_err(|error| messages.refusal(error))?;
        results.warnings().iter().for_each(|warning| warn_once(warning));
        Ok(results.folder().into())
    })
}

/// Writes a table as a file, for a sweep, whose folder keeps a copy of each.
#[pyfunction]
pub fn save(table: Table, path: PathBuf) -> PyResult<()> {
    match table.source {
        Source::Path(from) => std::fs::copy(&from, path)
            .map(drop)
            .map_err(|error| messages().refusal(format_args!("{}: {error}", from.display()))),
        Source::Bytes(_, bytes) => Ok(std::fs::write(path, bytes)?),
        Source::Columns(name, columns) => {
            let text = formats::columns_as_csv(&name, &columns).map_err(|error| messages().refusal(error))?;
            Ok(std::fs::write(path, text)?)
        }
    }
}

#[pyfunction]
pub fn plot(
    py: Python,
    dir: PathBuf,
    out: Option<PathBuf>,
    config: Option<PathBuf>,
    keywords: Keywords,
) -> PyResult<()> {
    let options = keywords.fill()?;
    call(py, None, move |caller| {
        let plotted = drawing(|| report::plot(&dir, out.as_deref(), config.as_deref(), options))?;
        caller.warn(plotted.warnings.iter().map(|warning| messages().text(warning)));
        Ok(())
    })
}

/// A result folder, read.
#[pyclass(frozen, module = "throughput_lab._native")]
pub struct Folder(SweepResults);

#[pymethods]
impl Folder {
    #[new]
    fn open(py: Python, dir: PathBuf) -> PyResult<Self> {
        py.detach(|| SweepResults::open(&dir)).map(Self).map_err(|error| messages().refusal(error))
    }

    fn rows<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.0.rows().iter().map(|row| Plain::of(row).into_pyobject(py)).collect()
    }

    fn traces<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.0
            .rows()
            .iter()
            .flat_map(|row| row.trace_rows())
            .map(|row| Plain::of(row).into_pyobject(py))
            .collect()
    }

    fn ranking(&self, py: Python) -> PyResult<Plain> {
        py.detach(|| drawing(|| Ok::<_, Error>(Plain::of(self.0.ranking()))))
    }

    fn tables(&self, py: Python) -> PyResult<Vec<(String, Plain, String, String)>> {
        let tables = py.detach(|| drawing(|| self.0.tables()))?.into_iter();
        Ok(tables.map(|table| (table.name, Plain::of(table.records), table.markdown, table.latex)).collect())
    }

    fn complete(&self) -> bool {
        self.0.complete()
    }

    fn faults(&self) -> Vec<String> {
        self.0.faults()
    }

    fn summary(&self, py: Python) -> PyResult<String> {
        py.detach(|| drawing(|| Ok::<_, Error>(self.0.summary())))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        py.detach(|| drawing(|| self.0.html()))
    }

    fn figures(&self, py: Python) -> PyResult<Vec<(String, String)>> {
        py.detach(|| drawing(|| self.0.figures()))
    }
}

/// The fields of `_hunt.Worst`.
#[derive(IntoPyObject)]
pub struct Worst {
    instance: PlainInstance,
    ratio: Option<f64>,
    value: Option<f64>,
    optimum: Option<Plain>,
    guarantee: Option<f64>,
    fault: Option<String>,
    schedule: Option<Vec<(usize, usize, Time)>>,
    optimal_schedule: Option<Vec<(usize, usize, Time)>>,
    tried: String,
    interrupted: bool,
}

/// Gives the worst instance so far, and the exception that ended the call early.
#[pyfunction]
pub fn hunt(
    py: Python,
    chosen: Chosen,
    mut keywords: Keywords,
    settings: Keywords,
    cancel: Option<Py<PyAny>>,
) -> PyResult<(Worst, Option<PyErr>)> {
    let (mut hunt, given, messages) = (Hunt::default(), solve_options(&mut keywords)?, Messages::default());
    let Machines::One(machines) = given.machines else {
        return Err(messages.refusal("a hunt needs one number for --m"));
    };
    let Hunt { n, c, windows, steps, draws, .. } = &mut hunt;
    for (key, count) in [("n", n), ("c", c), ("windows", windows), ("steps", steps), ("draws", draws)] {
        *count = keywords.take::<lab::One<u64>>(key)?.map_or(*count, |given| given.0 as usize);
    }
    (hunt.weighted, hunt.shrink) =
        (keywords.take("weighted")?.is_some_and(|on| on), keywords.take("shrink")?.is_some_and(|on| on));
    (hunt.m, hunt.budget, hunt.time_limit, hunt.threads) =
        (machines, given.budget, given.time_limit, given.threads);
    hunt.options = given.for_one_run();
    (hunt.options.settings, hunt.options.threads) = (settings.fill()?, 1);
    interruptible(py, cancel, move |caller| {
        hunt.interrupt = caller.interrupt.clone();
        let worst = hunt.run(&*chosen.load(caller)?).map_err(|error| match error {
            HuntError::Usage(cause) => messages.refusal(cause),
            other => messages.error(Error::Unsolved(other.to_string())),
        })?;
        caller.warn(worst.fault());
        let placements = |solved: &Solved| {
            solved.schedule().placements().iter().map(|at| (at.job, at.machine, at.start)).collect()
        };
        Ok(Worst {
            instance: plain_instance(&worst.instance),
            ratio: worst.ratio(),
            value: worst.value(),
            optimum: worst.optimum().map(|optimum| weight(&worst.instance, optimum)),
            guarantee: worst.guarantee(),
            fault: worst.fault(),
            schedule: worst.own.as_ref().map(placements),
            optimal_schedule: worst.best.as_ref().map(placements),
            tried: worst.tried,
            interrupted: worst.interrupted,
        })
    })
}
