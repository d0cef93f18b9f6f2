//! Text, lists, tables and figures as HTML.

use crate::report::ReportError;
use crate::report::draw::{COLUMN_WIDTH, Format};
use crate::report::figures::Figure;
use crate::report::tables::{Entry, Table};

pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// `text` in an element; `tag` may carry attributes.
pub(super) fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{}>\n", escape(text), tag.split(' ').next().unwrap_or(tag))
}

pub(super) fn note(text: &str) -> String {
    element("p class=note", text)
}

/// Nothing, if there are no items.
pub(super) fn list(class: &str, items: &[String]) -> String {
    let items: String = items.iter().map(|item| element("li", item)).collect();
    if items.is_empty() { items } else { format!("<ul class={class}>\n{items}</ul>\n") }
}

/// Links to the files beside the page that share a stem, which is one of ours and needs no escaping.
pub(super) fn links<'e>(stem: &str, extensions: impl IntoIterator<Item = &'e str>) -> String {
    let link = |extension: &str| format!(r#"<a href="{stem}.{extension}">{}</a>"#, extension.to_uppercase());
    extensions.into_iter().map(link).collect::<Vec<_>>().join(" · ")
}

pub(super) fn figure(figure: &Figure) -> Result<String, ReportError> {
    let canvas = figure.chart.draw();
    let svg = String::from_utf8(canvas.render(Format::Svg)?).map_err(ReportError::draw)?;
    let (title, caption) = (escape(&figure.title), escape(&figure.caption));
    let svg = svg.replacen("<svg ", &format!(r#"<svg role="img" aria-label="{title}" "#), 1);
    let files = links(
        &format!("figures/{}", figure.name),
        Format::ALL.iter().map(|format| format.extension()).chain(["csv"]),
    );
    let class = if canvas.width > COLUMN_WIDTH { " class=wide" } else { "" };
    Ok(format!(
        "<figure{class}>\n{svg}<figcaption><b>{title}.</b> {caption} {files}</figcaption>\n</figure>\n"
    ))
}

/// `files` is HTML that follows the notes.
pub(super) fn table(table: &Table, files: &str) -> String {
    let classes: Vec<&str> =
        table.numeric().into_iter().map(|right| if right { " class=n" } else { "" }).collect();
    let heading = |(title, class)| format!("<th{class}><button>{}</button>", escape(title));
    let headings: String = table.columns.iter().copied().zip(&classes).map(heading).collect();
    let mut html = element("h3", table.title)
        + &format!("<div class=scroll><table id={}>\n<thead><tr>{headings}\n", table.name);
    for section in &table.sections {
        html += "<tbody>\n";
        if !section.heading.is_empty() {
            html += &format!("<tr><th colspan={}>{}\n", classes.len(), escape(section.heading));
        }
        for row in &section.rows {
            html += &format!(
                "<tr>{}\n",
                row.iter().zip(&classes).map(|(entry, class)| cell(entry, class)).collect::<String>()
            );
        }
    }
    html + &format!("</table></div>\n<p class=note>{} {files}</p>\n", escape(&table.notes.join(" ")))
}

/// A number with a unit is sorted by its value; any other by the digits that it starts with.
fn cell(entry: &Entry, class: &str) -> String {
    let value =
        entry.number.filter(|_| entry.text.contains(' ')).map(|number| format!(" data-v={number:.3e}"));
    format!("<td{class}{}>{}", value.unwrap_or_default(), escape(&entry.text))
}
