//! Which greedy rule does best, and where one is enough.

use std::collections::BTreeSet;

use super::standing;
use crate::interval::LEAST_INSTANCES;
use crate::pairs::{compare, ratio_difference};
use crate::study::{Study, Variant};
use crate::summary::Summary;
use crate::words::listed;
use formats::counted;

const RULES: [&str; 3] = ["jackson", "shortest-first", "earliest-finish"];
/// A rule with this mean ratio is called enough.
const ENOUGH: f64 = 0.98;

pub(super) fn is_rule(variant: &Variant) -> bool {
    RULES.contains(&variant.algorithm())
}

/// The rules that have a mean ratio, the highest first.
pub(super) fn ranked<'s, 'a>(study: &'s Study<'a>) -> Vec<&'s Variant<'a>> {
    let rules = study.variants.iter().filter(|variant| is_rule(variant));
    let mut rated: Vec<_> = rules.filter_map(|rule| Some((rule.summary().mean_ratio()?, rule))).collect();
    rated.sort_by(|a, b| b.0.total_cmp(&a.0));
    rated.into_iter().map(|pair| pair.1).collect()
}

pub(super) fn best(ranked: &[&Variant]) -> Option<String> {
    let (first, others) = ranked.split_first()?;
    let is_behind = |other: &Variant| {
        ratio_difference(first, other).is_some_and(|lead| lead.mean > 0.0 && lead.is_clear == Some(true))
    };
    let close: Vec<&Variant> = others.iter().copied().filter(|other| !is_behind(other)).collect();
    let ties = |other: &&Variant| {
        let pairing = compare(first, other);
        pairing.wins + pairing.losses + pairing.unpaired == 0
    };
    let (leaders, standing) =
        (|| [*first].into_iter().chain(close.iter().copied()), standing(&first.summary()));
    Some(if others.is_empty() {
        format!("{}: its {standing}", first.label)
    } else if close.is_empty() {
        format!("Of the greedy rules that ran, {} does best. Its {standing}", first.label)
    } else if close.iter().all(ties) {
        let (names, mean) = (listed(leaders().map(|rule| &rule.label)), first.summary().mean_text());
        format!("The greedy rules {names} tie on every instance, with a mean ratio of {mean}.")
    } else {
        let means = listed(leaders().map(|rule| format!("{} ({})", rule.label, rule.summary().mean_text())));
        format!("These instances cannot tell which greedy rule has the highest mean ratio: {means}.")
    })
}

/// It names every rule that is enough on a family, and so no winner.
pub(super) fn by_family(study: &Study, rules: &[&Variant]) -> Option<String> {
    if rules.is_empty() || study.families.len() < 2 {
        return None;
    }
    let enough_on = |family: &&str| {
        let enough = |rule: &&Variant| {
            let summary = Summary::of(rule.in_family(family));
            (summary.mean_ratio()? >= ENOUGH).then(|| format!("{} {}", rule.label, summary.mean_text()))
        };
        let enough: Vec<String> = rules.iter().filter_map(enough).collect();
        let of_family = study.instances.iter().filter(|row| row.family == *family);
        let instances = of_family.map(|row| &row.instance).collect::<BTreeSet<_>>().len();
        let few = match instances < LEAST_INSTANCES {
            true => format!("; only {}", counted(instances, "instance")),
            false => String::new(),
        };
        (!enough.is_empty()).then(|| format!("{} ({}{few})", study.style.name(family), enough.join(", ")))
    };
    let places: Vec<String> = study.families.iter().filter_map(enough_on).collect();
    let may = if study.rows.iter().any(|row| row.ratio_is_lower_bound()) {
        "is shown to average"
    } else {
        "averages"
    };
    Some(match places.is_empty() {
        true => format!("No greedy rule that ran {may} {ENOUGH} or more on any family."),
        false => format!("A greedy rule {may} {ENOUGH} or more on {}.", listed(places)),
    })
}
