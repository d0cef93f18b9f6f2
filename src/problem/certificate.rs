//! A proof before the checker, and its bound beside a schedule.

use std::io::BufRead;

use formats::{counted, input_name};
use model::{Instance, Score, Speed};
use solve::internal::{DEFAULT_MEMORY, open_certificate};
use solve::{CertificateError, check_certificate_within};

use super::input::Tables;
use super::{Error, Result, VerifyOptions, is_dash, refuse};

/// A certificate that is open, and the instance as `solve` read it: a schedule with finer decimals
/// changes the unit of time afterwards, though never the optimum.
pub(super) struct Proof {
    name: String,
    text: Result<Box<dyn BufRead>, CertificateError>,
    instance: Instance,
    memory: usize,
}

impl Proof {
    pub fn open(options: &VerifyOptions, tables: &Tables) -> Result<Option<Self>> {
        let Some(path) = &options.certificate else { return Ok(None) };
        if options.speed.is_some_and(|speed| speed != Speed::NORMAL) {
            refuse!("a certificate does not hold for faster machines\n  leave out --speed or --certificate");
        }
        if is_dash(path) {
            refuse!("--certificate does not read standard input\n  give it a file's name");
        }
        let name = input_name(path);
        let text = match open_certificate(path) {
            Ok(text) => text.map(|text| Box::new(text) as _),
            Err(error) => refuse!(
                "{name}: cannot read the file: {error}\n  name the file that `solve --certificate` wrote"
            ),
        };
        // The checker needs the blocks whole, and not cut to the jobs' horizon.
        let blocks = tables.blocked.whole_blocks(&tables.jobs);
        let instance = tables.jobs.instance(tables.machines)?.with_blocked(blocks).map_err(Error::usage)?;
        Ok(Some(Self { name, text, instance, memory: options.memory.unwrap_or(DEFAULT_MEMORY) }))
    }

    /// Given the `score` of a valid schedule: the bound if the proof holds, and the verdict in words.
    pub fn judge(self, score: Score) -> (Option<Score>, String) {
        let Self { name, text, instance, memory } = self;
        match text.and_then(|text| check_certificate_within(&instance, text, memory)) {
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
        }
    }
}

const ADVICE: &str = "a certificate needs the same jobs in the same order. Give the same --m, --blocked and reading options as when it was written";

fn claim(instance: &Instance, Score { required, weight, .. }: Score) -> String {
    let most = match instance.is_weighted() {
        true => format!("weight {}", instance.weight_text(weight)),
        false => counted(weight as usize, "job"),
    };
    match instance.has_required() {
        true => format!(
            "the certificate proves that no schedule has more than {} on time. A schedule with that many has at most {most}",
            counted(required, "required job")
        ),
        false => format!("the certificate proves that no schedule has more than {most} on time"),
    }
}
