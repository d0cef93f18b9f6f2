//! The rows of Slurm's `sacct -P` that are no jobs, or have no size.

use crate::columns::{Form, Layout, Role};
use crate::input::{Cells, Separator};
use crate::quoting::Tally;

/// Tells those rows from the others, and counts them.
#[derive(Default)]
pub(super) struct LeftOut {
    id: Option<usize>,
    size: Option<usize>,
    state: Option<usize>,
    start: Option<usize>,
    /// The column that is read for the job's wait or end.
    after_wait: Option<usize>,
    /// The size is the time limit, which a job has before it runs.
    is_limit: bool,
    steps: Tally,
    sizeless: Tally,
}

impl LeftOut {
    /// `None` unless the table is the output of `sacct`. Without a size, that is known by its bars.
    pub(super) fn new(layout: &Layout) -> Option<Self> {
        let find = |start: &str| layout.names.iter().position(|name| name.trim_end_matches("Raw") == start);
        let (id, size, start) = (find("JobID"), layout.columns[Role::Size], find("Start"));
        let is_sizeless =
            id.and(start).is_some() && size.is_none() && layout.separator == Some(Separator::Bar);
        (layout.form == Form::Slurm || is_sizeless).then(|| Self {
            id,
            size,
            state: find("State"),
            start,
            after_wait: layout.columns[Role::Wait].or(layout.columns[Role::End]),
            is_limit: size.is_some_and(|column| layout.names[column].starts_with("Timelimit")),
            ..Self::default()
        })
    }

    /// Whether the row is left out.
    pub(super) fn takes(&mut self, line: usize, cells: &Cells) -> bool {
        let cell = |column: Option<usize>| column.map_or("", |column| cells.get(column));
        let is_unknown = |column| ["Unknown", "None"].contains(&cell(column));
        let (size, state) = (cell(self.size), cell(self.state));
        let is_zero = !size.is_empty() && size.chars().all(|c| "0:".contains(c));
        let has_no_size = is_unknown(self.after_wait)
            || if self.is_limit {
                ["UNLIMITED", "Partition_Limit", "INVALID"].contains(&size)
            } else {
                is_unknown(self.start)
                    || ["PENDING", "RUNNING", "SUSPENDED"].contains(&state)
                    || (is_zero && (state.starts_with("CANCELLED") || self.state.or(self.start).is_none()))
            };
        // A step is written 101.batch or 101_7.0, and runs within its job's time.
        let is_step = cell(self.id).contains('.');
        if is_step {
            self.steps.add(line);
        } else if has_no_size {
            self.sizeless.add(line);
        }
        is_step || has_no_size
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let lack = match (self.is_limit, self.after_wait) {
            (true, None) => "with no time limit",
            (true, Some(_)) => "with no time limit or no start",
            (false, _) => "that never ran or had not ended",
        };
        [
            Some("processor counts are ignored: each job of the log takes one machine".into()),
            self.steps.warning("job step", "left out: a step is part of its job"),
            self.sizeless.warning("job", &format!("{lack} left out, and not counted in n")),
        ]
        .into_iter()
        .flatten()
    }
}
