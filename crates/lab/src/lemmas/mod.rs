//! The paper's lemmas, measured: what each reduction costs the optimum, over many offsets.

mod folder;
mod losses;

use anyhow::{Context, Result, bail};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::losses::{Lemma, Losses};
use super::digest::{instance_hash, number_from};
use super::{Crew, Event};
use crate::generate::{Family, Shape};
use formats::quoted;
use model::Time;
use solve::internal::{Optima, Optimum};
use solve::{Options, Stop};

const MOST_DRAWS: usize = 1_000_000;
/// Past this, hardly an optimum would be proved.
const MOST_JOBS: usize = 10_000;

/// All that the results depend on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plan {
    pub families: Vec<Family>,
    pub n: usize,
    pub c: usize,
    pub m: usize,
    pub load: f64,
    pub lambdas: Vec<u64>,
    /// Instances of each family.
    pub seeds: u64,
    pub seed: u64,
    /// Grids for each instance and λ.
    pub offsets: u64,
    /// For each solve.
    pub budget: u64,
}

/// One instance on one grid: a line of `draws.csv`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Draw {
    family: String,
    n: usize,
    c: usize,
    m: usize,
    load: f64,
    /// The instance's seed, as `generate` takes it.
    seed: u64,
    instance_hash: String,
    lambda: u64,
    /// The grid's seed, as `solve` takes it.
    grid_seed: u64,
    offset: Time,
    /// The best schedules of I, I′, canonical I′ and canonical I″, and then their bounds.
    original: usize,
    dropped: usize,
    canonical: usize,
    trimmed: usize,
    original_bound: usize,
    dropped_bound: usize,
    canonical_bound: usize,
    trimmed_bound: usize,
    /// Whether each of the four meets its bound. It is there for the file's readers.
    proved: bool,
}

impl Draw {
    fn optima(&self) -> [Optimum; 4] {
        let found = [self.original, self.dropped, self.canonical, self.trimmed];
        let bounds = [self.original_bound, self.dropped_bound, self.canonical_bound, self.trimmed_bound];
        std::array::from_fn(|stage| Optimum { found: found[stage], bound: bounds[stage] })
    }

    fn with_optima(mut self, optima: [Optimum; 4]) -> Self {
        [self.original, self.dropped, self.canonical, self.trimmed] = optima.map(|optimum| optimum.found);
        [self.original_bound, self.dropped_bound, self.canonical_bound, self.trimmed_bound] =
            optima.map(|optimum| optimum.bound);
        Self { proved: self.is_proved(), ..self }
    }

    fn is_proved(&self) -> bool {
        self.optima().iter().all(Optimum::is_proved)
    }
}

impl Plan {
    fn shape(&self) -> Shape {
        Shape { n: self.n, c: self.c, m: self.m, load: self.load }
    }

    /// The number of pairs of an instance and a grid.
    pub fn draws(&self) -> usize {
        let factors = [self.families.len() as u64, self.seeds, self.lambdas.len() as u64, self.offsets];
        usize::try_from(factors.into_iter().fold(1, u64::saturating_mul)).unwrap_or(usize::MAX)
    }

    /// Refuses what could not be run.
    pub fn check(&self) -> Result<()> {
        for (name, count) in [("seeds", self.seeds), ("offsets", self.offsets), ("budget", self.budget)] {
            if count == 0 {
                bail!("--{name} is 0, so nothing would be measured\n  give 1 or more");
            }
        }
        if self.families.is_empty() || self.lambdas.is_empty() {
            bail!("there is no family or no λ, so nothing would be measured\n  give one of each");
        }
        if !(1..=MOST_JOBS).contains(&self.n) {
            bail!(
                "--n must be from 1 to {MOST_JOBS}, not {}\n  every instance is solved exactly many times",
                self.n
            );
        }
        if self.draws() > MOST_DRAWS {
            bail!(
                "the plan has more than {MOST_DRAWS} grids\n  give fewer families, seeds, offsets or values of λ"
            );
        }
        for &lambda in &self.lambdas {
            model::with!(Options::default(); lambda: Some(lambda)).check()?;
        }
        for (place, family) in self.families.iter().enumerate() {
            family.check(&self.shape())?;
            if family.is_weighted() || family.has_windows() {
                bail!(
                    "{} draws weights or several windows, and the lemmas are about the paper's problem\n  \
                     choose another family",
                    quoted(family.name())
                );
            }
            if self.families[..place].iter().any(|earlier| earlier.name() == family.name()) {
                bail!("two families are named {}\n  give each once, or rename a file", quoted(family.name()));
            }
        }
        Ok(())
    }

    /// Every draw, in order of family, instance, λ and grid, on any number of threads.
    /// Once interrupted, solves end at once and the result means nothing.
    pub fn run(&self, crew: &Crew) -> Result<Losses> {
        crew.tell(Event::Planned(self.draws()));
        let instances: Vec<(usize, u64)> =
            (0..self.families.len()).flat_map(|family| (1..=self.seeds).map(move |r| (family, r))).collect();
        let stop = Stop::new(Some(self.budget), None).with_interrupt(crew.interrupt.clone());
        let draws: Result<Vec<Vec<Draw>>> = crew.pool()?.install(|| {
            instances
                .par_iter()
                .map(|&(family, repetition)| self.measure(family, repetition, &stop, crew))
                .collect()
        });
        Ok(Losses { plan: self.clone(), draws: draws?.concat() })
    }

    fn measure(&self, family: usize, repetition: u64, stop: &Stop, crew: &Crew) -> Result<Vec<Draw>> {
        let name = self.families[family].name();
        let seed = number_from(&format!("{} lemmas {name} {repetition}", self.seed));
        let instance = self.families[family].draw(&self.shape(), seed)?;
        let failed = || format!("on the instance of {} with seed {seed}", quoted(name));
        let solving = Optima::new(&instance, stop).with_context(failed)?;
        let Self { n, c, m, load, .. } = *self;
        let drawn = Draw {
            family: name.into(),
            n,
            c,
            m,
            load,
            seed,
            instance_hash: instance_hash(&instance),
            ..Draw::default()
        };
        let grids: Vec<(u64, u64)> = self
            .lambdas
            .iter()
            .flat_map(|&lambda| (0..self.offsets).map(move |seed| (lambda, seed)))
            .collect();
        let draw = |&(lambda, grid_seed): &(u64, u64)| {
            let (offset, optima) = solving.on_grid(lambda, grid_seed).with_context(failed)?;
            crew.tell(Event::Finished(name));
            Ok(Draw { lambda, grid_seed, offset, ..drawn.clone() }.with_optima(optima))
        };
        grids.par_iter().map(draw).collect()
    }
}
