//! The upper bound: a Lagrangian relaxation in which jobs may repeat.
//!
//! Give a job of value w a price μ in [0, w] and the reduced profit w − μ. L(t) is the most profit that one
//! machine can collect from time t on. A partial schedule can then reach at most
//!
//! > its value + the prices of the unused jobs that can still start + Σ L(time a machine falls free).
//!
//! This holds for any prices. They are searched for in floats, with the basic operations only, so
//! that the search is the same on every machine, and then fixed as whole numbers, which make
//! a bound a proof with no tolerance.

mod frontier;
mod guide;
mod path;
mod prices;
mod subgradient;
#[cfg(test)]
mod tests;
mod tighten;
mod walk;

pub use guide::{Guide, Load};
pub use prices::Prices;
pub use subgradient::{Descent, Multiplier, Subgradient};
