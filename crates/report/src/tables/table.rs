use std::collections::BTreeSet;

use lab::Row;

use crate::words::one_line;

const FASTER: &str = "On faster machines, compared with normal speed";

#[derive(Default)]
pub struct Entry {
    pub text: String,
    /// To sort it by, if it stands for a number.
    pub number: Option<f64>,
    /// What its marks mean. The table says each once.
    notes: Vec<&'static str>,
}

impl Entry {
    pub fn number(text: String, number: Option<f64>) -> Self {
        Self { text, number, notes: Vec::new() }
    }

    pub fn decimal(number: f64, decimals: usize) -> Self {
        Self::number(format!("{number:.decimals$}"), Some(number))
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

/// A row in the making, with the title of each entry's column.
pub struct Line {
    faster: bool,
    entries: Vec<(&'static str, Entry)>,
}

impl Line {
    /// A line about runs like this one.
    pub fn of(row: &Row) -> Self {
        Self { faster: !row.at_normal_speed(), entries: Vec::new() }
    }

    pub fn with(mut self, title: &'static str, entry: impl Into<Entry>) -> Self {
        self.entries.push((title, entry.into()));
        self
    }
}

/// A table in no particular format. All its text is plain, and escaped as it is written.
pub struct Table {
    /// The stem of its files.
    pub name: String,
    pub title: String,
    pub columns: Vec<&'static str>,
    /// Rows under a heading, which is empty for the first and usual kind.
    pub sections: Vec<(&'static str, Vec<Vec<Entry>>)>,
    pub notes: Vec<String>,
}

impl Table {
    /// The lines on faster machines get a section of their own. A column with nothing in it is left out.
    pub fn new(name: String, title: String, lines: Vec<Line>) -> Self {
        let titles = lines.first().into_iter().flat_map(|line| &line.entries).map(|entry| entry.0);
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

    /// Gives a function that escapes the texts of a row, and pads each to its column.
    pub(super) fn padding(&self, escape: fn(&str) -> String) -> impl Fn(Vec<&str>) -> Vec<String> {
        let (numeric, width) = (self.numeric(), |text: &str| escape(text).chars().count());
        let widest = |(column, title): (usize, &&str)| {
            self.rows().map(|row| width(&row[column].text)).fold(width(title), usize::max)
        };
        let widths = Vec::from_iter(self.columns.iter().enumerate().map(widest));
        move |texts| {
            let pad = |(column, text): (usize, String)| match numeric[column] {
                true => format!("{text:>0$}", widths[column]),
                false => format!("{text:0$}", widths[column]),
            };
            texts.into_iter().map(escape).enumerate().map(pad).collect()
        }
    }

    /// For a terminal, without a final line end.
    pub fn plain(&self) -> String {
        let padded = self.padding(one_line);
        let line = |texts| padded(texts).join("  ").trim_end().to_owned();
        let mut lines = vec![line(self.columns.clone())];
        for (heading, rows) in &self.sections {
            lines.extend((!heading.is_empty()).then(|| format!("\n{heading}:")));
            lines.extend(rows.iter().map(|row| line(texts(row))));
        }
        lines.extend(self.notes.iter().map(|note| one_line(note)));
        lines.join("\n")
    }
}

pub(super) fn texts(row: &[Entry]) -> Vec<&str> {
    row.iter().map(|entry| entry.text.as_str()).collect()
}
