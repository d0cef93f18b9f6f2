//! Everything between a solver and a report: drawing instances, explaining one run, and running many.
//!
//! This crate is a part of `throughput-lab`, which is the library to depend on.

pub mod answer;
pub mod experiment;
pub mod generate;
