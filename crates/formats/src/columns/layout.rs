//! What is asked of a file, where the file keeps it, and one of its rows.

use crate::error::{FormatError, Result};
use crate::fields::{ByRole, Role, Schema};
use crate::input::{Cells, Separator};
use crate::options::ReadOptions;
use crate::value::{TimeUnit, is_value};

/// What to read from a file.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub schema: &'static Schema,
    pub options: &'a ReadOptions,
    /// Each row stands under a key of a JSON object, which is its id unless a column is named as one.
    pub is_keyed: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    Table,
    /// A log in the Standard Workload Format.
    Swf,
    /// The output of Slurm's `sacct`.
    Slurm,
}

/// Where a file keeps each field of its schema.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub form: Form,
    /// One for each column, empty if it has none.
    pub names: Vec<String>,
    pub columns: ByRole<Option<usize>>,
    /// The units that the header states.
    pub units: ByRole<Option<TimeUnit>>,
    /// The columns that hold something and are not read.
    pub passed_over: Vec<usize>,
    /// The id's column has a name such as `CaseID`. It counts only if it tells the jobs apart.
    pub id_is_guessed: bool,
    /// The refusal that is due if the column of [`Role::Day`], which nobody asked for, has two values.
    pub several_days: Option<FormatError>,
    /// `None` for JSON and for the Standard Workload Format.
    pub separator: Option<Separator>,
    /// Whether a program wrote the numbers, so that a point is always a decimal point.
    pub is_typed: bool,
    pub warnings: Vec<String>,
}

impl Layout {
    pub fn has(&self, role: Role) -> bool {
        self.columns[role].is_some()
    }

    /// Whether two fields are read from one column.
    pub fn shares(&self, first: Role, second: Role) -> bool {
        self.has(first) && self.columns[first] == self.columns[second]
    }

    /// The columns of the points in time and of the size.
    pub fn time_columns(&self) -> impl Iterator<Item = usize> + Clone {
        Role::INSTANTS.into_iter().chain([Role::Size]).filter_map(|role| self.columns[role])
    }

    /// Whether `cells` has a value wherever a row has a time.
    pub fn has_times(&self, cells: &Cells) -> bool {
        self.time_columns().next().is_some() && self.time_columns().all(|column| is_value(cells.get(column)))
    }

    /// What messages call a column.
    pub fn label(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => format!("column {}", column + 1),
            name => name.into(),
        }
    }
}

/// One row of a file, whatever its form.
pub struct Row<'a> {
    pub line: usize,
    pub cells: &'a Cells,
    pub layout: &'a Layout,
}

impl<'a> Row<'a> {
    /// The trimmed text of a field, or `None` if the file has no such column.
    pub fn get(&self, role: Role) -> Option<&'a str> {
        Some(self.cells.get(self.layout.columns[role]?))
    }
}

/// Takes each row as it is read.
pub type Sink<'a> = &'a mut dyn FnMut(&Row) -> Result<()>;
