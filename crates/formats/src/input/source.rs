//! Where a table comes from.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;

use super::grid::{Cell, from_columns};
use super::text::{self, Lines, unreadable};
use super::workbook::{self, Sheet};
use crate::error::{FormatError, Result};
use crate::quoting::printable;

/// A file, or what stands in for one under a name that messages use.
#[derive(Clone, Debug)]
pub enum Source {
    /// A file, or standard input for `-`.
    Path(PathBuf),
    /// The content of a file.
    Bytes(String, Vec<u8>),
    /// Named columns of one length. In messages their names are line 1.
    Columns(String, Vec<(String, Vec<Cell>)>),
}

/// An argument of a command is a path.
impl From<OsString> for Source {
    fn from(path: OsString) -> Self {
        Self::Path(path.into())
    }
}

impl Source {
    /// The path, if this is a file or standard input.
    pub fn path(&self) -> Option<&Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => input_name(path),
            Self::Bytes(name, _) | Self::Columns(name, _) => name.clone(),
        }
    }

    pub(crate) fn open(&self, sheet: Sheet) -> Result<Lines<'_>> {
        match self {
            Self::Path(path) => open(path, sheet),
            Self::Bytes(_, bytes) => unpack(bytes.as_slice(), sheet),
            Self::Columns(_, columns) => from_columns(columns),
        }
    }
}

/// What messages call the input at `path`.
pub fn input_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { printable(&path.to_string_lossy()).into() }
}

/// Opens a file, or standard input for `-`.
fn open(path: &Path, sheet: Sheet) -> Result<Lines<'static>> {
    if path == Path::new("-") {
        unpack(io::stdin(), sheet)
    } else {
        unpack(File::open(path).map_err(unreadable)?, sheet)
    }
}

/// The lines in `input`, whose first bytes tell what kind of file it is. A packed file is unpacked as
/// it is read, so every limit holds for what comes out.
pub fn unpack<'a>(input: impl Read + 'a, sheet: Sheet) -> Result<Lines<'a>> {
    let (start, rest) = text::peek(input)?;
    let is_packed = start.starts_with(&[0x1f, 0x8b]);
    let input = Cursor::new(start).chain(rest);
    let input: Box<dyn Read + 'a> =
        if is_packed { Box::new(MultiGzDecoder::new(input)) } else { Box::new(input) };
    let (start, rest) = text::peek(input)?;
    let is_workbook = matches!(start[..], [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..]);
    let input = Cursor::new(start).chain(rest);
    if is_workbook { workbook::read(input, sheet) } else { Lines::new(input) }
}

/// The whole text of a small file, such as a family or an experiment, with `\n` for its line ends.
pub fn read_text(path: &Path) -> Result<String> {
    let read = || {
        let (mut lines, mut line, mut text) =
            (open(path, Sheet::Chosen(None))?, String::new(), String::new());
        while lines.next(&mut line)? {
            text.extend([line.as_str(), "\n"]);
        }
        Ok(text)
    };
    read().map_err(|error: FormatError| error.in_file(input_name(path)))
}
