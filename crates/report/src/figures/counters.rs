//! What the paper's algorithms needed: the λ of their grid, and the size of the table.

use super::Figure;
use super::draft::counts;
use super::trend::{Reading, Trend, pooling};
use crate::draw::{Axis, Chart, INK, Look, Point, Series, Shape};
use crate::factor::Factor;
use crate::study::Study;
use crate::summary::quantile;
use lab::Row;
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
        let at = |point: &Point| Point::new(point.x, PROOF_CONSTANT * c as f64 / point.x);
        let mut points = Vec::from_iter(panel.series.iter().flat_map(|series| &series.points).map(at));
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        points.dedup();
        panel.series.push(Series::new(format!("the proof's 120c/ε, at c = {c}"), look, Shape::Bound, points));
    }
    figure.notes[0] +=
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
    let (trend, mut draft) = Trend::new(study, factor, variants.collect());
    let panels = trend.panels(&mut draft, |summary| {
        let values = summary.pooled(value);
        let [middle, least, most] = [0.5, 0.0, 1.0].map(|share| quantile(&values, share));
        let more = counts([summary.runs(), summary.count(|row| value(row).is_some()), summary.stopped()]);
        Reading { middle, range: least.zip(most), hollow: summary.stopped() > 0, guarantee: None, more }
    });
    let chart = Chart { hollow: "stopped by a limit", ..Chart::new(trend.axis(), counter.axis, panels) };
    let title = format!("{} against {}", counter.title, factor.symbol());
    let reading = format!("The median, with a bar from the least to the most.{}", pooling(study, &[factor]));
    let columns =
        [factor.key(), &format!("median_{}", counter.key), "least", "most", "runs", "counted", "stopped"];
    draft.finish([&trend.name(counter.key), &title, &reading], chart, &columns)
}
