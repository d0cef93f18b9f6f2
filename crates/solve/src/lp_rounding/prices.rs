//! Solves the program by multiplicative weights on the prices of its points.
//!
//! In a pass, each job in turn buys its cheapest placement if that costs less than its value, which raises
//! the prices there. Then all prices fall by what `capacity` purchases would raise them. So prices settle
//! where a point is bought `capacity` times a pass, and the mean of the passes nears an optimal solution.

use super::program::{Interval, Program, ProgramJob};
use crate::{Halt, Stop};

/// A full point's price moves by this over the square root of the number of passes.
const STEP: f64 = 2.0;

pub(super) struct Prices {
    of_point: Vec<f64>,
    /// Running sums of the prices of one window.
    sums: Vec<f64>,
}

impl Prices {
    pub fn new(program: &Program) -> Self {
        let total: f64 = program.jobs.iter().map(|job| job.value as f64).sum();
        let points = program.points.len();
        Self {
            of_point: vec![total / (2 * program.capacity * points) as f64; points],
            sums: vec![0.0; points + 1],
        }
    }

    /// The purchases of this many passes, each a share of 1/`passes`, and a bound on the program's value.
    pub fn tune(
        &mut self,
        program: &Program,
        passes: usize,
        eps: f64,
        stop: &mut Stop,
    ) -> Result<(Vec<Interval>, f64), Halt> {
        stop.hold(passes * program.jobs.len() * size_of::<Interval>())?;
        let (capacity, points) = (program.capacity as f64, program.points.len());
        let rise = 1.0 + STEP / (passes as f64).sqrt() / capacity;
        let fall = (0..program.capacity).fold(1.0, |fall, _| fall / rise);
        // A price that fell further would be slow to recover. This much adds little to the bound.
        let heaviest = program.jobs.iter().map(|job| job.value).max().unwrap_or(0) as f64;
        let floor = eps / 16.0 * heaviest / (capacity * points as f64);

        let (mut bought, mut mean) = (Vec::new(), vec![0.0; points]);
        for _ in 0..passes {
            for (index, job) in (0..).zip(&program.jobs) {
                let (cost, (from, to)) = self.cheapest(program, job, stop)?;
                if cost < job.value as f64 {
                    self.of_point[from as usize..to as usize].iter_mut().for_each(|price| *price *= rise);
                    bought.push(Interval { from, to, job: index });
                }
            }
            stop.spend(1 + points as u64 / 2)?;
            for (price, mean) in self.of_point.iter_mut().zip(&mut mean) {
                *price = (*price * fall).max(floor);
                *mean += *price / passes as f64;
            }
        }

        // Any prices give a dual solution: pay for all capacity, and leave each job what it can gain.
        let last = std::mem::replace(&mut self.of_point, mean);
        let mut bound = capacity * self.of_point.iter().sum::<f64>();
        for job in &program.jobs {
            bound += (job.value as f64 - self.cheapest(program, job, stop)?.0).max(0.0);
        }
        self.of_point = last;
        Ok((bought, bound))
    }

    /// The cost and the points of the job's cheapest placement.
    fn cheapest(
        &mut self,
        program: &Program,
        job: &ProgramJob,
        stop: &mut Stop,
    ) -> Result<(f64, (u32, u32)), Halt> {
        let mut best = (f64::INFINITY, (0, 0));
        for window in &job.windows {
            let starts = &program.starts[window.clone()];
            let (first, end) = (starts[0].0 as usize, starts[starts.len() - 1].1 as usize);
            stop.spend(4 + (end - first) as u64 / 2)?;
            let mut total = 0.0;
            self.sums[first] = total;
            for (sum, price) in self.sums[first + 1..].iter_mut().zip(&self.of_point[first..end]) {
                total += price;
                *sum = total;
            }
            for &(from, to) in starts {
                let cost = self.sums[to as usize] - self.sums[from as usize];
                if cost < best.0 {
                    best = (cost, (from, to));
                }
            }
        }
        Ok(best)
    }
}
