//! What a report holds: the chosen rows, with their figures and tables.

use std::collections::BTreeSet;
use std::path::Path;

use lab::{Folder, PictureKind, PlotOptions, Provenance, Row};
use rayon::prelude::*;
use sha2::{Digest, Sha256};

use super::draw::DRAWABLE;
use super::figures::{self, Figure};
use super::ranking::Ranking;
use super::study::Study;
use super::tables::{self, Table};
use super::{ReportError, caveats, files, page, selection, summary_csv, tuning};
use crate::words::one_line;

/// The page, within a result folder.
pub const PAGE: &str = "report.html";
/// The most settings of one algorithm that a terminal lists.
const MOST_SETTINGS: usize = 12;

pub(super) struct Report<'a> {
    /// All of the folder's, shown or not.
    pub rows: &'a [Row],
    pub provenance: &'a Provenance,
    pub options: &'a PlotOptions,
    /// One for each objective.
    pub parts: Vec<Part<'a>>,
    pub formats: Vec<PictureKind>,
    /// A sentence for each option that names what the rows, or this build, do not have.
    pub unmet: Vec<String>,
}

pub(super) struct Part<'a> {
    pub study: Study<'a>,
    /// Who won, in at most three sentences.
    pub verdict: Vec<String>,
    pub figures: Vec<Figure>,
    pub tables: Vec<Table>,
}

impl<'a> Report<'a> {
    pub fn new(
        rows: &'a [Row],
        provenance: &'a Provenance,
        options: &'a PlotOptions,
    ) -> Result<Self, ReportError> {
        let studies = Study::split(rows, options, tuning::choose);
        if let Some((first, second)) = studies.iter().find_map(|study| study.style.namesakes(&study.rows)) {
            return Err(ReportError::Namesakes(first.into(), second.into()));
        }
        let mut unmet = selection::unmatched(options, rows);
        if unmet.is_empty() && studies[0].rows.is_empty() && !rows.is_empty() {
            unmet.push("no row meets all the conditions at once".into());
        }

        let (timing, conditions) = (caveats::of_timing(provenance), selection::conditions_note(options));
        let part = |study: Study<'a>| {
            let ranking = Ranking::of(&study);
            let (mut figures, mut tables) =
                rayon::join(|| figures::all(&ranking, &timing), || tables::all(&ranking, &timing));
            figures.iter_mut().for_each(|figure| figure.notes.extend(conditions.clone()));
            tables.iter_mut().for_each(|table| table.notes.extend(conditions.clone()));
            // Of generated instances, scripts expect some idle figures without asking for them.
            let is_generated = study.instances.iter().any(|row| !row.is_from_file());
            figures.retain(|figure| !figure.is_idle || is_generated || options.figures.is_some());
            Part { verdict: ranking.verdict(), study, figures, tables }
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

    /// An idle figure is shown only to one who names it.
    pub fn shown_figures<'p>(&self, part: &'p Part) -> impl Iterator<Item = &'p Figure> {
        let named = self.options.figures.is_some();
        part.figures.iter().filter(move |figure| named || !figure.is_idle)
    }

    /// Writes the report of `folder`, whose rows these are, into `dir`.
    pub fn write(&self, folder: &Folder, dir: &Path) -> Result<(), ReportError> {
        // Scripts read it as the summary of the folder, so no option narrows it.
        let summary = || summary_csv::write(&Study::split(self.rows, &PlotOptions::default(), |_, _| ()));
        let (summary, (tag, page)) = rayon::join(summary, || (self.tag(dir), page::document(self, folder)));
        let figures = self.parts.par_iter().flat_map(|part| &part.figures);
        let drawn: Vec<_> =
            figures.map(|figure| figure.files(&self.formats, &tag)).collect::<Result<_, _>>()?;
        let mut files: Vec<(String, Vec<u8>)> = drawn.into_iter().flatten().collect();
        files.extend(self.parts.iter().flat_map(|part| &part.tables).flat_map(|table| table.files(&tag)));
        files.extend([("summary.csv".into(), summary), (PAGE.into(), page.into_bytes())]);
        files::replace(dir, &files)
    }

    /// Tells these tables from another experiment's in one document: the folder's name, and, as many
    /// a folder is called `out`, a digest of which runs they show.
    pub fn tag(&self, dir: &Path) -> String {
        if let Some(tag) = &self.options.tag {
            return tag.clone();
        }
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

/// For a terminal, without a final line end: each study's ranking, its verdict, its other settings and the notes.
pub(super) fn plain<'s, 'a: 's>(
    studies: impl Iterator<Item = &'s Study<'a>>,
    has_time_limit: bool,
) -> String {
    let mut blocks = Vec::new();
    for study in studies {
        let ranking = Ranking::of(study);
        let (brief, settings) =
            (tables::brief(&ranking, has_time_limit), tables::settings(study, MOST_SETTINGS));
        let more =
            settings.notes.iter().filter(|note| !settings.sections.is_empty() && !brief.notes.contains(note));
        let lines = |sentences: Vec<&String>| {
            Vec::from_iter(sentences.into_iter().map(|text| one_line(text))).join("\n")
        };
        let (verdict, alarms) = (ranking.verdict(), caveats::alarms(study));
        blocks.extend([brief.plain(), lines(verdict.iter().collect()), settings.plain()]);
        blocks.push(lines(alarms.iter().chain(&brief.notes).chain(more).chain(&study.advice).collect()));
    }
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n\n")
}
