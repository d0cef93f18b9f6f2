use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use anyhow::bail;
use serde::{Deserialize, Serialize, Serializer};

use crate::Improvement;
use formats::printable;
use solve::Status;

/// The `family` of an instance that was read from a file.
pub const FILE_FAMILY: &str = "file";

/// One run of one algorithm on one instance: a line of `runs.csv`.
///
/// A setting that the algorithm does not read is `None`, as are the results of a run that gave no
/// schedule.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The instance's name. A file has one name for every `m`.
    pub instance: String,
    /// A hash of the whole instance, with the number of machines.
    pub instance_hash: String,
    /// The family that the instance was drawn from, or `file`.
    pub family: String,
    /// The family parameters that the grid set, as `key=value;key=value`.
    #[serde(default)]
    pub parameters: String,
    /// The number of jobs.
    pub n: usize,
    /// The number of distinct sizes asked of the family, or found in the file.
    pub c: usize,
    /// The number of machines.
    pub m: usize,
    /// The load asked of the family; `None` for a file.
    pub load: Option<f64>,
    /// The seed of the run. In the first repeat it is also the seed that the instance was drawn with.
    pub seed: u64,
    /// The solver's name.
    pub algorithm: String,
    /// The accuracy ε that was asked for.
    pub eps: Option<f64>,
    /// The pinned λ. The λ that an unpinned run ended at is in `details`.
    pub lambda: Option<u64>,
    /// The speed of the machines.
    #[serde(default)]
    pub speed: Option<f64>,
    /// How the run ended.
    pub status: Status,
    /// The number of jobs on time in the verified schedule.
    pub throughput: Option<usize>,
    /// This run's own proven bound on the optimum at normal speed. `None` in a weighted row.
    pub upper_bound: Option<usize>,
    /// The optimum at normal speed, where the runs on this instance prove it. `None` in a weighted row.
    pub optimum: Option<usize>,
    /// Throughput over `optimum`. Where that is `None`, it is over the least proven bound on the
    /// instance, and the true ratio may be higher. In a weighted row it is by weight. It is 0 unless
    /// the schedule is proven to hold as many required jobs as any can.
    pub ratio: Option<f64>,
    /// For a run that promises 1 − ε: whether it proved that it kept the promise.
    pub certified: Option<bool>,
    /// The share of the optimum that the algorithm is proven to keep when it ends by itself.
    #[serde(default)]
    pub guarantee: Option<f64>,
    /// A bound that the solver claims. It never enters `optimum` or `ratio`.
    #[serde(default)]
    pub claimed_bound: Option<usize>,
    /// Whether a verified schedule beats `claimed_bound`.
    #[serde(default)]
    pub claim_refuted: Option<bool>,
    /// The work spent, in the units of the budget.
    pub work: Option<u64>,
    /// The solving time, without reading or verification.
    pub seconds: Option<f64>,
    /// The algorithm's own counters as a JSON object, or empty.
    #[serde(default)]
    pub details: String,
    /// Why the run failed or was skipped, or a remark of the algorithm's.
    #[serde(default)]
    pub message: String,
    /// Whether the instance has weights, so that `ratio` is by weight.
    #[serde(default)]
    pub weighted: bool,
    /// In a weighted row, the weight on time. It has at most 15 digits, so it compares and prints exactly.
    #[serde(default, serialize_with = "weight")]
    pub weight: Option<f64>,
    /// In a weighted row, this run's own proven bound on the optimum's weight.
    #[serde(default, serialize_with = "weight")]
    pub weight_bound: Option<f64>,
    /// In a weighted row, the optimum's weight, where the runs on this instance prove it.
    #[serde(default, serialize_with = "weight")]
    pub weight_optimum: Option<f64>,
    /// In a weighted row, this takes the place of `claimed_bound`.
    #[serde(default, serialize_with = "weight")]
    pub claimed_weight_bound: Option<f64>,
    /// If the instance has required jobs, the number of them on time.
    #[serde(default)]
    pub required: Option<usize>,
    /// This run's own proven bound on that number.
    #[serde(default)]
    pub required_bound: Option<usize>,
    /// Whether the checker accepted a certificate of this run's optimum. `None` if none was asked for.
    #[serde(default)]
    pub proof_checked: Option<bool>,
    /// For an outside program: whether `seconds` is its whole process's time, start-up included,
    /// as it did not report its own. Folders of format 1 do not say.
    #[serde(default)]
    pub whole_process: Option<bool>,
    /// The algorithm's own settings that the sweep set, as `key=value;key=value`. The others had their defaults.
    #[serde(default)]
    pub settings: String,
    /// Which run of this algorithm on this instance it is, from 1.
    #[serde(default = "first")]
    pub repeat: usize,
    /// The seed that the instance was drawn with. `None` for a file, and in folders before format 3.
    #[serde(default)]
    pub instance_seed: Option<u64>,
    /// The name of the folder that the instance file came from. Empty for a drawn instance.
    #[serde(default)]
    pub group: String,
    /// The published value of the instance. It proves nothing, and enters no `ratio`.
    #[serde(default, serialize_with = "weight")]
    pub best_known: Option<f64>,
    /// The published bound on the optimum. It enters no `ratio` either.
    #[serde(default, serialize_with = "weight")]
    pub known_bound: Option<f64>,
    /// Who published `best_known`.
    #[serde(default)]
    pub known_source: String,
    /// The mean of 1 − value/best over the time limit, or without one over the longest run on the
    /// instance. The value is 0 until the first schedule, and best is the best verified or published value.
    #[serde(default)]
    pub primal_integral: Option<f64>,
    /// For an outside program, the processor time of all its processes and threads.
    #[serde(default)]
    pub cpu_seconds: Option<f64>,
    /// For an outside program, the most bytes that it held at once.
    #[serde(default)]
    pub peak_memory: Option<u64>,
    /// Each improvement, in order: this run's lines of `traces.csv`. Empty in folders before format 3.
    #[serde(skip)]
    pub trace: Vec<Improvement>,
}

fn first() -> usize {
    1
}

/// A whole weight is written without a decimal point.
pub(crate) fn weight<S: Serializer>(weight: &Option<f64>, to: S) -> Result<S::Ok, S::Error> {
    match *weight {
        Some(weight) if weight.fract() == 0.0 => to.serialize_some(&(weight as u64)),
        weight => weight.serialize(to),
    }
}

/// What tells a run from every other in its folder.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RunKey {
    pub instance: String,
    pub m: usize,
    /// The algorithm with its settings, as [`label`] writes them.
    pub label: String,
    pub repeat: usize,
}

impl fmt::Display for RunKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on {} (m = {})", printable(&self.label), printable(&self.instance), self.m)?;
        if self.repeat > 1 { write!(f, ", repeat {}", self.repeat) } else { Ok(()) }
    }
}

/// The rows of `file` by their runs. Two rows of one run are refused.
pub(crate) fn by_key(rows: Vec<Row>, file: &Path) -> anyhow::Result<BTreeMap<RunKey, Row>> {
    let mut keyed = BTreeMap::new();
    for row in rows {
        if let Some(twin) = keyed.insert(row.key(), row) {
            bail!("{} has two rows for {}\n  delete one", file.display(), twin.key());
        }
    }
    Ok(keyed)
}

/// An algorithm's name with the settings that it reads, such as `ptas eps=0.2`.
pub fn label(
    algorithm: &str,
    eps: Option<f64>,
    lambda: Option<u64>,
    speed: Option<f64>,
    own: &str,
) -> String {
    let settings = [
        eps.map(|eps| format!(" eps={eps}")),
        lambda.map(|lambda| format!(" lambda={lambda}")),
        speed.map(|speed| format!(" speed={speed}")),
        (!own.is_empty()).then(|| format!(" {}", own.replace(';', " "))),
    ];
    settings.into_iter().flatten().fold(algorithm.to_owned(), |text, setting| text + &setting)
}

#[doc(hidden)]
impl Row {
    /// A run with no settings and no results, for the caller to fill in.
    pub fn blank(instance: &str, algorithm: &str, status: Status) -> Self {
        let (instance, algorithm, family) = (instance.into(), algorithm.into(), FILE_FAMILY.into());
        Self { instance, algorithm, family, status, m: 1, repeat: 1, ..Self::default() }
    }

    /// Equal for exactly the rows that ran on one instance.
    pub fn instance_key(&self) -> (&str, usize) {
        (&self.instance, self.m)
    }

    pub fn key(&self) -> RunKey {
        RunKey { instance: self.instance.clone(), m: self.m, label: self.label(), repeat: self.repeat }
    }

    /// The algorithm's name with the settings that it read, such as `ptas eps=0.2`.
    pub fn label(&self) -> String {
        label(&self.algorithm, self.eps, self.lambda, self.speed, &self.settings)
    }

    pub fn is_from_file(&self) -> bool {
        self.load.is_none()
    }

    /// Whether an outside program gave its schedule. Rows of format 1 do not say.
    pub fn is_outside(&self) -> bool {
        self.whole_process.is_some()
    }

    pub fn at_normal_speed(&self) -> bool {
        self.speed.is_none_or(|speed| speed == 1.0)
    }

    /// What `ratio` is by: `weight` or `throughput`.
    pub fn measure(&self) -> &'static str {
        if self.weighted { "weight" } else { "throughput" }
    }

    /// Of a count of jobs and a weight, the one that this row is measured by.
    fn measured(&self, jobs: Option<usize>, weight: Option<f64>) -> Option<f64> {
        if self.weighted { weight } else { jobs.map(|jobs| jobs as f64) }
    }

    /// `weight` or `throughput`.
    pub fn value(&self) -> Option<f64> {
        self.measured(self.throughput, self.weight)
    }

    /// `weight_bound` or `upper_bound`.
    pub fn value_bound(&self) -> Option<f64> {
        self.measured(self.upper_bound, self.weight_bound)
    }

    /// `weight_optimum` or `optimum`.
    pub fn value_optimum(&self) -> Option<f64> {
        self.measured(self.optimum, self.weight_optimum)
    }

    /// `claimed_weight_bound` or `claimed_bound`.
    pub fn value_claimed(&self) -> Option<f64> {
        self.measured(self.claimed_bound, self.claimed_weight_bound)
    }

    /// Whether this run proved its own schedule optimal.
    pub fn proved_optimal(&self) -> bool {
        self.at_normal_speed() && self.worth().is_some() && self.worth() == self.worth_bound()
    }

    /// Whether `ratio` is over a bound, and so only a lower bound on the true ratio.
    pub fn ratio_is_lower_bound(&self) -> bool {
        self.ratio.is_some() && self.value_optimum().is_none()
    }

    /// Whether its schedule is better than the published value.
    pub fn is_record(&self) -> bool {
        self.at_normal_speed() && self.best_known.is_some() && self.value() > self.best_known
    }

    /// The keys and values in `settings`.
    pub fn setting_values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.settings.split(';').filter_map(|pair| pair.split_once('='))
    }

    /// The family parameters that the grid set.
    pub fn parameter_values(&self) -> impl Iterator<Item = (&str, f64)> {
        self.parameters.split(';').filter_map(|pair| {
            let (key, value) = pair.split_once('=')?;
            Some((key, value.parse().ok()?))
        })
    }
}
