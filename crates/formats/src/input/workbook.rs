//! One sheet of an Excel or OpenDocument workbook, as a table whose lines are the sheet's rows.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{Data, DataType, Reader, SheetType, SheetVisible, Sheets};

use super::grid::{Cell, typed, write_row};
use super::split::Separator;
use super::text::{Lines, unreadable};
use crate::error::{FormatError, Result};
use crate::quoting::{listed, printable, quoted, shell_quote};
use crate::value::{date, duration};

/// For a workbook, packed or unpacked, and for a sheet's text. A million rows of jobs take about half.
const MAX_BYTES: usize = 512 << 20;
/// What a cell is taken to cost beside its text.
const BYTES_A_CELL: usize = 32;

/// Which sheet to read, if several hold something.
#[derive(Clone, Copy)]
pub enum Sheet<'a> {
    /// What `--sheet` says: a name, or a position from 1.
    Chosen(Option<&'a str>),
    /// For a file that has no such flag: the sheet with this name.
    Called(&'static str),
}

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub(super) fn read(input: impl Read, wanted: Sheet) -> Result<Lines<'static>> {
    let mut bytes = Vec::new();
    input.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    check_size(&bytes)?;
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])).map_err(damaged)?;
    let (name, grid) = choose(&mut book, wanted, awaits_computing(&bytes).unwrap_or(false))?;
    let mut lines = typed(grid.into_text()?)?;
    lines.sheet = Some(name);
    Ok(lines)
}

/// Unpacks every part once without keeping it, as the sizes that an archive states may be false.
fn check_size(bytes: &[u8]) -> Result<()> {
    let mut unpacked = 0;
    if let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) {
        for index in 0..archive.len() {
            let left = (MAX_BYTES as u64 + 1).saturating_sub(unpacked);
            let part = archive.by_index(index).map_err(damaged)?;
            unpacked += io::copy(&mut part.take(left), &mut io::sink()).map_err(damaged)?;
        }
    }
    within_limit(bytes.len().max(unpacked as usize))
}

/// Programs that write formulas without computing them, as pandas does, save a 0 for each and set this flag.
fn awaits_computing(bytes: &[u8]) -> Option<bool> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let settings = io::read_to_string(archive.by_name("xl/workbook.xml").ok()?).ok()?;
    Some(["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""].iter().any(|flag| settings.contains(flag)))
}

fn within_limit(bytes: usize) -> Result<()> {
    let too_large =
        || FormatError::new("unpacked, the workbook passes the limit of 512 MiB", "save the sheet as CSV");
    if bytes > MAX_BYTES { Err(too_large()) } else { Ok(()) }
}

fn damaged(error: impl Display) -> FormatError {
    let cause = format!("this is no workbook that can be read: {}", printable(&error.to_string()));
    FormatError::new(
        cause,
        "if it is an archive, unpack it; if it has a password or is damaged, save the sheet as CSV",
    )
}

fn choose(book: &mut Workbook, wanted: Sheet, is_uncomputed: bool) -> Result<(String, Grid)> {
    let all = book.sheet_names();
    let named = |word: &str| all.iter().find(|name| name.trim().eq_ignore_ascii_case(word.trim()));
    let name = match wanted {
        Sheet::Chosen(Some(word)) => {
            let cause = || format!("no sheet is named {}; there are {}", quoted(word), listed(&all));
            let found = named(word).or_else(|| all.get(word.parse::<usize>().ok()?.checked_sub(1)?));
            Some(
                found
                    .ok_or_else(|| FormatError::new(cause(), "give --sheet a name, or a position from 1"))?,
            )
        }
        Sheet::Chosen(None) => None,
        Sheet::Called(word) => named(word),
    };
    if let Some(name) = name {
        return Ok((name.clone(), Grid::of(book, name, is_uncomputed)?));
    }
    // Notes and legends are smaller than the table, so the fullest sheet is the one to suggest.
    let (mut filled, mut fullest) = (Vec::new(), (String::new(), Grid::default()));
    for sheet in book.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let grid = Grid::of(book, &sheet.name, is_uncomputed)?;
            if !grid.cells.is_empty() {
                filled.push(sheet.name.clone());
            }
            if grid.cells.len() > fullest.1.cells.len() {
                fullest = (sheet.name, grid);
            }
        }
    }
    if filled.len() < 2 {
        return Ok(fullest);
    }
    let remedy = match wanted {
        Sheet::Chosen(_) => format!("pick one, as in --sheet {}", shell_quote(&printable(&fullest.0))),
        Sheet::Called(word) => {
            format!("name the right one {}, or save it in a file of its own", quoted(word))
        }
    };
    Err(FormatError::new(format!("the workbook has several sheets: {}", listed(&filled)), remedy))
}

/// The cells of a sheet that are not empty, by row and column.
#[derive(Default)]
struct Grid {
    cells: BTreeMap<(u32, u32), Box<str>>,
    bytes: usize,
}

impl Grid {
    fn of(book: &mut Workbook, name: &str, is_uncomputed: bool) -> Result<Self> {
        let mut grid = Self::default();
        let Sheets::Xlsx(book) = book else {
            let range = book.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                grid.put((top + row as u32, left + column as u32), text(value))?;
            }
            return Ok(grid);
        };
        let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
            match (Data::from(cell.value), cell.formula) {
                // A formula that was never computed must not pass for an empty cell, or for 0.
                (value, Some(formula))
                    if value == Data::Empty || (is_uncomputed && value.as_f64() == Some(0.0)) =>
                {
                    grid.put(cell.pos, format!("={formula}"))?;
                }
                (value, _) => grid.put(cell.pos, text(&value))?,
            }
        }
        drop(reader);
        // A cell that is merged down several rows speaks for each.
        for merged in book.merge_cells_by_sheet_name(name).map_err(damaged)? {
            let Some(text) = grid.cells.get(&merged.start).cloned() else { continue };
            let holds_value = |row: &u32| grid.cells.range((*row, 0)..=(*row, u32::MAX)).next().is_some();
            let rows: Vec<u32> = (merged.start.0..=merged.end.0).take_while(holds_value).collect();
            rows.into_iter().try_for_each(|row| grid.put((row, merged.start.1), text.to_string()))?;
        }
        Ok(grid)
    }

    fn put(&mut self, place: (u32, u32), text: String) -> Result<()> {
        if !text.trim().is_empty() {
            self.bytes += text.len() + BYTES_A_CELL;
            self.cells.insert(place, text.into());
        }
        within_limit(self.bytes)
    }

    fn into_text(self) -> Result<String> {
        let Some(&(last_row, _)) = self.cells.keys().next_back() else { return Ok(String::new()) };
        let columns = || self.cells.keys().map(|place| place.1);
        let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
        within_limit((last_row as usize + 1).saturating_mul((right - left) as usize + 1)).map_err(|_| {
            FormatError::new(
                "the sheet spans over 500 million cells",
                "clear the cells that lie far from the table",
            )
        })?;
        let (mut text, mut cells) = (String::new(), self.cells.into_iter().peekable());
        for row in 0..=last_row {
            let cell =
                |column| cells.next_if(|cell| cell.0 == (row, column)).map(|cell| cell.1).unwrap_or_default();
            write_row(&mut text, Separator::Tab, (left..=right).map(cell));
        }
        Ok(text)
    }
}

fn text(value: &Data) -> String {
    match value {
        // A spreadsheet shows 15 digits, and what lies beyond them is the noise of its arithmetic.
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
        Data::DurationIso(iso) => {
            duration::parse(iso).map_or(iso.clone(), |read| date::write_clock(read.seconds))
        }
        other => other.to_string(),
    }
}
