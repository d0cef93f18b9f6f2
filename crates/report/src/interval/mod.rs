//! 95% intervals for a mean, made to hold on ratios.
//!
//! A good algorithm is optimal on most instances and a job short on a few. A small sample often has
//! none of the few, and the bootstrap or Student's interval then shrinks to a point that is wrong. So
//! each end is Student's after one more value is added on that side, beyond all that were seen. Agresti
//! and Coull mend the interval for a proportion in the same way.
//!
//! - A. Agresti, B. Coull, "Approximate is better than 'exact' for interval estimation of binomial
//!   proportions", 1998.

use rustc_hash::FxHashMap;

/// With fewer instances than this, no interval is given.
const LEAST_INSTANCES: usize = 10;
pub(super) const TOO_FEW: &str = "A mean of fewer than 10 instances has no interval.";
pub(super) const BELOW_WORST: &str =
    "An interval can reach below the worst run: it allows for a rare loss that these instances missed.";

/// From each value and the name of its instance. A file has one name at every m, and its values are
/// one draw. The added values lie `step` beyond the least and the greatest draw, but within `possible`.
pub(super) fn of<'a>(
    values: impl Iterator<Item = (&'a str, f64)>,
    step: f64,
    possible: (f64, f64),
) -> Option<(f64, f64)> {
    let (mut numbers, mut totals) = (FxHashMap::default(), Vec::new());
    for (instance, value) in values {
        let number = *numbers.entry(instance).or_insert(totals.len());
        totals.resize(numbers.len(), (0.0, 0.0));
        let (count, sum) = &mut totals[number];
        (*count, *sum) = (*count + 1.0, *sum + value);
    }
    let (count, sum) = totals.iter().fold((0.0, 0.0), |all, one| (all.0 + one.0, all.1 + one.1));
    let (mean, usual_count) = (sum / count, count / totals.len() as f64);
    // An instance with more values moves the mean more. With equal counts a draw is its instance's mean.
    let draws = Vec::from_iter(totals.iter().map(|(count, sum)| mean + (sum - count * mean) / usual_count));
    let least = draws.iter().copied().reduce(f64::min)?;
    let most = draws.iter().copied().reduce(f64::max)?;
    let low = end(&draws, (least - step).max(possible.0).min(least), -1.0);
    let high = end(&draws, (most + step).min(possible.1).max(most), 1.0);
    (draws.len() >= LEAST_INSTANCES).then_some((low.max(possible.0), high.min(possible.1)))
}

fn end(draws: &[f64], added: f64, side: f64) -> f64 {
    let values = || draws.iter().copied().chain([added]);
    let freedom = draws.len() as f64;
    let mean = values().sum::<f64>() / (freedom + 1.0);
    let variance = values().map(|value| (value - mean).powi(2)).sum::<f64>() / freedom;
    mean + side * student(freedom) * (variance / (freedom + 1.0)).sqrt()
}

/// The 97.5% quantile of Student's distribution, by its expansion in 1/freedom.
fn student(freedom: f64) -> f64 {
    [1.5896, 2.5558, 2.8225, 2.3723, 1.96].into_iter().fold(0.0, |sum, term| sum / freedom + term)
}

#[cfg(test)]
mod tests;
