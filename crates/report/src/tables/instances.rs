//! A line for each instance: what is known of it, and what each algorithm found.

use std::collections::BTreeSet;

use lab::{Row, Worth};

use super::entries::time;
use super::table::{Entry, Line, Table};
use crate::ranking::Ranking;
use crate::study::{Trial, Variant, panel};
use crate::summary::{Summary, is_stopped, is_whole_process};
use crate::words::listed;

/// A paper lists its files, but not thousands of generated instances.
const MOST_GENERATED: usize = 200;

pub(super) fn table(ranking: &Ranking) -> Table {
    let (study, mut generated) = (ranking.study, 0);
    let variants =
        Vec::from_iter(ranking.places.iter().map(|place| (place.variant, place.variant.has_repeats())));
    let mut lines = Vec::new();
    let mut instances = Vec::from_iter(study.instances.iter().enumerate().filter(|_| !variants.is_empty()));
    instances.sort_by_cached_key(|(_, row)| study.panels.iter().position(|&place| place == panel(row)));
    for (instance, &row) in instances {
        let is_listed = row.is_from_file() || row.best_known.or(row.known_bound).is_some();
        generated += usize::from(!is_listed);
        if is_listed || generated <= MOST_GENERATED {
            lines.push(line(
                row,
                study.best[instance],
                variants.iter().map(|&(variant, repeats)| (variant, repeats, variant.on(instance))),
            ));
        }
    }
    let sources = BTreeSet::from_iter(
        study.instances.iter().map(|row| &row.known_source).filter(|source| !source.is_empty()),
    );
    let notes = [
        (true, "Bold: the best value that any run found. A time is the mean of the runs.".into()),
        (!sources.is_empty(), format!("Known values are from {}.", listed(sources))),
        (
            generated > MOST_GENERATED,
            format!(
                "These are the first {MOST_GENERATED} of {generated} generated instances; runs.csv has all."
            ),
        ),
    ];
    super::table(study, "instances", "Results on each instance", lines)
        .noting(notes.into_iter().filter(|note| note.0).map(|note| note.1))
}

fn line<'v, 'a: 'v>(
    row: &Row,
    best: Option<Worth>,
    variants: impl Iterator<Item = (&'v Variant<'a>, bool, Option<&'v Trial<'a>>)>,
) -> Line {
    let mut line = Line::default()
        .with("instance", &*row.instance)
        .with("m", row.m)
        .with("known value", row.best_known)
        .with("known bound", row.known_bound)
        .with("optimum", row.value_optimum());
    let mut best_is_shown = false;
    for (variant, has_repeats, trial) in variants {
        let runs = Summary::of(trial.iter().flat_map(|trial| trial.runs.iter().copied()));
        let own = runs.rows.iter().filter_map(|row| row.worth()).reduce(|a, b| if b > a { b } else { a });
        best_is_shown |= own == best;
        let failure = || runs.rows.first().map(|row| row.status.to_string()).as_deref().into();
        let mean = trial.filter(|_| has_repeats).and_then(|trial| trial.worth).map(|(_, mean)| mean);
        let seconds = runs.seconds_quantile(0.5);
        line = line
            .under(&variant.label)
            .with("best", own.zip(best).map_or_else(failure, |(own, best)| value(row, own, best)))
            .with(
                "mean",
                mean.map(|mean| {
                    rounded_down(mean).noting(runs.count(|row| row.value().is_none()) > 0, FAILED)
                }),
            )
            .with(
                "time",
                seconds.map(|seconds| {
                    time(seconds, runs.count(is_stopped) > 0, runs.count(is_whole_process) > 0)
                }),
            );
    }
    // Another setting, or an algorithm that is not shown, may hold the best value or a record.
    line.under("other runs").with("best", best.filter(|_| !best_is_shown).map(|best| value(row, best, best)))
}

const FAILED: &str = "A repeat with no schedule counts as 0 in the mean.";

fn value(row: &Row, Worth { required, value }: Worth, best: Worth) -> Entry {
    if required < best.required {
        let entry = Entry::number(format!("({value})"), Some(value));
        return entry.noting(true, "In brackets: with fewer required jobs on time than the best schedule.");
    }
    let is_above = |limit: Option<f64>| limit.is_some_and(|limit| value > limit);
    let (mark, note) = match (is_above(row.known_bound), is_above(row.best_known)) {
        (true, _) => (
            "!!",
            "!! marks a verified schedule ABOVE THE KNOWN BOUND, which is then wrong or is for other jobs.",
        ),
        (_, true) => ("*", "An asterisk marks a new record: a verified schedule that beats the known value."),
        _ => ("", ""),
    };
    Entry::number(format!("{value}{mark}"), Some(value))
        .bold(value == best.value)
        .noting(!mark.is_empty(), note)
}

/// To one decimal, or three if it is small. A mean below the best never reads as the best.
fn rounded_down(mean: f64) -> Entry {
    let decimals = if mean < 10.0 { 3 } else { 1 };
    let unit = 10f64.powi(decimals);
    Entry::number(format!("{:.*}", decimals as usize, (mean * unit + 1e-6).floor() / unit), Some(mean))
}
