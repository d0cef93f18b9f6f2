//! Guessing the counts u of the entries below: how many small jobs of each size go to each sub-cell.
//!
//! The counts are built from real jobs, one at a time, so only counts that real jobs can fill are
//! tried. One more job raises an entry by at most one, which bounds every partial spread.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::entries::{Entry, Table, Task, Who};
use crate::model::{Job, Time};
use crate::solve::Halt;
use crate::solve::ptas::calendar::Calendar;
use crate::solve::search::Lines;

/// Jobs with fewer sub-cells to choose from are sent first. Past this many, it makes no odds.
const MOST_CHOICES: usize = 16;
const WORK_PER_TRIAL: u64 = 40;

/// The best sum of the entries below, with `v` blocked, unless that is less than `wanted`. The end of
/// `wanted` is a bound on it.
pub(super) fn spread(
    table: &mut Table,
    task: &Task,
    v: &[Calendar],
    wanted: RangeInclusive<usize>,
) -> Result<Option<Entry>, Halt> {
    let mut spread = Spread { table, depth: task.depth, v, below: BTreeMap::new(), value: 0 };
    for job in &task.deeper {
        spread.table.stop.spend(8)?;
        let cell = spread.table.grid.line_before(task.depth, job.release);
        if !spread.below.contains_key(&cell) {
            spread.set(cell, Vec::new())?;
        }
    }
    let jobs = spread.fewest_choices_first(&task.small)?;
    let (least, most) = (*wanted.start(), *wanted.end());
    for target in (least.max(spread.value + 1)..=most.min(spread.value + jobs.len())).rev() {
        if spread.reach(&jobs, target)? {
            break;
        }
    }
    let below =
        spread.below.into_values().map(|(entry, u)| (entry, u.into_iter().map(|(_, who)| who).collect()));
    Ok((spread.value >= least).then(|| Entry {
        value: spread.value,
        placed: Vec::new(),
        below: below.collect(),
    }))
}

/// An entry of the next depth, and the jobs behind its u, each with a sub-cell as its window.
type Below = (Rc<Entry>, Vec<(Job, Who)>);

struct Spread<'a, 'b> {
    table: &'a mut Table<'b>,
    depth: usize,
    v: &'a [Calendar],
    /// By the start of their cell. A cell without jobs is left out, as q may be huge.
    below: BTreeMap<Time, Below>,
    /// The sum of `below`.
    value: usize,
}

/// A job sent to a sub-cell, and what its cell held before.
struct Sent {
    sub_cell: Time,
    before: Option<Below>,
}

impl Spread<'_, '_> {
    /// Gives the cell these counts, and gives back what it held.
    fn set(&mut self, cell: Time, u: Vec<(Job, Who)>) -> Result<Option<Below>, Halt> {
        let entry =
            self.table.entry(self.depth + 1, cell, self.v, u.iter().map(|&(job, _)| job).collect())?;
        Ok(self.replace(cell, Some((entry, u))))
    }

    fn replace(&mut self, cell: Time, new: Option<Below>) -> Option<Below> {
        let value = |below: &Option<Below>| below.as_ref().map_or(0, |(entry, _)| entry.value);
        self.value += value(&new);
        let old = match new {
            Some(below) => self.below.insert(cell, below),
            None => self.below.remove(&cell),
        };
        self.value -= value(&old);
        old
    }

    /// The first sub-cell from `time` on in which some machine has room for the job.
    fn next_sub_cell(&mut self, job: &Job, time: Time) -> Result<Option<Time>, Halt> {
        self.table.stop.spend(10 * self.v.len() as u64)?;
        let (grid, level) = (self.table.grid, self.depth + 1);
        let lines = Some(Lines { offset: grid.offset(), spacing: grid.length(level) });
        let start = self.v.iter().filter_map(|own| own.earliest_between(lines, job, time)).min();
        Ok(start.map(|start| grid.line_before(level, start)))
    }

    /// The jobs that have any sub-cell to go to, so ordered that a dead end shows early.
    fn fewest_choices_first(&mut self, jobs: &[(Job, Who)]) -> Result<Vec<(Job, Who)>, Halt> {
        let length = self.table.grid.length(self.depth + 1);
        let mut ranked = Vec::new();
        for &(job, who) in jobs {
            let (mut choices, mut time) = (0, 0);
            while choices < MOST_CHOICES
                && let Some(sub_cell) = self.next_sub_cell(&job, time)?
            {
                (choices, time) = (choices + 1, sub_cell + length);
            }
            if choices > 0 {
                ranked.push((choices, job, who));
            }
        }
        ranked.sort_by_key(|&(choices, job, _)| (choices, job.deadline, job.release));
        Ok(ranked.into_iter().map(|(_, job, who)| (job, who)).collect())
    }

    /// Sends the jobs down so that the sum is at least `target`, or leaves all as it was. An entry
    /// may ignore a job, so none need be held back.
    fn reach(&mut self, jobs: &[(Job, Who)], target: usize) -> Result<bool, Halt> {
        let (grid, depth) = (self.table.grid, self.depth);
        let length = grid.length(depth + 1);
        let mut sent: Vec<Sent> = Vec::new();
        let mut time = 0;
        while self.value < target {
            self.table.stop.spend(WORK_PER_TRIAL + sent.len() as u64)?;
            let hopeful = self.value + jobs.len() - sent.len() >= target;
            let sub_cell = if hopeful { self.next_sub_cell(&jobs[sent.len()].0, time)? } else { None };
            let Some(sub_cell) = sub_cell else {
                let Some(Sent { sub_cell, before }) = sent.pop() else { return Ok(false) };
                self.replace(grid.line_before(depth, sub_cell), before);
                time = sub_cell + length;
                continue;
            };
            let (job, who) = jobs[sent.len()];
            if jobs
                .iter()
                .zip(&sent)
                .any(|((other, _), s)| out_of_turn((other, s.sub_cell), (&job, sub_cell)))
            {
                time = sub_cell + length;
                continue;
            }
            let (cell, nameless) =
                (grid.line_before(depth, sub_cell), Job::new(sub_cell, sub_cell + length, job.processing));
            let mut u = self.below.get(&cell).map_or(Vec::new(), |(_, u)| u.clone());
            let place = u
                .partition_point(|(other, _)| (other.release, other.processing) < (sub_cell, job.processing));
            u.insert(place, (nameless, who));
            sent.push(Sent { sub_cell, before: self.set(cell, u)? });
            time = 0;
        }
        Ok(true)
    }
}

/// Whether two jobs of one size, with their sub-cells, break the rule of the earliest deadline. Trading
/// them gives the same counts, so each vector of counts is tried once. `a` wins a tie.
fn out_of_turn(a: (&Job, Time), b: (&Job, Time)) -> bool {
    let (urgent, other) =
        if (a.0.deadline, a.0.release) <= (b.0.deadline, b.0.release) { (a, b) } else { (b, a) };
    a.0.processing == b.0.processing && (urgent.0.release..urgent.1).contains(&other.1)
}
