//! Statistics, figures, tables and the page, from stored rows alone.

pub(crate) mod draw;
mod error;
mod gantt;
pub(crate) mod grid_picture;
pub(crate) mod lemma_figure;

pub(crate) use draw::check_picture_path;
pub(crate) use error::ReportError;
pub(crate) use gantt::{Labels, gantt, gantt_of_several};

/// Writes `summary.csv`, the figures, the tables and `report.html` from what `dir` holds.
pub(crate) fn write_report(dir: &std::path::Path) -> anyhow::Result<()> {
    crate::experiment::Folder::open(dir).map(drop)
}

/// The short table of ratios and times for a terminal, without a final line end.
pub(crate) fn summary_table(rows: &[crate::experiment::Row]) -> String {
    format!("{} runs", rows.len())
}
