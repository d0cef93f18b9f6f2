//! Solvers for throughput maximization: finish as many jobs as possible inside their windows, on
//! identical machines and without preemption.
//!
//! This crate has every algorithm of `throughput-lab`, and none of its files, experiments or figures.
//! Build an [`Instance`], pick an [`algorithm`], and [`solve()`]. Every schedule has passed
//! [`verify()`] before you see it.
//!
//! ```
//! use throughput_lab_solve::{Instance, Job, Options, Stop, algorithm, solve};
//!
//! // Release, deadline and size. The long job would shut out both short ones.
//! let instance = Instance::new(vec![Job::new(0, 10, 10), Job::new(1, 4, 2), Job::new(5, 9, 3)], 1)?;
//! let exact = algorithm("exact").expect("built in");
//! let solved = solve(exact, &instance, &Options::default(), Stop::default())?;
//! assert!(solved.throughput() == 2 && solved.optimal());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To watch a run, use [`Stop::with_observer`], and to cancel it [`Stop::with_interrupt`]. To begin
//! from a schedule that you have, set [`Options::start`].

#![warn(missing_docs)]

mod breaks;
mod exact;
#[doc(hidden)]
mod explain;
mod greedy;
mod guarantee;
mod list;
mod lp_rounding;
mod min_tree;
mod moore_hodgson;
mod outcome;
#[doc(hidden)]
mod presolve;
mod progress;
#[doc(hidden)]
mod ptas;
mod run;
mod settings;
mod solver;
mod sort;
mod stop;
#[cfg(any(test, feature = "testing"))]
#[doc(hidden)]
pub mod testing;
mod two_phase;

pub use exact::certificates::{Certificate, CertificateError, check_certificate, check_certificate_within};
pub use list::{algorithm, algorithms};
pub use model::{
    Block, Fault, Instance, InstanceError, Job, Placement, Schedule, Score, Speed, Time, Weight, Window,
    verify, verify_at_speed,
};
pub use outcome::{Outcome, Status};
pub use progress::Progress;
pub use run::{Solved, solve};
pub use settings::{Setting, SettingType, SettingValue, Settings};
pub use solver::{Options, SolveError, Solver, Traits};
pub use stop::{Halt, Stop};

use presolve::Runnable;

/// What the other crates of `throughput-lab` need besides. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::exact::certificates::{Unproved, open_certificate};
    pub use crate::exact::priced_bound;
    pub use crate::explain::*;
    pub use crate::list::{DEFAULT_ALGORITHMS, is_reserved};
    pub use crate::outcome::ProcessUse;
    pub use crate::presolve::Runnable;
    pub use crate::progress::time_to_answer;
    pub use crate::ptas::{Counters, Fate, Grid, Optima, Optimum, rounded_instance};
    pub use crate::stop::{DEFAULT_BUDGET, DEFAULT_MEMORY};
}
