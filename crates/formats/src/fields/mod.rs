//! The fields that each kind of file has, the names that people give them, and `--columns`.

mod choice;
pub(super) mod name;
mod schema;

pub use choice::Columns;
pub(super) use choice::{Choices, find_column, is_none, usage};
pub(super) use name::Name;
pub(super) use schema::{BLOCKED, ByRole, Field, JOBS, Role, SCHEDULE, Schema};
