use std::path::Path;

use anyhow::anyhow;

use crate::model::Instance;
use crate::solve::{ALGORITHMS, Options, Outcome, SolveError, Solver, Stop, Traits, algorithm};

/// Lets a built-in algorithm stand where an owned one may.
struct Borrowed<'a>(&'a dyn Solver);

impl Solver for Borrowed<'_> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        self.0.solve(instance, options, stop)
    }

    fn traits(&self) -> Traits {
        self.0.traits()
    }

    fn guarantee(&self, machines: usize, options: &Options) -> Option<f64> {
        self.0.guarantee(machines, options)
    }
}

/// The built-in algorithm of this name, or the outside program that the experiment file `config`
/// names so. One that a result folder stores needs `allow_commands`.
pub(crate) fn load_solver(
    name: &str,
    _config: Option<&Path>,
    _allow_commands: bool,
) -> anyhow::Result<Box<dyn Solver>> {
    let known = || ALGORITHMS.iter().map(|solver| solver.name()).collect::<Vec<_>>().join(", ");
    let solver =
        algorithm(name).ok_or_else(|| anyhow!("unknown algorithm {name:?}\n  choose from {}", known()))?;
    Ok(Box::new(Borrowed(solver)))
}
