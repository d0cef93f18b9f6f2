//! Finds a table's separator, header, count line and first row among the first lines of a file.

use super::columns::{Columns, names_every_field, pick};
use super::schema::Schema;
use super::split::{BadQuote, Cells, Separator, comment, is_blank};
use super::{Layout, advice};
use crate::formats::error::{FormatError, Result};
use crate::formats::text::Lines;
use crate::formats::value::is_value;
use crate::model::MAX_JOBS;

/// A table begins within this many lines that are no comments, and this many in all.
const MAX_HEAD: (usize, usize) = (100, 10_000);

/// The first lines of a file, with their numbers.
pub(super) struct Head {
    pub(super) lines: Vec<(usize, String)>,
    /// The indices in `lines` of those that are neither blank nor comments.
    plain: Vec<usize>,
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
        let (mut head, mut line) = (Self { lines: Vec::new(), plain: Vec::new() }, String::new());
        while head.plain.len() < MAX_HEAD.0 && head.lines.len() < MAX_HEAD.1 && input.next(&mut line)? {
            let is_blank = is_blank(&line);
            if !is_blank && comment(&line).is_none() {
                head.plain.push(head.lines.len());
            }
            if !is_blank || !head.lines.is_empty() {
                head.lines.push((input.number, line.clone()));
            }
        }
        if head.lines.is_empty() {
            return Err(FormatError::new(
                "the file is empty",
                "check the step that wrote it; a table has at least a header",
            ));
        }
        Ok(head)
    }

    pub(super) fn shape(&self, schema: &Schema, columns: Option<&Columns>) -> Result<Shape> {
        let is_header = |names: &[String]| {
            names_every_field(schema, names) || columns.is_some_and(|c| c.are_named_in(names))
        };
        match self.known_header(schema, is_header) {
            Some(header) => self.below(header, schema, columns),
            None => self.without_known_header(schema, columns),
        }
    }

    fn cells(&self, index: usize, separator: Separator) -> Cells {
        Cells::of(&self.lines[index].1, separator)
    }

    /// The header that the line at `index` would be.
    fn header_at(&self, index: usize, separator: Separator, schema: &Schema) -> Header {
        let line = &self.lines[index].1;
        let (mut text, mut end, mut cells) =
            (comment(line).unwrap_or(line).to_string(), index + 1, Cells::default());
        // A name may be wrapped within its cell.
        while cells.split(&text, separator) == Err(BadQuote::Open) && end < self.lines.len().min(index + 8) {
            text.extend([" ", self.lines[end].1.as_str()]);
            end += 1;
        }
        let mut names: Vec<String> = Cells::of(&text, separator).iter().map(String::from).collect();
        let below = &self.plain[self.plain.partition_point(|&row| row < end)..];
        let first = below.first().map(|&row| self.cells(row, separator));
        if separator == Separator::Spaces && first.as_ref().is_none_or(|row| row.len() != names.len()) {
            names = join_words(names, schema);
            // pandas and R give their index column no name.
            let counts_from = |start| {
                below
                    .iter()
                    .zip(start..)
                    .all(|(&row, n): (_, usize)| self.cells(row, separator).get(0) == n.to_string())
            };
            let is_one_short = first.as_ref().is_some_and(|row| row.len() == names.len() + 1);
            if is_one_short && line.starts_with([' ', '"']) && (counts_from(0) || counts_from(1)) {
                names.insert(0, String::new());
            }
        }
        let fits = first
            .is_none_or(|row| (row.width()..=row.len()).contains(&names.len()) && row.iter().any(is_value));
        Header { index, end, separator, names, fits }
    }

    /// The first line with the names that are needed, by preference one that fits the row below it.
    fn known_header(&self, schema: &Schema, is_header: impl Fn(&[String]) -> bool) -> Option<Header> {
        let readings = |index| Separator::ALL.map(|separator| self.header_at(index, separator, schema));
        let mut unfitting = None;
        for header in
            self.plain.iter().flat_map(|&index| readings(index)).filter(|header| is_header(&header.names))
        {
            if unfitting.as_ref().is_some_and(|first: &Header| header.index > first.end) {
                break;
            } else if header.fits {
                return Some(header);
            }
            unfitting.get_or_insert(header);
        }
        // NumPy writes the header as a comment. A sentence about the columns is not one.
        let is_prose = |header: &Header| {
            header.names.iter().any(|name| name.contains(':') && !name.ends_with([')', ']']))
                || (header.separator == Separator::Spaces && schema.field_named(&header.names[0]).is_none())
        };
        let top = self.plain.first().copied().unwrap_or(self.lines.len());
        let mut comments = (0..top).rev().flat_map(readings);
        unfitting
            .or_else(|| comments.find(|header| header.fits && is_header(&header.names) && !is_prose(header)))
    }

    fn below(&self, header: Header, schema: &Schema, columns: Option<&Columns>) -> Result<Shape> {
        let Header { index, end, separator, names, .. } = header;
        let layout =
            pick(schema, &names, names.len(), columns).map_err(|error| error.at(self.lines[index].0))?;
        let above: Vec<usize> = self.plain.iter().copied().take_while(|&row| row < index).collect();
        if let Some(&row) = above.iter().find(|&&row| layout.has_times(schema, &self.cells(row, separator))) {
            return Err(FormatError::new("a row stands above the header", "move the header to the top")
                .at(self.lines[row].0));
        }
        let lone = above.last().filter(|&&row| self.cells(row, separator).width() == 1);
        let count = lone.map(|&row| self.count_at(row, separator)).transpose()?.flatten();
        Ok(Shape { layout, separator, width: names.len(), first_row: end, count })
    }

    /// The line's number and its first cell, if it holds only whole numbers.
    fn count_at(&self, index: usize, separator: Separator) -> Result<Option<(usize, usize)>> {
        let (line, cells) = (self.lines[index].0, self.cells(index, separator));
        if !is_whole_numbers(&cells) {
            return Ok(None);
        }
        let count = cells.get(0).parse().ok().filter(|&count| count <= MAX_JOBS);
        count.map(|count| Some((line, count))).ok_or_else(|| super::too_many_rows().at(line))
    }

    fn without_known_header(&self, schema: &Schema, columns: Option<&Columns>) -> Result<Shape> {
        let values = |row: &Cells| row.iter().filter(|cell| is_value(cell)).count();
        let split = |separator| self.plain.iter().map(|&row| self.cells(row, separator)).collect::<Vec<_>>();
        let known = |row: &Cells| row.iter().filter(|cell| schema.field_named(cell).is_some()).count();
        let score = |&separator: &Separator| {
            split(separator).iter().map(|row| values(row) + known(row)).sum::<usize>()
        };
        let separator = Separator::ALL.into_iter().rev().max_by_key(score).unwrap_or(Separator::Comma);
        let rows = split(separator);

        let mut start = rows.iter().position(|row| values(row) >= 2).unwrap_or(rows.len());
        if rows
            .get(start + 1)
            .is_some_and(|next| is_whole_numbers(&rows[start]) && next.width() > rows[start].width())
        {
            start += 1;
        }
        let width = rows.get(start).map(Cells::width);
        let before = start.checked_sub(1).map(|index| (self.plain[index], &rows[index]));
        let count = before.map(|(index, _)| self.count_at(index, separator)).transpose()?.flatten();
        match before.filter(|_| count.is_none()) {
            Some((index, row)) if values(row) == 0 && (Some(row.width()) == width || known(row) >= 2) => {
                return self.below(self.header_at(index, separator, schema), schema, columns);
            }
            // A damaged first row must be reported, not taken for a title.
            Some((_, row)) if Some(row.width()) == width && separator != Separator::Spaces => start -= 1,
            _ => {}
        }
        if let Some(index) =
            (0..start).rfind(|&index| known(&rows[index]) >= 2 && separator != Separator::Spaces)
        {
            return self.below(self.header_at(self.plain[index], separator, schema), schema, columns);
        }

        let Some(width) = width else {
            let no_table =
                FormatError::new("no table was found", format!("begin with the header {}", schema.header()));
            let first_row = self.lines.len();
            return count
                .map(|_| Shape { layout: Layout::default(), separator, width: 0, first_row, count })
                .ok_or(no_table);
        };
        let first_row = self.plain[start];
        if let Some(count) = count.filter(|_| self.plain.len() < MAX_HEAD.0 && self.lines.len() < MAX_HEAD.1)
        {
            super::check_count(count, rows.len() - start)?;
        }
        let no_header = || advice::no_header(schema, &rows[start..], count.is_some());
        let layout =
            columns.ok_or_else(no_header).and_then(|columns| pick(schema, &[], width, Some(columns)));
        let mut layout = layout.map_err(|error| error.at(self.lines[first_row].0))?;
        if start > usize::from(count.is_some()) {
            layout.warnings.push(format!(
                "the rows begin at line {}; what stands above is taken for a title",
                self.lines[first_row].0
            ));
        }
        Ok(Shape { layout, separator, width, first_row, count })
    }
}

/// The lines `index..end` of a head, read as column names.
struct Header {
    index: usize,
    end: usize,
    separator: Separator,
    names: Vec<String>,
    /// Whether the next row, if there is one, is as wide and holds a value.
    fits: bool,
}

fn is_whole_numbers(row: &Cells) -> bool {
    row.width() > 0
        && row.iter().all(|cell| !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Joins `release` and `time`, where spaces part both the words of a name and the names.
fn join_words(words: Vec<String>, schema: &Schema) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for word in words {
        let is_name = schema.field_named(&word).is_some() && !word.starts_with(['(', '[']);
        let belongs = |last: &&mut String| {
            (!is_name || word.eq_ignore_ascii_case("id"))
                && word.len() > 1
                && schema.field_named(&format!("{last} {word}")).is_some()
        };
        match names.last_mut().filter(belongs) {
            Some(last) => last.extend([" ", word.as_str()]),
            None => names.push(word),
        }
    }
    names
}
