//! Median run time against a factor.

use super::Figure;
use super::trend::Trend;
use crate::draw::{Axis, Chart, Point};
use crate::factor::Factor;
use crate::study::Study;
use crate::words::{csv, field};
use lab::experiment::Row;

pub(super) fn figure(study: &Study, factor: Factor) -> Figure {
    let (trend, mut lines) = Trend::new(study, factor, study.variants.iter().collect());
    lines.mark_whole_processes();
    // Time grows so fast with n that a median over several n would describe none of them.
    let sizes = Factor::N.values(study.instances.iter().copied().filter(|row| !row.is_from_file()));
    let only_n = sizes.last().copied().filter(|_| factor != Factor::N && sizes.len() > 1);
    let used = |row: &Row| row.is_from_file() || only_n.is_none_or(|n| row.n as f64 == n);
    let inverse = factor == Factor::Eps;

    let mut records = Vec::new();
    let panels = lines.panels(study, |family, line| {
        let mut points = Vec::new();
        for (value, summary) in trend.groups(line, |row| row.family == family && used(row)) {
            let x = if inverse { value.recip() } else { value };
            let [median, lower, upper] = [0.5, 0.25, 0.75].map(|share| summary.seconds_quantile(share));
            points.extend(median.map(|y| Point {
                interval: lower.zip(upper),
                hollow: summary.stopped() > 0,
                ..Point::new(x, y)
            }));
            let counts = [summary.runs(), summary.count(|row| row.throughput.is_some()), summary.stopped()]
                .map(|n| n.to_string());
            records.push(
                [
                    &[family.into(), line.label.clone()][..],
                    &[Some(x), median, lower, upper].map(field),
                    &counts,
                ]
                .concat(),
            );
        }
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        vec![line.series(trend.shape(line, family), points)]
    });

    let (x, symbol, key, name) = match factor {
        Factor::Eps => (trend.ticked(Axis::log("1/ε")), "1/ε", "inverse_eps", "time-vs-inverse-eps".into()),
        Factor::N => {
            (trend.ticked(Axis::log(&trend.title)), factor.symbol(), factor.key(), trend.name("time"))
        }
        _ => (trend.axis(), factor.symbol(), factor.key(), trend.name("time")),
    };
    let mut chart = Chart::new(x, Axis::seconds(study.style.title("time", "run time")), panels);
    chart.notes.extend(only_n.map(|n| format!("Generated instances with n = {n}.")));
    if chart.has_hollow_markers() {
        chart
            .notes
            .push("Hollow: a limit stopped some runs, which count with the time that they had taken.".into());
    }
    let (notes, caveat) = lines.finish(study, used);
    chart.notes.extend(notes);
    let header = [
        "family",
        "series",
        key,
        "median_seconds",
        "lower_quartile",
        "upper_quartile",
        "runs",
        "timed",
        "stopped",
    ];
    let fixed: &[Factor] = if only_n.is_some() { &[Factor::N] } else { &[] };
    Figure {
        name,
        title: format!("Run time against {symbol}"),
        caption: "Median time, with a bar over the middle half of the runs.".to_owned()
            + &trend.pooling(study, fixed),
        caveat,
        chart,
        data: csv(&header, records),
    }
}
