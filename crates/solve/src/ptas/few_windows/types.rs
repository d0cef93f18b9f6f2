use std::collections::{BTreeMap, BTreeSet};

use crate::sort::sort;
use crate::{Halt, Stop};
use model::{Job, Time};

const WORK_PER_JOB: u64 = 8;

/// A job, known by its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Item {
    pub size: Time,
    /// Its type's place in `Types::points`.
    pub kind: usize,
    /// Its index among the jobs given.
    pub job: usize,
}

/// The jobs by type: a type is a pair of a release and a deadline.
pub(super) struct Types {
    /// The distinct releases and deadlines, each in increasing order.
    pub releases: Vec<Time>,
    pub deadlines: Vec<Time>,
    /// Each type's places in `releases` and in `deadlines`. Types are in order of deadline.
    pub points: Vec<(usize, usize)>,
    /// Smallest first.
    pub items: Vec<Item>,
}

impl Types {
    pub fn new(jobs: &[Job], stop: &mut Stop) -> Result<Self, Halt> {
        // The items, the same by type, their running totals, and a placement for each.
        stop.hold(jobs.len() * 4 * size_of::<Item>())?;
        let mut kinds = BTreeMap::new();
        for job in jobs {
            stop.spend(WORK_PER_JOB)?;
            kinds.insert((job.deadline, job.release), 0);
        }
        kinds.values_mut().zip(0..).for_each(|(kind, place)| *kind = place);
        let releases = Vec::from_iter(kinds.keys().map(|key| key.1).collect::<BTreeSet<_>>());
        let deadlines = Vec::from_iter(kinds.keys().map(|key| key.0).collect::<BTreeSet<_>>());
        let place = |points: &[Time], time| points.partition_point(|&point| point < time);
        let points = kinds.keys().map(|&(d, r)| (place(&releases, r), place(&deadlines, d))).collect();

        let mut items = Vec::with_capacity(jobs.len());
        for (index, job) in jobs.iter().enumerate() {
            stop.spend(WORK_PER_JOB)?;
            items.push(Item { size: job.processing, kind: kinds[&(job.deadline, job.release)], job: index });
        }
        sort(&mut items, stop)?;
        Ok(Self { releases, deadlines, points, items })
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// The release and the deadline of a type.
    pub fn window(&self, kind: usize) -> (Time, Time) {
        (self.releases[self.points[kind].0], self.deadlines[self.points[kind].1])
    }

    /// The first release and the last deadline.
    pub fn horizon(&self) -> (Time, Time) {
        (self.releases[0], self.deadlines[self.deadlines.len() - 1])
    }

    pub fn job(&self, item: &Item) -> Job {
        let (release, deadline) = self.window(item.kind);
        Job::new(release, deadline, item.size)
    }

    /// The items of each type, smallest first.
    pub fn by_type(&self, stop: &mut Stop) -> Result<Vec<Vec<Item>>, Halt> {
        let mut lists = vec![Vec::new(); self.len()];
        for item in &self.items {
            stop.spend(2)?;
            lists[item.kind].push(*item);
        }
        Ok(lists)
    }

    /// Keeps the `most` smallest jobs of each type. A job can give its place to a smaller one of its
    /// type, so if the optimum is at most `most`, it stays the same.
    pub fn keep_smallest(&mut self, most: usize) {
        let mut seen = vec![0; self.len()];
        self.items.retain(|item| {
            seen[item.kind] += 1;
            seen[item.kind] <= most
        });
    }
}
