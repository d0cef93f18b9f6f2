//! Joins shards into the folder that one sweep would have written.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

use super::plan::read_known;
use super::row::{RunKey, by_key};
use super::solvers::{Loaded, StandIn, find};
use super::store::Claim;
use super::store::layout::RUNS_FILE;
use super::sweep::{Written, in_order};
use super::{Folder, Grid, Plan, Provenance, Row, Shard};
use formats::printable;
use solve::{Status, Traits};

/// The most missing shards that a refusal lists.
const LISTED: usize = 20;

struct Part<'a> {
    dir: &'a Path,
    shard: Shard,
    folder: Folder,
}

/// Joins the shards in `dirs`, which may repeat, into `out`.
pub fn merge(dirs: &[PathBuf], out: &Path) -> Result<Written> {
    let parts = dirs.iter().map(|dir| Part::open(dir, out)).collect::<Result<Vec<_>>>()?;
    let first =
        parts.first().ok_or_else(|| anyhow!("there is nothing to merge\n  name the shards' folders"))?;
    parts.iter().try_for_each(|part| part.refuse_stranger(first))?;
    let count = first.shard.count;
    refuse_missing_shards(&parts, count)?;
    let grid = Grid::with_solvers(first.folder.plan.clone(), solvers(&parts)?)?;
    let timed = grid.plan.time_limit.is_some();
    let mut provenance =
        Provenance { shard: None, complete: true, sittings: Vec::new(), ..first.folder.provenance.clone() };

    let mut rows = BTreeMap::new();
    for Part { dir, folder, .. } in parts {
        if join(&mut rows, folder.rows, dir, timed)? {
            provenance.sittings.extend(folder.provenance.sittings);
            provenance.earlier_versions.extend(folder.provenance.earlier_versions);
        }
    }
    provenance.summarise();
    let placed = grid.place(rows.into_iter().map(|(key, (row, _))| (key, row)).collect(), Shard::WHOLE);
    if let Some(row) = placed.stray {
        bail!("a shard has a run of {} that is not in its plan\n  delete that row", row.key());
    }
    if let Some(&run) = placed.missing.first() {
        let shard = Shard::holding(grid.case_number(run), count);
        bail!(
            "shard {shard} is unfinished: it has no row for {}\n  run its sweep again, which goes on from there",
            grid.key(run)
        );
    }

    let rows = in_order(placed.rows, &grid.plan);
    let (claim, stored) = Claim::take(out)?;
    if let Some(stored) = stored {
        stored.refuse_other_experiment(&grid.plan, &provenance)?;
        stored.refuse_other_conditions(&provenance)?;
        refuse_to_replace(stored.rows, &rows, out, timed)?;
    }
    claim.write(&grid.plan, &provenance, rows.iter())?;
    Ok(Written { plan: grid.plan, rows, provenance, _claim: claim })
}

/// The solvers of the shards' plan. For a library user's, its rows show which axes it is run over.
fn solvers(parts: &[Part]) -> Result<Vec<Loaded<'static>>> {
    let first = &parts[0].folder;
    let is_whole = parts.iter().any(|part| part.folder.provenance.complete && !part.folder.rows.is_empty());
    let solver = |name: &String| {
        if !first.is_linked(name) {
            return find(name, &first.plan.programs, &[]);
        }
        let rows = || parts.iter().flat_map(|part| &part.folder.rows).filter(|row| row.algorithm == *name);
        let traits = model::with!(Traits::default();
            eps: rows().any(|row| row.eps.is_some()),
            lambda: rows().any(|row| row.lambda.is_some()),
            exact_leaves: rows().any(|row| row.eps.and(row.lambda).is_some()),
            speed: rows().any(|row| row.speed.is_some()),
            deterministic: is_whole && rows().all(|row| row.repeat == 1),
        );
        Ok(Loaded::StandIn(StandIn { name: name.clone(), traits }))
    };
    first.plan.algorithms.iter().map(solver).collect()
}

impl<'a> Part<'a> {
    fn open(dir: &'a Path, out: &Path) -> Result<Self> {
        let folder = Folder::open(dir)?;
        if out.canonicalize().ok() == dir.canonicalize().ok() {
            bail!("{} is both a shard and the output\n  choose another folder for --out", dir.display());
        }
        let shard = folder.provenance.part(dir)?;
        Ok(Self { dir, shard, folder })
    }

    fn refuse_stranger(&self, first: &Self) -> Result<()> {
        // Where a program ran is no part of the experiment; what it is, the conditions say.
        // Nor is the folder in which a machine had the instances.
        let text = |part: &Self| {
            let mut plan = Plan { programs: Vec::new(), ..part.folder.plan.clone() };
            plan.files.iter_mut().for_each(|file| file.group.clear());
            plan.to_toml(part.dir)
        };
        let known =
            |part: &Self| part.folder.plan.known.as_ref().map(|file| read_known(&file.path)).transpose();
        let (ours, theirs) = (text(self)?, text(first)?);
        let odd_line = |text: &str, other: &str| {
            let shared: BTreeSet<_> = other.lines().collect();
            text.lines().find(|line| !shared.contains(line)).map(|line| printable(line.trim()).into_owned())
        };
        let cause = if ours != theirs {
            let [ours, theirs] = [odd_line(&ours, &theirs), odd_line(&theirs, &ours)]
                .map(|line| line.map_or("nothing".into(), |line| format!("`{line}`")));
            format!("it has another plan, with {ours} against {theirs}")
        } else if let Some(difference) = self.folder.provenance.difference(&first.folder.provenance) {
            difference
        } else if known(self)? != known(first)? {
            "it has other published values".into()
        } else if self.shard.count != first.shard.count {
            format!("it is shard {}, of another split than shard {}", self.shard, first.shard)
        } else {
            return Ok(());
        };
        let (own, other) = (&self.folder.provenance, &first.folder.provenance);
        let only_version =
            ours == theirs && own.other_condition(other).is_none() && own.difference(other).is_some();
        let or = if only_version {
            ", or keep the older rows with `sweep --mix-versions` on each shard"
        } else {
            ""
        };
        bail!(
            "{} cannot be merged with {}: {cause}\n  run every shard from one plan, with one version{or}",
            self.dir.display(),
            first.dir.display()
        );
    }
}

fn refuse_missing_shards(parts: &[Part], count: usize) -> Result<()> {
    let mut present = vec![false; count];
    for part in parts {
        present[part.shard.index - 1] = true;
    }
    let missing: Vec<usize> = (1..=count).filter(|index| !present[index - 1]).collect();
    let names: Vec<_> =
        missing.iter().take(LISTED).map(|&index| Shard { index, count }.to_string()).collect();
    let names = match missing.len() {
        0 => return Ok(()),
        1 => format!("shard {} is", names[0]),
        2..=LISTED => format!("shards {} are", names.join(", ")),
        many => format!("shards {} and {} more are", names.join(", "), many - LISTED),
    };
    bail!("{names} missing\n  run `sweep --shard I/{count}` for each, and name its folder here");
}

/// Refuses unless the `merged` rows say all that the rows `stored` in `out` do.
fn refuse_to_replace(stored: Vec<Row>, merged: &[Row], out: &Path, timed: bool) -> Result<()> {
    let mut stored = by_key(stored, &out.join(RUNS_FILE))?;
    for row in merged {
        let key = row.key();
        if stored
            .get(&key)
            .is_some_and(|old| old.status == Status::Error || disagreement(old, row, timed).is_none())
        {
            stored.remove(&key);
        }
    }
    stored.keys().next().map_or(Ok(()), |key| {
        bail!("{} has a row for {key} that these shards do not give\n  choose another folder", out.display())
    })
}

/// Adds the rows of `dir` to `joined`, and says whether any was taken.
fn join<'a>(
    joined: &mut BTreeMap<RunKey, (Row, &'a Path)>,
    rows: Vec<Row>,
    dir: &'a Path,
    timed: bool,
) -> Result<bool> {
    let mut taken = false;
    for (key, row) in by_key(rows, &dir.join(RUNS_FILE))? {
        match joined.entry(key) {
            Entry::Vacant(place) => drop(place.insert((row, dir))),
            // A run that failed says nothing against one that did not.
            Entry::Occupied(_) if row.status == Status::Error => continue,
            Entry::Occupied(mut first) if first.get().0.status == Status::Error => {
                drop(first.insert((row, dir)))
            }
            Entry::Occupied(first) => match disagreement(&first.get().0, &row, timed) {
                None => continue,
                Some(column) => bail!(
                    "{} and {} disagree on the {column} of {}\n  leave one of them out, or run the shard again",
                    first.get().1.display(),
                    dir.display(),
                    first.key()
                ),
            },
        }
        taken = true;
    }
    Ok(taken)
}

/// The first column in which two rows of one run may not differ, and do.
fn disagreement(a: &Row, b: &Row, timed: bool) -> Option<&'static str> {
    // Under a time limit the clock steers a run, even one that then ends by itself.
    let steady = !timed && a.status != Status::Timeout && b.status != Status::Timeout;
    let ended = a.status == Status::Ok && b.status == Status::Ok;
    let columns = [
        ("instance_hash", a.instance_hash != b.instance_hash),
        ("throughput", (steady || ended && !a.weighted) && a.throughput != b.throughput),
        ("weight", (steady || ended) && a.weight != b.weight),
        ("required", (steady || ended) && a.required != b.required),
        ("status", steady && a.status != b.status),
        ("upper_bound", steady && a.upper_bound != b.upper_bound),
        ("weight_bound", steady && a.weight_bound != b.weight_bound),
        ("certified", steady && a.certified != b.certified),
        ("work", steady && a.work != b.work),
    ];
    columns.into_iter().find(|&(_, differs)| differs).map(|(column, _)| column)
}
