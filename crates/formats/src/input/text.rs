//! Bytes become lines of text, whatever the encoding and the line ends. Endless input is refused.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{FormatError, Result, refuse};
use crate::quoting::printable;

pub const MAX_LINE: usize = 1 << 20;
/// The most that may pass without a row. A spreadsheet's million empty rows are well within it.
pub const MAX_WITHOUT_ROW: usize = 64 << 20;
const CHUNK: usize = 1 << 16;

/// The lines of an input.
pub struct Lines<'a> {
    input: Box<dyn BufRead + 'a>,
    bytes: Vec<u8>,
    after_return: bool,
    /// The number of the last line read.
    pub number: usize,
    /// The bytes read since the reader last set this to zero.
    pub without_row: usize,
    has_legacy_text: bool,
    /// What the user should know about how the lines were made.
    pub warnings: Vec<String>,
    /// Whether the input begins as a JSON list or object does.
    pub is_json: bool,
    /// Whether the text was made from cells that had types, so that its numbers leave no doubt.
    pub is_typed: bool,
    /// The sheet that it was made from.
    pub sheet: Option<String>,
}

impl<'a> Lines<'a> {
    pub fn new(input: impl Read + 'a) -> Result<Self> {
        let (start, rest) = peek(input)?;
        if let [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] = start[..] {
            return refuse("the file is in UTF-32, which is taken for binary data", "save it as UTF-8");
        }
        let (encoding, mark) = Encoding::for_bom(&start).unwrap_or((unmarked_encoding(&start), 0));
        let input = Cursor::new(start[mark..].to_vec()).chain(rest);
        let input: Box<dyn Read + 'a> = if encoding == UTF_8 {
            Box::new(input)
        } else {
            Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(input))
        };
        let (start, rest) = peek(input)?;
        let is_json = begins_as_json(&start);
        let input = Box::new(BufReader::with_capacity(CHUNK, Cursor::new(start).chain(rest)));
        Ok(Self {
            input,
            bytes: Vec::new(),
            after_return: false,
            number: 0,
            without_row: 0,
            has_legacy_text: false,
            warnings: Vec::new(),
            is_json,
            is_typed: false,
            sheet: None,
        })
    }

    /// The text as UTF-8, for a reader that does not go by lines.
    pub fn into_bytes(self) -> Box<dyn BufRead + 'a> {
        self.input
    }

    /// Puts the next line, without its end, into `line`. False at the end of the input.
    pub fn next(&mut self, line: &mut String) -> Result<bool> {
        if !self.next_bytes().map_err(|error| error.at(self.number + 1))? {
            return Ok(false);
        }
        self.number += 1;
        self.without_row += self.bytes.len() + 1;
        if self.without_row > MAX_WITHOUT_ROW {
            return Err(endless().at(self.number));
        }
        line.clear();
        match str::from_utf8(&self.bytes) {
            Ok(text) => line.push_str(text),
            Err(_) => {
                if !std::mem::replace(&mut self.has_legacy_text, true) {
                    self.warnings
                        .push(format!("line {} is not UTF-8, and is read as Windows-1252", self.number));
                }
                line.push_str(&WINDOWS_1252.decode_without_bom_handling(&self.bytes).0);
            }
        }
        Ok(true)
    }

    fn next_bytes(&mut self) -> Result<bool> {
        // A form feed ends a page, and Ctrl-Z a DOS file.
        let is_line_end = |byte| matches!(byte, b'\n' | b'\r' | 0x0c | 0x1a);
        self.bytes.clear();
        loop {
            let buffer = self.input.fill_buf().map_err(unreadable)?;
            if buffer.is_empty() {
                return Ok(!self.bytes.is_empty());
            }
            let from = usize::from(std::mem::take(&mut self.after_return) && buffer[0] == b'\n');
            let text = &buffer[from..];
            let length = text.iter().position(|&byte| byte < b' ' && byte != b'\t').unwrap_or(text.len());
            let end = text.get(length).copied();
            self.bytes.extend_from_slice(&text[..length]);
            self.input.consume(from + length + usize::from(end.is_some()));
            self.after_return = end == Some(b'\r');
            match end {
                _ if self.bytes.len() > MAX_LINE => return Err(long_line()),
                Some(byte) if is_line_end(byte) => return Ok(true),
                Some(_) => {
                    return refuse("this is binary data, not text", "save the table as CSV");
                }
                None => {}
            }
        }
    }
}

pub fn peek<R: Read>(mut input: R) -> Result<(Vec<u8>, R)> {
    let mut start = Vec::new();
    input.by_ref().take(1024).read_to_end(&mut start).map_err(unreadable)?;
    Ok((start, input))
}

/// Tells JSON from a title such as `[draft] jobs`.
fn begins_as_json(start: &[u8]) -> bool {
    let mut marks = start.iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!((marks.next(), marks.next()), (Some(b'{'), _) | (Some(b'['), None | Some(b'{' | b'[' | b']')))
}

/// In UTF-16, every other byte of digits and Latin letters is zero.
fn unmarked_encoding(start: &[u8]) -> &'static Encoding {
    match start {
        [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

pub fn unreadable(error: io::Error) -> FormatError {
    let remedy = match error.kind() {
        io::ErrorKind::IsADirectory => "name a file, not a folder",
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => {
            "it is damaged or cut short; pack or copy it again"
        }
        _ => "check its name and its permissions",
    };
    FormatError::new(format!("cannot read the file: {error}"), remedy)
}

pub(super) fn damaged(error: impl std::fmt::Display) -> FormatError {
    let cause = format!("the file cannot be read as a workbook: {}", printable(&error.to_string()));
    let remedy = "if it is an archive, unpack it; if it has a password or is damaged, save the sheet as CSV";
    FormatError::new(cause, remedy)
}

pub fn long_line() -> FormatError {
    FormatError::new("the line is longer than the limit of 1 MiB", "put one row on each line")
}

pub fn endless() -> FormatError {
    FormatError::new("the file goes on for over 64 MiB without a row", "check that this is the right file")
}
