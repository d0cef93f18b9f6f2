//! One draw from a recipe.

use super::layout::{Frame, Layout};
use super::recipe::{Recipe, short};
use super::shape::{DEFAULT_LOAD, Shape};
use super::stream::Stream;
use model::{Instance, InstanceError, Job, MAX_HORIZON, MAX_JOBS, MAX_MACHINES, MAX_WINDOWS, Time, Window};

const LOADS: std::ops::RangeInclusive<f64> = 0.001..=1000.0;
/// Leaves room for a layout to run past the horizon by a few jobs.
const LONGEST: f64 = (MAX_HORIZON / 4) as f64;

impl Shape {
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

impl Recipe {
    /// Refuses a shape that some seed could not give.
    pub fn check(&self, shape: &Shape) -> Result<(), String> {
        shape.check()?;
        let (low, high) = self.sizes.law.range();
        // A law with no greatest value is checked again once its sizes are drawn.
        let largest = if high.is_finite() { high } else { low } * self.sizes.scale;
        self.check_horizon(shape, largest)?;
        if self.most_windows().saturating_mul(shape.n) > MAX_WINDOWS {
            return Err(format!(
                "the jobs could have more than {MAX_WINDOWS} windows\n  lower n, or the windows of a job"
            ));
        }
        match self.sizes.count(shape.c, shape.n) {
            count if count > MAX_JOBS => Err(format!("c must be at most {MAX_JOBS}, not {}", shape.c)),
            count if self.sizes.available() < count => Err(format!(
                "c is {}, but the number of possible sizes is {}\n  lower c, or raise the scale",
                shape.c,
                self.sizes.available()
            )),
            _ => Ok(()),
        }
    }

    fn check_horizon(&self, shape: &Shape, largest: f64) -> Result<(), String> {
        if let Layout::Slack(slack) = &self.layout {
            // Rows would name a load that changes nothing.
            if shape.load != DEFAULT_LOAD {
                return Err(
                    "this family takes no load\n  set the ranges of its releases and slacks instead".into()
                );
            }
            if slack.ranges(shape).iter().sum::<f64>() > LONGEST {
                return Err("the horizon could pass 2^60\n  lower the scale, n, or the ranges of the releases and slacks".into());
            }
        }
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
        let count = self.sizes.count(shape.c, shape.n);
        let distinct = self.sizes.distinct(count, &mut Stream::Sizes.of(seed)).ok_or_else(|| {
            format!("{count} distinct sizes are too unlikely to be drawn\n  lower c, or raise the scale")
        })?;
        let largest = distinct[count - 1];
        self.check_horizon(shape, largest as f64)?;
        let mut sizes = self.sizes.assign(&distinct, shape.n, &mut Stream::Assignment.of(seed));
        let total: i128 = sizes.iter().map(|&size| i128::from(size)).sum();
        let horizon = shape.horizon(total as f64, largest as f64)?.max(largest);
        let further = self.further_windows(shape.n, seed);
        for (job, &count) in further.iter().enumerate() {
            sizes.extend(std::iter::repeat_n(sizes[job], count));
        }
        let (windows, optimum) = self.layout.place(Frame { shape: *shape, seed, distinct, sizes, horizon });
        let instance = gather(windows, &further, shape.m).and_then(|instance| self.weigh(instance, seed));
        Ok((instance.map_err(|error| error.to_string())?, optimum.filter(|_| self.weights.is_none())))
    }

    /// How many windows each job has beyond its first. Empty if the family draws none.
    fn further_windows(&self, n: usize, seed: u64) -> Vec<usize> {
        let Some(law) = &self.windows else { return Vec::new() };
        let mut rng = Stream::Windows.of(seed);
        (0..n).map(|_| law.sample(&mut rng).round() as usize - 1).collect()
    }

    fn weigh(&self, instance: Instance, seed: u64) -> Result<Instance, InstanceError> {
        let Some(weights) = &self.weights else { return Ok(instance) };
        let mut rng = Stream::Weights.of(seed);
        let drawn = instance
            .jobs()
            .iter()
            .map(|job| weights.draw(job.processing, self.sizes.scale, &mut rng))
            .collect();
        instance.with_weights(drawn)
    }
}

/// The jobs, from the first window of each followed by the `further` ones, job by job.
fn gather(windows: Vec<Job>, further: &[usize], machines: usize) -> Result<Instance, InstanceError> {
    if further.is_empty() {
        return Instance::new(windows, machines);
    }
    let (firsts, mut rest) = windows.split_at(further.len());
    let jobs = firsts.iter().zip(further).map(|(first, &count)| {
        let own;
        (own, rest) = rest.split_at(count);
        std::iter::once(first).chain(own).copied().map(Window::from)
    });
    Instance::from_windows(jobs, machines)
}
