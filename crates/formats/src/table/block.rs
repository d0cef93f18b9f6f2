//! Finds a table by its values, when no line names the fields. Above them may stand a count line,
//! or a header with other names.

use super::head::{Head, check_count};
use super::header::{Header, Shape};
use super::headless;
use crate::columns::{Layout, Request, Schema, pick};
use crate::error::{FormatError, Result};
use crate::input::{Cells, Separator};
use crate::value::is_value;

/// A head's plain lines, split in the way that makes most sense of them.
pub(super) struct Block<'a> {
    head: &'a Head,
    separator: Separator,
    rows: Vec<Cells>,
    /// The index in `rows` at which the values begin.
    start: usize,
}

fn values(row: &Cells) -> usize {
    row.iter().filter(|cell| is_value(cell)).count()
}

/// How much of a row's text is values. Their number would favour a split at every decimal comma.
fn explained(row: &Cells) -> usize {
    let lengths: Vec<usize> = row.iter().filter(|cell| is_value(cell)).map(str::len).collect();
    if lengths.len() >= 2 { lengths.iter().sum() } else { 0 }
}

fn known_names(row: &Cells, schema: &Schema) -> usize {
    row.iter().filter(|cell| schema.field_named(cell).is_some()).count()
}

impl<'a> Block<'a> {
    pub(super) fn new(head: &'a Head, schema: &Schema) -> Self {
        let split = |separator| head.plain.iter().map(move |&row| head.cells(row, separator));
        let sense = |&separator: &Separator| {
            // Spaces also part the words of a header that has another separator.
            let names =
                |row: &Cells| if separator == Separator::Spaces { 0 } else { known_names(row, schema) };
            split(separator).map(|row| explained(&row) + names(&row)).sum::<usize>()
        };
        let separator = Separator::ALL.into_iter().rev().max_by_key(sense).unwrap_or(Separator::Comma);
        let rows: Vec<Cells> = split(separator).collect();
        let first = rows.iter().position(|row| values(row) >= 2).unwrap_or(rows.len());
        // A count line such as `20 1 1` is narrower than the rows.
        let is_count = |next: &Cells| rows[first].are_whole_numbers() && next.width() > rows[first].width();
        let start = first + usize::from(rows.get(first + 1).is_some_and(is_count));
        Self { head, separator, rows, start }
    }

    pub(super) fn shape(mut self, request: Request) -> Result<Shape> {
        let (head, separator, schema) = (self.head, self.separator, request.schema);
        if schema.is_instance && head.is_whole {
            headless::refuse_field_rows(&self.rows).map_err(|error| error.at(head.lines[0].0))?;
        }
        if let Some(row) = self.header(schema) {
            return Header::at(head, head.plain[row], separator, schema).shape(head, request);
        }
        let before = self.start.checked_sub(1);
        let count = before.map(|row| head.count_at(head.plain[row], separator)).transpose()?.flatten();
        let Some(width) = self.rows.get(self.start).map(Cells::width) else {
            let nothing = Shape { layout: Layout::default(), separator, first_row: head.lines.len(), count };
            return count.map(|_| nothing).ok_or_else(|| self.no_table(schema));
        };
        // A damaged first row must be reported, not taken for a title.
        if count.is_none()
            && separator != Separator::Spaces
            && before.is_some_and(|row| self.rows[row].width() == width)
        {
            self.start -= 1;
        }
        if let Some(count) = count.filter(|_| head.is_whole) {
            check_count(count, self.rows.len() - self.start)?;
        }
        let first_row = head.plain[self.start];
        let line = head.lines[first_row].0;
        if request.columns.is_none() {
            return Err(headless::refusal(schema, &self.rows[self.start..], count.is_some()).at(line));
        }
        let sample = head.sample(first_row, separator, width);
        let mut layout = pick(request, &[], &sample).map_err(|error| error.at(line))?;
        if self.start > usize::from(count.is_some()) {
            layout
                .warnings
                .push(format!("the rows begin at line {line}; what stands above is taken for a title"));
        }
        Ok(Shape { layout, separator, first_row, count })
    }

    /// The row of names above the values, though it lacks a name that is needed.
    fn header(&self, schema: &Schema) -> Option<usize> {
        let width = self.rows.get(self.start).map(Cells::width);
        let is_next_above = |row: usize| row + 1 == self.start;
        let is_partly_known = |&row: &usize| {
            known_names(&self.rows[row], schema) >= 2
                && (self.separator != Separator::Spaces || is_next_above(row))
        };
        let is_as_wide = |&row: &usize| values(&self.rows[row]) == 0 && Some(self.rows[row].width()) == width;
        (0..self.start).rfind(is_partly_known).or(self.start.checked_sub(1).filter(is_as_wide))
    }

    fn no_table(&self, schema: &Schema) -> FormatError {
        if self.rows.first().is_some_and(|row| row.get(0).starts_with(['[', '{'])) {
            return FormatError::new("text stands before the JSON", "remove comments and code fences");
        }
        let remedy = format!("begin with the header {}, within the first 100 lines", schema.header());
        FormatError::new("no table was found", remedy)
    }
}
