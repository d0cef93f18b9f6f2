//! Instance, schedule and blocked-interval files, in and out.
//!
//! A file passes through these modules in one direction, and each imports only from those before it:
//!
//! | module | its one job |
//! |---|---|
//! | `value` | the text of one cell becomes a number, a date or a duration |
//! | `input` | bytes, a workbook or columns in memory become lines, and a line becomes cells |
//! | `fields`, `options` | what a file must hold, and what the user says about it |
//! | `columns` | the names of a header say which column holds which field |
//! | `table` | the rows of a table, of JSON or of a workload log are found and handed on |
//! | `times` | the times of a whole file get one reading and one scale |
//! | `instance`, `schedule`, `blocked` | the rows get their meaning |

mod blocked;
mod columns;
mod error;
#[cfg(any(test, fuzzing))]
pub mod exercise;
mod fields;
mod input;
mod instance;
mod options;
mod output;
mod quoting;
mod schedule;
mod table;
#[cfg(test)]
mod tests;
mod times;
mod value;
mod words;

pub use blocked::BlockedFile;
pub use error::FormatError;
pub use fields::Columns;
pub use input::{Cell, Source};
pub use input::{columns_as_csv, input_name, read_text};
pub use instance::{FieldSource, JobFile, Reading};
pub use instance::{Ids, write_blocked, write_instance};
pub use options::{DayStart, ReadOptions, Slack, Stretch};
pub use output::{DRAFT_PREFIX, check_output, check_table_name, write_atomically, write_atomically_with};
pub use quoting::{counted, printable, protect_cell, quoted, shell_quote, unprotect_cell};
pub use schedule::{Entry, ScheduleFile, Timetable};
pub use times::{Clock, Units};
pub use value::{DateOrder, Decimal, DecimalMark, TimeFormat, TimeUnit};
