use std::collections::BTreeSet;

use lab::Row;

use crate::words::one_line;

const FASTER: &str = "On faster machines, compared with normal speed";

#[derive(Clone, Default)]
pub struct Entry {
    pub text: String,
    /// To sort it by, if it stands for a number.
    pub number: Option<f64>,
    /// A terminal does not show it.
    pub bold: bool,
    /// What its marks mean. The table says each once.
    notes: Vec<&'static str>,
}

impl Entry {
    pub fn number(text: String, number: Option<f64>) -> Self {
        Self { text, number, bold: false, notes: Vec::new() }
    }

    pub fn decimal(number: f64, decimals: usize) -> Self {
        Self::number(format!("{number:.decimals$}"), Some(number))
    }

    pub fn bold(self, bold: bool) -> Self {
        Self { bold, ..self }
    }

    pub fn noting(mut self, applies: bool, note: &'static str) -> Self {
        self.notes.extend(applies.then_some(note));
        self
    }
}

impl From<&str> for Entry {
    fn from(text: &str) -> Self {
        Self::number(one_line(text), None)
    }
}

impl From<f64> for Entry {
    fn from(number: f64) -> Self {
        Self::number(number.to_string(), Some(number))
    }
}

impl From<usize> for Entry {
    fn from(count: usize) -> Self {
        Self::from(count as f64)
    }
}

impl<Value: Into<Entry>> From<Option<Value>> for Entry {
    fn from(value: Option<Value>) -> Self {
        value.map(Into::into).unwrap_or_default()
    }
}

#[derive(Clone, Default)]
pub struct Column {
    /// A heading that it shares with its neighbours; mostly empty.
    pub group: String,
    pub title: &'static str,
}

impl Column {
    /// For a format with one line of headings.
    pub fn full_title(&self) -> String {
        format!("{} {}", self.group, self.title).trim().into()
    }
}

/// A row in the making, with the column of each entry.
#[derive(Default)]
pub struct Line {
    faster: bool,
    group: String,
    entries: Vec<(Column, Entry)>,
}

impl Line {
    /// A line about runs like this one.
    pub fn of(row: &Row) -> Self {
        Self { faster: !row.at_normal_speed(), ..Self::default() }
    }

    /// The columns that follow share this heading.
    pub fn under(self, group: &str) -> Self {
        Self { group: one_line(group), ..self }
    }

    pub fn with(mut self, title: &'static str, entry: impl Into<Entry>) -> Self {
        self.entries.push((Column { group: self.group.clone(), title }, entry.into()));
        self
    }
}

/// A table in no particular format. All its text is plain, and escaped as it is written.
pub struct Table {
    /// The stem of its files.
    pub name: String,
    pub title: String,
    pub columns: Vec<Column>,
    /// Rows under a heading, which is empty for the first and usual kind.
    pub sections: Vec<(&'static str, Vec<Vec<Entry>>)>,
    pub notes: Vec<String>,
}

impl Table {
    /// The lines on faster machines get a section of their own. A column with nothing in it is left out.
    pub fn new(name: String, title: String, lines: Vec<Line>) -> Self {
        let titles = lines.first().into_iter().flat_map(|line| &line.entries).map(|entry| entry.0.clone());
        let is_used =
            |column: &(usize, _)| lines.iter().any(|line| !line.entries[column.0].1.text.is_empty());
        let (used, columns): (Vec<usize>, _) = titles.enumerate().filter(is_used).unzip();
        let (mut sections, mut notes) = (vec![("", Vec::new()), (FASTER, Vec::new())], Vec::new());
        for mut line in lines {
            let row = Vec::from_iter(used.iter().map(|&column| std::mem::take(&mut line.entries[column].1)));
            notes.extend(row.iter().flat_map(|entry| &entry.notes));
            sections[usize::from(line.faster)].1.push(row);
        }
        sections.retain(|section| !section.1.is_empty());
        let notes = BTreeSet::from_iter(notes).into_iter().map(|note: &str| note.into()).collect();
        Self { name, title, columns, sections, notes }
    }

    pub fn noting(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }

    pub fn rows(&self) -> impl Iterator<Item = &Vec<Entry>> {
        self.sections.iter().flat_map(|section| &section.1)
    }

    /// For each column, whether it holds numbers and so is set flush right.
    pub fn numeric(&self) -> Vec<bool> {
        (0..self.columns.len()).map(|column| self.rows().any(|row| row[column].number.is_some())).collect()
    }

    /// Its files, named from the result folder. `tag` goes into the LaTeX label.
    pub fn files(&self, tag: &str) -> [(String, Vec<u8>); 2] {
        [("md", self.markdown()), ("tex", self.latex(tag))]
            .map(|(extension, text)| (format!("tables/{}.{extension}", self.name), text.into_bytes()))
    }

    /// Each run of columns that share a heading, or that have none.
    pub fn groups(&self) -> impl Iterator<Item = &[Column]> {
        self.columns.chunk_by(|a, b| a.group == b.group)
    }

    /// The headings and then every row, with each entry as `write` gives it, padded to its column.
    pub(super) fn padded(&self, write: fn(&Entry) -> String) -> impl Iterator<Item = Vec<String>> + use<> {
        let header = Vec::from_iter(self.columns.iter().map(|column| Entry::from(&*column.full_title())));
        let rows = Vec::from_iter(
            [&header].into_iter().chain(self.rows()).map(|row| Vec::from_iter(row.iter().map(write))),
        );
        let widest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let columns = Vec::from_iter((0..header.len()).map(widest).zip(self.numeric()));
        let pad = |(text, &(width, numeric)): (String, &(usize, bool))| {
            let spaces = " ".repeat(width - text.chars().count());
            if numeric { spaces + &text } else { text + &spaces }
        };
        rows.into_iter().map(move |row| row.into_iter().zip(&columns).map(pad).collect())
    }

    /// For a terminal, without the notes and without a final line end.
    pub fn plain(&self) -> String {
        let mut padded =
            self.padded(|entry| entry.text.clone()).map(|row| row.join("  ").trim_end().to_owned());
        let mut lines = Vec::from_iter(padded.next());
        for (heading, rows) in &self.sections {
            lines.extend((!heading.is_empty()).then(|| format!("\n{heading}:")));
            lines.extend(padded.by_ref().take(rows.len()));
        }
        lines.join("\n")
    }
}
