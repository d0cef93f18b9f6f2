//! Throughput maximization: finish as many jobs as possible inside their windows, on identical
//! machines and without preemption.
//!
//! Build an [`Instance`], pick an [`algorithm`], and [`solve()`]. Every schedule has passed
//! [`verify()`] before you see it.
//!
//! ```
//! use throughput_lab::{Instance, Job, Options, Stop, algorithm, solve};
//!
//! // Release, deadline and size. The long job would shut out both short ones.
//! let jobs = vec![Job::new(0, 10, 10), Job::new(1, 4, 2), Job::new(5, 9, 3)];
//! let instance = Instance::new(jobs, 1)?;
//!
//! let exact = algorithm("exact").expect("built in");
//! let solved = solve(exact, &instance, &Options::default(), Stop::default())?;
//! assert_eq!(solved.throughput(), 2);
//! assert!(solved.optimal());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To work with files and tables, in their own ids and units, describe them as an [`Input`]. Then [`Solve`],
//! [`Input::verify`] and [`Outputs`] do what the commands `solve` and `verify` do, and print nothing.
//!
//! To compare an algorithm of your own with the built-in ones, implement [`Solver`] and give it to
//! a [`Sweep`], which writes the same rows, figures and report as the `sweep` command.
//! `examples/own_algorithm.rs` does so.

#![warn(missing_docs)]

mod cli;
mod library;
mod problem;

#[doc(hidden)]
pub use cli::{run_command, run_command_line};
pub use formats::{
    Cell, Columns, DateOrder, DayStart, DecimalMark, FieldSource, FormatError, JobFile, ReadOptions, Reading,
    Slack, Source, Stretch, TimeFormat, TimeUnit,
};
pub use lab::answer::{Answer, Problem};
pub use lab::generate::{Family, FamilyError, Shape};
pub use lab::hunt::{Hunt, HuntError, Worst};
pub use lab::{Event, Improvement, Row};
pub use library::{Sweep, SweepError, SweepResults};
pub use model::{
    Block, Fault, Instance, InstanceError, Job, Placement, Schedule, Score, Speed, Time, Weight, Window,
    verify, verify_at_speed,
};
#[doc(hidden)]
pub use problem::limits;
pub use problem::{
    Error, Generate, Generated, Input, Machines, Outputs, Solve, SolveOptions, Step, Verdict, VerifyOptions,
};
#[doc(hidden)]
pub use solve::internal::priced_bound;
pub use solve::{
    Certificate, CertificateError, Halt, Options, Outcome, Progress, Setting, SettingType, SettingValue,
    Settings, SolveError, Solved, Solver, Status, Stop, Traits, algorithm, algorithms, check_certificate,
    check_certificate_within, settings, solve,
};
