//! The small optimum: all left-shifted schedules, straddling jobs included, less those that the
//! relaxation rules out.
//!
//! Each step gives a job to the machine that falls free first. Among the optima, take the one whose
//! steps, read as (start, type, size), come first in dictionary order. Every rule below skips only
//! steps that an exchange would bring forward in that order, so together they keep that optimum.

use std::cmp::Reverse;

use super::Aim;
use super::relaxation::relax;
use super::types::Types;
use crate::breaks::Breaks;
use crate::ptas::accuracy::Accuracy;
use crate::{Halt, Stop};
use model::{Placement, Time};

/// One job placed. Steps compare as the exchange argument needs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    start: Time,
    kind: usize,
    /// The job's place in `Types::items`.
    item: usize,
    machine: usize,
    /// When the machine was free before.
    free: Time,
}

/// The ways to go on from one partial schedule.
struct Branch {
    bound: usize,
    /// Steps not yet bounded, the first at the back.
    fresh: Vec<Step>,
    /// Steps that lower the bound. They wait until those that keep it have been tried.
    deferred: Vec<(usize, Reverse<Step>)>,
}

pub(super) struct Enumeration<'a> {
    types: &'a Types,
    breaks: &'a [Breaks],
    best: &'a mut Vec<Placement>,
    path: Vec<Step>,
    free: Vec<Time>,
    used: Vec<bool>,
    pub visited: u64,
}

impl<'a> Enumeration<'a> {
    /// `best` is a schedule to beat, and is replaced by each that does.
    pub fn new(types: &'a Types, breaks: &'a [Breaks], best: &'a mut Vec<Placement>) -> Self {
        let (free, used) = (vec![0; breaks.len()], vec![false; types.items.len()]);
        Self { types, breaks, best, path: Vec::new(), free, used, visited: 0 }
    }

    /// Takes a bound on the optimum, and gives one of which `best` keeps 1 − ε.
    pub fn run(&mut self, bound: usize, aim: Aim, stop: &mut Stop) -> Result<usize, Halt> {
        let patient_until = stop.work().saturating_add(aim.patience);
        let mut branches = vec![self.branch(bound, stop)?];
        let mut highest_cut = 0;
        while let Some(branch) = branches.last_mut() {
            let accuracy = if stop.work() < patient_until { Accuracy::EXACT } else { aim.accuracy };
            let next = if branch.bound <= accuracy.covers(self.best.len()) {
                highest_cut = highest_cut.max(branch.bound);
                None
            } else if let Some(step) = branch.fresh.pop() {
                self.advance(step);
                match self.bound(stop)? {
                    Some(bound) if bound >= branch.bound => Some(branch.bound),
                    lower => {
                        let hopeful = lower.filter(|&bound| bound > self.best.len());
                        branch.deferred.extend(hopeful.map(|bound| (bound, Reverse(step))));
                        self.retreat();
                        continue;
                    }
                }
            } else {
                branch.deferred.sort_unstable();
                branch.deferred.pop().map(|(bound, Reverse(step))| {
                    self.advance(step);
                    bound
                })
            };
            if let Some(bound) = next {
                stop.hold(branches.len() * self.used.len() * 2 * size_of::<Step>())?;
                branches.push(self.branch(bound, stop)?);
            } else {
                branches.pop();
                self.retreat();
            }
        }
        Ok(highest_cut.max(self.best.len()))
    }

    fn advance(&mut self, step: Step) {
        self.used[step.item] = true;
        self.free[step.machine] = step.start + self.types.items[step.item].size;
        self.path.push(step);
        if self.path.len() > self.best.len() {
            let place =
                |step: &Step| Placement::new(self.types.items[step.item].job, step.machine, step.start);
            *self.best = self.path.iter().map(place).collect();
        }
    }

    fn retreat(&mut self) {
        if let Some(step) = self.path.pop() {
            self.used[step.item] = false;
            self.free[step.machine] = step.free;
        }
    }

    fn bound(&mut self, stop: &mut Stop) -> Result<Option<usize>, Halt> {
        self.visited += 1;
        let relaxed = relax(self.types, self.breaks, &self.free, &self.used, stop)?;
        Ok(relaxed.map(|relaxed| self.path.len() + relaxed.bound))
    }

    /// The steps worth trying on the first free machine that can still take a job.
    fn branch(&self, bound: usize, stop: &mut Stop) -> Result<Branch, Halt> {
        let mut fresh = Vec::new();
        if bound > self.best.len() {
            let mut machines: Vec<usize> = (0..self.free.len()).collect();
            machines.sort_by_key(|&machine| self.free[machine]);
            stop.spend(20 + 4 * machines.len() as u64 + self.path.len() as u64 / 4)?;
            for machine in machines {
                fresh = self.steps(machine, stop)?;
                if !fresh.is_empty() {
                    break;
                }
            }
        }
        // A start at or after the earliest completion leaves a gap that holds another job.
        let earliest_end = fresh.iter().map(|step| step.start + self.types.items[step.item].size).min();
        let last = fresh.first().and_then(|step| self.path.iter().rfind(|last| last.machine == step.machine));
        fresh.retain(|step| {
            Some(step.start) < earliest_end
                && !last.is_some_and(|last| self.should_precede(step, last))
                && !self.mirrors_an_earlier_step(step)
        });
        fresh.sort_unstable_by_key(|&step| Reverse(step));
        Ok(Branch { bound, fresh, deferred: Vec::new() })
    }

    /// Each job that is left at its earliest start on this machine; of identical jobs, the first.
    fn steps(&self, machine: usize, stop: &mut Stop) -> Result<Vec<Step>, Halt> {
        let (breaks, free) = (&self.breaks[machine], self.free[machine]);
        let (mut steps, mut previous) = (Vec::new(), None);
        for (place, item) in self.types.items.iter().enumerate().filter(|&(place, _)| !self.used[place]) {
            stop.spend(4 + breaks.all().len() as u64 / 4)?;
            if previous.replace((item.size, item.kind)) != Some((item.size, item.kind)) {
                let start = breaks.first_start(&self.types.job(item), free);
                steps.extend(start.map(|start| Step { start, kind: item.kind, item: place, machine, free }));
            }
        }
        Ok(steps)
    }

    /// Two jobs that run back to back and could trade places are tried in one order only. Types are
    /// in order of deadline, so the job that would move back is still on time.
    fn should_precede(&self, step: &Step, last: &Step) -> bool {
        let (release, _) = self.types.window(step.kind);
        (step.kind, step.item) < (last.kind, last.item) && step.start == step.free && release <= last.start
    }

    /// Two machines that are free at once and blocked alike could trade all that follows.
    fn mirrors_an_earlier_step(&self, step: &Step) -> bool {
        self.path.last().is_some_and(|last| {
            step < last && last.free == step.free && self.breaks[last.machine] == self.breaks[step.machine]
        })
    }
}
