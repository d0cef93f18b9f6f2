//! What changes from one end of a factor's range to the other.

use crate::factor::Factor;
use crate::study::{Study, Variant};
use crate::summary::Summary;
use crate::words::listed;
use lab::experiment::Row;

/// The largest change of a mean ratio whose intervals at the two ends do not overlap. That is a
/// stricter test than 95%, as the largest of several changes needs. Files are left out, as they differ
/// in everything at once.
pub(super) fn of(study: &Study, factor: Factor) -> Option<String> {
    let drawn = || study.instances.iter().copied().filter(|row| !row.is_from_file());
    let [first, .., last] = factor.values(drawn())[..] else { return None };
    let is_at = |row: &Row, value| !row.is_from_file() && factor.of(row) == Some(value);
    let ends = |variant: &Variant| {
        let [from, to] = [first, last]
            .map(|value| Summary::of(variant.rows.iter().copied().filter(|row| is_at(row, value))));
        // A ratio against a bound can fall only because the bound grew weaker.
        let (a, b) =
            from.interval().zip(to.interval()).filter(|_| from.against_bound() + to.against_bound() == 0)?;
        let change = if a.1 < b.0 || b.1 < a.0 { (to.mean_ratio()? - from.mean_ratio()?).abs() } else { 0.0 };
        Some((change, format!("{}: from {} to {}", variant.label, from.mean_text(), to.mean_text())))
    };
    let (change, text) =
        study.at_speed(false).into_iter().filter_map(ends).max_by(|a, b| a.0.total_cmp(&b.0))?;

    let families =
        study.families.iter().filter(|name| drawn().any(|row| row.family == **name && is_at(row, first)));
    let families = listed(families.map(|name| study.style.name(name)));
    let range = format!("From {} = {first} to {last}, on {families}", factor.symbol());
    Some(match change > 0.0 {
        true => format!("{range}, the largest clear change of a mean ratio is that of {text}."),
        false => format!("{range}, no mean ratio shows a clear change."),
    })
}
