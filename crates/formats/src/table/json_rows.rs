//! JSON values become rows: keys play the part of a header.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::headless;
use crate::columns::{ByRole, Layout, Name, Request, Role, Row, Sink, pick};
use crate::error::{FormatError, Result};
use crate::quoting::quoted;

/// An object's keys and values in order, repeated keys included.
pub(super) type Entries<'a> = Vec<(Cow<'a, str>, &'a RawValue)>;

pub(super) struct JsonRows<'a, 'b> {
    request: Request<'a>,
    sink: Sink<'b>,
    /// The keys and the width of the last row, and its layout.
    last: Option<(Vec<String>, usize, Layout)>,
    /// The names that a `columns` key gave to rows that are lists.
    header: Vec<String>,
    warnings: Vec<String>,
}

impl<'a, 'b> JsonRows<'a, 'b> {
    pub(super) fn new(request: Request<'a>, sink: Sink<'b>) -> Self {
        Self { request, sink, last: None, header: Vec::new(), warnings: Vec::new() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.last.is_none()
    }

    pub(super) fn is_list_key(&self, key: &str) -> bool {
        self.request.schema.lists.iter().any(|list| list.eq_ignore_ascii_case(key))
    }

    /// Takes note of a key that stands beside the rows.
    pub(super) fn notice(&mut self, key: &str, value: &RawValue) {
        if key == "columns" {
            self.header = serde_json::from_str(value.get()).unwrap_or_default();
        } else if self.request.schema.is_instance && ["m", "machines", "blocked"].contains(&key) {
            let flag = if key == "blocked" { "--blocked" } else { "--m" };
            self.warn(format!("the key {} is not read: only {flag} sets that", quoted(key)));
        }
    }

    fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) && self.warnings.len() < 10 {
            self.warnings.push(warning);
        }
    }

    pub(super) fn finish(self) -> Layout {
        Layout { warnings: self.warnings, ..self.last.map(|(_, _, layout)| layout).unwrap_or_default() }
    }

    /// Reads one row. `key` is its id, if it stands under one and gives none itself.
    pub(super) fn row(&mut self, line: usize, row: &RawValue, key: Option<&str>) -> Result<()> {
        let entries =
            entries(row).ok_or_else(|| self.no_rows(format!("{} is not a row", quoted(row.get()))))?;
        let values: Vec<&RawValue> = entries.iter().map(|entry| entry.1).collect();
        if row.get().starts_with('{') {
            return self.emit(line, &entries.iter().map(|entry| &*entry.0).collect::<Vec<_>>(), &values, key);
        }
        let header = self.header.clone();
        if header.is_empty() && self.request.columns.is_none() {
            return Err(headless::refusal(self.request.schema, &[], false));
        }
        let width = if header.is_empty() {
            self.last.as_ref().map_or(values.len(), |last| last.1)
        } else {
            header.len()
        };
        if values.len() != width {
            let cause = format!("the row has {} values, and the table {width}", values.len());
            return Err(FormatError::new(cause, "give every row the same columns"));
        }
        self.emit(line, &header.iter().map(String::as_str).collect::<Vec<_>>(), &values, key)
    }

    /// Reads an object with no list of rows in it. True if it was itself a row.
    pub(super) fn object(&mut self, line: usize, fields: Entries, lines: &[usize]) -> Result<bool> {
        let keys: Vec<&str> = fields.iter().map(|field| &*field.0).collect();
        let is_nested = |value: &RawValue| value.get().starts_with(['{', '[']);
        if fields.is_empty() {
            return Err(self.no_rows("the object is empty".into()));
        }
        if !fields.iter().all(|field| is_nested(field.1)) {
            return self
                .emit(line, &keys, &fields.iter().map(|field| field.1).collect::<Vec<_>>(), None)
                .map(|()| true);
        }
        let is_field = |key: &&&str| self.request.schema.field_named(key).is_some();
        let owned = || keys.iter().map(|key| key.to_string()).collect::<Vec<_>>();
        let inner_keys = entries(fields[0].1).unwrap_or_default();
        let holds_row = inner_keys.iter().take(100).filter(|entry| is_field(&&&*entry.0)).count() >= 2;
        let are_columns = keys.iter().take(100).filter(is_field).count() >= 2
            || self.request.columns.is_some_and(|columns| columns.are_named_in(&owned()));
        if are_columns && !holds_row {
            return self.columns(line, &keys, &fields).map(|()| false);
        }
        for ((key, row), &line) in fields.iter().zip(lines) {
            self.row(line, row, Some(key)).map_err(|error| error.at(line))?;
        }
        Ok(false)
    }

    fn columns(&mut self, line: usize, keys: &[&str], fields: &Entries) -> Result<()> {
        let columns: Vec<Entries> = fields.iter().map(|field| entries(field.1).unwrap_or_default()).collect();
        let has_same_rows = |column: &Entries| {
            column.iter().map(|entry| &entry.0).eq(columns[0].iter().map(|entry| &entry.0))
        };
        if let Some(odd) = columns.iter().position(|column| !has_same_rows(column)) {
            let cause = format!("{} and {} do not have the same rows", quoted(keys[0]), quoted(keys[odd]));
            return Err(FormatError::new(cause, "give every column one value a row, in the same order"));
        }
        (0..columns[0].len()).try_for_each(|row| {
            self.emit(line, keys, &columns.iter().map(|column| column[row].1).collect::<Vec<_>>(), None)
        })
    }

    fn no_rows(&self, cause: String) -> FormatError {
        FormatError::new(
            cause,
            format!("give a list of objects with the keys {}", self.request.schema.header()),
        )
    }

    fn emit(&mut self, line: usize, keys: &[&str], values: &[&RawValue], key: Option<&str>) -> Result<()> {
        let last = match self.last.take() {
            Some(last) if last.0 == keys => last,
            before => {
                let keys: Vec<String> = keys.iter().map(|key| key.to_string()).collect();
                let names: Vec<Name> = keys.iter().map(|key| Name::new(key)).collect();
                let sample: Vec<String> = values.iter().map(|value| text(value).into()).collect();
                let mut layout = pick(self.request, &names, &sample)?;
                layout.is_typed = true;
                let says = |layout: &Layout| (layout.columns.map(|column| column.is_some()), layout.units);
                if before.is_some_and(|before| says(&before.2) != says(&layout)) {
                    return Err(FormatError::new(
                        "the row has other fields than the one before",
                        "give every row the same keys",
                    ));
                }
                layout.warnings.drain(..).for_each(|warning| self.warn(warning));
                (keys, values.len(), layout)
            }
        };
        let layout = &self.last.insert(last).2;
        let texts = layout.columns.map(|column| Some(text(values[column?])));
        let mut cells = ByRole(texts.0.each_ref().map(|text| text.as_deref().map(str::trim)));
        cells[Role::Id] = cells[Role::Id].or(key.filter(|_| self.request.schema.is_instance).map(str::trim));
        (self.sink)(&Row { line, cells, layout })
    }
}

/// A string's content, nothing for `null`, and any other value as it is written.
fn text(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        raw if raw.starts_with('"') => serde_json::from_str::<String>(raw).map_or(raw.into(), Cow::Owned),
        raw => raw.into(),
    }
}

/// The entries of an object, or those of a list with empty keys.
fn entries(value: &RawValue) -> Option<Entries<'_>> {
    if value.get().starts_with('[') {
        let list: Vec<&RawValue> = serde_json::from_str(value.get()).ok()?;
        return Some(list.into_iter().map(|value| ("".into(), value)).collect());
    }
    serde_json::Deserializer::from_str(value.get()).deserialize_map(InOrder).ok()
}

struct InOrder;

impl<'de> Visitor<'de> for InOrder {
    type Value = Entries<'de>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Entries<'de>, A::Error> {
        std::iter::from_fn(|| object.next_entry().transpose()).collect()
    }
}
