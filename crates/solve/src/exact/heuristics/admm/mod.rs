//! Finds schedules from the prices, by the alternating direction method of multipliers (ADMM).
//!
//! In a [`sweep`], each machine in turn takes the best [`route`] for a slice of time. It may take a
//! job that runs elsewhere too, on worse [`terms`]. After each sweep the prices of jobs that run twice
//! rise, and those of late jobs fall. The penalty grows until no job runs twice. Then the next cycle
//! starts from the best schedule known, with twice the sweeps.
//!
//! This serves where beam searches are weak: many machines, or jobs that stay open for the whole horizon.

mod route;
mod sweep;
mod terms;
#[cfg(test)]
mod tests;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use route::Router;
use sweep::Sweep;
use terms::Terms;

use crate::exact::presolve::Problem;
use crate::exact::worker::{Best, Subproblem, Worker};
use crate::{Halt, Stop};

/// A slice holds about this many jobs of each machine.
const SLICE: usize = 14;
const FIRST_SWEEPS: usize = 8;
/// The penalty rises from one to the other over a cycle, slowly at first.
const FIRST_PENALTY: f64 = 0.02;
const LAST_PENALTY: f64 = 0.6;
/// By some share of a cycle, at most one job in so many should still run twice. The next cycle's
/// penalties are higher by this factor if more do, and else lower.
const SETTLED_ONE_IN: usize = 500;
const ADJUSTMENT: f64 = 1.5;
/// In a cycle's last sweep no job is worth running twice, and a late job gains its whole value.
const PROHIBITIVE: f64 = 1e3;

pub struct Admm {
    random: ChaCha8Rng,
    terms: Terms,
    router: Router,
    sweep: Option<Sweep>,
    /// The sweeps of this cycle: those begun, and all.
    begun: usize,
    sweeps: usize,
    firm: bool,
    /// A factor on this cycle's penalties, and on those of the next.
    level: f64,
    next_level: f64,
}

impl Admm {
    /// A firm one has higher penalties and longer slices. It settles sooner, and the other finds more in the end.
    pub fn new(firm: bool) -> Self {
        let level = if firm { 1.0 } else { 0.3 };
        Self {
            random: ChaCha8Rng::seed_from_u64(firm.into()),
            terms: Terms::default(),
            router: Router::default(),
            sweep: None,
            begun: 0,
            sweeps: 0,
            firm,
            level,
            next_level: level,
        }
    }

    /// About the memory that one takes.
    pub fn bytes(problem: &Problem) -> usize {
        128 * problem.jobs() + 8 * problem.tasks.len() + 128 * problem.machines()
    }

    /// Takes a cycle's start from `best`, which must have prices.
    fn next_cycle(&mut self, problem: &Problem, best: &Best) -> Option<Vec<u32>> {
        let subgradient = best.subgradient.as_ref()?;
        self.terms.renew(problem, subgradient, best.prices.as_ref()?);
        self.router.set_typical(subgradient.typical);
        best.incumbent.iter().for_each(|&task| self.terms.take(problem.task(task).job));
        self.level = self.next_level;
        (self.begun, self.sweeps) = (0, self.sweeps.saturating_mul(2).max(FIRST_SWEEPS));
        Some(best.incumbent.to_vec())
    }

    fn next_sweep(&mut self, problem: &Problem, best: &mut Best) {
        let mut order = self.sweep.take().map(Sweep::into_order);
        if let Some(order) = &order {
            let mut seen = vec![false; problem.jobs()];
            let first = |&task: &u32| !std::mem::replace(&mut seen[problem.task(task).job as usize], true);
            let once: Vec<u32> = order.iter().copied().filter(first).collect();
            let settles_by_percent = if self.firm { 70 } else { 95 };
            if self.begun == self.sweeps * settles_by_percent / 100 {
                let is_settled = SETTLED_ONE_IN * (order.len() - once.len()) <= once.len();
                self.next_level = if is_settled { self.level / ADJUSTMENT } else { self.level * ADJUSTMENT };
            }
            best.offer(problem, once);
        }
        if self.begun < self.sweeps {
            self.terms.move_prices();
        } else {
            order = self.next_cycle(problem, best);
        }
        let Some(order) = order else { return };
        self.begun += 1;
        let share = self.begun as f64 / self.sweeps as f64;
        let rising = self.level * (FIRST_PENALTY + LAST_PENALTY * share * share * share);
        self.terms.penalty = if self.begun < self.sweeps { rising } else { PROHIBITIVE };
        self.sweep = Some(Sweep::new(problem, &order, if self.firm { SLICE } else { SLICE / 2 }));
    }
}

impl Worker for Admm {
    fn step(
        &mut self,
        subproblem: &Subproblem,
        best: &mut Best,
        _: usize,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        let problem = &subproblem.forwards;
        match self.sweep.as_mut().filter(|sweep| !sweep.is_over(problem)) {
            Some(sweep) => {
                stop.spend(sweep.step(problem, &mut self.terms, &mut self.router, &mut self.random))
            }
            None => {
                self.next_sweep(problem, best);
                stop.spend(16 * problem.jobs() as u64)
            }
        }
    }
}
