//! What a report holds: the chosen rows, with their figures and tables.

use super::draw::Format;
use super::figures::{self, Figure};
use super::study::Study;
use super::style::Style;
use super::tables::{self, Table};
use super::{ReportError, selection, words};
use lab::experiment::{PlotOptions, Provenance, Row};

pub struct Report<'a> {
    /// All of the folder's, shown or not.
    pub(super) rows: &'a [Row],
    pub(super) provenance: &'a Provenance,
    pub(super) options: &'a PlotOptions,
    /// One for each objective.
    pub(super) parts: Vec<Part<'a>>,
    pub(super) formats: Vec<Format>,
    /// A sentence for each option that names what the rows, or this build, do not have.
    pub unmet: Vec<String>,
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
        let style = Style::new(rows, options);
        let shown: Vec<&Row> = rows.iter().filter(|row| selection::shows(options, row)).collect();
        if let Some((first, second)) = selection::namesakes(&shown, |name| style.name(name)) {
            return Err(ReportError::Namesakes(first.into(), second.into()));
        }
        let mut unmet = selection::unmatched(options, rows);
        if unmet.is_empty() && shown.is_empty() && !rows.is_empty() {
            unmet.push("no row meets all the conditions at once".into());
        }

        let timing = words::timing_note(provenance);
        let conditions = selection::conditions_note(options);
        let part = |study: Study<'a>| {
            let (mut figures, mut tables) = (figures::all(&study, &timing), tables::all(&study, &timing));
            let of_figures = figures.iter_mut().map(|figure| &mut figure.chart.notes);
            for notes in of_figures.chain(tables.iter_mut().map(|table| &mut table.notes)) {
                notes.splice(..0, conditions.clone());
            }
            Part { study, figures, tables }
        };
        let mut parts: Vec<Part> = Study::split(shown, &style).into_iter().map(part).collect();
        if let Some(wanted) = &options.figures {
            let drawn = parts.iter().flat_map(|part| &part.figures).map(|figure| figure.name.as_str());
            unmet.extend(selection::unknown("figure", wanted.iter(), &drawn.collect()));
            let place = |figure: &Figure| wanted.iter().position(|name| *name == figure.name);
            for Part { figures, .. } in &mut parts {
                figures.retain(|figure| place(figure).is_some());
                figures.sort_by_key(place);
            }
        }

        let mut formats = Format::ALL.to_vec();
        if let Some(kinds) = &options.formats {
            let wanted: Vec<Option<Format>> = kinds.iter().copied().map(Format::of_kind).collect();
            formats.retain(|format| wanted.contains(&Some(*format)));
            unmet.extend(
                wanted.contains(&None).then(|| "only a build with `--features pdf` draws PDF".into()),
            );
        }
        Ok(Self { rows, provenance, options, parts, formats, unmet })
    }

    /// The short table of ratios and times for a terminal, without a final line end.
    pub fn summary_table(&self) -> String {
        terminal_table(self.parts.iter().map(|part| &part.study))
    }

    /// The name and the SVG of each figure on the page.
    pub fn svg_figures(&self) -> Result<Vec<(String, String)>, ReportError> {
        let shown = self.parts.iter().flat_map(|part| self.shown_figures(part));
        shown.map(|figure| Ok((figure.name.clone(), figure.svg()?))).collect()
    }

    /// A figure against a single value is shown only to one who names it.
    pub(super) fn shown_figures<'p>(&self, part: &'p Part) -> impl Iterator<Item = &'p Figure> {
        let named = self.options.figures.is_some();
        part.figures.iter().filter(move |figure| named || !figure.is_flat())
    }
}

/// The short table of all `rows` for a terminal, without a final line end.
pub fn summary_table(rows: &[Row]) -> String {
    terminal_table(&plain_studies(rows))
}

pub(super) fn plain_studies(rows: &[Row]) -> Vec<Study<'_>> {
    Study::split(rows, &Style::new(rows, &PlotOptions::default()))
}

fn terminal_table<'s, 'a: 's>(studies: impl IntoIterator<Item = &'s Study<'a>>) -> String {
    studies.into_iter().map(|study| tables::brief(study).plain()).collect::<Vec<_>>().join("\n\n")
}
