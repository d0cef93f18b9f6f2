//! The tables of a result folder, and their forms for Markdown, LaTeX and a terminal.

mod entries;
mod instances;
mod latex;
mod markdown;
mod ranking;
mod records;
mod table;
#[cfg(test)]
mod tests;

use entries::{mean_ratio, median_time, primal_integral, ratio_interval, time, worst_ratio};
pub(super) use latex::caption;
pub(super) use ranking::{brief, settings};
use rayon::prelude::*;
pub use records::TableData;
pub(super) use records::standings;
use table::Line;
pub(super) use table::{Column, Entry, Table};

use super::caveats::{self, BY_WEIGHT, REPEATS};
use super::ranking::Ranking;
use super::study::{Study, Variant, has_panel};
use super::summary::{Summary, is_stopped, ratio_text};
use super::words;

/// Keeps the page light however many rows there are.
const MOST_CELLS: usize = 1_000;

/// The tables that are written as files. The first is the ranking, unless there are no rows.
pub(super) fn all(ranking: &Ranking, timing_note: &str) -> Vec<Table> {
    let (study, on_runs) = (ranking.study, caveats::of_runs(ranking.study));
    let timed = |table: Table| table.noting((!timing_note.is_empty()).then(|| timing_note.into()));
    let mut tables = vec![
        timed(ranking::ranking(ranking).noting(on_runs.clone())),
        timed(settings(study, usize::MAX)),
        timed(by_algorithm(study).noting(on_runs.clone())),
        timed(effort(study)),
        timed(by_family(study).noting(on_runs)),
        ranking::pairs(ranking),
        timed(instances::table(ranking)),
        worst(study),
    ];
    tables.retain(|table| !table.sections.is_empty());
    tables
}

/// The page's table of the cells of the grid.
pub(super) fn of_cells(study: &Study) -> Table {
    let line = |summary: &Summary| {
        let row = summary.rows[0];
        let line = in_panel(study, row).with("parameters", &*row.parameters);
        let line = line.with("n", row.n).with("c", row.c).with("m", row.m).with("load", row.load);
        statistics(line.with("algorithm", &*study.style.label(row, None)), summary)
    };
    let cells = study.cells();
    let cut = format!("These are the first {MOST_CELLS} of {} cells; summary.csv has all.", cells.len());
    let lines = cells.iter().take(MOST_CELLS).map(line).collect();
    table(study, "cells", "Each cell of the grid", lines).noting((cells.len() > MOST_CELLS).then_some(cut))
}

fn by_algorithm(study: &Study) -> Table {
    let line = |variant: &Variant| {
        let summary = variant.summary();
        let least = summary.ratio_quantile(0.0).filter(|_| variant.has_repeats());
        let entry =
            |least| Entry::number(words::marked_ratio(least, summary.against_bound() > 0), Some(least));
        statistics(named(variant), &summary).with("worst mean", least.map(entry))
    };
    let lines = study.variants.par_iter().map(line).collect();
    table(study, "algorithms", "Ratio and time of each algorithm, over all instances", lines)
}

fn by_family(study: &Study) -> Table {
    let line = |place, variant: &Variant| {
        let summary = Summary::of(variant.rows.iter().copied().filter(|row| has_panel(row, place)));
        Some(statistics(in_panel(study, summary.rows.first()?).with("algorithm", &*variant.label), &summary))
    };
    let lines = study
        .panels
        .par_iter()
        .flat_map_iter(|&place| study.leaders().filter_map(move |variant| line(place, variant)));
    table(study, "families", "Ratio and time in each family", lines.collect())
}

/// Empty if the rows record nothing but the time.
fn effort(study: &Study) -> Table {
    let line = |variant: &Variant| {
        let summary = variant.summary();
        let mebibytes = summary.peak_memory().map(|bytes| bytes as f64 / f64::from(1 << 20));
        named(variant)
            .with("primal integral", primal_integral(&summary))
            .with("median time", median_time(&summary))
            .with(
                "median CPU time",
                summary
                    .median_cpu_seconds()
                    .map(|seconds| time(seconds, summary.count(is_stopped) > 0, false)),
            )
            .with("peak memory", mebibytes.map(|size| Entry::number(format!("{size:.1} MiB"), Some(size))))
            .with("unfinished", summary.not_ok().as_deref())
    };
    let is_recorded = study
        .rows
        .iter()
        .any(|row| row.primal_integral.or(row.cpu_seconds).is_some() || row.peak_memory.is_some());
    table(
        study,
        "effort",
        "Primal integral, time and memory",
        study.leaders().filter(|_| is_recorded).map(line).collect(),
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
    table(study, "worst", "The worst instance of each algorithm", study.leaders().filter_map(line).collect())
}

/// Its name, its title and its notes say whether it is by weight. The notes open with how settings were chosen.
fn table(study: &Study, name: &str, title: &str, lines: Vec<Line>) -> Table {
    let mut table = Table::new(format!("{name}{}", study.suffix), study.titled(title), lines);
    if table.columns.iter().any(|column| column.title.ends_with("ratio")) {
        table.notes.splice(..0, caveats::of_ratios(study));
    }
    let has_repeats = name != "worst" && study.variants.iter().any(Variant::has_repeats);
    let general = [(study.weighted, BY_WEIGHT), (has_repeats, REPEATS)].into_iter().filter(|note| note.0);
    table.notes.splice(..0, study.choice.iter().cloned().chain(general.map(|note| note.1.into())));
    table
}

fn in_panel(study: &Study, row: &lab::Row) -> Line {
    Line::of(row).with("family", study.style.name(&row.family)).with("group", study.style.name(&row.group))
}

fn named(variant: &Variant) -> Line {
    Line::of(variant.rows[0]).with("algorithm", &*variant.label)
}

/// Adds the columns that describe any group of runs.
fn statistics(line: Line, summary: &Summary) -> Line {
    line.with("runs", summary.runs())
        .with("mean ratio", mean_ratio(summary))
        .with("95% interval", ratio_interval(summary))
        .with("worst", worst_ratio(summary))
        .with("median time", median_time(summary))
        .with("unfinished", summary.not_ok().as_deref())
}
