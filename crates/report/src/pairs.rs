//! Two algorithms compared instance by instance.

use std::cmp::Ordering;

use super::study::Variant;

/// From the side of the first. The schedules' values are compared, so no optimum is needed.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Pairing {
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    /// The instances of either on which one or both have no schedule.
    pub unpaired: usize,
}

pub(super) fn compare(first: &Variant, second: &Variant) -> Pairing {
    let runs = first.instances.iter().zip(&first.rows);
    let shared = Vec::from_iter(runs.filter_map(|(&instance, a)| Some((a, second.on(instance)?))));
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{row, study};
    use lab::Row;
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
