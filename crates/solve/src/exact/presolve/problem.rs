//! One independent part of an instance, in the form that the search reads.
//!
//! Machines that differ are laid end to end on one timeline, one *class* of like machines after
//! another, in order of rising number. A machine that is done with one class then goes on to the
//! next, where further machines join it. So the search sees only like machines, each ready from some
//! time, and jobs with one or more tasks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Arc, OnceLock};

use super::Lines;

use crate::breaks::Breaks;
use crate::exact::settings::Settings;
use model::{Placement, Time, Weight};

/// One way to run a job: the interval `release..=latest` of its starts. Both ends are allowed starts.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub release: Time,
    pub latest: Time,
    pub size: Time,
    /// The rank of its size among the problem's sizes.
    pub size_rank: u32,
    /// Its job's index in the problem.
    pub job: u32,
}

impl Task {
    /// Whether `time` lies in the interval of starts, lines and breaks aside.
    pub fn may_start_at(&self, time: Time) -> bool {
        self.release <= time && time <= self.latest
    }

    pub fn deadline(&self) -> Time {
        self.latest + self.size
    }
}

/// The stretch `start..=end` of the timeline that stands for one class of machines.
#[derive(Clone, Debug)]
pub struct Section {
    pub start: Time,
    pub end: Time,
    /// The time in the instance that `start` stands for, when time runs forwards.
    pub origin: Time,
    /// The instance's machines that serve it.
    pub machines: Vec<usize>,
}

#[derive(Clone, Default)]
pub struct Problem {
    /// By release, then by latest start. The first release is 0.
    pub tasks: Vec<Task>,
    /// Indices of `tasks`, by latest start.
    pub by_latest: Vec<u32>,
    /// The jobs by their last start, and those starts followed by `Time::MAX`.
    pub expiries: Vec<u32>,
    pub expiry_times: Vec<Time>,
    /// For each job: its index in the instance, its value in fixed point, and whether it has just one task.
    pub ids: Vec<u32>,
    pub values: Vec<i64>,
    pub single: Vec<bool>,
    /// The greatest common divisor of the values, in fixed point and in the instance's terms. Bounds
    /// are rounded down to it.
    pub unit: i64,
    pub unit_value: Weight,
    /// Whether all jobs have one value.
    pub uniform: bool,
    /// The sizes, rising, and for each the lines that its tasks may not cross.
    pub sizes: Vec<Time>,
    pub lines: Vec<Option<Lines>>,
    pub breaks: Breaks,
    /// Whether there are lines or breaks.
    pub has_barriers: bool,
    /// When each machine is first free, rising.
    pub ready: Vec<Time>,
    /// The last deadline.
    pub horizon: Time,
    pub sections: Vec<Section>,
    /// How to search it.
    pub settings: Arc<Settings>,
    /// Its mirror image, once that has been needed.
    pub(super) backwards: OnceLock<Box<Problem>>,
    /// If time runs backwards here: for each task, its index in the problem that this one mirrors.
    pub(super) twins: Option<Vec<u32>>,
}

impl Problem {
    /// Fills in the orders of `tasks`, which are sorted.
    pub(super) fn indexed(mut self) -> Self {
        self.by_latest = (0..self.tasks.len() as u32).collect();
        self.by_latest.sort_by_key(|&task| self.tasks[task as usize].latest);
        let mut seen = vec![false; self.jobs()];
        let tasks = self.by_latest.iter().rev().map(|&task| &self.tasks[task as usize]);
        let last = tasks.filter(|task| !std::mem::replace(&mut seen[task.job as usize], true));
        (self.expiries, self.expiry_times) = last.map(|task| (task.job, task.latest)).unzip();
        self.expiries.reverse();
        self.expiry_times.reverse();
        self.expiry_times.push(Time::MAX);
        self
    }

    /// This problem, or if `mirrored` the same with time turned around in each section. Both have the same
    /// schedules.
    pub fn facing(&self, mirrored: bool) -> &Self {
        if mirrored { self.backwards.get_or_init(|| Box::new(self.mirrored())) } else { self }
    }

    fn mirrored(&self) -> Self {
        let turn = |task: &Task| {
            let section = self.section(task.release);
            let back = |start: Time| section.start + (section.end - start - task.size);
            Task { release: back(task.latest), latest: back(task.release), ..*task }
        };
        let mut turned: Vec<(Task, u32)> = self.tasks.iter().map(turn).zip(0..).collect();
        turned.sort_unstable_by_key(|(task, _)| {
            (task.release, task.latest, task.size, self.ids[task.job as usize])
        });
        let (tasks, twins) = turned.into_iter().unzip();
        let breaks = self.sections.iter().flat_map(|&Section { start, end, .. }| {
            self.breaks.within(start, end).map(move |(from, to)| (start + (end - to), start + (end - from)))
        });
        Self {
            tasks,
            twins: Some(twins),
            lines: self.lines.iter().map(|lines| lines.map(|lines| lines.mirrored(self.horizon))).collect(),
            breaks: Breaks::new(breaks.collect()),
            ..self.clone()
        }
        .indexed()
    }

    pub fn is_mirrored(&self) -> bool {
        self.twins.is_some()
    }

    /// The schedule `order` as tasks of the problem in which time runs forwards.
    pub fn forwards(&self, order: Vec<u32>) -> Vec<u32> {
        let Some(twins) = &self.twins else { return order };
        let key = |(task, _, start): (u32, usize, Time)| {
            (self.section(start).start, Reverse(start + self.task(task).size), twins[task as usize])
        };
        let mut ends: Vec<_> = self.starts(&order).map(key).collect();
        ends.sort_unstable();
        ends.into_iter().map(|(.., twin)| twin).collect()
    }

    pub fn jobs(&self) -> usize {
        self.ids.len()
    }

    pub fn machines(&self) -> usize {
        self.ready.len()
    }

    /// Whether some job has several tasks.
    pub fn has_choices(&self) -> bool {
        self.tasks.len() > self.jobs()
    }

    pub fn task(&self, index: u32) -> &Task {
        &self.tasks[index as usize]
    }

    pub fn value(&self, task: &Task) -> i64 {
        self.values[task.job as usize]
    }

    /// The value of all jobs, in fixed point.
    pub fn total(&self) -> i64 {
        self.values.iter().sum()
    }

    /// The value of a schedule, in fixed point.
    pub fn value_of(&self, order: &[u32]) -> i64 {
        order.iter().map(|&task| self.value(self.task(task))).sum()
    }

    /// The greatest value up to `bound` that a schedule could have.
    pub fn round_down(&self, bound: i64) -> i64 {
        bound - bound % self.unit
    }

    /// A value in fixed point, in the instance's terms.
    pub fn outer(&self, value: i64) -> Weight {
        (value / self.unit) as Weight * self.unit_value
    }

    pub fn section(&self, time: Time) -> &Section {
        &self.sections[self.sections.partition_point(|section| section.end < time)]
    }

    /// How many tasks are released at `time` or before.
    pub fn released_by(&self, time: Time) -> usize {
        self.tasks.partition_point(|task| task.release <= time)
    }

    /// The first start from `time` on that no line or break denies to a task of this size.
    #[inline]
    pub fn allowed_from(&self, task: &Task, time: Time) -> Time {
        if !self.has_barriers {
            return time;
        }
        match self.lines[task.size_rank as usize] {
            Some(lines) => lines.earliest(time, task.size),
            None => self.breaks.earliest(time, task.size),
        }
    }

    /// The last such start up to `time`.
    pub fn allowed_until(&self, task: &Task, time: Time) -> Time {
        match self.lines[task.size_rank as usize] {
            Some(lines) => lines.latest(time, task.size),
            None => self.breaks.latest(time, task.size),
        }
    }

    /// The first allowed start of `task` from `time` on. It fits if `time` is at most `task.latest`.
    #[inline]
    pub fn start(&self, task: &Task, time: Time) -> Time {
        self.allowed_from(task, time.max(task.release))
    }

    /// Starts the tasks in this order, each as early as it can on the machine that is free first.
    /// Gives each task with its machine and its start. The order of start of any schedule fits.
    pub fn starts(&self, order: &[u32]) -> impl Iterator<Item = (u32, usize, Time)> {
        let mut free: BinaryHeap<_> =
            self.ready.iter().zip(0..).map(|(&time, k)| Reverse((time, k))).collect();
        order.iter().filter_map(move |&index| {
            let task = self.task(index);
            let mut first = free.peek_mut()?;
            let (time, machine) = first.0;
            let start = self.start(task, time);
            first.0 = (start + task.size, machine);
            Some((index, machine, start))
        })
    }

    /// The inverse of [`place`](Self::place), for the jobs of this problem. `placed` gives for each of the
    /// instance's jobs the first machine of its class, and its start.
    pub fn order_of(&self, placed: &[Option<(usize, Time)>]) -> Vec<u32> {
        let holds = |(task, index): (&Task, u32)| {
            let section = self.section(task.release);
            let placed = placed[self.ids[task.job as usize] as usize];
            let (_, time) = placed.filter(|&(machine, _)| machine == section.machines[0])?;
            let start = time - section.origin + section.start;
            task.may_start_at(start).then_some((start, task.job, task.size, index))
        };
        let mut starts: Vec<_> = self.tasks.iter().zip(0..).filter_map(holds).collect();
        starts.sort_unstable();
        // Of the windows that hold a job, it uses the one with the least size.
        starts.dedup_by_key(|&mut (_, job, ..)| job);
        starts.into_iter().map(|(.., task)| task).collect()
    }

    /// The schedule `order` in the instance's jobs, machines and times, each job as early as it can be.
    pub fn place(&self, order: &[u32]) -> impl Iterator<Item = Placement> {
        self.starts(order).map(|(task, machine, start)| {
            let section = self.section(start);
            let id = self.ids[self.task(task).job as usize];
            Placement::new(id as usize, section.machines[machine], start - section.start + section.origin)
        })
    }
}
