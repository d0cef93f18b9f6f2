//! Excel's format before 2007. calamine reads such a workbook whole, so its size is worked out first.
//!
//! The records are described in Microsoft's [MS-XLS], sections 2.4.149 (`LabelSst`) and 2.4.265 (`SST`).

use std::io::{Cursor, Read};
use std::iter::{from_fn, successors};

use calamine::{Dimensions, Reader, Xls, XlsError, XlsOptions};

use super::sheet::{Grid, MAX_BYTES, text, within_limit};
use super::text::damaged;
use crate::error::Result;

const SHARED_TEXTS: usize = 0xfc;
const CONTINUED: usize = 0x3c;
const CELL_WITH_SHARED_TEXT: usize = 0xfd;

pub(super) fn open(file: &[u8]) -> Result<Xls<Cursor<&[u8]>>> {
    let (mut parts, mut stream) = (cfb::CompoundFile::open(Cursor::new(file)).map_err(damaged)?, Vec::new());
    let book = parts.open_stream("Workbook").or_else(|_| parts.open_stream("Book"));
    book.and_then(|mut book| book.read_to_end(&mut stream)).map_err(damaged)?;
    // calamine holds a sheet twice, with 32 bytes for each cell, empty or not, and a copy of each cell's text.
    within_limit(text_bytes(&stream).saturating_mul(2))?;
    let options = model::with!(XlsOptions::default(); max_cells: MAX_BYTES / 64);
    let book = Xls::new_with_options(Cursor::new(file), options);
    if let Err(XlsError::CellLimitExceeded { .. }) = book {
        within_limit(usize::MAX)?;
    }
    book.map_err(damaged)
}

/// Puts the cells of a sheet in `grid`, and returns those that are merged.
pub(super) fn fill(grid: &mut Grid, book: &mut Xls<Cursor<&[u8]>>, name: &str) -> Result<Vec<Dimensions>> {
    let values = book.worksheet_range(name).map_err(damaged)?;
    let formulas = book.worksheet_formula(name).map_err(damaged)?;
    let place = |start: Option<(u32, u32)>, row: usize, column: usize| {
        start.map_or((0, 0), |(top, left)| (top + row as u32, left + column as u32))
    };
    for (row, column, value) in values.used_cells() {
        grid.put(place(values.start(), row, column), (1, 1), &text(value))?;
    }
    // A formula that was never computed has the empty text as its value, so it shows only if all do.
    let placed = || {
        formulas.used_cells().map(|(row, column, formula)| (place(formulas.start(), row, column), formula))
    };
    if placed().all(|(place, _)| values.get_value(place).is_none_or(|value| text(value).is_empty())) {
        placed().try_for_each(|(place, formula)| grid.put(place, (1, 1), &format!("={formula}")))?;
    }
    book.merge_cells_by_sheet_name(name).map_err(damaged)
}

/// The bytes that the shared texts take once every cell has its own copy.
fn text_bytes(stream: &[u8]) -> usize {
    let records = || {
        let split = successors(record(stream), |&(_, _, rest)| record(rest));
        split.map(|(kind, data, _)| (kind, data))
    };
    let table = records().skip_while(|record| record.0 != SHARED_TEXTS).enumerate();
    let mut table =
        table.take_while(|(index, record)| *index == 0 || record.0 == CONTINUED).map(|(_, record)| record.1);
    let mut data = table.next().and_then(|first| first.get(8..)).unwrap_or_default();
    let sizes: Vec<usize> = from_fn(|| skip_text(&mut data, &mut table)).collect();
    let size = |(_, data): (usize, &[u8])| sizes.get(number(&mut data.get(6..)?, 4)?).copied();
    let cells = records().filter(|record| record.0 == CELL_WITH_SHARED_TEXT);
    cells.map(|cell| size(cell).unwrap_or(u16::MAX.into())).sum()
}

/// The kind and the data of the first record, and what follows it.
fn record(mut stream: &[u8]) -> Option<(usize, &[u8], &[u8])> {
    let (kind, length) = (number(&mut stream, 2)?, number(&mut stream, 2)?);
    stream.split_at_checked(length).map(|(data, rest)| (kind, data, rest))
}

/// Takes a number of so many bytes, the lowest first.
fn number(data: &mut &[u8], bytes: usize) -> Option<usize> {
    Some(data.split_off(..bytes)?.iter().rfold(0, |sum, &byte| sum << 8 | usize::from(byte)))
}

/// Passes over one shared text, which may go on in `more` records, and returns at least its size in UTF-8.
fn skip_text<'a>(data: &mut &'a [u8], more: &mut impl Iterator<Item = &'a [u8]>) -> Option<usize> {
    if data.is_empty() {
        *data = more.next()?;
    }
    let (mut letters, mut flags) = (number(data, 2)?, number(data, 1)?);
    // Runs of formatting and a phonetic reading may follow the letters.
    let runs = number(data, if flags & 8 == 0 { 0 } else { 2 })?;
    let (mut extra, size) = (4 * runs + number(data, flags & 4)?, letters * (1 + 2 * (flags & 1)));
    // A letter has one byte or two, and each record says anew which.
    while letters * (1 + (flags & 1)) > data.len() {
        letters -= data.len() / (1 + (flags & 1));
        *data = more.next()?;
        flags = number(data, 1)?;
    }
    extra += letters * (1 + (flags & 1));
    while extra > data.len() {
        extra -= data.len();
        *data = more.next()?;
    }
    *data = &data[extra..];
    Some(size)
}
