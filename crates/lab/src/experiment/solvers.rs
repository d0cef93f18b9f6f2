//! From an algorithm's name to its solver.

use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::Settings;
use crate::experiment::external::External;
use formats::{quoted, shell_quote};
use solve::{Solver, algorithm, algorithms};

/// A solver, wherever it comes from.
pub enum Loaded<'a> {
    BuiltIn(&'static dyn Solver),
    /// A library user's.
    Linked(&'a dyn Solver),
    /// A host's, which its answers keep.
    Shared(Arc<dyn Solver>),
    Program(Box<External>),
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
    let settings = config.map(Settings::load).transpose()?.unwrap_or_default();
    let solver = find(name, &settings.external, &[])?;
    if let Loaded::Program(program) = &solver {
        admit(std::slice::from_ref(&**program), allow_commands || settings.written_by.is_none())?;
    }
    Ok(solver)
}

/// A user's algorithm comes before a built-in one of its name.
pub(super) fn find<'a>(name: &str, programs: &[External], own: &[&'a dyn Solver]) -> Result<Loaded<'a>> {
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

/// Refuses programs that the user has not `allowed`, or that are not there.
pub(super) fn admit(programs: &[External], allowed: bool) -> Result<()> {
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
