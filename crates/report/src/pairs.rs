//! Two algorithms compared instance by instance.

use std::cmp::Ordering;

use super::interval::Sample;
use super::study::Variant;
use lab::experiment::Row;

/// From the side of the first. The schedules' values are compared, so no optimum is needed.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Pairing {
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    /// The instances of either on which one or both have no schedule.
    pub unpaired: usize,
}

/// The mean difference of some measure between two algorithms, on the instances where both have it.
pub(super) struct Difference {
    pub mean: f64,
    /// Whether its 95% interval leaves out 0; `None` with too few instances to tell.
    pub is_clear: Option<bool>,
}

fn shared<'a>(first: &Variant<'a>, second: &Variant<'a>) -> Vec<(&'a Row, &'a Row)> {
    first
        .instances
        .iter()
        .zip(&first.rows)
        .filter_map(|(&instance, &a)| Some((a, second.on(instance)?)))
        .collect()
}

pub(super) fn compare(first: &Variant, second: &Variant) -> Pairing {
    let shared = shared(first, second);
    let orders: Vec<Ordering> =
        shared.iter().filter_map(|(a, b)| a.worth()?.partial_cmp(&b.worth()?)).collect();
    let [wins, ties, losses] = [Ordering::Greater, Ordering::Equal, Ordering::Less]
        .map(|wanted| orders.iter().filter(|order| **order == wanted).count());
    Pairing {
        wins,
        ties,
        losses,
        unpaired: first.rows.len() + second.rows.len() - shared.len() - orders.len(),
    }
}

/// The first's ratio less the second's.
pub(super) fn ratio_difference(first: &Variant, second: &Variant) -> Option<Difference> {
    difference(first, second, first.summary().step(), |row| row.ratio)
}

/// The logarithm of the first's time over the second's.
pub(super) fn time_difference(first: &Variant, second: &Variant) -> Option<Difference> {
    difference(first, second, 0.0, |row| row.throughput.and(row.seconds).map(f64::ln))
}

fn difference(
    first: &Variant,
    second: &Variant,
    step: f64,
    measure: fn(&Row) -> Option<f64>,
) -> Option<Difference> {
    let of_pair = |(a, b): (&'_ Row, &Row)| Some(measure(a)? - measure(b)?).filter(|gap| gap.is_finite());
    let gaps: Vec<(&str, f64)> = shared(first, second)
        .into_iter()
        .filter_map(|pair| Some((pair.0.instance.as_str(), of_pair(pair)?)))
        .collect();
    let mean = gaps.iter().map(|gap| gap.1).sum::<f64>() / gaps.len() as f64;
    (!gaps.is_empty()).then(|| Difference { mean, is_clear: Sample::of(gaps).differs_from_zero(step) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{row, study};
    use solve::Status;

    #[test]
    fn runs_are_paired_by_instance_and_machines_whatever_their_order() {
        let on_two = |row: Row| model::with!(row; m: 2);
        let rows = [
            row("i", "a", 5, 9),
            on_two(row("i", "a", 7, 9)),
            row("j", "a", 4, 9),
            row("k", "a", 4, 9),
            row("l", "b", 4, 9),
            Row::blank("k", "b", Status::Skipped),
            row("j", "b", 4, 9),
            on_two(row("i", "b", 8, 9)),
            row("i", "b", 3, 9),
        ];
        let study = study(&rows);
        let expected = Pairing { wins: 1, ties: 1, losses: 1, unpaired: 2 };
        assert_eq!(compare(&study.variants[0], &study.variants[1]), expected);
    }
}
