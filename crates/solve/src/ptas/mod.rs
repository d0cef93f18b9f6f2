//! The paper's algorithms. `docs/paper.md` maps each of its statements to the code here.
//!
//! - Dylan Hyatt-Denesik, Mirmahdi Rahgoshay, Mohammad R. Salavatipour, "Approximations for
//!   Throughput Maximization".

mod accuracy;
mod bicriteria;
mod counters;
mod few_windows;
mod grid;
mod lemmas;
mod reduce;
mod scheme;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use bicriteria::Bicriteria;
pub use bicriteria::rounded_instance;
pub use counters::Counters;
pub(crate) use few_windows::FewWindows;
pub use grid::Grid;
pub use lemmas::{Optima, Optimum};
pub use reduce::Fate;
use reduce::{Reduced, Steps};
pub(crate) use scheme::{PTAS, PTAS_COARSE};
pub(crate) use table::PtasTable;
