//! What a report holds: the chosen rows, with their figures and tables.

use std::collections::BTreeSet;
use std::path::Path;

use lab::{Folder, PictureKind, PlotOptions, Provenance, Row};
use rayon::prelude::*;
use sha2::{Digest, Sha256};

use super::draw::DRAWABLE;
use super::figures::{self, Figure};
use super::study::Study;
use super::tables::{self, Table};
use super::{ReportError, caveats, files, page, selection, summary_csv};

/// The page, within a result folder.
pub const PAGE: &str = "report.html";

pub struct Report<'a> {
    /// All of the folder's, shown or not.
    pub(super) rows: &'a [Row],
    pub(super) provenance: &'a Provenance,
    pub(super) options: &'a PlotOptions,
    /// One for each objective.
    pub(super) parts: Vec<Part<'a>>,
    pub(super) formats: Vec<PictureKind>,
    /// A sentence for each option that names what the rows, or this build, do not have.
    pub(super) unmet: Vec<String>,
}

pub(super) struct Part<'a> {
    pub study: Study<'a>,
    pub figures: Vec<Figure>,
    pub tables: Vec<Table>,
}

impl<'a> Report<'a> {
    pub fn new(
        rows: &'a [Row],
        provenance: &'a Provenance,
        options: &'a PlotOptions,
    ) -> Result<Self, ReportError> {
        let studies = Study::split(rows, options);
        if let Some((first, second)) = studies.iter().find_map(|study| study.style.namesakes(&study.rows)) {
            return Err(ReportError::Namesakes(first.into(), second.into()));
        }
        let mut unmet = selection::unmatched(options, rows);
        if unmet.is_empty() && studies[0].rows.is_empty() && !rows.is_empty() {
            unmet.push("no row meets all the conditions at once".into());
        }

        let (timing, conditions) = (caveats::of_timing(provenance), selection::conditions_note(options));
        let part = |study: Study<'a>| {
            let (mut figures, mut tables) =
                rayon::join(|| figures::all(&study, &timing), || tables::all(&study, &timing));
            figures.iter_mut().for_each(|figure| figure.notes.extend(conditions.clone()));
            tables.iter_mut().for_each(|table| table.notes.extend(conditions.clone()));
            Part { study, figures, tables }
        };
        let mut parts: Vec<Part> = studies.into_iter().map(part).collect();
        if let Some(wanted) = &options.figures {
            let drawn = parts.iter().flat_map(|part| &part.figures).map(|figure| figure.name.as_str());
            unmet.extend(selection::unknown("figure", wanted.iter(), &drawn.collect()));
            let place = |figure: &Figure| wanted.iter().position(|name| *name == figure.name);
            for Part { figures, .. } in &mut parts {
                figures.retain(|figure| place(figure).is_some());
                figures.sort_by_key(place);
            }
        }

        let wanted = options.formats.as_deref().unwrap_or(DRAWABLE);
        if wanted.iter().any(|kind| !DRAWABLE.contains(kind)) {
            unmet.push("only a build with `--features pdf` draws PDF".into());
        }
        let formats = DRAWABLE.iter().copied().filter(|kind| wanted.contains(kind)).collect();
        Ok(Self { rows, provenance, options, parts, formats, unmet })
    }

    /// The short table of ratios and times for a terminal, without a final line end.
    pub fn summary_table(&self) -> String {
        terminal_table(self.parts.iter().map(|part| &part.study))
    }

    /// The warnings, the table of algorithms and the main figures, as HTML to set inside another
    /// page, such as a notebook.
    pub fn overview(&self) -> Result<String, ReportError> {
        Ok(page::overview(self))
    }

    /// The name and the SVG of each figure on the page.
    pub fn svg_figures(&self) -> Result<Vec<(String, String)>, ReportError> {
        let shown = self.parts.iter().flat_map(|part| self.shown_figures(part));
        Ok(shown.map(|figure| (figure.name.clone(), figure.draw().svg())).collect())
    }

    /// A figure against a single value is shown only to one who names it.
    pub(super) fn shown_figures<'p>(&self, part: &'p Part) -> impl Iterator<Item = &'p Figure> {
        let named = self.options.figures.is_some();
        part.figures.iter().filter(move |figure| named || !figure.is_flat())
    }

    /// Writes the report of `folder`, whose rows these are, into `dir`.
    pub(super) fn write(&self, folder: &Folder, dir: &Path) -> Result<(), ReportError> {
        let tag = self.options.tag.clone().unwrap_or_else(|| self.tag(dir));
        let figures = self.parts.par_iter().flat_map(|part| &part.figures);
        let drawn: Vec<_> =
            figures.map(|figure| figure.files(&self.formats, &tag)).collect::<Result<_, _>>()?;
        let mut files: Vec<(String, Vec<u8>)> = drawn.into_iter().flatten().collect();
        files.extend(self.parts.iter().flat_map(|part| &part.tables).flat_map(|table| table.files(&tag)));
        // Scripts read it as the summary of the folder, so no option narrows it.
        files.push((
            "summary.csv".into(),
            summary_csv::write(&Study::split(self.rows, &PlotOptions::default())),
        ));
        files.push((PAGE.into(), page::document(self, folder).into_bytes()));
        files::replace(dir, &files)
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

/// The short table of all `rows` for a terminal, without a final line end.
pub fn summary_table(rows: &[Row]) -> String {
    terminal_table(&Study::split(rows, &PlotOptions::default()))
}

fn terminal_table<'s, 'a: 's>(studies: impl IntoIterator<Item = &'s Study<'a>>) -> String {
    studies.into_iter().map(|study| tables::brief(study).plain()).collect::<Vec<_>>().join("\n\n")
}
