//! The page's first sentences. Each is computed from the rows, and is left out if they cannot bear it.

use crate::formats::counted;
use crate::report::factor::Factor;
use crate::report::pairs::compare;
use crate::report::study::{Study, Variant};
use crate::report::summary::{Summary, claims_optimal};
use crate::report::words::{duration, listed, rounded};

const GREEDY: [&str; 3] = ["jackson", "shortest-first", "earliest-finish"];
/// A greedy rule with this mean ratio is called enough.
const ENOUGH: f64 = 0.98;
/// No more variants than this get a sentence each.
const MOST_NAMED: usize = 10;
/// Two values of a factor are compared only with this many runs at each.
const LEAST_RUNS: usize = 5;

/// A variant with a mean ratio.
struct Rated<'s, 'a> {
    variant: &'s Variant<'a>,
    summary: Summary<'a>,
    mean: f64,
}

pub(super) fn all(study: &Study) -> Vec<String> {
    let rated = rate(study, None);
    let greedy = best_greedy(&rated);
    let exact = study.variants.iter().find(|variant| variant.algorithm() == "exact");
    let others: Vec<&Rated> = rated
        .iter()
        .filter(|r| !GREEDY.contains(&r.variant.algorithm()) && r.variant.algorithm() != "exact")
        .collect();

    let mut findings = vec![scope(study)];
    findings.extend(greedy.map(|best| {
        format!("Of the greedy rules that ran, {} does best. {}", best.variant.label, standing(best))
    }));
    findings.extend(greedy_by_family(study));
    findings.extend(others.iter().take(MOST_NAMED).map(|rated| portrait(rated, greedy, exact)));
    if others.len() > MOST_NAMED {
        findings.push(format!(
            "The tables have {}.",
            counted(others.len() - MOST_NAMED, "more algorithm or setting")
        ));
    }
    findings.extend(exact.and_then(cost_of_exact));
    findings.extend(study.varied().into_iter().filter_map(|factor| effect(study, factor)));
    findings
}

fn rate<'s, 'a>(study: &'s Study<'a>, family: Option<&str>) -> Vec<Rated<'s, 'a>> {
    let rated = |variant: &'s Variant<'a>| {
        let summary = Summary::of(
            variant.rows.iter().copied().filter(|row| family.is_none_or(|name| row.family == name)),
        );
        Some(Rated { variant, mean: summary.mean_ratio()?, summary })
    };
    study.variants.iter().filter_map(rated).collect()
}

fn best_greedy<'r, 's, 'a>(rated: &'r [Rated<'s, 'a>]) -> Option<&'r Rated<'s, 'a>> {
    rated
        .iter()
        .filter(|rated| GREEDY.contains(&rated.variant.algorithm()))
        .max_by(|a, b| a.mean.total_cmp(&b.mean))
}

fn scope(study: &Study) -> String {
    let (runs, instances) = (counted(study.rows.len(), "run"), counted(study.instances.len(), "instance"));
    let proved = study.instances.iter().filter(|row| row.optimum.is_some()).count();
    let rest = match study.rows.iter().any(|row| row.ratio_is_lower_bound()) {
        true => " Elsewhere a ratio is against a proven bound, and is marked ≥.",
        false if proved < study.instances.len() => {
            " Elsewhere no run proved a bound, so there is no ratio: run exact too."
        }
        false => "",
    };
    format!("{runs} on {instances}; the optimum is proved on {proved} of them.{rest}")
}

fn standing(Rated { summary, .. }: &Rated) -> String {
    let of = if summary.rated() < summary.runs() {
        format!(", over the {} of its {} runs that have one", summary.rated(), summary.runs())
    } else {
        String::new()
    };
    format!("Its mean ratio is {} and its worst {}{of}.", summary.mean_text(), summary.worst_text())
}

fn greedy_by_family(study: &Study) -> Option<String> {
    let best_in = |family: &&str| {
        let rated = rate(study, Some(family));
        best_greedy(&rated).map(|best| {
            (best.mean, format!("{family} ({}, {})", best.variant.label, best.summary.mean_text()))
        })
    };
    let mut bests: Vec<(f64, String)> = study.families.iter().filter_map(best_in).collect();
    bests.sort_by(|a, b| b.0.total_cmp(&a.0));
    let weakest = &bests.get(1..)?.last()?.1;
    let enough: Vec<&String> = bests.iter().filter(|best| best.0 >= ENOUGH).map(|best| &best.1).collect();
    let places = if enough.is_empty() { "no family".into() } else { listed(enough) };
    Some(format!(
        "A greedy rule averages {ENOUGH} or more on {places}. The best rule is weakest on {weakest}."
    ))
}

/// An algorithm's quality, its promise, and how it compares with the best greedy rule and with `exact`.
fn portrait(rated: &Rated, greedy: Option<&Rated>, exact: Option<&Variant>) -> String {
    let Rated { variant, summary, .. } = rated;
    let apart = if variant.is_faster() {
        " runs on faster machines than the optimum, so its ratio can pass 1."
    } else {
        ":"
    };
    let standing = standing(rated);
    let mut text = format!(
        "{}{apart} {}",
        variant.label,
        if variant.is_faster() { standing } else { standing.replacen('I', "i", 1) }
    );
    if summary.count(|row| row.certified.is_some()) > 0 {
        text += &format!(
            " It certified 1 − ε on {} of {}.",
            summary.count(|row| row.certified == Some(true)),
            counted(summary.runs(), "run")
        );
    }
    if summary.count(|row| row.claimed_bound.is_some()) > 0 {
        text += &format!(
            " It calls {} of its schedules optimal; that is its own claim, and no ratio rests on it.",
            summary.count(claims_optimal)
        );
    }
    if let Some(greedy) = greedy {
        let pairing = compare(variant, greedy.variant);
        text += &format!(
            " Against {} it wins {}, ties {} and loses {}.",
            greedy.variant.label, pairing.wins, pairing.ties, pairing.losses
        );
    }
    text + &exact.and_then(|exact| speed_against(variant, exact)).unwrap_or_default()
}

fn speed_against(variant: &Variant, exact: &Variant) -> Option<String> {
    let factor = compare(variant, exact).time_factor?;
    let (times, way) = if factor >= 1.0 { (factor, "slower") } else { (factor.recip(), "faster") };
    let stopped = Summary::of(variant.rows.iter().chain(&exact.rows).copied()).stopped() > 0;
    let method = if stopped { "; a stopped run counts with the time that it had taken" } else { "" };
    Some(format!(" It is {} times {way} than exact (geometric mean{method}).", rounded(times)))
}

fn cost_of_exact(exact: &Variant) -> Option<String> {
    let summary = Summary::of(exact.rows.iter().copied());
    let [median, most] = [summary.seconds_quantile(0.5)?, summary.seconds_quantile(1.0)?].map(duration);
    let proofs = summary.count(|row| row.proved_optimal());
    Some(format!(
        "exact proves {proofs} of {} optima. Its median run takes {median} and its longest {most}.",
        summary.runs()
    ))
}

/// The variant whose mean ratio differs most between the two ends of a factor's range. Files are
/// left out, as they differ in everything at once.
fn effect(study: &Study, factor: Factor) -> Option<String> {
    let values = factor.values(study.instances.iter().copied().filter(|row| !row.is_from_file()));
    let [first, .., last] = values[..] else { return None };
    let ends = study.at_speed(false).into_iter().filter_map(|variant| {
        let at = |value| {
            Summary::of(
                variant
                    .rows
                    .iter()
                    .copied()
                    .filter(|row| !row.is_from_file() && factor.of(row) == Some(value)),
            )
        };
        let (from, to) = (at(first), at(last));
        let change = (to.mean_ratio()? - from.mean_ratio()?).abs();
        (from.rated().min(to.rated()) >= LEAST_RUNS).then_some((change, variant, from, to))
    });
    let (change, variant, from, to) = ends.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let range = format!("From {} = {first} to {last}", factor.symbol());
    if change == 0.0 {
        return Some(format!("{range}, no mean ratio changes."));
    }
    let (a, b) = from.interval().zip(to.interval())?;
    let doubt = if a.0 <= b.1 && b.0 <= a.1 { " The two intervals overlap." } else { "" };
    Some(format!(
        "{range}, the mean ratio that changes most is that of {}: from {} to {}.{doubt}",
        variant.label,
        from.mean_text(),
        to.mean_text()
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::Row;
    use crate::report::testing::row;

    #[test]
    fn the_findings_follow_the_rows_even_where_they_do_not_flatter() {
        let runs = |k: usize| {
            let (name, c) = (k.to_string(), 2 + k / 5);
            let ptas = Row {
                eps: Some(0.5),
                certified: Some(k > 0),
                seconds: Some(3e-3),
                ..row(&name, "ptas", 9 - c, 10)
            };
            let exact = Row { upper_bound: Some(10), ..row(&name, "exact", 10, 10) };
            [row(&name, "jackson", 7, 10), row(&name, "earliest-finish", 5, 10), ptas, exact]
                .map(|row| Row { c, ..row })
        };
        let rows: Vec<Row> = (0..10).flat_map(runs).collect();
        let expected = [
            "40 runs on 10 instances; the optimum is proved on 10 of them.",
            "Of the greedy rules that ran, jackson does best. Its mean ratio is 0.700 and its worst 0.700.",
            "ptas ε=0.5: its mean ratio is 0.650 and its worst 0.600. It certified 1 − ε on 9 of 10 runs. Against \
             jackson it wins 0, ties 5 and loses 5. It is 3.00 times slower than exact (geometric mean).",
            "exact proves 10 of 10 optima. Its median run takes 1.00 ms and its longest 1.00 ms.",
            "From c = 2 to 3, the mean ratio that changes most is that of ptas ε=0.5: from 0.700 to 0.600.",
        ];
        assert_eq!(all(&Study::new(&rows)), expected);
    }
}
