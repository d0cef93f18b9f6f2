//! The instance that `solve` and `verify` share: a file of jobs, and blocked intervals.

use std::path::Path;

use anyhow::bail;

use crate::cli::reading::ReadFlags;
use crate::cli::terminal;
use formats::{BlockedFile, JobFile, Source};
use lab::answer::Problem;
use model::{Block, Instance};

// No doc comment: clap would make it the description of each command that takes these flags.
#[derive(clap::Args)]
pub(super) struct ProblemArgs {
    /// The jobs: a table with release, deadline and processing columns, JSON, or a workload log;
    /// - for standard input
    pub file: Source,
    /// Intervals in which machines run nothing: a table machine,start,end, where an empty machine
    /// means all
    #[arg(long, value_name = "FILE")]
    pub blocked: Option<Source>,
    #[command(flatten)]
    reading: ReadFlags,
}

/// The files as they were read. A schedule with finer decimals may still change their scale.
pub(super) struct Files {
    pub jobs: JobFile,
    blocked: BlockedFile,
    machines: usize,
}

impl ProblemArgs {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [Some(&self.file), self.blocked.as_ref()].into_iter().flatten().filter_map(Source::path)
    }

    /// Reads the files and prints their warnings. `other` is a further input of the command.
    pub fn read(&self, machines: usize, other: Option<&Path>) -> anyhow::Result<Files> {
        if self.paths().chain(other).filter(|path| path.as_os_str() == "-").count() > 1 {
            bail!("standard input can be read only once\n  give - for one file, and names for the others");
        }
        let mut jobs = JobFile::read(&self.file, &self.reading.options())?;
        jobs.warnings.iter().for_each(terminal::warn);
        let blocked = self.blocked.as_ref().map(|file| BlockedFile::read(file, &mut jobs, machines));
        let blocked = blocked.transpose()?.unwrap_or_default();
        blocked.warnings.iter().for_each(terminal::warn);
        Ok(Files { jobs, blocked, machines })
    }
}

impl Files {
    /// Each blocked interval with its line.
    pub fn blocks(&self) -> Vec<(usize, Block)> {
        self.blocked.blocks(&self.jobs)
    }

    pub fn instance(&self) -> anyhow::Result<Instance> {
        let blocks = self.blocks().iter().map(|block| block.1).collect();
        Ok(self.jobs.instance(self.machines)?.with_blocked(blocks)?)
    }

    /// The instance with blocks that are not cut to the jobs' horizon, as the checker needs it.
    pub fn with_whole_blocks(&self) -> anyhow::Result<Instance> {
        Ok(self.jobs.instance(self.machines)?.with_blocked(self.blocked.whole_blocks(&self.jobs))?)
    }

    pub fn into_problem(self) -> anyhow::Result<Problem> {
        Ok(Problem::new(self.instance()?, self.jobs))
    }
}
