//! What is asked of a file, where the file keeps it, and one of its rows.

use super::choice::Columns;
use super::schema::{ByRole, Role, Schema};
use crate::error::{FormatError, Result};
use crate::input::{Cells, Separator};
use crate::value::{TimeUnit, is_value};

/// What to read from a file. All but the schema is what the user's flags say.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub schema: &'static Schema,
    pub columns: Option<&'a Columns>,
    pub weighted: bool,
    pub windows: bool,
    pub required: Option<&'a str>,
    pub has_release: bool,
    /// Times that are small numbers stand for times of day.
    pub has_coded_clocks: bool,
    pub has_deadline_rule: bool,
    /// The deadline rule needs each job's logged wait.
    pub wait: bool,
    /// Sizes are a log's requested run times.
    pub requested: bool,
}

impl Request<'_> {
    /// For a file whose header must speak for itself.
    pub fn plain(schema: &'static Schema) -> Self {
        let (weighted, windows, has_release, has_deadline_rule, wait, requested) = Default::default();
        Self {
            schema,
            columns: None,
            weighted,
            windows,
            required: None,
            has_release,
            has_coded_clocks: false,
            has_deadline_rule,
            wait,
            requested,
        }
    }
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
    /// The refusal that is due if the column of [`Role::Day`], which nobody asked for, has two values.
    pub several_days: Option<FormatError>,
    /// `None` for JSON and for the Standard Workload Format.
    pub separator: Option<Separator>,
    /// Whether a program wrote the numbers, so that a point is always a decimal point.
    pub is_typed: bool,
    pub warnings: Vec<String>,
}

impl Layout {
    /// Whether `cells` has a value wherever a row has a time.
    pub fn has_times(&self, cells: &Cells) -> bool {
        let mut columns =
            Role::INSTANTS.into_iter().chain([Role::Size]).filter_map(|role| self.columns[role]).peekable();
        columns.peek().is_some() && columns.all(|column| is_value(cells.get(column)))
    }

    /// What messages call a column.
    pub fn label(&self, column: usize) -> String {
        if self.names[column].is_empty() {
            format!("column {}", column + 1)
        } else {
            self.names[column].clone()
        }
    }
}

/// One row's trimmed text for each field, or `None` where the file has no such column.
pub struct Row<'a> {
    pub line: usize,
    pub cells: ByRole<Option<&'a str>>,
    pub layout: &'a Layout,
}

/// Takes each row as it is read.
pub type Sink<'a> = &'a mut dyn FnMut(&Row) -> Result<()>;
