//! From an algorithm's name to its solver.

use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::Experiment;
use crate::external::External;
use formats::{printable, quoted, shell_quote};
use model::Instance;
use solve::{Options, Outcome, SolveError, Solver, Stop, Traits, algorithm, algorithms};

/// A solver, wherever it comes from.
pub enum Loaded<'a> {
    BuiltIn(&'static dyn Solver),
    /// A library user's.
    Linked(&'a dyn Solver),
    /// A host's, which its answers keep.
    Shared(Arc<dyn Solver>),
    Program(Box<External>),
    StandIn(StandIn),
}

/// A library user's algorithm that is not at hand. It numbers that algorithm's runs, and can make none.
pub struct StandIn {
    pub(crate) name: String,
    pub(crate) traits: Traits,
}

impl Solver for StandIn {
    fn name(&self) -> &str {
        &self.name
    }

    fn traits(&self) -> Traits {
        self.traits
    }

    fn solve(&self, _: &Instance, _: &Options, _: &mut Stop) -> Result<Outcome, SolveError> {
        Err(SolveError::Usage(format!("{} is a library user's algorithm", self.name)))
    }
}

impl Loaded<'_> {
    /// Its name does not tell: a user's algorithm may have taken it.
    pub fn is_built_in(&self) -> bool {
        matches!(self, Self::BuiltIn(_))
    }
}

impl<'a> Deref for Loaded<'a> {
    type Target = dyn Solver + 'a;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::BuiltIn(solver) => *solver,
            Self::Linked(solver) => *solver,
            Self::Shared(solver) => &**solver,
            Self::Program(program) => &**program,
            Self::StandIn(stand_in) => stand_in,
        }
    }
}

impl<'a> AsRef<dyn Solver + 'a> for Loaded<'a> {
    fn as_ref(&self) -> &(dyn Solver + 'a) {
        &**self
    }
}

/// The built-in algorithm of this name, or the outside program that the experiment file `config`
/// names so. One that a result folder stores needs `allow_commands`.
pub fn load_solver(name: &str, config: Option<&Path>, allow_commands: bool) -> Result<Loaded<'static>> {
    let experiment = config.map(Experiment::load).transpose()?.unwrap_or_default();
    let solver = find(name, &experiment.external, &[])?;
    if let Loaded::Program(program) = &solver {
        admit(std::slice::from_ref(&**program), allow_commands || experiment.written_by.is_none())?;
    }
    Ok(solver)
}

/// A user's algorithm comes before a built-in one of its name.
pub(crate) fn find<'a>(name: &str, programs: &[External], own: &[&'a dyn Solver]) -> Result<Loaded<'a>> {
    if let Some(solver) = own.iter().copied().find(|solver| solver.name() == name) {
        return Ok(Loaded::Linked(solver));
    }
    if let Some(program) = programs.iter().find(|program| program.name() == name) {
        return Ok(Loaded::Program(Box::new(program.clone())));
    }
    if let Some(solver) = algorithm(name) {
        return Ok(Loaded::BuiltIn(solver));
    }
    let names = algorithms().map(|solver| solver.name()).chain(programs.iter().map(Solver::name));
    bail!(
        "there is no algorithm {}\n  choose from {}, or describe an outside program in an experiment file",
        quoted(name),
        names.collect::<Vec<_>>().join(", ")
    );
}

/// If `solver` lacks the trait that `reads` the `flag`, a refusal that names the algorithms which have it.
pub fn unread(solver: &dyn Solver, flag: &str, reads: fn(Traits) -> bool) -> Option<String> {
    (!reads(solver.traits()))
        .then(|| format!("{} does not read {flag}\n  {}", printable(solver.name()), choose(reads)))
}

/// Advice that names the built-in algorithms with some trait.
pub fn choose(has: fn(Traits) -> bool) -> String {
    let names: Vec<&str> =
        algorithms().filter(|solver| has(solver.traits())).map(|solver| solver.name()).collect();
    format!("it is for --algo {}", names.join(" or "))
}

/// Refuses programs that the user has not `allowed`, or that are not there.
pub(crate) fn admit(programs: &[External], allowed: bool) -> Result<()> {
    if !allowed && !programs.is_empty() {
        let line = |program: &External| {
            let words: Vec<_> = program.command().iter().map(|word| shell_quote(word)).collect();
            format!("\n    {}", words.join(" "))
        };
        bail!(
            "this plan comes from a result folder, and would run:{}\n  if you trust that, pass --allow-commands",
            programs.iter().map(line).collect::<String>()
        );
    }
    programs.iter().try_for_each(|program| Ok(program.check()?))
}
