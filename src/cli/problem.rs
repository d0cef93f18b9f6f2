//! The flags with which `solve` and `verify` describe a problem.

use formats::Source;

use super::reading::ReadFlags;
use crate::Input;

// No doc comment: clap would make it the description of each command that takes these flags.
#[derive(clap::Args)]
pub(super) struct ProblemArgs {
    /// The jobs: a table with release, deadline and processing columns, JSON, or a workload log;
    /// - for standard input
    file: Source,
    /// Intervals in which machines run nothing: a table machine,start,end, where an empty machine
    /// means all
    #[arg(long, value_name = "FILE")]
    blocked: Option<Source>,
    #[command(flatten)]
    reading: ReadFlags,
}

impl ProblemArgs {
    pub fn input(self) -> Input {
        Input { blocked: self.blocked, reading: self.reading.options(), ..Input::new(self.file) }
    }
}
