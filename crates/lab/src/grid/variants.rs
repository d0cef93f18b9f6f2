//! Each algorithm under each combination of the settings that it reads, as often as it is repeated.

use std::sync::Arc;

use anyhow::{Result, bail};

use crate::plan::combinations;
use crate::row::label;
use crate::solvers::Loaded;
use crate::{Plan, Row};
use model::{Instance, Job, Speed, with};
use solve::{Options, SettingValue, Settings, SolveError, Solver, Stop, Traits, solve};

/// The setting that `--exact-leaves` stands for.
const EXACT_LEAVES: &str = "exact_leaves";

/// A solver with its settings. One that it does not read is `None`.
#[derive(Clone, Debug)]
pub struct Variant {
    pub(super) solver: usize,
    pub eps: Option<f64>,
    pub lambda: Option<u64>,
    pub speed: Option<Speed>,
    /// Those of its own that the plan sets.
    settings: Arc<Settings>,
    pub repeat: usize,
}

impl Variant {
    pub fn options(&self, plan: &Plan, traits: Traits, seed: u64) -> Options {
        let defaults = Options::default();
        with!(defaults;
            eps: self.eps.unwrap_or(defaults.eps),
            lambda: self.lambda,
            seed,
            gap: if traits.gap { plan.gap } else { defaults.gap },
            speed: self.speed.unwrap_or(defaults.speed),
            exact_leaves: traits.exact_leaves && plan.exact_leaves,
            certify: traits.certify && plan.certify,
            settings: Settings::clone(&self.settings),
        )
    }

    /// The speed as a row holds it. With six decimals at most, it prints as it was given.
    fn speed_number(&self) -> Option<f64> {
        self.speed.map(Speed::fraction).map(|(numerator, denominator)| numerator as f64 / denominator as f64)
    }

    fn settings_text(&self) -> String {
        self.settings.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(";")
    }

    /// `row` with the columns that tell this variant from the algorithm's others.
    pub fn describe(&self, row: Row) -> Row {
        Row {
            eps: self.eps,
            lambda: self.lambda,
            speed: self.speed_number(),
            settings: self.settings_text(),
            ..row
        }
    }

    pub fn label(&self, solver: &dyn Solver) -> String {
        label(solver.name(), self.eps, self.lambda, self.speed_number(), &self.settings_text())
    }
}

/// Gives the plan's settings the types that their algorithms declare, and sorts their values.
pub(super) fn type_settings(plan: &mut Plan, solvers: &[Loaded]) -> Result<()> {
    // A stand-in's settings were typed by the sweep that stored them.
    for solver in solvers.iter().filter(|solver| !matches!(solver, Loaded::StandIn(_))) {
        for (key, values) in plan.settings.get_mut(solver.name()).into_iter().flatten() {
            if plan.exact_leaves && solver.traits().exact_leaves && key == EXACT_LEAVES {
                bail!(
                    "--exact-leaves is another spelling of {}.{key}\n  give only one of them",
                    solver.name()
                );
            }
            values.0 = values.typed(&**solver, key)?;
        }
    }
    Ok(())
}

fn own_axes<'a>(
    plan: &'a Plan,
    solver: &dyn Solver,
) -> impl Iterator<Item = (&'a String, &'a Vec<SettingValue>)> {
    plan.settings.get(solver.name()).into_iter().flatten().map(|(key, values)| (key, &values.0))
}

type Axis<T> = Vec<Option<T>>;

fn axes(plan: &Plan, traits: Traits, exact_leaves: bool) -> (Axis<f64>, Axis<u64>, Axis<Speed>, usize) {
    fn axis<T: Copy>(read: bool, values: &[T]) -> Axis<T> {
        if read { values.iter().copied().map(Some).collect() } else { vec![None] }
    }
    let pinned = traits.lambda && !plan.lambda.is_empty();
    // ε chooses λ, so a pinned λ leaves it nothing to do but to bound the loss in approximate leaves.
    let reads_eps = traits.eps && (!pinned || traits.exact_leaves && !exact_leaves);
    let repeats = if traits.deterministic { 1 } else { plan.repeats };
    (axis(reads_eps, &plan.eps), axis(pinned, &plan.lambda), axis(traits.speed, &plan.speed), repeats)
}

/// At least the number of the solver's variants. A float, as the product may pass every integer type.
pub(super) fn count(plan: &Plan, solver: &dyn Solver) -> f64 {
    let (eps, lambda, speed, repeats) = axes(plan, solver.traits(), plan.exact_leaves);
    let own = own_axes(plan, solver).map(|(_, values)| values.len());
    own.chain([eps.len(), lambda.len(), speed.len(), repeats]).map(|length| length as f64).product()
}

pub(super) fn list(plan: &Plan, solvers: &[Loaded]) -> Result<Vec<Variant>> {
    let mut variants = Vec::new();
    for (index, solver) in solvers.iter().enumerate() {
        let first = variants.len();
        for settings in combinations(own_axes(plan, &**solver)).into_iter().map(Arc::new) {
            let exact_leaves = plan.exact_leaves || settings.get(EXACT_LEAVES) == Some(&true.into());
            let (all_eps, lambdas, speeds, repeats) = axes(plan, solver.traits(), exact_leaves);
            for (&eps, &lambda) in
                all_eps.iter().flat_map(|eps| lambdas.iter().map(move |lambda| (eps, lambda)))
            {
                for (&speed, repeat) in speeds.iter().flat_map(|speed| (1..=repeats).map(move |r| (speed, r)))
                {
                    variants.push(Variant {
                        solver: index,
                        eps,
                        lambda,
                        speed,
                        settings: settings.clone(),
                        repeat,
                    });
                }
            }
        }
        if solver.is_built_in() {
            // Axes are sorted, so these two hold the least and the greatest of every setting.
            for variant in [&variants[first], &variants[variants.len() - 1]] {
                refuse_misuse(plan, &**solver, variant)?;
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
