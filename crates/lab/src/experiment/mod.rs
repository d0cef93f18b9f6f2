//! Plan, run, store, check and hunt.
//!
//! [`Settings`] are resolved into a [`Plan`], whose runs a [`Grid`] numbers. A [`Sweep`] has a
//! [`Crew`] make them and stores each as a [`Row`] of a [`Folder`].

pub mod check;
mod commands;
mod digest;
mod external;
mod files;
mod grid;
pub mod hunt;
pub mod lemmas;
mod merge;
mod plan;
mod reuse;
mod row;
mod run;
mod settle;
mod solvers;
mod store;
mod sweep;
mod worth;

pub use commands::Commands;
pub use external::time_to_answer;
pub use grid::{Grid, Shard};
pub use merge::merge;
pub use plan::{List, Mebibytes, One, PictureKind, Plan, PlotOptions, Settings};
pub use reuse::Reuse;
pub use row::Row;
pub use run::Crew;
pub use settle::{Remark, faults, refuted_claims};
pub use solvers::{Loaded, load_solver};
pub use store::{Folder, Provenance};
pub use sweep::{Sweep, Written, default_folder};
