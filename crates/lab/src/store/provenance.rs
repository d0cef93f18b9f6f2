use std::collections::{BTreeMap, BTreeSet};
use std::env::consts::{ARCH, OS};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, anyhow, bail};
use serde::{Deserialize, Serialize};

use crate::store::layout::{FORMAT, PROVENANCE_FILE, check_format};
use crate::{Grid, Shard};
use formats::printable;

/// `provenance.json`: what made a folder's rows, and under which conditions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Provenance {
    pub format: u32,
    /// The crate's version.
    pub program_version: String,
    /// A fingerprint of the sources of the solvers, the verifier and the generators.
    pub solver_version: String,
    /// The other solver versions that made some of the rows.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub earlier_versions: BTreeSet<String>,
    /// The cargo profile and its optimisation level; several, if the rows' timings are mixed.
    pub profile: String,
    /// The processor; several, if the rows' timings are mixed.
    pub processor: String,
    /// When the last rows were made, in UTC.
    pub date: String,
    /// Whether the rows were timed on several processors or under several profiles.
    pub mixed_timings: bool,
    /// Whether every planned run of this folder has its row.
    pub complete: bool,
    /// `I/N`, if the folder holds only one shard of its plan.
    pub shard: Option<String>,
    /// All that a row depends on besides its own columns. Rows are mixed only where these agree.
    pub conditions: BTreeMap<String, String>,
    /// Each sweep that added rows.
    pub sittings: Vec<Sitting>,
}

/// One process's share of a folder's rows.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sitting {
    pub date: String,
    pub processor: String,
    /// The operating system and the architecture.
    pub system: String,
    pub profile: String,
    pub compiler: String,
    pub threads: usize,
    pub shard: Option<String>,
    /// The limits of its runs, which a later sitting may have raised.
    pub limits: BTreeMap<String, String>,
}

impl Sitting {
    /// A sitting that makes rows of `grid` under the conditions of `provenance`.
    pub fn now(grid: &Grid, threads: usize, provenance: &Provenance) -> Self {
        // `cargo run` optimises the built-in solvers more than the rest, and so more than a user's own.
        let has_linked = grid.plan.algorithms.iter().any(|name| grid.is_linked(name));
        let profile = if has_linked { env!("HARNESS_PROFILE") } else { env!("SOLVER_PROFILE") };
        let limit = |key: &str| Some((key.into(), provenance.conditions.get(key)?.clone()));
        let checks = if cfg!(debug_assertions) { ", debug assertions" } else { "" };
        Self {
            date: format!("{:.0}", jiff::Timestamp::now()),
            processor: processor().unwrap_or_else(|| format!("unknown {ARCH}")),
            system: format!("{OS} {ARCH}"),
            profile: format!("{profile}{checks}"),
            compiler: env!("BUILD_COMPILER").into(),
            threads,
            shard: provenance.shard.clone(),
            limits: ["budget", "time_limit", "memory"].into_iter().filter_map(limit).collect(),
        }
    }
}

fn processor() -> Option<String> {
    let name = match OS {
        "windows" => std::env::var("PROCESSOR_IDENTIFIER").ok()?,
        "macos" => {
            let answer = Command::new("/usr/sbin/sysctl").args(["-n", "machdep.cpu.brand_string"]).output();
            String::from_utf8(answer.ok()?.stdout).ok()?
        }
        _ => {
            let text = std::fs::read_to_string("/proc/cpuinfo").ok()?;
            // ARM processors have only a part number.
            let line = |key| text.lines().find(|line| line.starts_with(key));
            let named = line("model name").and_then(|line| Some(line.split_once(':')?.1));
            named.or(line("CPU part"))?.into()
        }
    };
    Some(name.split_whitespace().collect::<Vec<_>>().join(" "))
}

impl Provenance {
    /// That of the rows which this program would make, before it has made any.
    pub fn new(grid: &Grid, shard: Shard) -> Result<Self> {
        Ok(Self {
            format: FORMAT,
            program_version: env!("CARGO_PKG_VERSION").into(),
            solver_version: env!("SOLVER_VERSION").into(),
            shard: shard.name(),
            conditions: grid.conditions()?,
            ..Self::default()
        })
    }

    /// Reads the text of the file called `name`.
    pub fn parse(text: &str, name: &str) -> Result<Self> {
        let broken = |error| anyhow!("{name}: {error}\n  restore the file as the sweep wrote it");
        // Before the fields, as a later format may have others.
        let value: serde_json::Value = serde_json::from_str(text).map_err(broken)?;
        let Some(format) = value["format"].as_u64() else {
            bail!("{name} states no format, so no sweep wrote it\n  choose another folder");
        };
        check_format(format, name)?;
        serde_json::from_str(text).map_err(broken)
    }

    /// The part of its plan that the folder `dir` holds.
    pub fn part(&self, dir: &Path) -> Result<Shard> {
        let shard = self.shard.as_deref().map_or(Ok(Shard::WHOLE), str::parse);
        shard.map_err(|cause| anyhow!("{}: {cause}", dir.join(PROVENANCE_FILE).display()))
    }

    /// Fills the fields that sum up the sittings.
    pub fn summarise(&mut self) {
        let distinct = |field: fn(&Sitting) -> &str| {
            Vec::from_iter(self.sittings.iter().map(field).collect::<BTreeSet<_>>())
        };
        let (processors, profiles) = (distinct(|s| &s.processor), distinct(|s| &s.profile));
        self.mixed_timings = processors.len() > 1 || profiles.len() > 1;
        self.processor = processors.join(" and ");
        self.profile = profiles.join(" and ");
        self.date = distinct(|s| &s.date).pop().unwrap_or_default().into();
    }

    /// The first reason why rows made under `self` cannot stand beside rows made under `other`.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let versions = [
            ("program version", &self.program_version, &other.program_version),
            ("solver version", &self.solver_version, &other.solver_version),
        ];
        let version = versions.into_iter().find(|(_, ours, theirs)| ours != theirs);
        let version = version.map(|(key, ours, theirs)| format!("the {key} is {ours} there, not {theirs}"));
        version.map(|text| printable(&text).to_string()).or_else(|| self.other_condition(other))
    }

    /// The first limit, setting or input that differs from `other`'s.
    pub fn other_condition(&self, other: &Self) -> Option<String> {
        self.conditions.iter().find_map(|(key, ours)| {
            let theirs = other.conditions.get(key).filter(|&theirs| theirs != ours)?;
            // A key with a name in it holds a hash, which would tell the user nothing.
            let text = match key.contains(' ') {
                true => format!("the {key} is not the same"),
                false => format!("{key} is {ours} there, not {theirs}"),
            };
            Some(printable(&text).to_string())
        })
    }

    /// Sentences that every reader of these rows should see beside them.
    pub fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        if !self.complete {
            caveats.push("The sweep did not finish, so some runs have no row.".into());
        }
        if let Some(shard) = &self.shard {
            caveats.push(format!("These rows are only shard {shard} of the experiment."));
        }
        caveats.extend(self.mixtures());
        caveats
    }

    /// Those of the caveats that say that several versions or machines made the rows.
    pub fn mixtures(&self) -> Vec<String> {
        let Self { processor, profile, .. } = self;
        let earlier = Vec::from_iter(self.earlier_versions.iter().map(String::as_str)).join(", ");
        let versions =
            format!("Some rows were made by other versions of the solvers ({earlier}) than the rest.");
        let timings = format!(
            "Timings are mixed, and not comparable with each other: processor {processor}; profile {profile}."
        );
        let mixtures = [(!earlier.is_empty(), versions), (self.mixed_timings, timings)];
        mixtures.iter().filter(|(holds, _)| *holds).map(|(_, text)| printable(text).into()).collect()
    }
}
