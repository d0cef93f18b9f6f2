//! Finds a table by its header: a line that names every field that is needed.

use super::columns::{Columns, names_every_field};
use super::head::Head;
use super::schema::Schema;
use super::split::{Cells, Separator};
use crate::formats::value::is_value;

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
    pub(super) fn find(head: &Head, schema: &Schema, columns: Option<&Columns>) -> Option<Self> {
        let has_names = |header: &Self| {
            names_every_field(schema, &header.names)
                || columns.is_some_and(|user| user.are_named_in(&header.names))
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
            .any(|header| header.separator != Separator::Spaces && header.fits && header.names.len() > 2)
        {
            readings.retain(|header| header.separator != Separator::Spaces);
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
        let fits = first
            .is_none_or(|row| (row.width()..=row.len()).contains(&names.len()) && row.iter().any(is_value));
        Self { index, end, separator, names, fits }
    }

    /// Whether this is a sentence about the columns, such as `# columns: r d p`.
    fn is_prose(&self, schema: &Schema) -> bool {
        self.names.iter().any(|name| name.contains(':') && !name.ends_with([')', ']']))
            || (self.separator == Separator::Spaces && schema.field_named(&self.names[0]).is_none())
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
