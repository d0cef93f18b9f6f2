//! The body of a delimited table, read as a stream.

use super::head::{Head, Shape};
use super::schema::{Role, Schema};
use super::split::{BadQuote, Cells, MAX_LINES_IN_ROW, Separator, comment, is_blank};
use super::{Layout, Row, Sink, Tally};
use crate::formats::counted;
use crate::formats::error::{FormatError, Result};
use crate::formats::text::{Lines, MAX_LINE, long_line};

/// The lines from a table's first row on: the rest of its head, then the rest of the input.
pub(super) struct Rows<'a> {
    head: std::iter::Skip<std::vec::IntoIter<(usize, String)>>,
    input: Lines<'a>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(head: Head, first_row: usize, input: Lines<'a>) -> Self {
        Self { head: head.lines.into_iter().skip(first_row), input }
    }

    /// Puts the next line into `text`, and returns its number.
    pub(super) fn next(&mut self, text: &mut String) -> Result<Option<usize>> {
        if let Some((number, line)) = self.head.next() {
            *text = line;
            return Ok(Some(number));
        }
        Ok(self.input.next(text)?.then_some(self.input.number))
    }

    pub(super) fn found_row(&mut self) {
        self.input.without_row = 0;
    }

    /// Splits the row that begins with `text`, taking more lines while a quote is open.
    fn split(&mut self, text: &mut String, separator: Separator, cells: &mut Cells) -> Result<()> {
        let mut more = String::new();
        for _ in 0..MAX_LINES_IN_ROW {
            match cells.split(text, separator) {
                Err(BadQuote::Open) if text.len() > MAX_LINE => return Err(long_line()),
                Err(BadQuote::Open) if self.next(&mut more)?.is_some() => text.extend(["\n", more.as_str()]),
                other => return Ok(other?),
            }
        }
        Err(BadQuote::Open.into())
    }

    pub(super) fn read_table(mut self, mut shape: Shape, schema: &Schema, sink: Sink) -> Result<Layout> {
        shape.layout.separator = Some(shape.separator);
        let (mut text, mut cells, mut count) = (String::new(), Cells::default(), 0);
        let (mut commented, mut numbered) = (Tally::default(), Vec::new());
        let id_is_first = schema.fields[0].role == Role::Id && shape.layout.columns[0] == Some(0);
        while let Some(line) = self.next(&mut text)? {
            if let Some(remark) = comment(&text) {
                let cells = Cells::of(remark, shape.separator);
                if cells.len() >= shape.width && shape.layout.has_times(schema, &cells) {
                    commented.add(line);
                    if count == 0 && id_is_first && !remark.starts_with(' ') {
                        numbered.push((line, text.clone()));
                    }
                }
            } else if !is_blank(&text) {
                self.split(&mut text, shape.separator, &mut cells).map_err(|error| error.at(line))?;
                emit(&shape, line, &cells, sink)?;
                self.found_row();
                count += 1;
            }
        }
        if count == 0 && !numbered.is_empty() && numbered.len() == commented.count {
            // Every row begins like "#17,": those are ids.
            for (line, text) in &numbered {
                emit(&shape, *line, &Cells::of(text, shape.separator), sink)?;
            }
            count = numbered.len();
            shape
                .layout
                .warnings
                .push("every row begins with a comment sign, which is read as part of its id".into());
        } else if commented.count > 0 {
            shape.layout.warnings.push(format!(
                "{} commented out and not read ({}); an id that begins with #, % or // needs quotes",
                counted(commented.count, "row"),
                commented.lines()
            ));
        }
        shape.count.map_or(Ok(()), |declared| super::check_count(declared, count))?;
        let legacy = self
            .input
            .first_legacy
            .map(|line| format!("line {line} is not UTF-8, and is read as Windows-1252"));
        shape.layout.warnings.extend(legacy);
        Ok(shape.layout)
    }
}

fn emit(shape: &Shape, line: usize, cells: &Cells, sink: Sink) -> Result<()> {
    if cells.len() < shape.width {
        let cause = format!(
            "the row is short: it has {} of the table's {}",
            counted(cells.len(), "cell"),
            shape.width
        );
        return Err(FormatError::new(cause, "fill in the row, or remove it").at(line));
    }
    if cells.len() > shape.width && cells.width() > shape.width {
        let cause = format!("the row has {} cells, and the table only {}", cells.width(), shape.width);
        return Err(FormatError::new(
            cause,
            "put quotes around a cell that holds the separator, and name every column",
        )
        .at(line));
    }
    sink(&Row {
        line,
        cells: shape.layout.columns.map(|column| Some(cells.get(column?))),
        layout: &shape.layout,
    })
}
