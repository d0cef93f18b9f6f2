//! Two algorithms compared instance by instance.

use std::cmp::Ordering;

use super::study::Variant;

/// From the side of the first. Throughputs are compared, so no optimum is needed.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Pairing {
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    /// The instances of either on which one or both have no schedule.
    pub unpaired: usize,
    /// The geometric mean of the first's time over the second's.
    pub time_factor: Option<f64>,
}

pub(super) fn compare(first: &Variant, second: &Variant) -> Pairing {
    let mut pairing = Pairing::default();
    let (mut shared, mut logs) = (0, Vec::new());
    for (&instance, a) in first.instances.iter().zip(&first.rows) {
        let Some(b) = second.on(instance) else { continue };
        shared += 1;
        let Some((ours, theirs)) = a.throughput.zip(b.throughput) else { continue };
        match ours.cmp(&theirs) {
            Ordering::Greater => pairing.wins += 1,
            Ordering::Equal => pairing.ties += 1,
            Ordering::Less => pairing.losses += 1,
        }
        logs.extend(a.seconds.zip(b.seconds).map(|(a, b)| (a / b).ln()).filter(|log| log.is_finite()));
    }
    pairing.unpaired =
        first.rows.len() + second.rows.len() - shared - pairing.wins - pairing.ties - pairing.losses;
    pairing.time_factor = (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp());
    pairing
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::Row;
    use crate::report::study::Study;
    use crate::report::testing::row;
    use crate::solve::Status;

    #[test]
    fn runs_are_paired_by_instance_and_machines_whatever_their_order() {
        let on_two = |row| Row { m: 2, ..row };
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
        let study = Study::new(&rows);
        let expected = Pairing { wins: 1, ties: 1, losses: 1, unpaired: 2, time_factor: Some(1.0) };
        assert_eq!(compare(&study.variants[0], &study.variants[1]), expected);
    }
}
