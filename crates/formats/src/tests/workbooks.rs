//! One sheet gives the same jobs in every format of workbook, and none takes memory past the limit.

use std::io::{Cursor, Write};

use super::containers::{archive, xlsx};
use super::remedies::assert_asks;
use super::{assert_mentions, shown, try_read};

/// A cell of a sheet that is written as for [`xlsx`], and the rows and columns that it is merged over.
pub(super) fn cells(sheet: &str) -> Vec<(usize, usize, &str, usize, usize)> {
    let rows: Vec<Vec<&str>> = sheet.split('|').map(|row| row.split(',').collect()).collect();
    let places = (0..rows.len()).flat_map(|row| (0..rows[row].len()).map(move |column| (row, column)));
    let cell = |(row, column): (usize, usize)| {
        let down = rows[row + 1..].iter().take_while(|below| below.get(column) == Some(&"^")).count();
        let across = rows[row][column + 1..].iter().take_while(|&&next| next == "<").count();
        (row, column, rows[row][column], 1 + down, 1 + across)
    };
    places.map(cell).filter(|cell| !["", "^", "<"].contains(&cell.2)).collect()
}

fn ods_of(rows: &str) -> Vec<u8> {
    let content = format!(
        r#"<office:spreadsheet><table:table table:name="A">{rows}</table:table></office:spreadsheet>"#
    );
    archive(&[("content.xml".into(), content)])
}

fn ods(sheet: &str) -> Vec<u8> {
    let mut rows = vec![vec!["<table:covered-table-cell/>".to_string(); 6]; 9];
    for (row, column, text, down, across) in cells(sheet) {
        let rest = match text.strip_prefix('=') {
            Some(formula) => format!(r#"table:formula="of:={formula}">"#),
            None if text.starts_with("PT") => format!(r#"office:time-value="{text}">"#),
            None if text.contains('T') && text.contains(':') => format!(r#"office:date-value="{text}">"#),
            None if text.parse::<f64>().is_ok() => format!(r#"office:value="{text}">"#),
            None => format!(
                "><office:annotation><text:p>note</text:p></office:annotation><text:p>{text}</text:p>"
            ),
        };
        let spans = format!(r#"table:number-rows-spanned="{down}" table:number-columns-spanned="{across}""#);
        rows[row][column] = format!("<table:table-cell {spans} {rest}</table:table-cell>");
    }
    ods_of(
        &rows
            .iter()
            .map(|row| format!("<table:table-row>{}</table:table-row>", row.concat()))
            .collect::<String>(),
    )
}

fn words(numbers: &[usize]) -> Vec<u8> {
    numbers.iter().flat_map(|&number| (number as u16).to_le_bytes()).collect()
}

/// Every value is a shared text, and each text goes on in a record of its own after its first letter.
fn xls(sheet: &str) -> Vec<u8> {
    xls_of(&cells(sheet))
}

fn xls_of(cells: &[(usize, usize, &str, usize, usize)]) -> Vec<u8> {
    let record = |kind, data: &[u8]| [&words(&[kind, data.len()]), data].concat();
    let (mut texts, mut body) = (Vec::new(), record(0x809, &words(&[0x600, 0x10, 0, 0, 0, 0, 0, 0])));
    for &(row, column, text, down, across) in cells {
        if !texts.contains(&text) {
            texts.push(text);
        }
        let index = texts.iter().position(|known| *known == text).unwrap();
        body.extend(match text.starts_with('=') {
            // The formula 5, with the empty text as its value.
            true => {
                record(6, &[words(&[row, column, 0, 3, 0, 0, 0xffff, 0, 0, 0, 3]), vec![0x1e, 5, 0]].concat())
            }
            false => record(0xfd, &words(&[row, column, 0, index, 0])),
        });
        if down * across > 1 {
            body.extend(record(0xe5, &words(&[1, row, row + down - 1, column, column + across - 1])));
        }
    }
    let mut table = record(0xfc, &[0; 8]);
    for text in texts {
        table.extend(record(0x3c, &[&words(&[text.len()])[..], &[0, text.as_bytes()[0]]].concat()));
        text.as_bytes()[1..]
            .chunks(8_000)
            .for_each(|part| table.extend(record(0x3c, &[&[0], part].concat())));
    }
    let head = |start: usize| {
        let sheet = record(0x85, &[&words(&[start & 0xffff, start >> 16, 0])[..], &[1, 0, b'A']].concat());
        [record(0x809, &words(&[0x600, 5, 0, 0, 0, 0, 0, 0])), sheet, table.clone(), record(0xa, &[])]
            .concat()
    };
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    let stream = [head(head(0).len()), body, record(0xa, &[])].concat();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

/// The binary form of `.xlsx`. It has no formula without a value.
fn xlsb(sheet: &str) -> Vec<u8> {
    let longs =
        |numbers: &[usize]| words(&numbers.iter().flat_map(|&number| [number, 0]).collect::<Vec<_>>());
    let text = |text: &str| {
        [longs(&[text.len()]), words(&text.bytes().map(usize::from).collect::<Vec<_>>())].concat()
    };
    let record = |kind: u8, data: &[u8]| {
        [&[kind, 1][..1 + usize::from(kind > 127)], &[data.len() as u8], data].concat()
    };
    let (mut body, mut merged) =
        ([record(0x94, &[0; 16]), record(0x91, &[])].concat(), record(0xb1, &[0; 4]));
    for (row, column, value, down, across) in cells(sheet) {
        body.extend(
            [record(0, &longs(&[row])), record(6, &[longs(&[column, 0]), text(value)].concat())].concat(),
        );
        if down * across > 1 {
            merged.extend(record(0xb0, &longs(&[row, row + down - 1, column, column + across - 1])));
        }
    }
    let link = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="r" Type="{kind}" Target="{target}"/></Relationships>"#)
            .into_bytes()
    };
    let listed = record(0x9c, &[longs(&[0, 1]), text("r"), text("A")].concat());
    archive(&[
        ("_rels/.rels".into(), link("officeDocument", "xl/workbook.bin")),
        ("xl/_rels/workbook.bin.rels".into(), link("worksheet", "worksheets/1.bin")),
        ("xl/workbook.bin".into(), [listed, record(0x90, &[]), record(0x84, &[])].concat()),
        (
            "xl/worksheets/1.bin".into(),
            [body, record(0x92, &[]), merged, record(0xb2, &[]), record(0x82, &[])].concat(),
        ),
    ])
}

fn in_every_format(sheet: &str) -> [Result<String, String>; 4] {
    [xlsx(&[("A", sheet)]), ods(sheet), xls(sheet), xlsb(sheet)].map(|book| {
        let file = try_read(book, &[]).map_err(|error| error.to_string())?;
        Ok([shown(&file), file.warnings.concat()].concat())
    })
}

#[test]
fn a_cell_that_is_merged_down_speaks_for_each_row() {
    for read in in_every_format("id,r,d,p|a,1,9,4|b,^,^,5|c,2,^,1") {
        assert_eq!(read.unwrap(), "a 1 9 4|b 1 9 5|c 2 9 1");
    }
}

#[test]
fn a_row_that_is_merged_across_the_table_is_a_heading() {
    for read in in_every_format("Plan,<,<,<|id,r,d,p|Early,<,<,<|a,0,9,4|Late,<,<|b,2,8,5") {
        assert_eq!(
            read.unwrap(),
            "a 0 9 4|b 2 8 5jobs: 2 headings merged across the table, and not read (lines 3, 5)"
        );
    }
    for read in in_every_format("id,note,r,d,p|a,<,0,9,4|b,<") {
        assert_mentions(read.unwrap_err(), "line 3: the processing is empty");
    }
}

#[test]
fn a_formula_that_was_never_computed_is_no_open_deadline() {
    for read in in_every_format("r,d,p|0,9,4|0,=5,1").into_iter().take(3) {
        assert_mentions(read.unwrap_err(), "line 3: deadline \"=5\" is not a number, but a formula");
    }
}

#[test]
fn the_times_of_an_open_document_are_rounded_to_milliseconds() {
    let jobs = |row: &str| shown(&try_read(ods(&format!("id,r,d,p|a &amp;<text:s/>b,{row}")), &[]).unwrap());
    assert_eq!(jobs("PT08H00M00S,PT08H59M59.9999996S,PT01H00M00.0000002S"), "a & b 08:00:00 09:00:00 3600");
    let dated = jobs("2030-05-02T08:00:00,2030-05-02T08:59:59.9999996,PT1H");
    assert_eq!(dated, "a & b 2030-05-02T08:00:00 2030-05-02T09:00:00 3600");
}

#[test]
fn the_units_that_are_suggested_make_a_size_whole_minutes() {
    let job = |seconds| format!("1 08:00:00 20:00:00 {seconds}");
    assert_asks("r,d,p\n8:00,20:00,0.145833333333333", &[], &[&job(12_600)]);
    assert_asks("r,d,p\n8:00,20:00,0.25", &[], &[&job(21_600), &job(900)]);
    assert_asks("r,d,p\n8:00,20:00,2", &[], &[&job(120), &job(7_200), &job(172_800)]);
}

#[test]
fn a_small_workbook_that_stands_for_a_huge_table_is_refused() {
    let long = "x".repeat(30_000);
    let repeated = |rows: u32, columns: u32, text: &str| {
        ods_of(&format!(
            r#"<table:table-row table:number-rows-repeated="{rows}"><table:table-cell table:number-columns-repeated="{columns}"><text:p>{text}</text:p></table:table-cell></table:table-row>"#
        ))
    };
    let shared: Vec<_> = (0..10_000).map(|row| (row, 0, long.as_str(), 1, 1)).collect();
    let corners = [(0, 0, "a", 1, 1), (65_000, 255, "b", 1, 1)];
    for book in
        [repeated(20_000, 1, &long), repeated(1_000_000, 16_000, "1"), xls_of(&shared), xls_of(&corners)]
    {
        assert_mentions(try_read(book, &[]).unwrap_err(), "the limit of 512 MiB");
    }
    // Spreadsheets pad their sheets like this.
    assert_mentions(try_read(repeated(1_000_000, 16_000, ""), &[]).unwrap_err(), "the file is empty");
}
