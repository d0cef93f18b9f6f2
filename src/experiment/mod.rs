//! Plan, run, store, check and hunt.

pub(crate) mod hunt;
pub(crate) mod lemmas;
