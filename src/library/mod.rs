//! A sweep as library users and the command line call it. It stands above `lab`, as it joins an
//! experiment to its report.

mod results;
mod sweep;

pub use results::SweepResults;
pub use sweep::Sweep;

/// Why a sweep could not be planned or stored. A run that fails is no such error, but a row.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct SweepError(String);

fn sweep_error(error: impl Into<anyhow::Error>) -> SweepError {
    SweepError(format!("{:#}", error.into()))
}
