//! The tables of a result folder, and their forms for Markdown, LaTeX and a terminal.

mod latex;
mod markdown;
mod table;

use rayon::prelude::*;
pub(super) use table::{Entry, Section, Table};

use super::pairs::compare;
use super::study::{Study, Variant, label};
use super::summary::{Summary, claims_optimal, ratio_text};
use super::summary_csv::Cell;
use super::words::{self, NONE};
use crate::experiment::Row;

const FASTER: &str = "On faster machines, compared with normal speed";
const STATISTICS: [&str; 6] = ["runs", "mean ratio", "95% interval", "worst", "median time", "unfinished"];
/// With more variants than this, each is compared only with the first ones.
const MOST_OPPONENTS: usize = 30;

/// The tables that are written as files.
pub(super) fn all(study: &Study, timing_note: &str) -> Vec<Table> {
    let mut tables = vec![by_algorithm(study), by_family(study), pairs(study), worst(study)];
    for timed in &mut tables[..2] {
        timed.notes.extend((!timing_note.is_empty()).then(|| timing_note.into()));
    }
    tables.retain(|table| !table.sections.is_empty());
    tables
}

/// The table for a terminal.
pub(super) fn brief(study: &Study) -> Table {
    let sections = by_speed(study, |variant| {
        let summary = Summary::of(variant.rows.iter().copied());
        let [runs, mean, _, worst, time, _] = statistics(&summary, None);
        // With no bound to divide by, throughput is all there is to compare.
        let jobs = summary.mean_throughput().filter(|_| summary.rated() == 0);
        let jobs = Entry::number(jobs.map(|jobs| format!("{jobs:.1}")).unwrap_or_default(), jobs);
        vec![vec![Entry::text(&variant.label), runs, jobs, mean, worst, time, Entry::text(remarks(&summary))]]
    });
    let columns = vec!["algorithm", "runs", "mean jobs", "mean ratio", "worst", "median time", "remarks"];
    Table { name: "brief", title: "", columns, sections, notes: ratio_notes(study) }.pruned()
}

/// The page's table of the cells of the grid.
pub(super) fn of_cells(study: &Study, cells: &[Cell]) -> Table {
    let entries = |Cell { summary, interval }: &Cell| {
        let row = summary.rows[0];
        let load = Entry::number(row.load.map(|load| load.to_string()).unwrap_or_default(), row.load);
        let mut entries = vec![Entry::text(&row.family), Entry::text(&row.parameters)];
        entries.extend([row.n, row.c, row.m].map(Entry::count));
        entries.extend([load, Entry::text(label(row, None))]);
        entries.extend(statistics(summary, *interval));
        entries
    };
    let section = |heading, normal: bool| Section {
        heading,
        rows: cells
            .iter()
            .filter(|cell| cell.summary.rows[0].at_normal_speed() == normal)
            .map(entries)
            .collect(),
    };
    let columns = [&["family", "parameters", "n", "c", "m", "load", "algorithm"][..], &STATISTICS].concat();
    let sections = vec![section("", true), section(FASTER, false)];
    Table { name: "cells", title: "Each cell of the grid", columns, sections, notes: ratio_notes(study) }
        .pruned()
}

fn by_algorithm(study: &Study) -> Table {
    let sections = by_speed(study, |variant| {
        let summary = Summary::of(variant.rows.iter().copied());
        vec![
            [Entry::text(&variant.label)]
                .into_iter()
                .chain(statistics(&summary, summary.interval()))
                .collect(),
        ]
    });
    let (title, columns) =
        ("Ratio and time of each algorithm, over all instances", [&["algorithm"][..], &STATISTICS].concat());
    Table { name: "algorithms", title, columns, sections, notes: ratio_notes(study) }.pruned()
}

fn by_family(study: &Study) -> Table {
    let section = |heading, faster| {
        let variants = study.at_speed(faster);
        let groups: Vec<_> = study
            .families
            .iter()
            .flat_map(|family| variants.iter().map(move |variant| (*family, *variant)))
            .collect();
        let entries = |&(family, variant): &(&str, &Variant)| {
            let summary =
                Some(Summary::of(variant.in_family(family))).filter(|summary| summary.runs() > 0)?;
            Some(
                [family, &variant.label]
                    .map(Entry::text)
                    .into_iter()
                    .chain(statistics(&summary, summary.interval()))
                    .collect(),
            )
        };
        Section { heading, rows: groups.par_iter().filter_map(entries).collect() }
    };
    let columns = [&["family", "algorithm"][..], &STATISTICS].concat();
    let sections = vec![section("", false), section(FASTER, true)];
    Table {
        name: "families",
        title: "Ratio and time in each family",
        columns,
        sections,
        notes: ratio_notes(study),
    }
    .pruned()
}

fn pairs(study: &Study) -> Table {
    let opponents = study.at_speed(false);
    let sections = by_speed(study, |variant| {
        let earlier = opponents.iter().take_while(|other| other.label != variant.label).take(MOST_OPPONENTS);
        let entries = |other: &&Variant| {
            let pairing = compare(variant, other);
            let mut entries = vec![Entry::text(&variant.label), Entry::text(&other.label)];
            entries.extend([pairing.wins, pairing.ties, pairing.losses, pairing.unpaired].map(Entry::count));
            entries
        };
        earlier.map(entries).collect()
    });
    let mut notes = vec!["A win is more jobs on time on the same instance. An instance is unpaired if either has no schedule for it.".to_owned()];
    if opponents.len() > MOST_OPPONENTS + 1 {
        notes.push(format!("Each is compared with the first {MOST_OPPONENTS} only."));
    }
    let columns = vec!["algorithm", "against", "wins", "ties", "losses", "unpaired"];
    Table { name: "pairs", title: "Wins, ties and losses", columns, sections, notes }.pruned()
}

fn worst(study: &Study) -> Table {
    let sections = by_speed(study, |variant| {
        let entries = |row: &Row| {
            let count = |count: Option<usize>| count.map_or(Entry::text(NONE), Entry::count);
            let names = [&variant.label, &row.instance].map(Entry::text);
            let counts = [Some(row.m), row.throughput, row.optimum].map(count);
            [&names[..], &counts, &[Entry::number(ratio_text(row), row.ratio)]].concat()
        };
        Summary::of(variant.rows.iter().copied()).worst().map(entries).into_iter().collect()
    });
    let columns = vec!["algorithm", "instance", "m", "on time", "optimum", "ratio"];
    Table {
        name: "worst",
        title: "The worst instance of each algorithm",
        columns,
        sections,
        notes: ratio_notes(study),
    }
    .pruned()
}

/// The rows of each variant, with those on faster machines in a section of their own.
fn by_speed(study: &Study, rows: impl Fn(&Variant) -> Vec<Vec<Entry>> + Sync) -> Vec<Section> {
    let section = |(heading, faster)| Section {
        heading,
        rows: study.at_speed(faster).into_par_iter().flat_map_iter(&rows).collect(),
    };
    [("", false), (FASTER, true)].map(section).into()
}

/// The entries under [`STATISTICS`].
fn statistics(summary: &Summary, interval: Option<(f64, f64)>) -> [Entry; 6] {
    let time = summary.seconds_quantile(0.5);
    let range =
        interval.map_or(NONE.into(), |(low, high)| format!("{}–{}", words::ratio(low), words::ratio(high)));
    [
        Entry::count(summary.runs()),
        Entry::number(summary.mean_text(), summary.mean_ratio()),
        Entry::number(range, interval.map(|interval| interval.0)),
        Entry::number(summary.worst_text(), summary.ratio_quantile(0.0)),
        Entry::number(time.map_or(NONE.into(), words::duration), time),
        Entry::text(summary.not_ok()),
    ]
}

/// What was proved, promised or claimed, and how the unfinished runs ended.
fn remarks(summary: &Summary) -> String {
    let promised = summary.count(|row| row.certified.is_some());
    let counts = [
        (summary.count(|row| row.certified == Some(true)), "certified"),
        (summary.count(|row| row.certified == Some(false)), "NOT certified"),
        (if promised == 0 { summary.count(Row::proved_optimal) } else { 0 }, "proved optimal"),
        (summary.count(claims_optimal), "optimal by its own claim"),
        (summary.count(|row| row.claim_refuted == Some(true)), "with a REFUTED bound"),
        (
            if summary.rated() > 0 {
                summary.count(|row| row.throughput.is_some() && row.ratio.is_none())
            } else {
                0
            },
            "with no ratio",
        ),
    ];
    let counts = counts.into_iter().filter(|pair| pair.0 > 0).map(|(count, what)| format!("{count} {what}"));
    counts.chain(Some(summary.not_ok()).filter(|text| !text.is_empty())).collect::<Vec<_>>().join(", ")
}

fn ratio_notes(study: &Study) -> Vec<String> {
    let mut notes = Vec::new();
    if study.rows.iter().any(Row::ratio_is_lower_bound) {
        notes.push("≥: some optima are unproved, so the ratio is against a bound and may be higher.".into());
    }
    if study.rows.iter().any(|row| row.throughput.is_some() && row.ratio.is_none()) {
        notes.push("A ratio needs a proven bound on its instance: run exact too.".into());
    }
    notes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::summary_table;
    use crate::report::testing::row;
    use crate::solve::Status;

    #[test]
    fn the_terminal_table_marks_bounds_counts_failures_and_sets_faster_machines_apart() {
        let rows = [
            Row { speed: Some(1.5), ..row("i", "bicriteria", 12, 10) },
            Row { upper_bound: Some(10), ..row("i", "exact", 10, 10) },
            Row { optimum: None, status: Status::Budget, ..row("j", "exact", 9, 10) },
            Row { claimed_bound: Some(8), claim_refuted: Some(true), ..row("i", "peer", 8, 10) },
            Row::blank("j", "peer", Status::Error),
        ];
        let expected = "\
algorithm             runs  mean ratio   worst  median time  remarks
exact                    2      ≥0.950  ≥0.900      1.00 ms  1 proved optimal, 1 budget
peer                     2       0.800   0.800      1.00 ms  1 with a REFUTED bound, 1 error

On faster machines, compared with normal speed:
bicriteria speed=1.5     1       1.200   1.200      1.00 ms
≥: some optima are unproved, so the ratio is against a bound and may be higher.";
        assert_eq!(summary_table(&rows), expected);
    }
}
