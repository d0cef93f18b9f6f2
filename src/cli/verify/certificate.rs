//! `verify --certificate`: a proof before the checker, and its bound beside the schedule.

use std::io::BufRead;
use std::path::PathBuf;

use anyhow::{anyhow, bail};

use crate::cli::flags::bytes;
use crate::cli::problem::Files;
use crate::cli::terminal;
use formats::{counted, input_name};
use model::{Instance, Score, Speed};
use solve::internal::{DEFAULT_MEMORY, open_certificate};
use solve::{CertificateError, check_certificate_within};

// No doc comment: clap would make it the command's description.
#[derive(clap::Args)]
pub(super) struct CertificateArgs {
    /// Also check this proof of a bound, from `solve --certificate`. A schedule that meets the bound is
    /// the best
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Cap the memory for checking it, as in 512M or 4G; a bare number is MiB [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = bytes, requires = "certificate")]
    memory: Option<usize>,
}

/// A certificate that is open, and the instance as `solve` read it: a schedule with finer decimals
/// changes the unit of time afterwards, though never the optimum.
pub(super) struct Proof {
    name: String,
    text: Result<Box<dyn BufRead>, CertificateError>,
    instance: Instance,
    memory: usize,
}

impl CertificateArgs {
    pub fn open(&self, files: &Files, speed: Speed) -> anyhow::Result<Option<Proof>> {
        let Some(path) = &self.certificate else { return Ok(None) };
        if speed != Speed::NORMAL {
            bail!("a certificate says nothing of faster machines\n  leave out --speed or --certificate");
        }
        if path.as_os_str() == "-" {
            bail!("--certificate does not read standard input\n  give it a file's name");
        }
        let name = input_name(path);
        let text = open_certificate(path).map_err(|error| {
            anyhow!("{name}: cannot read the file: {error}\n  name the file that `solve --certificate` wrote")
        })?;
        let (instance, memory) = (files.with_whole_blocks()?, self.memory.unwrap_or(DEFAULT_MEMORY));
        Ok(Some(Proof { name, text: text.map(|text| Box::new(text) as _), instance, memory }))
    }
}

impl Proof {
    /// Prints the verdict, given the `score` of a valid schedule, and gives the bound if the proof holds.
    pub fn judge(self, score: Score) -> anyhow::Result<Option<Score>> {
        let Self { name, text, instance, memory } = self;
        let (proved, verdict) = match text.and_then(|text| check_certificate_within(&instance, text, memory))
        {
            Ok(bound) if bound == score => (Some(bound), format!("optimal: {}", claim(&instance, bound))),
            Ok(bound) if bound > score => {
                (Some(bound), format!("bound: {}; this schedule has less", claim(&instance, bound)))
            }
            Ok(_) => (
                None,
                "refused: the schedule beats the bound that the checker accepted, which is a bug".into(),
            ),
            Err(cause) if cause.is_out_of_memory() => (None, format!("refused: {name}: {cause}")),
            Err(cause) => (None, format!("refused: {name}: {cause}\n  {ADVICE}")),
        };
        terminal::print(verdict).map(|()| proved)
    }
}

const ADVICE: &str =
    "a certificate needs the same jobs in the same order, and the same --m, --blocked and flags for reading";

fn claim(instance: &Instance, Score { required, weight, .. }: Score) -> String {
    let most = match instance.is_weighted() {
        true => format!("weight {}", instance.weight_text(weight)),
        false => counted(weight as usize, "job"),
    };
    match instance.has_required() {
        true => format!(
            "the certificate proves that no schedule has more than {} on time, and none with as many has more than {most}",
            counted(required, "required job")
        ),
        false => format!("the certificate proves that no schedule has more than {most} on time"),
    }
}
