//! Throughput maximization: finish as many jobs as possible inside their windows.

mod cli;
mod experiment;
mod formats;
mod generate;
mod model;
mod report;
mod solve;

#[doc(hidden)]
pub use cli::run_command_line;
pub use model::{Fault, Instance, InstanceError, Job, Placement, Schedule, Time, verify};
pub use solve::{Halt, Options, Outcome, SolveError, Solved, Solver, Status, Stop, Traits, algorithm, solve};
