//! The table itself: its keys, its memo, its leaves, and the schedule rebuilt from it.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::guess::guess;
use crate::model::{Job, Placement, Time};
use crate::solve::ptas::Grid;
use crate::solve::ptas::calendar::Calendar;
use crate::solve::ptas::few_windows::{Aim, pack};
use crate::solve::{Halt, Stop};

/// The paper's O(1): a cell is a leaf if its own jobs have at most this many distinct releases and
/// deadlines together. The counts u add up to q + 1 more.
const LEAF_POINTS: usize = 2;
const WORK_PER_LOOKUP: u64 = 30;
const WORK_PER_ENTRY: u64 = 400;
/// What an allocation costs beyond its contents, and a hash table's spare room, roughly.
pub(super) const OVERHEAD: usize = 32;

/// The index [a, v, u].
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub depth: usize,
    /// Where the cell starts.
    pub start: Time,
    /// For each machine.
    pub v: Vec<Calendar>,
    /// The counts, written out in order: a nameless job for each, whose window is its sub-cell.
    pub u: Vec<Job>,
}

/// Which job an entry means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Who {
    /// One of the cell's own jobs, by its index in I″.
    Own(usize),
    /// Whichever job stands behind this place of u.
    Counted(usize),
}

/// A value of the table, and the choice that gives it.
#[derive(Default)]
pub(super) struct Entry {
    pub value: usize,
    /// Jobs with their machine and start.
    pub placed: Vec<(Who, usize, Time)>,
    /// The entries below, each with the jobs behind its u.
    pub below: Vec<(Rc<Entry>, Vec<Who>)>,
}

/// The jobs that an entry has to schedule.
pub(super) struct Task {
    pub depth: usize,
    /// To be guessed, in order of size and then of deadline.
    pub large: Vec<(Job, Who)>,
    /// To be sent down as counts.
    pub small: Vec<(Job, Who)>,
    /// Jobs of later classes. Each lies within one cell of the next depth.
    pub deeper: Vec<Job>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub entries: usize,
    pub leaves: usize,
    pub depth: usize,
    pub with_v: usize,
    pub with_u: usize,
    pub depth_with_both: usize,
}

pub(super) struct Table<'a> {
    pub grid: &'a Grid,
    pub stop: &'a mut Stop,
    pub counts: Counts,
    /// The memory in use, by the memo and by the entries being filled.
    pub bytes: usize,
    /// I″, and the class that each job had before it was trimmed.
    jobs: &'a [Job],
    classes: Vec<usize>,
    leaves: Aim,
    memo: FxHashMap<Key, Rc<Entry>>,
}

impl<'a> Table<'a> {
    pub fn new(
        grid: &'a Grid,
        jobs: &'a [Job],
        classes: Vec<usize>,
        leaves: Aim,
        stop: &'a mut Stop,
    ) -> Self {
        Self {
            grid,
            stop,
            counts: Counts::default(),
            bytes: 0,
            jobs,
            classes,
            leaves,
            memo: FxHashMap::default(),
        }
    }

    /// The schedule of the root entry or, after a halt, of its best guess so far.
    pub fn solve(&mut self, machines: usize) -> (Vec<Placement>, Option<Halt>) {
        let key = Key { depth: 0, start: 0, v: vec![Calendar::default(); machines], u: Vec::new() };
        let (mut root, mut placements) = (Entry::default(), Vec::new());
        let halt = self.fill(&key, &mut root).err();
        rebuild(&root, &[], &mut placements);
        debug_assert_eq!(placements.len(), root.value);
        (placements, halt)
    }

    /// A[a, v, u] for the cell a of this depth that starts at `start`, with `v` projected on it.
    /// Calls nest once for each level, of which there are at most 31.
    pub fn entry(
        &mut self,
        depth: usize,
        start: Time,
        v: &[Calendar],
        u: Vec<Job>,
    ) -> Result<Rc<Entry>, Halt> {
        let end = start + self.grid.length(depth - 1);
        let key = Key { depth, start, v: v.iter().map(|own| own.within(start, end)).collect(), u };
        let parts = key.v.len() + key.v.iter().map(Calendar::blocks).sum::<usize>() + key.u.len();
        self.stop.spend(WORK_PER_LOOKUP + 5 * parts as u64)?;
        if let Some(entry) = self.memo.get(&key) {
            return Ok(Rc::clone(entry));
        }
        let mut entry = Entry::default();
        self.fill(&key, &mut entry)?;
        let parts = parts + entry.placed.len() + entry.below.iter().map(|(_, u)| 2 + u.len()).sum::<usize>();
        self.reserve(2 * size_of::<(Key, Entry)>() + (parts + 5) * OVERHEAD)?;
        Ok(Rc::clone(self.memo.entry(key).or_insert(Rc::new(entry))))
    }

    pub fn reserve(&mut self, bytes: usize) -> Result<(), Halt> {
        self.bytes += bytes;
        self.stop.hold(self.bytes)
    }

    /// `best` is a whole schedule of the entry at every moment, so a halt leaves something to show.
    fn fill(&mut self, key: &Key, best: &mut Entry) -> Result<(), Halt> {
        self.stop.spend(WORK_PER_ENTRY + 4 * self.jobs.len() as u64)?;
        let own: Vec<usize> = (0..self.jobs.len()).filter(|&index| self.belongs(index, key)).collect();
        let points: BTreeSet<Time> =
            own.iter().flat_map(|&j| [self.jobs[j].release, self.jobs[j].deadline]).collect();
        let is_leaf = points.len() <= LEAF_POINTS;
        self.count(key, is_leaf);

        let (decided, deeper): (Vec<usize>, _) =
            own.iter().partition(|&&j| is_leaf || self.classes[j] <= key.depth + 1);
        let counted = key.u.iter().enumerate().map(|(place, &job)| (job, Who::Counted(place)));
        let mut jobs: Vec<_> = decided.iter().map(|&j| (self.jobs[j], Who::Own(j))).chain(counted).collect();
        if is_leaf {
            return self.leaf(&jobs, &key.v, best);
        }
        jobs.sort_by_key(|(job, _)| (job.processing, job.deadline, job.release));
        let large =
            jobs.split_off(jobs.partition_point(|(job, _)| job.processing < self.grid.length(key.depth + 2)));
        let deeper = deeper.iter().map(|&j| self.jobs[j]).collect();
        guess(self, &Task { depth: key.depth, large, small: jobs, deeper }, &key.v, best)
    }

    /// Whether the job is in J(a) and was not decided above. No such job is span-crossing, so its
    /// release tells its cell.
    fn belongs(&self, index: usize, key: &Key) -> bool {
        let inside = |length| (key.start..key.start + length).contains(&self.jobs[index].release);
        key.depth == 0 || self.classes[index] > key.depth && inside(self.grid.length(key.depth - 1))
    }

    /// The base case, by Theorem 2.
    fn leaf(&mut self, jobs: &[(Job, Who)], v: &[Calendar], best: &mut Entry) -> Result<(), Halt> {
        let plain: Vec<Job> = jobs.iter().map(|&(job, _)| job).collect();
        let packed = pack(&plain, v, self.leaves, self.stop);
        best.value = packed.placements.len();
        best.placed = packed.placements.iter().map(|p| (jobs[p.job].1, p.machine, p.start)).collect();
        packed.halt.map_or(Ok(()), Err)
    }

    fn count(&mut self, key: &Key, is_leaf: bool) {
        let (with_v, with_u) = (key.v.iter().any(|own| own.blocks() > 0), !key.u.is_empty());
        let counts = &mut self.counts;
        counts.entries += 1;
        counts.leaves += usize::from(is_leaf);
        counts.with_v += usize::from(with_v);
        counts.with_u += usize::from(with_u);
        counts.depth = counts.depth.max(key.depth);
        if with_v && with_u {
            counts.depth_with_both = counts.depth_with_both.max(key.depth);
        }
    }
}

/// Adds the schedule of `entry`, given the indices in I″ of the jobs behind its u.
fn rebuild(entry: &Entry, counted: &[usize], placements: &mut Vec<Placement>) {
    let index = |who: &Who| match *who {
        Who::Own(index) => index,
        Who::Counted(place) => counted[place],
    };
    placements.extend(
        entry.placed.iter().map(|(who, machine, start)| Placement::new(index(who), *machine, *start)),
    );
    for (below, u) in &entry.below {
        rebuild(below, &u.iter().map(index).collect::<Vec<_>>(), placements);
    }
}
