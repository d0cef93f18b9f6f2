//! The best schedule and bound so far on one independent stretch of time.

use super::Settings;
use super::dive::dive;
use super::effort::Effort;
use super::problem::Problem;
use crate::model::Placement;
use crate::solve::{Halt, Stop};

pub(super) struct Part {
    problem: Problem,
    /// The best schedule's tasks, in order of start.
    order: Vec<u32>,
    bound: usize,
    /// Absent before the first step and after the last.
    effort: Option<Box<Effort>>,
    out_of_memory: bool,
}

impl Part {
    pub fn new(problem: Problem) -> Self {
        Self {
            order: dive(&problem),
            bound: problem.tasks.len(),
            problem,
            effort: None,
            out_of_memory: false,
        }
    }

    pub fn throughput(&self) -> usize {
        self.order.len()
    }

    pub fn bound(&self) -> usize {
        self.bound
    }

    pub fn into_placements(self) -> Vec<Placement> {
        self.problem.place(self.order)
    }

    /// Whether a further step could narrow the gap.
    pub fn is_open(&self) -> bool {
        self.throughput() < self.bound && !self.out_of_memory
    }

    /// The memory held between steps.
    pub fn bytes(&self) -> usize {
        self.effort.as_ref().map_or(0, |effort| effort.bytes())
    }

    /// Makes one round of pricing or one pass, within `room` bytes.
    pub fn step(&mut self, settings: &Settings, room: usize, stop: &mut Stop) -> Result<(), Halt> {
        let problem = &mut self.problem;
        match &mut self.effort {
            None => self.effort = Some(Box::new(Effort::new(problem, settings, room, stop)?)),
            Some(effort) if effort.should_turn(problem, settings) => {
                effort.turn(&problem.mirror(&mut self.order), problem, settings, room, stop)?;
            }
            Some(effort) if effort.should_price() => effort.price(problem, settings, room, stop)?,
            Some(effort) => match effort.widen(problem, settings, self.order.len(), room, stop) {
                Ok(passed) => {
                    self.bound = self.bound.min(passed.bound);
                    if passed.order.len() > self.order.len() {
                        self.order = passed.order;
                    }
                }
                Err(Halt::Memory) => self.out_of_memory = true,
                Err(halt) => return Err(halt),
            },
        }
        self.bound = self.effort.iter().map(|effort| effort.priced_bound()).fold(self.bound, usize::min);
        if !self.is_open() {
            self.effort = None;
        }
        Ok(())
    }
}
