//! Lists, tables and figures as HTML.

use std::ops::Add;

use crate::draw::COLUMN_WIDTH;
use crate::figures::Figure;
use crate::tables::{Column, Entry, Table};
use crate::words::xml;

/// Markup. Text is escaped as it is converted into this, and so never passes for markup.
#[derive(Default)]
pub(super) struct Html(pub String);

impl<Text: AsRef<str>> From<Text> for Html {
    fn from(text: Text) -> Self {
        Self(xml(text.as_ref()))
    }
}

impl<More: Into<Html>> Add<More> for Html {
    type Output = Self;

    fn add(self, more: More) -> Self {
        Self(self.0 + &more.into().0)
    }
}

impl FromIterator<Html> for Html {
    fn from_iter<Parts: IntoIterator<Item = Html>>(parts: Parts) -> Self {
        Self(parts.into_iter().map(|part| part.0 + "\n").collect())
    }
}

/// An element. `start` is its name, and then any attributes.
pub(super) fn tag(start: &str, content: impl Into<Html>) -> Html {
    let name = start.split(' ').next().unwrap_or(start);
    Html(format!("<{start}>{}</{name}>", content.into().0))
}

/// Text that keeps its lines.
pub(super) fn pre(text: &str) -> Html {
    tag("pre", Html::from_iter(text.lines().map(Html::from)))
}

/// Nothing, if there are no items.
pub(super) fn list(class: &str, items: &[String]) -> Html {
    let list =
        || tag(&format!("ul class=\"{class}\""), Html::from_iter(items.iter().map(|item| tag("li", item))));
    if items.is_empty() { Html::default() } else { list() }
}

/// Links to the files beside the page that share a stem.
pub(super) fn links<'e>(stem: &str, extensions: impl IntoIterator<Item = &'e str>) -> Html {
    let link = |extension: &str| tag(&format!("a href=\"{stem}.{extension}\""), extension.to_uppercase()).0;
    Html(Vec::from_iter(extensions.into_iter().map(link)).join(" · "))
}

/// `files` follows the caption.
pub(super) fn figure(figure: &Figure, files: Html) -> Html {
    let picture =
        tag(&format!("div role=\"img\" aria-label=\"{}\"", xml(&figure.title)), Html(figure.draw().svg()));
    let caption = tag("b", format!("{}.", figure.title)) + format!(" {} ", figure.notes.join(" ")) + files;
    let class = if figure.chart.width() > COLUMN_WIDTH { " class=\"wide\"" } else { "" };
    tag(&format!("figure{class} id=\"{}\"", figure.name), picture + tag("figcaption", caption))
}

/// With its title and its notes, which `files` follows.
pub(super) fn table(table: &Table, files: Html) -> Html {
    tag("h3", &table.title) + grid(table) + note(Html::from(table.notes.join(" ")) + " " + files)
}

pub(super) fn grid(table: &Table) -> Html {
    let classes =
        Vec::from_iter(table.numeric().into_iter().map(|right| if right { " class=\"n\"" } else { "" }));
    let heading = |(column, class): (&Column, _)| tag(&format!("th{class}"), tag("button", column.title));
    let cell = |(entry, class): (&Entry, _)| {
        // A plain number is sorted by its digits.
        let value = entry
            .number
            .filter(|_| entry.text.contains([' ', '(']))
            .map(|number| format!(" data-v=\"{number:.6e}\""));
        let text = if entry.bold { tag("b", &entry.text) } else { Html::from(&entry.text) };
        let text =
            if entry.number.is_some() && entry.text.ends_with("!!") { tag("mark", text) } else { text };
        tag(&format!("td{class}{}", value.unwrap_or_default()), text).0
    };
    let span =
        |group: &[Column]| tag(&format!("th class=\"group\" colspan=\"{}\"", group.len()), &group[0].group);
    let above = (table.groups().count() > 1).then(|| tag("tr", Html::from_iter(table.groups().map(span))));
    let titles = tag("tr", Html::from_iter(table.columns.iter().zip(&classes).map(heading)));
    let mut content = tag("thead", above.unwrap_or_default() + titles);
    for (heading, rows) in &table.sections {
        let title = (!heading.is_empty()).then(|| tag(&format!("th colspan=\"{}\"", classes.len()), heading));
        let rows = rows.iter().map(|row| Html(row.iter().zip(&classes).map(cell).collect()));
        content =
            content + tag("tbody", Html::from_iter(title.into_iter().chain(rows).map(|row| tag("tr", row))));
    }
    tag("div class=\"scroll\"", tag(&format!("table id=\"{}\"", table.name), content))
}

pub(super) fn note(content: impl Into<Html>) -> Html {
    tag("p class=\"note\"", content)
}
