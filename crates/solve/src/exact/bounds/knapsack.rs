//! Takes or leaves each job, in order of deadline: Lawler and Moore's recurrence, with one load for
//! each start of an interval.
//!
//! A state holds for each such start s the time by which the jobs taken so far can be done, if those
//! released before s need not wait for it. A job fits if that time for its own release meets its deadline.

use std::cmp::Reverse;

use model::Time;

use super::intervals::Intervals;
use crate::exact::presolve::Problem;
use crate::exact::trail::{ROOT, Trail, Verdict};
use crate::{Halt, Stop};

/// A state is compared with this many others at most.
const MOST_COMPARED: usize = 2048;

#[derive(Clone, Copy)]
struct Child {
    gain: i64,
    bound: i64,
    parent: u32,
    takes: bool,
    /// Where its times begin.
    at: usize,
}

pub struct Knapsack {
    starts: Vec<Time>,
    /// The tasks still to be decided, last first, and the sum of their surpluses.
    left: Vec<u32>,
    surplus: i64,
    target: i64,
    width: usize,
    /// Whether the width has cost a state.
    pub cut: bool,
    /// For each state, by falling gain: its gain, its bound and its node, and its times.
    heads: Vec<(i64, i64)>,
    nodes: Vec<u32>,
    times: Vec<Time>,
    trail: Trail,
}

impl Knapsack {
    /// Looks for sets of jobs with a value of at least `target`.
    pub fn new(problem: &Problem, intervals: &Intervals, target: i64, width: usize) -> Self {
        let mut left: Vec<u32> = (0..problem.tasks.len() as u32).collect();
        left.sort_unstable_by_key(|&task| Reverse((problem.task(task).deadline(), task)));
        Self {
            starts: intervals.starts(),
            left,
            surplus: problem.tasks.iter().map(|task| intervals.surplus(problem, task)).sum(),
            target: intervals.scaled(problem, target),
            width,
            cut: false,
            heads: vec![(0, 0)],
            nodes: vec![ROOT],
            times: intervals.starts(),
            trail: Trail::new(1 << 16),
        }
    }

    pub fn is_over(&self) -> bool {
        self.left.is_empty() || self.heads.is_empty()
    }

    /// Once it is over, the sets that reach the target, best first.
    pub fn sets(&self) -> impl Iterator<Item = Vec<u32>> {
        self.nodes.iter().map(|&node| self.trail.order(node))
    }

    /// Decides the next job.
    pub fn advance(
        &mut self,
        problem: &Problem,
        intervals: &Intervals,
        stop: &mut Stop,
        mut record: impl FnMut(Verdict),
    ) -> Result<(), Halt> {
        let Some(index) = self.left.pop() else { return Ok(()) };
        let (mut children, times) = self.branch(problem, intervals, index);
        let count = self.starts.len();
        stop.spend((40 + self.heads.len() * (4 + count)) as u64)?;
        if children.len() > self.width {
            children.select_nth_unstable_by_key(self.width, |child| (Reverse(child.bound), child.at));
            children.truncate(self.width);
            self.cut = true;
        }
        // Children that all did the same compare as their parents did.
        let mixed = children.iter().any(|child| child.takes != children[0].takes);
        let times_of = |child: &Child| &times[child.at..child.at + count];
        children.sort_by_key(|child| (Reverse(child.gain), times_of(child), child.at));

        let best = children.iter().map(|child| child.bound).max().unwrap_or(0);
        let parents = std::mem::take(&mut self.nodes);
        self.heads.clear();
        self.times.clear();
        for child in &children {
            // What a state has gained more is at most what its bound is more.
            let near = |&state: &usize| self.heads[state].0 - child.gain <= best - child.bound;
            let mut compared = 0;
            let dominates = |&state: &usize| {
                compared += 1;
                self.heads[state].1 >= child.bound
                    && self.times[state * count..].iter().zip(times_of(child)).all(|(a, b)| a <= b)
            };
            let most = if mixed { MOST_COMPARED } else { 0 };
            let dominated_by = (0..self.heads.len()).rev().take(most).take_while(near).find(dominates);
            stop.spend(4 + compared / 2)?;
            record(Verdict { parent: child.parent, choice: child.takes.into(), dominated_by });
            if dominated_by.is_none() {
                let parent = parents[child.parent as usize];
                self.nodes.push(if child.takes { self.trail.extend(parent, index)? } else { parent });
                self.heads.push((child.gain, child.bound));
                self.times.extend(times_of(child));
            }
        }
        self.trail.sweep(&mut self.nodes, &mut { ROOT });
        Ok(())
    }

    /// The children whose bound reaches the target, and their times. The bound is the gain, the
    /// surplus of the jobs left, and the price of the time left in the intervals that can hold one.
    fn branch(&mut self, problem: &Problem, intervals: &Intervals, index: u32) -> (Vec<Child>, Vec<Time>) {
        let (task, starts) = (problem.task(index), &self.starts);
        self.surplus -= intervals.surplus(problem, task);
        let next = self.left.last().map_or(Time::MAX, |&next| problem.task(next).deadline());
        let (mut rates, mut rest) = (vec![0; starts.len()], self.surplus);
        for interval in intervals.list.iter().filter(|interval| interval.end >= next) {
            rates[starts.partition_point(|&start| start < interval.start)] += interval.price;
            rest += interval.price * (interval.end - interval.start);
        }
        let own = starts.partition_point(|&start| start <= task.release) - 1;
        let value = intervals.scaled(problem, problem.value(task));

        let (mut children, mut times) = (Vec::new(), Vec::new());
        for ((&(gain, _), before), parent) in self.heads.iter().zip(self.times.chunks(starts.len())).zip(0..)
        {
            for takes in [false, true].into_iter().filter(|&takes| !takes || before[own] <= task.latest) {
                let (at, gain) = (times.len(), if takes { gain + value } else { gain });
                times.extend(before.iter().enumerate().map(|(k, &time)| match (takes, k <= own) {
                    (false, _) => time,
                    (true, true) => time + task.size,
                    (true, false) => time.max(before[own] + task.size),
                }));
                let used = times[at..].iter().zip(starts).zip(&rates);
                let bound =
                    gain + rest - used.map(|((time, start), rate)| rate * (time - start)).sum::<i64>();
                if bound >= self.target {
                    children.push(Child { gain, bound, parent, takes, at });
                } else {
                    times.truncate(at);
                }
            }
        }
        (children, times)
    }

    /// With the children of the next layer.
    pub fn bytes(&self) -> usize {
        6 * self.heads.len() * (size_of::<Child>() + 8 * self.starts.len()) + 2 * self.trail.bytes()
    }
}
