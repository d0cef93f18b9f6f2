//! `solve --certificate`: the proof of the run's bound, in a file.

use std::path::{Path, PathBuf};

use anyhow::bail;

use super::machines::Machines;
use super::progress;
use crate::cli::flags::choose;
use crate::cli::terminal;
use formats::{printable, write_atomically_with};
use model::Score;
use solve::{Solved, Solver};

// No doc comment: clap would make it the command's description.
#[derive(clap::Args)]
pub(super) struct CertificateFile {
    /// Write a proof of exact's bound to this file, for `verify --certificate`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
}

impl CertificateFile {
    pub fn path(&self) -> Option<&Path> {
        self.certificate.as_deref()
    }

    /// Whether the flag is given. Fails now if the run could not honour it.
    pub fn is_wanted(&self, solver: &dyn Solver, machines: &Machines) -> anyhow::Result<bool> {
        let Some(path) = self.path() else { return Ok(false) };
        if !solver.traits().certify {
            let name = printable(solver.name());
            bail!("{name} cannot write a --certificate\n  {}", choose(|traits| traits.certify));
        }
        if !matches!(machines, Machines::One(_)) {
            bail!(
                "--certificate is for one number of machines\n  \
                 give --m that number; to prove that K are the fewest, certify K − 1"
            );
        }
        if path.as_os_str() == "-" {
            bail!("standard output cannot take both the answer and the certificate\n  give it a file's name");
        }
        Ok(true)
    }

    /// Returns the bound that the file proves.
    pub fn write(&self, solved: &Solved) -> anyhow::Result<Option<Score>> {
        let (Some(path), Some(certificate)) = (self.path(), solved.certificate()) else { return Ok(None) };
        let mut written = None;
        let write =
            || write_atomically_with(path, |out| certificate.write(out).map(|bound| written = Some(bound)));
        progress::showing(|| "writing the certificate".into(), write)?;
        if let Some(cause) = written.and_then(|written| certificate.why_weaker(written)) {
            terminal::warn(format_args!("the certificate proves a weaker bound than the run did\n  {cause}"));
        }
        Ok(written)
    }
}
