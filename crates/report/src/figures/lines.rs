//! Which runs make one series, and how it looks.

use crate::caveats::{self, WHOLE_PROCESS, WHOLE_PROCESS_NOTE};
use crate::draw::{Look, Panel, Point, Series, Shape};
use crate::factor::Factor;
use crate::study::{Study, Variant};
use crate::summary::Summary;
use crate::words::listed;
use formats::counted;
use lab::experiment::Row;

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
            let label = study.style.label(variant.rows[0], axis);
            match all.iter_mut().find(|line| line.label == label) {
                Some(line) => line.variants.push(variant),
                None => all.push(Line {
                    label,
                    look: study.style.look(variant.algorithm()),
                    variants: vec![variant],
                }),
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

    /// Marks the series whose times hold a program's start-up.
    pub fn mark_whole_processes(&mut self) {
        let mut marked = self
            .lines
            .iter_mut()
            .filter(|line| line.rows().any(|row| row.whole_process == Some(true)))
            .peekable();
        self.notes.extend(marked.peek().map(|_| WHOLE_PROCESS_NOTE.into()));
        marked.for_each(|line| line.label += WHOLE_PROCESS);
    }

    /// Ends the notes with what the runs that `used` picks did: those that did not end by themselves,
    /// and those that the paper's reductions left alone. Gives the notes, and the caveat for the caption.
    pub fn finish(mut self, study: &Study, used: impl Fn(&Row) -> bool) -> (Vec<String>, String) {
        let rows: Vec<&Row> = self.lines.iter().flat_map(Line::rows).filter(|row| used(row)).collect();
        self.note_statuses(used);
        self.notes.extend(caveats::paper_counts(rows.iter().copied(), &study.style));
        (self.notes, caveats::of_paper(&rows, &study.style).join(" "))
    }

    fn note_statuses(&mut self, used: impl Fn(&Row) -> bool) {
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
            title: study.style.name(family).into(),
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
