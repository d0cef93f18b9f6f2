//! Which large job may be picked next, and where.
//!
//! Among the best schedules of an entry, take the one whose picks, read as (start, size, deadline), come
//! first in dictionary order. Every rule here skips only picks that an exchange would bring forward in
//! that order, so together they keep that schedule.

use std::collections::BTreeMap;

use super::guess::{Guess, Pick, Scope, Stage};
use super::layout::Item;
use super::slack::{Fillers, Spent};
use super::task::{Entry, Role, Task};
use crate::{Halt, Stop};
use model::{Job, Time};

/// The picks that may follow a guess.
pub(super) struct Picks {
    /// Each with the fillers that it takes to explain its start.
    pub next: BTreeMap<Pick, Spent>,
    /// Whether one of them must: a large job fits before any filler can start.
    pub forced: bool,
}

/// `hopeful(machine, time)` says whether a slack time is worth going on from.
pub(super) fn picks(
    scope: Scope,
    guess: &Guess,
    spent: Option<&Spent>,
    hopeful: impl Fn(usize, Time) -> bool,
    stop: &mut Stop,
) -> Result<Picks, Halt> {
    let task = scope.task;
    let large = guess.left(scope).map(|(place, _)| place).filter(|&place| task.roles[place] == Role::Large);
    let cell_end = guess.open_cell(scope).map_or(Time::MAX, |(_, end)| end);
    let large: Vec<usize> = large.filter(|&place| task.job(place).release < cell_end).collect();
    let ends = guess.earliest(scope, &[Role::Large]).map(|(place, start)| start + task.job(place).processing);
    let forced_by = ends.min().filter(|&end| guess.first_filler.is_none_or(|first| end <= first));
    let latest = large.iter().map(|&place| task.job(place).latest_start()).max().unwrap_or(0);
    let until = latest.min(forced_by.unwrap_or(Time::MAX).min(cell_end) - 1);

    let fillers = Fillers::new(scope, guess);
    let (spent, mut next) = (spent.cloned().unwrap_or_else(|| fillers.none_spent()), BTreeMap::new());
    let last = if let Stage::Picking(last) = guess.stage { last } else { None };
    for (machine, (breaks, &free)) in guess.v.iter().zip(&guess.free).enumerate() {
        stop.spend(1 + machine as u64)?;
        // Machines that are blocked alike and free at once are interchangeable.
        if (0..machine).any(|other| guess.free[other] == free && guess.v[other] == *breaks) {
            continue;
        }
        let rules = Rules { scope, guess, large: &large, last };
        for (time, spent) in
            fillers.slack_times(breaks, (free, until), &spent, |time| hopeful(machine, time), stop)?
        {
            stop.spend(8 + 6 * large.len() as u64)?;
            stop.hold(next.len() * spent.bytes())?;
            let pick = |&place: &usize| {
                let start = breaks.first_start(task.job(place), time)?;
                Some(Pick { end: start + task.job(place).processing, place, machine, start })
            };
            let all: Vec<Pick> = large.iter().filter_map(pick).collect();
            // A start at or after the earliest end leaves the machine idle for long enough to run that job.
            let until = all.iter().map(|pick| pick.end - 1).fold(until, Time::min);
            for pick in all.into_iter().filter(|pick| pick.start <= until && rules.keep(*pick)) {
                stop.spend(spent.work() + 2 * fillers.items.len() as u64)?;
                if time == free
                    || time < pick.start
                    || fillers.items.iter().any(|filler| rules.holds_back(filler, pick))
                {
                    spent.record(&mut next, pick);
                }
            }
        }
    }
    Ok(Picks { next, forced: forced_by.is_some() })
}

/// A guess for the root that needs no bound: large jobs only, the earliest end first. With many jobs the
/// limits can end a run before the bound has led to any other.
pub(super) fn first_guess(root: &Task, guess: &mut Entry, stop: &mut Stop) -> Result<(), Halt> {
    let mut left: Vec<usize> =
        (0..root.items.len()).filter(|&place| root.roles[place] == Role::Large).collect();
    let mut free: Vec<Time> = vec![0; root.v.len()];
    while let Some(machine) = (0..free.len()).min_by_key(|&machine| free[machine]) {
        stop.spend((2 * left.len() + free.len()) as u64)?;
        left.retain(|&place| free[machine] <= root.job(place).latest_start());
        let pick = |&place: &usize| {
            let start = free[machine].max(root.job(place).release);
            Pick { end: start + root.job(place).processing, place, machine, start }
        };
        let Some(pick) = left.iter().map(pick).min() else { break };
        left.retain(|&place| place != pick.place);
        free[machine] = pick.end;
        guess.value += 1;
        guess.placed.push((root.items[pick.place].who, machine, pick.start));
    }
    Ok(())
}

struct Rules<'a> {
    scope: Scope<'a>,
    guess: &'a Guess,
    /// The places of the large jobs that are left.
    large: &'a [usize],
    last: Option<Pick>,
}

impl Rules<'_> {
    fn keep(&self, pick: Pick) -> bool {
        let in_order = self.last.is_none_or(|last| (last.start, last.place) < (pick.start, pick.place));
        in_order
            && self.is_most_urgent(pick)
            && !self.last.is_some_and(|last| self.should_precede(pick, last))
    }

    /// Jackson's rule: of the jobs of one size that could start here, the earliest deadline does.
    fn is_most_urgent(&self, pick: Pick) -> bool {
        let task = self.scope.task;
        let sooner = self.large[..self.large.partition_point(|&place| place < pick.place)].iter().rev();
        let mut sooner =
            sooner.map(|&place| task.job(place)).take_while(|job| job.processing == pick.end - pick.start);
        !sooner.any(|job| (job.release..=job.latest_start()).contains(&pick.start))
    }

    /// Two picks that run back to back and could trade places are tried in one order only.
    fn should_precede(&self, pick: Pick, last: Pick) -> bool {
        let task = self.scope.task;
        (last.machine, last.end) == (pick.machine, pick.start)
            && pick.place < last.place
            && task.job(pick.place).release <= last.start
            && pick.end <= task.job(last.place).deadline
    }

    /// Whether this filler can run just before the pick, and the two could not trade places.
    fn holds_back(&self, filler: &Item, pick: Pick) -> bool {
        let Job { release, deadline, processing: size, .. } = filler.job;
        let can_start =
            |start| self.scope.layout.earliest(filler, &self.guess.v[pick.machine], start) == Some(start);
        let start = pick.start - size;
        (release <= start && pick.start <= deadline)
            && (start < self.scope.task.job(pick.place).release || !can_start(pick.end - size))
            && can_start(start)
    }
}
