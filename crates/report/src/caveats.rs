//! What a number does not say by itself, worded once for the terminal, the tables, the figures and
//! the page.

use std::collections::BTreeMap;

use super::style::Style;
use super::words::listed;
use formats::counted;
use lab::experiment::Row;
use solve::internal::Counters;

pub(super) const BY_WEIGHT: &str = "By weight: a ratio is the weight on time over the optimal weight.";
/// Follows a time that holds more than the solving.
pub(super) const WHOLE_PROCESS: &str = "†";
pub(super) const WHOLE_PROCESS_NOTE: &str = "†: counted as the time of the whole process, start-up included: no time of the program's own is on record.";

/// How much of the paper's method some runs used.
#[derive(Clone, Copy, Default)]
pub(super) struct PaperUse {
    /// The runs that drew a grid, and those whose reductions changed no job.
    pub grids: usize,
    pub unreduced: usize,
    /// The runs that filled the table, and those that went below its root.
    pub tables: usize,
    pub left_root: usize,
}

impl PaperUse {
    pub fn of<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Self {
        let mut used = Self::default();
        for counters in rows.into_iter().filter_map(|row| Counters::parse(&row.details)) {
            used.grids += 1;
            used.unreduced += usize::from(counters.reduced_nothing());
            used.tables += usize::from(counters.left_root().is_some());
            used.left_root += usize::from(counters.left_root() == Some(true));
        }
        used
    }

    /// The counts in a sentence about the runs of `name`; `None` if none drew a grid.
    pub fn sentence(self, name: &str) -> Option<String> {
        let Self { grids, unreduced, tables, left_root } = self;
        let runs = counted(grids, format!("{name} run").trim_start());
        let reductions = match unreduced {
            0 => format!("The reductions changed a job in {grids} of {runs}"),
            _ => format!("The reductions changed nothing in {unreduced} of {runs}"),
        };
        (grids > 0).then(|| match (tables, unreduced) {
            (0, 0) => format!("{reductions}."),
            (0, 1) => format!("{reductions}, which was then an exact search."),
            (0, _) => format!("{reductions}, which were then exact searches."),
            _ if left_root == tables => format!("{reductions}; {left_root} of {tables} left the root."),
            _ => format!(
                "{reductions}; {left_root} of {tables} left the root, and the rest used no recursion."
            ),
        })
    }
}

/// For each of the paper's algorithms among `rows`, how much of the paper's method it used.
pub(super) fn paper_counts<'a>(rows: impl IntoIterator<Item = &'a Row>, style: &Style) -> Vec<String> {
    by_algorithm(rows).filter_map(|(name, used)| used.sentence(style.name(name))).collect()
}

/// Which algorithms among `rows` have the paper's reductions, but not its dynamic program.
pub(super) fn search_note<'a>(rows: impl IntoIterator<Item = &'a Row>, style: &Style) -> Option<String> {
    let searches = by_algorithm(rows).filter(|(_, used)| used.grids > 0 && used.tables == 0);
    let names: Vec<&str> = searches.map(|(name, _)| style.name(name)).collect();
    let verb = if names.len() == 1 { "searches" } else { "search" };
    (!names.is_empty()).then(|| {
        format!(
            "{} {verb} where the paper fills a table, so the paper's time bound does not apply.",
            listed(&names)
        )
    })
}

/// The counts, then the note on searching.
pub(super) fn of_paper(rows: &[&Row], style: &Style) -> Vec<String> {
    let rows = || rows.iter().copied();
    paper_counts(rows(), style).into_iter().chain(search_note(rows(), style)).collect()
}

fn by_algorithm<'a>(rows: impl IntoIterator<Item = &'a Row>) -> impl Iterator<Item = (&'a str, PaperUse)> {
    let mut groups: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
    for row in rows.into_iter().filter(|row| !row.details.is_empty()) {
        groups.entry(&row.algorithm).or_default().push(row);
    }
    groups.into_iter().map(|(name, rows)| (name, PaperUse::of(rows)))
}
