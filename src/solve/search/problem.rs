//! One independent stretch of time, in the form that the search reads.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Lines;
use crate::model::{Job, Placement, Time};

/// A job as the interval `release..=latest` of its starts. Both ends are allowed starts.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub release: Time,
    pub latest: Time,
    pub size: Time,
    /// The rank of its size among the problem's sizes.
    pub kind: u32,
    /// Its index among the jobs given to the search.
    pub job: u32,
}

impl Task {
    fn rank(&self) -> (Time, Time, Time, u32) {
        (self.release, self.latest, self.size, self.job)
    }

    /// Whether `time` lies in the interval of starts, lines aside.
    pub fn may_start_at(&self, time: Time) -> bool {
        self.release <= time && time <= self.latest
    }
}

pub struct Problem {
    /// By release, then by latest start. The first release is 0.
    pub tasks: Vec<Task>,
    /// Indices of `tasks`, by latest start.
    pub by_latest: Vec<u32>,
    /// The latest starts in that order, and then `Time::MAX`.
    pub latests: Vec<Time>,
    /// The size of each kind, rising.
    pub sizes: Vec<Time>,
    /// For each kind, the lines that its jobs may not cross.
    pub lines: Vec<Option<Lines>>,
    pub has_lines: bool,
    pub machines: usize,
    /// The last deadline.
    pub horizon: Time,
    /// The first release on the search's clock, and whether this clock runs against it.
    origin: Time,
    mirrored: bool,
}

impl Problem {
    /// Drops the jobs that cannot run, and splits the rest at each time that no window crosses.
    pub fn split(jobs: &[Job], machines: usize, lines: &dyn Fn(Time) -> Option<Lines>) -> Vec<Self> {
        let task = |(job, index): (&Job, u32)| {
            let (mut release, mut latest, size) = (job.release, job.latest_start(), job.processing);
            if let Some(lines) = lines(size).filter(|_| release <= latest) {
                (release, latest) = (lines.earliest(release, size), lines.latest(latest, size));
            }
            (release <= latest).then_some(Task { release, latest, size, kind: 0, job: index })
        };
        let mut tasks: Vec<Task> = jobs.iter().zip(0..).filter_map(task).collect();
        tasks.sort_unstable_by_key(Task::rank);
        let mut end = 0;
        let overlaps = |before: &Task, next: &Task| {
            end = end.max(before.latest + before.size);
            next.release < end
        };
        tasks.chunk_by(overlaps).map(|tasks| Self::new(tasks.to_vec(), machines, lines)).collect()
    }

    fn new(mut tasks: Vec<Task>, machines: usize, lines: &dyn Fn(Time) -> Option<Lines>) -> Self {
        let origin = tasks[0].release;
        let mut sizes: Vec<Time> = tasks.iter().map(|task| task.size).collect();
        sizes.sort_unstable();
        sizes.dedup();
        for task in &mut tasks {
            task.release -= origin;
            task.latest -= origin;
            task.kind = sizes.partition_point(|&size| size < task.size) as u32;
        }
        let (by_latest, latests) = by_latest(&tasks);
        Self {
            lines: sizes.iter().map(|&size| lines(size).map(|lines| lines.seen_from(origin))).collect(),
            has_lines: sizes.iter().any(|&size| lines(size).is_some()),
            machines: machines.min(tasks.len()),
            horizon: tasks.iter().map(|task| task.latest + task.size).max().unwrap_or(0),
            tasks,
            by_latest,
            latests,
            sizes,
            origin,
            mirrored: false,
        }
    }

    /// Turns time around, which leaves the same schedules, and rewrites the schedule `order` to match.
    /// Returns the old index of each task.
    pub fn mirror(&mut self, order: &mut Vec<u32>) -> Vec<u32> {
        let mut ends: Vec<(Time, u32)> =
            self.starts(order).map(|(task, _, start)| (start + self.task(task).size, task)).collect();
        ends.sort_unstable();
        let back = |start: Time, task: &Task| self.horizon - start - task.size;
        let turn = |task: &Task| Task {
            release: back(task.latest, task),
            latest: back(task.release, task),
            ..*task
        };
        let mut turned: Vec<(Task, u32)> = self.tasks.iter().map(turn).zip(0..).collect();
        turned.sort_unstable_by_key(|(task, _)| task.rank());
        let mut new_index = vec![0; turned.len()];
        for (&(_, old), new) in turned.iter().zip(0..) {
            new_index[old as usize] = new;
        }
        *order = ends.iter().rev().map(|&(_, task)| new_index[task as usize]).collect();

        let old_index;
        (self.tasks, old_index) = turned.into_iter().unzip();
        (self.by_latest, self.latests) = by_latest(&self.tasks);
        for lines in self.lines.iter_mut().flatten() {
            *lines = lines.mirrored(self.horizon);
        }
        self.mirrored = !self.mirrored;
        old_index
    }

    pub fn task(&self, index: u32) -> &Task {
        &self.tasks[index as usize]
    }

    /// How many tasks are released at `time` or before.
    pub fn released_by(&self, time: Time) -> usize {
        self.tasks.partition_point(|task| task.release <= time)
    }

    /// The first allowed start of `task` from `time` on. It fits if `time` is at most `task.latest`.
    #[inline]
    pub fn start(&self, task: &Task, time: Time) -> Time {
        let time = time.max(task.release);
        self.lines[task.kind as usize].map_or(time, |lines| lines.earliest(time, task.size))
    }

    /// Starts the tasks in this order, each as early as it can on the machine that is free first.
    /// Gives each task with its machine and its start.
    fn starts(&self, order: &[u32]) -> impl Iterator<Item = (u32, usize, Time)> {
        let mut free: BinaryHeap<_> = (0..self.machines).map(|k| Reverse((0, k))).collect();
        order.iter().filter_map(move |&index| {
            let task = self.task(index);
            let mut first = free.peek_mut()?;
            let (time, machine) = first.0;
            let start = self.start(task, time);
            first.0 = (start + task.size, machine);
            Some((index, machine, start))
        })
    }

    /// The schedule `order` in the jobs and times given to the search, each job as early as it can be.
    pub fn place(mut self, mut order: Vec<u32>) -> Vec<Placement> {
        if self.mirrored {
            self.mirror(&mut order);
        }
        let place = |(task, machine, start)| {
            Placement::new(self.task(task).job as usize, machine, start + self.origin)
        };
        self.starts(&order).map(place).collect()
    }
}

fn by_latest(tasks: &[Task]) -> (Vec<u32>, Vec<Time>) {
    let mut order: Vec<u32> = (0..tasks.len() as u32).collect();
    order.sort_by_key(|&task| tasks[task as usize].latest);
    let latests = order.iter().map(|&task| tasks[task as usize].latest).chain([Time::MAX]).collect();
    (order, latests)
}
