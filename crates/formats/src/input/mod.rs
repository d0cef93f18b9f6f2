//! Whatever holds a table becomes lines of text: a plain or packed file, a workbook, or columns in memory.

mod grid;
mod ods;
mod sheet;
mod source;
mod split;
mod text;
mod workbook;
mod xls;

pub use grid::Cell;
pub use grid::columns_as_csv;
pub(super) use grid::{from_columns, transposed};
pub use source::Source;
pub(super) use source::unpack;
pub use source::{input_name, read_text};
pub(super) use split::{BadQuote, Cells, MAX_LINES_IN_ROW, Separator, comment, is_blank};
pub(super) use text::{Lines, MAX_LINE, MAX_WITHOUT_ROW, endless, long_line, unreadable};
pub(super) use workbook::Sheet;
