//! JSON values become rows: keys play the part of a header.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::headless;
use crate::columns::{Layout, Request, Row, Sink, pick};
use crate::error::{FormatError, Result, refuse};
use crate::fields::{Name, Role, name};
use crate::input::Cells;
use crate::quoting::quoted;

/// An object's keys and values in order, repeated keys included.
pub(super) type Entries<'a> = Vec<(Cow<'a, str>, &'a RawValue)>;

pub(super) struct JsonRows<'a, 'b> {
    request: Request<'a>,
    sink: Sink<'b>,
    /// The keys of the last row, and its layout.
    last: Option<(Vec<String>, Layout)>,
    /// The names that a `columns` key gave to rows that are lists.
    header: Vec<String>,
    cells: Cells,
    jobs: usize,
    warnings: Vec<String>,
}

impl<'a, 'b> JsonRows<'a, 'b> {
    pub(super) fn new(request: Request<'a>, sink: Sink<'b>) -> Self {
        let (last, header, cells, jobs, warnings) = Default::default();
        Self { request, sink, last, header, cells, jobs, warnings }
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
        Layout { warnings: self.warnings, ..self.last.map(|(_, layout)| layout).unwrap_or_default() }
    }

    /// Reads one row. `key` is its id, if it stands under one and gives none itself.
    pub(super) fn row(&mut self, line: usize, row: &RawValue, key: Option<&str>) -> Result<()> {
        let mut fields =
            entries(row).ok_or_else(|| self.no_rows(format!("{} is not a row", quoted(row.get()))))?;
        if row.get().starts_with('[') {
            if self.header.is_empty() && self.request.options.columns.is_none() {
                return Err(headless::refusal(self.request.schema, &[], false));
            }
            let known = Some(&self.header)
                .filter(|header| !header.is_empty())
                .or(self.last.as_ref().map(|last| &last.0));
            if let Some(width) = known.map(Vec::len).filter(|&width| width != fields.len()) {
                let cause = format!("the row has {} values, and the table {width}", fields.len());
                return refuse(cause, "give every row the same columns");
            }
            fields.iter_mut().zip(&self.header).for_each(|(field, name)| field.0 = name.clone().into());
        }
        self.request.is_keyed = key.is_some() && self.request.schema.is_instance;
        self.job(line, fields, key.filter(|_| self.request.is_keyed))
    }

    /// Reads an object with no list of rows in it. True if it was itself a row.
    pub(super) fn object(&mut self, line: usize, fields: Entries, lines: &[usize]) -> Result<bool> {
        if fields.is_empty() {
            return Err(self.no_rows("the object is empty".into()));
        }
        if !fields.iter().all(|field| is_nested(field.1)) {
            return self.job(line, fields, None).map(|()| true);
        }
        let Request { schema, options, .. } = self.request;
        let names_fields = |entries: &Entries| {
            entries.iter().take(100).filter(|entry| schema.field_named(&entry.0).is_some()).count() >= 2
        };
        let are_columns = names_fields(&fields)
            || options.columns.as_ref().is_some_and(|user| user.are_named_in(&keys(&fields)));
        if are_columns && !names_fields(&entries(fields[0].1).unwrap_or_default()) {
            return self.columns(line, &fields).map(|()| false);
        }
        for ((key, row), &line) in fields.iter().zip(lines) {
            self.row(line, row, Some(key)).map_err(|error| error.at(line))?;
        }
        Ok(false)
    }

    fn columns(&mut self, line: usize, fields: &Entries) -> Result<()> {
        let columns: Vec<Entries> = fields.iter().map(|field| entries(field.1).unwrap_or_default()).collect();
        let has_same_rows = |column: &Entries| {
            column.iter().map(|entry| &entry.0).eq(columns[0].iter().map(|entry| &entry.0))
        };
        if let Some(odd) = columns.iter().position(|column| !has_same_rows(column)) {
            let cause =
                format!("{} and {} do not have the same rows", quoted(&fields[0].0), quoted(&fields[odd].0));
            return refuse(cause, "give every column one value a row, in the same order");
        }
        (0..columns[0].len()).try_for_each(|row| {
            let cells = fields.iter().zip(&columns).map(|(field, column)| (field.0.clone(), column[row].1));
            self.job(line, cells.collect(), None)
        })
    }

    fn no_rows(&self, cause: String) -> FormatError {
        FormatError::new(
            cause,
            format!("give a list of objects with the keys {}", self.request.schema.header()),
        )
    }

    /// Hands on the row, or a row for each window if a key such as `time_windows` lists them.
    fn job(&mut self, line: usize, mut fields: Entries, key: Option<&str>) -> Result<()> {
        let Request { schema, options, .. } = self.request;
        self.jobs += 1;
        let lists_windows = |(key, value): &(Cow<str>, &RawValue)| {
            (is_nested(value) || value.get() == "null") && Name::new(key).mentions(name::WINDOWS)
        };
        let is_deadline = |field: &(Cow<str>, &RawValue)| schema.field_named(&field.0) == Some(Role::End);
        let nested = fields
            .iter()
            .position(lists_windows)
            .filter(|_| schema.is_instance && !options.has_deadline_rule());
        let Some(place) = nested.filter(|_| !fields.iter().any(is_deadline)) else {
            return self.emit(line, &fields, key);
        };
        let (name, value) = fields.remove(place);
        let remedy = "list each window as [start, end], or as an object with a start and an end";
        let unreadable = || FormatError::new(format!("{} is no list of windows", quoted(&name)), remedy);
        let windows = windows(value).ok_or_else(unreadable)?;
        if windows.len() > 1 && !options.windows {
            return refuse(
                format!("{} lists several windows", quoted(&name)),
                "pass --windows to let the job use any one",
            );
        }
        let id = key.map_or_else(|| self.jobs.to_string(), String::from);
        windows.into_iter().try_for_each(|mut window| {
            // What a window says of itself, such as its size, overrides what its job says.
            let shared = fields.iter().filter(|field| window.iter().all(|own| own.0 != field.0));
            window.splice(..0, shared.cloned().collect::<Vec<_>>());
            self.emit(line, &window, Some(&id))
        })
    }

    /// `id` serves if no column gives one.
    fn emit(&mut self, line: usize, fields: &Entries, id: Option<&str>) -> Result<()> {
        let texts = || fields.iter().map(|field| text(field.1));
        let last = match self.last.take() {
            Some(last) if last.0.iter().eq(fields.iter().map(|field| &field.0)) => last,
            before => {
                let keys = keys(fields);
                let has_names = keys.iter().any(|key| !key.is_empty());
                let names: Vec<Name> = keys.iter().filter(|_| has_names).map(|key| Name::new(key)).collect();
                let mut layout = pick(self.request, &names, &texts().map(String::from).collect::<Vec<_>>())?;
                layout.is_typed = true;
                if id.is_some() && !layout.has(Role::Id) {
                    layout.columns[Role::Id] = Some(keys.len());
                    layout.names.push("id".into());
                }
                let says = |layout: &Layout| (layout.columns.map(|column| column.is_some()), layout.units);
                if before.is_some_and(|before| says(&before.1) != says(&layout)) {
                    return refuse(
                        "the row has other fields than the one before",
                        "give every row the same keys",
                    );
                }
                layout.warnings.drain(..).for_each(|warning| self.warn(warning));
                (keys, layout)
            }
        };
        self.cells.fill(texts().chain(id.map(Cow::from)));
        (self.sink)(&Row { line, cells: &self.cells, layout: &self.last.insert(last).1 })
    }
}

fn is_nested(value: &RawValue) -> bool {
    value.get().starts_with(['{', '['])
}

fn keys(fields: &Entries) -> Vec<String> {
    fields.iter().map(|field| field.0.to_string()).collect()
}

/// The fields of one window, or of each in a list. `null` is one window with no limits.
fn windows(value: &RawValue) -> Option<Vec<Entries<'_>>> {
    fn window(value: &RawValue) -> Option<Entries<'_>> {
        let mut fields = if value.get() == "null" { vec![("".into(), value); 2] } else { entries(value)? };
        let is_pair = !value.get().starts_with('{');
        for (index, (key, _)) in fields.iter_mut().enumerate() {
            let ends = [(name::STARTS, "release"), (name::ENDS, "deadline")];
            let end =
                if is_pair { ends.get(index) } else { ends.iter().find(|end| Name::new(key).is(end.0)) };
            let unit = Name::new(key).unit.map(|unit| format!(" ({unit})")).unwrap_or_default();
            end.into_iter().for_each(|end| *key = format!("{}{unit}", end.1).into());
        }
        (!is_pair || fields.len() == 2).then_some(fields)
    }
    match entries(value)
        .filter(|list| value.get().starts_with('[') && list.iter().any(|item| is_nested(item.1)))
    {
        Some(list) => list.into_iter().map(|item| window(item.1)).collect(),
        None => Some(vec![window(value)?]),
    }
}

/// A string's content, nothing for `null`, and any other value as it is written.
fn text(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        raw if !raw.starts_with('"') => raw.into(),
        raw if !raw.contains('\\') => raw[1..raw.len() - 1].into(),
        raw => serde_json::from_str::<String>(raw).map_or(raw.into(), Cow::Owned),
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
