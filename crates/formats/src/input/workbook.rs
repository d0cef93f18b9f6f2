//! Opens an Excel or OpenDocument workbook, and picks one of its sheets.

use std::io::{self, BufReader, Cursor, Read};

use calamine::{Data, DataType, Reader, SheetType, SheetVisible, Sheets};
use zip::ZipArchive;

use super::sheet::{Grid, MAX_BYTES, text, within_limit};
use super::text::{Lines, damaged, unreadable};
use super::{ods, xls};
use crate::error::{FormatError, Result, refuse};
use crate::quoting::{listed, printable, quoted, shell_quote};

/// Which sheet to read, if several hold something.
#[derive(Clone, Copy)]
pub enum Sheet<'a> {
    /// What `--sheet` says: a name, or a position from 1.
    Chosen(Option<&'a str>),
    /// For a file that has no such flag: the sheet with this name.
    Called(&'static str),
}

type File<'a> = Cursor<&'a [u8]>;

pub(super) fn read(input: impl Read, wanted: Sheet) -> Result<Lines<'static>> {
    let mut bytes = Vec::new();
    input.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    within_limit(bytes.len())?;
    let (file, mut is_uncomputed) = (Cursor::new(&bytes[..]), false);
    let mut book = if bytes.starts_with(b"PK") {
        let mut archive = ZipArchive::new(file.clone()).map_err(damaged)?;
        check_size(&mut archive)?;
        if let Ok(content) = archive.by_name("content.xml") {
            let (sheets, mut grids) = ods::read(BufReader::new(content))?;
            return choose(&sheets, wanted, |index| Ok(std::mem::take(&mut grids[index])));
        }
        is_uncomputed = awaits_computing(&mut archive).unwrap_or(false);
        calamine::open_workbook_auto_from_rs(file).map_err(damaged)?
    } else {
        Sheets::Xls(xls::open(&bytes)?)
    };
    let is_shown =
        |sheet: &calamine::Sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible;
    let sheets: Vec<_> =
        book.sheets_metadata().iter().map(|sheet| (sheet.name.clone(), is_shown(sheet))).collect();
    choose(&sheets, wanted, |index| cells(&mut book, &sheets[index].0, is_uncomputed))
}

/// Unpacks every part once without keeping it, as the sizes that an archive states may be false.
fn check_size(archive: &mut ZipArchive<File>) -> Result<()> {
    let mut total = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        // Sheets are read as streams, but the texts that they share are held, and take more room than here.
        let weight =
            if part.name_raw().to_ascii_lowercase().starts_with(b"xl/sharedstrings") { 4 } else { 1 };
        let size =
            io::copy(&mut part.take(MAX_BYTES as u64 / weight + 1), &mut io::sink()).map_err(damaged)?;
        total += (size * weight) as usize;
        within_limit(total)?;
    }
    Ok(())
}

/// Programs that write formulas without computing them, as pandas does, save a 0 for each and set this flag.
fn awaits_computing(archive: &mut ZipArchive<File>) -> Option<bool> {
    let settings = io::read_to_string(archive.by_name("xl/workbook.xml").ok()?).ok()?;
    Some(["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""].iter().any(|flag| settings.contains(flag)))
}

/// The lines of the sheet that is `wanted` among `sheets`, each of which has a name and may be hidden.
fn choose(
    sheets: &[(String, bool)],
    wanted: Sheet,
    mut load: impl FnMut(usize) -> Result<Grid>,
) -> Result<Lines<'static>> {
    let names: Vec<&str> = sheets.iter().map(|sheet| sheet.0.as_str()).collect();
    let named = |word: &str| names.iter().position(|name| name.trim().eq_ignore_ascii_case(word.trim()));
    let chosen = match wanted {
        Sheet::Chosen(Some(word)) => {
            let numbered = || word.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
            let cause = format!("no sheet is named {}; there are {}", quoted(word), listed(&names));
            let missing = FormatError::new(cause, "give --sheet a name, or a position from 1");
            Some(named(word).or_else(numbered).ok_or(missing)?)
        }
        Sheet::Chosen(None) => None,
        Sheet::Called(word) => named(word),
    };
    // Notes and legends are smaller than the table, so the fullest sheet is the one to suggest.
    let (mut filled, mut fullest) = (Vec::new(), ("", Grid::default()));
    for index in (0..sheets.len()).filter(|&index| chosen.map_or(sheets[index].1, |chosen| chosen == index)) {
        let grid = load(index)?;
        filled.extend(Some(names[index]).filter(|_| grid.len() > 0));
        if grid.len() > fullest.1.len() {
            fullest = (names[index], grid);
        }
    }
    if filled.len() > 1 {
        let remedy = match wanted {
            Sheet::Chosen(_) => format!("pick one, as in --sheet {}", shell_quote(&printable(fullest.0))),
            Sheet::Called(word) => {
                format!("name the right one {}, or save it in a file of its own", quoted(word))
            }
        };
        return refuse(format!("the workbook has several sheets: {}", listed(&filled)), remedy);
    }
    let mut lines = fullest.1.into_lines()?;
    lines.sheet = Some(fullest.0.into());
    Ok(lines)
}

/// One sheet. A formula that was never computed is kept as its text: it must not pass for an empty cell, or for 0.
fn cells(book: &mut Sheets<File>, name: &str, is_uncomputed: bool) -> Result<Grid> {
    let mut grid = Grid::default();
    grid.merged = match book {
        Sheets::Xlsx(book) => {
            let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
                let value = Data::from(cell.value);
                let is_missing = value == Data::Empty || (is_uncomputed && value.as_f64() == Some(0.0));
                let formula = cell.formula.filter(|_| is_missing).map(|formula| format!("={formula}"));
                grid.put(cell.pos, (1, 1), &formula.unwrap_or_else(|| text(&value)))?;
            }
            drop(reader);
            book.merge_cells_by_sheet_name(name).map_err(damaged)?
        }
        Sheets::Xlsb(book) => {
            let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = reader.next_cell().map_err(damaged)? {
                grid.put(cell.get_position(), (1, 1), &text(&cell.get_value().clone().into()))?;
            }
            drop(reader);
            book.merge_cells_by_sheet_name(name).map_err(damaged)?
        }
        Sheets::Xls(book) => xls::fill(&mut grid, book, name)?,
        Sheets::Ods(_) => unreachable!("an OpenDocument file has content.xml"),
    };
    Ok(grid)
}
