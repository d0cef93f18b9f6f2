//! Statistics, figures, tables and the page, from stored rows alone.

mod caveats;
mod draw;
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
mod plot;
mod ranking;
mod report;
mod selection;
mod study;
mod style;
mod summary;
mod summary_csv;
mod tables;
#[cfg(test)]
mod testing;
mod tuning;
mod words;

pub use draw::check_picture_path;
pub use error::ReportError;
pub use gantt::{check_gantt_path, gantt, gantt_of_several, gantt_svg};
pub use labels::Labels;
pub use plot::{Plotted, overview, plot, standings, summary, svg_figures, table_data, write_report};
pub use report::PAGE;
pub use tables::TableData;
