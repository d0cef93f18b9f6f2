use super::Solver;
use super::exact::Exact;
use super::greedy::{EarliestFinish, Jackson, ShortestFirst};
use super::lp_rounding::LpRounding;
use super::moore_hodgson::MooreHodgson;
use super::ptas::{Bicriteria, FewWindows, PTAS, PTAS_COARSE, PtasTable};
use super::two_phase::TwoPhase;

/// Every built-in algorithm, in the order of tables and legends.
const ALGORITHMS: &[&dyn Solver] = &[
    &Jackson,
    &ShortestFirst,
    &EarliestFinish,
    &PTAS,
    &Exact,
    &PtasTable,
    &FewWindows,
    &Bicriteria,
    &PTAS_COARSE,
    &TwoPhase,
    &LpRounding,
    &MooreHodgson,
];

/// What a sweep runs unless told otherwise.
pub const DEFAULT_ALGORITHMS: &[&str] = &["jackson", "shortest-first", "earliest-finish", "ptas", "exact"];

/// Whether no user's algorithm may have this name. Those that were built in after version 0.1.0 are
/// not reserved, as plans and folders written before then may use their names.
pub fn is_reserved(name: &str) -> bool {
    DEFAULT_ALGORITHMS.contains(&name) || ["ptas-table", "few-windows", "bicriteria"].contains(&name)
}

/// Every built-in algorithm.
pub fn algorithms() -> impl Iterator<Item = &'static dyn Solver> + Clone {
    ALGORITHMS.iter().copied()
}

/// The built-in algorithm of this name, such as `"exact"`, `"ptas"` or `"earliest-finish"`.
pub fn algorithm(name: &str) -> Option<&'static dyn Solver> {
    algorithms().find(|solver| solver.name() == name)
}
