//! `report.html`, one file that needs no other and no network, and its overview for a notebook.

mod findings;
mod html;
mod provenance;
mod runs;
mod warnings;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::contents::{Part, Report};
use super::interval::LEAST_INSTANCES;
use super::{ReportError, summary_csv, tables};
use lab::experiment::Folder;

/// Keeps the page light however many rows there are.
const MOST_CELLS: usize = 1_000;
/// The first of each kind that a study has is in its overview.
const MAIN_FIGURES: [&str; 3] = ["ratio-by-family", "loss-vs-", "time-vs-"];

/// Nothing is fetched, whatever a name in the rows may hold.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
/// Styles only what is inside an element of the class `throughput-lab`.
const STYLE: PreEscaped<&str> = PreEscaped(include_str!("style.css"));

pub(super) fn document(report: &Report, folder: &Folder) -> Result<String, ReportError> {
    let title = folder.plan.title.as_deref().unwrap_or("Throughput maximization: results");
    let sections = [
        ("findings", "Findings", findings(report)?),
        ("figures", "Figures", each_part(report, |part| figures(report, part))?),
        ("tables", "Tables", html! { (method()) (each_part(report, |part| Ok(all_tables(part)))?) }),
        ("instances", "Worst instances", each_part(report, |part| Ok(runs::of(folder, &part.study)))?),
        ("provenance", "Provenance", provenance::of(folder)),
    ];
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { (title) }
                style { (STYLE) }
            }
            body.throughput-lab {
                h1 { (title) }
                nav { @for (id, name, _) in &sections { a href={ "#" (id) } { (name) } " " } }
                @for (id, name, content) in &sections { "\n" h2 id=(id) { (name) } "\n" (content) }
                script { (PreEscaped(include_str!("tables.js"))) }
            }
        }
        "\n"
    };
    Ok(page.into_string())
}

/// It has no script and no link, as it may be shown far from its folder.
pub(super) fn overview(report: &Report) -> Result<String, ReportError> {
    let of_part = |part: &Part| {
        let first = |kind: &&str| report.shown_figures(part).find(|figure| figure.name.starts_with(kind));
        Ok(html! {
            @if let Some(table) = part.tables.first() { (html::table(table, html! {})) }
            div.figures { @for figure in MAIN_FIGURES.iter().filter_map(first) { (html::figure(figure, html! {})?) } }
        })
    };
    Ok(html! { div.throughput-lab { style { (STYLE) } (findings(report)?) (each_part(report, of_part)?) } }
        .into_string())
}

/// Under a heading each, where some rows have weights and some have none.
fn each_part(
    report: &Report,
    content: impl Fn(&Part) -> Result<Markup, ReportError>,
) -> Result<Markup, ReportError> {
    Ok(html! {
        @for part in &report.parts {
            @if report.parts.len() > 1 {
                h3.part { @if part.study.weighted { "Instances with weights" } @else { "Instances without weights" } }
            }
            (content(part)?)
        }
    })
}

fn findings(report: &Report) -> Result<Markup, ReportError> {
    let of_part = |part: &Part| {
        Ok(html! {
            (html::list("caveats", &warnings::of_runs(&part.study)))
            (html::list("findings", &findings::all(&part.study)))
        })
    };
    Ok(html! { (html::list("caveats", &warnings::of_report(report))) (each_part(report, of_part)?) })
}

fn figures(report: &Report, part: &Part) -> Result<Markup, ReportError> {
    let extensions = || report.formats.iter().map(|format| format.extension()).chain(["csv"]);
    Ok(html! {
        div.figures {
            @for figure in report.shown_figures(part) {
                (html::figure(figure, html::links(&format!("figures/{}", figure.name), extensions()))?)
            }
        }
    })
}

fn method() -> Markup {
    html! {
        p.note {
            "A ratio is a schedule's value over the optimum. An interval needs " (LEAST_INSTANCES) " instances, and a "
            "file counts once however many values of m it ran at. Each end is Student's, after one more instance is "
            "added beyond all that were seen, so that it holds where most ratios are 1. A run that a limit stopped "
            "counts with what it had by then; one that was skipped or failed is counted, but enters no mean. Click a "
            "heading to sort."
        }
    }
}

fn all_tables(Part { study, tables, .. }: &Part) -> Markup {
    let cells = summary_csv::cells(study);
    let mut of_cells = tables::of_cells(study, &cells[..cells.len().min(MOST_CELLS)]);
    if cells.len() > MOST_CELLS {
        of_cells
            .notes
            .push(format!("These are the first {MOST_CELLS} of {} cells; summary.csv has all.", cells.len()));
    }
    html! {
        @for table in tables { (html::table(table, html::links(&format!("tables/{}", table.name), ["md", "tex"]))) }
        (html::table(&of_cells, html::links("summary", ["csv"])))
    }
}
