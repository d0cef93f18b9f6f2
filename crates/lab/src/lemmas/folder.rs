//! The experiment's folder: `lemmas.json` (the plan), `draws.csv` and `losses.csv`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde_json::{Value, json};

use super::{Lemma, Losses, Plan};
use crate::digest::digest;
use crate::store::{LOCK_FILE, Lock};
use formats::{protect_cell, write_atomically, write_atomically_with};

/// The version of the folder's layout. Added columns and fields do not change it.
pub(super) const FORMAT: u32 = 1;
pub(super) const PLAN_FILE: &str = "lemmas.json";
pub(super) const DRAWS_FILE: &str = "draws.csv";
const DRAW_COLUMNS: &str = "family,n,c,m,load,seed,instance_hash,lambda,grid_seed,offset,\
    original,dropped,canonical,trimmed,original_bound,dropped_bound,canonical_bound,trimmed_bound,proved";
const LOSS_COLUMNS: &str =
    "family,lambda,step,draws,unproved,mean_loss,least_instance_mean,greatest_instance_mean,worst_loss,bound";

/// What `lemmas.json` holds.
fn stamp(plan: &Plan) -> Value {
    json!({
        "format": FORMAT,
        "program_version": env!("CARGO_PKG_VERSION"),
        "solver_version": env!("SOLVER_VERSION"),
        "plan": plan,
    })
}

/// A folder that holds this plan and no other, locked.
pub struct Output {
    pub dir: PathBuf,
    _lock: Lock,
}

impl Output {
    /// Writes the plan into `dir`, or into a folder named after it. Refuses a folder that holds
    /// anything but an earlier run of the same plan by the same program.
    pub fn claim(dir: Option<&Path>, plan: &Plan) -> Result<Self> {
        let stamp = stamp(plan);
        let text = format!("{stamp:#}\n");
        let default = || ["results", "runs", &format!("lemmas-{}", &digest(&text)[..12])].iter().collect();
        let dir = dir.map_or_else(default, Path::to_path_buf);

        let output = Self::reopen(&dir)?;
        let stored =
            fs::read(dir.join(PLAN_FILE)).ok().and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok());
        let mut names =
            fs::read_dir(&dir).with_context(|| format!("cannot list {}", dir.display()))?.flatten();
        if stored != Some(stamp) && names.any(|entry| entry.file_name() != LOCK_FILE) {
            bail!(
                "{} holds something other than this experiment, and is left as it is\n  choose another \
                 folder with --out, or remove it",
                dir.display()
            );
        }
        write_atomically(&dir.join(PLAN_FILE), text.as_bytes())?;
        Ok(output)
    }

    /// Locks a folder whose own plan is to be written again.
    pub fn reopen(dir: &Path) -> Result<Self> {
        Ok(Self { dir: dir.into(), _lock: Lock::take(dir)? })
    }

    /// Writes draws that this version made, and then says so.
    pub fn write(&self, losses: &Losses) -> Result<()> {
        write_atomically_with(&self.dir.join(DRAWS_FILE), |out| write_draws(out, losses))?;
        Ok(write_atomically(&self.dir.join(PLAN_FILE), format!("{:#}\n", stamp(losses.plan)).as_bytes())?)
    }

    pub fn write_losses(&self, losses: &Losses) -> Result<()> {
        Ok(write_atomically_with(&self.dir.join("losses.csv"), |out| write_losses(out, losses))?)
    }
}

fn table<'a>(out: &'a mut dyn Write, columns: &str) -> io::Result<csv::Writer<&'a mut dyn Write>> {
    let mut table = csv::WriterBuilder::new().has_headers(false).from_writer(out);
    table.write_record(columns.split(','))?;
    Ok(table)
}

fn write_draws(out: &mut dyn Write, Losses { plan, draws }: &Losses) -> io::Result<()> {
    let mut table = table(out, DRAW_COLUMNS)?;
    for draw in *draws {
        table.serialize((
            protect_cell(plan.families[draw.family].name()),
            (plan.n, plan.c, plan.m, plan.load, draw.seed, &draw.instance_hash),
            (draw.lambda, draw.grid_seed, draw.offset),
            draw.optima.map(|optimum| optimum.found),
            draw.optima.map(|optimum| optimum.bound),
            draw.is_proved(),
        ))?;
    }
    table.flush()
}

fn write_losses(out: &mut dyn Write, losses: &Losses) -> io::Result<()> {
    let mut table = table(out, LOSS_COLUMNS)?;
    for (place, family) in losses.plan.families.iter().enumerate() {
        for (column, &lambda) in losses.plan.lambdas.iter().enumerate() {
            for lemma in Lemma::ALL {
                let loss = losses.of(lemma, Some(place), column);
                let shares =
                    [loss.mean, loss.range.0, loss.range.1, loss.worst, lemma.bound(lambda, losses.plan)];
                let shares = shares.map(|share| format!("{share:.8}"));
                table.serialize((
                    protect_cell(family.name()),
                    lambda,
                    lemma.name(),
                    loss.draws,
                    loss.unproved,
                    shares,
                ))?;
            }
        }
    }
    table.flush()
}
