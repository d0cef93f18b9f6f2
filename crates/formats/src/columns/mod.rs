//! Which column holds which field: by the header's names, or by the user's `--columns`.

mod advice;
mod guess;
mod layout;
mod pick;

pub(super) use layout::{Form, Layout, Request, Row, Sink};
pub(super) use pick::pick;
