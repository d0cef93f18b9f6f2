//! Which column holds which field: by the header's names, or by the user's `--columns`.

mod advice;
mod choice;
mod layout;
mod name;
mod pick;
mod schema;

pub use choice::Columns;
pub(super) use layout::{Form, Layout, Request, Row, Sink};
pub(super) use name::{Name, is_total, unit_in};
pub(super) use pick::pick;
pub(super) use schema::{BLOCKED, ByRole, JOBS, Role, SCHEDULE, Schema};
