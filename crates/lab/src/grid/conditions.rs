//! What a row depends on besides its own columns.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::Result;

use super::Grid;
use crate::digest::digest;
use crate::external::External;
use solve::internal::is_reserved;
use solve::{Solver, algorithm};

/// A file that a command names is taken for its code only up to this size.
const LARGEST_CODE: u64 = 256 << 20;

/// Marks a library user's algorithm, where it has a version or a built-in one's name.
pub(crate) const LINKED: &str = "linked";

impl Grid<'_> {
    /// Rows of two sweeps may stand in one folder only if these agree wherever both have a key.
    pub fn conditions(&self) -> Result<BTreeMap<String, String>> {
        let plan = &self.plan;
        let settings = [
            ("seed", plan.seed.to_string()),
            ("budget", plan.budget.map_or("none".into(), |work| work.to_string())),
            ("time_limit", plan.time_limit.map_or("none".into(), |seconds| seconds.to_string())),
            ("memory", plan.memory.to_string()),
            ("gap", plan.gap.to_string()),
            ("exact_leaves", plan.exact_leaves.to_string()),
        ];
        let mut conditions = BTreeMap::from(settings.map(|(key, value)| (key.to_owned(), value)));
        for family in &plan.families {
            conditions.insert(format!("family {}", family.name()), digest(family.source().replace('\r', "")));
        }
        for (file, facts) in plan.files.iter().zip(&self.cases.files) {
            conditions.insert(format!("instance {}", file.name), facts.hash.clone());
        }
        // Where two algorithms can have one name, the rows must say whose they are.
        for name in plan.algorithms.iter().filter(|name| algorithm(name).is_some() && !is_reserved(name)) {
            let whose = if self.is_linked(name) { LINKED } else { "built in" };
            conditions.insert(format!("program {name}"), whose.into());
        }
        for (name, version) in plan.versions.iter().filter(|(name, _)| self.is_linked(name)) {
            conditions.insert(format!("program {name}"), format!("{LINKED} {}", digest(version)));
        }
        for program in &plan.programs {
            conditions.insert(format!("program {}", program.name()), program_version(program)?);
        }
        Ok(conditions)
    }
}

/// A hash of the program's description and of the files that its command names, wherever they lie.
pub(crate) fn program_version(program: &External) -> Result<String> {
    let mut table = toml::Table::try_from(program)?;
    let directory = table.remove("directory");
    let directory = Path::new(directory.as_ref().and_then(toml::Value::as_str).unwrap_or_default());
    let code = |word: &String| {
        let path = directory.join(word);
        fs::metadata(&path).ok().filter(|file| file.is_file() && file.len() <= LARGEST_CODE)?;
        fs::read(path).ok().map(digest)
    };
    // Before a script stands an interpreter, whose bytes differ among the machines of a cluster.
    let mut parts: Vec<String> = program.command()[1..].iter().filter_map(code).collect();
    if parts.is_empty() {
        parts.extend(code(&program.command()[0]));
    }
    Ok(digest(table.to_string() + &parts.concat()))
}
