//! Everything between a solver and a report: drawing instances, explaining one run, and running many.
//!
//! An [`Experiment`] is what the user said. It is resolved into a [`Plan`], whose runs a [`Grid`] numbers.
//! A [`Sweep`] has a [`Crew`] make them, and stores each as a [`Row`] of a [`Folder`].
//!
//! This crate is a part of `throughput-lab`, which is the library to depend on.

pub mod answer;
pub mod check;
mod commands;
mod crew;
mod digest;
mod external;
pub mod generate;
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
mod trace;
mod worth;

pub use commands::Commands;
pub use crew::{Crew, Event, Observer};
pub use grid::{Grid, Shard};
pub use merge::merge;
pub use plan::{Experiment, List, Machines, Mebibytes, One, PictureKind, Plan, PlotOptions, SettingValues};
pub use reuse::Reuse;
pub use row::Row;
pub use settle::{Remark, faults, known_conflicts, refuted_claims};
pub use solve::internal::time_to_answer;
pub use solvers::{Loaded, choose, load_solver, unread};
pub use store::{Claim, Folder, Provenance};
pub use sweep::{Sweep, Written, default_folder};
pub use trace::{Improvement, TraceRow};
pub use worth::Worth;
