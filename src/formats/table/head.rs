//! Finds a table's separator, header, count line and first row among the first lines of a file.

use super::Layout;
use super::block::Block;
use super::columns::{Columns, pick};
use super::header::Header;
use super::schema::Schema;
use super::split::{BadQuote, Cells, MAX_LINES_IN_ROW, Separator, comment, is_blank};
use crate::formats::error::{FormatError, Result};
use crate::formats::text::{Lines, MAX_LINE};
use crate::model::MAX_JOBS;

/// A table begins within this many lines that are no comments, and this many in all.
const MAX_HEAD: (usize, usize) = (100, 10_000);

/// The first lines of a file, with their numbers.
pub(super) struct Head {
    pub(super) lines: Vec<(usize, String)>,
    /// The indices in `lines` of those that begin a row: neither blank nor comments.
    pub(super) plain: Vec<usize>,
    /// Whether these are all the lines of the file.
    pub(super) is_whole: bool,
}

/// Where a table's rows are, and how they look.
pub(super) struct Shape {
    pub(super) layout: Layout,
    pub(super) separator: Separator,
    pub(super) width: usize,
    /// The index in the head at which the rows begin.
    pub(super) first_row: usize,
    /// A count line's number and its count.
    pub(super) count: Option<(usize, usize)>,
}

impl Head {
    pub(super) fn read(input: &mut Lines) -> Result<Self> {
        let (mut head, mut line) =
            (Self { lines: Vec::new(), plain: Vec::new(), is_whole: false }, String::new());
        while head.plain.len() < MAX_HEAD.0 && head.lines.len() < MAX_HEAD.1 {
            if !input.next(&mut line)? {
                head.is_whole = true;
                break;
            }
            let is_blank = is_blank(&line);
            if !is_blank && comment(&line).is_none() {
                head.plain.push(head.lines.len());
            }
            if !is_blank || !head.lines.is_empty() {
                head.lines.push((input.number, line.clone()));
            }
        }
        head.drop_continuations();
        if head.lines.is_empty() {
            return Err(FormatError::new(
                "the file is empty",
                "check the step that wrote it; a table has at least a header",
            ));
        }
        Ok(head)
    }

    pub(super) fn shape(&self, schema: &Schema, columns: Option<&Columns>) -> Result<Shape> {
        match Header::find(self, schema, columns) {
            Some(header) => self.below(header, schema, columns),
            None => Block::new(self, schema).shape(schema, columns),
        }
    }

    /// A line that goes on with a quoted cell begins no row.
    fn drop_continuations(&mut self) {
        let (mut plain, mut next) = (std::mem::take(&mut self.plain), 0);
        plain.retain(|&index| {
            let begins_row = index >= next;
            if begins_row {
                next = Separator::ALL
                    .map(|separator| self.row(index, separator).1)
                    .into_iter()
                    .max()
                    .unwrap_or(0);
            }
            begins_row
        });
        self.plain = plain;
    }

    /// The cells that begin at `index`, after any comment sign, and the index of the line after
    /// them. There are none if the quotes are broken.
    pub(super) fn row(&self, index: usize, separator: Separator) -> (Cells, usize) {
        let line = &self.lines[index].1;
        let (mut text, mut cells) = (comment(line).unwrap_or(line).to_string(), Cells::default());
        for end in (index + 1..).take(MAX_LINES_IN_ROW) {
            match (cells.split(&text, separator), self.lines.get(end)) {
                (Ok(()), _) => return (cells, end),
                (Err(BadQuote::Open), Some((_, more))) if text.len() <= MAX_LINE => {
                    text.extend(["\n", more.as_str()])
                }
                _ => break,
            }
        }
        (Cells::default(), index + 1)
    }

    pub(super) fn cells(&self, index: usize, separator: Separator) -> Cells {
        self.row(index, separator).0
    }

    /// The shape of the table under `header`.
    pub(super) fn below(&self, header: Header, schema: &Schema, columns: Option<&Columns>) -> Result<Shape> {
        let Header { index, end, separator, names, .. } = header;
        let layout =
            pick(schema, &names, names.len(), columns).map_err(|error| error.at(self.lines[index].0))?;
        let above = &self.plain[..self.plain.partition_point(|&row| row < index)];
        if let Some(&row) = above.iter().find(|&&row| layout.has_times(schema, &self.cells(row, separator))) {
            let misplaced = FormatError::new("a row stands above the header", "move the header to the top");
            return Err(misplaced.at(self.lines[row].0));
        }
        let lone = above.last().filter(|&&row| self.cells(row, separator).width() == 1);
        let count = lone.map(|&row| self.count_at(row, separator)).transpose()?.flatten();
        Ok(Shape { layout, separator, width: names.len(), first_row: end, count })
    }

    /// The line's number and its first cell, if it holds only whole numbers.
    pub(super) fn count_at(&self, index: usize, separator: Separator) -> Result<Option<(usize, usize)>> {
        let (line, cells) = (self.lines[index].0, self.cells(index, separator));
        if !cells.are_whole_numbers() {
            return Ok(None);
        }
        let count = cells.get(0).parse().ok().filter(|&count| count <= MAX_JOBS);
        count.map(|count| Some((line, count))).ok_or_else(|| super::too_many_rows().at(line))
    }
}
