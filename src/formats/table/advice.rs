//! The refusals of a table whose columns are unclear, each with a `--columns` to start from.

use super::schema::{Field, Role, Schema};
use super::split::Cells;
use crate::formats::error::FormatError;
use crate::formats::value::is_value;
use crate::formats::{printable, quoted, shell_quote};

/// The names of a header, for a message.
pub(super) fn list(names: &[String]) -> String {
    const MOST: usize = 20;
    let shown: Vec<String> = names.iter().take(MOST).map(|name| quoted(name)).collect();
    shown.join(", ") + if names.len() > MOST { ", …" } else { "" }
}

/// Refuses a header in which each `unclear` field has several candidates or none.
pub(super) fn unclear_columns(
    schema: &Schema,
    header: &[String],
    unclear: &[(&Field, Vec<usize>)],
) -> FormatError {
    let cause = |(field, found): &(&Field, Vec<usize>)| {
        if found.is_empty() {
            return format!(
                "no column gives the {}",
                if field.role == Role::Size { "processing time" } else { field.name }
            );
        }
        let names: Vec<String> = found.iter().map(|&column| header[column].clone()).collect();
        format!("the {} is ambiguous: it may be any of {}", field.name, list(&names))
    };
    let mut cause = unclear.iter().map(cause).collect::<Vec<_>>().join("; ");
    let missing = |role| unclear.iter().any(|(field, found)| field.role == role && found.is_empty());
    if !header.is_empty() && unclear.iter().any(|(_, found)| found.is_empty()) {
        cause += &format!("\n  the columns are {}", list(header));
    }
    if !schema.is_instance {
        return FormatError::new(cause, format!("name the columns {}", schema.header()));
    }
    let pair = |(field, found): &(&Field, Vec<usize>)| match found.first() {
        None => format!("{}=NAME", field.name),
        Some(&first)
            if header[first].contains([',', '"'])
                || found[1..].iter().any(|&other| header[other] == header[first]) =>
        {
            format!("{}={}", field.name, first + 1)
        }
        Some(&first) => format!("{}={}", field.name, printable(&header[first])),
    };
    let example = shell_quote(&unclear.iter().map(pair).collect::<Vec<_>>().join(","));
    let rule = if missing(Role::End) { "\n  or state a rule for deadlines, as in --stretch 3" } else { "" };
    FormatError::new(cause, format!("pick by name or by position from 1, as in --columns {example}{rule}"))
}

/// Refuses a table with no header. `rows` are its first ones.
pub(super) fn no_header(schema: &Schema, rows: &[Cells], has_count: bool) -> FormatError {
    let cause = "the file has no header, and the order of its columns is never guessed";
    if !schema.is_instance {
        return FormatError::new(cause, format!("put the line {} at the top", schema.header()));
    }
    let remedy = match likely_orders(rows, has_count) {
        Some([first, second]) => format!(
            "list the columns with r for release, d for deadline, p for processing time and w for weight:\n  \
             --columns {first} would read it, as would --columns {second}; check which is meant"
        ),
        None => "list the columns in order, as in --columns id,release,deadline,processing".into(),
    };
    FormatError::new(cause, remedy)
}

/// Two orders that fit the values. A job fits if r + p ≤ d, so values cannot tell r from p.
fn likely_orders(rows: &[Cells], has_count: bool) -> Option<[String; 2]> {
    let width = rows.first()?.width();
    let counts_from =
        |first: usize| rows.iter().zip(first..).all(|(row, number)| row.get(0) == number.to_string());
    let has_id = width > 3 && (counts_from(0) || counts_from(1) || !is_value(rows[0].get(0)));
    let first = usize::from(has_id);
    if !(3..=12).contains(&(width - first)) {
        return None;
    }
    let sum = |column: usize| rows.iter().filter_map(|row| row.get(column).parse::<f64>().ok()).sum::<f64>();
    let is_numeric = (first..first + 3).all(|column| rows[0].get(column).parse::<f64>().is_ok());
    let largest = (first..first + 3).max_by(|&a, &b| sum(a).total_cmp(&sum(b)))?;
    let deadline = if is_numeric { largest - first } else { 1 };
    let order = |mut others: Vec<&str>| {
        others.insert(deadline, "d");
        let rest = (first + 3..width).map(|_| if width == first + 4 { "w" } else { "_" });
        has_id.then_some("id").into_iter().chain(others).chain(rest).collect::<Vec<_>>().join(",")
    };
    let [size_first, release_first] = [order(vec!["p", "r"]), order(vec!["r", "p"])];
    Some(if has_count && deadline == 2 { [size_first, release_first] } else { [release_first, size_first] })
}
