//! `report.html`, one file that needs no other and no network, and its overview for a notebook.

mod html;
mod provenance;
mod runs;

use html::{Html, tag};
use lab::Folder;

use super::draw::extension;
use super::figures::Figure;
use super::report::{Part, Report};
use super::{caveats, selection, tables};

/// Besides the main figure, an overview has the first figure of each list of kinds.
const OVERVIEW: [[&str; 2]; 2] = [["gap-vs-time", "loss-vs-"], ["scatter", "time-vs-"]];

const METHOD: &str = "A ratio is a schedule's value over the optimum. Most ratios of a good algorithm are 1, and a \
    small sample can miss its rare losses, so the usual 95% interval of a mean would be too narrow. Each end here \
    is Student's, after one made-up instance is added on that side: two jobs' share, and at least 0.05, beyond \
    all that were seen. An interval can therefore reach below the worst run. A file counts once, however many \
    repeats and values of m it ran at. A run that a limit stopped counts with what it had by then. Click a \
    heading to sort.";

/// By its policy nothing is fetched, whatever a name in the rows may hold.
const META: &str = r#"<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">"#;
/// Styles only what is inside an element of the class `throughput-lab`.
const STYLE: &str = concat!("<style>", include_str!("style.css"), "</style>");

pub(super) fn document(report: &Report, folder: &Folder) -> String {
    let title = folder.plan.title.as_deref().unwrap_or("Throughput maximization: results");
    let sections = [
        ("findings", "Ranking", opening(report, true)),
        (
            "figures",
            "Figures",
            each_part(report, |part| figures(report, report.shown_figures(part).skip(1), true)),
        ),
        ("tables", "Tables", html::note(METHOD) + each_part(report, other_tables)),
        ("worst-runs", "Worst instances", each_part(report, |part| runs::of(folder, &part.study))),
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
        let first =
            |kind: &&str| report.shown_figures(part).skip(1).find(|figure| figure.name.starts_with(kind));
        figures(report, OVERVIEW.iter().filter_map(|kinds| kinds.iter().find_map(first)), false)
    };
    tag(
        "div class=\"throughput-lab\"",
        Html(STYLE.into()) + opening(report, false) + each_part(report, of_part),
    )
    .0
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

/// Any alarm, the ranking, who won, and the main figure; then the small print.
fn opening(report: &Report, linked: bool) -> Html {
    let of_part = |part: &Part| {
        let Some(ranking) = part.tables.first() else { return tag("p", "There are no runs to show.") };
        let notes = ranking
            .notes
            .iter()
            .filter(|note| !part.study.choice.contains(note))
            .map(|note| format!("{note} "));
        let files = if linked { table_links(ranking) } else { Html::default() };
        html::list("alarms", &caveats::alarms(&part.study))
            + html::grid(ranking)
            + html::list("findings", &part.verdict)
            + html::list("caveats", &[&part.study.choice, part.study.advice.as_slice()].concat())
            + figures(report, report.shown_figures(part).take(1), linked)
            + html::note(tag("b", "The ranking. ") + String::from_iter(notes) + files)
            + html::list("caveats", &caveats::warnings(&part.study))
    };
    let shown = report.parts.iter().flat_map(|part| part.study.rows.iter().copied());
    html::list("alarms", caveats::hidden_alarm(report.rows, shown).as_slice())
        + each_part(report, of_part)
        + html::list("caveats", &warnings(report))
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

fn figures<'f>(report: &Report, figures: impl Iterator<Item = &'f Figure>, linked: bool) -> Html {
    let extensions = || report.formats.iter().map(|&kind| extension(kind)).chain(["csv"]).filter(|_| linked);
    let figures = figures
        .map(|figure| html::figure(figure, html::links(&format!("figures/{}", figure.name), extensions())));
    tag("div class=\"figures\"", Html::from_iter(figures))
}

/// All but the ranking.
fn other_tables(Part { study, tables, .. }: &Part) -> Html {
    let tables = tables.iter().skip(1).map(|table| html::table(table, table_links(table)));
    Html::from_iter(tables) + html::table(&tables::of_cells(study), html::links("summary", ["csv"]))
}

fn table_links(table: &tables::Table) -> Html {
    html::links(&format!("tables/{}", table.name), ["md", "tex"])
}
