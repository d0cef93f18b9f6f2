//! Plan, run, store, check and hunt.

pub(crate) mod hunt;
pub(crate) mod lemmas;
mod plan;
mod row;
mod solvers;
mod store;

pub(crate) use plan::Plan;
pub use row::Row;
pub(crate) use solvers::load_solver;
pub(crate) use store::{Folder, Provenance};
