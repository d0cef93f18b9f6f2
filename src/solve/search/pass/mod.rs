//! One pass of the search: schedules grow by one job a layer, in order of start time.
//!
//! A state is the times at which the machines fall free and the used jobs that could still start.
//! Each layer is pruned by the bound, cut to the width, and cleared of dominated states.

mod beam;
mod bits;
mod branch;
mod dominance;
mod frame;
mod haste;
mod index;
mod layer;
#[cfg(test)]
mod tests;
mod trail;

use beam::Beam;
use branch::Brancher;
use dominance::dominates;
use frame::Frame;
use index::Index;
use layer::Layer;
use trail::Trail;

use super::Settings;
use super::bound::{Guide, ONE, Prices};
use super::problem::Problem;
use crate::model::Time;
use crate::solve::{Halt, Stop};

/// What a pass looks for, and what it may use.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// Only schedules with more jobs than this are of interest.
    pub beat: usize,
    pub width: usize,
    pub bytes: usize,
}

pub(super) struct Passed {
    /// The tasks of the longest schedule reached, in order of start.
    pub order: Vec<u32>,
    pub bound: usize,
}

struct Pass<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    brancher: Brancher<'a>,
    frame: Frame,
    beam: Beam,
    index: Index,
    trail: Trail,
    layer: Layer,
    next: Layer,
    order: Vec<(Time, Time, u32)>,
}

pub(super) fn pass(
    problem: &Problem,
    prices: &Prices,
    guide: &Guide,
    settings: &Settings,
    aim: Aim,
    stop: &mut Stop,
) -> Result<Passed, Halt> {
    let mut pass = Pass {
        problem,
        settings,
        brancher: Brancher::new(problem, prices, guide),
        frame: Frame::new(problem),
        beam: Beam::new(aim.width, aim.beat),
        index: Index::default(),
        trail: Trail::new(settings.first_sweep),
        layer: Layer::root(problem.machines),
        next: Layer::root(problem.machines),
        order: Vec::new(),
    };
    for done in 1.. {
        pass.branch(done, aim.bytes, stop)?;
        if pass.beam.children.is_empty() {
            break;
        }
        pass.sieve(stop)?;
    }
    let order = pass.trail.order(pass.layer.nodes[0]);
    Ok(Passed { bound: ((pass.beam.cut / ONE) as usize).max(order.len()).max(aim.beat), order })
}

impl Pass<'_> {
    /// Fills the beam with the best children of the layer.
    fn branch(&mut self, done: usize, bytes: usize, stop: &mut Stop) -> Result<(), Halt> {
        let Self { problem, frame, layer, beam, .. } = self;
        let reach = problem.released_by(layer.free(layer.len() - 1)[0]);
        stop.spend(20 + frame.admit(problem, reach, layer))?;
        beam.next_layer(bytes / (16 * (size_of::<branch::Child>() + layer.state_bytes())));
        let held = self.trail.bytes() + self.index.bytes() + layer.len() * layer.state_bytes();
        for state in 0..layer.len() {
            let work = frame.seek(problem, layer.free(state)[0], layer.heads[state].expired as usize);
            stop.spend(work + self.brancher.branch(frame, layer, state, done, |child| beam.offer(child)))?;
            // Twice over, as a vector that grows is copied.
            if 2 * (held + beam.bytes() + beam.children.len() * layer.state_bytes()) > bytes {
                return Err(Halt::Memory);
            }
        }
        beam.narrow();
        let reach = beam.children.iter().map(|child| child.task as usize + 1).max().unwrap_or(0);
        stop.spend(frame.admit(problem, reach, layer))
    }

    /// Makes the children that no other dominates the new layer.
    fn sieve(&mut self, stop: &mut Stop) -> Result<(), Halt> {
        let children = self.beam.children.len();
        // A state that dominates another comes first in this order, unless their times are the same.
        self.order.clear();
        self.order.extend(
            self.beam.children.iter().zip(0..).map(|(child, at)| (child.first_free, child.total_free, at)),
        );
        self.order.sort_unstable();
        stop.spend(children as u64 * u64::from(2 + children.ilog2() / 2))?;
        let indexed = children >= self.settings.index_from;
        if indexed {
            stop.spend(self.prepare_index())?;
        }

        let Self { problem, frame, layer, next, index, .. } = self;
        next.words = layer.words;
        next.truncate(0);
        for &(.., at) in &self.order {
            let child = &self.beam.children[at as usize];
            let state = next.len();
            child.write(problem, frame, layer, next);
            let mut work = 4 + (next.machines + next.words) as u64 / 4;
            let test = |other| dominates(frame, next, other, state);
            let dominated = if indexed {
                index.any(frame, next, state, &mut work, test)
            } else {
                work += state as u64;
                (0..state).rev().any(test)
            };
            if dominated {
                next.truncate(state);
            } else {
                next.nodes.push(self.trail.extend(layer.nodes[child.parent as usize], child.task));
                work += if indexed { index.keep() } else { 0 };
            }
            stop.spend(work)?;
        }
        std::mem::swap(layer, next);
        self.trail.sweep(&mut layer.nodes);
        Ok(())
    }

    /// Tells the index in which jobs and times the children can differ.
    fn prepare_index(&mut self) -> u64 {
        let Self { problem, frame, layer, beam, .. } = self;
        let (mut some, mut all) = (vec![0; layer.words], vec![u64::MAX; layer.words]);
        let mut last = 0;
        for child in &beam.children {
            let parent = child.parent as usize;
            for ((some, all), used) in some.iter_mut().zip(&mut all).zip(layer.used(parent)) {
                (*some, *all) = (*some | used, *all & used);
            }
            bits::put(&mut some, frame.bit[child.task as usize], true);
            last = last
                .max(layer.free(parent)[layer.machines - 1])
                .max(child.start + problem.task(child.task).size);
        }
        some.iter_mut().zip(all).for_each(|(some, all)| *some &= !all);
        let work = beam.children.len() * (1 + layer.words / 4);
        work as u64 + self.index.reset(frame, layer.machines, &some, (self.order[0].0, last))
    }
}
