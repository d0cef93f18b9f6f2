//! A beam search, or restricted decision diagram, over any [`States`].
//!
//! Each layer is pruned by the bound, cut to the width, and cleared of dominated states. A search that
//! cuts nothing is exact. One that cuts still gives a bound: the best among the states that it cut.

mod knapsack;
mod schedules;
mod selection;
mod trail;

pub use knapsack::Knapsack;
pub use schedules::{Context, Schedules};
use selection::{Beam, Child};
use trail::{ROOT, Trail};

use crate::exact::settings::Settings;
use crate::{Halt, Stop};

/// A layer of states and the next one, with the rules that lead from one to the other. A new form of the
/// problem is a new implementation of this. A method that gives a `u64` gives the work that it did.
pub trait States {
    /// What the rules read. It is the same from the first layer to the last.
    type Context<'a>: Copy;
    /// Enough of a state to rank it, and to write it out if it is chosen.
    type Draft: Copy;

    /// Prepares to branch on the layer.
    fn begin_layer(&mut self, context: Self::Context<'_>) -> u64;

    /// Offers `beam` a child, with its bound, for each move from `state`.
    fn branch(&mut self, context: Self::Context<'_>, state: usize, beam: &mut Beam<Self::Draft>) -> u64;

    /// Lists the children so that one that dominates another comes first.
    fn sort(&mut self, children: &[Child<Self::Draft>], context: Self::Context<'_>) -> (Vec<u32>, u64);

    /// Adds `child` to the next layer, or else names the state there that dominates it.
    fn add(&mut self, child: &Child<Self::Draft>, context: Self::Context<'_>) -> (Option<usize>, u64);

    /// Makes the next layer the present one.
    fn end_layer(&mut self);

    /// The task that `child` adds to its parent's, if any, and the value of the schedule that it then is.
    fn solution(&self, child: &Child<Self::Draft>) -> (Option<u32>, i64);

    /// The memory that it holds, and that each further state takes.
    fn bytes(&self) -> (usize, usize);
}

/// What became of a child that the bound and the width let through.
#[derive(Clone, Copy)]
pub struct Verdict {
    pub parent: u32,
    pub choice: u32,
    /// The state of its layer that dominates it. Otherwise it is the layer's next state.
    pub dominated_by: Option<usize>,
}

/// The state to branch on next, or the rank of the child to filter next.
#[derive(Clone, Copy)]
enum NextUp {
    Branch(usize),
    Filter(usize),
}

pub struct BeamSearch<S: States> {
    states: S,
    /// Only solutions with more value than this are of interest. All values are multiples of the unit.
    pub beat: i64,
    unit: i64,
    pause_every: usize,
    next_up: NextUp,
    beam: Beam<S::Draft>,
    order: Vec<u32>,
    trail: Trail,
    /// The node in the trail of each state of the layer, and of the next.
    nodes: Vec<u32>,
    next_nodes: Vec<u32>,
    /// The value and the node of the best schedule so far.
    best: (i64, u32),
}

impl<S: States> BeamSearch<S> {
    /// `states` holds one state, the root.
    fn new(states: S, beam: Beam<S::Draft>, (beat, unit): (i64, i64), settings: &Settings) -> Self {
        Self {
            states,
            beat,
            unit,
            pause_every: settings.pause_every,
            next_up: NextUp::Branch(0),
            beam,
            order: Vec::new(),
            trail: Trail::new(settings.first_sweep),
            nodes: vec![ROOT],
            next_nodes: Vec::new(),
            best: (0, ROOT),
        }
    }

    /// Makes the next layer within `bytes`, and says whether there was one.
    pub fn advance(
        &mut self,
        context: S::Context<'_>,
        bytes: usize,
        stop: &mut Stop,
        mut record: impl FnMut(Verdict),
    ) -> Result<bool, Halt> {
        while self.resume(context, bytes, stop, &mut record)? {
            if matches!(self.next_up, NextUp::Branch(0)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The same, but it may pause within a layer. Says whether the search goes on.
    pub fn resume(
        &mut self,
        context: S::Context<'_>,
        bytes: usize,
        stop: &mut Stop,
        mut record: impl FnMut(Verdict),
    ) -> Result<bool, Halt> {
        if let NextUp::Branch(from) = self.next_up {
            self.beam.target = self.beat.max(self.best.0) + self.unit;
            self.next_up = self.branch(context, from, bytes, stop)?;
        }
        let NextUp::Filter(from) = self.next_up else { return Ok(true) };
        if self.beam.children.is_empty() {
            self.nodes.clear();
            return Ok(false);
        }
        for (&at, rank) in self.order[from..].iter().zip(from..) {
            if rank == from + self.pause_every {
                self.next_up = NextUp::Filter(rank);
                return Ok(true);
            }
            let child = &self.beam.children[at as usize];
            let (dominated_by, work) = self.states.add(child, context);
            record(Verdict { parent: child.parent, choice: child.choice, dominated_by });
            if dominated_by.is_none() {
                let (parent, (task, value)) =
                    (self.nodes[child.parent as usize], self.states.solution(child));
                let node = task.map_or(Ok(parent), |task| self.trail.extend(parent, task))?;
                self.next_nodes.push(node);
                if value > self.best.0 {
                    self.best = (value, node);
                }
            }
            stop.spend(work)?;
        }
        self.states.end_layer();
        std::mem::swap(&mut self.nodes, &mut self.next_nodes);
        self.next_nodes.clear();
        self.trail.sweep(&mut self.nodes, &mut self.best.1);
        self.next_up = NextUp::Branch(0);
        Ok(true)
    }

    /// Fills the beam with the best children of the layer, and sorts them.
    fn branch(
        &mut self,
        context: S::Context<'_>,
        from: usize,
        bytes: usize,
        stop: &mut Stop,
    ) -> Result<NextUp, Halt> {
        let (held, state_bytes) = (self.bytes(), self.states.bytes().1);
        let Self { states, beam, .. } = self;
        if from == 0 {
            stop.spend(states.begin_layer(context))?;
            beam.next_layer(bytes / (16 * (size_of::<Child<S::Draft>>() + state_bytes)));
        }
        for state in from..self.nodes.len() {
            if state == from + self.pause_every {
                return Ok(NextUp::Branch(state));
            }
            stop.spend(states.branch(context, state, beam))?;
            // Twice over, as a vector that grows is copied. Children are numbered in 32 bits.
            let children = beam.children.len();
            if 2 * (held + beam.bytes() + children * state_bytes) > bytes || children >= u32::MAX as usize {
                return Err(Halt::Memory);
            }
        }
        beam.narrow();
        if !beam.children.is_empty() {
            let work;
            (self.order, work) = states.sort(&beam.children, context);
            stop.spend(work)?;
        }
        Ok(NextUp::Filter(0))
    }

    /// The tasks of the best schedule reached, in order of start.
    pub fn best_order(&self) -> Vec<u32> {
        self.trail.order(self.best.1)
    }

    /// Once there is no further layer: no solution has more value.
    pub fn bound(&self) -> i64 {
        (self.beam.cut - self.beam.cut % self.unit).max(self.beam.target - self.unit)
    }

    pub fn bytes(&self) -> usize {
        self.states.bytes().0 + self.trail.bytes()
    }
}
