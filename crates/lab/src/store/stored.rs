//! What a folder holds already, and whether new rows may join it.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::folder::parse_rows;
use super::{Provenance, table};
use crate::store::layout::{PLAN_FILE, PROVENANCE_FILE, RUNS_FILE, TRACES_FILE};
use crate::{Experiment, Plan, Row};
use formats::{quoted, read_text};

/// A result folder that is about to be written. A kill may have left it with only its provenance.
pub(crate) struct Stored {
    dir: PathBuf,
    pub provenance: Provenance,
    pub plan: Option<Plan>,
    pub rows: Vec<Row>,
    /// A column that writing the rows again would lose.
    unknown_column: Option<String>,
}

impl Stored {
    pub(super) fn read(dir: &Path) -> Result<Self> {
        let [provenance, plan, rows] = [PROVENANCE_FILE, PLAN_FILE, RUNS_FILE].map(|name| dir.join(name));
        let provenance = Provenance::parse(&read_text(&provenance)?, &provenance.display().to_string())?;
        let (rows, traces) = (table::bytes(&rows)?, table::bytes(&dir.join(TRACES_FILE))?);
        // Ours would be there only if a kill had cut short the step to this format.
        if provenance.format < 3
            && !traces.is_empty()
            && !traces.starts_with(&table::header::<crate::TraceRow>()?)
        {
            bail!("{} would be overwritten\n  give that file another name", dir.join(TRACES_FILE).display());
        }
        Ok(Self {
            dir: dir.into(),
            plan: plan.exists().then(|| Plan::resolve(&Experiment::load(&plan)?)).transpose()?,
            rows: parse_rows(dir, &provenance, [&rows, &traces])?,
            unknown_column: table::unknown_column(&rows)?,
            provenance,
        })
    }

    /// Refuses unless the new plan has all the instances and algorithms of the stored one, which
    /// may not have a row for each yet.
    pub fn refuse_other_experiment(&self, plan: &Plan, provenance: &Provenance) -> Result<()> {
        let part = |provenance: &Provenance| {
            provenance.shard.as_ref().map_or("a whole sweep".into(), |shard| format!("shard {shard}"))
        };
        let seeds = [&self.provenance, provenance].map(|provenance| provenance.conditions.get("seed"));
        let cause = if self.provenance.shard != provenance.shard {
            format!("{}, and this is {}", part(&self.provenance), part(provenance))
        } else if let [Some(old), Some(new)] = seeds
            && old != new
        {
            format!("another experiment: its seed is {old}, not {new}")
        } else if let Some(value) = self.plan.as_ref().and_then(|stored| left_out(stored, plan)) {
            format!("another experiment: it has {value}, which this one leaves out")
        } else {
            return self.refuse_unknown_column();
        };
        bail!("{} holds {cause}\n  choose another folder", self.dir.display());
    }

    pub fn refuse_unknown_column(&self) -> Result<()> {
        let Some(column) = &self.unknown_column else { return Ok(()) };
        bail!(
            "{} has a column {}, which writing it again would lose\n  keep that in a file of its own",
            self.dir.join(RUNS_FILE).display(),
            quoted(column)
        );
    }

    /// Refuses rows that another version made, or other limits.
    pub fn refuse_other_conditions(&self, provenance: &Provenance) -> Result<()> {
        let Some(difference) = self.provenance.difference(provenance).filter(|_| !self.rows.is_empty())
        else {
            return Ok(());
        };
        let only_version = self.provenance.other_condition(provenance).is_none();
        bail!(
            "{} holds rows that cannot be mixed with new ones: {difference}\n  \
             choose another folder, or have `sweep --rerun` replace them{}",
            self.dir.display(),
            if only_version { ", or `sweep --mix-versions` keep them" } else { "" }
        );
    }
}

/// A value of the `stored` plan that the `new` one lacks.
fn left_out(stored: &Plan, new: &Plan) -> Option<String> {
    fn first<T: PartialOrd + std::fmt::Debug>(key: &str, stored: &[T], new: &[T]) -> Option<String> {
        // Long axes are sorted; the lists of names that are not are short.
        let sorted = new.is_sorted();
        let has = |value: &T| match sorted {
            true => new.get(new.partition_point(|other| other < value)) == Some(value),
            false => new.contains(value),
        };
        stored.iter().find(|value| !has(value)).map(|value| format!("{key} {value:?}"))
    }
    let families =
        |plan: &Plan| plan.families.iter().map(|family| family.name().to_owned()).collect::<Vec<_>>();
    let files = |plan: &Plan| plan.files.iter().map(|file| file.name.clone()).collect::<Vec<_>>();
    let drawn = [
        first("n =", &stored.n, &new.n),
        first("c =", &stored.c, &new.c),
        first("load =", &stored.load, &new.load),
        (stored.seeds > new.seeds).then(|| format!("repetition {}", stored.seeds)),
    ];
    first("the family", &families(stored), &families(new))
        .or_else(|| first("the instance", &files(stored), &files(new)))
        .or_else(|| first("the algorithm", &stored.algorithms, &new.algorithms))
        .or_else(|| first("m =", &stored.m, &new.m).filter(|_| !new.m.is_empty()))
        .or_else(|| drawn.into_iter().flatten().find(|_| !stored.families.is_empty()))
}
