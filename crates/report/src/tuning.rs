//! Which setting stands for an algorithm that has many.

use std::collections::{BTreeMap, BTreeSet};

use formats::counted;

use super::study::{Study, Variant};
use super::words::listed;

/// With more settings of one algorithm than this, every algorithm is shown at its best only.
const MOST_SETTINGS: usize = 4;

/// Lets only the best setting of each algorithm lead, if there are many or if `tuning` names a group and
/// holds its runs. Notes in `study.choice` how they were chosen.
pub(super) fn choose(study: &mut Study, tuning: Option<(&str, &Study)>) {
    let mut algorithms: BTreeMap<_, Vec<&mut Variant>> = BTreeMap::new();
    for variant in study.variants.iter_mut().chain(&mut study.hidden) {
        // Machines of another speed pose another problem, and are no setting to choose.
        algorithms
            .entry((variant.algorithm(), variant.rows[0].speed.map(f64::to_bits)))
            .or_default()
            .push(variant);
    }
    let count = |variants: &Vec<&mut Variant>| {
        BTreeSet::from_iter(variants.iter().map(|variant| &variant.rows[0].settings)).len()
    };
    if tuning.is_none() && algorithms.values().all(|variants| count(variants) <= MOST_SETTINGS) {
        return;
    }
    let tried = tuning.iter().flat_map(|(_, tuning)| tuning.variants.iter().chain(&tuning.hidden));
    let tried = BTreeMap::from_iter(tried.map(|variant| (variant.rows[0].label(), variant)));
    let (mut apart, mut on_same) = (Vec::new(), Vec::new());
    for ((algorithm, _), variants) in algorithms.iter_mut().filter(|(_, variants)| variants.len() > 1) {
        let twin = |variant: &Variant| tried.get(&variant.rows[0].label()).copied();
        let is_tuned = variants.iter().any(|variant| twin(variant).is_some());
        // A setting that the user picked by a condition comes first.
        let merits = variants.iter().map(|variant| {
            (variant.shown, if is_tuned { twin(variant).map(merit) } else { Some(merit(variant)) })
        });
        let best = merits
            .enumerate()
            .reduce(|best, next| if next.1 > best.1 { next } else { best })
            .map(|best| best.0);
        for (index, variant) in variants.iter_mut().enumerate() {
            (variant.leads, variant.tuning_score) = (Some(index) == best, twin(variant).map(Variant::score));
        }
        if variants.iter().any(|variant| variant.shown) {
            let name = format!("{} (of {})", study.style.name(algorithm), variants.len());
            if is_tuned { apart.push(name) } else { on_same.push(name) }
        }
    }

    if let Some((group, tuning)) = tuning {
        let instances =
            format!("{} of {}", counted(tuning.instances.len(), "instance"), study.style.name(group));
        study.choice.push(match apart.is_empty() {
            true => format!("The {instances} are left out, though there was no setting to choose on them."),
            false => format!("The best setting of {} was chosen on the {instances}. All results are from the other instances.", listed(apart)),
        });
        let seen = BTreeSet::from_iter(tuning.instances.iter().map(|row| &row.instance_hash));
        let copies = study.instances.iter().filter(|row| seen.contains(&row.instance_hash)).count();
        study.choice.extend((copies > 0).then(|| {
            format!("That group also holds copies of {copies} of them, which flatters the choice.")
        }));
    }
    if !on_same.is_empty() {
        study.advice =
            Some("To choose on one group of instances and report on the others, use --tune-on GROUP.".into());
        study.choice.push(format!(
            "The best setting of {} was chosen on the same instances that it is reported on, so its results and \
             p-values flatter it.",
            listed(on_same)
        ));
    }
}

/// The total score, so that a missing run is no gain. Of two equal settings the faster is the better.
fn merit(variant: &Variant) -> (f64, f64) {
    let total: f64 = variant.trials.iter().map(|trial| trial.score).sum();
    ((total * 1e9).round(), -variant.summary().seconds_quantile(0.5).unwrap_or(f64::INFINITY))
}
