//! What the paper's algorithms needed: the λ of their grid, and the size of the table.

use super::Figure;
use super::trend::Trend;
use crate::draw::{Axis, Chart, INK, Look, Point, Series, Shape};
use crate::factor::Factor;
use crate::study::Study;
use crate::summary::quantile;
use crate::words::{csv, field};
use lab::experiment::Row;
use solve::internal::Counters;

/// Trimming alone may lose 120c/λ by the paper's proof, so that needs a λ of at least 120c/ε.
const PROOF_CONSTANT: f64 = 120.0;

/// A number that each run reports.
struct Counter {
    key: &'static str,
    title: &'static str,
    axis: Axis,
    of: fn(&Row, Counters) -> Option<u64>,
}

/// The λ at which runs proved 1 − ε, beside the λ that the paper's proof needs.
pub(super) fn lambda_needed(study: &Study) -> Figure {
    let counter = Counter {
        key: "lambda",
        title: "The λ that was certified",
        axis: Axis::log(study.style.title("lambda", "λ of the certified grid")),
        of: |row, counters| (row.certified == Some(true) && row.at_normal_speed()).then_some(counters.lambda),
    };
    let mut figure = figure(study, Factor::Eps, counter);
    let c = study.instances.iter().map(|row| row.c).min().unwrap_or(1).max(1);
    let look = Look::plain(INK);
    for panel in &mut figure.chart.panels {
        let mut xs: Vec<f64> =
            panel.series.iter().flat_map(|series| &series.points).map(|point| point.x).collect();
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        let points = xs.into_iter().map(|eps| Point::new(eps, PROOF_CONSTANT * c as f64 / eps)).collect();
        panel.series.push(Series::new(format!("the proof's 120c/ε, at c = {c}"), look, Shape::Bound, points));
    }
    figure.caption +=
        " Only certified runs count. The dotted line is the least λ for which the paper proves 1 − ε.";
    figure
}

/// The entries of `ptas-table` and their depth, against n.
pub(super) fn of_table(study: &Study) -> [Figure; 2] {
    let entries = Counter {
        key: "entries",
        title: "Entries of the table",
        axis: Axis::log(study.style.title("entries", "entries begun")),
        of: |_, counters| counters.entries,
    };
    let depth = Counter {
        key: "depth",
        title: "Depth of the table",
        axis: Axis::linear(study.style.title("depth", "depth of the deepest entry")).whole().including(0.0),
        of: |_, counters| counters.depth,
    };
    [entries, depth].map(|counter| figure(study, Factor::N, counter))
}

fn figure(study: &Study, factor: Factor, counter: Counter) -> Figure {
    let value = |row: &Row| Some((counter.of)(row, Counters::parse(&row.details)?)? as f64);
    let variants =
        study.variants.iter().filter(|variant| variant.rows.iter().any(|row| value(row).is_some()));
    let (trend, mut lines) = Trend::new(study, factor, variants.collect());
    let mut records = Vec::new();
    let panels = lines.panels(study, |family, line| {
        let mut points = Vec::new();
        for (x, summary) in trend.groups(line, |row| row.family == family) {
            let mut values: Vec<f64> = summary.rows.iter().filter_map(|row| value(row)).collect();
            values.sort_by(f64::total_cmp);
            let [median, least, most] = [0.5, 0.0, 1.0].map(|share| quantile(&values, share));
            let (interval, hollow) = (least.zip(most), summary.stopped() > 0);
            points.extend(median.map(|y| Point { interval, hollow, ..Point::new(x, y) }));
            let counts = [summary.runs(), values.len(), summary.stopped()].map(|n| n.to_string());
            let numbers = [Some(x), median, least, most].map(field);
            records.push([&[family.into(), line.label.clone()][..], &numbers, &counts].concat());
        }
        vec![line.series(trend.shape(line, family), points)]
    });
    let (notes, caveat) = lines.finish(study, |_| true);
    let mut chart = Chart { notes, ..Chart::new(trend.axis(), counter.axis, panels) };
    if chart.has_hollow_markers() {
        chart.notes.insert(0, "Hollow: a limit stopped some runs.".into());
    }
    let median = format!("median_{}", counter.key);
    let header = ["family", "series", factor.key(), &median, "least", "most", "runs", "counted", "stopped"];
    Figure {
        name: trend.name(counter.key),
        title: format!("{} against {}", counter.title, factor.symbol()),
        caption: "The median, with a bar from the least to the most.".to_owned()
            + &super::trend::pooling(study, &[factor]),
        caveat,
        chart,
        data: csv(&header, records),
    }
}
