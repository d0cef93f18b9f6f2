//! Rows from JSON. Lists are read as a stream, and numbers keep their text, so none is rounded.
//!
//! The forms are a list of rows, an object that holds one, a row a line, and the objects of columns
//! or of keyed rows that pandas writes. A row is an object or a list.

use std::cell::Cell;
use std::fmt;
use std::io::{self, BufRead, Read};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::json_rows::{Entries, JsonRows};
use crate::columns::{Layout, Request, Sink};
use crate::error::{FormatError, Result, refuse};
use crate::input::{Lines, MAX_WITHOUT_ROW, endless, unreadable};

/// How far the parser has read.
#[derive(Default)]
struct Progress {
    line_ends: Cell<usize>,
    without_row: Cell<usize>,
}

/// Counts what the parser takes, which is one byte at a time.
struct Counted<'a> {
    input: Box<dyn BufRead + 'a>,
    progress: &'a Progress,
}

impl Read for Counted<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let (Some(&byte), Some(first)) = (self.input.fill_buf()?.first(), out.first_mut()) else {
            return Ok(0);
        };
        self.input.consume(1);
        *first = byte;
        self.progress.line_ends.update(|count| count + usize::from(byte == b'\n'));
        self.progress.without_row.update(|count| count + 1);
        if self.progress.without_row.get() > MAX_WITHOUT_ROW {
            Err(io::ErrorKind::FileTooLarge.into())
        } else {
            Ok(1)
        }
    }
}

/// The most keys of an object that is not itself streamed.
const MAX_KEYS: usize = 1_000_000;

struct Reader<'a, 'b> {
    rows: JsonRows<'a, 'b>,
    progress: &'a Progress,
    /// What stopped the parser, if it was not the syntax.
    failure: Option<FormatError>,
    /// Whether the next value is the one under a key such as `jobs`.
    nested: bool,
}

pub(super) fn read(input: Lines, request: Request, sink: Sink) -> Result<Layout> {
    let progress = Progress::default();
    let mut parser =
        serde_json::Deserializer::from_reader(Counted { input: input.into_bytes(), progress: &progress });
    let mut reader =
        Reader { rows: JsonRows::new(request, sink), progress: &progress, failure: None, nested: false };
    let parsed = loop {
        match (&mut reader).deserialize(&mut parser).map(|is_row| (is_row, parser.end())) {
            Ok((true, Err(more))) if more.is_syntax() => {}
            Ok((_, end)) => break end,
            Err(error) => break Err(error),
        }
    };
    match (reader.failure, parsed) {
        (Some(failure), _) => Err(failure),
        (None, Ok(())) => Ok(reader.rows.finish()),
        (None, Err(error)) => Err(match error.io_error_kind() {
            Some(io::ErrorKind::FileTooLarge) => endless(),
            Some(_) => unreadable(error.into()),
            None => FormatError::new(
                format!("the JSON cannot be read: {error}"),
                "mend it there, and save it as UTF-8",
            ),
        }
        .at(progress.line_ends.get() + 1)),
    }
}

impl Reader<'_, '_> {
    /// The line on which `value`, which has just been read, began.
    fn line_of(&self, value: &RawValue) -> usize {
        self.progress.line_ends.get() + 1 - value.get().bytes().filter(|&byte| byte == b'\n').count()
    }

    fn keep<T, E: de::Error>(&mut self, line: usize, result: Result<T>) -> Result<T, E> {
        self.progress.without_row.set(0);
        result.map_err(|error| {
            self.failure = Some(error.at(line));
            E::custom("stopped")
        })
    }
}

impl<'de> DeserializeSeed<'de> for &mut Reader<'_, '_> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<bool, D::Error> {
        parser.deserialize_any(self)
    }
}

/// Gives whether the value was a single row, which more may follow.
impl<'de> Visitor<'de> for &mut Reader<'_, '_> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<bool, A::Error> {
        while let Some(row) = list.next_element::<Box<RawValue>>()? {
            let line = self.line_of(&row);
            let read = self.rows.row(line, &row, None);
            self.keep(line, read)?;
        }
        Ok(false)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<bool, A::Error> {
        let (line, may_hold_list) = (self.progress.line_ends.get() + 1, !self.nested && self.rows.is_empty());
        let (mut fields, mut lines, mut found_list) = (Vec::new(), Vec::new(), false);
        while let Some(key) = object.next_key::<String>()? {
            if may_hold_list && self.rows.is_list_key(&key) {
                if std::mem::replace(&mut found_list, true) {
                    return self.keep(line, refuse("the object holds two lists of rows", "keep one"));
                }
                self.nested = true;
                object.next_value_seed(&mut *self)?;
                continue;
            }
            let value = object.next_value::<Box<RawValue>>()?;
            self.rows.notice(&key, &value);
            lines.push(self.line_of(&value));
            fields.push((key, value));
            if fields.len() > MAX_KEYS {
                return self
                    .keep(line, refuse("the object has over a million keys", "give the rows as a list"));
            }
        }
        if found_list {
            return Ok(false);
        }
        let fields: Entries = fields.iter().map(|(key, value)| (key.as_str().into(), &**value)).collect();
        let read = self.rows.object(line, fields, &lines);
        self.keep(line, read)
    }
}
