//! One pass of the search: a beam search in which schedules grow by one job a layer, in order of start.
//!
//! A state is the times at which the machines fall free, the value gained, and the used jobs that
//! could still start. Each layer is pruned by the bound, cut to the width, and cleared of dominated
//! states. A beam search that cuts nothing is exact.

mod bits;
mod branch;
mod dominance;
mod earliness;
mod exclusions;
mod frame;
mod index;
mod layer;
mod moves;
mod selection;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use branch::Brancher;
use dominance::Dominance;
use frame::Frame;
use index::Index;
use layer::Layer;
use selection::Beam;

use model::Time;

use crate::exact::bounds::lagrangian::{Guide, Prices};
use crate::exact::presolve::Problem;
use crate::exact::settings::Settings;
use crate::exact::trail::{ROOT, Trail, Verdict};
use crate::{Halt, Stop};

/// What a beam search reads. It is the same from the first layer to the last.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub problem: &'a Problem,
    pub prices: &'a Prices,
    pub guide: &'a Guide,
    pub settings: &'a Settings,
}

/// The state to branch on next, or the rank of the child to filter next.
#[derive(Clone, Copy)]
enum NextUp {
    Branch(usize),
    Filter(usize),
}

pub struct BeamSearch {
    next_up: NextUp,
    brancher: Brancher,
    dominance: Dominance,
    frame: Frame,
    beam: Beam,
    index: Index,
    trail: Trail,
    layer: Layer,
    next: Layer,
    order: Vec<(Time, Time, Reverse<i64>, u32)>,
    /// The value and the node of the best state so far.
    best: (i64, u32),
}

impl BeamSearch {
    /// A beam search of this mean width over about this many layers.
    pub fn new(context: Context, width: usize, layers: usize) -> Self {
        let problem = context.problem;
        Self {
            next_up: NextUp::Branch(0),
            brancher: Brancher::new(context),
            dominance: Dominance::default(),
            frame: Frame::new(problem),
            beam: Beam::new(width, layers),
            index: Index::default(),
            trail: Trail::new(context.settings.first_sweep),
            layer: Layer::root(&problem.ready),
            next: Layer::root(&problem.ready),
            order: Vec::new(),
            best: (0, ROOT),
        }
    }

    /// Makes the next layer within `bytes`, and says whether there was one. Only schedules with more
    /// value than `beat` are of interest.
    pub fn advance(
        &mut self,
        context: Context,
        beat: i64,
        bytes: usize,
        stop: &mut Stop,
        mut record: impl FnMut(Verdict),
    ) -> Result<bool, Halt> {
        while self.resume(context, beat, bytes, stop, &mut record)? {
            if matches!(self.next_up, NextUp::Branch(0)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The same, but it may pause within a layer. Says whether the pass goes on.
    pub fn resume(
        &mut self,
        context: Context,
        beat: i64,
        bytes: usize,
        stop: &mut Stop,
        record: impl FnMut(Verdict),
    ) -> Result<bool, Halt> {
        if let NextUp::Branch(from) = self.next_up {
            self.beam.target = self.beam.target.max(beat.max(self.best.0) + context.problem.unit);
            self.next_up = self.branch(context, from, bytes, stop)?;
        }
        if let NextUp::Filter(from) = self.next_up {
            if self.beam.children.is_empty() {
                return Ok(false);
            }
            self.next_up = self.filter(context, from, stop, record)?;
        }
        Ok(true)
    }

    /// The tasks of the best schedule reached, in order of start.
    pub fn best_order(&self) -> Vec<u32> {
        self.trail.order(self.best.1)
    }

    /// Once there is no further layer: no schedule has more value.
    pub fn bound(&self, problem: &Problem) -> i64 {
        problem.round_down(self.beam.cut).max(self.beam.target - problem.unit)
    }

    pub fn bytes(&self) -> usize {
        let layers = (self.layer.len() + self.next.len()) * self.layer.state_bytes();
        layers
            + self.trail.bytes()
            + self.index.bytes()
            + self.frame.bytes()
            + self.brancher.exclusions.bytes()
    }

    /// Fills the beam with the best children of the layer.
    fn branch(
        &mut self,
        context: Context,
        from: usize,
        bytes: usize,
        stop: &mut Stop,
    ) -> Result<NextUp, Halt> {
        let (problem, held) = (context.problem, self.bytes());
        let Self { frame, layer, beam, .. } = self;
        if from == 0 {
            let reach = problem.released_by(layer.free(layer.len() - 1)[0]);
            stop.spend(20 + frame.admit(problem, reach, layer) + frame.rewind(problem, layer.free(0)[0]))?;
            beam.next_layer(bytes / (16 * (size_of::<selection::Child>() + layer.state_bytes())));
        }
        for state in from..layer.len() {
            if state == from + context.settings.pause_every {
                return Ok(NextUp::Branch(state));
            }
            stop.spend(self.brancher.branch(context, frame, layer, state, beam))?;
            // Twice over, as a vector that grows is copied.
            if 2 * (held + beam.bytes() + beam.children.len() * layer.state_bytes()) > bytes {
                return Err(Halt::Memory);
            }
        }
        beam.narrow();
        Ok(NextUp::Filter(0))
    }

    /// Sorts the children so that one that dominates another comes first, unless both have the same
    /// times and value.
    fn prepare_filter(&mut self, context: Context, indexed: bool, stop: &mut Stop) -> Result<(), Halt> {
        let children = self.beam.children.len();
        self.order.clear();
        let key = |(child, at): (&selection::Child, u32)| {
            (child.first_free, child.total_free, Reverse(child.head.gained), at)
        };
        self.order.extend(self.beam.children.iter().zip(0..u32::MAX).map(key));
        if self.order.len() < children {
            return Err(Halt::Memory);
        }
        self.order.sort_unstable();
        stop.spend(children as u64 * u64::from(2 + children.ilog2() / 2))?;
        if indexed {
            stop.spend(self.prepare_index(context))?;
        }
        self.next.words = self.layer.words;
        self.next.truncate(0);
        Ok(())
    }

    /// Makes the children that no other dominates the new layer.
    fn filter(
        &mut self,
        context: Context,
        from: usize,
        stop: &mut Stop,
        mut record: impl FnMut(Verdict),
    ) -> Result<NextUp, Halt> {
        let indexed = self.beam.children.len() >= context.settings.index_from;
        if from == 0 {
            self.prepare_filter(context, indexed, stop)?;
        }
        let Self { frame, layer, next, index, dominance, .. } = self;
        for (&(.., at), rank) in self.order[from..].iter().zip(from..) {
            if rank == from + context.settings.pause_every {
                return Ok(NextUp::Filter(rank));
            }
            let child = &self.beam.children[at as usize];
            let state = next.len();
            self.brancher.write(context, frame, layer, child, next);
            let mut work = 4 + (next.machines + next.words) as u64 / 4;
            let mut test = |other| dominance.holds(frame, next, context.problem.uniform, other, state);
            let dominated_by = if indexed {
                index.find(frame, next, state, &mut work, test)
            } else {
                work += state as u64;
                (0..state).rev().find(|&other| test(other))
            };
            record(Verdict { parent: child.parent, choice: child.task, dominated_by });
            if dominated_by.is_some() {
                next.truncate(state);
            } else {
                let node = self.trail.extend(layer.nodes[child.parent as usize], child.task)?;
                next.nodes.push(node);
                if child.head.gained > self.best.0 {
                    self.best = (child.head.gained, node);
                }
                work += if indexed { index.keep() } else { 0 };
            }
            stop.spend(work)?;
        }
        std::mem::swap(layer, next);
        self.trail.sweep(&mut layer.nodes, &mut self.best.1);
        Ok(NextUp::Branch(0))
    }

    /// Tells the index in which jobs, times and values the children can differ.
    fn prepare_index(&mut self, context: Context) -> u64 {
        let Self { frame, layer, beam, .. } = self;
        let (mut some, mut all) = (vec![0; layer.words], vec![u64::MAX; layer.words]);
        let (mut last, mut gains) = (0, (i64::MAX, 0));
        for child in &beam.children {
            let parent = child.parent as usize;
            for ((some, all), used) in some.iter_mut().zip(&mut all).zip(layer.used(parent)) {
                (*some, *all) = (*some | used, *all & used);
            }
            self.brancher.mark(context, frame, layer, child, &mut some);
            let end = child.start + context.problem.task(child.task).size;
            last = last.max(layer.free(parent)[layer.machines - 1]).max(end);
            gains = (gains.0.min(child.head.gained), gains.1.max(child.head.gained));
        }
        some.iter_mut().zip(all).for_each(|(some, all)| *some &= !all);
        let work = beam.children.len() * (1 + layer.words / 4);
        work as u64 + self.index.reset(frame, layer.machines, &some, (self.order[0].0, last), gains)
    }
}
