//! Values cross between Python and Rust as plain numbers, text, lists and dicts.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use lab::answer::Field;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyInt, PyList, PyTuple};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Number, Value, json};
use throughput_lab::{Cell, Instance, Source, Time};

use crate::messages::{InputError, Messages};

/// `_tables.Table`.
pub struct Table {
    pub source: Source,
    pub is_positional: bool,
}

impl FromPyObject<'_, '_> for Table {
    type Error = PyErr;

    fn extract(table: Borrowed<PyAny>) -> PyResult<Self> {
        let (name, content) = (table.getattr("name")?.extract()?, table.getattr("source")?);
        let source = if let Ok(bytes) = content.cast::<PyBytes>() {
            Source::Bytes(name, bytes.as_bytes().into())
        } else if content.is_instance_of::<PyList>() {
            let columns =
                content.extract::<Vec<(String, Bound<PyAny>)>>()?.into_iter().map(|(name, values)| {
                    Ok((name, values.try_iter()?.map(|value| cell(&value?)).collect::<PyResult<_>>()?))
                });
            Source::Columns(name, columns.collect::<PyResult<_>>()?)
        } else {
            Source::Path(content.extract::<PathBuf>()?)
        };
        Ok(Self { source, is_positional: table.getattr("is_positional")?.extract()? })
    }
}

/// A length of time comes as a tuple that holds its nanoseconds.
fn cell(value: &Bound<PyAny>) -> PyResult<Cell> {
    Ok(if value.is_none() {
        Cell::Empty
    } else if value.is_instance_of::<PyBool>() {
        Cell::Flag(value.extract()?)
    } else if value.is_instance_of::<PyInt>() {
        value.extract().map_or_else(|_| Cell::Text(value.to_string()), Cell::Whole)
    } else if value.is_instance_of::<PyFloat>() {
        Cell::Real(value.extract()?)
    } else if value.is_instance_of::<PyTuple>() {
        Cell::Duration(value.extract::<(i128,)>()?.0)
    } else {
        Cell::Text(value.extract()?)
    })
}

/// Keyword arguments, each with a plain value.
#[derive(Clone)]
pub struct Keywords(Map<String, Value>);

impl FromPyObject<'_, '_> for Keywords {
    type Error = PyErr;

    fn extract(dict: Borrowed<PyAny>) -> PyResult<Self> {
        let pairs =
            dict.cast::<PyDict>()?.iter().map(|(key, value)| Ok((key.extract()?, from_python(&value)?)));
        pairs.collect::<PyResult<_>>().map(Self)
    }
}

fn from_python(value: &Bound<PyAny>) -> PyResult<Value> {
    if value.is_instance_of::<PyDict>() {
        return Ok(Value::Object(value.extract::<Keywords>()?.0));
    }
    if let Ok(items) = value.cast::<PyList>() {
        return items.iter().map(|item| from_python(&item)).collect();
    }
    Ok(match cell(value)? {
        Cell::Flag(flag) => flag.into(),
        Cell::Whole(whole) => whole.into(),
        Cell::Real(real) => Number::from_f64(real).map_or_else(|| real.to_string().into(), Value::Number),
        other => other.text().into(),
    })
}

fn invalid(key: &str, value: &Value, cause: impl Display) -> PyErr {
    Messages::default().refusal(format_args!("{key}={value}: {}", cause.to_string().trim_end()))
}

impl Keywords {
    /// Takes out one value, which may also be text such as `"5min"`.
    pub fn take_with<T, E: Display>(
        &mut self,
        key: &str,
        parse: fn(&str) -> Result<T, E>,
    ) -> PyResult<Option<T>> {
        fn text(value: &Value) -> String {
            match value {
                Value::String(text) => text.clone(),
                Value::Array(items) => items.iter().map(text).collect::<Vec<_>>().join(","),
                other => other.to_string(),
            }
        }
        self.0
            .remove(key)
            .map(|value| parse(&text(&value)).map_err(|cause| invalid(key, &value, cause)))
            .transpose()
    }

    pub fn take<T: FromStr<Err: Display>>(&mut self, key: &str) -> PyResult<Option<T>> {
        self.take_with(key, str::parse)
    }

    /// The options that the keywords are fields of.
    pub fn fill<T: DeserializeOwned>(self) -> PyResult<T> {
        T::deserialize(&self.0).map_err(|error| {
            let alone = |(key, value): (&String, _)| {
                Some(invalid(key, value, T::deserialize(json!({ key: value })).err()?))
            };
            self.0.iter().find_map(alone).unwrap_or_else(|| InputError::new_err(error.to_string()))
        })
    }
}

/// A value on its way to Python.
pub struct Plain(pub Field);

impl Plain {
    pub fn of(value: impl Serialize) -> Self {
        Self(Field::Plain(json!(value)))
    }
}

impl<'py> IntoPyObject<'py> for Plain {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let inner = |value| Self(Field::Plain(value));
        match self.0 {
            Field::Exact(digits) if digits.contains('.') => digits.parse::<f64>()?.into_bound_py_any(py),
            Field::Exact(digits) => digits.parse::<i128>()?.into_bound_py_any(py),
            Field::Object(fields) => dict(py, fields),
            Field::Plain(Value::Null) => Ok(py.None().into_bound(py)),
            Field::Plain(Value::Bool(flag)) => flag.into_bound_py_any(py),
            Field::Plain(Value::Number(real)) if real.is_f64() => real.as_f64().into_bound_py_any(py),
            Field::Plain(Value::Number(whole)) => whole.as_i128().into_bound_py_any(py),
            Field::Plain(Value::String(text)) => text.into_bound_py_any(py),
            Field::Plain(Value::Array(items)) => {
                PyList::new(py, items.into_iter().map(inner))?.into_bound_py_any(py)
            }
            Field::Plain(Value::Object(fields)) => {
                dict(py, fields.into_iter().map(|(key, value)| (key, Field::Plain(value))))
            }
        }
    }
}

pub fn dict<'py>(
    py: Python<'py>,
    fields: impl IntoIterator<Item = (impl AsRef<str>, Field)>,
) -> PyResult<Bound<'py, PyAny>> {
    let dict = PyDict::new(py);
    fields.into_iter().try_for_each(|(key, value)| dict.set_item(key.as_ref(), Plain(value)))?;
    Ok(dict.into_any())
}

/// A dict.
#[derive(IntoPyObject)]
pub struct PlainInstance {
    machines: usize,
    /// The job, release, deadline, size and allowed machines of each.
    windows: Vec<PlainWindow>,
    weights: Option<Vec<Plain>>,
    required: Vec<bool>,
    blocked: Vec<(Option<usize>, Time, Time)>,
}

type PlainWindow = (usize, Time, Time, Time, Option<Vec<usize>>);

pub fn plain_instance(instance: &Instance) -> PlainInstance {
    let jobs = || 0..instance.jobs().len();
    let windows = |job| {
        instance
            .windows(job)
            .map(move |at| (job, at.release, at.deadline, at.processing, at.machines().map(Vec::from)))
    };
    PlainInstance {
        machines: instance.machines(),
        windows: jobs().flat_map(windows).collect(),
        weights: instance
            .is_weighted()
            .then(|| jobs().map(|job| weight(instance, instance.weight(job))).collect()),
        required: jobs().map(|job| instance.is_required(job)).collect(),
        blocked: instance.blocked().iter().map(|block| (block.machine, block.start, block.end)).collect(),
    }
}

/// A weight in the user's unit.
pub fn weight(instance: &Instance, weight: throughput_lab::Weight) -> Plain {
    Plain(Field::Exact(instance.weight_text(weight)))
}
