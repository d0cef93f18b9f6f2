use std::fs;
use std::path::Path;

use anyhow::Context;

use super::Provenance;
use crate::experiment::{Plan, Row};

/// A result folder, read.
pub(crate) struct Folder {
    pub rows: Vec<Row>,
    pub plan: Plan,
    /// `experiment.toml` as it stands.
    pub plan_text: String,
    pub provenance: Provenance,
}

impl Folder {
    pub fn open(dir: &Path) -> anyhow::Result<Self> {
        let read = |name| fs::read_to_string(dir.join(name)).with_context(|| format!("cannot read {name}"));
        let plan_text = read("experiment.toml")?;
        Ok(Self {
            rows: csv::Reader::from_reader(read("runs.csv")?.as_bytes())
                .deserialize()
                .collect::<Result<_, _>>()?,
            plan: toml::from_str(&plan_text)?,
            plan_text,
            provenance: serde_json::from_str(&read("provenance.json")?)?,
        })
    }

    /// The shell command, to be run inside the folder, that writes a row's instance.
    pub fn instance_command(&self, row: &Row) -> String {
        let Row { family, n, c, m, seed, .. } = row;
        let load = row.load.unwrap_or_default();
        format!(
            "throughput-lab generate --family {family} --n {n} --c {c} --m {m} --load {load} --seed {seed}"
        )
    }

    /// The shell command, to be run inside the folder, that makes a row's run again.
    pub fn rerun_command(&self, row: &Row) -> String {
        let Row { algorithm, m, seed, .. } = row;
        format!(
            "{} | throughput-lab solve - --algo {algorithm} --m {m} --seed {seed}",
            self.instance_command(row)
        )
    }
}
