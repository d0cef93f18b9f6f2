use crate::words::one_line;

/// Text, and the number to sort it by if it stands for one.
#[derive(Clone, Debug)]
pub struct Entry {
    pub text: String,
    pub number: Option<f64>,
}

impl Entry {
    pub fn text(text: impl AsRef<str>) -> Self {
        Self { text: one_line(text.as_ref()), number: None }
    }

    pub fn number(text: impl Into<String>, number: Option<f64>) -> Self {
        Self { text: text.into(), number }
    }

    pub fn count(count: usize) -> Self {
        Self::number(count.to_string(), Some(count as f64))
    }
}

/// Rows under a heading, which is empty for the first and usual kind.
pub struct Section {
    pub heading: &'static str,
    pub rows: Vec<Vec<Entry>>,
}

/// A table in no particular format. All its text is plain, and escaped as it is written.
pub struct Table {
    /// The stem of its files.
    pub name: String,
    pub title: String,
    pub columns: Vec<&'static str>,
    pub sections: Vec<Section>,
    pub notes: Vec<String>,
}

impl Table {
    pub fn rows(&self) -> impl Iterator<Item = &Vec<Entry>> {
        self.sections.iter().flat_map(|section| &section.rows)
    }

    /// For each column, whether it holds numbers and so is set flush right.
    pub fn numeric(&self) -> Vec<bool> {
        (0..self.columns.len()).map(|column| self.rows().any(|row| row[column].number.is_some())).collect()
    }

    /// Drops the sections and the columns that have nothing in them.
    pub fn pruned(mut self) -> Self {
        self.sections.retain(|section| !section.rows.is_empty());
        for column in (0..self.columns.len()).rev() {
            if !self.sections.is_empty() && self.rows().all(|row| row[column].text.is_empty()) {
                self.columns.remove(column);
                self.sections
                    .iter_mut()
                    .flat_map(|section| &mut section.rows)
                    .for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    /// Its files, named from the result folder. `tag` goes into the LaTeX label.
    pub fn files(&self, tag: &str) -> [(String, Vec<u8>); 2] {
        [("md", self.markdown()), ("tex", self.latex(tag))]
            .map(|(extension, text)| (format!("tables/{}.{extension}", self.name), text.into_bytes()))
    }

    /// The header, then each section's rows, with every entry escaped and padded to its column.
    pub(super) fn padded(&self, escape: impl Fn(&str) -> String) -> (Vec<String>, Vec<Vec<Vec<String>>>) {
        let numeric = self.numeric();
        let width = |text: &str| escape(text).chars().count();
        let widest = |column: usize| {
            self.rows().map(|row| width(&row[column].text)).fold(width(self.columns[column]), usize::max)
        };
        let widths: Vec<usize> = (0..self.columns.len()).map(widest).collect();
        let pad = |(column, text): (usize, &str)| {
            let (text, spaces) = (escape(text), " ".repeat(widths[column] - width(text)));
            if numeric[column] { spaces + &text } else { text + &spaces }
        };
        let line =
            |row: &Vec<Entry>| row.iter().map(|entry| entry.text.as_str()).enumerate().map(pad).collect();
        let sections = self.sections.iter().map(|section| section.rows.iter().map(line).collect()).collect();
        (self.columns.iter().copied().enumerate().map(pad).collect(), sections)
    }

    /// For a terminal, without a final line end.
    pub fn plain(&self) -> String {
        let (header, sections) = self.padded(str::to_owned);
        let line = |entries: &Vec<String>| entries.join("  ").trim_end().to_owned();
        let mut lines = vec![line(&header)];
        for (section, rows) in self.sections.iter().zip(&sections) {
            lines.extend((!section.heading.is_empty()).then(|| format!("\n{}:", section.heading)));
            lines.extend(rows.iter().map(line));
        }
        lines.extend(self.notes.iter().map(|note| one_line(note)));
        lines.join("\n")
    }
}
