//! A figure in the making: which runs make one series, how it looks, and what the caption owes its reader.

use formats::counted;
use lab::Row;

use super::Figure;
use crate::caveats::{self, REPEATS, WHOLE_PROCESS, WHOLE_PROCESS_NOTE};
use crate::draw::{Chart, Look, Panel, Point, Series, Shape};
use crate::factor::Factor;
use crate::study::{Study, Variant};
use crate::summary::{Summary, is_whole_process};
use crate::words::{csv, field};

/// More settings of one algorithm than this could not be told apart.
const MOST_SETTINGS: usize = 6;
const MOST_PANELS: usize = 24;

/// The numbers on one line of a figure's CSV file.
pub(super) type Numbers = Vec<Option<f64>>;

/// The runs behind one series: those of one variant, or of several that differ in the figure's axis.
pub(super) struct Line<'s, 'a> {
    pub label: String,
    pub look: Look,
    pub rows: Vec<&'a Row>,
    pub first: &'s Variant<'a>,
}

impl Line<'_, '_> {
    pub fn series(&self, shape: Shape, points: Vec<Point>) -> Series {
        Series::new(&self.label, self.look, shape, points)
    }
}

pub(super) struct Draft<'s, 'a> {
    pub study: &'s Study<'a>,
    pub lines: Vec<Line<'s, 'a>>,
    pub notes: Vec<String>,
    records: Vec<Vec<String>>,
    /// The columns that name a record.
    keys: Vec<&'static str>,
    /// Whether a last column names the group.
    has_groups: bool,
}

impl<'s, 'a> Draft<'s, 'a> {
    /// One line for each variant, or for those that differ only in `axis`. Only a figure against a
    /// setting shows the settings that do not lead.
    pub fn new(study: &'s Study<'a>, variants: Vec<&'s Variant<'a>>, axis: Option<Factor>) -> Self {
        let mut all: Vec<Line> = Vec::new();
        for first in
            variants.into_iter().filter(|variant| variant.leads || axis.is_some_and(Factor::is_setting))
        {
            let (label, look) = (study.style.label(first.rows[0], axis), study.style.look(first.algorithm()));
            match all.iter_mut().find(|line| line.label == label) {
                Some(line) => line.rows.extend(&first.rows),
                None => all.push(Line { label, look, rows: first.rows.clone(), first }),
            }
        }
        let (mut lines, mut notes) = (Vec::new(), Vec::new());
        while let Some(algorithm) = all.first().map(|line| line.first.algorithm()) {
            let settings: Vec<Line> =
                all.extract_if(.., |line| line.first.algorithm() == algorithm).collect();
            let (count, kept) = (settings.len(), settings.len().min(MOST_SETTINGS));
            if kept < count {
                notes.push(format!(
                    "{kept} of the {count} settings of {} are drawn.",
                    study.style.name(algorithm)
                ));
            }
            let is_kept = |index: usize| (0..kept).any(|k| k * (count - 1) / (kept - 1).max(1) == index);
            let chosen =
                settings.into_iter().enumerate().filter(|(index, _)| is_kept(*index)).map(|pair| pair.1);
            lines.extend(
                chosen.enumerate().map(|(k, line)| Line { look: line.look.variant(k, kept), ..line }),
            );
        }
        Self { study, lines, notes, records: Vec::new(), keys: vec!["series"], has_groups: false }
    }

    /// Marks the series whose times hold a program's start-up.
    pub fn mark_whole_processes(&mut self) {
        let mut marked =
            self.lines.iter_mut().filter(|line| line.rows.iter().any(|row| is_whole_process(row))).peekable();
        self.notes.extend(marked.peek().map(|_| WHOLE_PROCESS_NOTE.into()));
        marked.for_each(|line| line.label += WHOLE_PROCESS);
    }

    /// One panel, with a staircase through the points of each line.
    pub fn staircases(&mut self, points: impl Fn(&Line<'s, 'a>) -> Vec<Point>) -> Vec<Panel> {
        let series = Vec::from_iter(self.lines.iter().map(|line| line.series(Shape::Steps, points(line))));
        for Series { label, points, .. } in &series {
            self.records
                .extend(points.iter().map(|at| vec![label.clone(), field(Some(at.x)), field(Some(at.y))]));
        }
        vec![Panel { title: String::new(), series }]
    }

    /// A panel for each family or group in which `draw` makes something of a line's runs.
    pub fn panels(
        &mut self,
        mut draw: impl FnMut(&Line<'s, 'a>, Vec<&'a Row>) -> (Vec<Series>, Vec<Numbers>),
    ) -> Vec<Panel> {
        self.keys = vec!["family", "series"];
        let mut panels = Vec::new();
        self.has_groups = self.study.panels.iter().any(|place| !place.1.is_empty());
        let mut rows =
            Vec::from_iter(self.lines.iter().map(|line| self.study.by_panel(&line.rows).into_iter()));
        for &place @ (family, group) in &self.study.panels {
            let mut panel = Panel { title: self.study.style.panel(place), series: Vec::new() };
            for (line, rows) in self.lines.iter().zip(&mut rows) {
                let (series, records) = draw(line, rows.next().unwrap_or_default());
                panel.series.extend(series);
                for numbers in records {
                    let record =
                        [family.into(), line.label.clone()].into_iter().chain(numbers.into_iter().map(field));
                    self.records.push(record.chain(self.has_groups.then(|| group.into())).collect());
                }
            }
            panels.extend(
                Some(panel).filter(|panel| panel.series.iter().any(|series| !series.points.is_empty())),
            );
        }
        if panels.len() > MOST_PANELS {
            let left_out = counted(panels.split_off(MOST_PANELS).len(), "more panel");
            self.notes.push(format!("The figure's CSV file has {left_out}."));
        }
        panels
    }

    /// The caption opens with `reading`, which says how to read the figure. It ends with the runs that
    /// did not finish, and those that the paper's reductions left alone. `columns` name the [`Numbers`].
    pub fn finish(self, [name, title, reading]: [&str; 3], chart: Chart, columns: &[&str]) -> Figure {
        let mut notes = [vec![reading.to_owned()], self.notes].concat();
        notes.extend(self.lines.iter().any(|line| line.first.has_repeats()).then(|| REPEATS.into()));
        notes.extend(self.study.choice.iter().cloned());
        let summaries = self.lines.iter().map(|line| (&line.label, Summary::of(line.rows.iter().copied())));
        notes.extend(caveats::unfinished(&Vec::from_iter(summaries)));
        notes.extend(caveats::of_paper(
            self.lines.iter().flat_map(|line| line.rows.iter().copied()),
            &self.study.style,
        ));
        let data =
            csv(&[&self.keys, columns, self.has_groups.then_some("group").as_slice()].concat(), self.records);
        Figure { name: name.into(), title: title.into(), notes, chart, is_idle: false, data }
    }
}

/// Counts as [`Numbers`].
pub(super) fn counts<const N: usize>(counts: [usize; N]) -> Numbers {
    counts.map(|count| Some(count as f64)).into()
}
