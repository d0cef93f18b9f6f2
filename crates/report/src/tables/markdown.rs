use super::table::{Entry, Table};
use crate::words::one_line;

impl Table {
    /// A GitHub-flavoured table for each section.
    pub(super) fn markdown(&self) -> String {
        let mut padded = self.padded(cell);
        let line = |entries: Vec<String>| format!("| {} |\n", entries.join(" | "));
        let rule = |(title, right): (&String, bool)| {
            "-".repeat(title.chars().count().max(3) - 1) + if right { ":" } else { "-" }
        };
        let header = padded.next().unwrap_or_default();
        let head = line(header.clone()) + &line(header.iter().zip(self.numeric()).map(rule).collect());
        let mut blocks = vec![format!("**{}**\n", escape(&self.title))];
        for (heading, rows) in &self.sections {
            blocks.extend((!heading.is_empty()).then(|| format!("{heading}:\n")));
            blocks.push(head.clone() + &padded.by_ref().take(rows.len()).map(line).collect::<String>());
        }
        blocks.extend(self.notes.iter().map(|note| paragraph(note)));
        blocks.join("\n")
    }
}

fn cell(entry: &Entry) -> String {
    if entry.bold { format!("**{}**", escape(entry.text.trim())) } else { escape(&entry.text) }
}

fn escape(text: &str) -> String {
    let escaped = |letter: char| r"\`*_[]<>|&~$".contains(letter).then_some('\\').into_iter().chain([letter]);
    one_line(text).chars().flat_map(escaped).collect()
}

/// A note may open with a name, and a name may look like the start of a heading or a list.
fn paragraph(note: &str) -> String {
    let mut text = escape(note.trim()) + "\n";
    let sign = text.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(0);
    if text[sign..].starts_with(['#', '+', '-', '.', ')']) {
        text.insert(sign, '\\');
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn markup_in_a_name_stays_text() {
        assert_eq!(super::escape("<b>&a|*b*_[x](y)"), r"\<b\>\&a\|\*b\*\_\[x\](y)");
        assert_eq!(["# a\n\nb", "1. x"].map(super::paragraph), ["\\# a  b\n", "1\\. x\n"]);
    }
}
