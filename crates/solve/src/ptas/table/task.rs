//! What an entry is given, and what it answers.

use std::rc::Rc;

use super::layout::{Item, Layout, Who};
use crate::breaks::Breaks;
use model::{Job, Placement, Time};

/// What an allocation costs beyond its contents, and a hash table's spare room, roughly.
pub(super) const OVERHEAD: usize = 32;

/// What an entry does with a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It is guessed, with its start.
    Large,
    /// It is sent down as a count.
    Small,
    /// It is of a later class, and lies within one cell of the next depth.
    Deeper,
}

/// The jobs of one entry, and the time that is blocked in it.
pub(super) struct Task {
    pub depth: usize,
    /// For each machine.
    pub v: Vec<Breaks>,
    /// In order of size and then of deadline. Guesses name a job by its place here.
    pub items: Vec<Item>,
    pub roles: Vec<Role>,
    /// Where the tuning of each job's worth starts.
    pub worths: Vec<f64>,
}

impl Task {
    /// Takes the jobs in any order, each with a worth.
    pub fn new(layout: &Layout, depth: usize, v: Vec<Breaks>, mut jobs: Vec<(Item, f64)>) -> Self {
        jobs.sort_by_key(|(Item { job, .. }, _)| (job.processing, job.deadline, job.release));
        let (items, worths): (Vec<Item>, _) = jobs.into_iter().unzip();
        let role = |item: &Item| match (item.depth > depth, layout.is_small(depth, item.job.processing)) {
            (true, _) => Role::Deeper,
            (false, true) => Role::Small,
            (false, false) => Role::Large,
        };
        Self { depth, v, roles: items.iter().map(role).collect(), items, worths }
    }

    pub fn job(&self, place: usize) -> &Job {
        &self.items[place].job
    }
}

/// A value of the table, and the choice that gives it.
#[derive(Clone, Default)]
pub(super) struct Entry {
    pub value: usize,
    /// Jobs with their machine and start.
    pub placed: Vec<(Who, usize, Time)>,
    /// The entries below, each with the jobs behind its u.
    pub below: Vec<(Rc<Entry>, Rc<[Who]>)>,
}

impl Entry {
    /// Adds its schedule, given the indices in I″ of the jobs behind its u.
    pub fn rebuild(&self, counted: &[usize], placements: &mut Vec<Placement>) {
        let index = |who: &Who| match *who {
            Who::Own(index) => index,
            Who::Counted(place) => counted[place],
        };
        placements.extend(
            self.placed.iter().map(|(who, machine, start)| Placement::new(index(who), *machine, *start)),
        );
        for (below, u) in &self.below {
            below.rebuild(&u.iter().map(index).collect::<Vec<_>>(), placements);
        }
    }
}
