//! A plan as the `experiment.toml` of a result folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use toml::{Table, Value};

use super::{InstanceFile, Plan, PlotOptions};
use crate::external::External;
use crate::store::layout::FORMAT;
use formats::ReadOptions;

/// A longer list is written as a range if it is one, and else a value a line.
const LONGEST_LIST: usize = 10;

impl Plan {
    /// The whole plan, for the folder `dir` that holds copies of its instance files.
    pub fn to_toml(&self, dir: &Path) -> Result<String> {
        let counts = |values: &[usize]| wholes(values.iter().map(|&value| value as u64).collect());
        let speeds =
            self.speed.iter().map(|speed| speed.to_string().parse()).collect::<Result<Vec<f64>, _>>()?;
        let files: Vec<_> = self.files.iter().map(|file| InstanceFile::copy_path(&file.name)).collect();
        let keys: Vec<(&str, Option<Value>)> = vec![
            ("format", Some(FORMAT.into())),
            ("written_by", Some("throughput-lab".into())),
            ("title", self.title.clone().map(Value::from)),
            ("family", Some(self.families.iter().map(|family| family.name()).collect::<Vec<_>>().into())),
            ("n", Some(counts(&self.n))),
            ("c", Some(counts(&self.c))),
            ("m", Some(if self.m.is_empty() { "name".into() } else { counts(&self.m) })),
            ("load", Some(self.load.clone().into())),
            ("seeds", Some(whole(self.seeds as u64))),
            ("seed", Some(whole(self.seed))),
            ("instances", Some(files.into())),
            ("blocked", self.blocked.as_ref().map(|file| InstanceFile::copy_path(&file.name).into())),
            ("known", self.known.as_ref().map(|file| InstanceFile::copy_path(&file.name).into())),
            ("algo", Some(self.algorithms.clone().into())),
            ("eps", Some(self.eps.clone().into())),
            ("lambda", Some(wholes(self.lambda.clone()))),
            ("speed", Some(speeds.into())),
            ("repeats", (self.repeats > 1).then(|| whole(self.repeats as u64))),
            ("gap", Some(self.gap.into())),
            ("exact_leaves", Some(self.exact_leaves.into())),
            ("certify", self.certify.then_some(true.into())),
            ("budget", self.budget.map(whole)),
            ("time_limit", self.time_limit.map(Value::from)),
            ("memory", Some(whole(self.memory as u64))),
        ];
        let mut text = "# Run it again with: throughput-lab sweep --config experiment.toml\n".to_owned();
        text.extend(keys.into_iter().filter_map(|(key, value)| Some(entry(key, &value?))));
        let tables = self.tables(dir)?;
        if !tables.is_empty() {
            text += &format!("\n{}", toml::to_string(&tables)?);
        }
        Ok(text)
    }

    fn tables(&self, dir: &Path) -> Result<Table> {
        let mut tables = Table::new();
        if !self.parameters.is_empty() {
            tables.insert("parameters".into(), self.parameters.clone().into());
        }
        if !self.settings.is_empty() {
            tables.insert("settings".into(), Value::try_from(&self.settings)?);
        }
        let mut groups = BTreeMap::<String, Vec<String>>::new();
        for file in &self.files {
            groups.entry(file.group.clone()).or_default().push(InstanceFile::copy_path(&file.name));
        }
        if !groups.is_empty() {
            tables.insert("groups".into(), groups.into());
        }
        if self.read != ReadOptions::default() {
            tables.insert("read".into(), Value::try_from(&self.read)?);
        }
        if self.plot != PlotOptions::default() {
            tables.insert("plot".into(), Value::try_from(&self.plot)?);
        }
        let own = self.families.iter().filter(|family| !family.is_built_in());
        let own: Table = own.map(|family| (family.name().into(), family.source().into())).collect();
        if !own.is_empty() {
            tables.insert("family_files".into(), own.into());
        }
        let programs = self.programs.iter().map(|program| program_table(program, dir));
        if !self.programs.is_empty() {
            tables.insert("external".into(), programs.collect::<Result<Vec<_>>>()?.into());
        }
        Ok(tables)
    }
}

fn entry(key: &str, value: &Value) -> String {
    match value.as_array().filter(|items| items.len() > LONGEST_LIST) {
        Some(items) => {
            format!("{key} = [\n{}]\n", items.iter().map(|item| format!("  {item},\n")).collect::<String>())
        }
        None => format!("{key} = {value}\n"),
    }
}

/// TOML's integers are signed, so the largest seeds and budgets are strings.
fn whole(number: u64) -> Value {
    i64::try_from(number).map_or_else(|_| number.to_string().into(), Value::from)
}

fn wholes(numbers: Vec<u64>) -> Value {
    match numbers[..] {
        [first, .., last] if numbers.len() > LONGEST_LIST && last - first + 1 == numbers.len() as u64 => {
            format!("{first}..{last}").into()
        }
        _ => numbers.into_iter().map(whole).collect::<Vec<_>>().into(),
    }
}

fn program_table(program: &External, dir: &Path) -> Result<Table> {
    let mut table = Table::try_from(program)?;
    if let Some(Value::String(directory)) = table.get_mut("directory")
        && let Some(relative) = within_project(Path::new(directory), dir)
    {
        *directory = relative;
    }
    Ok(table)
}

/// The way from `dir` to `target`, if both lie in the current folder: they then travel together, as
/// in a repository, where an absolute path would hold on one machine only.
fn within_project(target: &Path, dir: &Path) -> Option<String> {
    let project = Path::new(".").canonicalize().ok()?;
    let inside = |path: &Path| Some(path.canonicalize().ok()?.strip_prefix(&project).ok()?.to_owned());
    let (target, dir): (PathBuf, PathBuf) = (inside(target)?, inside(dir)?);
    let steps = dir.iter().map(|_| Some("..")).chain(target.iter().map(|part| part.to_str()));
    Some(steps.collect::<Option<Vec<_>>>()?.join("/"))
}
