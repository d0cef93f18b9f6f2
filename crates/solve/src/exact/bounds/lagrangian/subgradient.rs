//! Searches for the prices that give the least bound: a subgradient method with momentum.

use super::guide::Guide;
use super::path::Path;
use super::walk::Walk;
use crate::exact::bounds::fractional;
use crate::exact::presolve::Problem;
use crate::exact::settings::Settings;
use crate::{Halt, Stop};

/// A job's Lagrange multiplier, held as the profit that it leaves.
#[derive(Clone, Copy)]
pub struct Multiplier {
    pub profit: f64,
    /// The most profit that it may have.
    cap: f64,
    /// Steps are in proportion to the profit plus this, so that a profit of 0 can move too.
    floor: f64,
    /// The recent mean of the job's uses beyond one.
    momentum: f64,
}

impl Multiplier {
    pub fn new(profit: f64, cap: f64, floor: f64) -> Self {
        Self { profit: profit.min(cap), cap, floor, momentum: 0.0 }
    }

    /// Makes a step of this `length`, after a relaxed solution that ran the job `uses` times.
    #[inline]
    pub fn step(&mut self, uses: u32, length: f64, settings: &Settings) {
        let excess = f64::from(uses) - 1.0;
        self.momentum += (1.0 - settings.momentum) * (excess - self.momentum);
        let change = length * (self.profit + self.floor) * (self.momentum + settings.look_ahead * excess);
        self.profit = (self.profit - change).clamp(0.0, self.cap);
    }
}

/// It holds no times, so it serves a problem and its mirror image alike.
#[derive(Clone)]
pub struct Subgradient {
    multipliers: Vec<Multiplier>,
    /// The value of a job that is just worth running: the scale of steps and of tie-breaks.
    pub typical: f64,
    /// An estimate of L(0).
    height: f64,
    iterations: usize,
}

/// Subgradient steps that shrink to nearly nothing.
pub struct Descent {
    iterations: usize,
    left: usize,
    first_step: f64,
    /// L is cut to about this many steps.
    steps: usize,
    walk: Walk,
    guide: Guide,
}

impl Descent {
    pub fn is_over(&self) -> bool {
        self.left == 0
    }

    /// Where its last walks went.
    pub fn into_guide(self) -> Guide {
        self.guide.finished()
    }
}

impl Subgradient {
    pub fn new(problem: &Problem, stop: &mut Stop) -> Result<Self, Halt> {
        let (n, m) = (problem.jobs(), problem.machines() as f64);
        let profits = fractional::profits(problem, stop)?;
        let typical = typical_value(problem, &profits);
        let (mut sizes, mut repeats) = (vec![0; n], vec![(0_f64, 0_f64); n]);
        for task in &problem.tasks {
            let (job, times) = (task.job as usize, ((task.latest - task.release) / task.size + 1) as f64);
            sizes[job] = task.size;
            repeats[job] = (repeats[job].0.max(times), repeats[job].1 + times);
        }
        let large = *sizes.clone().select_nth_unstable(n * 3 / 4).1 as f64;
        let total = problem.total() as f64;
        // No path can overflow if each job's repeats are worth no more than this.
        let safe = (1_i64 << 61) as f64 / n as f64;
        let multiplier = |job: usize| {
            let (longest, all) = repeats[job];
            // Above this, repeating the job through its window would be worth more than all jobs.
            let cap = (problem.values[job] as f64).min(total / (m * longest)).min(safe / all);
            let floor = problem.settings.step_floor * cap.min(typical * sizes[job] as f64 / large);
            Multiplier::new(profits[job], cap, floor)
        };
        let multipliers: Vec<Multiplier> = (0..n).map(multiplier).collect();
        let height = multipliers.iter().map(|multiplier| multiplier.profit).sum::<f64>() / m;
        Ok(Self { multipliers, typical, height, iterations: 0 })
    }

    /// Each job's profit in fixed point.
    pub fn profits(&self, problem: &Problem) -> Vec<i64> {
        std::iter::zip(&self.multipliers, &problem.values)
            .map(|(m, &value)| (m.profit as i64).min(value))
            .collect()
    }

    /// For each job, what is added to its profit to give the scale of a change to it.
    pub fn floors(&self) -> impl Iterator<Item = f64> {
        self.multipliers.iter().map(|m| m.floor)
    }

    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// The gain a step at which L has about `steps` steps.
    pub fn grain(&self, steps: usize) -> i64 {
        ((self.height / steps as f64) as i64).max(1)
    }

    /// Each descent ends with smaller steps than the last.
    pub fn descent(&mut self, problem: &Problem, iterations: usize, steps: usize) -> Descent {
        let age = 1.5 + self.iterations as f64 / 10.0;
        self.iterations += iterations;
        let (first_step, walk, guide) =
            (problem.settings.first_step / (age * age.sqrt()), Walk::default(), Guide::default());
        Descent { iterations, left: iterations, first_step, steps, walk, guide }
    }

    /// Makes a whole descent.
    pub fn run(
        &mut self,
        problem: &Problem,
        iterations: usize,
        steps: usize,
        stop: &mut Stop,
    ) -> Result<Guide, Halt> {
        let mut descent = self.descent(problem, iterations, steps);
        while !descent.is_over() {
            self.step(problem, &mut descent, stop)?;
        }
        Ok(descent.into_guide())
    }

    pub fn step(&mut self, problem: &Problem, descent: &mut Descent, stop: &mut Stop) -> Result<(), Halt> {
        let Descent { iterations, left, first_step, steps, ref mut walk, ref mut guide } = *descent;
        let (settings, share) = (&*problem.settings, left as f64 / iterations as f64);
        let (square, hot) =
            (share * share, if iterations >= settings.reheat_from { settings.reheat } else { 0.0 });
        let step = first_step * (square + 0.02) + hot * square * square * square;
        let penalty = settings.repeat_penalty * (step + first_step / 64.0);
        let penalties: Vec<i64> =
            self.multipliers.iter().map(|m| (penalty * (m.profit + m.floor)) as i64 + 1).collect();
        let profits = self.profits(problem);
        let path = self.path(problem, &of_tasks(problem, &profits), steps, stop)?;
        walk.run(problem, &path, &profits, &penalties, stop)?;
        let walks = settings.guide_schedules.min(iterations.div_ceil(2));
        if left == walks {
            *guide = Guide::new(problem, &profits, self.typical, walks);
        }
        if left <= walks {
            guide.record(problem, &walk.starts);
        }
        for (m, &uses) in self.multipliers.iter_mut().zip(&walk.uses) {
            m.step(uses.into(), step, settings);
        }
        descent.left -= 1;
        stop.spend(problem.tasks.len() as u64)
    }

    /// L, or nearly: it only steers.
    fn path(
        &mut self,
        problem: &Problem,
        profits: &[i64],
        steps: usize,
        stop: &mut Stop,
    ) -> Result<Path, Halt> {
        loop {
            let path = if Path::suits_table(problem, steps) {
                Some(Path::table(problem, profits, stop)?)
            } else {
                Path::steps(problem, profits, self.grain(steps), 4 * steps, stop)?
            };
            if let Some(path) = path {
                self.height = path.at(0) as f64;
                return Ok(path);
            }
            self.height = 4.0 * self.height.max(1e-3 * self.typical);
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.multipliers.as_slice())
    }
}

/// For each task, the profit of its job.
pub fn of_tasks(problem: &Problem, profits: &[i64]) -> Vec<i64> {
    problem.tasks.iter().map(|task| profits[task.job as usize]).collect()
}

/// The median value of the jobs that the fractional relaxation can do without. A mean over all would
/// follow the required jobs, whose values say nothing of what time is worth.
fn typical_value(problem: &Problem, profits: &[f64]) -> f64 {
    let spare =
        std::iter::zip(&problem.values, profits).filter(|&(&value, &profit)| profit > 0.99 * value as f64);
    let spare: Vec<i64> = spare.map(|(&value, _)| value).collect();
    let (mut values, part) = if spare.is_empty() { (problem.values.clone(), 4) } else { (spare, 2) };
    let rank = values.len() / part;
    *values.select_nth_unstable(rank).1 as f64
}
