//! The spread of ratios in each family.

use super::lines::Lines;
use super::trend::pooling;
use super::{Figure, ratio};
use crate::draw::{Axis, Point, Shape};
use crate::study::Study;
use crate::summary::Summary;
use crate::words::{csv, field};

const HEADER: [&str; 11] = [
    "family",
    "series",
    "least",
    "lower_quartile",
    "median",
    "upper_quartile",
    "most",
    "runs",
    "rated",
    "against_bound",
    "stopped",
];

pub(super) fn figure(study: &Study, faster: bool) -> Figure {
    let mut lines = Lines::new(study, study.at_speed(faster), None);
    let mut records = Vec::new();
    let panels = lines.panels(study, |family, line| {
        let summary = Summary::of(line.rows().filter(|row| row.family == family));
        let five = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| summary.ratio_quantile(share));
        let counts = [summary.runs(), summary.rated(), summary.against_bound(), summary.stopped()]
            .map(|n| n.to_string());
        records.push([&[family.into(), line.label.clone()][..], &five.map(field), &counts].concat());
        let [least, lower, median, upper, most] = five;
        let (interval, quartiles, hollow) = (least.zip(most), lower.zip(upper), summary.against_bound() > 0);
        let point = median.map(|y| Point { x: 0.0, y, interval, quartiles, hollow });
        vec![line.series(Shape::Box, point.into_iter().collect())]
    });
    let caption = "The marker is the median, the box holds the middle half of the runs, and the whiskers reach the \
                   worst and the best.";
    let (chart, caveat) = ratio::chart(study, (Axis::blank(), ratio::axis(study)), panels, lines, faster);
    Figure {
        name: format!("ratio-by-family{}", if faster { "-faster" } else { "" }),
        title: format!("Spread of ratios by family{}", if faster { ", on faster machines" } else { "" }),
        caption: caption.to_owned() + &pooling(study, &[]),
        caveat,
        chart,
        data: csv(&HEADER, records),
    }
}
