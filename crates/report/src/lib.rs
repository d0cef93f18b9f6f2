//! Statistics, figures, tables and the page, from stored rows alone.

mod caveats;
mod contents;
pub mod draw;
mod error;
mod factor;
mod figures;
mod files;
mod gantt;
pub mod grid_picture;
mod interval;
mod labels;
pub mod lemma_figure;
mod page;
mod pairs;
mod publish;
mod selection;
mod study;
mod style;
mod summary;
mod summary_csv;
mod tables;
#[cfg(test)]
mod testing;
mod words;

use std::path::Path;

pub use contents::{Report, summary_table};
pub use draw::check_picture_path;
pub use error::ReportError;
pub use files::holds_report;
pub use gantt::{check_gantt_path, gantt, gantt_of_several, gantt_svg};
pub use labels::Labels;

use lab::experiment::Folder;

/// The page, within a result folder.
pub const PAGE: &str = "report.html";

/// Writes `summary.csv`, the figures, the tables and `report.html` from what `dir` holds, as its plan
/// asks. Gives a sentence for each wish of the plan that could not be met.
pub fn write_report(dir: &Path) -> anyhow::Result<Vec<String>> {
    let folder = open_folder(dir)?;
    let report = Report::new(&folder.rows, &folder.provenance, &folder.plan.plot)?;
    report.write(&folder, dir)?;
    Ok(report.unmet)
}

/// Opens a folder to report on. Rows of format 1 do not say whether an outside program timed itself,
/// so its times are taken to hold its start-up.
pub fn open_folder(dir: &Path) -> anyhow::Result<Folder> {
    let mut folder = Folder::open(dir)?;
    for row in &mut folder.rows {
        if row.seconds.is_some() && folder.plan.program(&row.algorithm).is_some() {
            row.whole_process.get_or_insert(true);
        }
    }
    Ok(folder)
}
