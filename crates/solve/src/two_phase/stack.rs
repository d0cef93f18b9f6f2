//! The stack of the two-phase algorithm.
//!
//! The *cost* of a placement is the sum of the gains of the entries that it conflicts with: those of its
//! job, and those of its machine that end after it starts. Its *gain* is its job's value less that cost.

use model::{Placement, Time, Weight};

struct Entry {
    placement: Placement,
    end: Time,
    gain: Weight,
    /// The sum of the gains of all entries below it.
    below: Weight,
    /// The entry of the same job that is next below it.
    previous: Option<usize>,
}

/// Entries are in order of machine, and then of end.
pub(super) struct Stack {
    entries: Vec<Entry>,
    machine: usize,
    /// The first entry of `machine`.
    base: usize,
    /// For each job, its topmost entry and the sum of the gains of all of its entries.
    jobs: Vec<(Option<usize>, Weight)>,
}

impl Stack {
    pub fn new(jobs: usize) -> Self {
        Self { entries: Vec::new(), machine: 0, base: 0, jobs: vec![(None, 0); jobs] }
    }

    /// Later entries are on this machine.
    pub fn begin(&mut self, machine: usize) {
        (self.machine, self.base) = (machine, self.entries.len());
    }

    /// The sum of all gains.
    pub fn total(&self) -> Weight {
        self.entries.last().map_or(0, |top| top.below + top.gain)
    }

    pub fn bytes(&self) -> usize {
        self.entries.len() * size_of::<Entry>()
    }

    pub fn push(&mut self, job: usize, start: Time, end: Time, gain: Weight) {
        let (previous, own) = self.jobs[job];
        self.jobs[job] = (Some(self.entries.len()), own + gain);
        let placement = Placement::new(job, self.machine, start);
        self.entries.push(Entry { placement, end, gain, below: self.total(), previous });
    }

    pub fn cost(&self, job: usize, start: Time) -> Weight {
        let first = self.first_past(|entry| entry.end <= start);
        let overlapped = self.entries.get(first).map_or(0, |entry| self.total() - entry.below);
        overlapped + self.own(job).filter(|own| own.0 < first).map(|own| own.1).sum::<Weight>()
    }

    /// The earliest start at which `job` costs at most `most`, if there is one.
    ///
    /// If that is past the job's own entries, also gives its *allowance*: the gains that it may overlap.
    pub fn first_start(&self, job: usize, most: Weight) -> Option<(Time, Option<Weight>)> {
        let total = self.total();
        let reach = |allowance: Weight| self.first_past(|entry| total - entry.below > allowance);
        let for_others = most.checked_sub(self.jobs[job].1)?;
        let mut allowance = for_others;
        let mut first = reach(allowance);
        // Its own entries are paid for already, so it may overlap them for nothing.
        for (at, gain) in self.own(job) {
            if at + 1 < first || at < self.base {
                break;
            }
            allowance += gain;
            first = reach(allowance);
        }
        let start = self.entries[self.base..first].last().map_or(Time::MIN, |entry| entry.end);
        Some((start, (allowance == for_others).then_some(allowance)))
    }

    /// The second phase: pops every entry, and keeps those that conflict with none kept before.
    pub fn select(&mut self, taken: &mut [bool]) -> Vec<Placement> {
        let mut kept: Vec<Placement> = Vec::new();
        while let Some(Entry { placement, end, .. }) = self.entries.pop() {
            self.jobs[placement.job] = (None, 0);
            let fits = kept.last().is_none_or(|next| next.machine != placement.machine || end <= next.start);
            if fits && !std::mem::replace(&mut taken[placement.job], true) {
                kept.push(placement);
            }
        }
        kept.reverse();
        kept
    }

    /// The place and gain of each entry of `job`, from the top.
    fn own(&self, job: usize) -> impl Iterator<Item = (usize, Weight)> {
        std::iter::successors(self.jobs[job].0, |&at| self.entries[at].previous)
            .map(|at| (at, self.entries[at].gain))
    }

    /// The first entry of this machine that is not `low`. It is mostly near the top, so the search starts there.
    fn first_past(&self, low: impl Fn(&Entry) -> bool) -> usize {
        let entries = &self.entries[self.base..];
        let mut depth = 4;
        while depth < entries.len() && !low(&entries[entries.len() - depth]) {
            depth *= 4;
        }
        let from = entries.len().saturating_sub(depth);
        self.base + from + entries[from..].partition_point(low)
    }
}
