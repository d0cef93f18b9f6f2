//! The first lines of a file, among which a table's separator, header and count line are looked for.

use crate::error::{FormatError, Result, refuse};
use crate::input::{BadQuote, Cells, Lines, MAX_LINE, MAX_LINES_IN_ROW, Separator, comment, is_blank};
use crate::quoting::counted;
use model::MAX_JOBS;

/// A table begins within this many lines that are no comments, and this many in all.
const MAX_HEAD: (usize, usize) = (100, 10_000);
/// Rows of this size in all show the table well enough, however few they are.
const ENOUGH_BYTES: usize = 8 << 20;

/// The first lines of a file, with their numbers.
pub(super) struct Head {
    pub(super) lines: Vec<(usize, String)>,
    /// The indices in `lines` of those that begin a row: neither blank nor comments.
    pub(super) plain: Vec<usize>,
    /// Whether these are all the lines of the file.
    pub(super) is_whole: bool,
}

impl Head {
    pub(super) fn read(input: &mut Lines) -> Result<Self> {
        let (mut head, mut line) =
            (Self { lines: Vec::new(), plain: Vec::new(), is_whole: false }, String::new());
        let mut bytes = 0;
        while bytes < ENOUGH_BYTES && head.plain.len() < MAX_HEAD.0 && head.lines.len() < MAX_HEAD.1 {
            if !input.next(&mut line)? {
                head.is_whole = true;
                break;
            }
            let is_blank = is_blank(&line);
            if !is_blank && comment(&line).is_none() {
                head.plain.push(head.lines.len());
                bytes += line.len();
            }
            if !is_blank || !head.lines.is_empty() {
                head.lines.push((input.number, line.clone()));
            }
        }
        head.drop_continuations();
        if head.lines.is_empty() {
            return refuse(
                "the file is empty",
                "check the step that wrote it; a table has at least a header",
            );
        }
        Ok(head)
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

    /// For each of `width` columns, its first cell that is not empty, from the line at `index` on.
    pub(super) fn sample(&self, index: usize, separator: Separator, width: usize) -> Vec<String> {
        let mut sample = vec![String::new(); width];
        for &row in self.plain.iter().filter(|&&row| row >= index) {
            let cells = self.cells(row, separator);
            let unfilled = sample.iter_mut().zip(cells.iter()).filter(|(first, _)| first.is_empty());
            unfilled.for_each(|(first, cell)| first.push_str(cell));
        }
        sample
    }

    /// The line's number and its first cell, if it holds only whole numbers.
    pub(super) fn count_at(&self, index: usize, separator: Separator) -> Result<Option<(usize, usize)>> {
        let (line, cells) = (self.lines[index].0, self.cells(index, separator));
        if !cells.are_whole_numbers() {
            return Ok(None);
        }
        let count = cells.get(0).parse().ok().filter(|&count| count <= MAX_JOBS);
        count.map(|count| Some((line, count))).ok_or_else(|| too_many_rows().at(line))
    }
}

pub(super) fn too_many_rows() -> FormatError {
    FormatError::new(
        "there are more rows than the limit of 10 million",
        "split the file, for instance by time",
    )
}

pub(super) fn check_count((line, declared): (usize, usize), found: usize) -> Result<()> {
    let cause = format!("the count line declares {}, and the file holds {found}", counted(declared, "job"));
    let mismatch =
        FormatError::new(cause, "the file may be cut short; if it is whole, correct or remove that line");
    if declared == found { Ok(()) } else { Err(mismatch.at(line)) }
}
