//! The body of a delimited table, read as a stream.

use super::head::{Head, check_count};
use super::header::Shape;
use super::slurm::{ONE_MACHINE, Sacct};
use crate::columns::{Layout, Row, Sink};
use crate::error::{FormatError, Result};
use crate::fields::Role;
use crate::fields::name::is_total;
use crate::input::{
    BadQuote, Cells, Lines, MAX_LINE, MAX_LINES_IN_ROW, Separator, comment, is_blank, long_line,
};
use crate::quoting::{Tallies, Tally, counted};
use crate::value::is_value;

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

    pub(super) fn read_table(mut self, shape: Shape, is_instance: bool, sink: Sink) -> Result<Layout> {
        let Shape { mut layout, mut separator, count: declared, .. } = shape;
        let sacct = Sacct::new(&layout, separator).filter(|_| is_instance);
        if sacct.is_some() && separator == Separator::Bar {
            separator = Separator::RawBar;
        }
        (layout.separator, layout.is_typed) = (Some(separator), self.input.is_typed);
        // A line of sacct that begins with a job's name may begin with anything.
        let has_comments = separator != Separator::RawBar || layout.columns[Role::Id] == Some(0);
        let (mut text, mut cells, mut count) = (String::new(), Cells::default(), 0);
        let (mut notes, mut commented, mut numbered) = (Tallies::default(), Tally::default(), Vec::new());
        while let Some(line) = self.next(&mut text)? {
            // Most rows begin with a letter or a digit, and need no closer look.
            let is_plain = text.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric);
            if !is_plain
                && has_comments
                && let Some(remark) = comment(&text)
            {
                let cells = Cells::of(remark, separator);
                if cells.len() >= layout.names.len() && layout.has_times(&cells) {
                    commented.add(line);
                    if count == 0 && layout.columns[Role::Id] == Some(0) && !remark.starts_with(' ') {
                        numbered.push((line, text.clone()));
                    }
                }
            } else if is_plain || !is_blank(&text) {
                self.split(&mut text, separator, &mut cells).map_err(|error| error.at(line))?;
                let row = Row { line, cells: &cells, layout: &layout };
                if is_instance && holds_totals(&row) {
                    notes.add(line, "row", "of totals left out");
                    continue;
                }
                self.found_row();
                if sacct.as_ref().is_none_or(|sacct| sacct.keeps(line, &cells, &mut notes)) {
                    emit(&row, sink)?;
                    count += 1;
                }
            }
        }
        if count == 0 && !numbered.is_empty() && numbered.len() == commented.count {
            // Every row begins like "#17,": those are ids.
            for (line, text) in &numbered {
                emit(&Row { line: *line, cells: &Cells::of(text, separator), layout: &layout }, sink)?;
            }
            count = numbered.len();
            layout
                .warnings
                .push("every row begins with a comment sign, which is read as part of its id".into());
        } else if let Some(warning) = commented.warning("row", "commented out and not read") {
            layout.warnings.push(warning + "; an id that begins with #, % or // needs quotes");
        }
        declared.map_or(Ok(()), |declared| check_count(declared, count))?;
        layout.warnings.extend(sacct.map(|_| ONE_MACHINE.into()).into_iter().chain(notes.warnings()));
        layout.warnings.append(&mut self.input.warnings);
        Ok(layout)
    }
}

/// A row of totals has no point in time, and is called a total or has only a size where jobs have ids.
fn holds_totals(row: &Row) -> bool {
    let times = || Role::INSTANTS.iter().filter_map(|&role| row.get(role));
    let labels = || row.get(Role::Id).into_iter().chain(row.cells.iter().find(|cell| !cell.is_empty()));
    let is_bare = || row.get(Role::Id) == Some("") && !row.layout.id_is_guessed && times().all(str::is_empty);
    !times().any(is_value) && (labels().any(is_total) || is_bare())
}

fn emit(row: &Row, sink: Sink) -> Result<()> {
    let &Row { line, cells, layout } = row;
    let width = layout.names.len();
    if cells.len() < width {
        let cause =
            format!("the row is short: it has {} of the table's {width}", counted(cells.len(), "cell"));
        return Err(FormatError::new(cause, "fill in the row, or remove it").at(line));
    }
    // In a sheet no separator can have gone astray, so a cell beside the table is only a note.
    if cells.len() > width && cells.width() > width && !layout.is_typed {
        let cause = format!("the row has {} cells, and the table only {width}", cells.width());
        let remedy = "put quotes around a cell that holds the separator, and name every column";
        return Err(FormatError::new(cause, remedy).at(line));
    }
    sink(row)
}
