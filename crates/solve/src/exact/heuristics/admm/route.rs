//! The best that one machine can do in one stretch of time, or nearly: a longest path by labels.
//!
//! Of two partial routes only the one that gains more is kept, unless it ends later. That overlooks
//! which jobs each has used, so the result can fall short; it never runs a job twice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use model::Time;

use crate::exact::presolve::{Problem, Task};

/// So that the jobs of a route are a set of a few words.
pub const MOST_CANDIDATES: usize = 256;

#[derive(Clone, Copy)]
struct Candidate {
    /// Its latest start is cut to the stretch.
    task: Task,
    index: u32,
    gain: i64,
    /// The same for all tasks of a job.
    bit: u8,
}

#[derive(Clone, Copy, Default)]
struct Label {
    gain: i64,
    used: [u64; MOST_CANDIDATES / 64],
    parent: u32,
    task: u32,
}

impl Label {
    fn has(&self, bit: u8) -> bool {
        self.used[usize::from(bit / 64)] >> (bit % 64) & 1 == 1
    }
}

#[derive(Default)]
pub struct Router {
    stretch: (Time, Time),
    candidates: Vec<Candidate>,
    /// For each job, the place of its first candidate, if that place still holds it.
    places: Vec<u8>,
    /// The released candidates, by falling gain.
    waiting: Vec<Candidate>,
    labels: Vec<Label>,
    /// Routes that end later than the last label: the end, the gain, the parent, the task and its bit.
    pending: BinaryHeap<(Reverse<Time>, i64, u32, u32, u8)>,
    /// A route that ends later must gain this much more to be kept. That limits the labels at any time scale.
    pub grain: i64,
    work: u64,
}

impl Router {
    pub fn begin(&mut self, problem: &Problem, from: Time, until: Time) {
        self.stretch = (from, until);
        self.candidates.clear();
        self.places.resize(problem.jobs(), 0);
    }

    #[inline]
    pub fn offer(&mut self, problem: &Problem, index: u32, gain: i64) {
        let mut task = *problem.task(index);
        task.latest = task.latest.min(self.stretch.1 - task.size);
        let is_full = self.candidates.len() == MOST_CANDIDATES;
        if gain <= 0 || is_full || task.latest < task.release.max(self.stretch.0) {
            return;
        }
        let place = &mut self.places[task.job as usize];
        match self.candidates.get(usize::from(*place)) {
            Some(first) if first.task.job == task.job && first.index == index => return,
            Some(first) if first.task.job == task.job => {}
            _ => *place = self.candidates.len() as u8,
        }
        self.candidates.push(Candidate { task, index, gain, bit: *place });
    }

    /// The best route found, if it gains more than `gain`.
    pub fn better_than(&mut self, problem: &Problem, gain: i64, work: &mut u64) -> Option<Vec<u32>> {
        self.label(problem);
        *work += std::mem::take(&mut self.work);
        let last = self.labels.last().filter(|last| last.gain > gain)?;
        let back = std::iter::successors(Some(last), |label| self.labels.get(label.parent as usize));
        let mut route: Vec<u32> = back.map(|label| label.task).collect();
        route.pop();
        route.reverse();
        Some(route)
    }

    /// Goes through the releases and the ends of routes in order of time. The last label is always the best.
    fn label(&mut self, problem: &Problem) {
        self.candidates.sort_unstable_by_key(|candidate| (candidate.task.release, candidate.index));
        self.work += 6 * self.candidates.len() as u64;
        self.waiting.clear();
        self.labels.clear();
        self.labels.push(Label { parent: u32::MAX, ..Label::default() });
        let (mut now, mut released, mut fresh) = (self.stretch.0, 0, true);
        loop {
            while let Some(&candidate) = self.candidates.get(released).filter(|c| c.task.release <= now) {
                let at = self.waiting.partition_point(|other| other.gain >= candidate.gain);
                self.waiting.insert(at, candidate);
                released += 1;
                if !fresh && !self.labels[self.labels.len() - 1].has(candidate.bit) {
                    self.extend(problem, now, &candidate);
                }
            }
            if fresh {
                self.extend_by_waiting(problem, now);
            }
            let release = self.candidates.get(released).map_or(Time::MAX, |next| next.task.release);
            let last = self.labels[self.labels.len() - 1].gain;
            (now, fresh) = (release, false);
            while let Some(&(Reverse(end), gain, parent, task, bit)) = self.pending.peek()
                && end <= now
                && !fresh
            {
                self.pending.pop();
                self.work += 5;
                if gain > last + self.grain {
                    let mut used = self.labels[parent as usize].used;
                    used[usize::from(bit / 64)] |= 1 << (bit % 64);
                    self.labels.push(Label { gain, used, parent, task });
                    (now, fresh) = (end, true);
                }
            }
            if now == Time::MAX {
                break;
            }
        }
    }

    /// Extends the last label by each waiting job that no other beats in both gain and end.
    fn extend_by_waiting(&mut self, problem: &Problem, now: Time) {
        let (label, mut waiting) = (self.labels[self.labels.len() - 1], std::mem::take(&mut self.waiting));
        let (mut soonest, mut expired) = (Time::MAX, false);
        for candidate in &waiting {
            if now + candidate.task.size < soonest && !label.has(candidate.bit) {
                match self.extend(problem, now, candidate) {
                    Some(end) => soonest = soonest.min(end),
                    None => expired = true,
                }
            }
        }
        self.work += 4 + waiting.len() as u64 / 4;
        if expired {
            waiting.retain(|candidate| candidate.task.latest >= now);
        }
        self.waiting = waiting;
    }

    /// Returns when the job ends, if it can still start.
    #[inline]
    fn extend(&mut self, problem: &Problem, now: Time, candidate: &Candidate) -> Option<Time> {
        let start = problem.start(&candidate.task, now);
        (start <= candidate.task.latest).then(|| {
            let (end, parent) = (start + candidate.task.size, self.labels.len() - 1);
            let gain = self.labels[parent].gain + candidate.gain;
            self.pending.push((Reverse(end), gain, parent as u32, candidate.index, candidate.bit));
            end
        })
    }
}
