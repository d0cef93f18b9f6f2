//! Slack times: where a guessed job can start in a left-shifted canonical schedule.
//!
//! The paper takes releases plus sums of sizes. But a small job that is shifted left stops at a line
//! or a block, so the times are closed under t → (earliest canonical start from t) + p instead.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::entries::{OVERHEAD, Table, Task};
use crate::model::{Job, Time};
use crate::solve::Halt;
use crate::solve::ptas::calendar::Calendar;

/// How many small jobs it takes, at least, to explain the starts guessed so far. A small job can
/// push only one guessed job along, so the more are spent, the fewer slack times are left.
#[derive(Clone)]
pub(super) struct Spent {
    by_size: Vec<u16>,
    total: u16,
}

impl Spent {
    /// Keeps what holds whichever of two ways to the same time is the true one.
    pub fn record<K: Ord>(&self, map: &mut BTreeMap<K, Self>, key: K) {
        match map.entry(key) {
            Entry::Vacant(vacant) => drop(vacant.insert(self.clone())),
            Entry::Occupied(mut occupied) => {
                let known = occupied.get_mut();
                known.total = known.total.min(self.total);
                known.by_size.iter_mut().zip(&self.by_size).for_each(|(a, &b)| *a = b.min(*a));
            }
        }
    }

    /// What it takes to hold one in a map.
    pub fn bytes(&self) -> usize {
        4 * OVERHEAD + 2 * self.by_size.len()
    }

    /// What it takes to record one.
    pub fn work(&self) -> u64 {
        20 + self.by_size.len() as u64 / 16
    }
}

/// The jobs of an entry that are not guessed there, by size.
pub(super) struct Fillers {
    by_size: Vec<Vec<Job>>,
    total: usize,
}

impl Fillers {
    pub fn new(task: &Task) -> Self {
        let mut jobs: Vec<Job> =
            task.small.iter().map(|&(job, _)| job).chain(task.deeper.iter().copied()).collect();
        jobs.sort_by_key(|job| job.processing);
        let by_size = jobs.chunk_by(|a, b| a.processing == b.processing).map(<[Job]>::to_vec).collect();
        Self { by_size, total: jobs.len() }
    }

    pub fn len(&self) -> usize {
        self.total
    }

    pub fn none_spent(&self) -> Spent {
        Spent { by_size: vec![0; self.by_size.len()], total: 0 }
    }

    /// The times up to `until` at which a machine that is free at `free` can fall free again after
    /// running only fillers, with `free` itself first.
    pub fn slack_times(
        &self,
        table: &mut Table,
        calendar: &Calendar,
        (free, until): (Time, Time),
        spent: &Spent,
    ) -> Result<Vec<(Time, Spent)>, Halt> {
        let mut open = BTreeMap::from([(free, spent.clone())]);
        let mut times = Vec::new();
        while let Some((time, spent)) = open.pop_first() {
            table.stop.spend(spent.work() + self.total as u64)?;
            table.stop.hold(table.bytes + (open.len() + times.len()) * spent.bytes())?;
            for (size, jobs) in self.by_size.iter().enumerate() {
                if usize::from(spent.by_size[size]) == jobs.len() || usize::from(spent.total) == self.total {
                    continue;
                }
                // A job that waits for its release ends when it would with nothing before it.
                for job in
                    jobs.iter().filter(|job| time == free || (job.release..job.deadline).contains(&time))
                {
                    table.stop.spend(spent.work())?;
                    let start = calendar.earliest_between(table.grid.lines(job.processing), job, time);
                    if let Some(end) = start.map(|start| start + job.processing).filter(|&end| end <= until) {
                        let mut more = Spent { total: spent.total + 1, ..spent.clone() };
                        more.by_size[size] += 1;
                        more.record(&mut open, end);
                    }
                }
            }
            times.push((time, spent));
        }
        Ok(times)
    }
}
