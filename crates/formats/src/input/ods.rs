//! The sheets of an OpenDocument workbook.
//!
//! calamine is not used here: it expands repeated rows and cells before any limit can be applied, and it does
//! not say which cells are merged.

use std::io::BufRead;

use calamine::{Data, Dimensions};
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::sheet::{Grid, text};
use super::text::{MAX_LINE, damaged, long_line};
use crate::error::Result;

/// The name of each sheet, and whether it is shown.
type Sheets = Vec<(String, bool)>;

/// The sheets, and the cells of each. The limit holds for all together.
pub(super) fn read(content: impl BufRead) -> Result<(Sheets, Vec<Grid>)> {
    let (mut xml, mut buffer) = (Reader::from_reader(content), Vec::new());
    xml.config_mut().expand_empty_elements = true;
    let (mut sheets, mut grids, mut grid) = (Vec::new(), Vec::new(), Grid::default());
    let (mut style, mut hidden_styles) = (None, Vec::new());
    let (mut row, mut rows, mut column) = (0_u32, 0, 0_u32);
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => match tag.name().0 {
                "style:style" => style = attribute(&tag, "style:name"),
                "style:table-properties" if attribute(&tag, "table:display").as_deref() == Some("false") => {
                    hidden_styles.push(style.clone());
                }
                "table:table" => {
                    let name = attribute(&tag, "table:name");
                    let is_shown =
                        name.is_some() && !hidden_styles.contains(&attribute(&tag, "table:style-name"));
                    sheets.push((name.unwrap_or_default(), is_shown));
                    (row, rows) = (0, 0);
                }
                "table:table-row" => {
                    (row, rows, column) =
                        (row.saturating_add(rows), count(&tag, "table:number-rows-repeated"), 0);
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let columns = count(&tag, "table:number-columns-repeated");
                    grid.put((row, column), (rows, columns), &cell(&mut xml, &tag)?)?;
                    let last = |first: u32, span| first.saturating_add(count(&tag, span) - 1);
                    let end = (
                        last(row, "table:number-rows-spanned"),
                        last(column, "table:number-columns-spanned"),
                    );
                    grid.merged
                        .extend((end != (row, column)).then_some(Dimensions { start: (row, column), end }));
                    column = column.saturating_add(columns);
                }
                _ => {}
            },
            Event::End(tag) if tag.name().0 == "table:table" => {
                let bytes = grid.bytes;
                grids.push(std::mem::take(&mut grid));
                grid.bytes = bytes;
            }
            Event::Eof if grids.len() == sheets.len() => return Ok((sheets, grids)),
            Event::Eof => return Err(damaged("a sheet is cut short")),
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}

/// A count that is 1 unless the tag says otherwise.
fn count(tag: &BytesStart, name: &str) -> u32 {
    attribute(tag, name).map_or(1, |count| count.parse().unwrap_or(u32::MAX).max(1))
}

/// The text of the cell that begins with `tag`: its value, else what it shows, else its formula.
fn cell(xml: &mut Reader<impl BufRead>, tag: &BytesStart) -> Result<String> {
    let (get, shown) = (|name| attribute(tag, name), paragraphs(xml, tag)?);
    let value = get("office:value")
        .map(|number| number.parse().map_or(Data::String(number), Data::Float))
        .or_else(|| get("office:date-value").map(Data::DateTimeIso))
        .or_else(|| get("office:time-value").map(Data::DurationIso))
        .or_else(|| get("office:boolean-value").or_else(|| get("office:string-value")).map(Data::String));
    let has_failed =
        || ["calcext:value-type", "office:value-type"].iter().any(|key| get(key).as_deref() == Some("error"));
    let formula = || {
        get("table:formula")
            .map(|formula| format!("={}", formula.trim_start_matches("of:").trim_start_matches('=')))
    };
    Ok(value
        .filter(|_| !has_failed())
        .map(|value| text(&value))
        .or(shown)
        .or_else(formula)
        .unwrap_or_default())
}

/// Reads to the end of the cell. `None` if it has no paragraph.
fn paragraphs(xml: &mut Reader<impl BufRead>, cell: &BytesStart) -> Result<Option<String>> {
    let (mut shown, mut buffer) = (None::<String>, Vec::new());
    while shown.as_ref().is_none_or(|shown| shown.len() <= MAX_LINE) {
        buffer.clear();
        let more = match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => match tag.name().0 {
                "office:annotation" => xml
                    .read_to_end_into(tag.name(), &mut Vec::new())
                    .map(|_| String::new())
                    .map_err(damaged)?,
                "text:p" if shown.is_none() => shown.insert(String::new()).clone(),
                "text:s" => " ".repeat((count(&tag, "text:c") as usize).min(MAX_LINE)),
                "text:p" | "text:tab" | "text:line-break" => " ".into(),
                _ => continue,
            },
            Event::Text(part) => part.xml10_content().into(),
            Event::GeneralRef(name) => {
                unescape(&format!("&{};", name.xml10_content())).map_err(damaged)?.into()
            }
            Event::End(tag) if tag.name() == cell.name() => return Ok(shown),
            Event::Eof => return Err(damaged("a cell is cut short")),
            _ => continue,
        };
        shown.iter_mut().for_each(|shown| shown.push_str(&more));
    }
    Err(long_line())
}
