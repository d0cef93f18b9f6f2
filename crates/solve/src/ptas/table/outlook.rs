//! The priced bound on each way to go on from a guess, at the cost of one path in each direction.

use super::bound::{Prices, Relaxation, units};
use super::guess::{Guess, Pick, Scope};
use super::path::{Path, mirrored};
use super::task::{Role, Task};
use crate::{Halt, Stop};
use model::Time;

pub(super) struct Outlook<'a> {
    task: &'a Task,
    prices: Prices,
    /// The guess's own bound, with the jobs that it has.
    bound: i64,
    cell_end: Time,
    /// For each machine, the path of the fillers up to the open cell's end, and that of all jobs backwards.
    paths: Vec<(Path, Path)>,
}

impl<'a> Outlook<'a> {
    pub fn new(
        scope: Scope<'a>,
        guess: &Guess,
        relaxation: &Relaxation,
        stop: &mut Stop,
    ) -> Result<Self, Halt> {
        let (task, prices) = (scope.task, relaxation.prices(&guess.worths));
        let if_filler = |(&worth, &role)| if role == Role::Large { 0 } else { worth };
        let fillers: Vec<i64> = prices.worth.iter().zip(&task.roles).map(if_filler).collect();
        let cell_end = guess.open_cell(scope).map_or(0, |(_, end)| end);
        let (mut bound, mut paths) =
            (units(guess.entry.value) + prices.price.iter().sum::<i64>(), Vec::new());
        for machine in 0..guess.v.len() {
            let before = Path::new(&relaxation.offers(machine, &fillers, stop)?, cell_end, stop)?;
            let all: Vec<_> = relaxation.offers(machine, &prices.worth, stop)?.iter().map(mirrored).collect();
            let after = Path::new(&all, Time::MAX, stop)?;
            bound += after.by(Time::MAX);
            paths.push((before, after));
        }
        Ok(Self { task, prices, bound, cell_end, paths })
    }

    /// The work of one answer.
    pub fn work(&self) -> u64 {
        20 + self.task.items.len() as u64 / 2
    }

    /// What a machine loses by running only fillers up to `from`, and nothing from there to `to`.
    fn loss(&self, machine: usize, from: Time, to: Time) -> i64 {
        let (before, after) = &self.paths[machine];
        after.by(Time::MAX) - before.by(from) - after.by(-to)
    }

    /// The prices of the jobs that can no longer run, if no large job can start before `next` and no
    /// filler can run from `blocked` to `next`.
    fn prices_saved(&self, blocked: Option<Time>, next: Time) -> i64 {
        let lost = |&place: &usize| {
            let job = self.task.job(place);
            let shut_out = blocked.is_some_and(|blocked| blocked - job.processing < job.release);
            job.latest_start() < next && (self.task.roles[place] == Role::Large || shut_out)
        };
        (0..self.task.items.len()).filter(lost).map(|place| self.prices.price[place]).sum()
    }

    /// The bound if this machine runs only fillers up to `time`, and none across it.
    pub fn at_slack_time(&self, machine: usize, time: Time) -> i64 {
        self.bound - self.loss(machine, time, time)
    }

    /// The bound if this is the next pick.
    pub fn with_pick(&self, pick: Pick) -> i64 {
        let (blocked, next) =
            if self.paths.len() == 1 { (Some(pick.start), pick.end) } else { (None, pick.start) };
        // The pick does run, so its own price is not saved.
        let is_lost = self.task.job(pick.place).latest_start() < next;
        let own = self.prices.worth[pick.place] + if is_lost { self.prices.price[pick.place] } else { 0 };
        self.bound - self.loss(pick.machine, pick.start, pick.end) - self.prices_saved(blocked, next) + own
    }

    /// The bound if no more large jobs start in the open cell.
    pub fn without_picks(&self) -> i64 {
        let end = self.cell_end;
        let losses = (0..self.paths.len()).map(|machine| self.loss(machine, end, end));
        self.bound - losses.sum::<i64>() - self.prices_saved(None, end)
    }
}
