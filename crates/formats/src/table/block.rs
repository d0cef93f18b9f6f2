//! Finds a table by its values, when no line names the fields. Above them may stand a count line,
//! or a header with other names.

use super::head::{Head, check_count};
use super::header::{Header, Shape};
use super::headless;
use crate::columns::{Layout, Request, pick};
use crate::error::{FormatError, Result};
use crate::fields::Schema;
use crate::input::{Cells, Separator};
use crate::value::is_value;

/// A head's plain lines, split in one way.
pub(super) struct Block {
    separator: Separator,
    rows: Vec<Cells>,
    /// The index in `rows` at which the values begin.
    start: usize,
    /// The index of the row of names above them, though it lacks a name that is needed.
    header: Option<usize>,
    /// How much of the text is values and known names.
    sense: usize,
}

fn values(row: &Cells) -> usize {
    row.iter().filter(|cell| is_value(cell)).count()
}

/// How much of a row's text is values. Their number would favour a split at every decimal comma.
fn explained(row: &Cells) -> usize {
    let marks = |cell: &str| cell.trim_end_matches(',').bytes().filter(|&byte| byte != b' ').count();
    if values(row) >= 2 { row.iter().filter(|cell| is_value(cell)).map(marks).sum() } else { 0 }
}

impl Block {
    /// The split that makes most sense of the lines. A header that fits the rows doubles the sense.
    pub(super) fn find(head: &Head, schema: &Schema) -> Self {
        let blocks = Separator::ALL.into_iter().map(|separator| Self::new(head, separator, schema));
        // Only a header shows that single spaces belong inside the cells.
        let blocks = blocks.filter(|block| block.separator != Separator::Gaps || block.header.is_some());
        let rank = |block: &Self| (block.sense << u8::from(block.header.is_some()), block.header.is_some());
        blocks.rev().max_by_key(rank).expect("there are separators")
    }

    fn new(head: &Head, separator: Separator, schema: &Schema) -> Self {
        let rows: Vec<Cells> = head.plain.iter().map(|&row| head.cells(row, separator)).collect();
        let known = |row: &Cells| row.iter().filter(|cell| schema.field_named(cell).is_some()).count();
        // Spaces also part the words of a title, or of a header that has another separator.
        let is_spaced = separator.is_spaced();
        let sense = rows.iter().map(|row| explained(row) + if is_spaced { 0 } else { known(row) }).sum();
        let start = rows.iter().position(|row| values(row) >= 2).unwrap_or(rows.len());
        let is_partly_known = |&row: &usize| known(&rows[row]) >= 2 && (!is_spaced || row + 1 == start);
        let fitting = || {
            let lone = || rows.iter().position(|row| values(row) == 1 && row.len() > 1);
            let first = Some(start).filter(|&start| start < rows.len()).or_else(lone)?;
            let above =
                rows[..first].iter().rposition(|row| values(row) == 0 || row.len() != rows[first].len())?;
            let width = rows[above].width();
            // A first row that is short or long must be reported as such. Between spaces, it may be a count line.
            let below = if is_spaced { &rows[first..=first] } else { &rows[first..] };
            (values(&rows[above]) == 0 && width > 1 && below.iter().any(|row| row.fits(width)))
                .then_some(above)
        };
        let header = (0..start).rfind(is_partly_known).or_else(fitting);
        Self { separator, rows, start, header, sense }
    }

    /// Whether the first row of values is a count line such as `20 1 1`, which is narrower than the rows. If
    /// it is padded to their width, it may be a row whose last cell is empty, unless the count is plausible.
    fn begins_with_count(&self) -> bool {
        let [first, next, ..] = &self.rows[self.start..] else { return false };
        let is_plausible = first
            .get(0)
            .parse()
            .is_ok_and(|count: usize| self.start + count.min(1 << 30) + 1 >= self.rows.len());
        first.are_whole_numbers()
            && next.width() > first.width()
            && (next.width() > first.len() || is_plausible)
    }

    pub(super) fn shape(mut self, head: &Head, request: Request) -> Result<Shape> {
        let (separator, schema) = (self.separator, request.schema);
        if schema.is_instance && head.is_whole {
            headless::refuse_field_rows(&self.rows).map_err(|error| error.at(head.lines[0].0))?;
        }
        if let Some(row) = self.header {
            return Header::at(head, head.plain[row], separator, schema).shape(head, request);
        }
        self.start += usize::from(self.begins_with_count());
        let before = self.start.checked_sub(1);
        let count = before.map(|row| head.count_at(head.plain[row], separator)).transpose()?.flatten();
        let Some(first) = self.rows.get(self.start) else {
            let nothing = Shape { layout: Layout::default(), separator, first_row: head.lines.len(), count };
            return count.map(|_| nothing).ok_or_else(|| self.no_table(schema));
        };
        // The first row's last cells may be empty.
        let width = self.rows[self.start..]
            .iter()
            .map(Cells::width)
            .filter(|&width| first.fits(width))
            .max()
            .unwrap_or(0);
        // A damaged first row must be reported, not taken for a title.
        if count.is_none()
            && !separator.is_spaced()
            && before.is_some_and(|row| (first.width()..=width).contains(&self.rows[row].width()))
        {
            self.start -= 1;
        }
        if let Some(count) = count.filter(|_| head.is_whole) {
            check_count(count, self.rows.len() - self.start)?;
        }
        let first_row = head.plain[self.start];
        let line = head.lines[first_row].0;
        if request.options.columns.is_none() {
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

    fn no_table(&self, schema: &Schema) -> FormatError {
        if self.rows.first().is_some_and(|row| row.get(0).starts_with(['[', '{'])) {
            return FormatError::new("text stands before the JSON", "remove comments and code fences");
        }
        let remedy = format!("begin with the header {}, within the first 100 lines", schema.header());
        FormatError::new("no table was found", remedy)
    }
}
