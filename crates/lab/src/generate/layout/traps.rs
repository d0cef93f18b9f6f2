//! Windows on which the greedy rules do badly.
//!
//! A trap has a bait for each machine: a job of the largest size that must start at once. One unit
//! later a run of short pairs begins, which lasts about as long as the bait. A rule that never idles
//! takes the bait and loses the run. In a pair, a job that can wait is released one unit before a
//! job that cannot; both fit, but a rule that takes the first to finish loses the second.

use std::collections::BTreeMap;

use rand::seq::SliceRandom;

use super::Frame;
use crate::generate::stream::Stream;
use model::{Job, Time};

pub(super) fn place(frame: &Frame) -> Vec<Job> {
    let mut order = Stream::Order.of(frame.seed);
    let (n, m) = (frame.shape.n, frame.shape.m);
    // With one size there is no bait, only pairs.
    let bait = frame.distinct[1..].last().copied();
    let short: Vec<Time> = frame.sizes.iter().copied().filter(|&size| Some(size) != bait).collect();
    let mut short = short.into_iter().cycle();
    let mut line = Line { jobs: Vec::with_capacity(n), n, now: 0, total: 0.0 };
    while line.jobs.len() < n {
        let (first, opens) = (line.jobs.len(), line.now);
        if let Some(size) = bait {
            line.add(m, Job::new(opens, opens + size, size));
            line.now += 1;
        }
        while let Some(size) = short.next().filter(|_| line.jobs.len() < n) {
            line.add_pairs(m, size);
            if line.now + size >= opens + bait.unwrap_or(0) {
                break;
            }
        }
        line.now = line.now.max(opens + bait.unwrap_or(0));
        // Either job excludes its own copies, so copies add load and leave the trap as it is.
        let filler = line.jobs[if bait.is_some() { first } else { line.jobs.len() - 1 }];
        line.keep_load(frame.shape.load * m as f64, filler);
    }
    let mut jobs = line.jobs;
    use_every_size(&mut jobs, &frame.distinct);
    jobs.shuffle(&mut order);
    jobs
}

/// Up to `n` jobs, laid out from left to right.
struct Line {
    jobs: Vec<Job>,
    n: usize,
    now: Time,
    total: f64,
}

impl Line {
    fn add(&mut self, copies: usize, job: Job) {
        let copies = copies.min(self.n - self.jobs.len());
        self.jobs.extend(std::iter::repeat_n(job, copies));
        self.total += copies as f64 * job.processing as f64;
    }

    fn add_pairs(&mut self, copies: usize, size: Time) {
        self.add(copies, Job::new(self.now, self.now + 2 * size + 1, size));
        self.add(copies, Job::new(self.now + 1, self.now + 1 + size, size));
        self.now += 2 * size + 1;
    }

    /// Adds copies of `filler`, or idle time, until the total size is `rate` times the time.
    fn keep_load(&mut self, rate: f64, filler: Job) {
        let missing = rate * self.now as f64 - self.total;
        self.add((missing / filler.processing as f64).round() as usize, filler);
        if self.total - rate * self.now as f64 > filler.processing as f64 / 2.0 {
            self.now = self.now.max((self.total / rate) as Time);
        }
    }
}

/// Where n cut the traps short of some size, gives it to one of the last jobs whose own size repeats.
fn use_every_size(jobs: &mut [Job], distinct: &[Time]) {
    let mut counts: BTreeMap<Time, usize> = BTreeMap::new();
    for job in jobs.iter() {
        *counts.entry(job.processing).or_default() += 1;
    }
    let mut missing: Vec<Time> = distinct.iter().copied().filter(|size| !counts.contains_key(size)).collect();
    for job in jobs.iter_mut().rev() {
        let Some(count) = counts.get_mut(&job.processing).filter(|count| **count > 1) else { continue };
        let Some(size) = missing.pop() else { return };
        *count -= 1;
        *job = Job::new(job.release, job.release + size, size);
    }
}
