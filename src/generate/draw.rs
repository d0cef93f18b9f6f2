//! One draw from a recipe.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::layout::{Frame, Layout};
use super::recipe::{Recipe, short};
use crate::model::{Instance, InstanceError, MAX_HORIZON, MAX_JOBS, MAX_MACHINES, Time};

pub(crate) const DEFAULT_LOAD: f64 = 1.5;
const LOADS: std::ops::RangeInclusive<f64> = 0.001..=1000.0;
/// Leaves room for a layout to run past the horizon by a few jobs.
const LONGEST: f64 = (MAX_HORIZON / 4) as f64;

/// What is asked of an instance, whatever its family.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// The number of jobs.
    pub n: usize,
    /// The number of distinct sizes. With fewer jobs than this, every job has its own size.
    pub c: usize,
    /// The number of machines.
    pub m: usize,
    /// The total size over the machine time: m times the horizon.
    pub load: f64,
}

impl Shape {
    /// `n` jobs of `c` sizes for `m` machines, at load 1.5.
    pub const fn new(n: usize, c: usize, m: usize) -> Self {
        Self { n, c, m, load: DEFAULT_LOAD }
    }

    fn check(&self) -> Result<(), String> {
        Err(if !(1..=MAX_JOBS).contains(&self.n) {
            format!("n must be from 1 to {MAX_JOBS}, not {}", self.n)
        } else if self.c == 0 {
            "c must be at least 1".into()
        } else if !(1..=MAX_MACHINES).contains(&self.m) {
            InstanceError::Machines(self.m).to_string()
        } else if !LOADS.contains(&self.load) {
            format!("load must be from {} to {}, not {}", LOADS.start(), LOADS.end(), short(self.load))
        } else {
            return Ok(());
        })
    }

    /// The horizon that gives jobs of this total size their load, and holds the largest of them.
    fn horizon(&self, total: f64, largest: f64) -> Result<Time, String> {
        let horizon = (total / (self.load * self.m as f64)).round().max(largest);
        if horizon <= LONGEST {
            return Ok(horizon as Time);
        }
        Err("the horizon could pass 2^60\n  lower the scale or n, or raise the load".into())
    }
}

/// Each kind of choice has its own stream. With one seed, a change of one parameter then changes
/// only the choices that depend on it, which makes comparisons along a parameter paired.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Sizes = 0,
    Assignment = 1,
    Stretches = 2,
    Places = 3,
    Order = 4,
}

impl Stream {
    pub fn of(self, seed: u64) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(self as u64);
        rng
    }
}

impl Recipe {
    /// Refuses a shape that some seed could not give.
    pub fn check(&self, shape: &Shape) -> Result<(), String> {
        shape.check()?;
        let (low, high) = self.sizes.law.range();
        // A law with no greatest value is checked again once its sizes are drawn.
        let largest = if high.is_finite() { high } else { low } * self.sizes.scale;
        self.check_horizon(shape, largest)?;
        match self.sizes.available() {
            available if available < shape.c.min(shape.n) => Err(format!(
                "c is {}, but the number of possible sizes is {available}\n  lower c, or raise the scale",
                shape.c
            )),
            _ => Ok(()),
        }
    }

    fn check_horizon(&self, shape: &Shape, largest: f64) -> Result<(), String> {
        // Traps cannot be packed more densely than their own pattern, whatever the load.
        let shape = if matches!(self.layout, Layout::Traps) {
            Shape { m: 1, load: shape.load.min(1.0), ..*shape }
        } else {
            *shape
        };
        shape.horizon(largest * shape.n as f64, largest).map(drop)
    }

    /// The instance, and its optimum if the layout plants one.
    pub fn draw(&self, shape: &Shape, seed: u64) -> Result<(Instance, Option<usize>), String> {
        self.check(shape)?;
        let count = shape.c.min(shape.n);
        let distinct = self.sizes.distinct(count, &mut Stream::Sizes.of(seed)).ok_or_else(|| {
            format!("{count} distinct sizes are too unlikely to be drawn\n  lower c, or raise the scale")
        })?;
        let largest = distinct[count - 1];
        self.check_horizon(shape, largest as f64)?;
        let sizes = self.sizes.assign(&distinct, shape.n, &mut Stream::Assignment.of(seed));
        let total: i128 = sizes.iter().map(|&size| i128::from(size)).sum();
        let horizon = shape.horizon(total as f64, largest as f64)?.max(largest);
        let (jobs, optimum) = self.layout.place(Frame { shape: *shape, seed, distinct, sizes, horizon });
        Ok((Instance::new(jobs, shape.m).map_err(|error| error.to_string())?, optimum))
    }
}
