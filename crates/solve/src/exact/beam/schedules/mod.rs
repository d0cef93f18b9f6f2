//! Partial schedules as the states of a beam search. They grow by one job a layer, in order of start.
//!
//! A state is the times at which the machines fall free, the value gained, and the used jobs that
//! could still start.

mod bits;
mod branch;
mod dominance;
mod earliness;
mod exclusions;
mod frame;
mod index;
mod layer;
mod moves;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use branch::{Brancher, Draft};
use dominance::Dominance;
use frame::Frame;
use index::Index;
use layer::Layer;

use super::{Beam, BeamSearch, Child, States};
use crate::exact::bounds::lagrangian::{Guide, Prices};
use crate::exact::presolve::Problem;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub problem: &'a Problem,
    pub prices: &'a Prices,
    pub guide: &'a Guide,
}

pub struct Schedules {
    brancher: Brancher,
    dominance: Dominance,
    frame: Frame,
    index: Index,
    /// Whether the next layer is wide enough for the index.
    indexed: bool,
    layer: Layer,
    next: Layer,
}

impl Schedules {
    /// A search of this mean width over about this many layers, for more value than `beat`.
    pub fn search(context: Context, beat: i64, width: usize, layers: usize) -> BeamSearch<Self> {
        let problem = context.problem;
        let states = Self {
            brancher: Brancher::new(context),
            dominance: Dominance::default(),
            frame: Frame::new(problem),
            index: Index::new(&problem.settings),
            indexed: false,
            layer: Layer::root(&problem.ready),
            next: Layer::root(&problem.ready),
        };
        let beam = Beam::new(width, layers, problem.settings.borrow_one_in);
        BeamSearch::new(states, beam, (beat, problem.unit), &problem.settings)
    }

    /// Tells the index in which jobs, times and values the children can differ.
    fn prepare_index(&mut self, children: &[Child<Draft>], context: Context) -> u64 {
        let Self { frame, layer, .. } = self;
        let (mut some, mut all) = (vec![0; layer.words], vec![u64::MAX; layer.words]);
        let (mut times, mut gains) = ((i64::MAX, 0), (i64::MAX, 0));
        for child in children {
            let (parent, Draft { start, first_free, head, .. }) = (child.parent as usize, child.draft);
            for ((some, all), used) in some.iter_mut().zip(&mut all).zip(layer.used(parent)) {
                (*some, *all) = (*some | used, *all & used);
            }
            self.brancher.mark(context, frame, layer, child, &mut some);
            let last =
                layer.free(parent)[layer.machines - 1].max(start + context.problem.task(child.choice).size);
            times = (times.0.min(first_free), times.1.max(last));
            gains = (gains.0.min(head.gained), gains.1.max(head.gained));
        }
        some.iter_mut().zip(all).for_each(|(some, all)| *some &= !all);
        let work = children.len() * (1 + layer.words / 4);
        work as u64 + self.index.reset(frame, layer.machines, &some, times, gains)
    }
}

impl States for Schedules {
    type Context<'a> = Context<'a>;
    type Draft = Draft;

    fn begin_layer(&mut self, Context { problem, .. }: Context) -> u64 {
        let Self { frame, layer, .. } = self;
        let reach = problem.released_by(layer.free(layer.len() - 1)[0]);
        20 + frame.admit(problem, reach, layer) + frame.rewind(problem, layer.free(0)[0])
    }

    #[inline]
    fn branch(&mut self, context: Context, state: usize, beam: &mut Beam<Draft>) -> u64 {
        self.brancher.branch(context, &mut self.frame, &mut self.layer, state, beam)
    }

    /// Of two children with the same times and value, either may come first.
    fn sort(&mut self, children: &[Child<Draft>], context: Context) -> (Vec<u32>, u64) {
        let key = |(Child { draft, .. }, at): (&Child<Draft>, u32)| {
            (draft.first_free, draft.total_free, Reverse(draft.head.gained), at)
        };
        let mut keys: Vec<_> = children.iter().zip(0..u32::MAX).map(key).collect();
        keys.sort_unstable();
        self.indexed = children.len() >= context.problem.settings.index_from;
        let work = if self.indexed { self.prepare_index(children, context) } else { 0 };
        self.next.words = self.layer.words;
        self.next.truncate(0);
        let order = keys.iter().map(|&(.., at)| at).collect();
        (order, work + children.len() as u64 * u64::from(2 + children.len().ilog2() / 2))
    }

    #[inline]
    fn add(&mut self, child: &Child<Draft>, context: Context) -> (Option<usize>, u64) {
        let Self { frame, layer, next, index, dominance, .. } = self;
        let state = next.len();
        self.brancher.write(context, frame, layer, child, next);
        let mut work = 4 + (next.machines + next.words) as u64 / 4;
        let mut test = |other| dominance.holds(frame, next, context.problem.uniform, other, state);
        let dominated_by = if self.indexed {
            index.find(frame, next, state, &mut work, test)
        } else {
            work += state as u64;
            (0..state).rev().find(|&other| test(other))
        };
        if dominated_by.is_some() {
            next.truncate(state);
        } else if self.indexed {
            work += index.keep();
        }
        (dominated_by, work)
    }

    fn end_layer(&mut self) {
        std::mem::swap(&mut self.layer, &mut self.next);
    }

    fn solution(&self, child: &Child<Draft>) -> (Option<u32>, i64) {
        (Some(child.choice), child.draft.head.gained)
    }

    fn bytes(&self) -> (usize, usize) {
        let each = self.layer.state_bytes();
        let tables = self.index.bytes() + self.frame.bytes() + self.brancher.exclusions.bytes();
        ((self.layer.len() + self.next.len()) * each + tables, each)
    }
}
