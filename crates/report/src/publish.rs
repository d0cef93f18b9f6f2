//! A report as files, or as a part of another page.

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;
use sha2::{Digest, Sha256};

use super::contents::{Report, plain_studies};
use super::figures::Figure;
use super::{PAGE, ReportError, files, page, summary_csv};
use lab::experiment::Folder;

impl Report<'_> {
    /// Writes the report of `folder`, whose rows these are, into `dir`.
    pub fn write(&self, folder: &Folder, dir: &Path) -> Result<(), ReportError> {
        let figures: Vec<&Figure> = self.parts.iter().flat_map(|part| &part.figures).collect();
        let drawn: Vec<_> =
            figures.par_iter().map(|figure| figure.files(&self.formats)).collect::<Result<_, _>>()?;
        let mut files: Vec<(String, Vec<u8>)> = drawn.into_iter().flatten().collect();
        let tag = self.options.tag.clone().unwrap_or_else(|| self.tag(dir));
        files.extend(self.parts.iter().flat_map(|part| &part.tables).flat_map(|table| table.files(&tag)));
        // Scripts read it as the summary of the folder, so no option narrows it.
        files.push(("summary.csv".into(), summary_csv::write(&plain_studies(self.rows))));
        files.push((PAGE.into(), page::document(self, folder)?.into_bytes()));
        files::replace(dir, &files)
    }

    /// The warnings, the findings, the table of algorithms and the main figures, as HTML to set
    /// inside another page, such as a notebook.
    pub fn overview(&self) -> Result<String, ReportError> {
        page::overview(self)
    }

    /// Tells these tables from another experiment's in one document: the folder's name, and, as many
    /// a folder is called `out`, a digest of which runs they show.
    fn tag(&self, dir: &Path) -> String {
        let dir = std::path::absolute(dir).map(|dir| dir.canonicalize().unwrap_or(dir)).unwrap_or_default();
        let name = dir.file_name().unwrap_or_default().to_string_lossy();
        let name = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");
        let rows = self.parts.iter().flat_map(|part| &part.study.rows);
        let runs: BTreeSet<(&str, String)> =
            rows.map(|row| (row.instance_hash.as_str(), row.label())).collect();
        let digest = Sha256::digest(format!("{runs:?}"));
        format!("{name}-{:02x}{:02x}", digest[0], digest[1])
    }
}
