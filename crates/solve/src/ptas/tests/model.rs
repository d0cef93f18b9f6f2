//! The reductions once more, written from their definitions and sharing no code with `Grid`.

use std::collections::BTreeSet;

use super::detail;
use crate::Solved;
use crate::testing::{optimum, optimum_where};
use model::{Instance, Job, Time, Window};

pub struct Model {
    lambda: i128,
    /// One line of every level, in the instance's own time.
    line: i128,
    lengths: Vec<i128>,
}

impl Model {
    /// The grid that a run reports.
    pub fn of(instance: &Instance, solved: &Solved) -> Self {
        let fitting = || instance.jobs().iter().filter(|job| job.fits());
        let first = i128::from(fitting().map(|job| job.release).min().unwrap_or(0));
        let last = i128::from(fitting().map(|job| job.deadline).max().unwrap_or(0));
        let lambda = i128::from(detail(solved, "lambda"));
        let q = lambda * lambda;
        let k = (1..).find(|&k| q.pow(k) >= last - first).unwrap();
        let lengths = (0..k).map(|i| q.pow(k) / q.pow(i + 1)).collect();
        Self { lambda, line: first + i128::from(detail(solved, "offset")), lengths }
    }

    fn cell(&self, level: usize, time: i128) -> i128 {
        (time - self.line).div_euclid(self.lengths[level])
    }

    fn start_of(&self, level: usize, cell: i128) -> Time {
        (self.line + cell * self.lengths[level]) as Time
    }

    /// The jobs of I″, each with its class.
    fn reduced_jobs(&self, instance: &Instance) -> Vec<(Job, usize)> {
        let reduce = |job: &Job| {
            let (r, d, p) = (i128::from(job.release), i128::from(job.deadline), i128::from(job.processing));
            let levels = self.lengths.len();
            let class = (0..levels).find(|&i| self.lambda * self.lengths[i] <= d - r).unwrap_or(levels);
            if class >= 2 && self.cell(class - 2, r) != self.cell(class - 2, d - 1) {
                return None;
            }
            if self.lambda * p >= d - r {
                return Some((*job, class));
            }
            let (first, past) = (self.cell(class, r - 1) + 1, self.cell(class, d));
            Some((Job::new(self.start_of(class, first), self.start_of(class, past), job.processing), class))
        };
        instance
            .jobs()
            .iter()
            .filter(|job| job.fits())
            .filter_map(reduce)
            .filter(|(job, _)| job.fits())
            .collect()
    }

    /// I″.
    pub fn reduce(&self, instance: &Instance) -> Instance {
        let jobs = self.reduced_jobs(instance).into_iter().map(|(job, _)| job);
        Instance::new(jobs.collect(), instance.machines()).unwrap()
    }

    /// The root of the table with exact leaves, by brute force: each job may run in any window with
    /// which it can come to be guessed, or to lie in a leaf.
    pub fn value_of_the_recurrence(&self, instance: &Instance) -> usize {
        let jobs = self.reduced_jobs(instance);
        let windows = jobs.iter().map(|&(job, class)| self.last_windows(&jobs, job, class.saturating_sub(1)));
        optimum(&Instance::from_windows(windows, instance.machines()).unwrap())
    }

    fn last_windows(&self, all: &[(Job, usize)], job: Job, depth: usize) -> Vec<Window> {
        let cell = |job: &Job| self.cell(depth - 1, job.release.into());
        let own =
            all.iter().filter(|(other, class)| depth == 0 || *class > depth && cell(other) == cell(&job));
        let points: BTreeSet<Time> = own.flat_map(|(job, _)| [job.release, job.deadline]).collect();
        if points.len() <= 2
            || self.lengths.get(depth + 2).is_none_or(|&length| length <= job.processing.into())
        {
            return vec![job.into()];
        }
        let length = self.lengths[depth + 1] as Time;
        let sub_cells = (job.release..job.deadline).step_by(length as usize);
        sub_cells
            .flat_map(|start| {
                self.last_windows(all, Job::new(start, start + length, job.processing), depth + 1)
            })
            .collect()
    }

    /// A level h with size < ℓ_(h+1) whose lines the job runs across.
    pub fn crossed_level(&self, start: Time, size: Time) -> Option<usize> {
        let (start, size) = (i128::from(start), i128::from(size));
        (0..self.lengths.len() - 1)
            .find(|&h| size < self.lengths[h + 1] && self.cell(h, start) != self.cell(h, start + size - 1))
    }

    pub fn canonical_optimum(&self, instance: &Instance) -> usize {
        optimum_where(instance, |_, mut start, size| {
            while let Some(level) = self.crossed_level(start, size) {
                start = self.start_of(level, self.cell(level, start.into()) + 1);
            }
            start
        })
    }
}
