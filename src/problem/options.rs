//! What steers one solve, checked against what its algorithm reads.

use std::path::PathBuf;
use std::sync::LazyLock;
use std::thread::available_parallelism;
use std::time::Duration;

use formats::{Source, printable};
use lab::choose;
use model::Speed;
use solve::{Options, Settings, Solver, Traits, algorithm};

use super::{Error, Machines, Result, is_dash, refuse};

const MOST_THREADS: usize = 4096;
/// Asking the system takes longer than solving a small instance.
static CORES: LazyLock<usize> = LazyLock::new(|| available_parallelism().map_or(1, usize::from));

/// The options of a [`Solve`](super::Solve). What is not set has the default of the `solve` command.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// One number of machines, several, or the fewest that hold every job.
    pub machines: Machines,
    /// See [`Options::eps`].
    pub eps: Option<f64>,
    /// See [`Options::lambda`].
    pub lambda: Option<u64>,
    /// See [`Options::speed`].
    pub speed: Option<Speed>,
    /// See [`Options::exact_leaves`].
    pub exact_leaves: bool,
    /// See [`Options::seed`].
    pub seed: Option<u64>,
    /// See [`Options::gap`].
    pub gap: Option<f64>,
    /// See [`Options::settings`].
    pub settings: Settings,
    /// See [`Options::threads`]. The default is one for each core.
    pub threads: Option<usize>,
    /// The work that each run may spend; see [`Stop`](crate::Stop).
    pub budget: Option<u64>,
    /// The time that each run may take. Without a budget, it lifts the default one.
    pub time_limit: Option<Duration>,
    /// The algorithm's working memory, in bytes.
    pub memory: Option<usize>,
    /// A valid schedule to start from, with the ids and the units of the jobs.
    pub start: Option<Source>,
    /// The file that gets a proof of the run's bound.
    pub certificate: Option<PathBuf>,
}

impl SolveOptions {
    /// The algorithm's options for a run on one thread, with their defaults filled in.
    #[doc(hidden)]
    pub fn for_one_run(&self) -> Options {
        let mut options = Options::default();
        options.eps = self.eps.unwrap_or(options.eps);
        options.lambda = self.lambda;
        options.speed = self.speed.unwrap_or(options.speed);
        options.exact_leaves = self.exact_leaves;
        options.seed = self.seed.unwrap_or(options.seed);
        options.gap = self.gap.unwrap_or(options.gap);
        options.settings = self.settings.clone();
        options.certify = self.certificate.is_some();
        options
    }

    /// The options for `solver`. One that it ignores is refused if the answer would then be to another question.
    pub(super) fn checked(&self, solver: &dyn Solver, has_blocked: bool) -> Result<Options> {
        let mut options = self.for_one_run();
        options.threads = self.threads.unwrap_or_else(|| CORES.min(MOST_THREADS));
        options.check().map_err(Error::usage)?;
        if !options.settings.is_empty() {
            options.completed_for(solver).map_err(Error::usage)?;
        }
        self.machines.check()?;
        if !(1..=MOST_THREADS).contains(&options.threads) {
            refuse!("--threads must be from 1 to {MOST_THREADS}, not {}", options.threads);
        }

        let is_faster = options.speed != Speed::NORMAL;
        let needs: [(bool, &str, Reads); 4] = [
            (has_blocked, "honour --blocked", |traits| traits.blocked),
            (is_faster, "use faster machines, so it refuses --speed", |traits| traits.speed),
            (options.certify, "write a --certificate", |traits| traits.certify),
            (self.start.is_some(), "begin from the schedule in --start", |traits| traits.start),
        ];
        if let Some((_, what, can)) = needs.iter().find(|(given, _, can)| *given && !can(solver.traits())) {
            refuse!("{} cannot {what}\n  {}", printable(solver.name()), choose(*can));
        }
        if self.machines == Machines::Fewest && (is_faster || options.gap > 0.0) {
            refuse!("--m min asks for every job on time at normal speed\n  leave out --speed and --gap");
        }
        if self.machines == Machines::Fewest && self.start.is_some() {
            refuse!("--m min cannot begin from a schedule\n  leave out --start, or give --m a number");
        }
        if options.certify && !matches!(self.machines, Machines::One(_)) {
            refuse!(
                "--certificate is for one number of machines\n  give --m that number. To prove that K machines \
                 are the fewest, certify that K − 1 leave a job late"
            );
        }
        if self.certificate.as_deref().is_some_and(is_dash) {
            refuse!(
                "standard output cannot take both the answer and the certificate\n  give it a file's name"
            );
        }
        Ok(options)
    }

    /// A warning for each option that is set and changes nothing.
    pub(super) fn unread(&self, solver: &dyn Solver, options: &Options) -> Vec<String> {
        let (name, traits) = (printable(solver.name()), solver.traits());
        let mut warnings = Vec::new();
        if self.threads > Some(1) && name != "exact" {
            warnings.push(format!("{name} does not read --threads; it is for --algo exact"));
        }
        let options_read: [(bool, &str, Reads); 5] = [
            (self.eps.is_some(), "--eps", |traits| traits.eps),
            (self.lambda.is_some(), "--lambda", |traits| traits.lambda),
            (self.gap.is_some(), "--gap", |traits| traits.gap),
            (self.exact_leaves, "--exact-leaves", |traits| traits.exact_leaves),
            (self.seed.is_some() && algorithm(&name).is_some(), "--seed", |traits| !traits.deterministic),
        ];
        for (_, flag, reads) in options_read.iter().filter(|(given, _, reads)| *given && !reads(traits)) {
            warnings.push(format!("{name} does not read {flag}; {}", choose(*reads)));
        }
        let is_pinned = self.lambda.is_some()
            && traits.lambda
            && solver.guarantee(self.machines.to_read_for(), options).is_none();
        if self.eps.is_some() && is_pinned {
            warnings
                .push("--lambda fixes the grid, so the accuracy that --eps asks for is not promised".into());
        }
        warnings
    }
}

type Reads = fn(Traits) -> bool;
