//! A finished folder of the lemmas, read back for `plot` and `check`.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use serde::Deserialize;

use super::folder::{DRAWS_FILE, FORMAT, PLAN_FILE};
use super::{Draw, Losses, Plan};
use crate::Row;
use crate::settle::settle;
use formats::{read_text, unprotect_cell};
use model::Time;
use solve::Status;
use solve::internal::Optimum;

const STAGES: [&str; 4] = ["original", "dropped", "canonical", "trimmed"];
const REMEDY: &str = "restore the file, or run `lemmas` again";

pub struct Stored {
    pub plan: Plan,
    pub draws: Vec<Draw>,
}

/// A line of `draws.csv`.
#[derive(Deserialize)]
struct Cells {
    family: String,
    seed: u64,
    instance_hash: String,
    lambda: u64,
    grid_seed: u64,
    offset: Time,
    original: usize,
    dropped: usize,
    canonical: usize,
    trimmed: usize,
    original_bound: usize,
    dropped_bound: usize,
    canonical_bound: usize,
    trimmed_bound: usize,
}

impl Stored {
    /// `None` if `dir` is no folder of the lemmas.
    pub fn open(dir: &Path) -> Result<Option<Self>> {
        let path = dir.join(PLAN_FILE);
        if !path.is_file() {
            return Ok(None);
        }
        let broken = |error| anyhow!("{}: {error}\n  {REMEDY}", path.display());
        let stamp: serde_json::Value = serde_json::from_str(&read_text(&path)?).map_err(broken)?;
        if stamp["format"] != FORMAT {
            bail!(
                "{} is not of format {FORMAT}, which this version reads\n  upgrade throughput-lab",
                path.display()
            );
        }
        let plan: Plan = Plan::deserialize(&stamp["plan"]).map_err(broken)?;
        plan.check().with_context(|| path.display().to_string())?;
        let draws = read_draws(&dir.join(DRAWS_FILE), &plan)?;
        Ok(Some(Self { plan, draws }))
    }

    pub fn losses(&self) -> Losses<'_> {
        Losses { plan: &self.plan, draws: &self.draws }
    }
}

/// Losses find a draw by its place, so each line must be the one that the plan puts there.
fn read_draws(path: &Path, plan: &Plan) -> Result<Vec<Draw>> {
    let name = path.display();
    let file = File::open(path).map_err(|error| anyhow!("cannot read {name}: {error}\n  {REMEDY}"))?;
    let (offsets, lambdas) = (plan.offsets as usize, plan.lambdas.len());
    let mut draws = Vec::new();
    for (place, cells) in csv::Reader::from_reader(file).deserialize::<Cells>().enumerate() {
        let cells = cells.map_err(|error| anyhow!("{name}: {error}\n  {REMEDY}"))?;
        let family = place / (offsets * lambdas * plan.seeds as usize);
        if plan.families.get(family).is_none_or(|family| family.name() != unprotect_cell(&cells.family))
            || (cells.lambda, cells.grid_seed)
                != (plan.lambdas[place / offsets % lambdas], (place % offsets) as u64)
        {
            bail!("{name}, line {}: not the grid that the plan has in this place\n  {REMEDY}", place + 2);
        }
        let optima = [
            (cells.original, cells.original_bound),
            (cells.dropped, cells.dropped_bound),
            (cells.canonical, cells.canonical_bound),
            (cells.trimmed, cells.trimmed_bound),
        ];
        let Cells { seed, instance_hash, lambda, grid_seed, offset, .. } = cells;
        let optima = optima.map(|(found, bound)| Optimum { found, bound });
        draws.push(Draw { family, seed, instance_hash, lambda, grid_seed, offset, optima });
    }
    if draws.len() != plan.draws() {
        bail!("{name} has {} of the plan's {} grids\n  {REMEDY}", draws.len(), plan.draws());
    }
    Ok(draws)
}

impl Losses<'_> {
    /// Each optimum as a run on an instance of its own, so that `check` compares it like any other.
    pub fn rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for draw in self.draws {
            let Draw { seed, lambda, grid_seed, offset, .. } = *draw;
            let family = self.plan.families[draw.family].name();
            // All grids of an instance share its own optimum.
            let first = lambda == self.plan.lambdas[0] && grid_seed == 0;
            for (stage, optimum) in STAGES.into_iter().zip(draw.optima).skip(usize::from(!first)) {
                let (grid, hash) = match stage == STAGES[0] {
                    true => (String::new(), String::new()),
                    false => (format!(", λ = {lambda}, grid {grid_seed}"), format!(" at offset {offset}")),
                };
                rows.push(Row {
                    instance_hash: format!("{}{hash}", draw.instance_hash),
                    m: self.plan.m,
                    throughput: Some(optimum.found),
                    upper_bound: Some(optimum.bound),
                    ..Row::blank(
                        &format!("{family} with seed {seed}{grid}, {stage}"),
                        "the search",
                        Status::Ok,
                    )
                });
            }
        }
        settle(&mut rows);
        rows
    }
}
