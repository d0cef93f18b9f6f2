//! Rows from a file in any form: a delimited table, JSON, or a workload log.

mod block;
mod head;
mod header;
mod headless;
mod json;
mod json_rows;
mod rows;
mod slurm;
mod swf;

use super::columns::{Layout, Request, Row, Sink};
use super::error::Result;
use super::fields::Schema;
use super::input::Lines;
use super::options::ReadOptions;
use block::Block;
use head::{Head, too_many_rows};
use header::Header;
use model::MAX_JOBS;
use rows::Rows;

/// Hands each row of the file called `name` to `sink` as it is read. An error from `sink` gets the row's line.
pub(super) fn read(
    mut input: Lines,
    name: &str,
    schema: &'static Schema,
    options: &ReadOptions,
    sink: Sink,
) -> Result<Layout> {
    let (request, mut count) = (Request { schema, options, is_keyed: false }, 0);
    let mut limited = |row: &Row| {
        count += 1;
        if count > MAX_JOBS { Err(too_many_rows()) } else { sink(row) }.map_err(|error| error.at(row.line))
    };
    if input.is_json {
        return json::read(input, request, &mut limited);
    }
    let head = Head::read(&mut input)?;
    if schema.is_instance && swf::is_log(&head, name, request) {
        return swf::read(Rows::new(head, 0, input), request, &mut limited);
    }
    let shape = match Header::find(&head, request) {
        Some(header) => header.shape(&head, request)?,
        None => Block::find(&head, schema).shape(&head, request)?,
    };
    Rows::new(head, shape.first_row, input).read_table(shape, schema.is_instance, &mut limited)
}
