//! Families by name or from a file, and their parameters.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Shape;
use super::file::{FORMAT, File, Version};
use super::recipe::{Flaw, Recipe};
use formats::read_text;
use model::Instance;

/// Each file of `generators/` with its name, in the order of tables and legends.
macro_rules! embed {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!(env!("GENERATORS"), "/", $name, ".toml")))),*] };
}
const BUILT_IN: &[(&str, &str)] = embed!(
    "tight",
    "loose",
    "mixed",
    "heavy",
    "bursty",
    "multiscale",
    "few-windows",
    "planted",
    "trap",
    "weighted",
    "multi-window",
    "dps"
);

/// Why a family cannot be read, or cannot give the instance asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct FamilyError(String);

/// A recipe for random instances, with a value for each of its parameters.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Family {
    stored: Stored,
    recipe: Recipe,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    name: String,
    source: String,
    #[serde(default)]
    parameters: BTreeMap<String, f64>,
}

impl Family {
    /// The names of the built-in families.
    pub fn names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|&(name, _)| name)
    }

    /// The built-in family of this name or else the family file at this path, named by its stem.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self, FamilyError> {
        let path = name_or_path.as_ref();
        if let Some((name, source)) = BUILT_IN.iter().find(|(name, _)| path.as_os_str() == *name) {
            return Self::parse(name, source);
        }
        if !path.exists() {
            let names = Self::names().collect::<Vec<_>>().join(", ");
            return Err(FamilyError(format!(
                "{path:?} is neither a built-in family nor a file\n  the built-in families are {names}"
            )));
        }
        let source = read_text(path).map_err(|error| FamilyError(error.to_string()))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Self::build(&path.display().to_string(), &name, &source, &BTreeMap::new())
    }

    /// The family that the text of a family file describes.
    pub fn parse(name: &str, source: &str) -> Result<Self, FamilyError> {
        Self::try_from(Stored { name: name.into(), source: source.into(), parameters: BTreeMap::new() })
    }

    /// The same family with another value for one of its parameters.
    pub fn with_parameter(&self, key: &str, value: f64) -> Result<Self, FamilyError> {
        let mut stored = self.stored.clone();
        stored.parameters.insert(key.into(), value);
        Self::try_from(stored)
    }

    /// The name shown in rows, tables and figures.
    pub fn name(&self) -> &str {
        &self.stored.name
    }

    /// The text of the family's file.
    pub fn source(&self) -> &str {
        &self.stored.source
    }

    /// Every parameter with its present value.
    pub fn parameters(&self) -> &BTreeMap<String, f64> {
        &self.stored.parameters
    }

    /// The instance for this seed. It depends on nothing else, not even the family's name.
    pub fn draw(&self, shape: &Shape, seed: u64) -> Result<Instance, FamilyError> {
        self.draw_with_optimum(shape, seed).map(|(instance, _)| instance)
    }

    /// Like [`draw`](Self::draw), with the optimum if the family knows it by construction.
    pub fn draw_with_optimum(
        &self,
        shape: &Shape,
        seed: u64,
    ) -> Result<(Instance, Option<usize>), FamilyError> {
        self.recipe.draw(shape, seed).map_err(|cause| self.refusal(&cause))
    }

    /// Refuses, without drawing, a shape that this family cannot give.
    #[doc(hidden)]
    pub fn check(&self, shape: &Shape) -> Result<(), FamilyError> {
        self.recipe.check(shape).map_err(|cause| self.refusal(&cause))
    }

    /// Whether its instances have weights.
    pub fn is_weighted(&self) -> bool {
        self.recipe.weights.is_some()
    }

    /// Whether its jobs may have several windows.
    pub fn has_windows(&self) -> bool {
        self.recipe.most_windows() > 1
    }

    /// For a family whose c is only a limit, the c at which jobs draw from all sizes.
    #[doc(hidden)]
    pub fn all_sizes(&self) -> Option<usize> {
        let sizes = &self.recipe.sizes;
        sizes.at_most.then(|| sizes.available())
    }

    /// Whether the name alone, given to [`load`](Self::load), finds this family's file.
    #[doc(hidden)]
    pub fn is_built_in(&self) -> bool {
        BUILT_IN.contains(&(self.name(), self.source()))
    }

    fn refusal(&self, cause: &str) -> FamilyError {
        FamilyError(format!("family {}: {cause}", self.name()))
    }

    /// Errors name `place`, and the line too unless the fault lies in `changes`.
    fn build(
        place: &str,
        name: &str,
        source: &str,
        changes: &BTreeMap<String, f64>,
    ) -> Result<Self, FamilyError> {
        let in_file = |flaw: Flaw| {
            let line = |at| source.bytes().take(at).filter(|&byte| byte == b'\n').count() + 1;
            let line = flaw.at.map(|at| format!(", line {}", line(at))).unwrap_or_default();
            FamilyError(format!("{place}{line}: {}", flaw.cause))
        };
        let file = read(source).map_err(in_file)?;
        let mut parameters: BTreeMap<String, f64> =
            file.parameters.iter().map(|(key, value)| (key.clone(), *value.get_ref())).collect();
        Recipe::new(&file, &parameters).map_err(in_file)?;
        if let Some(key) = changes.keys().find(|key| !parameters.contains_key(*key)) {
            let known =
                parameters.into_keys().reduce(|list, key| list + ", " + &key).unwrap_or("none".into());
            return Err(FamilyError(format!("{place} has no parameter {key:?}\n  it has: {known}")));
        }
        parameters.extend(changes.clone());
        let recipe = Recipe::new(&file, &parameters).map_err(|flaw| in_file(Flaw { at: None, ..flaw }))?;
        Ok(Self { stored: Stored { name: name.into(), source: source.into(), parameters }, recipe })
    }
}

fn read(source: &str) -> Result<File, Flaw> {
    let syntax = |error: toml::de::Error| Flaw {
        at: error.span().filter(|span| span.end > 0).map(|span| span.start),
        cause: format!(
            "{}\n  `throughput-lab generate --family mixed --show` prints a family file to start from",
            error.message().trim_end()
        ),
    };
    match toml::from_str::<Version>(source).map_err(syntax)?.format {
        Some(format) if *format.get_ref() != FORMAT => Err(Flaw::at(
            &format,
            format!(
                "this version reads family files of format {FORMAT}, not {format}\n  upgrade throughput-lab"
            ),
        )),
        _ => toml::from_str(source).map_err(syntax),
    }
}

impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        self.stored == other.stored
    }
}

impl TryFrom<Stored> for Family {
    type Error = FamilyError;

    fn try_from(stored: Stored) -> Result<Self, FamilyError> {
        Self::build(&format!("family {}", stored.name), &stored.name, &stored.source, &stored.parameters)
    }
}

impl From<Family> for Stored {
    fn from(family: Family) -> Self {
        family.stored
    }
}
