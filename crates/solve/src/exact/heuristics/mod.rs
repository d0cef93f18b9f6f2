//! Primal heuristics: they find schedules, and prove nothing.

pub mod admm;
pub mod baselines;
pub mod carlier;
pub mod greedy;
