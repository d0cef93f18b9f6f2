//! Lists, tables and figures as HTML. All text is escaped, but for what is marked `PreEscaped`.

use maud::{Markup, PreEscaped, html};

use crate::ReportError;
use crate::draw::COLUMN_WIDTH;
use crate::figures::Figure;
use crate::tables::{Entry, Table};

/// Nothing, if there are no items.
pub(super) fn list(class: &str, items: &[String]) -> Markup {
    html! {
        @if !items.is_empty() { ul class=(class) { @for item in items { li { (item) } "\n" } } }
    }
}

/// Links to the files beside the page that share a stem.
pub(super) fn links<'e>(stem: &str, extensions: impl IntoIterator<Item = &'e str>) -> Markup {
    html! {
        @for (index, extension) in extensions.into_iter().enumerate() {
            @if index > 0 { " · " }
            a href={ (stem) "." (extension) } { (extension.to_uppercase()) }
        }
    }
}

/// `files` follows the caption.
pub(super) fn figure(figure: &Figure, files: Markup) -> Result<Markup, ReportError> {
    let (svg, wide) = (figure.svg()?, figure.chart.width() > COLUMN_WIDTH);
    Ok(html! {
        figure.wide[wide] id=(figure.name) {
            div role="img" aria-label=(figure.title) { (PreEscaped(svg)) }
            figcaption { b { (figure.title) "." } " " (figure.caption) " " (figure.caveat) " " (files) }
        }
        "\n"
    })
}

/// `files` follows the notes.
pub(super) fn table(table: &Table, files: Markup) -> Markup {
    let classes: Vec<Option<&str>> = table.numeric().into_iter().map(|right| right.then_some("n")).collect();
    html! {
        h3 { (table.title) }
        div.scroll {
            table id=(table.name) {
                thead { tr { @for (title, class) in table.columns.iter().zip(&classes) {
                    th class=[class] { button { (title) } }
                } } }
                @for section in &table.sections {
                    tbody {
                        @if !section.heading.is_empty() { tr { th colspan=(classes.len()) { (section.heading) } } }
                        @for row in &section.rows {
                            "\n"
                            tr { @for (entry, class) in row.iter().zip(&classes) {
                                td class=[class] data-v=[sort_value(entry)] { (entry.text) }
                            } }
                        }
                    }
                }
            }
        }
        p.note { (table.notes.join(" ")) " " (files) }
        "\n"
    }
}

/// A number with a unit is sorted by its value; any other by the digits that it starts with.
fn sort_value(entry: &Entry) -> Option<String> {
    entry.number.filter(|_| entry.text.contains(' ')).map(|number| format!("{number:.3e}"))
}
