//! Guessing which of an entry's large jobs run, and where, in order of start.
//!
//! More blocks never help the small jobs, so what they reach under a guess bounds what they reach
//! under every longer one. Guesses that cannot beat the best so far are skipped.

use std::collections::BTreeMap;

use super::entries::{Entry, Table, Task};
use super::slack::{Fillers, Spent};
use super::spread::spread;
use crate::model::{Job, Time};
use crate::solve::Halt;
use crate::solve::ptas::calendar::Calendar;

const WORK_PER_GUESS: u64 = 80;

/// One more large job. The order is the order of trial: the earliest end first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pick {
    end: Time,
    /// Its place in `Task::large`.
    job: usize,
    machine: usize,
    start: Time,
}

/// Large jobs with their positions.
struct Guess {
    picks: Vec<Pick>,
    used: Vec<bool>,
    /// The entry's v with the picks added: the paper's v′.
    v: Vec<Calendar>,
    /// The end of each machine's last pick.
    free: Vec<Time>,
    /// The most that the jobs which are not guessed here can add.
    rest: usize,
    /// The picks that may follow and are not yet tried.
    next: BTreeMap<Pick, Spent>,
    bytes: usize,
}

/// Makes `best` the best of all guesses and spreads.
pub(super) fn guess(table: &mut Table, task: &Task, v: &[Calendar], best: &mut Entry) -> Result<(), Halt> {
    let fillers = Fillers::new(task);
    let empty = Guess {
        picks: Vec::new(),
        used: vec![false; task.large.len()],
        v: v.to_vec(),
        free: vec![0; v.len()],
        rest: fillers.len(),
        next: BTreeMap::new(),
        bytes: 0,
    };
    let mut stack = Vec::from_iter(empty.weigh(table, task, (&fillers, &fillers.none_spent()), best)?);
    while let Some(guess) = stack.last_mut() {
        table.stop.spend(8 + task.large.len() as u64 / 2)?;
        match guess.next.pop_first() {
            Some((pick, spent)) => {
                // The pick is itself one of the jobs that can start then.
                if guess.picks.len() + guess.left(task, pick.start).count() + guess.rest > best.value {
                    let longer = guess.with(pick).weigh(table, task, (&fillers, &spent), best)?;
                    stack.extend(longer);
                }
            }
            None => {
                table.bytes -= guess.bytes;
                stack.pop();
            }
        }
    }
    Ok(())
}

impl Guess {
    fn with(&self, pick: Pick) -> Self {
        let (mut used, mut v, mut free) = (self.used.clone(), self.v.clone(), self.free.clone());
        used[pick.job] = true;
        v[pick.machine] = v[pick.machine].with(pick.start, pick.end);
        free[pick.machine] = pick.end;
        let picks = [&self.picks[..], &[pick]].concat();
        Self { picks, used, v, free, rest: self.rest, next: BTreeMap::new(), bytes: 0 }
    }

    /// The large jobs not yet picked that can start at `time` or later.
    fn left<'a>(&'a self, task: &'a Task, time: Time) -> impl Iterator<Item = (usize, &'a Job)> {
        let jobs = task.large.iter().map(|(job, _)| job).enumerate();
        jobs.filter(move |&(place, job)| !self.used[place] && time <= job.latest_start())
    }

    /// Completes this guess by the best spread. Gives it back, with the picks that may follow, if a
    /// longer guess might beat `best`.
    fn weigh(
        mut self,
        table: &mut Table,
        task: &Task,
        fillers: (&Fillers, &Spent),
        best: &mut Entry,
    ) -> Result<Option<Self>, Halt> {
        table.stop.spend(WORK_PER_GUESS + (10 * self.v.len() + 2 * task.large.len()) as u64)?;
        let now = self.picks.last().map_or(0, |pick| pick.start);
        let most_large = self.picks.len() + self.left(task, now).count();
        let wanted = (best.value + 1).saturating_sub(most_large)..=self.rest;
        let Some(rest) = spread(table, task, &self.v, wanted)? else { return Ok(None) };
        self.rest = rest.value;
        if self.picks.len() + rest.value > best.value {
            let placed = self.picks.iter().map(|pick| (task.large[pick.job].1, pick.machine, pick.start));
            *best = Entry { value: self.picks.len() + rest.value, placed: placed.collect(), ..rest };
        }
        if most_large + self.rest <= best.value {
            return Ok(None);
        }
        for machine in 0..self.v.len() {
            table.stop.spend(1 + machine as u64)?;
            // Machines that are blocked alike and free at once are interchangeable.
            if !(0..machine).any(|k| self.free[k] == self.free[machine] && self.v[k] == self.v[machine]) {
                self.add_picks(table, task, fillers, machine)?;
            }
        }
        self.bytes = self.next.len() * fillers.1.bytes();
        table.reserve(self.bytes)?;
        Ok(Some(self))
    }

    fn add_picks(
        &mut self,
        table: &mut Table,
        task: &Task,
        (fillers, spent): (&Fillers, &Spent),
        machine: usize,
    ) -> Result<(), Halt> {
        let last = self.picks.last().map(|pick| (pick.start, pick.job));
        let left: Vec<(usize, Job)> =
            self.left(task, last.map_or(0, |last| last.0)).map(|(j, job)| (j, *job)).collect();
        let until = left.iter().map(|(_, job)| job.latest_start()).max().unwrap_or(0);
        let (calendar, free) = (&self.v[machine], self.free[machine]);
        for (time, spent) in fillers.slack_times(table, calendar, (free, until), spent)? {
            table.stop.hold(table.bytes + self.next.len() * spent.bytes())?;
            for (rank, &(place, job)) in left.iter().enumerate() {
                table.stop.spend(5 + rank as u64 / 8)?;
                let start = (time == free || job.release < time).then(|| calendar.earliest(&job, time));
                let Some(start) = start.flatten().filter(|&start| last < Some((start, place))) else {
                    continue;
                };
                // Jackson's rule: of the jobs of one size that could start here, the earliest deadline does.
                let mut sooner =
                    left[..rank].iter().rev().take_while(|(_, other)| other.processing == job.processing);
                if !sooner.any(|(_, other)| (other.release..=other.latest_start()).contains(&start)) {
                    table.stop.spend(spent.work())?;
                    spent.record(
                        &mut self.next,
                        Pick { end: start + job.processing, job: place, machine, start },
                    );
                }
            }
        }
        Ok(())
    }
}
