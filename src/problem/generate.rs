//! One instance from a family.

use lab::generate::{DEFAULT_LOAD, Family, Shape};
use model::Instance;

use super::{Error, Result, refuse};

/// What to draw from a [`Family`]. This is the `generate` command as a call.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generate {
    /// The number of jobs.
    pub n: usize,
    /// The number of distinct sizes. Only a family with sizes of its own can do without it.
    pub c: Option<usize>,
    /// The number of machines.
    pub m: usize,
    /// The jobs' total size over the machine time.
    pub load: f64,
    /// The same seed gives the same instance.
    pub seed: u64,
}

/// What [`Generate::draw`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The instance.
    pub instance: Instance,
    /// Its optimum, if the family plants one.
    pub optimum: Option<usize>,
    /// What is not as it was asked for.
    pub warnings: Vec<String>,
}

impl Generate {
    /// This many jobs, with the defaults of the command.
    pub fn new(n: usize) -> Self {
        Self { n, c: None, m: 1, load: DEFAULT_LOAD, seed: 0 }
    }

    /// Draws the instance.
    pub fn draw(&self, family: &Family) -> Result<Generated> {
        let Self { n, m, load, seed, .. } = *self;
        let Some(c) = self.c.or(family.all_sizes()) else {
            refuse!("family {} needs a number of distinct sizes\n  give it, as in --c 3", family.name());
        };
        let (instance, optimum) =
            family.draw_with_optimum(&model::with!(Shape::new(n, c, m); load), seed).map_err(Error::usage)?;
        let fewer = (c > n && family.all_sizes().is_none())
            .then(|| format!("c is above n, so the number of distinct sizes is {n}, not {c}"));
        Ok(Generated { instance, optimum, warnings: fewer.into_iter().collect() })
    }
}
