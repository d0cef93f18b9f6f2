//! The search on one independent stretch of time: price, pass, widen.

use super::dive::dive;
use super::knob;
use super::pass::pass;
use super::prices::{ONE, Prices};
use super::problem::Problem;
use super::tuner::Tuner;
use crate::model::Placement;
use crate::solve::{Halt, Stop};

pub(super) struct Part {
    problem: Problem,
    order: Vec<u32>,
    bound: usize,
    round: u32,
    tuner: Option<Tuner>,
    prices: Option<Prices>,
}

impl Part {
    pub fn new(problem: Problem) -> Self {
        Self {
            order: dive(&problem),
            bound: problem.tasks.len(),
            problem,
            round: 0,
            tuner: None,
            prices: None,
        }
    }

    pub fn throughput(&self) -> usize {
        self.order.len()
    }

    pub fn bound(&self) -> usize {
        self.bound
    }

    pub fn placements(&self) -> Vec<Placement> {
        self.problem.place(&self.order)
    }

    pub fn step(&mut self, stop: &mut Stop) -> Result<(), Halt> {
        let problem = &self.problem;
        let n = problem.tasks.len();
        let clock = std::time::Instant::now();
        let w0 = stop.work();
        let round = self.round.min(12);
        self.round += 1;
        let tuner = match &mut self.tuner {
            Some(tuner) => tuner,
            none => none.insert(Tuner::new(problem, stop)?),
        };
        let iterations =
            if round == 0 { 0 } else { (knob("it", 8.0) * knob("itg", 2.5).powi(round as i32)) as usize };
        let worths = if round == 0 {
            tuner.worths.clone()
        } else {
            tuner.run(problem, iterations, n * (8 + 4 * round as usize), stop)?
        };
        let fresh = Prices::new(problem, &worths, tuner.height, n * (16 << round.min(8)), stop)?;
        let value = fresh.bound;
        if self.prices.as_ref().is_none_or(|old| fresh.bound < old.bound) {
            self.prices = Some(fresh);
        }
        let prices = self.prices.as_ref().unwrap();
        self.bound = self.bound.min((prices.bound / ONE) as usize);
        let (t1, w1) = (clock.elapsed(), stop.work());
        if knob("log", 0.0) > 0.0 {
            eprint!(
                "n={n} round {round} it={iterations} lp={:.3} steps={} {:?} {}  ",
                value as f64 / ONE as f64,
                prices.paths.steps(),
                t1,
                w1 - w0
            );
        }
        if self.bound > self.order.len() && knob("nopass", 0.0) == 0.0 {
            let width = 4 << (2 * round);
            let passed = pass(problem, prices, self.order.len() + 1, width, stop)?;
            if passed.order.len() > self.order.len() {
                self.order = passed.order;
            }
            self.bound = self.bound.min(((passed.cut / ONE) as usize).max(self.order.len()));
            if knob("log", 0.0) > 0.0 {
                eprint!(
                    "w={width} best={} cut={:.3} states={} widest={} {:?} {}",
                    self.order.len(),
                    passed.cut as f64 / ONE as f64,
                    passed.states,
                    passed.widest,
                    clock.elapsed() - t1,
                    stop.work() - w1
                );
            }
        }
        if knob("log", 0.0) > 0.0 {
            eprintln!();
        }
        Ok(())
    }
}
