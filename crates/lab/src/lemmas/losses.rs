//! Mean losses, and the paper's bounds on them.

use super::{Draw, Plan};
use crate::Row;
use crate::settle::settle;
use solve::Status;

const STAGES: [&str; 4] = ["original", "dropped", "canonical", "trimmed"];

/// One of the three reductions, in the paper's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lemma {
    SpanCrossing,
    PositionCrossing,
    Trimming,
}

impl Lemma {
    pub const ALL: [Self; 3] = [Self::SpanCrossing, Self::PositionCrossing, Self::Trimming];

    pub fn name(self) -> &'static str {
        ["span-crossing", "position-crossing", "trimming"][self as usize]
    }

    /// The paper's bound on the loss, as it writes it.
    pub fn formula(self) -> &'static str {
        ["(λ+1)/q", "1/q", "120c/λ"][self as usize]
    }

    /// The value of `formula` for this plan's instances.
    pub fn bound(self, lambda: u64, plan: &Plan) -> f64 {
        let (lambda, c) = (lambda as f64, plan.c.min(plan.n) as f64);
        [(lambda + 1.0) / (lambda * lambda), 1.0 / (lambda * lambda), 120.0 * c / lambda][self as usize]
    }

    /// The jobs that this step costs, as a share of the optimum that its lemma speaks of: that of I
    /// for the first two, and that of canonical I′ for trimming.
    fn loss(self, draw: &Draw) -> f64 {
        let value = |stage: usize| draw.optima()[stage].found as f64;
        let whole = value(if self == Self::Trimming { 2 } else { 0 });
        (value(self as usize) - value(self as usize + 1)) / whole.max(1.0)
    }
}

/// What one step loses on some draws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loss {
    pub mean: f64,
    /// The least and the greatest mean of one instance over its offsets. The lemmas bound each.
    pub range: (f64, f64),
    /// The most that one offset lost.
    pub worst: f64,
    pub draws: usize,
    /// Draws whose loss rests on an optimum that was not proved. They count with the best schedule found.
    pub unproved: usize,
}

/// The draws of a finished plan.
pub struct Losses {
    pub plan: Plan,
    pub draws: Vec<Draw>,
}

impl Losses {
    /// Each optimum as a run on an instance of its own, so that `check` compares it like any other.
    pub fn rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        for draw in &self.draws {
            let Draw { seed, lambda, grid_seed, offset, .. } = *draw;
            let family = &draw.family;
            // All grids of an instance share its own optimum.
            let first = lambda == self.plan.lambdas[0] && grid_seed == 0;
            for (stage, optimum) in STAGES.into_iter().zip(draw.optima()).skip(usize::from(!first)) {
                let (grid, hash) = match stage == STAGES[0] {
                    true => (String::new(), String::new()),
                    false => (format!(", λ = {lambda}, grid {grid_seed}"), format!(" at offset {offset}")),
                };
                rows.push(Row {
                    instance_hash: format!("{}{hash}", draw.instance_hash),
                    m: self.plan.m,
                    throughput: Some(optimum.found),
                    upper_bound: Some(optimum.bound),
                    ..Row::blank(
                        &format!("{family} with seed {seed}{grid}, {stage}"),
                        "the search",
                        Status::Ok,
                    )
                });
            }
        }
        settle(&mut rows, None);
        rows
    }

    /// The loss at the λ in this place of the plan, on the family in that place or on all.
    pub fn of(&self, lemma: Lemma, family: Option<usize>, lambda: usize) -> Loss {
        let instances = self.instances(family, lambda);
        let draws = || instances.iter().copied().flatten();

        let mean = |own: &&[Draw]| own.iter().map(|draw| lemma.loss(draw)).sum::<f64>() / own.len() as f64;
        let means = || instances.iter().map(mean);
        let stages = [if lemma == Lemma::Trimming { 2 } else { 0 }, lemma as usize, lemma as usize + 1];
        Loss {
            mean: means().sum::<f64>() / instances.len() as f64,
            range: (means().fold(f64::MAX, f64::min), means().fold(f64::MIN, f64::max)),
            worst: draws().map(|draw| lemma.loss(draw)).fold(f64::MIN, f64::max),
            draws: draws().count(),
            unproved: draws()
                .filter(|draw| stages.iter().any(|&stage| !draw.optima()[stage].is_proved()))
                .count(),
        }
    }

    /// The draws with an optimum that was not proved.
    pub fn unproved(&self) -> usize {
        (0..self.plan.lambdas.len()).map(|lambda| self.unproved_at(lambda)).sum()
    }

    /// Those of them at the λ in this place of the plan.
    pub fn unproved_at(&self, lambda: usize) -> usize {
        self.instances(None, lambda).into_iter().flatten().filter(|draw| !draw.is_proved()).count()
    }

    /// The draws of each instance at one λ.
    fn instances(&self, family: Option<usize>, lambda: usize) -> Vec<&[Draw]> {
        let (offsets, seeds) = (self.plan.offsets as usize, self.plan.seeds as usize);
        let chosen =
            family.map_or(0..self.plan.families.len() * seeds, |place| place * seeds..(place + 1) * seeds);
        let first = |instance: usize| (instance * self.plan.lambdas.len() + lambda) * offsets;
        chosen.map(|instance| &self.draws[first(instance)..][..offsets]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::Family;
    use solve::internal::Optimum;

    #[test]
    fn a_loss_is_a_share_of_the_optimum_that_its_lemma_speaks_of() {
        let families = vec![Family::load("tight").unwrap()];
        let plan = Plan {
            families,
            n: 9,
            c: 3,
            m: 1,
            load: 1.5,
            lambdas: vec![2],
            seeds: 2,
            seed: 0,
            offsets: 2,
            budget: 1,
        };
        let mut draws = [[8, 6, 4, 3], [8, 8, 8, 8], [4, 2, 2, 1], [4, 4, 4, 2]].map(|values| {
            Draw::default().with_optima(values.map(|value| Optimum { found: value, bound: value }))
        });
        draws[3].trimmed_bound += 1;
        let losses = Losses { plan, draws: draws.into() };
        let [span, position, trimming] = Lemma::ALL.map(|lemma| losses.of(lemma, None, 0));
        assert_eq!(span, Loss { mean: 0.1875, range: (0.125, 0.25), worst: 0.5, draws: 4, unproved: 0 });
        assert_eq!(position, Loss { mean: 0.0625, range: (0.0, 0.125), worst: 0.25, draws: 4, unproved: 0 });
        assert_eq!(trimming, Loss { mean: 0.3125, range: (0.125, 0.5), worst: 0.5, draws: 4, unproved: 1 });
        assert_eq!(Lemma::ALL.map(|lemma| lemma.bound(2, &losses.plan)), [0.75, 0.25, 180.0]);
    }
}
