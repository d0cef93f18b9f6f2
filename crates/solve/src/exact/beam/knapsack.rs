//! The states of the preemptive relaxation. Each layer takes or leaves one job, in order of deadline:
//! Lawler and Moore's recurrence, with one load for each start of an interval.
//!
//! A state holds for each such start s the time by which the jobs taken so far can be done, if those
//! released before s need not wait for it. A job fits if that time for its own release meets its deadline.

use std::cmp::Reverse;

use model::Time;

use super::{Beam, BeamSearch, Child, States};
use crate::exact::bounds::intervals::Intervals;
use crate::exact::presolve::Problem;

type Context<'a> = (&'a Problem, &'a Intervals);
/// A gain, and where the times begin among those of all children. A child's choice is 1 if it takes the job.
type Draft = (i64, usize);

#[derive(Default)]
pub struct Knapsack {
    starts: Vec<Time>,
    /// The tasks still to be decided, last first, and the sum of their surpluses.
    left: Vec<u32>,
    surplus: i64,
    /// The task being decided, its value, and the last of `starts` up to its release.
    task: Option<(u32, i64, usize)>,
    /// A bound is the gain plus `rest`, less these rates for the time used from each start.
    rest: i64,
    rates: Vec<i64>,
    /// For each state, by falling gain: its gain and its bound, and its times.
    heads: Vec<(i64, i64)>,
    times: Vec<Time>,
    /// The children's times and best bound, and how many states each is compared with.
    drafted: Vec<Time>,
    best: i64,
    comparisons: usize,
}

impl Knapsack {
    /// A search for sets of jobs with more value than `beat`.
    pub fn search((problem, intervals): Context, beat: i64, width: usize) -> BeamSearch<Self> {
        let mut left: Vec<u32> = (0..problem.tasks.len() as u32).collect();
        left.sort_unstable_by_key(|&task| Reverse((problem.task(task).deadline(), task)));
        let surplus = problem.tasks.iter().map(|task| intervals.surplus(problem, task)).sum();
        let (starts, times) = (intervals.starts(), intervals.starts());
        let states = Self { starts, left, surplus, heads: vec![(0, 0)], times, ..Self::default() };
        let values = (intervals.scaled(problem, beat), intervals.scale);
        BeamSearch::new(states, Beam::new(width, 0, usize::MAX), values, &problem.settings)
    }

    fn times_of(&self, child: &Child<Draft>) -> &[Time] {
        &self.drafted[child.draft.1..][..self.starts.len()]
    }
}

impl BeamSearch<Knapsack> {
    pub fn is_over(&self) -> bool {
        self.states.left.is_empty() || self.nodes.is_empty()
    }

    /// Whether the width has cost a state.
    pub fn is_cut(&self) -> bool {
        self.beam.cut > 0
    }

    /// Once it is over, the sets that it looked for, best first.
    pub fn sets(&self) -> impl Iterator<Item = Vec<u32>> {
        self.nodes.iter().map(|&node| self.trail.order(node))
    }
}

impl States for Knapsack {
    type Context<'a> = Context<'a>;
    type Draft = Draft;

    /// The bound is the gain, the surplus of the jobs left, and the price of the time left in the
    /// intervals that can hold one.
    fn begin_layer(&mut self, (problem, intervals): Context) -> u64 {
        self.task = self.left.pop().map(|index| {
            let task = problem.task(index);
            self.surplus -= intervals.surplus(problem, task);
            let own = self.starts.partition_point(|&start| start <= task.release) - 1;
            (index, intervals.scaled(problem, problem.value(task)), own)
        });
        let next = self.left.last().map_or(Time::MAX, |&next| problem.task(next).deadline());
        (self.rates, self.rest) = (vec![0; self.starts.len()], self.surplus);
        for interval in intervals.list.iter().filter(|interval| interval.end >= next) {
            self.rates[self.starts.partition_point(|&start| start < interval.start)] += interval.price;
            self.rest += interval.price * (interval.end - interval.start);
        }
        self.drafted.clear();
        (40 + self.heads.len() * (4 + self.starts.len())) as u64
    }

    #[inline]
    fn branch(&mut self, (problem, _): Context, state: usize, beam: &mut Beam<Draft>) -> u64 {
        let Some((index, value, own)) = self.task else { return 0 };
        let (task, count) = (problem.task(index), self.starts.len());
        let before = &self.times[state * count..][..count];
        for takes in [false, true].into_iter().filter(|&takes| !takes || before[own] <= task.latest) {
            let (at, gain) = (self.drafted.len(), self.heads[state].0 + if takes { value } else { 0 });
            self.drafted.extend(before.iter().enumerate().map(|(k, &time)| match (takes, k <= own) {
                (false, _) => time,
                (true, true) => time + task.size,
                (true, false) => time.max(before[own] + task.size),
            }));
            let used = self.drafted[at..].iter().zip(&self.starts).zip(&self.rates);
            let bound =
                gain + self.rest - used.map(|((time, start), rate)| rate * (time - start)).sum::<i64>();
            if !beam.offer(Child {
                score: bound,
                bound,
                parent: state as u32,
                choice: takes.into(),
                draft: (gain, at),
            }) {
                self.drafted.truncate(at);
            }
        }
        0
    }

    fn sort(&mut self, children: &[Child<Draft>], (problem, _): Context) -> (Vec<u32>, u64) {
        // Children that all did the same compare as their parents did.
        let mixed = children.iter().any(|child| child.choice != children[0].choice);
        self.comparisons = if mixed { problem.settings.knapsack_comparisons } else { 0 };
        self.best = children.iter().map(|child| child.bound).max().unwrap_or(0);
        // The children are drafted in full, so the next layer can take the place of this one.
        self.heads.clear();
        self.times.clear();
        let mut order: Vec<u32> = (0..children.len() as u32).collect();
        order.sort_by_key(|&at| {
            (Reverse(children[at as usize].draft.0), self.times_of(&children[at as usize]))
        });
        (order, 0)
    }

    #[inline]
    fn add(&mut self, child: &Child<Draft>, _: Context) -> (Option<usize>, u64) {
        let ((gain, at), count) = (child.draft, self.starts.len());
        // What a state has gained more is at most what its bound is more.
        let near = |&state: &usize| self.heads[state].0 - gain <= self.best - child.bound;
        let (own, mut compared) = (self.times_of(child), 0);
        let dominates = |&state: &usize| {
            compared += 1;
            self.heads[state].1 >= child.bound
                && self.times[state * count..].iter().zip(own).all(|(a, b)| a <= b)
        };
        let dominated_by =
            (0..self.heads.len()).rev().take(self.comparisons).take_while(near).find(dominates);
        if dominated_by.is_none() {
            self.heads.push((gain, child.bound));
            self.times.extend_from_slice(&self.drafted[at..at + count]);
        }
        (dominated_by, 4 + compared / 2)
    }

    fn end_layer(&mut self) {}

    /// A set is no schedule, so it raises no target.
    fn solution(&self, child: &Child<Draft>) -> (Option<u32>, i64) {
        (self.task.filter(|_| child.choice == 1).map(|(index, ..)| index), 0)
    }

    fn bytes(&self) -> (usize, usize) {
        let each = 24 + 8 * self.starts.len();
        (self.heads.len() * each + 8 * self.drafted.capacity(), each)
    }
}
