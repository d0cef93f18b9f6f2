//! A guess in the making. It goes through the cells below its entry from left to right. In each it
//! picks the large jobs that start there, sends small jobs to the sub-cells, and looks the cell up.

use std::rc::Rc;

use super::layout::{Item, Layout, Who};
use super::task::{Entry, Role, Task};
use crate::breaks::Breaks;
use model::{Job, Time};

/// One more large job. Picks compare by their end, which is the order of trial among equals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pick {
    pub end: Time,
    /// The job's place in the task.
    pub place: usize,
    pub machine: usize,
    pub start: Time,
}

/// A small job, by its place in the task, and the start of a sub-cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Send {
    pub sub_cell: Time,
    pub place: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Stage {
    /// Large jobs are picked in order of start. Holds the last pick, unless the guess is settled.
    Picking(Option<Pick>),
    /// Small jobs are sent in order of sub-cell and size, from this sub-cell and this size on.
    Sending(Time, Time),
}

#[derive(Clone)]
pub(super) struct Guess {
    /// The picks and the cells looked up so far.
    pub entry: Entry,
    /// The entry's v with the picks added: the paper's v′. All time before `settled` is blocked.
    pub v: Vec<Breaks>,
    /// For each machine, the end of its last pick, or `settled` if that is later.
    pub free: Vec<Time>,
    /// Which jobs are picked or sent.
    pub used: Vec<bool>,
    /// Nothing is left to decide before this time.
    pub settled: Time,
    /// The earliest start that is left to a filler: a job that is not guessed here. Its cell is the open one.
    pub first_filler: Option<Time>,
    pub stage: Stage,
    /// The small jobs sent to the open cell.
    pub sent: Vec<Send>,
    pub worths: Vec<f64>,
}

/// What the steps of a guess need to know.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub layout: &'a Layout<'a>,
    pub task: &'a Task,
}

impl Guess {
    pub fn new(scope: Scope) -> Self {
        let Task { v, items, worths, .. } = scope.task;
        let empty = Self {
            entry: Entry::default(),
            v: v.clone(),
            free: vec![0; v.len()],
            used: vec![false; items.len()],
            settled: 0,
            first_filler: None,
            stage: Stage::Picking(None),
            sent: Vec::new(),
            worths: worths.clone(),
        };
        empty.settle(scope, items.iter().map(|item| item.job.release).min().unwrap_or(0))
    }

    /// Whether the past matters only through `free` and `used`.
    pub fn is_settled(&self) -> bool {
        matches!(self.stage, Stage::Picking(None))
    }

    /// The start and the end of the open cell. There is none once no filler can run.
    pub fn open_cell(&self, Scope { layout, task }: Scope) -> Option<(Time, Time)> {
        let start = layout.cell(task.depth + 1, self.first_filler?);
        Some((start, start + layout.length(task.depth + 1)))
    }

    /// The jobs that are not used and may still run, by their places, each with the time from which it may.
    pub fn left(&self, scope: Scope) -> impl Iterator<Item = (usize, Time)> {
        let (task, cell_end) = (scope.task, self.open_cell(scope).map_or(Time::MAX, |(_, end)| end));
        let from = move |place: usize| match (task.roles[place], self.stage) {
            (Role::Large, Stage::Picking(Some(last))) => last.start,
            (Role::Large, Stage::Sending(..)) => cell_end,
            (Role::Small, Stage::Sending(sub_cell, size)) if task.job(place).processing < size => {
                sub_cell + scope.layout.length(task.depth + 2)
            }
            (Role::Small, Stage::Sending(sub_cell, _)) => sub_cell,
            _ => self.settled,
        };
        let unused = (0..task.items.len()).filter(|&place| !self.used[place]);
        unused
            .map(move |place| (place, from(place)))
            .filter(|&(place, from)| from <= task.job(place).latest_start())
    }

    /// The first start, on any machine, of each job that is left and has one of these roles.
    pub fn earliest(&self, scope: Scope, roles: &[Role]) -> impl Iterator<Item = (usize, Time)> {
        self.left(scope).filter(move |&(place, _)| roles.contains(&scope.task.roles[place])).filter_map(
            move |(place, from)| {
                let starts = self
                    .v
                    .iter()
                    .filter_map(|own| scope.layout.earliest(&scope.task.items[place], own, from));
                Some((place, starts.min()?))
            },
        )
    }

    fn find_first_filler(&mut self, scope: Scope) {
        self.first_filler = self.earliest(scope, &[Role::Small, Role::Deeper]).map(|(_, start)| start).min();
    }

    fn settle(mut self, scope: Scope, time: Time) -> Self {
        for (own, free) in self.v.iter_mut().zip(&mut self.free) {
            *free = time.max(*free);
            *own = own.with(&[(0, *free)]);
        }
        (self.settled, self.stage) = (time, Stage::Picking(None));
        self.find_first_filler(scope);
        self
    }

    pub fn with_pick(&self, scope: Scope, pick: Pick) -> Self {
        let mut next = Self { stage: Stage::Picking(Some(pick)), ..self.clone() };
        next.used[pick.place] = true;
        next.v[pick.machine] = self.v[pick.machine].with(&[(pick.start, pick.end)]);
        next.free[pick.machine] = pick.end;
        next.entry.value += 1;
        next.entry.placed.push((scope.task.items[pick.place].who, pick.machine, pick.start));
        next.find_first_filler(scope);
        if next.first_filler.is_none_or(|first| pick.start <= first) {
            next.settle(scope, pick.start)
        } else {
            next
        }
    }

    /// The same guess, from which only jobs of this size or more go to this sub-cell, and none to an earlier one.
    pub fn sending_from(&self, sub_cell: Time, size: Time) -> Self {
        Self { stage: Stage::Sending(sub_cell, size), ..self.clone() }
    }

    /// The next count that can rise in the open cell. Counts are made of real jobs, so only those that
    /// real jobs can fill are tried. By Jackson's rule the earliest deadline of the size goes.
    pub fn next_send(&self, scope: Scope) -> Option<Send> {
        let sends = self.earliest(scope, &[Role::Small]);
        let sends = sends
            .map(|(place, start)| Send { sub_cell: scope.layout.cell(scope.task.depth + 2, start), place });
        sends.min().filter(|send| self.open_cell(scope).is_some_and(|(_, end)| send.sub_cell < end))
    }

    /// Whether the gaps of its sub-cell could hold this job beside those sent there. Some best guess
    /// sends only jobs that run.
    pub fn has_room(&self, scope: Scope, send: Send) -> bool {
        let Job { release, deadline, processing: size, .. } = send.item(scope).job;
        let gaps = || {
            self.v.iter().flat_map(|own| own.gaps(release, deadline)).map(|(from, to)| i128::from(to - from))
        };
        let sizes = || {
            self.sent
                .iter()
                .filter(|other| other.sub_cell == release)
                .map(|other| scope.task.job(other.place).processing)
        };
        sizes().chain([size]).map(i128::from).sum::<i128>() <= gaps().sum()
            && (sizes().filter(|&other| other == size).count() as i128)
                < gaps().map(|gap| gap / i128::from(size)).sum()
    }

    pub fn with_send(&self, scope: Scope, send: Send) -> Self {
        let mut next = self.sending_from(send.sub_cell, scope.task.job(send.place).processing);
        next.used[send.place] = true;
        next.sent.push(send);
        next
    }

    /// The jobs of the open cell's entry, with their worths: those of u, and then its own.
    pub fn jobs_below(&self, scope: Scope, (start, end): (Time, Time)) -> Vec<(Item, f64)> {
        let Task { depth, items, roles, .. } = scope.task;
        let counted = self.sent.iter().enumerate().map(|(index, send)| {
            (Item { who: Who::Counted(index), depth: depth + 1, ..send.item(scope) }, self.worths[send.place])
        });
        let own = (0..items.len()).filter(|&place| {
            roles[place] == Role::Deeper && (start..end).contains(&items[place].job.release)
        });
        counted.chain(own.map(|place| (items[place], self.worths[place]))).collect()
    }

    /// The guess once the open cell, which ends here, is closed. The cell's entry is yet to be added.
    pub fn after_cell(&self, scope: Scope, end: Time) -> Self {
        Self { sent: Vec::new(), ..self.clone() }.settle(scope, end)
    }

    /// Adds the entry of a cell to which these jobs were sent.
    pub fn add_below(&mut self, task: &Task, below: Rc<Entry>, sent: &[Send]) {
        self.entry.value += below.value;
        self.entry.below.push((below, sent.iter().map(|send| task.items[send.place].who).collect()));
    }
}

impl Send {
    /// The job with its sub-cell as its window.
    pub fn item(self, Scope { layout, task }: Scope) -> Item {
        let end = self.sub_cell + layout.length(task.depth + 2);
        Item { job: Job::new(self.sub_cell, end, task.job(self.place).processing), ..task.items[self.place] }
    }
}
