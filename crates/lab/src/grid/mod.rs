//! A plan's runs, numbered. Nothing is listed: a run is worked out from its number, so a grid of
//! millions costs next to no memory.
//!
//! Run `i` is variant `i mod V` on case `i div V`, and `runs.csv` ends in that order.

mod cases;
mod conditions;
mod known;
mod shard;
mod variants;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};

pub use cases::Case;
use cases::Cases;
pub(crate) use conditions::{LINKED, program_version};
pub use shard::Shard;
pub use variants::Variant;

use super::plan::InstanceFile;
use super::row::RunKey;
use super::solvers::{self, Loaded};
use super::{Experiment, Plan, Row};
use formats::counted;
use solve::Solver;

/// The most runs that one plan may have, over all its shards.
const MAX_RUNS: usize = 10_000_000;

/// A plan whose instances can all be made and whose algorithms all exist.
pub struct Grid<'a> {
    pub plan: Plan,
    cases: Cases,
    solvers: Vec<Loaded<'a>>,
    variants: Vec<Variant>,
}

/// Stored rows, laid beside the runs of a shard.
pub(crate) struct Placed {
    /// Each row with its run's number, in order.
    pub rows: Vec<(usize, Row)>,
    /// The numbers of the runs that have no row, in order.
    pub missing: Vec<usize>,
    /// A row that belongs to none of the runs.
    pub stray: Option<Row>,
}

impl<'a> Grid<'a> {
    /// Reads the plan's instance files and checks every point of the grid. `own` are a library
    /// user's solvers.
    pub fn new(plan: Plan, own: &[&'a dyn Solver]) -> Result<Self> {
        let solvers = plan.algorithms.iter().map(|name| solvers::find(name, &plan.programs, own));
        let solvers = solvers.collect::<Result<_>>()?;
        Self::with_solvers(plan, solvers)
    }

    /// The same, given a solver for each of the plan's algorithms.
    pub(crate) fn with_solvers(mut plan: Plan, solvers: Vec<Loaded<'a>>) -> Result<Self> {
        variants::type_settings(&mut plan, &solvers)?;
        let variants = solvers.iter().map(|solver| variants::count(&plan, &**solver)).sum::<f64>();
        let runs = Cases::count(&plan) * variants;
        if runs > MAX_RUNS as f64 {
            bail!(
                "the grid has {runs} runs, above the limit of {MAX_RUNS}\n  \
                 use fewer values or seeds, or part it into several experiments"
            );
        }
        let variants = variants::list(&plan, &solvers)?;
        plan.check_tuning()?;
        let mut cases = Cases::new(&mut plan)?;
        cases.known = known::of_cases(&mut plan, &cases)?;
        Ok(Self { plan, cases, solvers, variants })
    }

    /// Refuses outside programs that are missing, or stored in a result folder and not allowed.
    pub fn admit_programs(&self, allow_commands: bool) -> Result<()> {
        solvers::admit(&self.plan.programs, allow_commands || !self.plan.stored)
    }

    /// Reads the copies of the files in the result folder `dir` from now on, as the originals may change.
    /// Outside programs keep their files there too, where the next sweep finds what a killed one leaves.
    pub(crate) fn move_into(&mut self, dir: &Path) {
        for file in self.plan.files.iter_mut().chain(&mut self.plan.blocked).chain(&mut self.plan.known) {
            file.path = dir.join(InstanceFile::copy_path(&file.name));
        }
        for solver in &mut self.solvers {
            if let Loaded::Program(program) = solver {
                program.keep_files_in(dir);
            }
        }
    }

    /// The keys that `given` sets and that change no run of this grid.
    pub fn unread(&self, given: &Experiment) -> Vec<&'static str> {
        let drawn = !self.plan.families.is_empty();
        let read = |reads: fn(&Variant) -> bool| self.variants.iter().any(reads);
        let keys = [
            ("n", given.n.is_some(), drawn),
            ("c", given.c.is_some(), drawn),
            ("load", given.load.is_some(), drawn),
            ("seeds", given.seeds.is_some(), drawn),
            ("weighted", given.read.weighted, !self.plan.files.is_empty()),
            ("windows", given.read.windows, !self.plan.files.is_empty()),
            ("required", given.read.required.is_some(), !self.plan.files.is_empty()),
            ("eps", given.eps.is_some(), read(|variant| variant.eps.is_some())),
            ("lambda", given.lambda.is_some(), read(|variant| variant.lambda.is_some())),
            ("speed", given.speed.is_some(), read(|variant| variant.speed.is_some())),
            ("gap", given.gap.is_some(), self.solvers.iter().any(|solver| solver.traits().gap)),
            ("exact-leaves", given.exact_leaves, self.solvers.iter().any(|s| s.traits().exact_leaves)),
            ("repeats", self.plan.repeats > 1 && given.repeats.is_some(), read(|variant| variant.repeat > 1)),
            (
                "certify",
                given.certify == Some(true),
                self.solvers.iter().any(|solver| solver.traits().certify),
            ),
        ];
        keys.into_iter().filter(|&(_, given, read)| given && !read).map(|(key, ..)| key).collect()
    }

    /// The numbers of instances and of runs in `shard`.
    pub fn size(&self, shard: Shard) -> (usize, usize) {
        let instances = shard.positions(self.cases.len()).count();
        (instances, instances * self.variants.len())
    }

    pub fn size_in_words(&self, shard: Shard) -> String {
        let (instances, runs) = self.size(shard);
        let size = format!("{} on {}", counted(runs, "run"), counted(instances, "instance"));
        match shard.name() {
            Some(name) => format!("{size}, shard {name} of {}", counted(self.size(Shard::WHOLE).1, "run")),
            None => size,
        }
    }

    /// The number of the instance that a run is on. A shard has all the runs of its instances.
    pub(crate) fn case_number(&self, run: usize) -> usize {
        run / self.variants.len()
    }

    pub(crate) fn case(&self, run: usize) -> Case<'_> {
        self.cases.get(&self.plan, self.case_number(run))
    }

    pub(crate) fn variant(&self, run: usize) -> (&Loaded<'a>, &Variant) {
        let variant = &self.variants[run % self.variants.len()];
        (&self.solvers[variant.solver], variant)
    }

    /// Whether a library user gave the algorithm of this name.
    pub(crate) fn is_linked(&self, name: &str) -> bool {
        self.solvers.iter().any(|solver| matches!(solver, Loaded::Linked(own) if own.name() == name))
    }

    /// The numbers of the runs of `shard`, in order.
    pub(crate) fn runs(&self, shard: Shard) -> impl Iterator<Item = usize> + Send + use<> {
        let variants = self.variants.len();
        shard.positions(self.cases.len()).flat_map(move |case| case * variants..(case + 1) * variants)
    }

    pub(crate) fn key(&self, run: usize) -> RunKey {
        let (case, (solver, variant)) = (self.case(run), self.variant(run));
        RunKey { instance: case.name, m: case.m, label: variant.label(&**solver), repeat: variant.repeat }
    }

    /// The rows take their groups and published values from this plan, as no run depends on those.
    pub(crate) fn place(&self, mut stored: BTreeMap<RunKey, Row>, shard: Shard) -> Placed {
        let (mut rows, mut missing) = (Vec::with_capacity(stored.len()), Vec::new());
        for run in self.runs(shard) {
            match if stored.is_empty() { None } else { stored.remove(&self.key(run)) } {
                Some(row) => rows.push((run, self.case(run).annotate(row))),
                None => missing.push(run),
            }
        }
        Placed { rows, missing, stray: stored.into_values().next() }
    }
}
