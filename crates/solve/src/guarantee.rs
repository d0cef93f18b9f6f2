//! What the guarantees of the approximations have in common.

use model::Instance;

use crate::{Options, Solver};

/// Whether a schedule stays valid when machines trade their jobs.
pub(super) fn machines_are_alike(instance: &Instance) -> bool {
    instance.machines() == 1
        || !instance.has_allowed_machines() && instance.blocked().iter().all(|block| block.machine.is_none())
}

/// The share of the optimum that is kept if each of m like machines in turn gets `share` / (m + 1) of the
/// optimum of the jobs that are left.
pub(super) fn ratio_of_rounds(share: f64, machines: usize) -> f64 {
    let m = machines as f64;
    1.0 - (1.0 - share / (m + 1.0)).powf(m)
}

/// The guarantee of a solver that keeps, on machines that differ, its ratio for one machine.
/// A share of the weight means nothing once required jobs come before it.
pub(super) fn guarantee_by_weight(
    solver: &dyn Solver,
    instance: &Instance,
    options: &Options,
) -> Option<f64> {
    let like_machines = if machines_are_alike(instance) { instance.machines() } else { 1 };
    solver.guarantee(like_machines, options).filter(|_| !instance.has_required())
}
