//! `report.html`: one file that needs no other, and no network.

mod findings;
mod html;
mod warnings;

use html::{element, escape, links, list, note};

use super::figures::Figure;
use super::study::{Study, label};
use super::summary::{RESAMPLES, ratio_text};
use super::summary_csv::Cell;
use super::tables::{self, Table};
use super::{ReportError, words};
use crate::experiment::{Folder, Row};
use crate::formats::counted;
use crate::solve::Status;

/// Limits that keep the page light however many rows there are.
const MOST_CELLS: usize = 1_000;
const MOST_RUNS_LISTED: usize = 40;
const WORST_OF_EACH: usize = 3;

/// Nothing is fetched, whatever a name in the rows may hold.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub(super) fn write(
    folder: &Folder,
    study: &Study,
    figures: &[Figure],
    tables: &[Table],
    cells: &[Cell],
) -> Result<String, ReportError> {
    let title = escape(folder.plan.title.as_deref().unwrap_or("Throughput maximization: results"));
    let figures: String = figures.iter().map(html::figure).collect::<Result<_, _>>()?;
    let caveats = list("caveats", &warnings::all(study, &folder.provenance));
    let sections = [
        ("findings", "Findings", caveats + &list("findings", &findings::all(study))),
        ("figures", "Figures", format!("<div class=figures>\n{figures}</div>\n")),
        ("tables", "Tables", all_tables(study, tables, cells)),
        ("instances", "Worst instances", worst_runs(folder, study) + &faulty_runs(folder)),
        ("provenance", "Provenance", provenance(folder)),
    ];
    let nav: String = sections.iter().map(|(id, name, _)| format!("<a href=#{id}>{name}</a> ")).collect();
    let body: String =
        sections.iter().map(|(id, name, html)| format!("<h2 id={id}>{name}</h2>\n{html}")).collect();
    let (style, script) = (include_str!("style.css"), include_str!("tables.js"));
    Ok(format!(
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n\
         <meta name=viewport content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=Content-Security-Policy content=\"{POLICY}\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n<h1>{title}</h1>\n<nav>{nav}</nav>\n\
         {body}<script>\n{script}</script>\n</html>\n"
    ))
}

fn all_tables(study: &Study, tables: &[Table], cells: &[Cell]) -> String {
    let method = format!(
        "A ratio is throughput over the optimum. An interval is the percentile bootstrap's, from {RESAMPLES} seeded \
         resamples; with fewer than about 20 runs it tends to be too narrow. A run that a limit stopped counts with \
         what it had by then; one that was skipped or failed is counted, but enters no mean. Click a heading to sort."
    );
    let written = tables
        .iter()
        .map(|table| html::table(table, &links(&format!("tables/{}", table.name), ["md", "tex"])));
    let mut of_cells = tables::of_cells(study, &cells[..cells.len().min(MOST_CELLS)]);
    if cells.len() > MOST_CELLS {
        of_cells
            .notes
            .push(format!("These are the first {MOST_CELLS} of {} cells; summary.csv has all.", cells.len()));
    }
    note(&method) + &written.collect::<String>() + &html::table(&of_cells, &links("summary", ["csv"]))
}

fn worst_runs(folder: &Folder, study: &Study) -> String {
    let each = (MOST_RUNS_LISTED / study.variants.len().max(1)).clamp(1, WORST_OF_EACH);
    let mut html = String::new();
    for variant in study.variants.iter().take(MOST_RUNS_LISTED) {
        let mut rows: Vec<(f64, &Row)> = variant
            .rows
            .iter()
            .filter_map(|row| Some((row.ratio?, *row)))
            .filter(|run| run.0 < 1.0)
            .collect();
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        html.extend(rows.first().map(|_| element("h3", &variant.label)));
        for (_, row) in rows.into_iter().take(each) {
            let optimum = row
                .optimum
                .map_or("an unproved optimum".into(), |optimum| format!("an optimum of {optimum}"));
            let jobs = row.throughput.unwrap_or(0);
            html += &run(
                folder,
                row,
                &format!("ratio {}, with {jobs} on time against {optimum}", ratio_text(row)),
            );
        }
    }
    if html.is_empty() {
        return element("p", "No run has a ratio below 1.");
    }
    note(
        "Under each are two commands, to be run inside this folder: one gives the instance, the other repeats the run.",
    ) + &html
}

/// The runs that failed, or claimed a bound that is false.
fn faulty_runs(folder: &Folder) -> String {
    let rows: Vec<&Row> = folder
        .rows
        .iter()
        .filter(|row| row.status == Status::Error || row.claim_refuted == Some(true))
        .collect();
    let entry = |row: &&Row| {
        let cause = match row.claimed_bound.filter(|_| row.status != Status::Error) {
            Some(bound) => format!("a verified schedule beats its claimed bound of {bound}"),
            None => row.message.clone(),
        };
        run(folder, row, &format!("{}: {cause}", label(row, None)))
    };
    let mut html: String = rows.iter().take(MOST_RUNS_LISTED).map(entry).collect();
    if rows.len() > MOST_RUNS_LISTED {
        html += &note(&format!("runs.csv has {}.", counted(rows.len() - MOST_RUNS_LISTED, "more such row")));
    }
    if rows.is_empty() { html } else { element("h3", "Failed runs and refuted bounds") + &html }
}

fn run(folder: &Folder, row: &Row, remark: &str) -> String {
    element("p", &format!("{} (m = {}): {remark}", row.instance, row.m))
        + &element("pre", &folder.instance_command(row))
        + &element("pre", &folder.rerun_command(row))
}

fn provenance(folder: &Folder) -> String {
    let made = &folder.provenance;
    let mut facts = vec![
        ("program", format!("throughput-lab {}", made.program_version)),
        ("solver version", made.solver_version.clone()),
        ("result format", made.format.to_string()),
        ("date", made.date.clone()),
        ("processor", made.processor.clone()),
        ("profile", made.profile.clone()),
    ];
    facts.extend(made.conditions.iter().map(|(name, value)| (name.as_str(), value.clone())));
    facts.extend(made.sittings.iter().take(MOST_RUNS_LISTED).map(|sitting| {
        let shard = sitting.shard.as_ref().map(|shard| format!(", shard {shard}")).unwrap_or_default();
        let machine = words::listed([&sitting.processor, &sitting.system, &sitting.compiler]);
        ("sweep", format!("{}: {} on {machine}{shard}", sitting.date, counted(sitting.threads, "thread")))
    }));
    let facts: String =
        facts.iter().map(|(name, value)| element("dt", name) + &element("dd", value)).collect();
    format!("<dl>\n{facts}</dl>\n")
        + &element("p", "To run the experiment again, from inside this folder:")
        + &element("pre", "throughput-lab sweep --config experiment.toml --out ../again")
        + &format!(
            "<details><summary>experiment.toml</summary>\n{}</details>\n",
            element("pre", &folder.plan_text)
        )
}
