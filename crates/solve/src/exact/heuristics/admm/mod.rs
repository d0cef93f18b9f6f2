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
use crate::exact::worker::{Best, Worker};
use crate::{Halt, Stop};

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
    /// A firm one has higher penalties and longer slices. It settles sooner, and the other finds more in the
    /// end.
    pub fn new(problem: &Problem, firm: bool) -> Self {
        let level = if firm { 1.0 } else { problem.settings.admm_soft_level };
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
        self.router.grain = (subgradient.typical / f64::from(problem.settings.admm_grain_one_in)) as i64;
        best.incumbent.iter().for_each(|&task| self.terms.take(problem.task(task).job));
        self.level = self.next_level;
        (self.begun, self.sweeps) =
            (0, self.sweeps.saturating_mul(2).max(problem.settings.admm_first_sweeps));
        Some(best.incumbent.to_vec())
    }

    fn next_sweep(&mut self, problem: &Problem, best: &mut Best) {
        let (settings, mut order) = (&*problem.settings, self.sweep.take().map(Sweep::into_order));
        if let Some(order) = &order {
            let mut seen = vec![false; problem.jobs()];
            let first = |&task: &u32| !std::mem::replace(&mut seen[problem.task(task).job as usize], true);
            let once: Vec<u32> = order.iter().copied().filter(first).collect();
            let settles_by_percent = if self.firm { 70 } else { 95 };
            if self.begun == self.sweeps * settles_by_percent / 100 {
                let is_settled = settings.admm_settled_one_in * (order.len() - once.len()) <= once.len();
                let factor = settings.admm_adjustment;
                self.next_level = if is_settled { self.level / factor } else { self.level * factor };
            }
            best.offer(problem, once);
        }
        if self.begun < self.sweeps {
            self.terms.move_prices(settings.admm_step);
        } else {
            order = self.next_cycle(problem, best);
        }
        let Some(order) = order else { return };
        self.begun += 1;
        let share = self.begun as f64 / self.sweeps as f64;
        let rising =
            self.level * (settings.admm_first_penalty + settings.admm_added_penalty * share * share * share);
        self.terms.penalty = if self.begun < self.sweeps { rising } else { PROHIBITIVE };
        self.sweep = Some(Sweep::new(problem, &order, settings.admm_slice / if self.firm { 1 } else { 2 }));
    }
}

impl Worker for Admm {
    fn step(&mut self, problem: &Problem, best: &mut Best, _: usize, stop: &mut Stop) -> Result<(), Halt> {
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
