//! One pass: schedules grow by one job a layer, in order of start time.

use super::dominance::Sieve;
use super::frame::{Frame, first_from, for_each_bit, has, put};
use super::knob;
use super::layer::{Head, Layer};
use super::prices::{ONE, Prices};
use super::problem::Problem;
use super::trail::{ROOT, Trail};
use crate::model::Time;
use crate::solve::{Halt, Stop};

#[derive(Clone, Copy)]
struct Child {
    score: i64,
    bound: i64,
    start: Time,
    head: Head,
    parent: u32,
    task: u32,
}

pub(super) struct Passed {
    pub order: Vec<u32>,
    /// No schedule that the pass missed is worth more, unless it is below the target.
    pub cut: i64,
    pub states: u64,
    pub widest: usize,
}

struct Pass<'a> {
    problem: &'a Problem,
    prices: &'a Prices,
    target: i64,
    frame: Frame,
    layer: Layer,
    children: Vec<Child>,
    ready: Vec<u64>,
    released: usize,
    expired: usize,
    options: Vec<(Time, u32)>,
    urgent: Vec<Time>,
    urg: f64,
    tau: f64,
}

pub(super) fn pass(
    problem: &Problem,
    prices: &Prices,
    target: usize,
    width: usize,
    stop: &mut Stop,
) -> Result<Passed, Halt> {
    let m = problem.machines;
    let mut layer = Layer::default();
    layer.clear(m, 1);
    layer.heads.push(Head { spent: 0, expired: 0 });
    layer.nodes.push(ROOT);
    layer.free.resize(m, 0);
    layer.used.push(0);
    let mean = problem.tasks.iter().map(|t| t.size as f64).sum::<f64>() / problem.tasks.len() as f64;
    let mut pass = Pass {
        problem,
        prices,
        target: target as i64 * ONE,
        frame: Frame::new(problem),
        layer,
        children: Vec::new(),
        ready: vec![0],
        released: 0,
        expired: 0,
        options: Vec::new(),
        urgent: vec![Time::MAX; problem.lines.len()],
        urg: knob("urg", 0.1),
        tau: knob("tau", 2.0) * mean,
    };
    let (mut trail, mut sieve, mut next) = (Trail::new(1 << 20), Sieve::default(), Layer::default());
    let (mut cut, mut states, mut widest) = (0, 0, 0);
    for done in 1.. {
        pass.children.clear();
        pass.cover(pass.layer.free(pass.layer.len() - 1)[0]);
        for state in 0..pass.layer.len() {
            let work = pass.expand(state, done);
            stop.spend(work)?;
        }
        if pass.children.is_empty() {
            break;
        }
        if pass.children.len() > width {
            pass.children.select_nth_unstable_by_key(width, |child| (-child.score, child.parent, child.task));
            cut = pass.children.drain(width..).map(|child| child.bound).fold(cut, i64::max);
        }
        let reach = pass.children.iter().map(|child| child.task as usize + 1).max().unwrap_or(0);
        pass.reach(reach);
        next.clear(m, pass.frame.words);
        for child in &pass.children {
            pass.build(child, &mut next);
        }
        stop.hold(trail.bytes())?;
        sieve.run(problem, &pass.frame, &next, stop)?;
        let nodes: Vec<u32> = sieve
            .kept
            .iter()
            .map(|&state| {
                let child = &pass.children[state as usize];
                trail.extend(pass.layer.nodes[child.parent as usize], child.task)
            })
            .collect();
        pass.layer.clear(m, pass.frame.words);
        pass.layer.nodes = nodes;
        for &state in &sieve.kept {
            let state = state as usize;
            pass.layer.heads.push(next.heads[state]);
            pass.layer.free.extend_from_slice(next.free(state));
            pass.layer.used.extend_from_slice(next.used(state));
        }
        states += sieve.kept.len() as u64;
        widest = widest.max(sieve.kept.len());
        trail.sweep(&mut pass.layer.nodes);
    }
    Ok(Passed { order: trail.order(pass.layer.nodes[0]), cut, states, widest })
}

impl Pass<'_> {
    fn cover(&mut self, time: Time) {
        let tasks = &self.problem.tasks[self.frame.reach..];
        if tasks.first().is_some_and(|task| task.release <= time) {
            self.reach(self.frame.reach + tasks.partition_point(|task| task.release <= time));
        }
    }

    fn reach(&mut self, reach: usize) {
        if reach > self.frame.reach {
            let moved = self.frame.advance(self.problem, self.layer.free(0)[0], reach);
            self.layer.reframe(&moved, self.frame.words);
            self.ready = vec![0; self.frame.words];
            let now = self.layer.free(0)[0];
            for (slot, bit) in self.frame.slots.iter().zip(0..) {
                put(&mut self.ready, bit, slot.task.release <= now && now <= slot.task.latest);
            }
            self.released = self.problem.tasks.partition_point(|task| task.release <= now);
            self.expired = self.layer.heads[0].expired as usize;
        }
    }

    /// Makes `ready` the jobs whose interval of starts holds `now`.
    fn seek(&mut self, now: Time, expired: usize) {
        let tasks = &self.problem.tasks;
        let mut released = self.released;
        while tasks.get(released).is_some_and(|task| task.release <= now) {
            released += 1;
        }
        while released > 0 && tasks[released - 1].release > now {
            released -= 1;
        }
        let arrivals = released.min(self.released) as u32..released.max(self.released) as u32;
        let expiries = &self.problem.by_latest[expired.min(self.expired)..expired.max(self.expired)];
        for index in arrivals.chain(expiries.iter().copied()) {
            let task = &tasks[index as usize];
            put(&mut self.ready, self.frame.bit[index as usize], task.release <= now && now <= task.latest);
        }
        (self.released, self.expired) = (released, expired);
    }

    fn expand(&mut self, state: usize, done: i64) -> u64 {
        let head = self.layer.heads[state];
        let now = self.layer.free(state)[0];
        self.seek(now, head.expired as usize);
        let (problem, prices) = (self.problem, self.prices);
        let (free, used) = (self.layer.free(state), self.layer.used(state));
        self.options.clear();
        let (mut completion, mut from) = (Time::MAX, 0);
        while let Some(bit) = first_from(&self.ready, used, from) {
            let slot = &self.frame.slots[bit as usize];
            let start = problem.start(&slot.task, now);
            completion = completion.min(start + slot.task.size);
            self.urgent[slot.task.kind as usize] = slot.task.latest;
            self.options.push((start, slot.index));
            from = slot.kind_end;
        }
        for (task, index) in problem.tasks[self.released..].iter().zip(self.released as u32..) {
            if task.release >= completion {
                break;
            }
            if task.latest < self.urgent[task.kind as usize] {
                self.urgent[task.kind as usize] = task.latest;
                completion = completion.min(task.release + task.size);
                self.options.push((task.release, index));
            }
        }
        let rest: i64 = free[1..].iter().map(|&time| prices.paths.at(time)).sum();
        let second = free.get(1).copied().unwrap_or(Time::MAX);
        for &(start, index) in &self.options {
            let task = problem.task(index);
            self.urgent[task.kind as usize] = Time::MAX;
            if start >= completion {
                continue;
            }
            let end = start + task.size;
            let first = end.min(second.max(start));
            let rest = if start <= second {
                rest
            } else {
                free[1..].iter().map(|&time| prices.paths.at(time.max(start))).sum()
            };
            let Head { mut spent, mut expired } = head;
            while let Some(&gone) =
                problem.by_latest.get(expired as usize).filter(|&&gone| problem.task(gone).latest < first)
            {
                if has(used, self.frame.bit[gone as usize]) {
                    spent -= prices.price[gone as usize];
                }
                expired += 1;
            }
            if task.latest >= first {
                spent += prices.price[index as usize];
            }
            let bound = done * ONE + prices.alive[expired as usize] - spent + rest + prices.paths.at(end);
            if bound >= self.target {
                let mut score = bound;
                if self.urg > 0.0 {
                    let t = (end as f64 + free[1..].iter().map(|&t| t.max(start) as f64).sum::<f64>())
                        / free.len() as f64;
                    let mut pen = 0.0;
                    for &j in problem.by_latest[expired as usize..].iter().take(knob_take(free.len())) {
                        if j != index && !has(used, self.frame.bit[j as usize]) {
                            let x = 1.0 + ((problem.task(j).latest as f64 - t) / self.tau).max(-0.3);
                            pen += prices.price[j as usize] as f64 / (x * x);
                        }
                    }
                    score -= (self.urg * pen) as i64;
                }
                self.children.push(Child {
                    score,
                    bound,
                    start,
                    head: Head { spent, expired },
                    parent: state as u32,
                    task: index,
                });
            }
        }
        6 + 6 * self.options.len() as u64
    }

    fn build(&self, child: &Child, next: &mut Layer) {
        let parent = child.parent as usize;
        let end = child.start + self.problem.task(child.task).size;
        let others = &self.layer.free(parent)[1..];
        let place = others.iter().take_while(|&&time| time < end).count();
        next.free.extend(others[..place].iter().map(|&time| time.max(child.start)));
        next.free.push(end);
        next.free.extend_from_slice(&others[place..]);
        let at = next.used.len();
        next.used.extend_from_slice(self.layer.used(parent));
        let used = &mut next.used[at..];
        put(used, self.frame.bit[child.task as usize], true);
        for &gone in
            &self.problem.by_latest[self.layer.heads[parent].expired as usize..child.head.expired as usize]
        {
            put(used, self.frame.bit[gone as usize], false);
        }
        next.heads.push(child.head);
    }
}
fn knob_take(m: usize) -> usize {
    10 + 10 * m
}
