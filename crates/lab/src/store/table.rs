//! The tables of a result folder. A record is always one line, so that a write cut short harms only the last.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Row, TraceRow};
use formats::{protect_cell, unprotect_cell};

/// One line of a table. Its fields are the columns.
pub(crate) trait Record: Default + Serialize + DeserializeOwned {
    /// What to do about a line that cannot be read.
    const REMEDY: &str = "mend or delete that line; a sweep makes a missing run again";

    /// The cells that hold users' text.
    fn texts(&mut self) -> impl IntoIterator<Item = &mut String>;
}

impl Record for Row {
    fn texts(&mut self) -> impl IntoIterator<Item = &mut String> {
        let Self { instance, family, parameters, algorithm, message, settings, group, known_source, .. } =
            self;
        [instance, family, parameters, algorithm, message, settings, group, known_source]
    }
}

impl Record for TraceRow {
    const REMEDY: &str = "mend or delete that line";

    fn texts(&mut self) -> impl IntoIterator<Item = &mut String> {
        [&mut self.instance, &mut self.algorithm, &mut self.settings]
    }
}

/// Writes the records as lines, without a header.
pub(super) fn write_lines<T: Record>(
    out: &mut dyn Write,
    records: impl IntoIterator<Item = T>,
) -> io::Result<()> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
    for mut record in records {
        record.texts().into_iter().for_each(|cell| *cell = protect_cell(cell).to_string());
        writer.serialize(record)?;
    }
    writer.flush()
}

/// The first line, with its end.
pub(super) fn header<T: Record>() -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.serialize(T::default())?;
    writer.flush()?;
    Ok(writer.get_ref().split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default().to_vec())
}

/// What the file holds. One that is not there holds nothing.
pub(crate) fn bytes(path: &Path) -> Result<Vec<u8>> {
    match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        read => read.with_context(|| format!("cannot read {}", path.display())),
    }
}

/// A column of the file that this version would lose in writing it again.
pub(super) fn unknown_column(bytes: &[u8]) -> Result<Option<String>> {
    let known = csv::Reader::from_reader(&header::<Row>()?[..]).headers()?.clone();
    let mut reader = csv::Reader::from_reader(split_tail(bytes).0);
    Ok(reader.headers()?.iter().find(|name| !known.iter().any(|known| known == *name)).map(String::from))
}

/// The whole lines, and what follows the last line end.
fn split_tail(bytes: &[u8]) -> (&[u8], &[u8]) {
    bytes.split_at(bytes.iter().rposition(|byte| b"\r\n".contains(byte)).map_or(0, |end| end + 1))
}

/// The records of the file called `name`. A last line with no end is taken as torn and dropped, unless
/// the sweep had `finished` and the line has all its cells: an editor may leave a file so.
pub(crate) fn parse<T: Record>(bytes: &[u8], name: &str, finished: bool) -> Result<Vec<T>> {
    let (whole, tail) = split_tail(bytes);
    if finished
        && !tail.is_empty()
        && let Ok(rows) = parse_lines(bytes, name)
    {
        return Ok(rows);
    }
    parse_lines(whole, name)
}

fn parse_lines<T: Record>(bytes: &[u8], name: &str) -> Result<Vec<T>> {
    let remedy = T::REMEDY;
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(bytes);
    let headers =
        reader.headers().ok().filter(|names| names.is_empty() || names.iter().any(|n| n == "instance_hash"));
    let Some(headers) = headers.cloned() else {
        bail!("{name}, line 1: not the header that was written\n  save the file as UTF-8 with commas");
    };
    let mut rows = Vec::new();
    let mut record = csv::ByteRecord::new();
    while reader.read_byte_record(&mut record)? {
        let line = record.position().map_or(0, csv::Position::line);
        if record.len() != headers.len() {
            bail!("{name}, line {line}: {} cells under {} columns\n  {remedy}", record.len(), headers.len());
        }
        let mut row: T = record
            .deserialize(Some(headers.as_byte_record()))
            .map_err(|error| anyhow!("{name}, line {line}: {}\n  {remedy}", cause(&error, &headers)))?;
        for cell in row.texts().into_iter().filter(|cell| cell.starts_with('\'')) {
            *cell = unprotect_cell(cell).to_string();
        }
        rows.push(row);
    }
    Ok(rows)
}

fn cause(error: &csv::Error, headers: &csv::StringRecord) -> String {
    let csv::ErrorKind::Deserialize { err, .. } = error.kind() else { return error.to_string() };
    match err.field().and_then(|index| headers.get(index as usize)) {
        Some(column) => format!("column {column}: {}", err.kind()),
        None => err.kind().to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use solve::Status;

    fn parse(bytes: &[u8], name: &str, finished: bool) -> Result<Vec<Row>> {
        super::parse(bytes, name, finished)
    }

    fn rows() -> Vec<Row> {
        let row = |name| Row {
            ratio: Some(2.0 / 3.0),
            weight: Some(9810.0),
            weight_bound: Some(9_999_999_999_999.99),
            details: r#"{"lambda":10,"why":"a,b"}"#.into(),
            message: "ε, and \"so\" on".into(),
            ..Row::blank(name, "@a", Status::Budget)
        };
        ["=1+1", "'quoted", "a,\"b\"", "<b>&λ"].map(row).into()
    }

    fn file() -> Vec<u8> {
        let mut file = header::<Row>().unwrap();
        write_lines(&mut file, rows()).unwrap();
        file
    }

    #[test]
    fn awkward_text_comes_back_unchanged_and_is_no_formula() {
        assert_eq!(parse(&file(), "runs.csv", true).unwrap(), rows());
        assert!(!String::from_utf8(file()).unwrap().contains("\n=1+1"));
    }

    #[test]
    fn a_file_cut_at_any_byte_gives_exactly_its_whole_rows() {
        let file = file();
        for end in 0..=file.len() {
            let whole = file[..end].iter().filter(|&&byte| byte == b'\n').count().saturating_sub(1);
            assert_eq!(parse(&file[..end], "runs.csv", false).unwrap(), rows()[..whole], "{end}");
        }
    }

    #[test]
    fn a_finished_file_may_lack_its_last_line_end_and_gain_a_mark_and_a_column() {
        let text = String::from_utf8(file()).unwrap().replace('\n', ",extra\r\n");
        let text = format!("\u{feff}{}", text.trim_end());
        assert_eq!(parse(text.as_bytes(), "runs.csv", true).unwrap(), rows());
        assert_eq!(unknown_column(text.as_bytes()).unwrap().as_deref(), Some("extra"));
    }

    #[test]
    fn a_broken_cell_is_named_by_line_and_column() {
        let text = String::from_utf8(file()).unwrap().replacen("0.666", "x", 1);
        let error = parse(text.as_bytes(), "runs.csv", true).unwrap_err().to_string();
        assert!(error.starts_with("runs.csv, line 2: column ratio"), "{error}");
    }
}
