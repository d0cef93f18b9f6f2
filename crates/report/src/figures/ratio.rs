//! The mean ratio, or the mean loss, against a factor, with intervals and the proven guarantees.

use std::collections::BTreeSet;

use super::Figure;
use super::lines::Lines;
use super::trend::Trend;
use crate::draw::{Axis, Chart, GREY, Look, Panel, Point, Series, Shape};
use crate::factor::Factor;
use crate::interval::LEAST_INSTANCES;
use crate::study::Study;
use crate::words::{csv, field, listed};

/// What a figure makes of the ratios.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum View {
    Ratio,
    /// The ratios of the runs on faster machines.
    Faster,
    /// 1 − ratio on a log axis, which parts the ratios that crowd just below 1.
    Loss,
}

impl View {
    fn key(self) -> &'static str {
        if self == Self::Loss { "loss" } else { "ratio" }
    }

    fn of(self, ratio: f64) -> f64 {
        match self {
            // What is left of 1 − 1 after a sum of floats would stretch a log axis by ten powers.
            Self::Loss if ratio > 1.0 - 1e-12 => 0.0,
            Self::Loss => 1.0 - ratio,
            Self::Ratio | Self::Faster => ratio,
        }
    }

    /// A bar that ends far below its mean loss is drawn on to 0, as it would stretch the log axis.
    fn drawn(self, (low, high): (f64, f64), mean: f64) -> (f64, f64) {
        (if self == Self::Loss && low < 0.1 * mean { 0.0 } else { low }, high)
    }

    fn of_interval(self, (low, high): (f64, f64)) -> (f64, f64) {
        if self == Self::Loss { (self.of(high), self.of(low)) } else { (low, high) }
    }
}

pub(super) fn figure(study: &Study, factor: Factor, view: View) -> Figure {
    let faster = view == View::Faster;
    let (trend, mut lines) = Trend::new(study, factor, study.at_speed(faster));
    let (mut records, mut lacks_interval, mut has_guarantee) = (Vec::new(), false, false);
    let mut panels = lines.panels(study, |family, line| {
        let (mut means, mut guarantees) = (Vec::new(), Vec::new());
        for (x, summary) in trend.groups(line, |row| row.family == family) {
            let [mean, guarantee] =
                [summary.mean_ratio(), summary.guarantee()].map(|ratio| Some(view.of(ratio?)));
            let interval = summary.interval().map(|ends| view.of_interval(ends));
            means.extend(mean.map(|y| Point {
                interval: interval.map(|ends| view.drawn(ends, y)),
                hollow: summary.against_bound() > 0,
                ..Point::new(x, y)
            }));
            lacks_interval |= mean.is_some() && interval.is_none();
            let drawn = study.style.guarantees && mean.is_some() && summary.guarantee() < Some(1.0);
            guarantees.extend(guarantee.filter(|_| drawn).map(|y| Point::new(x, y)));
            let numbers = [Some(x), mean, interval.map(|i| i.0), interval.map(|i| i.1), guarantee].map(field);
            let counts = [summary.runs(), summary.rated(), summary.against_bound(), summary.stopped()]
                .map(|n| n.to_string());
            records.push([&[family.into(), line.label.clone()][..], &numbers, &counts].concat());
        }
        has_guarantee |= !guarantees.is_empty();
        let guarantee = Series::new("proven guarantee", line.look, Shape::Level, guarantees);
        vec![line.series(trend.shape(line, family), means), guarantee]
    });
    let sharers: BTreeSet<String> = panels.iter_mut().flat_map(share_guarantees).collect();
    lines.notes.extend(sharers.into_iter().map(|names| format!("A grey guarantee is that of {names}.")));
    if lacks_interval {
        lines.notes.push(format!("A mean of fewer than {LEAST_INSTANCES} instances has no interval."));
    }
    let key = view.key();
    let (mean, low, high) = (format!("mean_{key}"), format!("{key}_low"), format!("{key}_high"));
    let counts = ["runs", "rated", "against_bound", "stopped"];
    let header = [&["family", "series", factor.key(), &mean, &low, &high, "guarantee"][..], &counts].concat();
    let (y, title, caption) = match view {
        View::Loss => (
            Axis::log(study.style.title(key, &format!("loss, 1 − {} / optimum", study.objective())))
                .with_zero(),
            "Loss",
            "Mean loss, 1 − ratio, with its 95% interval, on a log axis with 0 under a break. Lower is better.",
        ),
        _ => (axis(study), "Ratio", "Mean ratio with its 95% interval."),
    };
    let dotted = if has_guarantee {
        " A dotted line is the proven guarantee of the series in its colour, or in grey of several."
    } else {
        ""
    };
    let (chart, caveat) = chart(study, (trend.axis(), y), panels, lines, faster);
    Figure {
        name: trend.name(key) + if faster { "-faster" } else { "" },
        title: format!(
            "{title} against {}{}",
            factor.symbol(),
            if faster { ", on faster machines" } else { "" }
        ),
        caption: format!("{caption}{dotted}{}", trend.pooling(study, &[])),
        caveat,
        chart,
        data: csv(&header, records),
    }
}

/// Equal guarantees would hide each other, and look like the last one's alone, so they turn grey.
/// Grey alone would seem to cover every series, so this gives the names of those that share each.
fn share_guarantees(panel: &mut Panel) -> Vec<String> {
    // Each series is followed by its guarantee.
    let pairs = || panel.series.chunks(2).filter(|pair| !pair[1].points.is_empty());
    let sharers = |own: &[Series]| {
        let names = pairs().filter(|other| other[1].points == own[1].points).map(|other| &other[0].label);
        Some(Vec::from_iter(names)).filter(|names| names.len() > 1).map(listed)
    };
    let shared: Vec<Option<String>> = panel.series.chunks(2).map(sharers).collect();
    for (pair, _) in panel.series.chunks_mut(2).zip(&shared).filter(|(_, names)| names.is_some()) {
        pair[1].look = Look::plain(GREY);
    }
    shared.into_iter().flatten().collect()
}

pub(super) fn axis(study: &Study) -> Axis {
    Axis::linear(study.style.title("ratio", &format!("{} / optimum", study.objective()))).including(1.0)
}

/// A chart with the notes that ratios need, and the caveat for its caption.
pub(super) fn chart(
    study: &Study,
    (x, y): (Axis, Axis),
    panels: Vec<Panel>,
    lines: Lines,
    faster: bool,
) -> (Chart, String) {
    let (notes, caveat) = lines.finish(study, |_| true);
    let mut chart = Chart { notes, ..Chart::new(x, y, panels) };
    if chart.has_hollow_markers() {
        chart
            .notes
            .insert(0, "Hollow: some ratios are against a bound, so the true ratio may be higher.".into());
    }
    if faster {
        chart.notes.push("The optimum is that at normal speed, so a ratio can pass 1.".into());
    }
    (chart, caveat)
}
