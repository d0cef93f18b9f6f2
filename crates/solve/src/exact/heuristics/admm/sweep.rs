//! One sweep through time, a slice at a time, in which each machine gets a new route for each slice.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};

use model::Time;

use super::route::{MOST_CANDIDATES, Router};
use super::terms::Terms;
use crate::exact::presolve::Problem;
use crate::exact::settings::Settings;

/// One machine's tasks.
#[derive(Default)]
struct Lane {
    /// When the last task that the sweep has passed ends.
    free: Time,
    /// The others, last first, each with its start and the latest start that leaves room for the rest.
    ahead: Vec<(Time, Time, u32)>,
}

pub struct Sweep {
    lanes: Vec<Lane>,
    /// The mean number of jobs in a slice. Its ends are drawn anew in each sweep.
    slice: usize,
    /// The lane whose turn it is.
    turn: usize,
    /// The starts that the sweep began with, rising.
    before: Vec<Time>,
    /// The new starts, with their tasks.
    after: Vec<(Time, u32)>,
    /// The end of the slice, the tasks that may start in it, and the first task that no slice has seen.
    until: Time,
    open: Vec<u32>,
    released: usize,
}

impl Sweep {
    /// `order` is a schedule in which jobs may repeat. A slice gets about `slice` jobs of each machine.
    pub fn new(problem: &Problem, order: &[u32], slice: usize) -> Self {
        let mut lanes: Vec<Lane> =
            problem.ready.iter().map(|&free| Lane { free, ahead: Vec::new() }).collect();
        let mut before = Vec::with_capacity(order.len());
        for (task, machine, start) in problem.starts(order) {
            lanes[machine].ahead.push((start, start, task));
            before.push(start);
        }
        before.sort_unstable();
        for lane in &mut lanes {
            lane.ahead.reverse();
            let mut next = problem.horizon;
            for (_, latest, index) in &mut lane.ahead {
                let task = problem.task(*index);
                next = problem.allowed_until(task, task.latest.min(next - task.size));
                *latest = next;
            }
        }
        Self {
            slice: slice * lanes.len(),
            turn: lanes.len(),
            lanes,
            before,
            after: Vec::new(),
            until: -1,
            open: Vec::new(),
            released: 0,
        }
    }

    pub fn is_over(&self, problem: &Problem) -> bool {
        self.turn == self.lanes.len() && self.until >= problem.horizon
    }

    /// The new tasks, in order of start.
    pub fn into_order(mut self) -> Vec<u32> {
        self.after.sort_unstable();
        self.after.into_iter().map(|(_, task)| task).collect()
    }

    /// Reroutes one machine in one slice. Returns the work done.
    pub fn step(
        &mut self,
        problem: &Problem,
        terms: &mut Terms,
        router: &mut Router,
        random: &mut ChaCha8Rng,
    ) -> u64 {
        let mut work = if self.turn == self.lanes.len() { self.next_slice(problem, random) } else { 0 };
        let lane = &mut self.lanes[self.turn];
        self.turn += 1;
        let job = |task: u32| problem.task(task).job;
        let kept = lane.ahead.partition_point(|&(start, ..)| start > self.until);
        let mut own: Vec<u32> = lane.ahead.drain(kept..).rev().map(|(.., task)| task).collect();
        own.iter().for_each(|&task| terms.release(job(task)));
        // Two routes may have run one job, and now lie in one slice. No new route could match both gains.
        let mut seen = FxHashSet::with_capacity_and_hasher(own.len(), FxBuildHasher);
        own.retain(|&task| terms.gain(job(task)) > 0 && seen.insert(job(task)));

        router.begin(problem, lane.free, lane.ahead.last().map_or(problem.horizon, |&(_, latest, _)| latest));
        let mut offer = |task: u32| router.offer(problem, task, terms.gain(job(task)));
        own.iter().copied().for_each(&mut offer);
        if self.open.len() <= MOST_CANDIDATES {
            self.open.iter().copied().for_each(offer);
        } else {
            let Settings { admm_pool, admm_offered, admm_noise, .. } = *problem.settings;
            let pool = &self.open[random.random_range(0..=self.open.len().saturating_sub(admm_pool))..];
            let mut rank = |task| admm_noise as f32 * random.random::<f32>() + terms.appeal(job(task));
            let mut ranked: Vec<_> = pool.iter().take(admm_pool).map(|&task| (rank(task), task)).collect();
            ranked.select_nth_unstable_by(admm_offered, |a, b| b.0.total_cmp(&a.0));
            ranked[..admm_offered].iter().for_each(|&(_, task)| offer(task));
        }
        work += 20 + 2 * self.open.len().min(problem.settings.admm_pool) as u64;

        let route =
            router.better_than(problem, own.iter().map(|&task| terms.gain(job(task))).sum(), &mut work);
        for index in route.unwrap_or(own) {
            let task = problem.task(index);
            let start = problem.start(task, lane.free);
            terms.take(task.job);
            self.after.push((start, index));
            lane.free = start + task.size;
        }
        work
    }

    fn next_slice(&mut self, problem: &Problem, random: &mut ChaCha8Rng) -> u64 {
        let (machines, searched) =
            (self.lanes.len(), self.before.partition_point(|&start| start <= self.until));
        let last = searched + random.random_range(self.slice / 2..=3 * self.slice / 2);
        let start = |rank: usize| self.before.get(rank).copied().unwrap_or(problem.horizon);
        // A route may run on until its machine's next job, which is in the next slice.
        let released = problem.released_by(start(last + 2 * machines)).max(self.released);
        let from = self.lanes.iter().map(|lane| lane.free).min().unwrap_or(0);
        self.open.extend(self.released as u32..released as u32);
        self.open.retain(|&task| problem.task(task).latest >= from);
        if self.open.len() > problem.settings.admm_pool {
            self.open.shuffle(random);
        }
        (self.until, self.released, self.turn) = (start(last), released, 0);
        self.open.len() as u64
    }
}
