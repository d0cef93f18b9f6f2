//! Mean ratio against a factor, with intervals and the proven guarantees.

use super::Figure;
use super::lines::Lines;
use super::trend::Trend;
use crate::report::draw::{Axis, Chart, Panel, Point, Series, Shape};
use crate::report::factor::Factor;
use crate::report::study::Study;
use crate::report::words::{csv, field};

pub(super) fn figure(study: &Study, factor: Factor, faster: bool) -> Figure {
    let (trend, mut lines) = Trend::new(study, factor, study.at_speed(faster));
    let mut records = Vec::new();
    let panels = lines.panels(study, |family, line| {
        let (mut means, mut guarantees) = (Vec::new(), Vec::new());
        for (x, summary) in trend.groups(line, |row| row.family == family) {
            let (mean, interval, guarantee) = (summary.mean_ratio(), summary.interval(), summary.guarantee());
            means.extend(mean.map(|y| Point {
                interval,
                hollow: summary.against_bound() > 0,
                ..Point::new(x, y)
            }));
            guarantees.extend(mean.and(guarantee).filter(|share| *share < 1.0).map(|y| Point::new(x, y)));
            let numbers = [Some(x), mean, interval.map(|i| i.0), interval.map(|i| i.1), guarantee].map(field);
            let counts = [summary.runs(), summary.rated(), summary.against_bound(), summary.stopped()]
                .map(|n| n.to_string());
            records.push([&[family.into(), line.label.clone()][..], &numbers, &counts].concat());
        }
        let guarantee =
            Series::new(format!("{}, guarantee", line.label), line.look, Shape::Level, guarantees);
        vec![line.series(trend.shape(line, family), means), guarantee]
    });
    let header = [
        "family",
        "series",
        factor.key(),
        "mean_ratio",
        "ratio_low",
        "ratio_high",
        "guarantee",
        "runs",
        "rated",
        "against_bound",
        "stopped",
    ];
    Figure {
        name: trend.name("ratio") + if faster { "-faster" } else { "" },
        title: format!(
            "Ratio against {}{}",
            factor.symbol(),
            if faster { ", on faster machines" } else { "" }
        ),
        caption: "Mean ratio with its 95% interval. A dotted line is a proven guarantee.".to_owned()
            + &trend.pooling(study, &[]),
        chart: chart(trend.axis(), panels, lines, faster),
        data: csv(&header, records),
    }
}

/// A chart with ratios on its vertical axis, and the notes that ratios need.
pub(super) fn chart(x: Axis, panels: Vec<Panel>, mut lines: Lines, faster: bool) -> Chart {
    let mut chart = Chart::new(x, Axis::linear("throughput / optimum").including(1.0), panels);
    lines.note_statuses(|_| true);
    chart.notes = lines.notes;
    if chart.has_hollow_markers() {
        chart
            .notes
            .insert(0, "Hollow: some ratios are against a bound, so the true value may be higher.".into());
    }
    if faster {
        chart.notes.push("The optimum is that at normal speed, so a ratio can pass 1.".into());
    }
    chart
}
