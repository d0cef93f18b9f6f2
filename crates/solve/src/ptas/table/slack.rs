//! Slack times: where a guessed job can start in a left-shifted schedule.
//!
//! The paper takes releases plus sums of sizes. But a small job that is shifted left stops at a line
//! or a block, so the times are closed under t → (earliest start from t) + p instead.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::guess::{Guess, Scope};
use super::layout::{Item, Layout};
use super::task::{OVERHEAD, Role};
use crate::breaks::Breaks;
use crate::{Halt, Stop};
use model::Time;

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

/// The jobs that are not guessed in an entry and may run in the open cell, in order of size.
pub(super) struct Fillers<'a> {
    layout: &'a Layout<'a>,
    pub items: Vec<Item>,
}

impl<'a> Fillers<'a> {
    pub fn new(scope: Scope<'a>, guess: &Guess) -> Self {
        let (task, end) = (scope.task, guess.open_cell(scope).map_or(Time::MIN, |(_, end)| end));
        let places =
            guess.left(scope).map(|(place, _)| place).filter(|&place| task.roles[place] != Role::Large);
        let items = places.map(|place| task.items[place]).filter(|item| item.job.release < end);
        Self { layout: scope.layout, items: items.collect() }
    }

    fn by_size(&self) -> impl Iterator<Item = &[Item]> {
        self.items.chunk_by(|a, b| a.job.processing == b.job.processing)
    }

    pub fn none_spent(&self) -> Spent {
        Spent { by_size: vec![0; self.by_size().count()], total: 0 }
    }

    /// The hopeful times up to `until` at which a machine that is free at `free` can fall free again after
    /// running only fillers, with `free` itself first.
    pub fn slack_times(
        &self,
        breaks: &Breaks,
        (free, until): (Time, Time),
        spent: &Spent,
        hopeful: impl Fn(Time) -> bool,
        stop: &mut Stop,
    ) -> Result<Vec<(Time, Spent)>, Halt> {
        let mut open = BTreeMap::from([(free, spent.clone())]);
        let mut times = Vec::new();
        while let Some((time, spent)) = open.pop_first() {
            stop.spend(spent.work() + self.items.len() as u64)?;
            stop.hold((open.len() + times.len()) * spent.bytes())?;
            if !hopeful(time) {
                continue;
            }
            for (size, items) in self.by_size().enumerate() {
                if usize::from(spent.by_size[size]) == items.len()
                    || usize::from(spent.total) == self.items.len()
                {
                    continue;
                }
                let mut last_end = None;
                // A job that waits for its release ends when it would with nothing before it.
                for item in items
                    .iter()
                    .filter(|item| time == free || (item.job.release..item.job.deadline).contains(&time))
                {
                    stop.spend(8)?;
                    let end =
                        self.layout.earliest(item, breaks, time).map(|start| start + item.job.processing);
                    if let Some(end) = end.filter(|&end| end <= until && last_end.replace(end) != Some(end)) {
                        stop.spend(spent.work())?;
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
