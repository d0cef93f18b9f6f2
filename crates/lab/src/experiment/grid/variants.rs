//! Each algorithm under each combination of the settings that it reads.

use anyhow::{Result, bail};

use crate::experiment::Plan;
use crate::experiment::row::label;
use crate::experiment::solvers::Loaded;
use model::{Instance, Job, Speed};
use solve::{Options, SolveError, Solver, Stop, Traits, solve};

/// A solver with its settings. One that it does not read is `None`.
#[derive(Clone, Copy, Debug)]
pub struct Variant {
    pub(super) solver: usize,
    pub eps: Option<f64>,
    pub lambda: Option<u64>,
    pub speed: Option<Speed>,
}

impl Variant {
    pub fn options(&self, plan: &Plan, traits: Traits, seed: u64) -> Options {
        let defaults = Options::default();
        model::with!(defaults; eps: self.eps.unwrap_or(defaults.eps), lambda: self.lambda, seed, gap: if traits.gap { plan.gap } else { defaults.gap }, speed: self.speed.unwrap_or(defaults.speed), exact_leaves: traits.exact_leaves && plan.exact_leaves, certify: traits.certify && plan.certify)
    }

    /// The speed as a row holds it. With six decimals at most, it prints as it was given.
    pub fn speed_number(&self) -> Option<f64> {
        self.speed.map(Speed::fraction).map(|(numerator, denominator)| numerator as f64 / denominator as f64)
    }

    pub fn label(&self, solver: &dyn Solver) -> String {
        label(solver.name(), self.eps, self.lambda, self.speed_number())
    }
}

type Axis<T> = Vec<Option<T>>;

fn axes(plan: &Plan, traits: Traits) -> (Axis<f64>, Axis<u64>, Axis<Speed>) {
    fn axis<T: Copy>(read: bool, values: &[T]) -> Axis<T> {
        if read { values.iter().copied().map(Some).collect() } else { vec![None] }
    }
    let pinned = traits.lambda && !plan.lambda.is_empty();
    // ε chooses λ, so a pinned λ leaves it nothing to do but to bound the loss in approximate leaves.
    let reads_eps = traits.eps && (!pinned || traits.exact_leaves && !plan.exact_leaves);
    (axis(reads_eps, &plan.eps), axis(pinned, &plan.lambda), axis(traits.speed, &plan.speed))
}

/// A float, as the product may pass every integer type.
pub(super) fn count(plan: &Plan, traits: Traits) -> f64 {
    let (eps, lambda, speed) = axes(plan, traits);
    eps.len() as f64 * lambda.len() as f64 * speed.len() as f64
}

pub(super) fn list(plan: &Plan, solvers: &[Loaded]) -> Result<Vec<Variant>> {
    let mut variants = Vec::new();
    for (index, solver) in solvers.iter().enumerate() {
        let (all_eps, lambdas, speeds) = axes(plan, solver.traits());
        let first = variants.len();
        for &eps in &all_eps {
            for &lambda in &lambdas {
                variants.extend(speeds.iter().map(|&speed| Variant { solver: index, eps, lambda, speed }));
            }
        }
        if solver.is_built_in() {
            // Axes are sorted, so these two hold the least and the greatest of every setting.
            for variant in [variants[first], variants[variants.len() - 1]] {
                refuse_misuse(plan, &**solver, &variant)?;
            }
        }
    }
    Ok(variants)
}

/// Tries the settings on one job, so that what a solver cannot take fails now and not in every row.
fn refuse_misuse(plan: &Plan, solver: &dyn Solver, variant: &Variant) -> Result<()> {
    let instance = Instance::new(vec![Job::new(0, 1, 1)], 1)?;
    let options = variant.options(plan, solver.traits(), 0);
    if let Err(SolveError::Usage(cause)) = solve(solver, &instance, &options, Stop::new(Some(1000), None)) {
        bail!(cause);
    }
    Ok(())
}
