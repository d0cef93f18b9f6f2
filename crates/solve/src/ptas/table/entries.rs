//! The table itself: its keys, its memo and its leaves.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::bound::{Effort, Relaxation};
use super::guess::{Guess, Scope};
use super::layout::{Item, Layout, Who};
use super::picks::first_guess;
use super::task::{Entry, OVERHEAD, Task};
use crate::breaks::Breaks;
use crate::ptas::few_windows::{Aim, pack};
use crate::{Halt, Stop};
use model::{Job, Time};

const WORK_PER_LOOKUP: u64 = 100;

/// The index [a, v, u].
#[derive(PartialEq, Eq, Hash)]
struct Key {
    depth: usize,
    /// Where the cell starts.
    start: Time,
    /// For each machine. Time that no job of the entry could use is blocked too, so that more keys are equal.
    v: Vec<Breaks>,
    /// The counts, written out in order: a nameless job for each, whose window is its sub-cell.
    u: Vec<Job>,
}

/// What is known of an entry. It is filled only as far as the entries above it need.
#[derive(Clone)]
struct Known {
    best: Option<Rc<Entry>>,
    /// Its value is less than this.
    out_of_reach: usize,
}

#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Counts {
    entries: usize,
    leaves: usize,
    depth: usize,
    entries_with_v: usize,
    entries_with_u: usize,
    depth_with_v_and_u: usize,
    pub guesses: u64,
}

pub(super) struct Table<'a> {
    pub layout: &'a Layout<'a>,
    pub stop: &'a mut Stop,
    pub counts: Counts,
    /// The memory in use, by the memo and by the entries being filled.
    pub bytes: usize,
    leaves: Aim,
    memo: FxHashMap<Key, Known>,
}

impl<'a> Table<'a> {
    pub fn new(layout: &'a Layout<'a>, leaves: Aim, stop: &'a mut Stop) -> Self {
        Self { layout, stop, counts: Counts::default(), bytes: 0, leaves, memo: FxHashMap::default() }
    }

    /// Makes `best` the root entry. After a halt it is the best guess so far, which may be incomplete.
    pub fn root(&mut self, mut task: Task, best: &mut Entry) -> Result<(), Halt> {
        if self.begin(0, 0, (false, false)) {
            return self.leaf(&task, best);
        }
        first_guess(&task, best, self.stop)?;
        if best.value == task.items.len() {
            return Ok(());
        }
        let bound = self.tune(&mut task, &Effort::ROOT, best.value + 1)?;
        if best.value < bound {
            self.reach(&task, 0, best)?;
        }
        // From the top down, as a high aim prunes the most.
        for least in (1..=bound).rev() {
            if least <= best.value || self.reach(&task, least, best)? {
                break;
            }
        }
        Ok(())
    }

    /// Tunes the worths of a task, and gives a bound on its value. Stops once that is below `least`.
    pub fn tune(&mut self, task: &mut Task, efforts: &[Effort], least: usize) -> Result<usize, Halt> {
        let scope = Scope { layout: self.layout, task };
        let (relaxation, mut bound) = (Relaxation::new(scope, &Guess::new(scope), self.stop)?, usize::MAX);
        for &effort in efforts {
            bound = bound.min(relaxation.most_jobs(&mut task.worths, effort, least, self.stop)?);
        }
        Ok(bound)
    }

    /// Finds out whether an entry below the root reaches `least`.
    fn fill(&mut self, mut task: Task, least: usize, known: &mut Known) -> Result<(), Halt> {
        known.out_of_reach = known.out_of_reach.min(self.tune(&mut task, &[Effort::ENTRY], least)? + 1);
        let mut best = known.best.as_deref().cloned().unwrap_or_default();
        if least < known.out_of_reach && best.value < least.max(1) && !self.reach(&task, least, &mut best)? {
            known.out_of_reach = least;
        }
        if best.value >= least {
            known.best = Some(Rc::new(best));
        }
        Ok(())
    }

    /// A schedule of A[a, v, u] with at least `least` jobs, if it has one. The cell a has this depth and
    /// start. `jobs` are its own and those of u, in order, each with a worth.
    /// Calls nest once for each level, of which there are at most 31.
    pub fn entry(
        &mut self,
        (depth, start): (usize, Time),
        v: &[Breaks],
        jobs: Vec<(Item, f64)>,
        least: usize,
    ) -> Result<Option<Rc<Entry>>, Halt> {
        let end = start + self.layout.length(depth);
        let with_v = v.iter().any(|own| own.gaps(start, end).ne([(start, end)]));
        let all = || jobs.iter().map(|(item, _)| item);
        let u = all().filter(|item| matches!(item.who, Who::Counted(_))).map(|item| item.job).collect();
        let v = v.iter().map(|own| projection(own, (start, end), all().map(|item| &item.job))).collect();
        let key = Key { depth, start, v, u };
        let blocks = key.v.iter().map(|own| 1 + own.all().len()).sum::<usize>();
        self.stop.spend(WORK_PER_LOOKUP + (blocks * (5 + jobs.len())) as u64)?;

        let earlier = self.memo.get(&key).cloned();
        let mut known = earlier.clone().unwrap_or(Known { best: None, out_of_reach: jobs.len() + 1 });
        let enough = |known: &Known| known.best.clone().filter(|best| best.value >= least);
        if least >= known.out_of_reach || enough(&known).is_some() {
            return Ok(enough(&known));
        }
        let is_leaf = earlier.is_none() && self.begin(depth, start, (with_v, !key.u.is_empty()));
        self.reserve(2 * size_of::<(Key, Entry)>() + (blocks + 2 * jobs.len() + 5) * OVERHEAD)?;
        let task = Task::new(self.layout, depth, key.v.clone(), jobs);
        if is_leaf {
            let mut best = Entry::default();
            self.leaf(&task, &mut best)?;
            known = Known { out_of_reach: best.value + 1, best: Some(Rc::new(best)) };
        } else {
            self.fill(task, least, &mut known)?;
        }
        let answer = enough(&known);
        self.memo.insert(key, known);
        Ok(answer)
    }

    pub fn reserve(&mut self, bytes: usize) -> Result<(), Halt> {
        self.bytes += bytes;
        self.stop.hold(self.bytes)
    }

    /// The base case, by Theorem 2.
    fn leaf(&mut self, task: &Task, best: &mut Entry) -> Result<(), Halt> {
        let jobs: Vec<Job> = task.items.iter().map(|item| item.job).collect();
        let packed = pack(&jobs, &task.v, self.leaves, self.stop);
        best.value = packed.placements.len();
        best.placed = packed.placements.iter().map(|p| (task.items[p.job].who, p.machine, p.start)).collect();
        packed.halt.map_or(Ok(()), Err)
    }

    /// Counts a new entry, and says whether it is a leaf.
    fn begin(&mut self, depth: usize, start: Time, (with_v, with_u): (bool, bool)) -> bool {
        let (counts, is_leaf) = (&mut self.counts, self.layout.is_leaf(depth, start));
        counts.entries += 1;
        counts.leaves += usize::from(is_leaf);
        counts.entries_with_v += usize::from(with_v);
        counts.entries_with_u += usize::from(with_u);
        counts.depth = counts.depth.max(depth);
        if with_v && with_u {
            counts.depth_with_v_and_u = counts.depth_with_v_and_u.max(depth);
        }
        is_leaf
    }
}

/// The paper's projection of `v` on `from..to`, with the time blocked too that none of `jobs` could run in.
fn projection<'a>(
    v: &Breaks,
    (from, to): (Time, Time),
    jobs: impl Iterator<Item = &'a Job> + Clone,
) -> Breaks {
    let usable = v.gaps(from, to).flat_map(|(start, end)| {
        let within = move |job: &Job| Job::new(job.release.max(start), job.deadline.min(end), job.processing);
        jobs.clone().map(within).filter(Job::fits).map(|job| (job.release, job.deadline))
    });
    Breaks::new(Breaks::new(usable.collect()).gaps(from, to).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_projection_blocks_the_time_that_no_job_can_use() {
        let v = Breaks::new(vec![(0, 2), (4, 9), (20, 30)]);
        let jobs = [Job::new(1, 13, 3), Job::new(15, 25, 1)];
        assert_eq!(projection(&v, (1, 25), jobs.iter()).all(), [(1, 9), (13, 15), (20, 25)]);
    }
}
