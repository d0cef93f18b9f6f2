//! Two questions that follow a schedule: why a job is late, and how many machines would hold every job.

mod fewest;
mod intervals;
mod late;
mod load;
#[cfg(test)]
mod tests;

pub use fewest::{Fewest, FewestError, MachinesBound, fewest_machines};
pub use late::{Late, LateJobs, MOST_NAMED, Reason};
