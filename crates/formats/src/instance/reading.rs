//! The account of how a file was read, by which a user can check it.

use std::fmt;

use serde::Serialize;

use crate::columns::Layout;
use crate::fields::{ByRole, JOBS, Role};
use crate::options::ReadOptions;
use crate::quoting::{listed, printable, quoted};
use crate::times::{Notation, Times};
use crate::value::TimeFormat;

/// Which column became which field, in what unit, and which columns were passed over.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// The sheet, if the file is a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The fields that the jobs have.
    pub fields: Vec<FieldSource>,
    /// The columns that were not read, by name or as `column 5`.
    pub passed_over: Vec<String>,
}

/// Where one field came from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FieldSource {
    /// Its name in `--columns`.
    pub field: &'static str,
    /// The column's name, or `column 2` if it has none. `None` if a rule gave the field.
    pub column: Option<String>,
    /// What the values count, such as `minutes` or `dates`.
    pub unit: Option<String>,
    /// How the field was worked out, such as `release + 3 × size`.
    pub rule: Option<String>,
}

impl Reading {
    pub(super) fn new(
        sheet: Option<String>,
        layout: &Layout,
        times: &Times,
        mut rules: ByRole<Option<String>>,
        options: &ReadOptions,
    ) -> Self {
        let (spelling, habits) = (&times.spelling, times.spelling.habits);
        let (named, stated) = (layout.units[Role::Size], options.unit.filter(|_| spelling.unit_used));
        let (time_unit, size_unit) = match habits.notation {
            Some(Notation::Date(_)) => (Some("dates".into()), named.or(stated)),
            Some(Notation::Clock) => (Some("times of day".into()), named.or(stated)),
            _ => {
                let epoch =
                    habits.format.filter(|&format| format != TimeFormat::Plain).map(TimeFormat::meaning);
                let plain = habits.time_unit.or(stated).or(named).map(|unit| unit.to_string());
                (epoch.or(plain), named.or(stated).or(habits.time_unit))
            }
        };
        let size_unit = if spelling.unit_in_cell {
            Some("durations".into())
        } else {
            size_unit.map(|unit| unit.to_string())
        };
        let source = |(field, role)| {
            let rule = rules[role].take();
            let column =
                layout.columns[role].filter(|column| rule.is_none() && !layout.passed_over.contains(column));
            let column = column.map(|column| layout.label(column));
            let unit = match role {
                Role::Size => size_unit.clone(),
                _ => time_unit.clone().filter(|_| Role::INSTANTS.contains(&role)),
            };
            let unit = unit.filter(|_| column.is_some());
            (column.is_some() || rule.is_some()).then_some(FieldSource { field, column, unit, rule })
        };
        Self {
            sheet,
            fields: JOBS.all_fields().map(|field| (field.name, field.role)).filter_map(source).collect(),
            passed_over: layout.passed_over.iter().map(|&column| layout.label(column)).collect(),
        }
    }
}

impl fmt::Display for FieldSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.field)?;
        match (&self.rule, &self.column) {
            (Some(rule), _) => write!(f, " = {}", printable(rule))?,
            (None, Some(column)) if column != self.field => write!(f, " = {}", quoted(column))?,
            _ => {}
        }
        self.unit.iter().try_for_each(|unit| write!(f, " ({unit})"))
    }
}

/// One line, and a second if columns were passed over.
impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sheet = self.sheet.as_ref().map(|sheet| format!(" from sheet {}", quoted(sheet)));
        let fields: Vec<String> = self.fields.iter().map(FieldSource::to_string).collect();
        let fields = if fields.is_empty() { "no rows".into() } else { fields.join(", ") };
        write!(f, "read{}: {fields}", sheet.unwrap_or_default())?;
        if !self.passed_over.is_empty() {
            write!(f, "\npassed over: {}", listed(&self.passed_over))?;
        }
        Ok(())
    }
}
