//! Cells that are not in lines yet are written as a table, so that one reader serves them all.

use std::io::Cursor;

use super::split::{Cells, Separator, comment, is_blank};
use super::text::{Lines, MAX_LINE, MAX_WITHOUT_ROW};
use crate::error::{FormatError, Result, refuse};
use crate::quoting::quoted;
use crate::value::{Decimal, date, is_value};

/// One value of a table in memory.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// No value.
    Empty,
    /// Text, which is read as in a file.
    Text(String),
    /// A whole number.
    Whole(i64),
    /// A number, read as the shortest decimal that gives it. NaN is an empty cell.
    Real(f64),
    /// Yes or no.
    Flag(bool),
    /// A point in time.
    Date {
        /// Since 1970: in UTC if there is an offset, and else by the local clock.
        nanoseconds: i128,
        /// The seconds east of Greenwich.
        offset: Option<i32>,
    },
    /// A length of time, or a time of day, in nanoseconds.
    Duration(i128),
}

impl Cell {
    #[doc(hidden)]
    pub fn text(&self) -> String {
        let seconds = |nanoseconds: i128| Decimal::new(nanoseconds.max(-i128::MAX), 9);
        match *self {
            Self::Empty => String::new(),
            Self::Text(ref text) => text.clone(),
            Self::Whole(number) => number.to_string(),
            Self::Real(number) if number.is_nan() => String::new(),
            Self::Real(number) => number.to_string(),
            Self::Flag(flag) => flag.to_string(),
            Self::Date { nanoseconds, offset } => {
                date::write(seconds(nanoseconds), offset).unwrap_or_else(|| "a date out of range".into())
            }
            Self::Duration(length @ 0..) => date::write_clock(seconds(length)),
            Self::Duration(length) => format!("-{}", date::write_clock(seconds(length).negated())),
        }
    }
}

/// Adds one line, so that lines count as rows do.
pub(super) fn write_row(
    out: &mut String,
    separator: Separator,
    cells: impl Iterator<Item = impl AsRef<str>>,
) {
    for cell in cells {
        if !cell.as_ref().is_empty() || separator == Separator::Spaces {
            out.extend(["\"", &cell.as_ref().replace('"', "\"\"").replace(|c| c < ' ', " "), "\""]);
        }
        out.push(separator.byte().into());
    }
    out.pop();
    out.push('\n');
}

/// The lines of a table that [`write_row`] made from cells with types.
pub(super) fn typed(text: String) -> Result<Lines<'static>> {
    let mut lines = Lines::new(Cursor::new(text))?;
    lines.is_typed = true;
    Ok(lines)
}

/// Named columns as a table. Names that are all empty or numbers, as a data frame's are by default, make no header.
pub fn from_columns(columns: &[(String, Vec<Cell>)]) -> Result<Lines<'static>> {
    typed(table_text(columns, Separator::Tab)?)
}

/// The same table as a file. Between commas, a point is never taken for a thousands separator.
pub fn columns_as_csv(name: &str, columns: &[(String, Vec<Cell>)]) -> Result<String> {
    table_text(columns, Separator::Comma).map_err(|error| error.in_file(name))
}

fn table_text(columns: &[(String, Vec<Cell>)], separator: Separator) -> Result<String> {
    let (mut text, length) = (String::new(), columns.first().map_or(0, |column| column.1.len()));
    if let Some((odd, _)) = columns.iter().find(|column| column.1.len() != length) {
        let cause = format!("{} and {} do not have the same rows", quoted(&columns[0].0), quoted(odd));
        return refuse(cause, "give every column one value a row");
    }
    if columns.iter().any(|(name, _)| !name.is_empty() && !is_value(name)) {
        write_row(&mut text, separator, columns.iter().map(|column| &column.0));
    }
    for row in 0..length {
        write_row(&mut text, separator, columns.iter().map(|column| column.1[row].text()));
    }
    Ok(text)
}

/// The table whose rows are the columns of `input`. Titles and count lines, which have one cell, are dropped.
pub fn transposed(mut input: Lines) -> Result<Lines<'static>> {
    const MOST_ROWS: usize = 2_000;
    let (mut lines, mut line) = (Vec::new(), String::new());
    while input.next(&mut line)? {
        if !is_blank(&line) && comment(&line).is_none() {
            lines.push((input.number, line.clone()));
        }
        if lines.len() > MOST_ROWS || input.without_row > MAX_WITHOUT_ROW - MAX_LINE || input.is_json {
            let cause =
                "--transpose is for a table with one row for each field, of at most 2,000 rows and 63 MiB";
            return refuse(cause, "leave --transpose out");
        }
    }
    let parts =
        |separator: &Separator| lines.last().is_some_and(|(_, line)| Cells::of(line, *separator).len() > 1);
    let separator = Separator::ALL.into_iter().find(parts).unwrap_or(Separator::Comma);
    let mut rows: Vec<Cells> = Vec::new();
    for (number, line) in &lines {
        let mut cells = Cells::default();
        cells.split(line, separator).map_err(|bad| FormatError::from(bad).at(*number))?;
        // A missing cell would shift the rest, or pass for an open deadline.
        if rows.first().is_some_and(|first| cells.len() < first.width() || first.len() < cells.width()) {
            let cause = "the row has another number of cells than the first";
            return Err(FormatError::new(cause, "give every row one cell for each job").at(*number));
        }
        if cells.width() > 1 || !rows.is_empty() {
            rows.push(cells);
        }
    }
    let mut text = String::new();
    for column in 0..rows.iter().map(Cells::width).max().unwrap_or(0) {
        write_row(&mut text, separator, rows.iter().map(|row| row.get(column)));
    }
    let mut turned = Lines::new(Cursor::new(text))?;
    (turned.is_typed, turned.sheet, turned.warnings) = (input.is_typed, input.sheet, input.warnings);
    Ok(turned)
}
