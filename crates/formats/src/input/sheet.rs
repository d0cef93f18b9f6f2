//! The cells of one sheet, held within the limit, and written as a table whose lines are the sheet's rows.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::ops::Range;

use calamine::{Data, Dimensions};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::grid::{Cell, typed, write_row};
use super::split::Separator;
use super::text::Lines;
use crate::error::{Result, refuse};
use crate::quoting::Tally;
use crate::value::{DateOrder, date, duration};

/// For a workbook, packed or unpacked, and for a sheet's text. A million rows of jobs take about half.
pub(super) const MAX_BYTES: usize = 512 << 20;
/// What a cell is taken to cost beside its text.
const BYTES_A_CELL: usize = 32;
/// A longer text is held once, as a small file can put it in a great many cells.
const LONG_TEXT: usize = 64;

pub(super) fn within_limit(bytes: usize) -> Result<()> {
    if bytes > MAX_BYTES {
        return refuse("unpacked, the workbook passes the limit of 512 MiB", "save the sheet as CSV");
    }
    Ok(())
}

/// A row and a column, from 0.
type Place = (u32, u32);

/// The cells that are not empty.
#[derive(Default)]
pub(super) struct Grid {
    /// Each with its part of `text`.
    cells: Vec<(Place, Range<u32>)>,
    text: String,
    /// The long parts of `text`, by their hashes.
    long: FxHashMap<u64, Range<u32>>,
    /// What counts towards the limit so far.
    pub(super) bytes: usize,
    pub(super) merged: Vec<Dimensions>,
}

impl Grid {
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Puts `text` in a block of so many rows and columns, if the limit leaves room for all of it.
    pub(super) fn put(&mut self, (top, left): Place, (rows, columns): Place, text: &str) -> Result<()> {
        if text.trim().is_empty() {
            return Ok(());
        }
        let count = (rows as usize).saturating_mul(columns as usize);
        self.bytes = self.bytes.saturating_add(count.saturating_mul(text.len() + BYTES_A_CELL));
        within_limit(self.bytes)?;
        let new = self.text.len() as u32..(self.text.len() + text.len()) as u32;
        let known = (text.len() > LONG_TEXT)
            .then(|| self.long.entry(FxBuildHasher.hash_one(text)).or_insert(new.clone()).clone());
        let part = known.filter(|known| *known != new && self.part(known) == text).unwrap_or_else(|| {
            self.text.push_str(text);
            new
        });
        for row in top..top.saturating_add(rows) {
            self.cells
                .extend((left..left.saturating_add(columns)).map(|column| ((row, column), part.clone())));
        }
        Ok(())
    }

    fn part(&self, part: &Range<u32>) -> &str {
        &self.text[part.start as usize..part.end as usize]
    }

    /// The cells must be in order.
    fn row(&self, row: u32) -> &[(Place, Range<u32>)] {
        let rest = &self.cells[self.cells.partition_point(|cell| cell.0.0 < row)..];
        &rest[..rest.partition_point(|cell| cell.0.0 == row)]
    }

    /// A cell that is merged down several rows speaks for each. One that is merged across the table, which is
    /// `width` columns wide, is a heading. This clears the rows of the headings, and returns them.
    fn unmerge(&mut self, width: u32) -> Result<BTreeSet<u32>> {
        self.cells.sort_by_key(|cell| cell.0);
        let (mut headings, mut copies) = (BTreeSet::new(), Vec::new());
        for Dimensions { start, end } in std::mem::take(&mut self.merged) {
            let row = self.row(start.0);
            let Ok(first) = row.binary_search_by_key(&start, |cell| cell.0) else { continue };
            let is_alone = first == 0 && row[row.len() - 1].0.1 <= end.1;
            if is_alone && end.1.saturating_sub(start.1) >= width.clamp(2, 3) - 1 {
                headings.insert(start.0);
                continue;
            }
            let (part, before) = (row[first].1.clone(), copies.len());
            let below = (start.0..=end.0).skip(1).take_while(|&row| !self.row(row).is_empty());
            copies.extend(below.map(|row| ((row, start.1), part.clone())));
            self.bytes += (copies.len() - before) * (part.len() + BYTES_A_CELL);
            within_limit(self.bytes)?;
        }
        // The copies come first, and so replace what a merged cell hides.
        self.cells.splice(..0, copies);
        self.cells.retain(|cell| !headings.contains(&cell.0.0));
        self.cells.sort_by_key(|cell| cell.0);
        self.cells.dedup_by_key(|cell| cell.0);
        Ok(headings)
    }

    pub(super) fn into_lines(mut self) -> Result<Lines<'static>> {
        let columns = || self.cells.iter().map(|cell| cell.0.1);
        let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
        let last = self.cells.iter().map(|cell| cell.0.0).max().unwrap_or(0);
        if (last as usize + 1).saturating_mul((right - left) as usize + 1) > MAX_BYTES {
            return refuse(
                "the sheet spans over 500 million cells",
                "clear the cells that lie far from the table",
            );
        }
        let headings = self.unmerge(right - left + 1)?;
        let rows = || self.cells.chunk_by(|a, b| a.0.0 == b.0.0);
        within_limit(self.bytes + rows().count() * (right - left) as usize)?;
        let (mut text, mut written) = (String::new(), 0);
        for row in rows() {
            text.extend((written..row[0].0.0).map(|_| '\n'));
            written = row[0].0.0 + 1;
            let mut cells = row.iter().peekable();
            let cell =
                |column| cells.next_if(|cell| cell.0.1 == column).map_or("", |cell| self.part(&cell.1));
            write_row(&mut text, Separator::Tab, (left..=right).map(cell));
        }
        // A title above the table is passed over in any file, and needs no word.
        let top = rows().find(|row| row.len() > 1).map_or(0, |row| row[0].0.0);
        let inside: Tally = headings.range(top..).map(|&row| row as usize + 1).collect();
        let mut lines = typed(text)?;
        lines.warnings.extend(inside.warning("heading", "merged across the table, and not read"));
        Ok(lines)
    }
}

/// What the cell shows: a spreadsheet keeps 15 digits of a number and the milliseconds of a time. What lies
/// beyond them is the noise of its arithmetic.
pub(super) fn text(value: &Data) -> String {
    match value {
        Data::Float(number) if number.fract() != 0.0 => {
            format!("{number:.14e}").parse().unwrap_or(*number).to_string()
        }
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 61.0 => {
            Cell::Duration(((time.as_f64() * 86_400_000.0).round() as i128).saturating_mul(1_000_000)).text()
        }
        Data::DateTime(time) if time.as_f64() < 3e6 => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, 0) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, milli) => {
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}")
            }
        },
        Data::DateTimeIso(iso) => {
            let stamp = date::parse(iso).filter(|stamp| stamp.time.is_some());
            let rounded = || date::write(stamp?.seconds(DateOrder::DayFirst)?.rounded(3), stamp?.offset);
            rounded().unwrap_or(iso.clone())
        }
        Data::DurationIso(iso) => {
            duration::parse(iso).map_or(iso.clone(), |read| date::write_clock(read.seconds.rounded(3)))
        }
        other => other.to_string(),
    }
}
