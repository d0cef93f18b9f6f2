//! Instance files: jobs with the user's ids, in the user's units.

mod file;
mod ids;
mod parse;
mod reading;
mod terms;
mod windows;
mod write;

use std::path::Path;

pub use file::JobFile;
pub use ids::Ids;
pub use reading::{FieldSource, Reading};
pub(super) use terms::machine_list;
pub use write::{write_blocked, write_instance};

use super::error::Result;
use super::input::{self, Cell, Lines, Source};
use super::options::ReadOptions;

pub(super) fn read(input: Result<Lines>, name: &str, options: &ReadOptions) -> Result<JobFile> {
    input.and_then(|input| parse::parse(input, name, options)).map_err(|error| error.in_file(name))
}

impl JobFile {
    /// Reads the jobs in a file, in its bytes, or in columns in memory.
    ///
    /// ```
    /// use throughput_lab_formats::{JobFile, ReadOptions, Source, TimeUnit};
    ///
    /// let mut options = ReadOptions::default();
    /// options.unit = Some(TimeUnit::Hours);
    /// options.stretch = Some("1.5".parse()?);
    /// let file = JobFile::read(&Source::Bytes("jobs".into(), b"ready,size\n8:00,2\n".into()), &options)?;
    /// assert_eq!(file.time_text(file.instance(1)?.jobs()[0].deadline), "11:00:00");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(source: &Source, options: &ReadOptions) -> Result<Self> {
        read(source.open(options.sheet()), &source.name(), options)
    }

    /// Reads the file at `path` as `solve` does with the reading `flags`, such as `["--weighted"]`.
    pub fn from_path(path: impl AsRef<Path>, flags: &[&str]) -> Result<Self> {
        Self::read(&Source::Path(path.as_ref().into()), &ReadOptions::from_flags(flags)?)
    }

    /// Like [`from_path`](Self::from_path), for the content of a file that messages call `name`.
    pub fn from_bytes(name: &str, bytes: &[u8], flags: &[&str]) -> Result<Self> {
        let options = ReadOptions::from_flags(flags)?;
        read(input::unpack(bytes, options.sheet()), name, &options)
    }

    /// Like [`from_path`](Self::from_path), for named columns of one length. In messages the names are line 1.
    pub fn from_columns(name: &str, columns: &[(String, Vec<Cell>)], flags: &[&str]) -> Result<Self> {
        read(input::from_columns(columns), name, &ReadOptions::from_flags(flags)?)
    }
}
