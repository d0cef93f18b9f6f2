//! The rows that a report is asked to show.

use std::collections::BTreeSet;

use super::factor::Factor;
use super::words::listed;
use formats::quoted;
use lab::{PlotOptions, Row};

/// What the vertical axes are called in a label.
const MEASURES: [&str; 6] = ["ratio", "loss", "gap", "time", "entries", "depth"];

/// Whether `name` is the family or the group of `row`.
pub(super) fn is_in(row: &Row, name: &str) -> bool {
    row.family == name || !name.is_empty() && row.group == name
}

/// Whether the report covers the family or the group of `row`.
pub(super) fn has_instance(options: &PlotOptions, row: &Row) -> bool {
    options.family.as_ref().is_none_or(|names| names.iter().any(|name| is_in(row, name)))
}

/// Whether the report shows the algorithm of `row`, at its settings.
pub(super) fn shows_variant(options: &PlotOptions, row: &Row) -> bool {
    options.algo.as_ref().is_none_or(|names| names.contains(&row.algorithm)) && meets(options, row, true)
}

/// Whether `row` meets the conditions on settings, or those on instances. A row without the factor
/// does, so that `eps=0.2` keeps the algorithms that ptas is compared with.
pub(super) fn meets(options: &PlotOptions, row: &Row, on_settings: bool) -> bool {
    options.conditions.iter().all(|(key, values)| {
        let value = Factor::named(key)[usize::from(on_settings)].of(row);
        value.is_none_or(|value| values.binary_search_by(|v| v.total_cmp(&value)).is_ok())
    })
}

/// A sentence on the conditions, which a figure would not show by itself.
pub(super) fn conditions_note(options: &PlotOptions) -> Option<String> {
    let spelt = |(key, values): &(String, Vec<f64>)| {
        format!("{} = {}", Factor::named(key)[1].symbol(), listed(values))
    };
    let conditions: Vec<String> = options.conditions.iter().map(spelt).collect();
    (!conditions.is_empty()).then(|| format!("Only the runs with {}.", conditions.join("; ")))
}

/// A sentence for each name or condition in `options` that nothing in `rows` answers to.
pub(super) fn unmatched(options: &PlotOptions, rows: &[Row]) -> Vec<String> {
    let algorithms: BTreeSet<&str> = rows.iter().map(|row| row.algorithm.as_str()).collect();
    let families: BTreeSet<&str> =
        rows.iter().flat_map(|row| [&*row.family, &row.group]).filter(|name| !name.is_empty()).collect();
    let parameters = rows.iter().flat_map(Row::parameter_values).map(|pair| pair.0);
    let parameters = parameters.chain(rows.iter().flat_map(Row::setting_values).map(|pair| pair.0));
    let keys: BTreeSet<&str> = Factor::FIXED.iter().map(|factor| factor.key()).chain(parameters).collect();

    let mut unmatched = unknown("algorithm", options.algo.iter().flatten(), &algorithms);
    unmatched.extend(unknown("family", options.family.iter().flatten(), &families));
    unmatched.extend(unknown("group", options.tune_on.iter(), &families));
    if let Some(group) =
        options.tune_on.as_ref().filter(|group| !rows.is_empty() && rows.iter().all(|row| is_in(row, group)))
    {
        unmatched.push(format!(
            "all instances are in {}, so tuning on it leaves none to report on",
            quoted(group)
        ));
    }
    unmatched.extend(unknown("key", options.conditions.iter().map(|pair| &pair.0), &keys));
    for (key, wanted) in options.conditions.iter().filter(|pair| keys.contains(pair.0.as_str())) {
        let values = Factor::named(key).map(|factor| factor.values(rows)).concat();
        if !values.iter().any(|value| wanted.contains(value)) {
            let values = if values.is_empty() { "none".into() } else { listed(values) };
            unmatched.push(format!("no row has {key} = {}; its values are {values}", listed(wanted)));
        }
    }
    let nameable = [algorithms, families, keys, MEASURES.into()].into_iter().flatten().collect();
    unmatched.extend(unknown(
        "algorithm, family or axis",
        options.labels.iter().map(|pair| &pair.0),
        &nameable,
    ));
    unmatched
}

/// A sentence for each of the `wanted` names that is not `known`.
pub(super) fn unknown<'w>(
    what: &str,
    wanted: impl Iterator<Item = &'w String>,
    known: &BTreeSet<&str>,
) -> Vec<String> {
    let sentence = |name: &String| {
        let known =
            if known.is_empty() { "none".into() } else { Vec::from_iter(known.iter().copied()).join(", ") };
        format!("these rows have no {what} {}; they have {known}", quoted(name))
    };
    wanted.filter(|name| !known.contains(name.as_str())).map(sentence).collect()
}
