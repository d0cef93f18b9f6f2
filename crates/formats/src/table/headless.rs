//! The refusal of a table with no header. It suggests only readings in which the jobs fit their windows.

use crate::error::{FormatError, Result};
use crate::fields::{JOBS, Role, Schema};
use crate::input::Cells;
use crate::value::{is_instant, is_value};

/// Refuses a table whose rows begin with the names of the fields.
pub(super) fn refuse_field_rows(rows: &[Cells]) -> Result<()> {
    let is_time = |row: &&Cells| {
        JOBS.field_named(row.get(0)).is_some_and(|role| role != Role::Id) && row.iter().any(is_value)
    };
    let named = rows.iter().filter(is_time).count();
    let turned =
        || FormatError::new("the file has one row for each field, not for each job", "pass --transpose");
    if named >= 2 && named * 3 > rows.len() { Err(turned()) } else { Ok(()) }
}

/// `rows` are the table's first ones.
pub(super) fn refusal(schema: &Schema, rows: &[Cells], has_count: bool) -> FormatError {
    let cause = "the file has no header, and the order of its columns is never guessed";
    if !schema.is_instance {
        return FormatError::new(cause, format!("put the line {} at the top", schema.header()));
    }
    let table: Vec<Vec<&str>> = rows.iter().map(|row| row.iter().collect()).collect();
    let width = table.first().map_or(0, Vec::len);
    let turned: Vec<Vec<&str>> =
        (0..width.min(100)).map(|column| rows.iter().map(|row| row.get(column)).collect()).collect();
    let (as_it_is, as_turned) = (orders(&table, has_count), orders(&turned, false));
    let as_it_is = as_it_is.filter(|_| width <= 12 || as_turned.is_none());
    let as_turned = as_turned.filter(|_| as_it_is.is_none() || width > rows.len() + 1);
    let mut remedy = String::from(
        "list the columns with r for release, d for deadline, p for processing time and w for weight",
    );
    let suggest = |flag: &str, orders: Vec<String>| {
        let flags: Vec<String> = orders.iter().map(|order| format!("{flag}--columns {order}")).collect();
        let second = flags.get(1).map(|second| format!(", as would {second}; check which is meant"));
        format!("{} would read it{}", flags[0], second.unwrap_or_default())
    };
    if as_it_is.is_none() && as_turned.is_none() {
        remedy += ":\n  --columns takes them in order, with _ for a column to pass over";
    }
    remedy.extend(as_it_is.map(|orders| format!(":\n  {}", suggest("", orders))));
    remedy.extend(
        as_turned.map(|orders| format!("\n  if each row is one field, {}", suggest("--transpose ", orders))),
    );
    FormatError::new(cause, remedy)
}

/// The orders that fit the values. A job fits if r + p ≤ d, so values cannot tell r from p.
fn orders(rows: &[Vec<&str>], has_count: bool) -> Option<Vec<String>> {
    let width = rows.first()?.len();
    let counts_from = |first: usize| {
        rows.iter().zip(first..).all(|(row, number)| row.first() == Some(&number.to_string().as_str()))
    };
    let has_id = width > 3 && (counts_from(0) || counts_from(1) || !is_value(rows[0][0]));
    let first = usize::from(has_id);
    let cells = rows[0].get(first..first + 3)?;
    let order = |deadline: usize, mut others: Vec<&str>| {
        others.insert(deadline, "d");
        let rest = (first + 3..width.min(first + 12)).map(|_| if width == first + 4 { "w" } else { "_" });
        has_id.then_some("id").into_iter().chain(others).chain(rest).collect::<Vec<_>>().join(",")
    };
    let number = |cell: &&str| cell.replace(',', ".").parse::<f64>().ok();
    if cells[..2].iter().all(|cell| is_instant(cell)) && is_value(cells[2]) {
        return Some(vec![order(1, vec!["r", "p"])]);
    }
    let jobs: Vec<Vec<f64>> = rows
        .iter()
        .map(|row| row.get(first..first + 3)?.iter().map(number).collect())
        .collect::<Option<_>>()?;
    let fitting = |deadline: usize| {
        jobs.iter().filter(|job| job.iter().sum::<f64>() <= 2.0 * job[deadline] + 1e-9).count()
    };
    let deadline = (0..3)
        .max_by_key(|&deadline| fitting(deadline))
        .filter(|&deadline| fitting(deadline) * 3 >= jobs.len() * 2)?;
    let mut orders = vec![order(deadline, vec!["r", "p"]), order(deadline, vec!["p", "r"])];
    if has_count && deadline == 2 {
        orders.reverse();
    }
    Some(orders)
}
