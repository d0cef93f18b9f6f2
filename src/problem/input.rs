//! Where a problem comes from: a table of jobs, and perhaps one of blocked intervals.

use std::path::{Path, PathBuf};

use formats::{BlockedFile, Cell, JobFile, ReadOptions, Source, printable, protect_cell};
use lab::answer::Problem;
use model::Instance;

use super::{Error, Result, is_dash, refuse};

/// The tables that describe a problem, and how to read them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The jobs.
    pub jobs: Source,
    /// The intervals in which machines run nothing.
    pub blocked: Option<Source>,
    /// How to read the jobs.
    pub reading: ReadOptions,
    /// Further files that no output may replace.
    pub protected: Vec<PathBuf>,
    /// Whether the first column of a schedule in memory has the jobs' indices, and not their ids.
    #[doc(hidden)]
    pub by_index: bool,
}

/// The tables as they were read. A schedule with finer decimals may still change their scale.
pub(super) struct Tables {
    pub jobs: JobFile,
    pub blocked: BlockedFile,
    pub machines: usize,
}

impl Input {
    /// These jobs, read with the default options.
    pub fn new(jobs: Source) -> Self {
        Self { jobs, blocked: None, reading: ReadOptions::default(), protected: Vec::new(), by_index: false }
    }

    /// Reads the problem for this many machines.
    pub fn read(&self, machines: usize) -> Result<Problem> {
        self.tables(machines, None)?.into_problem()
    }

    /// The files that are read. `schedule` is a further input of the call.
    pub(crate) fn paths<'a>(&'a self, schedule: Option<&'a Source>) -> impl Iterator<Item = &'a Path> {
        let tables = [Some(&self.jobs), self.blocked.as_ref(), schedule].into_iter().flatten();
        tables.filter_map(Source::path).chain(self.protected.iter().map(PathBuf::as_path))
    }

    pub(super) fn tables(&self, machines: usize, schedule: Option<&Source>) -> Result<Tables> {
        if self.paths(schedule).filter(|path| is_dash(path)).count() > 1 {
            refuse!("standard input can be read only once\n  give - for one file, and names for the others");
        }
        let mut jobs = JobFile::read(&self.jobs, &self.reading)?;
        let blocked = self.blocked.as_ref().map(|file| BlockedFile::read(file, &mut jobs, machines));
        let mut blocked = blocked.transpose()?.unwrap_or_default();
        jobs.warnings.append(&mut blocked.warnings);
        Ok(Tables { jobs, blocked, machines })
    }

    /// `schedule` with ids in place of indices, if it has those.
    pub(super) fn with_ids(&self, schedule: &Source, jobs: &JobFile) -> Result<Option<Source>> {
        let (true, Source::Columns(name, columns)) = (self.by_index, schedule) else { return Ok(None) };
        let mut columns = columns.clone();
        for cell in columns.iter_mut().take(1).flat_map(|column| &mut column.1) {
            let index = cell.text();
            let Some(job) = index.parse().ok().filter(|&job| job < jobs.ids.len()) else {
                refuse!("{name}: there is no job at index {}\n  jobs count from 0", printable(&index));
            };
            *cell = Cell::Text(protect_cell(&jobs.id(job)).into());
        }
        Ok(Some(Source::Columns(name.clone(), columns)))
    }
}

impl Tables {
    pub fn instance(&self) -> Result<Instance> {
        let blocks = self.blocked.blocks(&self.jobs).iter().map(|block| block.1).collect();
        self.jobs.instance(self.machines)?.with_blocked(blocks).map_err(Error::usage)
    }

    pub fn into_problem(self) -> Result<Problem> {
        Ok(Problem::new(self.instance()?, self.jobs))
    }
}
