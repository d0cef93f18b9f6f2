//! Published results: a table `instance,m,value,bound,source`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail};

use formats::{quoted, read_text, unprotect_cell};

/// The names that each column may have, in lower case and without spaces or punctuation.
const COLUMNS: [&[&str]; 5] = [
    &["instance", "file", "name"],
    &["m", "machines"],
    &["value", "bestknown", "best", "atleast", "lowerbound"],
    &["bound", "upperbound", "atmost"],
    &["source", "reference"],
];

/// What is published of one instance on one number of machines.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Published {
    pub value: Option<f64>,
    pub bound: Option<f64>,
    /// The source of `value`.
    pub source: String,
}

/// By the instance's name, and by m where the table gives it.
pub(crate) type KnownValues = BTreeMap<(String, Option<usize>), Published>;

/// Of several lines for one instance, the highest value and the lowest bound count.
pub(crate) fn read_known(path: &Path) -> Result<KnownValues> {
    parse(&read_text(path)?, &path.display().to_string())
}

fn parse(text: &str, name: &str) -> Result<KnownValues> {
    // The csv crate counts only line feeds.
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    for separator in *b",;\t|" {
        let mut reader = csv::ReaderBuilder::new();
        reader.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
        let mut records = reader.from_reader(text.as_bytes()).into_records().flatten();
        let Some((header, columns)) = records.find_map(|record| Some((record.clone(), columns(&record)?)))
        else {
            continue;
        };
        let mut known = KnownValues::new();
        for record in records.filter(|record| record != &header && !is_filler(record)) {
            let start = record.position().map_or(0, |position| position.byte() as usize);
            // A record's position lies before the empty lines that precede it.
            let line = || {
                text[..text.len() - text[start..].trim_start_matches('\n').len()].matches('\n').count() + 1
            };
            add(&mut known, &record, header.len(), columns, separator)
                .with_context(|| format!("{name}, line {}", line()))?;
        }
        return Ok(known);
    }
    bail!(
        "{name} has no header with the columns instance and value\n  \
         save it as CSV, with the first line instance,m,value,bound,source"
    )
}

/// Where each of [`COLUMNS`] is, if `record` is the header. The earlier of two names for a column wins.
fn columns(record: &csv::StringRecord) -> Option<[Option<usize>; 5]> {
    let names: Vec<_> =
        record.iter().map(|cell| cell.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")).collect();
    let found =
        COLUMNS.map(|known| known.iter().find_map(|known| names.iter().position(|name| name == known)));
    found[0].and(found[2].or(found[3])).map(|_| found)
}

/// An empty row, a rule or a comment.
fn is_filler(record: &csv::StringRecord) -> bool {
    let text = record.as_slice();
    text.chars().all(|c| "-:".contains(c)) || text.starts_with('#')
}

fn add(
    known: &mut KnownValues,
    record: &csv::StringRecord,
    width: usize,
    columns: [Option<usize>; 5],
    separator: u8,
) -> Result<()> {
    if record.iter().skip(width).any(|cell| !cell.is_empty()) {
        bail!("it has more cells than the header\n  put a cell that holds a comma in quotes");
    }
    let [instance, m, value, bound, source] =
        columns.map(|at| at.and_then(|at| record.get(at)).unwrap_or(""));
    if instance.is_empty() {
        bail!("it names no instance\n  write the name on every line");
    }
    let [m, value, bound] =
        [("m", m), ("value", value), ("bound", bound)].map(|(column, text)| number(column, text, separator));
    let (m, value, bound) = (m?, value?, bound?);
    if let Some(m) = m.filter(|m| m.fract() != 0.0 || *m < 1.0) {
        bail!("m must be a whole number from 1 up, not {m}");
    }
    let entry =
        known.entry((unprotect_cell(instance).replace('\\', "/"), m.map(|m| m as usize))).or_default();
    if value > entry.value || entry.value.is_none() {
        (entry.value, entry.source) = (value, crate::run::one_line(source));
    }
    entry.bound = entry.bound.into_iter().chain(bound).reduce(f64::min);
    if let Some((value, bound)) = entry.value.zip(entry.bound).filter(|(value, bound)| value > bound) {
        bail!("the value {value} of {} is above its bound {bound}\n  correct one of them", quoted(instance));
    }
    Ok(())
}

/// `None` for the ways in which tables say that they have no number.
fn number(column: &str, text: &str, separator: u8) -> Result<Option<f64>> {
    if ["", "-", "–", "—", "?", "na", "n/a", "nan", "null", "none"].contains(&text.to_lowercase().as_str())
    {
        return Ok(None);
    }
    if column == "bound" && text.parse() == Ok(f64::INFINITY) {
        return Ok(None);
    }
    // Where semicolons part the cells, a point may group thousands just as a comma may.
    let marks: &[char] = if separator == b';' { &[',', '.'] } else { &[','] };
    let is_grouped = |(whole, rest): (&str, &str)| rest.len() == 3 && whole.len() <= 3 && whole != "0";
    if text.split_once(marks).is_some_and(is_grouped) {
        bail!(
            "{column} {} may hold a thousands separator\n  leave it out, or write a fourth decimal",
            quoted(text)
        );
    }
    let number = text.replace(',', ".").parse::<f64>().ok().filter(|number| (0.0..1e18).contains(number));
    number.map(Some).with_context(|| {
        format!(
            "{column} {} is not a number from 0 up\n  write it as 1489 or 12.5, or leave the cell empty",
            quoted(text)
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(text: &str) -> (Option<f64>, Option<f64>, String) {
        let Published { value, bound, source } = parse(text, "k").unwrap()[&("a".into(), Some(2))].clone();
        (value, bound, source)
    }

    #[test]
    fn a_table_is_read_as_people_save_it() {
        for text in [
            "instance,m,value,bound,source\na,2,12.5,14,X",
            "Results\r\n\r\nSource;Upper bound;Best known;M;Instance\r\nX;14;12,5;2;a\r\n;;;;\r\n",
            "| instance | m | value | bound | source |\n|---|---|---|---|---|\n| a | 2.0 | 12.5 | 14 | X |",
            "instance,m,value,bound,source\na,2,11,14,Y\n# later\na,2,12.5,-,X\na,2,,15,Z\na,1,99,,W",
        ] {
            assert_eq!(entry(text), (Some(12.5), Some(14.0), "X".into()), "{text}");
        }
    }

    #[test]
    fn a_doubtful_line_is_refused_by_its_number() {
        for (line, cause) in [
            ("a,1,\"1,489\",,", "thousands"),
            ("a,1,1,489,1500,X", "more cells"),
            ("a,1,12*,,", "not a number"),
            ("a,1,-3,,", "not a number"),
            ("a,1.5,3,,", "whole number"),
            ("a,1,9,8,", "above its bound"),
            (",1,9,9,", "no instance"),
        ] {
            let error = parse(&format!("instance,m,value,bound,source\n\n{line}\n"), "k").unwrap_err();
            let error = format!("{error:#}");
            assert!(error.starts_with("k, line 3: ") && error.contains(cause), "{error}");
        }
        assert!(parse("a,1,9\n", "k").unwrap_err().to_string().contains("no header"));
    }
}
