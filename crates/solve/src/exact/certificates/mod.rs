//! Certificates: a run's bound written as a proof, and the way to the checker, which is a crate of its own.

mod writer;

pub(super) use writer::Certifier;

use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use model::{Instance, Score, Weight};

use crate::stop::{DEFAULT_MEMORY, Stop};

/// Writing repeats at most one beam search for each part, so it needs less work than the run did. This much
/// more covers the few states that a different order makes it keep.
const SPARE_WORK: u64 = 10_000_000;

/// What a run needs to prove its bound to others. Ask for it with
/// [`Options::certify`](crate::Options::certify).
///
/// ```
/// use throughput_lab_solve::{Instance, Job, Options, Stop, algorithm, check_certificate, solve};
///
/// let instance = Instance::new(vec![Job::new(0, 10, 10), Job::new(1, 4, 2), Job::new(5, 9, 3)], 1)?;
/// let mut options = Options::default();
/// options.certify = true;
/// let solved = solve(algorithm("exact").expect("built in"), &instance, &options, Stop::default())?;
///
/// let mut text = Vec::new();
/// solved.certificate().expect("exact gives one").write(&mut text)?;
/// assert_eq!(check_certificate(&instance, text.as_slice())?, solved.score());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Certificate {
    certifier: Arc<Certifier>,
    bound: Weight,
    /// The value of one required job without its weight.
    premium: Weight,
    stop: Stop,
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Certificate").field("bound", &self.bound()).finish_non_exhaustive()
    }
}

impl Certificate {
    /// `stop` is that of the run, which has ended with this `bound` on the value.
    pub(super) fn new(certifier: Certifier, instance: &Instance, bound: Weight, stop: &Stop) -> Self {
        Self {
            certifier: Arc::new(certifier),
            bound,
            premium: instance.value_of(Score::new(1, 0)),
            stop: stop.renewed(stop.work().saturating_mul(2).saturating_add(SPARE_WORK)),
        }
    }

    /// The run's own bound: no schedule has a greater score.
    pub fn bound(&self) -> Score {
        self.score(self.bound)
    }

    /// Writes the proof as text, and returns the bound that it proves. That is weaker than the run's
    /// [`bound`](Self::bound) only if that rests on slices of time, or if writing was interrupted, or
    /// would pass the run's memory cap or twice its work. The run's time limit does not apply.
    pub fn write(&self, out: impl Write) -> io::Result<Score> {
        let mut out = BufWriter::new(out);
        let bound = self.certifier.write(&mut out, &mut self.stop.clone())?;
        out.flush()?;
        Ok(self.score(bound))
    }

    /// Why the bound that was `written` is weaker than the run's, if it is.
    #[doc(hidden)]
    pub fn why_weaker(&self, written: Score) -> Option<&'static str> {
        if written > self.score(self.certifier.bound()) {
            Some("writing it was interrupted, or needs more than the memory cap or twice the run's work")
        } else {
            (written > self.bound())
                .then_some("the bound rests on slices of time, which a certificate cannot hold")
        }
    }

    /// Has the checker confirm the run's bound, by way of a temporary file. It may take the run's memory,
    /// or 1 GiB if that is more.
    pub(crate) fn check(&self, instance: &Instance) -> Result<(), Unproved> {
        let limit =
            |cause: &dyn fmt::Display| Unproved::Limit(format!("no certificate was checked: {cause}"));
        let written = tempfile::tempfile().and_then(|mut file| {
            let bound = self.write(&file)?;
            file.rewind().map(|()| (file, bound))
        });
        let (file, bound) = written.map_err(|error| limit(&format_args!("in a temporary file: {error}")))?;
        if let Some(cause) = self.why_weaker(bound) {
            return Err(limit(&cause));
        }
        let text = BufReader::new(Interruptible(file, self.stop.clone()));
        match check_certificate_within(instance, text, self.stop.memory().max(DEFAULT_MEMORY)) {
            Ok(proved) if proved == bound => Ok(()),
            Ok(_) => Err(Unproved::Refused("the checker finds another bound in its certificate".into())),
            Err(error) if self.stop.clone().poll().is_err() || error.is_out_of_memory() => Err(limit(&error)),
            Err(error) => Err(Unproved::Refused(format!("the checker refused its certificate: {error}"))),
        }
    }

    fn score(&self, value: Weight) -> Score {
        Score::new((value / self.premium) as usize, value % self.premium)
    }
}

/// Why the checker has not confirmed a run's bound.
#[derive(Debug, PartialEq, Eq)]
pub enum Unproved {
    /// Memory, work or the disk ran out, or the format cannot hold the proof. That says nothing against the
    /// bound.
    Limit(String),
    /// The proof is wrong, and the bound may be.
    Refused(String),
}

/// The checker knows no stop rule, so Ctrl-C ends its input.
struct Interruptible(File, Stop);

impl Read for Interruptible {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.poll().map_err(|_| io::Error::other("interrupted"))?;
        self.0.read(buffer)
    }
}

/// Why a certificate proves nothing: its line, and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct CertificateError(String);

impl CertificateError {
    /// Whether the checker stopped at its memory cap, with no fault found so far.
    pub fn is_out_of_memory(&self) -> bool {
        self.0.ends_with(checker::OUT_OF_MEMORY)
    }
}

/// The bound that `certificate` proves for `instance`: no schedule has a greater score. A verified
/// schedule with that score is optimal. Checking takes 1 GiB of memory at most.
pub fn check_certificate(instance: &Instance, certificate: impl BufRead) -> Result<Score, CertificateError> {
    check_certificate_within(instance, certificate, DEFAULT_MEMORY)
}

/// Opens a certificate for the checker. The outer error is the file's, and the inner one a refusal.
pub fn open_certificate(path: &Path) -> io::Result<Result<impl BufRead + use<>, CertificateError>> {
    Ok(checker::open(path)?.map_err(CertificateError))
}

/// Like [`check_certificate`], with a cap of `memory` bytes.
pub fn check_certificate_within(
    instance: &Instance,
    certificate: impl BufRead,
    memory: usize,
) -> Result<Score, CertificateError> {
    let job = |job: usize| checker::Job {
        weight: instance.weight(job),
        required: instance.is_required(job),
        windows: instance
            .windows(job)
            .map(|window| checker::Window {
                release: window.release,
                deadline: window.deadline,
                size: window.processing.unsigned_abs(),
                machines: window.machines().unwrap_or_default().to_vec(),
            })
            .collect(),
    };
    let copy = checker::Instance {
        jobs: (0..instance.jobs().len()).map(job).collect(),
        machines: instance.machines(),
        blocks: instance.blocked().iter().map(|block| (block.machine, block.start, block.end)).collect(),
    };
    let checker::Bound { required, weight } =
        checker::check(&copy, certificate, memory).map_err(CertificateError)?;
    Ok(Score::new(required, weight))
}
