//! Subgradient steps on the prices.

use super::paths::Paths;
use super::prices::{ONE, is_dense};
use super::problem::Problem;
use super::{fluid, knob};
use crate::solve::{Halt, Stop};

pub(super) struct Tuner {
    pub worths: Vec<f64>,
    caps: Vec<f64>,
    momentum: Vec<f64>,
    variance: Vec<f64>,
    pub height: f64,
    paths: Paths,
    done: f64,
}

impl Tuner {
    pub fn new(problem: &Problem, stop: &mut Stop) -> Result<Self, Halt> {
        let n = problem.tasks.len();
        let caps: Vec<f64> = problem
            .tasks
            .iter()
            .map(|task| {
                (n as f64 / ((task.latest - task.release) / task.size + 1) as f64 / problem.machines as f64)
                    .min(1.0)
            })
            .collect();
        let worths: Vec<f64> =
            fluid::worths(problem, stop)?.iter().zip(&caps).map(|(w, c)| w.min(*c)).collect();
        let height = worths.iter().sum::<f64>() / problem.machines as f64;
        Ok(Self {
            worths,
            caps,
            momentum: vec![0.0; n],
            variance: vec![1.0; n],
            height,
            paths: Paths::default(),
            done: 0.0,
        })
    }

    pub fn run(
        &mut self,
        problem: &Problem,
        iterations: usize,
        steps: usize,
        stop: &mut Stop,
    ) -> Result<Vec<f64>, Halt> {
        let n = problem.tasks.len();
        let m = problem.machines as f64;
        let (mut fixed, mut uses, mut mean) = (vec![0; n], vec![0_u32; n], vec![0.0; n]);
        let (beta, eta0, pow, floor, vb) =
            (knob("beta", 0.8), knob("eta", 0.3), knob("pow", 0.5), knob("floor", 0.05), knob("vb", 0.98));
        let (tail, nest) = (knob("tail", 0.05), knob("nest", 0.0));
        let top = eta0 / (1.0 + self.done / 10.0).powf(pow);
        let mut total = 0.0;
        for iteration in 0..iterations {
            for (fixed, worth) in fixed.iter_mut().zip(&self.worths) {
                *fixed = (worth * ONE as f64) as i64;
            }
            if is_dense(problem, steps) {
                self.paths.build_dense(problem, &fixed, stop)?;
            } else {
                let tolerance = (self.height * ONE as f64 / steps as f64) as i64;
                self.paths.build_sparse(problem, &fixed, tolerance, stop)?;
            }
            self.height = self.paths.best() as f64 / ONE as f64;
            uses.fill(0);
            self.paths.walk(problem, |task| uses[task as usize] += 1);
            stop.spend(2 * n as u64)?;
            let progress = iteration as f64 / iterations as f64;
            let eta = top * tail.powf(progress);
            let weight = progress.powi(4) + 1e-9;
            total += weight;
            for j in 0..n {
                let excess = m * f64::from(uses[j]) - 1.0;
                self.momentum[j] = beta * self.momentum[j] + (1.0 - beta) * excess;
                self.variance[j] = vb * self.variance[j] + (1.0 - vb) * excess * excess;
                let worth = self.worths[j];
                let step =
                    eta * (worth + floor * self.caps[j]) * (self.momentum[j] * (1.0 - nest) + nest * excess)
                        / (self.variance[j] + 0.1).sqrt();
                self.worths[j] = (worth - step).clamp(0.0, self.caps[j]);
                mean[j] += weight * self.worths[j];
            }
        }
        self.done += iterations as f64;
        Ok(mean.iter().map(|sum| sum / total).collect())
    }
}
