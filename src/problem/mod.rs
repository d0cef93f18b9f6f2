//! The calls on one problem: read it, solve it, verify a schedule of it, or draw it from a family.
//! They print nothing. The command line and the Python package are both callers of them.

mod certificate;
mod explain;
mod generate;
mod input;
pub mod limits;
mod machines;
mod options;
mod outputs;
mod solve;
mod verify;

pub use self::solve::{Solve, Step};
pub use generate::{Generate, Generated};
pub use input::Input;
pub use machines::Machines;
pub use options::SolveOptions;
pub use outputs::Outputs;
pub(crate) use outputs::is_dash;
pub use verify::{Verdict, VerifyOptions};

/// Why a call gave no answer. A message names an option by its flag, as in `--time-limit`.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or a table cannot be read or written.
    #[error(transparent)]
    File(#[from] formats::FormatError),
    /// The call cannot be made with these options or this input.
    #[error("{0}")]
    Usage(String),
    /// The algorithm does not take such an instance, or found no answer.
    #[error("{0}")]
    Unsolved(String),
    /// The algorithm broke down, or the verifier rejected its schedule.
    #[error("{0}")]
    Failed(String),
}

impl Error {
    fn usage(cause: impl std::fmt::Display) -> Self {
        Self::Usage(cause.to_string())
    }
}

type Result<T, E = Error> = std::result::Result<T, E>;

/// Returns an [`Error::Usage`] with this text.
macro_rules! refuse {
    ($($text:tt)*) => { return Err($crate::Error::Usage(format!($($text)*))) };
}
use refuse;
