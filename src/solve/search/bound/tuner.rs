//! Searches for the prices that give the least bound: subgradient steps with momentum.

use super::guide::Guide;
use super::path::Path;
use super::walk::Walk;
use super::{ONE, fluid};
use crate::solve::search::problem::Problem;
use crate::solve::{Halt, Stop};

// These were chosen on generated instances.
const FIRST_STEP: f64 = 0.6;
const MOMENTUM: f64 = 0.93;
/// The weight of the newest walk beside the momentum; it damps swings.
const LOOK_AHEAD: f64 = 0.1;
/// What a use takes off a job's worth during a walk, as a share of a step.
const WEAR: f64 = 0.2;
const FLOOR: f64 = 0.45;
/// The guide is the mean of this many walks.
const GUIDE_WALKS: usize = 32;

#[derive(Clone, Copy)]
struct Dial {
    worth: f64,
    /// Above this, repeating the job through its window would be worth more than all jobs.
    cap: f64,
    /// Steps are in proportion to the worth plus this, so that a worth of 0 can move too.
    floor: f64,
    /// The recent mean of the job's uses beyond one.
    momentum: f64,
}

pub struct Tuner {
    dials: Vec<Dial>,
    /// An estimate of L(0).
    height: f64,
    iterations: usize,
}

impl Tuner {
    pub fn new(problem: &Problem, stop: &mut Stop) -> Result<Self, Halt> {
        let (n, m) = (problem.tasks.len(), problem.machines as f64);
        let mut sizes: Vec<_> = problem.tasks.iter().map(|task| task.size).collect();
        let large = *sizes.select_nth_unstable(n * 3 / 4).1 as f64;
        let dials: Vec<Dial> = std::iter::zip(&problem.tasks, fluid::worths(problem, stop)?)
            .map(|(task, worth)| {
                let repeats = (task.latest - task.release) / task.size + 1;
                let cap = (n as f64 / (m * repeats as f64)).min(1.0);
                Dial {
                    worth: worth.min(cap),
                    cap,
                    floor: FLOOR * cap.min(task.size as f64 / large),
                    momentum: 0.0,
                }
            })
            .collect();
        let height = dials.iter().map(|dial| dial.worth).sum::<f64>() / m;
        Ok(Self { dials, height, iterations: 0 })
    }

    /// Follows the tasks to their new places, given the old index of each.
    pub fn reorder(&mut self, old_index: &[u32]) {
        self.dials = old_index.iter().map(|&old| self.dials[old as usize]).collect();
    }

    /// Each job's worth in fixed point.
    pub(super) fn worths(&self) -> impl Iterator<Item = i64> {
        self.dials.iter().map(|dial| (dial.worth * ONE as f64) as i64)
    }

    /// The gain a step at which L has about `steps` steps.
    pub(super) fn grain(&self, steps: usize) -> i64 {
        ((self.height * ONE as f64 / steps as f64) as i64).max(1)
    }

    /// Makes steps that shrink to nearly nothing, with L cut to about `steps` steps. Each run starts
    /// with smaller ones than the last. Returns where its last walks went.
    pub fn run(
        &mut self,
        problem: &Problem,
        iterations: usize,
        steps: usize,
        stop: &mut Stop,
    ) -> Result<Guide, Halt> {
        let age = 1.5 + self.iterations as f64 / 10.0;
        let first_step = FIRST_STEP / (age * age.sqrt());
        self.iterations += iterations;
        let (mut walk, mut guide) = (Walk::default(), Guide::default());
        let walks = GUIDE_WALKS.min(iterations.div_ceil(2));
        for left in (1..=iterations).rev() {
            let share = left as f64 / iterations as f64;
            let step = first_step * (share * share + 0.02);
            let wear = WEAR * (step + first_step / 64.0) * ONE as f64;
            let wears: Vec<i64> =
                self.dials.iter().map(|dial| (wear * (dial.worth + dial.floor)) as i64 + 1).collect();
            let worths: Vec<i64> = self.worths().collect();
            let path = self.path(problem, &worths, steps, stop)?;
            walk.run(problem, &path, &worths, &wears, stop)?;
            if left == walks {
                guide = Guide::new(problem, &worths, walks);
            }
            if left <= walks {
                guide.record(problem, &walk.starts);
            }
            for (dial, &uses) in self.dials.iter_mut().zip(&walk.uses) {
                let excess = f64::from(uses) - 1.0;
                dial.momentum += (1.0 - MOMENTUM) * (excess - dial.momentum);
                let change = step * (dial.worth + dial.floor) * (dial.momentum + LOOK_AHEAD * excess);
                dial.worth = (dial.worth - change).clamp(0.0, dial.cap);
            }
            stop.spend(worths.len() as u64)?;
        }
        Ok(guide.finished())
    }

    /// L, or nearly: it only steers.
    fn path(
        &mut self,
        problem: &Problem,
        worths: &[i64],
        steps: usize,
        stop: &mut Stop,
    ) -> Result<Path, Halt> {
        loop {
            let path = if Path::suits_table(problem, steps) {
                Some(Path::table(problem, worths, stop)?)
            } else {
                Path::steps(problem, worths, self.grain(steps), 4 * steps, stop)?
            };
            if let Some(path) = path {
                self.height = path.at(0) as f64 / ONE as f64;
                return Ok(path);
            }
            self.height = 4.0 * self.height.max(1e-3);
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.dials.as_slice())
    }
}
