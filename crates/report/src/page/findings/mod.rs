//! The page's first sentences. Each is computed from the rows, and is left out if they cannot bear it.
//! A difference is called one only if its 95% interval leaves out 0.

mod effect;
mod greedy;
#[cfg(test)]
mod tests;

use crate::caveats::{self, BY_WEIGHT, PaperUse};
use crate::interval::LEAST_INSTANCES;
use crate::pairs::{compare, time_difference};
use crate::study::{Study, Variant};
use crate::summary::{Summary, claims_optimal};
use crate::words::{duration, rounded};
use formats::counted;

/// No more variants than this get a sentence each.
const MOST_NAMED: usize = 10;

pub(super) fn all(study: &Study) -> Vec<String> {
    let rules = greedy::ranked(study);
    let exact = study.variants.iter().find(|variant| variant.algorithm() == "exact");
    let is_other = |variant: &&Variant| {
        !greedy::is_rule(variant) && variant.algorithm() != "exact" && variant.summary().rated() > 0
    };
    let others: Vec<&Variant> = study.variants.iter().filter(is_other).collect();

    let mut findings = vec![scope(study)];
    findings.extend(greedy::best(&rules));
    findings.extend(greedy::by_family(study, &rules));
    findings.extend(
        others.iter().take(MOST_NAMED).map(|variant| portrait(variant, rules.first().copied(), exact)),
    );
    if others.len() > MOST_NAMED {
        findings.push(format!(
            "The tables have {}.",
            counted(others.len() - MOST_NAMED, "more algorithm or setting")
        ));
    }
    findings.extend(caveats::search_note(study.rows.iter().copied(), &study.style));
    findings.extend(exact.and_then(cost_of_exact));
    findings.extend(study.varied().into_iter().filter_map(|factor| effect::of(study, factor)));
    findings
}

fn scope(study: &Study) -> String {
    let (runs, instances) = (counted(study.rows.len(), "run"), counted(study.instances.len(), "instance"));
    let proved = study.proved();
    let mut sentences = vec![format!("{runs} on {instances}; the optimum is proved on {proved} of them.")];
    if study.rows.iter().any(|row| row.ratio_is_lower_bound()) {
        sentences.push("Elsewhere a ratio is against a proven bound, and is marked ≥.".into());
    } else if proved < study.instances.len() {
        sentences.push("Elsewhere no run proved a bound, so there is no ratio: run exact too.".into());
    }
    sentences.extend(study.certificates());
    sentences.extend(study.weighted.then(|| BY_WEIGHT.into()));
    sentences.join(" ")
}

/// What follows "Its" in a sentence on the mean and the worst ratio.
fn standing(summary: &Summary) -> String {
    let of = if summary.rated() < summary.runs() {
        format!(", over the {} of its {} runs that have one", summary.rated(), summary.runs())
    } else {
        String::new()
    };
    format!("mean ratio is {} and its worst {}{of}.", summary.mean_text(), summary.worst_text())
}

/// An algorithm's quality, its promise, and how it compares with a greedy rule and with `exact`.
fn portrait(variant: &Variant, rule: Option<&Variant>, exact: Option<&Variant>) -> String {
    let summary = variant.summary();
    let lead = match variant.is_faster() {
        true => " runs on faster machines than the optimum, so its ratio can pass 1. Its",
        false => ": its",
    };
    let mut sentences = vec![format!("{}{lead} {}", variant.label, standing(&summary))];
    if summary.count(|row| row.certified.is_some()) > 0 {
        let certified = summary.count(|row| row.certified == Some(true));
        sentences.push(format!("It certified 1 − ε on {certified} of {}.", counted(summary.runs(), "run")));
    }
    sentences.extend(PaperUse::of(variant.rows.iter().copied()).sentence(""));
    if summary.count(|row| row.value_claimed().is_some()) > 0 {
        sentences.push(format!(
            "It calls {} of its schedules optimal; that is its own claim, and no ratio rests on it.",
            summary.count(claims_optimal)
        ));
    }
    if let Some(rule) = rule {
        let pairing = compare(variant, rule);
        sentences.push(format!(
            "Against {} it wins {}, ties {} and loses {}.",
            rule.label, pairing.wins, pairing.ties, pairing.losses
        ));
    }
    sentences.extend(exact.and_then(|exact| speed_against(variant, exact)));
    sentences.join(" ")
}

fn speed_against(variant: &Variant, exact: &Variant) -> Option<String> {
    let name = &exact.label;
    if variant.summary().times_whole_process() {
        return Some(format!(
            "Its times are of the whole process, start-up included, so none is compared with {name}."
        ));
    }
    let difference = time_difference(variant, exact)?;
    let stopped = variant.summary().stopped() + exact.summary().stopped() > 0;
    let method = if stopped { "; a stopped run counts with the time that it had taken" } else { "" };
    let (times, way) =
        (rounded(difference.mean.abs().exp()), if difference.mean > 0.0 { "slower" } else { "faster" });
    Some(match difference.is_clear {
        Some(true) => format!("It is {times} times {way} than {name} (geometric mean{method})."),
        Some(false) => format!("Its time cannot be told from that of {name}."),
        None => format!("It takes {LEAST_INSTANCES} instances to compare its time with that of {name}."),
    })
}

fn cost_of_exact(exact: &Variant) -> Option<String> {
    let summary = exact.summary();
    let [median, most] = [summary.seconds_quantile(0.5)?, summary.seconds_quantile(1.0)?].map(duration);
    Some(format!(
        "{} proves {} of {} optima. Its median run takes {median} and its longest {most}.",
        exact.label,
        summary.count(|row| row.proved_optimal()),
        summary.runs()
    ))
}
