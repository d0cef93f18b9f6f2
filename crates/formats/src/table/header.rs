//! Finds a table by its header: a line that names every field that is needed.

use super::head::Head;
use crate::columns::{Layout, Request, pick};
use crate::error::{FormatError, Result};
use crate::fields::name::unit_in;
use crate::fields::{Name, Role, Schema};
use crate::input::{Cells, Separator};
use crate::value::is_value;

/// Where a table's rows are, and how they look.
pub(super) struct Shape {
    pub(super) layout: Layout,
    pub(super) separator: Separator,
    /// The index in the head at which the rows begin.
    pub(super) first_row: usize,
    /// A count line's number and its count.
    pub(super) count: Option<(usize, usize)>,
}

/// The lines `index..end` of a head, read as column names.
pub(super) struct Header {
    pub(super) index: usize,
    pub(super) end: usize,
    pub(super) separator: Separator,
    pub(super) names: Vec<String>,
    /// Whether the next row, if there is one, is as wide and holds a value.
    fits: bool,
}

impl Header {
    /// The first line with the names that are needed, unless it is a title and the next line fits
    /// the rows better.
    pub(super) fn find(head: &Head, request: Request) -> Option<Self> {
        let Request { schema, options, .. } = request;
        let has_names = |header: &Self| {
            schema.is_named_in(&header.names, options.has_deadline_rule().then_some(Role::End))
                || options.columns.as_ref().is_some_and(|user| user.are_named_in(&header.names))
        };
        let candidates = |index| Self::readings(head, index, schema).into_iter().filter(has_names);
        let mut unfitting: Option<Self> = None;
        for header in head.plain.iter().copied().flat_map(candidates) {
            if unfitting
                .as_ref()
                .is_some_and(|first| head.plain.iter().any(|row| (first.end..header.index).contains(row)))
            {
                break;
            } else if header.fits {
                return Some(header);
            }
            unfitting.get_or_insert(header);
        }
        // NumPy writes the header as a comment.
        let top = head.plain.first().copied().unwrap_or(head.lines.len());
        unfitting.or_else(|| {
            (0..top).rev().flat_map(candidates).find(|header| header.fits && !header.is_prose(schema))
        })
    }

    /// Spaces part a line's cells only if nothing else does.
    fn readings(head: &Head, index: usize, schema: &Schema) -> Vec<Self> {
        let mut readings =
            Vec::from(Separator::ALL.map(|separator| Self::at(head, index, separator, schema)));
        if readings
            .iter()
            .any(|header| !header.separator.is_spaced() && header.fits && header.names.len() > 2)
        {
            readings.retain(|header| !header.separator.is_spaced());
        }
        readings
    }

    /// The header that the line at `index` would be.
    pub(super) fn at(head: &Head, index: usize, separator: Separator, schema: &Schema) -> Self {
        let line = &head.lines[index].1;
        let (cells, end) = head.row(index, separator);
        let mut names: Vec<String> = cells.iter().map(String::from).collect();
        let rows = || head.plain.iter().filter(|&&row| row >= end).map(|&row| head.cells(row, separator));
        let first = rows().next();
        let width = first.as_ref().map(Cells::len);
        if separator == Separator::Spaces && width != Some(names.len()) {
            names = join_words(names, schema);
            // pandas and R give their index column no name.
            let counts_from =
                |start: usize| rows().zip(start..).all(|(row, number)| row.get(0) == number.to_string());
            if width == Some(names.len() + 1)
                && line.starts_with([' ', '"'])
                && (counts_from(0) || counts_from(1))
            {
                names.insert(0, String::new());
            }
        }
        let fits = first.is_none_or(|row| row.fits(names.len()) && row.iter().any(is_value));
        Self { index, end, separator, names, fits }
    }

    /// The shape of the table under this header.
    pub(super) fn shape(self, head: &Head, request: Request) -> Result<Shape> {
        let Self { index, mut end, separator, names, .. } = self;
        let mut names: Vec<Name> = names.iter().map(|name| Name::new(name)).collect();
        if let Some(&next) = head.plain.iter().find(|&&row| row >= end) {
            let (cells, after) = head.row(next, separator);
            // A row of units has no value at all, and a unit under some time or only dashes.
            let is_unit = |(name, cell): (&Name, &str)| unit_in(cell).is_some() && !name.is_id();
            let is_dashes = cells.len() > 1 && cells.iter().all(|cell| ["", "-", "[-]"].contains(&cell));
            if (is_dashes || names.iter().zip(cells.iter()).any(is_unit)) && !cells.iter().any(is_value) {
                names.iter_mut().zip(cells.iter()).for_each(|(name, cell)| name.add_unit(cell));
                end = after;
            }
        }
        let sample = head.sample(end, separator, names.len());
        let layout = pick(request, &names, &sample).map_err(|error| error.at(head.lines[index].0))?;
        let above = &head.plain[..head.plain.partition_point(|&row| row < index)];
        if let Some(&row) = above.iter().find(|&&row| layout.has_times(&head.cells(row, separator))) {
            let misplaced = FormatError::new("a row stands above the header", "move the header to the top");
            return Err(misplaced.at(head.lines[row].0));
        }
        let lone = above.last().filter(|&&row| head.cells(row, separator).width() == 1);
        let count = lone.map(|&row| head.count_at(row, separator)).transpose()?.flatten();
        Ok(Shape { layout, separator, first_row: end, count })
    }

    /// Whether this is a sentence about the columns, such as `# columns: r d p`.
    fn is_prose(&self, schema: &Schema) -> bool {
        self.names.iter().any(|name| name.contains(':') && !name.ends_with([')', ']']))
            || (self.separator.is_spaced() && schema.field_named(&self.names[0]).is_none())
    }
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
