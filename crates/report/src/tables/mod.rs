//! The tables of a result folder, and their forms for Markdown, LaTeX and a terminal.

mod latex;
mod markdown;
mod table;

pub(super) use latex::caption;
use rayon::prelude::*;
pub(super) use table::{Entry, Section, Table};

use super::caveats::{self, BY_WEIGHT, remarks};
use super::interval::LEAST_INSTANCES;
use super::pairs::compare;
use super::study::{Study, Variant};
use super::summary::{Summary, ratio_text};
use super::summary_csv::Cell;
use super::words::{self, NONE};
use lab::experiment::Row;

const FASTER: &str = "On faster machines, compared with normal speed";
const INTERVAL: &str = "95% interval";
const TIME: &str = "median time";
const STATISTICS: [&str; 6] = ["runs", "mean ratio", INTERVAL, "worst", TIME, "unfinished"];
/// With more variants than this, each is compared only with the first ones.
const MOST_OPPONENTS: usize = 30;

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
    let sections = by_speed(study, |variant| {
        let summary = variant.summary();
        let [runs, mean, _, worst, time, _] = statistics(&summary, None);
        // With no bound to divide by, the value is all there is to compare.
        let value = summary.mean(Row::value).filter(|_| summary.rated() == 0);
        let value = Entry::number(value.map(|value| format!("{value:.1}")).unwrap_or_default(), value);
        vec![vec![
            Entry::text(&variant.label),
            runs,
            value,
            mean,
            worst,
            time,
            Entry::text(remarks(&summary)),
        ]]
    });
    let value = if study.weighted { "mean weight" } else { "mean jobs" };
    let columns = vec!["algorithm", "runs", value, "mean ratio", "worst", "median time", "remarks"];
    table(study, ("brief", ""), columns, sections, caveats::of_runs(study))
}

/// The page's table of the cells of the grid.
pub(super) fn of_cells(study: &Study, cells: &[Cell]) -> Table {
    let entries = |Cell { summary, interval }: &Cell| {
        let row = summary.rows[0];
        let load = Entry::number(row.load.map(|load| load.to_string()).unwrap_or_default(), row.load);
        let mut entries = vec![Entry::text(study.style.name(&row.family)), Entry::text(&row.parameters)];
        entries.extend([row.n, row.c, row.m].map(Entry::count));
        entries.extend([load, Entry::text(study.style.label(row, None))]);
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
    table(study, ("cells", "Each cell of the grid"), columns, sections, Vec::new())
}

/// Its name, its title and its notes say whether it is by weight, and the notes explain its marks.
fn table(
    study: &Study,
    (name, title): (&str, &str),
    columns: Vec<&'static str>,
    sections: Vec<Section>,
    own_notes: Vec<String>,
) -> Table {
    let (name, title) = (format!("{name}{}", study.suffix), study.titled(title));
    let mut table = Table { name, title, columns, sections, notes: Vec::new() }.pruned();
    let has = |title: &str, test: fn(&str) -> bool| {
        let column = table.columns.iter().position(|column| *column == title);
        column.is_some_and(|column| table.rows().any(|row| test(&row[column].text)))
    };
    let mut notes = Vec::from_iter(study.weighted.then(|| BY_WEIGHT.to_owned()));
    if table.columns.iter().any(|title| title.ends_with("ratio")) {
        notes.extend(caveats::of_ratios(study));
    }
    notes.extend(has(TIME, |time| time.starts_with('≥')).then(|| caveats::STOPPED_TIME.into()));
    notes.extend(
        has(TIME, |time| time.ends_with(words::WHOLE_PROCESS)).then(|| caveats::WHOLE_PROCESS_NOTE.into()),
    );
    notes.extend(
        has(INTERVAL, |ends| ends == NONE)
            .then(|| format!("An interval needs {LEAST_INSTANCES} instances with a ratio.")),
    );
    table.notes = [notes, own_notes].concat();
    table
}

fn by_algorithm(study: &Study) -> Table {
    let sections = by_speed(study, |variant| {
        let summary = variant.summary();
        vec![
            [Entry::text(&variant.label)]
                .into_iter()
                .chain(statistics(&summary, summary.interval()))
                .collect(),
        ]
    });
    let names = ("algorithms", "Ratio and time of each algorithm, over all instances");
    table(study, names, [&["algorithm"][..], &STATISTICS].concat(), sections, Vec::new())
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
                [study.style.name(family), &variant.label]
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
    table(study, ("families", "Ratio and time in each family"), columns, sections, Vec::new())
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
    let more = if study.weighted { "weight" } else { "jobs" };
    let mut notes = vec![format!(
        "A win is more {more} on time on the same instance. An instance is unpaired if either has no schedule for it."
    )];
    if opponents.len() > MOST_OPPONENTS + 1 {
        notes.push(format!("Each is compared with the first {MOST_OPPONENTS} only."));
    }
    let columns = vec!["algorithm", "against", "wins", "ties", "losses", "unpaired"];
    table(study, ("pairs", "Wins, ties and losses"), columns, sections, notes)
}

fn worst(study: &Study) -> Table {
    let sections = by_speed(study, |variant| {
        let entries = |row: &Row| {
            let count =
                |value: Option<f64>| Entry::number(value.map_or(NONE.into(), |v| v.to_string()), value);
            let names = [&variant.label, &row.instance].map(Entry::text);
            let counts = [Some(row.m as f64), row.value(), row.value_optimum()].map(count);
            [&names[..], &counts, &[Entry::number(ratio_text(row), row.ratio)]].concat()
        };
        variant.summary().worst().map(entries).into_iter().collect()
    });
    let value = if study.weighted { "weight" } else { "on time" };
    let columns = vec!["algorithm", "instance", "m", value, "optimum", "ratio"];
    table(study, ("worst", "The worst instance of each algorithm"), columns, sections, Vec::new())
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
    let range = interval.map_or(NONE.into(), |ends| words::interval(ends, summary.against_bound() > 0));
    [
        Entry::count(summary.runs()),
        Entry::number(summary.mean_text(), summary.mean_ratio()),
        Entry::number(range, interval.map(|interval| interval.0)),
        Entry::number(summary.worst_text(), summary.ratio_quantile(0.0)),
        Entry::number(summary.median_time_text(), time),
        Entry::text(summary.not_ok().unwrap_or_default()),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::summary_table;
    use crate::testing::row;
    use solve::Status;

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
