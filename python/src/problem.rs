//! `solve`, `verify` and `generate`.

use std::fmt::LowerExp;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use lab::answer::{Field, Reason};
use pyo3::prelude::*;
use throughput_lab::{
    Cell, Family, Generate, Input, Outputs, Problem, Schedule, Solve, SolveOptions, Source, Speed, Step,
    VerifyOptions, algorithm, limits,
};

use crate::call::{Caller, call, interruptible};
use crate::convert::{Keywords, Plain, PlainInstance, Table, dict, plain_instance, weight};
use crate::function::Chosen;
use crate::messages::{Messages, warn};

/// Handing a call to a thread costs more than solving a few jobs. So a table of at most this many rows, or
/// bytes, is first tried on the caller's thread.
const FEW_ROWS: usize = 50;
const FEW_BYTES: u64 = 2_500;
/// Ctrl-C is not seen there, so a run that takes longer than this begins again on a thread of its own.
const PATIENCE: Duration = Duration::from_millis(20);

/// The jobs, the blocked intervals, and the keywords for reading.
#[derive(FromPyObject)]
pub struct Tables(Table, Option<Table>, Keywords);

impl Tables {
    /// `schedule` is a further table of the call.
    fn input(self, schedule: Option<&Table>) -> PyResult<(Input, Messages)> {
        let messages = Messages::about([Some(&self.0), self.1.as_ref(), schedule]);
        let mut input = Input::new(self.0.source);
        (input.blocked, input.reading) = (self.1.map(|table| table.source), self.2.fill()?);
        input.by_index = schedule.is_some_and(|table| table.is_positional);
        Ok((input, messages))
    }
}

/// The problem's warnings, and one for a number that changed when something made a 64-bit float of it.
fn warnings(input: &Input, problem: &Problem, messages: &Messages) -> Vec<String> {
    let mut warnings = problem.warnings.clone();
    if let (Source::Columns(name, columns), None) = (&input.jobs, input.reading.round) {
        let read = columns.iter().filter(|(label, _)| !problem.reading.passed_over.contains(label));
        let changed = read.flat_map(|(_, cells)| cells).find_map(suspect_float);
        warnings.extend(
            changed.map(|cause| format!("{name}: {cause}\n  pass the table itself, with its own types")),
        );
    }
    warnings.iter().map(|warning| messages.text(warning)).collect()
}

fn suspect_float(cell: &Cell) -> Option<String> {
    let Cell::Real(real) = *cell else { return None };
    let (narrow, length) = (real as f32, |number: &dyn LowerExp| format!("{number:e}").len());
    if real.abs() >= 2_f64.powi(53) && length(&real) > 16 {
        Some(format!("{real} is a float, and too large to have kept the last digits of a whole number"))
    } else if real.fract() != 0.0 && f64::from(narrow) == real && length(&real) > length(&narrow) + 5 {
        Some(format!(
            "{real} looks like the float32 {narrow}, but without --round it is read with all its digits"
        ))
    } else {
        None
    }
}

#[pyfunction]
pub fn holds_jobs(tables: Tables) -> PyResult<bool> {
    let (input, _) = tables.input(None)?;
    Ok(throughput_lab::JobFile::read(&input.jobs, &input.reading).is_ok())
}

/// The keywords that `solve` and `hunt` share, and those of `solve` alone.
pub fn solve_options(keywords: &mut Keywords) -> PyResult<SolveOptions> {
    let mut options = SolveOptions::default();
    options.machines = keywords.take("m")?.unwrap_or_default();
    options.eps = keywords.take("eps")?;
    options.lambda = keywords.take("lambda_")?;
    options.speed = keywords.take("speed")?;
    options.exact_leaves = keywords.take("exact_leaves")?.unwrap_or_default();
    options.seed = keywords.take("seed")?;
    options.gap = keywords.take("gap")?;
    options.threads = keywords.take("threads")?;
    options.budget = keywords.take_with("budget", limits::budget)?;
    options.time_limit = keywords.take_with("time_limit", limits::seconds)?;
    options.memory = keywords.take_with("memory", limits::bytes)?;
    Ok(options)
}

/// The files for the schedule, the late jobs, the Gantt chart and the picture of the grid.
type Paths = [Option<PathBuf>; 4];

fn outputs(paths: Paths) -> Outputs {
    let mut files = Outputs::default();
    [files.schedule, files.late, files.gantt, files.grid_picture] = paths;
    files
}

/// Gives the answers so far, and the exception that ended the call early.
#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "they are the keywords that have no plain value")]
pub fn solve(
    py: Python,
    tables: Tables,
    chosen: Chosen,
    mut keywords: Keywords,
    settings: Keywords,
    start: Option<Table>,
    certificate: Option<PathBuf>,
    paths: Paths,
    on_progress: Option<Py<PyAny>>,
    cancel: Option<Py<PyAny>>,
) -> PyResult<(Vec<Answer>, Option<PyErr>)> {
    let ((mut input, messages), mut options) = (tables.input(start.as_ref())?, solve_options(&mut keywords)?);
    (options.settings, options.start, options.certificate) =
        (settings.fill()?, start.map(|table| table.source), certificate);
    match &chosen {
        Chosen::Named(_, Some(config), _) => input.protected.push(config.clone()),
        Chosen::Named(name, ..) if on_progress.is_none() && cancel.is_none() && paths == Paths::default() => {
            if let Some(answer) = py.detach(|| at_once(name, &input, &options)) {
                let warnings = warnings(&input, &answer.problem, &messages)
                    .into_iter()
                    .chain(answer.required_late(false));
                warnings.into_iter().try_for_each(|warning| warn(py, &messages.text(warning)))?;
                return Ok((vec![Answer(answer)], None));
            }
        }
        _ => {}
    }
    interruptible(py, cancel, move |caller| {
        let (solver, speed) = (chosen.load(caller)?, options.speed.unwrap_or(Speed::NORMAL));
        let is_several = matches!(options.machines, throughput_lab::Machines::Each(_));
        let mut solve = Solve::new(&*solver, &input, options).map_err(|error| messages.error(error))?;
        let files = outputs(paths);
        solve.check_outputs(&files).map_err(|error| messages.error(error))?;
        caller.warn(warnings(&input, solve.problem(), &messages));
        if let Some(callback) = on_progress {
            let observer = observer(caller.clone(), callback, solve.problem().clone(), speed);
            solve = solve.with_observer(observer);
        }
        let keep = |answer: Result<throughput_lab::Answer, _>| {
            let answer = answer.map_err(|error| messages.error(error))?;
            let mut warnings = files.write(&answer).map_err(|error| messages.error(error))?;
            warnings.extend(answer.warning().into_iter().chain(answer.required_late(is_several)));
            caller.warn(warnings.iter().map(|text| messages.text(text)));
            Ok(Answer(answer))
        };
        solve.with_interrupt(caller.interrupt.clone()).answers().map(keep).collect()
    })
}

/// The answer of a built-in algorithm for a small table, if it comes within our patience and without an error.
fn at_once(name: &str, input: &Input, options: &SolveOptions) -> Option<throughput_lab::Answer> {
    let is_small = |source: &Source| match source {
        Source::Columns(_, columns) => columns.iter().all(|(_, cells)| cells.len() <= FEW_ROWS),
        Source::Path(path) => path.metadata().is_ok_and(|file| file.is_file() && file.len() <= FEW_BYTES),
        _ => false,
    };
    let is_plain = matches!(options.machines, throughput_lab::Machines::One(_))
        && options.certificate.is_none()
        && options.time_limit.is_none_or(|limit| limit >= 50 * PATIENCE)
        && [Some(&input.jobs), input.blocked.as_ref(), options.start.as_ref()]
            .into_iter()
            .flatten()
            .all(is_small);
    let solve = Solve::new(algorithm(name).filter(|_| is_plain)?, input, options.clone()).ok()?;
    let given_up = Instant::now() + PATIENCE;
    let answer = solve.interrupt_at(given_up).answers().next()?.ok()?;
    (Instant::now() < given_up).then_some(answer)
}

/// Gives `callback` the arguments of `_result.Progress`.
fn observer(
    caller: Caller,
    callback: Py<PyAny>,
    problem: Problem,
    speed: Speed,
) -> impl Fn(Step) + Send + Sync {
    let (callback, problem, began) = (Arc::new(callback), Arc::new(problem), Instant::now());
    move |step| {
        let (machines, machines_bound, now) = match step {
            Step::Improved(instance, now) => (instance.machines(), None, Some(now)),
            Step::Trying { machines, bound, .. } => (machines, Some(bound), None),
            _ => return,
        };
        let schedule = now.map(|now| now.schedule.clone()).unwrap_or_default();
        let values = [Some(now.map_or(0, |now| now.score.weight)), now.and_then(|now| now.weight_bound)];
        let [value, bound] = values.map(|value| value.map(|value| weight(&problem.instance, value)));
        let seconds = now.map_or(began.elapsed().as_secs_f64(), |now| now.seconds);
        let numbers = (seconds, machines, schedule.throughput(), value, bound, machines_bound);
        let (callback, placed) = (callback.clone(), Placed(problem.clone(), schedule, speed));
        caller.ask(move |py| callback.call1(py, (numbers, placed)));
    }
}

type Row = (usize, String, usize, Plain, Plain);

fn rows(problem: &Problem, schedule: &Schedule, speed: Speed) -> Vec<Row> {
    let (timetable, time) = (problem.timetable(schedule, speed), |text| Plain(problem.time_field(text)));
    timetable
        .rows()
        .map(|row| (row.job, row.id.into(), row.machine, time(row.start), time(row.end)))
        .collect()
}

/// A schedule on the way, whose rows are made only if they are asked for.
#[pyclass(frozen, module = "throughput_lab._native")]
struct Placed(Arc<Problem>, Schedule, Speed);

#[pymethods]
impl Placed {
    fn __call__(&self) -> Vec<Row> {
        rows(&self.0, &self.1, self.2)
    }
}

/// One answer of `solve`.
#[pyclass(frozen, module = "throughput_lab._native")]
pub struct Answer(throughput_lab::Answer);

#[pymethods]
impl Answer {
    /// With `lists`, also the jobs on time and the late ones.
    fn fields<'py>(&self, py: Python<'py>, lists: bool) -> PyResult<Bound<'py, PyAny>> {
        let (fields, problem) = (dict(py, self.0.fields())?, &self.0.problem);
        if lists {
            let list = |items: &mut dyn Iterator<Item = Field>| items.map(Plain).collect::<Vec<_>>();
            fields.set_item("schedule", list(&mut problem.schedule_fields(&self.0.timetable())))?;
            fields
                .set_item("late", list(&mut self.0.late().iter().map(|late| problem.late_fields(&late))))?;
        }
        Ok(fields)
    }

    fn schedule(&self) -> Vec<Row> {
        rows(&self.0.problem, self.0.solved.schedule(), self.0.solved.speed())
    }

    fn late(&self) -> Vec<(usize, String, &'static str, Vec<String>)> {
        let id = |job: &usize| self.0.problem.id(*job);
        let by = |reason: &Reason| {
            if let Reason::CrowdedOut { by, .. } = reason { by.iter().map(id).collect() } else { vec![] }
        };
        self.0
            .late()
            .iter()
            .map(|late| (late.job, id(&late.job), late.reason.name(), by(&late.reason)))
            .collect()
    }

    /// The schedule's file, which has digits that floats and Python's dates would lose.
    fn file(&self) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        self.0.timetable().write_csv(&mut bytes)?;
        Ok(bytes)
    }

    fn summary(&self) -> String {
        Messages::default().text(&self.0)
    }

    fn svg(&self, py: Python) -> PyResult<String> {
        py.detach(|| report::gantt_svg(&self.0)).map_err(|error| Messages::default().refusal(error))
    }

    fn save(this: Py<Self>, py: Python, paths: Paths) -> PyResult<()> {
        call(py, None, move |caller| {
            let warnings = outputs(paths).write(&this.get().0);
            warnings.map(|warnings| caller.warn(warnings)).map_err(|error| Messages::default().error(error))
        })
    }
}

/// The fields of `_verify.Verdict`.
#[derive(IntoPyObject)]
pub struct Verdict {
    holds: bool,
    valid: bool,
    optimal: bool,
    throughput: Option<usize>,
    weight: Option<Plain>,
    bound: Option<Plain>,
    message: String,
}

/// `is_result` says that the user has never seen the lines of `schedule`.
#[pyfunction]
pub fn verify(
    py: Python,
    tables: Tables,
    schedule: Table,
    is_result: bool,
    mut keywords: Keywords,
    certificate: Option<PathBuf>,
) -> PyResult<Verdict> {
    let ((input, messages), mut options) = (tables.input(Some(&schedule))?, VerifyOptions::default());
    let machines = keywords.take::<lab::One<u64>>("m")?.map_or(1, |machines| machines.0 as usize);
    (options.speed, options.certificate) = (keywords.take("speed")?, certificate);
    options.memory = keywords.take_with("memory", limits::bytes)?;
    call(py, None, move |caller| {
        let verdict =
            input.verify(&schedule.source, machines, &options).map_err(|error| messages.error(error))?;
        caller.warn(warnings(&input, &verdict.problem, &messages));
        let (instance, valid) = (&verdict.problem.instance, verdict.schedule.as_ref().ok());
        Ok(Verdict {
            holds: verdict.holds(),
            valid: valid.is_some(),
            optimal: verdict.optimal,
            throughput: valid.map(Schedule::throughput),
            weight: valid
                .filter(|_| instance.is_weighted())
                .map(|valid| weight(instance, instance.score(valid).weight)),
            bound: verdict.bound.map(|bound| weight(instance, bound)),
            message: match &verdict.schedule {
                Err(fault) if is_result => messages.text(format_args!("invalid: {}", fault.message())),
                Err(fault) => messages.text(&verdict) + &messages.notes(fault),
                Ok(_) => messages.text(&verdict),
            },
        })
    })
}

#[pyfunction]
pub fn generate(
    py: Python,
    family: PathBuf,
    mut keywords: Keywords,
    parameters: Keywords,
) -> PyResult<(PlainInstance, Option<usize>)> {
    let mut shape = Generate::new(keywords.take("n")?.unwrap_or_default());
    shape.c = keywords.take("c")?;
    shape.m = keywords.take("m")?.unwrap_or(shape.m);
    shape.load = keywords.take("load")?.unwrap_or(shape.load);
    shape.seed = keywords.take("seed")?.unwrap_or(shape.seed);
    let (parameters, messages) =
        (parameters.fill::<std::collections::BTreeMap<String, lab::One<f64>>>()?, Messages::default());
    call(py, None, move |caller| {
        let with =
            |family: Family, (key, value): (&String, &lab::One<f64>)| family.with_parameter(key, value.0);
        let family = Family::load(&family).and_then(|family| parameters.iter().try_fold(family, with));
        let drawn = shape
            .draw(&family.map_err(|error| messages.refusal(error))?)
            .map_err(|error| messages.error(error))?;
        caller.warn(drawn.warnings);
        Ok((plain_instance(&drawn.instance), drawn.optimum))
    })
}
