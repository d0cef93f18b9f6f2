//! The rows of Slurm's `sacct -P` that are no jobs, or have no size.

use crate::columns::{Form, Layout};
use crate::fields::Role;
use crate::input::{Cells, Separator};
use crate::quoting::Tallies;

pub(super) const ONE_MACHINE: &str = "processor counts are ignored: each job of the log takes one machine";

/// The columns that tell what became of a job.
pub(super) struct Sacct {
    id: Option<usize>,
    size: Option<usize>,
    state: Option<usize>,
    start: Option<usize>,
    end: Option<usize>,
    /// The column that is read for the job's wait or end.
    after_wait: Option<usize>,
    /// The size is the time limit, which a job has before it runs.
    is_limit: bool,
}

impl Sacct {
    /// `None` unless the table is the output of `sacct`. Without a size, that is known by its bars.
    pub(super) fn new(layout: &Layout, separator: Separator) -> Option<Self> {
        let find = |start: &str| layout.names.iter().position(|name| name.trim_end_matches("Raw") == start);
        let ([id, state, start, end], size) =
            (["JobID", "State", "Start", "End"].map(find), layout.columns[Role::Size]);
        let is_sizeless = id.and(start).is_some() && size.is_none() && separator == Separator::Bar;
        let after_wait = layout.columns[Role::Wait].or(layout.columns[Role::End]);
        let is_limit = size.is_some_and(|column| layout.names[column].starts_with("Timelimit"));
        (layout.form == Form::Slurm || is_sizeless).then_some(Self {
            id,
            size,
            state,
            start,
            end,
            after_wait,
            is_limit,
        })
    }

    /// Whether the row is a job to read. What is left out or may surprise is counted in `notes`.
    pub(super) fn keeps(&self, line: usize, cells: &Cells, notes: &mut Tallies) -> bool {
        let cell = |column: Option<usize>| column.map_or("", |column| cells.get(column));
        let is_unknown = |column| ["Unknown", "None"].contains(&cell(column));
        let (id, size, state) = (cell(self.id), cell(self.size), cell(self.state));
        let is_zero = !size.is_empty() && size.chars().all(|c| "0:".contains(c));
        let has_not_run = [self.start, self.end, self.after_wait].into_iter().any(is_unknown)
            || ["PENDING", "RUNNING", "SUSPENDED", "REQUEUED"].contains(&state)
            || (is_zero && (state.starts_with("CANCELLED") || self.state.or(self.start).is_none()));
        let (noun, reason) = if id.contains('.') {
            // A step is written 101.batch or 101_7.0, and runs within its job's time.
            ("job step", "left out: a step is part of its job")
        } else if !self.is_limit && has_not_run {
            ("job", "that never ran or had not ended left out, and not counted in n")
        } else if self.is_limit && ["UNLIMITED", "Partition_Limit", "INVALID"].contains(&size) {
            ("job", "with no time limit left out, and not counted in n")
        } else if is_unknown(self.after_wait) {
            ("job", "with no start left out, and not counted in n")
        } else {
            // The jobs of an array that have not begun share a row, such as 102_[1-50].
            if id.contains("_[") && id.contains(['-', ',']) {
                notes.add(
                    line,
                    "row",
                    "of a job array counted as only one job each; `sacct --array` gives each job a row",
                );
            }
            return true;
        };
        notes.add(line, noun, reason);
        false
    }
}
