//! `report.html`, one file that needs no other and no network, and its overview for a notebook.

mod html;
mod provenance;
mod runs;

use html::{Html, tag};
use lab::Folder;

use super::draw::extension;
use super::report::{Part, Report};
use super::{caveats, selection, tables};

/// The first of each kind that a study has is in its overview.
const MAIN_FIGURES: [&str; 3] = ["ratio-by-family", "loss-vs-", "time-vs-"];

const METHOD: &str = "A ratio is a schedule's value over the optimum. A file counts once however many values of \
    m it ran at. Each end of an interval is Student's, after one more instance is added beyond all that were \
    seen, so that it holds where most ratios are 1. A run that a limit stopped counts with what it had by then; \
    one that was skipped or failed is counted, but enters no mean. Click a heading to sort.";

/// By its policy nothing is fetched, whatever a name in the rows may hold.
const META: &str = r#"<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">"#;
/// Styles only what is inside an element of the class `throughput-lab`.
const STYLE: &str = concat!("<style>", include_str!("style.css"), "</style>");

pub(super) fn document(report: &Report, folder: &Folder) -> String {
    let title = folder.plan.title.as_deref().unwrap_or("Throughput maximization: results");
    let sections = [
        ("findings", "Findings", findings(report)),
        ("figures", "Figures", each_part(report, |part| figures(report, part))),
        ("tables", "Tables", html::note(METHOD) + each_part(report, all_tables)),
        ("instances", "Worst instances", each_part(report, |part| runs::of(folder, &part.study))),
        ("provenance", "Provenance", provenance::of(folder)),
    ];
    let nav = Html::from_iter(sections.iter().map(|(id, name, _)| tag(&format!("a href=\"#{id}\""), name)));
    let sections =
        Html::from_iter(sections.map(|(id, name, content)| tag(&format!("h2 id=\"{id}\""), name) + content));
    let head = Html(format!("{META}{STYLE}")) + tag("title", title);
    let body =
        tag("h1", title) + tag("nav", nav) + sections + tag("script", Html(include_str!("tables.js").into()));
    let page = tag("html lang=\"en\"", tag("head", head) + tag("body class=\"throughput-lab\"", body));
    format!("<!DOCTYPE html>{}\n", page.0)
}

/// It has no script and no link, as it may be shown far from its folder.
pub(super) fn overview(report: &Report) -> String {
    let of_part = |part: &Part| {
        let first = |kind: &&str| report.shown_figures(part).find(|figure| figure.name.starts_with(kind));
        let figures =
            MAIN_FIGURES.iter().filter_map(first).map(|figure| html::figure(figure, Html::default()));
        let table = part.tables.first().map(|table| html::table(table, Html::default()));
        table.unwrap_or_default() + tag("div class=\"figures\"", Html::from_iter(figures))
    };
    tag("div class=\"throughput-lab\"", Html(STYLE.into()) + findings(report) + each_part(report, of_part)).0
}

/// Under a heading each, where some rows have weights and some have none.
fn each_part(report: &Report, content: impl Fn(&Part) -> Html) -> Html {
    let headed = |part: &Part| {
        let heading =
            if part.study.weighted { "Instances with weights" } else { "Instances without weights" };
        Html::from_iter((report.parts.len() > 1).then(|| tag("h3 class=\"part\"", heading))) + content(part)
    };
    report.parts.iter().map(headed).collect()
}

fn findings(report: &Report) -> Html {
    html::list("caveats", &warnings(report))
        + each_part(report, |part| html::list("caveats", &caveats::warnings(&part.study)))
}

/// On the folder as a whole, and on what the options left out.
fn warnings(report: &Report) -> Vec<String> {
    let Report { provenance, parts, rows, .. } = report;
    let mut warnings = provenance.caveats();
    warnings.extend(
        Some(caveats::of_timing(provenance)).filter(|note| !note.is_empty() && !provenance.mixed_timings),
    );
    let shown: usize = parts.iter().map(|part| part.study.rows.len()).sum();
    if shown < rows.len() {
        let conditions = selection::conditions_note(report.options).unwrap_or_default();
        warnings.push(format!("This report shows {shown} of the {} runs. {conditions}", rows.len()));
    }
    warnings.extend(report.unmet.iter().map(|wish| format!("The plan's [plot] table was not met: {wish}.")));
    warnings
}

fn figures(report: &Report, part: &Part) -> Html {
    let extensions = || report.formats.iter().map(|&kind| extension(kind)).chain(["csv"]);
    let figures = report.shown_figures(part);
    let figures = figures
        .map(|figure| html::figure(figure, html::links(&format!("figures/{}", figure.name), extensions())));
    tag("div class=\"figures\"", Html::from_iter(figures))
}

fn all_tables(Part { study, tables, .. }: &Part) -> Html {
    let tables = tables
        .iter()
        .map(|table| html::table(table, html::links(&format!("tables/{}", table.name), ["md", "tex"])));
    Html::from_iter(tables) + html::table(&tables::of_cells(study), html::links("summary", ["csv"]))
}
