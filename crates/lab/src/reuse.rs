//! Which stored rows still stand when a limit was raised or an outside program has changed.

use std::collections::BTreeMap;

use anyhow::Result;

use super::external::External;
use super::grid::program_version;
use super::{Plan, Provenance, Row};
use formats::printable;
use solve::{Solver, Status, algorithm};

/// What becomes of the rows that a folder has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reuse {
    /// They are kept, if this version made them.
    #[default]
    SameVersion,
    /// They are kept whichever version made them, and the folder says so.
    AnyVersion,
    /// They are all made again.
    Nothing,
}

/// A change of conditions that outdates some rows and leaves the others true.
#[derive(Debug)]
pub(crate) enum Change {
    /// The budget was this, and is higher.
    Budget(f64),
    TimeLimit {
        was: f64,
        is: f64,
    },
    Memory,
    /// Optima are to be certified.
    Certify,
    Program(String),
    /// The program's own limits rose, and nothing else about it changed.
    ProgramLimits(String),
    /// A user's algorithm that is told its time was given these seconds, and now has more.
    ProgramTime(String, f64),
}

impl Change {
    /// The changes from `stored` to `new` that need no fresh start. Each is entered into `stored`, so
    /// that any difference that remains does.
    pub fn absorb(
        stored: &mut Provenance,
        stored_plan: Option<&Plan>,
        new: &Provenance,
        plan: &Plan,
    ) -> Result<Vec<Self>> {
        let limit = |conditions: &BTreeMap<String, String>, key| {
            conditions.get(key).and_then(|text| text.parse().ok()).unwrap_or(f64::INFINITY)
        };
        let [budget, time, memory] = ["budget", "time_limit", "memory"]
            .map(|key| (limit(&stored.conditions, key), limit(&new.conditions, key)));
        let mut changes = Vec::new();
        if budget.0 < budget.1 {
            changes.push(("budget".into(), Self::Budget(budget.0)));
        }
        // A first time limit takes the budget's place. Without one, a program gets less time, not more.
        let replaces_budget = time.0.is_infinite() && time.1.is_finite() && budget.0 < budget.1;
        if replaces_budget || time.0 < time.1 && (time.1.is_finite() || plan.programs.is_empty()) {
            changes.push(("time_limit".into(), Self::TimeLimit { was: time.0, is: time.1 }));
        }
        if memory.0 < memory.1 {
            changes.push(("memory".into(), Self::Memory));
        }
        for name in plan.algorithms.iter().cloned() {
            let key = format!("program {name}");
            let (was, is) = (stored.conditions.get(&key), new.conditions.get(&key));
            if is.is_none() || was == is {
                continue;
            }
            let before = stored_plan.and_then(|old| {
                plan.program(&name)?.with_lower_limits_of(old.program(&name)?, plan.time_limit, plan.memory)
            });
            let only_limits =
                before.as_ref().map(program_version).transpose()?.is_some_and(|before| Some(&before) == was);
            changes.push((key, if only_limits { Self::ProgramLimits(name) } else { Self::Program(name) }));
        }
        let enter = |(key, change): (String, Self)| {
            stored.conditions.insert(key.clone(), new.conditions[&key].clone());
            change
        };
        let more_time = |program: &External| {
            let was = stored_plan
                .and_then(|old| Some(old.program(program.name())?.seconds_under(old.time_limit)))?;
            (program.knows_its_limit() && was < program.seconds_under(plan.time_limit))
                .then(|| Self::ProgramTime(program.name().into(), was))
        };
        // A library user's solver can read its limit too. If it had none, no time shows that it would not use one.
        let given = if time.0.is_finite() { time.0 } else { 0.0 };
        let linked = plan.versions.keys().filter(|_| time.0 != time.1);
        let linked = linked.map(|name| Self::ProgramTime(name.clone(), given));
        let others = plan.programs.iter().filter_map(more_time).chain(plan.certify.then_some(Self::Certify));
        Ok(changes.into_iter().map(enter).chain(others).chain(linked).collect())
    }

    pub fn outdates(&self, row: &Row) -> bool {
        match self {
            Self::Budget(was) => {
                // A run that certifies keeps part of the budget for that, so its search is cut sooner.
                let reach = if row.certified.is_some() { was / 2.0 } else { *was };
                // A run that was cut may still end `ok`, if its bound happened to be met.
                row.status == Status::Budget || row.work.is_some_and(|work| work as f64 > reach)
            }
            Self::TimeLimit { was, is } => {
                let reach = if row.certified.is_some() { is.min(was / 2.0) } else { *is };
                row.status == Status::Timeout || row.seconds > Some(reach)
            }
            Self::Memory => {
                // A search that is short of memory forgets, and so meets its other limits sooner.
                let slowed = matches!(row.status, Status::Budget | Status::Timeout) && !row.is_outside();
                slowed || row.status == Status::Memory || row.proof_checked == Some(false)
            }
            Self::Certify => {
                let certifies = algorithm(&row.algorithm).is_some_and(|solver| solver.traits().certify);
                certifies && row.proved_optimal() && row.proof_checked.is_none()
            }
            // One that stops in time by itself says `ok`, though more time might have helped it.
            // Its `seconds` may be those of its last improvement, long before it stopped.
            Self::ProgramTime(name, was) => {
                row.algorithm == *name
                    && [row.seconds, row.cpu_seconds].iter().any(|&time| time > Some(was / 2.0))
            }
            Self::Program(name) => row.algorithm == *name,
            Self::ProgramLimits(name) => {
                row.algorithm == *name && matches!(row.status, Status::Timeout | Status::Memory)
            }
        }
    }

    /// Why the rows that it outdates are made again.
    pub fn reason(&self) -> String {
        match self {
            Self::Budget(_) => "the budget was raised".into(),
            Self::TimeLimit { .. } => "the time limit has changed".into(),
            Self::Memory => "the memory cap was raised".into(),
            Self::Certify => "optima are to be certified".into(),
            Self::Program(name) => format!("the program {} has changed", printable(name)),
            Self::ProgramLimits(name) | Self::ProgramTime(name, _) => {
                format!("the limits of {} were raised", printable(name))
            }
        }
    }
}
