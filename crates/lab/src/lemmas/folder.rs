//! The lemmas in a result folder: `lemmas.json` (the plan), `draws.csv` and `losses.csv`.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Draw, Lemma, Losses, Plan};
use crate::store::table::{self, Record};
use crate::store::{Claim, LOCK_FILE, layout};
use formats::read_text;

/// The version of these files' layout. Added columns and fields do not change it.
const FORMAT: u32 = 1;
const PLAN_FILE: &str = "lemmas.json";
const DRAWS_FILE: &str = "draws.csv";
const REMEDY: &str = "restore the file, or run `lemmas` again";

impl Record for Draw {
    const REMEDY: &str = REMEDY;

    fn texts(&mut self) -> impl IntoIterator<Item = &mut String> {
        [&mut self.family]
    }
}

/// A line of `losses.csv`. Shares are written with eight decimals.
#[derive(Default, Serialize, Deserialize)]
struct LossRow {
    family: String,
    lambda: u64,
    step: String,
    draws: usize,
    unproved: usize,
    mean_loss: String,
    least_instance_mean: String,
    greatest_instance_mean: String,
    worst_loss: String,
    bound: String,
}

impl Record for LossRow {
    fn texts(&mut self) -> impl IntoIterator<Item = &mut String> {
        [&mut self.family]
    }
}

impl Plan {
    /// What `lemmas.json` holds.
    fn stamp(&self) -> Value {
        json!({
            "format": FORMAT,
            "program_version": env!("CARGO_PKG_VERSION"),
            "solver_version": env!("SOLVER_VERSION"),
            "plan": self,
        })
    }

    fn text(&self) -> String {
        format!("{:#}\n", self.stamp())
    }

    /// Writes the plan into `dir`, or into a folder named after it. Refuses a folder that holds
    /// anything but an earlier run of the same plan by the same program.
    pub fn claim(&self, dir: Option<&Path>) -> Result<Claim> {
        let dir = dir.map_or_else(|| layout::default_folder("lemmas", &self.text(), ""), Path::to_path_buf);
        let claim = Claim::lock(&dir)?;
        let stored = serde_json::from_slice::<Value>(&table::bytes(&dir.join(PLAN_FILE))?).ok();
        let mut names =
            fs::read_dir(&dir).with_context(|| format!("cannot list {}", dir.display()))?.flatten();
        if stored != Some(self.stamp()) && names.any(|entry| entry.file_name() != LOCK_FILE) {
            bail!(
                "{} holds something other than this experiment, and is left as it is\n  choose another \
                 folder with --out, or remove it",
                dir.display()
            );
        }
        claim.write_file(PLAN_FILE, self.text().as_bytes())?;
        Ok(claim)
    }
}

impl Losses {
    /// `None` if `dir` is no folder of the lemmas.
    pub fn open(dir: &Path) -> Result<Option<Self>> {
        let path = dir.join(PLAN_FILE);
        if !path.is_file() {
            return Ok(None);
        }
        let name = path.display();
        let broken = |error| anyhow!("{name}: {error}\n  {REMEDY}");
        let stamp: Value = serde_json::from_str(&read_text(&path)?).map_err(broken)?;
        if stamp["format"] != FORMAT {
            bail!("{name} is not of format {FORMAT}, which this version reads\n  upgrade throughput-lab");
        }
        let plan = Plan::deserialize(&stamp["plan"]).map_err(broken)?;
        plan.check().with_context(|| name.to_string())?;
        Ok(Some(Self { draws: read_draws(&dir.join(DRAWS_FILE), &plan)?, plan }))
    }

    /// Writes draws that this version made, and then says so.
    pub fn write_draws(&self, claim: &Claim) -> Result<()> {
        claim.write_table(DRAWS_FILE, self.draws.iter().cloned())?;
        claim.write_file(PLAN_FILE, self.plan.text().as_bytes())
    }

    pub fn write_losses(&self, claim: &Claim) -> Result<()> {
        let mut rows = Vec::new();
        for (place, family) in self.plan.families.iter().enumerate() {
            for (column, &lambda) in self.plan.lambdas.iter().enumerate() {
                rows.extend(Lemma::ALL.map(|lemma| {
                    let (loss, text) =
                        (self.of(lemma, Some(place), column), |share: f64| format!("{share:.8}"));
                    LossRow {
                        family: family.name().into(),
                        lambda,
                        step: lemma.name().into(),
                        draws: loss.draws,
                        unproved: loss.unproved,
                        mean_loss: text(loss.mean),
                        least_instance_mean: text(loss.range.0),
                        greatest_instance_mean: text(loss.range.1),
                        worst_loss: text(loss.worst),
                        bound: text(lemma.bound(lambda, &self.plan)),
                    }
                }));
            }
        }
        claim.write_table("losses.csv", rows)
    }
}

/// Losses find a draw by its place, so each line must be the one that the plan puts there.
fn read_draws(path: &Path, plan: &Plan) -> Result<Vec<Draw>> {
    let name = path.display().to_string();
    let draws: Vec<Draw> = table::parse(&table::bytes(path)?, &name, true)?;
    let (offsets, lambdas) = (plan.offsets as usize, plan.lambdas.len());
    for (place, draw) in draws.iter().enumerate() {
        let family = plan.families.get(place / (offsets * lambdas * plan.seeds as usize));
        if family.is_none_or(|family| family.name() != draw.family)
            || (draw.lambda, draw.grid_seed)
                != (plan.lambdas[place / offsets % lambdas], (place % offsets) as u64)
        {
            bail!("{name}, line {}: not the grid that the plan has in this place\n  {REMEDY}", place + 2);
        }
    }
    if draws.len() != plan.draws() {
        bail!("{name} has {} of the plan's {} grids\n  {REMEDY}", draws.len(), plan.draws());
    }
    Ok(draws)
}
