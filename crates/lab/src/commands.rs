//! The shell commands that make a row's instance, and its run, again.

use std::path::Path;

use super::plan::InstanceFile;
use super::store::layout::{PLAN_FILE, family_copy_path};
use super::{Plan, Row};
use crate::generate::Shape;
use formats::{ReadOptions, shell_quote};
use solve::internal::{DEFAULT_BUDGET, DEFAULT_MEMORY};
use solve::{Solver, algorithm};

/// Commands for the rows of `plan`, whose result folder is `dir` as seen from where they will run.
pub struct Commands<'a> {
    plan: &'a Plan,
    dir: &'a Path,
}

fn flag(name: &str, value: impl ToString) -> String {
    let value = shell_quote(&value.to_string()).to_string();
    // After a space, a leading hyphen would read as another flag.
    format!(" --{name}{}{value}", if value.trim_start_matches('\'').starts_with('-') { '=' } else { ' ' })
}

fn instance_seed(row: &Row) -> u64 {
    row.instance_seed.unwrap_or(row.seed)
}

fn words(read: &ReadOptions) -> String {
    read.arguments().iter().map(|word| format!(" {}", shell_quote(word))).collect()
}

impl<'a> Commands<'a> {
    pub fn new(plan: &'a Plan, dir: &'a Path) -> Self {
        Self { plan, dir }
    }

    fn path(&self, name: &str) -> String {
        self.dir.join(name).display().to_string()
    }

    fn file(&self, row: &Row) -> String {
        shell_quote(&self.path(&InstanceFile::copy_path(&row.instance))).to_string()
    }

    /// Writes the instance to standard output.
    pub fn instance(&self, row: &Row) -> String {
        let Some(load) = row.load else { return format!("cat {}", self.file(row)) };
        let own =
            self.plan.families.iter().any(|family| family.name() == row.family && !family.is_built_in());
        let family = if own { self.path(&family_copy_path(&row.family)) } else { row.family.clone() };
        let mut flags = vec![flag("family", family), flag("n", row.n), flag("c", row.c), flag("m", row.m)];
        flags.extend([flag("load", load), flag("seed", instance_seed(row))]);
        flags.extend(row.parameter_values().map(|(key, value)| flag("set", format!("{key}={value}"))));
        format!("throughput-lab generate{}", flags.concat())
    }

    /// Runs the row's algorithm on its instance, under the same limits. For a library user's
    /// algorithm, which no command can run, it only writes the instance.
    pub fn rerun(&self, row: &Row) -> String {
        let outside = self.plan.program(&row.algorithm).is_some();
        if !outside && algorithm(&row.algorithm).is_none() {
            return self.instance(row);
        }
        let flags = self.solve_flags(row, outside);
        if !row.is_from_file() {
            return format!(
                "{} | throughput-lab solve -{}{flags}",
                self.instance(row),
                self.drawn_flags(row)
            );
        }
        let read = words(&self.plan.read);
        let blocked = self.plan.blocked.iter().map(|file| self.path(&InstanceFile::copy_path(&file.name)));
        let blocked: String = blocked.map(|path| flag("blocked", path)).collect();
        format!("throughput-lab solve {}{read}{blocked}{flags}", self.file(row))
    }

    /// The flags that read what `generate` writes for this row.
    fn drawn_flags(&self, row: &Row) -> String {
        let draw = || {
            let mut family = self.plan.families.iter().find(|family| family.name() == row.family)?.clone();
            for (key, value) in row.parameter_values() {
                family = family.with_parameter(key, value).ok()?;
            }
            family.draw(&Shape { n: row.n, c: row.c, m: row.m, load: row.load? }, instance_seed(row)).ok()
        };
        draw().map(|instance| words(&ReadOptions::for_written(&instance))).unwrap_or_default()
    }

    fn solve_flags(&self, row: &Row, outside: bool) -> String {
        let plan = self.plan;
        let traits = algorithm(&row.algorithm).filter(|_| !outside).map(Solver::traits).unwrap_or_default();
        let flags = [
            Some(flag("algo", &row.algorithm) + &flag("m", row.m)),
            (!traits.deterministic).then(|| flag("seed", row.seed)),
            row.eps.map(|eps| flag("eps", eps)),
            row.lambda.map(|lambda| flag("lambda", lambda)),
            row.speed.map(|speed| flag("speed", speed)),
            (traits.gap && plan.gap > 0.0).then(|| flag("gap", plan.gap)),
            (traits.exact_leaves && plan.exact_leaves).then(|| " --exact-leaves".into()),
            (row.proof_checked == Some(false)).then(|| flag("certificate", "certificate.txt")),
            (plan.budget.filter(|&work| work != DEFAULT_BUDGET || plan.time_limit.is_some()))
                .map(|work| flag("budget", work)),
            plan.time_limit.map(|seconds| flag("time-limit", seconds)),
            (plan.memory != DEFAULT_MEMORY >> 20).then(|| flag("memory", plan.memory)),
            // Without --allow-commands: whoever runs this is first shown what it would start.
            outside.then(|| flag("config", self.path(PLAN_FILE))),
        ];
        let own = row
            .setting_values()
            .map(|(key, value)| flag("setting", format!("{}.{key}={value}", row.algorithm)));
        flags.into_iter().flatten().chain(own).collect()
    }
}
