//! Which runs make one series, and how it looks.

use crate::experiment::Row;
use crate::formats::counted;
use crate::report::draw::{Look, Panel, Point, Series, Shape};
use crate::report::factor::Factor;
use crate::report::study::{Study, Variant, label};
use crate::report::summary::Summary;
use crate::report::words::listed;

/// The place of each built-in algorithm among the looks; the user's follow.
const BUILT_IN: [&str; 8] = [
    "earliest-finish",
    "ptas",
    "shortest-first",
    "jackson",
    "bicriteria",
    "few-windows",
    "ptas-table",
    "exact",
];
/// More settings of one algorithm than this could not be told apart.
const MOST_SETTINGS: usize = 6;
const MOST_PANELS: usize = 24;

/// The runs behind one series.
pub(super) struct Line<'s, 'a> {
    pub label: String,
    pub look: Look,
    /// One, unless they differ in the setting that is the figure's axis.
    pub variants: Vec<&'s Variant<'a>>,
}

impl<'a> Line<'_, 'a> {
    pub fn rows(&self) -> impl Iterator<Item = &'a Row> {
        self.variants.iter().flat_map(|variant| variant.rows.iter().copied())
    }

    pub fn series(&self, shape: Shape, points: Vec<Point>) -> Series {
        Series::new(&self.label, self.look, shape, points)
    }
}

/// The series of one figure, and the notes that it owes its reader.
pub(super) struct Lines<'s, 'a> {
    pub lines: Vec<Line<'s, 'a>>,
    pub notes: Vec<String>,
}

impl<'s, 'a> Lines<'s, 'a> {
    /// One line for each variant, or for those that differ only in `axis`.
    pub fn new(study: &Study, variants: Vec<&'s Variant<'a>>, axis: Option<Factor>) -> Self {
        let mut all: Vec<Line> = Vec::new();
        for variant in variants {
            let label = label(variant.rows[0], axis);
            match all.iter_mut().find(|line| line.label == label) {
                Some(line) => line.variants.push(variant),
                None => {
                    all.push(Line { label, look: look(study, variant.algorithm()), variants: vec![variant] })
                }
            }
        }
        let (mut lines, mut notes) = (Vec::new(), Vec::new());
        while let Some(algorithm) = all.first().map(|line| line.variants[0].algorithm()) {
            let settings: Vec<Line> =
                all.extract_if(.., |line| line.variants[0].algorithm() == algorithm).collect();
            let (count, kept) = (settings.len(), settings.len().min(MOST_SETTINGS));
            if kept < count {
                notes.push(format!("{kept} of the {count} settings of {algorithm} are drawn."));
            }
            let is_kept = |index: usize| (0..kept).any(|k| k * (count - 1) / (kept - 1).max(1) == index);
            let chosen =
                settings.into_iter().enumerate().filter(|(index, _)| is_kept(*index)).map(|pair| pair.1);
            lines.extend(
                chosen.enumerate().map(|(k, line)| Line { look: line.look.variant(k, kept), ..line }),
            );
        }
        Self { lines, notes }
    }

    /// Counts, by series, the runs that did not end by themselves, among those that `used` picks.
    pub fn note_statuses(&mut self, used: impl Fn(&Row) -> bool) {
        let summaries =
            self.lines.iter().map(|line| (line, Summary::of(line.rows().filter(|row| used(row)))));
        let faults = summaries.map(|(line, summary)| (&line.label, summary.not_ok(), summary.runs()));
        let faults: Vec<String> = faults
            .filter(|f| !f.1.is_empty())
            .map(|(label, counts, runs)| format!("{label} ({counts} of {runs})"))
            .collect();
        if !faults.is_empty() {
            self.notes.push(format!("Runs that did not finish: {}.", listed(faults)));
        }
    }

    /// A panel for each family in which `series` finds something to draw.
    pub fn panels(
        &mut self,
        study: &Study,
        mut series: impl FnMut(&str, &Line<'s, 'a>) -> Vec<Series>,
    ) -> Vec<Panel> {
        let panel = |family: &&str| Panel {
            title: family.to_string(),
            series: self.lines.iter().flat_map(|line| series(family, line)).collect(),
        };
        let mut panels: Vec<Panel> = study.families.iter().map(panel).collect();
        panels.retain(|panel| panel.series.iter().any(|series| !series.points.is_empty()));
        if panels.len() > MOST_PANELS {
            let left_out = counted(panels.split_off(MOST_PANELS).len(), "more panel");
            self.notes.push(format!("The figure's CSV file has {left_out}."));
        }
        panels
    }
}

/// A user's algorithm takes its look from its name, so that it keeps it from folder to folder unless
/// another of the user's has it already.
fn look(study: &Study, algorithm: &str) -> Look {
    let mut taken: Vec<Option<&str>> = BUILT_IN.map(Some).into();
    taken.resize(BUILT_IN.len() + 4 + study.variants.len(), None);
    for name in study.variants.iter().map(Variant::algorithm) {
        let wish = BUILT_IN.len() + name.bytes().map(usize::from).sum::<usize>() % 4;
        if !taken.contains(&Some(name)) {
            let first_four = BUILT_IN.len()..BUILT_IN.len() + 4;
            let mut places = [wish].into_iter().chain(first_four.clone()).chain(first_four.end..taken.len());
            let free =
                places.find(|&place| taken[place].is_none()).expect("there is a place for every variant");
            taken[free] = Some(name);
        }
    }
    Look::nth(taken.iter().position(|name| *name == Some(algorithm)).unwrap_or(0))
}
