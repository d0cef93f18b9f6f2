//! The tables of a result folder, and their forms for Markdown, LaTeX and a terminal.

mod latex;
mod markdown;
mod table;

use lab::Row;
pub(super) use latex::caption;
use rayon::prelude::*;
use table::Line;
pub(super) use table::{Entry, Table};

use super::caveats::{self, BY_WEIGHT};
use super::pairs::compare;
use super::study::{Study, Variant};
use super::summary::{Summary, is_whole_process, ratio_text};
use super::{interval, words};

/// With more variants than this, each is compared only with the first ones.
const MOST_OPPONENTS: usize = 30;
/// Keeps the page light however many rows there are.
const MOST_CELLS: usize = 1_000;

/// The tables that are written as files.
pub(super) fn all(study: &Study, timing_note: &str) -> Vec<Table> {
    let mut tables = vec![by_algorithm(study), by_family(study), pairs(study), worst(study)];
    let on_runs = [caveats::of_runs(study), vec![timing_note.into()]].concat();
    for timed in &mut tables[..2] {
        timed.notes.extend(on_runs.iter().filter(|note| !note.is_empty()).cloned());
    }
    tables.retain(|table| !table.sections.is_empty());
    tables
}

/// The table for a terminal.
pub(super) fn brief(study: &Study) -> Table {
    let line = |variant: &Variant| {
        let summary = variant.summary();
        // With no bound to divide by, the value is all there is to compare.
        let value = summary.mean(Row::value).filter(|_| summary.rated() == 0);
        named(variant)
            .with("runs", summary.runs())
            .with(
                if study.weighted { "mean weight" } else { "mean jobs" },
                value.map(|value| Entry::decimal(value, 1)),
            )
            .with("mean ratio", mean_ratio(&summary))
            .with("worst", worst_ratio(&summary))
            .with("median time", median_time(&summary))
            .with("remarks", &*caveats::remarks(&summary))
    };
    table(study, "brief", "", study.variants.iter().map(line).collect()).noting(caveats::of_runs(study))
}

/// The page's table of the cells of the grid.
pub(super) fn of_cells(study: &Study) -> Table {
    let line = |summary: &Summary| {
        let row = summary.rows[0];
        let line =
            Line::of(row).with("family", study.style.name(&row.family)).with("parameters", &*row.parameters);
        let line = line.with("n", row.n).with("c", row.c).with("m", row.m).with("load", row.load);
        statistics(line.with("algorithm", &*study.style.label(row, None)), summary)
    };
    let cells = study.cells();
    let cut = format!("These are the first {MOST_CELLS} of {} cells; summary.csv has all.", cells.len());
    let lines = cells.iter().take(MOST_CELLS).map(line).collect();
    table(study, "cells", "Each cell of the grid", lines).noting((cells.len() > MOST_CELLS).then_some(cut))
}

fn by_algorithm(study: &Study) -> Table {
    let lines = study.variants.par_iter().map(|variant| statistics(named(variant), &variant.summary()));
    table(study, "algorithms", "Ratio and time of each algorithm, over all instances", lines.collect())
}

fn by_family(study: &Study) -> Table {
    let line = |family: &str, variant: &Variant| {
        let summary = Summary::of(variant.rows.iter().copied().filter(|row| row.family == family));
        let line = Line::of(summary.rows.first()?).with("family", study.style.name(family));
        Some(statistics(line.with("algorithm", &*variant.label), &summary))
    };
    let lines = study
        .families
        .par_iter()
        .flat_map_iter(|family| study.variants.iter().filter_map(|variant| line(family, variant)));
    table(study, "families", "Ratio and time in each family", lines.collect())
}

fn pairs(study: &Study) -> Table {
    let (opponents, mut lines) = (study.at_speed(false), Vec::new());
    for variant in &study.variants {
        for other in opponents.iter().take_while(|other| other.label != variant.label).take(MOST_OPPONENTS) {
            let pairing = compare(variant, other);
            let line = named(variant).with("against", &*other.label).with("wins", pairing.wins);
            lines.push(
                line.with("ties", pairing.ties)
                    .with("losses", pairing.losses)
                    .with("unpaired", pairing.unpaired),
            );
        }
    }
    let more = if study.weighted { "weight" } else { "jobs" };
    let win = format!("A win is more {more} on time on the same instance.");
    table(study, "pairs", "Wins, ties and losses", lines)
        .noting([win, "An instance is unpaired if either has no schedule for it.".into()])
        .noting(
            (opponents.len() > MOST_OPPONENTS + 1)
                .then(|| format!("Each is compared with the first {MOST_OPPONENTS} only.")),
        )
}

fn worst(study: &Study) -> Table {
    let line = |variant: &Variant| {
        let row = variant.summary().worst()?;
        let line = named(variant).with("instance", &*row.instance).with("m", row.m);
        let line = line.with(if study.weighted { "weight" } else { "on time" }, row.value());
        let optimum = row.value_optimum().map_or(words::NONE.into(), Entry::from);
        Some(line.with("optimum", optimum).with("ratio", Entry::number(ratio_text(row), row.ratio)))
    };
    table(
        study,
        "worst",
        "The worst instance of each algorithm",
        study.variants.iter().filter_map(line).collect(),
    )
}

/// Its name, its title and its notes say whether it is by weight.
fn table(study: &Study, name: &str, title: &str, lines: Vec<Line>) -> Table {
    let mut table = Table::new(format!("{name}{}", study.suffix), study.titled(title), lines);
    if table.columns.iter().any(|title| title.ends_with("ratio")) {
        table.notes.splice(..0, caveats::of_ratios(study));
    }
    table.notes.splice(..0, study.weighted.then(|| BY_WEIGHT.into()));
    table
}

fn named(variant: &Variant) -> Line {
    Line::of(variant.rows[0]).with("algorithm", &*variant.label)
}

/// Adds the columns that describe any group of runs.
fn statistics(line: Line, summary: &Summary) -> Line {
    let interval = match summary.interval() {
        Some(ends) => Entry::number(words::interval(ends, summary.against_bound() > 0), Some(ends.0)),
        None => Entry::from(words::NONE).noting(true, interval::TOO_FEW),
    };
    line.with("runs", summary.runs())
        .with("mean ratio", mean_ratio(summary))
        .with("95% interval", interval)
        .with("worst", worst_ratio(summary))
        .with("median time", median_time(summary))
        .with("unfinished", summary.not_ok().as_deref())
}

/// Marked if any ratio in it is against a bound.
fn mean_ratio(summary: &Summary) -> Entry {
    let text = summary.mean_ratio().map(|mean| words::marked_ratio(mean, summary.against_bound() > 0));
    Entry::number(text.unwrap_or(words::NONE.into()), summary.mean_ratio())
}

/// If it is against an optimum it is exact, as no ratio against a bound can turn out lower.
fn worst_ratio(summary: &Summary) -> Entry {
    summary.worst().map_or(words::NONE.into(), |row| Entry::number(ratio_text(row), row.ratio))
}

fn median_time(summary: &Summary) -> Entry {
    let Some(median) = summary.seconds_quantile(0.5) else { return words::NONE.into() };
    let (cut, whole) = (summary.median_time_is_cut(), summary.count(is_whole_process) > 0);
    let text = [
        if cut { "≥" } else { "" },
        &words::duration(median),
        if whole { caveats::WHOLE_PROCESS } else { "" },
    ];
    Entry::number(text.concat(), Some(median))
        .noting(cut, caveats::STOPPED_TIME)
        .noting(whole, caveats::WHOLE_PROCESS_NOTE)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::summary_table;
    use crate::testing::row;
    use solve::Status;

    #[test]
    fn one_ratio_against_a_bound_marks_the_mean() {
        let rows = [row("a", "x", 5, 10), model::with!(row("b", "x", 9, 10); optimum: None)];
        let summary = Summary::of(&rows);
        assert_eq!([mean_ratio(&summary).text, worst_ratio(&summary).text], ["≥0.700", "0.500"]);
    }

    #[test]
    fn a_median_time_that_a_limit_shortened_is_marked() {
        let median = |stopped: [bool; 3]| {
            let run = |k: usize| {
                let status = if stopped[k] { Status::Timeout } else { Status::Ok };
                model::with!(row(&k.to_string(), "x", 5, 10); status, seconds: Some(1.0 + k as f64))
            };
            median_time(&Summary::of(&[0, 1, 2].map(run))).text
        };
        let cases = [[false, false, true], [false, true, true], [true, false, false]];
        assert_eq!(cases.map(median), ["2.00 s", "≥2.00 s", "≥2.00 s"]);
    }

    #[test]
    fn the_terminal_table_marks_bounds_counts_failures_and_sets_faster_machines_apart() {
        let rows = [
            model::with!(row("i", "bicriteria", 12, 10); speed: Some(1.5)),
            model::with!(row("i", "exact", 10, 10); upper_bound: Some(10)),
            model::with!(row("j", "exact", 9, 10); optimum: None, status: Status::Budget),
            model::with!(row("i", "peer", 8, 10); claimed_bound: Some(8), claim_refuted: Some(true)),
            Row::blank("j", "peer", Status::Error),
        ];
        let expected = "\
algorithm             runs  mean ratio   worst  median time  remarks
exact                    2      ≥0.950  ≥0.900     ≥1.00 ms  1 proved optimal, 1 budget
peer                     2       0.800   0.800      1.00 ms  1 with a REFUTED bound, 1 error

On faster machines, compared with normal speed:
bicriteria speed=1.5     1       1.200   1.200      1.00 ms
≥: some optima are unproved, so the ratio is against a bound and may be higher.
≥ before a time: a limit stopped some runs, so the time to finish is longer.";
        assert_eq!(summary_table(&rows), expected);
    }
}
