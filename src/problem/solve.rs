//! One algorithm on one problem.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use formats::{printable, quoted, write_atomically_with};
use lab::answer::{Answer, FewestError, Problem, fewest_machines};
use model::{Fault, Instance};
use solve::internal::DEFAULT_MEMORY;
use solve::{Options, Progress, SolveError, Solved, Solver, Stop, algorithm, solve};

use super::explain::jobs_of;
use super::{Error, Input, Machines, Outputs, Result, SolveOptions, refuse};

/// A problem that is read and checked, and ready for its algorithm. This is the `solve` command as a call.
///
/// ```
/// use throughput_lab::{Input, Machines, Solve, SolveOptions, Source, algorithm};
///
/// let table = "id,release,deadline,size\nlong,0,10,10\na,1,4,2\nb,5,9,3\n";
/// let input = Input::new(Source::Bytes("jobs".into(), table.into()));
/// let mut options = SolveOptions::default();
/// options.machines = Machines::Fewest;
/// let solve = Solve::new(algorithm("exact").unwrap(), &input, options)?;
/// let answer = solve.answers().next().unwrap()?;
/// assert!(answer.problem.instance.machines() == 2 && answer.is_optimal());
/// # Ok::<(), throughput_lab::Error>(())
/// ```
pub struct Solve<'a> {
    solver: &'a dyn Solver,
    asked: SolveOptions,
    options: Options,
    problem: Problem,
    interrupt: Arc<AtomicBool>,
    interrupt_at: Option<Instant>,
    observer: Option<Observer>,
}

type Observer = Arc<dyn Fn(Step) + Send + Sync>;

/// What a [`Solve`] tells its observer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Step<'a> {
    /// A run on this instance begins.
    Begun(&'a Instance),
    /// That run has a better schedule or a better bound.
    Improved(&'a Instance, &'a Progress<'a>),
    /// The search for the fewest machines begins a run.
    #[non_exhaustive]
    Trying {
        /// The machines of that run.
        machines: usize,
        /// Fewer than these are proved too few.
        bound: usize,
        /// The fewest that are known to be enough.
        best: Option<usize>,
    },
    /// The run has ended, and its certificate is being written.
    Certifying,
}

impl<'a> Solve<'a> {
    /// Checks the options, and reads the problem and the schedule to start from.
    pub fn new(solver: &'a dyn Solver, input: &Input, asked: SolveOptions) -> Result<Self> {
        let mut options = asked.checked(solver, input.blocked.is_some())?;
        let start = asked.start.as_ref();
        Outputs::default().check(
            solver.name(),
            solver.traits(),
            input.paths(start),
            asked.certificate.as_deref(),
        )?;
        let tables = input.tables(asked.machines.to_read_for(), start)?;
        let mut problem = match start {
            None => tables.into_problem()?,
            Some(start) => {
                let certified = options.certify.then(|| tables.instance()).transpose()?;
                let (problem, schedule) = input.judge(tables, start, options.speed)?;
                options.start = Some(schedule?);
                // `verify` checks a certificate against the jobs alone.
                if certified.is_some_and(|instance| instance != problem.instance) {
                    refuse!(
                        "the schedule in --start has finer or later times than the jobs, so a certificate would \
                         not fit them\n  round its starts down, or leave out --certificate"
                    );
                }
                problem
            }
        };
        problem.warnings.splice(..0, asked.unread(solver, &options));
        problem.files = input.paths(start).filter_map(|path| path.canonicalize().ok()).collect();
        Ok(Self {
            solver,
            asked,
            options,
            problem,
            interrupt: Arc::default(),
            interrupt_at: None,
            observer: None,
        })
    }

    /// The problem. Its warnings also name the options that change nothing.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Fails now if `files` could not be written after the run, or would replace an input or the certificate.
    pub fn check_outputs(&self, files: &Outputs) -> Result<()> {
        let inputs = self.problem.files.iter().map(PathBuf::as_path);
        files.check(self.solver.name(), self.solver.traits(), inputs, self.asked.certificate.as_deref())
    }

    /// Ends the run with its best schedule so far once `flag` is set, and begins no further one.
    #[must_use]
    pub fn with_interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: flag, ..self }
    }

    /// See [`Stop::interrupt_at`].
    #[doc(hidden)]
    pub fn interrupt_at(self, moment: Instant) -> Self {
        Self { interrupt_at: Some(moment), ..self }
    }

    /// Calls `observer` at each [`Step`]. The run waits for it.
    #[must_use]
    pub fn with_observer(self, observer: impl Fn(Step) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// One answer for each number of machines, each made when it is asked for and with the limits to itself.
    /// If the certificate cannot be written, the answer comes first and that error after it.
    pub fn answers(&self) -> impl Iterator<Item = Result<Answer>> {
        let counts = match &self.asked.machines {
            Machines::One(machines) => vec![Some(*machines)],
            Machines::Each(list) => list.iter().copied().map(Some).collect(),
            Machines::Fewest => vec![None],
        };
        let goes_on = |(run, _): &(usize, _)| *run == 0 || !self.interrupt.load(Ordering::Relaxed);
        counts.into_iter().enumerate().take_while(goes_on).flat_map(|(_, machines)| {
            let mut answer = machines.map_or_else(|| self.fewest(), |machines| self.on(machines));
            let unwritten = answer.as_mut().ok().and_then(|answer| self.certify(answer).err());
            std::iter::once(answer).chain(unwritten.map(Err))
        })
    }

    fn on(&self, machines: usize) -> Result<Answer> {
        let instance = self.problem.instance.clone().with_machines(machines).map_err(Error::usage)?;
        self.tell(Step::Begun(&instance));
        // A user's algorithm might not watch the clock.
        let mut stop =
            if algorithm(self.solver.name()).is_some() { self.stop() } else { self.stop().strict() };
        if let Some(observer) = self.observer.clone() {
            let instance = instance.clone();
            stop = stop.with_observer(move |progress| observer(Step::Improved(&instance, progress)));
        }
        let solved =
            solve(self.solver, &instance, &self.options, stop).map_err(|error| self.explain(error))?;
        Ok(self.answer(instance, solved))
    }

    fn fewest(&self) -> Result<Answer> {
        let trying = |machines, bound, best| self.tell(Step::Trying { machines, bound, best });
        match fewest_machines(self.solver, &self.problem.instance, &self.options, self.stop(), &trying) {
            Ok(found) => {
                Ok(model::with!(self.answer(found.instance, found.solved); machines_bound: Some(found.bound)))
            }
            // Its indices are those of the jobs that can fit, so they give no ids.
            Err(FewestError::Run(error @ SolveError::Rejected(_))) => Err(Error::Failed(error.to_string())),
            Err(FewestError::Run(error)) => Err(self.explain(error)),
            Err(error) => Err(Error::Unsolved(error.to_string())),
        }
    }

    fn certify(&self, answer: &mut Answer) -> Result<()> {
        let (Some(path), Some(certificate)) = (&self.asked.certificate, answer.solved.certificate()) else {
            return Ok(());
        };
        self.tell(Step::Certifying);
        let mut written = None;
        write_atomically_with(path, |out| certificate.write(out).map(|bound| written = Some(bound)))?;
        answer.certificate = written;
        Ok(())
    }

    fn tell(&self, step: Step) {
        self.observer.iter().for_each(|observer| observer(step));
    }

    /// Its clock starts now.
    fn stop(&self) -> Stop {
        let SolveOptions { budget, time_limit, memory, .. } = self.asked;
        let stop = Stop::new(budget, time_limit).with_memory(memory.unwrap_or(DEFAULT_MEMORY));
        stop.with_interrupt(self.interrupt.clone()).interrupt_at(self.interrupt_at)
    }

    fn answer(&self, instance: Instance, solved: Solved) -> Answer {
        Answer::new(self.solver, self.options.clone(), self.problem.clone().with_instance(instance), solved)
    }

    fn explain(&self, error: SolveError) -> Error {
        let name = printable(self.solver.name());
        match error {
            SolveError::Usage(cause) => Error::Usage(cause),
            SolveError::Skipped(reason) => Error::Unsolved(format!("{name} skipped the instance: {reason}")),
            SolveError::Rejected(fault) if !matches!(fault, Fault::UnknownJob(_)) => {
                let ids: Vec<String> =
                    jobs_of(fault).into_iter().map(|job| quoted(&self.problem.id(job))).collect();
                Error::Failed(format!(
                    "{name} failed: {error}\n  in your table, that is the job {}",
                    ids.join(" and ")
                ))
            }
            _ => Error::Failed(error.to_string()),
        }
    }
}
