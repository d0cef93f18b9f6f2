//! Performance profiles: for each factor τ, the share of instances on which an algorithm is within
//! τ of the best.
//!
//! - E. Dolan, J. Moré, "Benchmarking optimization software with performance profiles", 2002.

use super::Figure;
use super::lines::Lines;
use crate::experiment::Row;
use crate::report::draw::{Axis, Chart, Panel, Point, Shape};
use crate::report::study::Study;
use crate::report::words::{csv, field};
use crate::solve::Status;

/// The clock's own grain, so that no time is 0.
pub(super) const LEAST_SECONDS: f64 = 1e-7;

pub(super) fn of_throughput(study: &Study) -> Figure {
    // A schedule of no jobs is as far from any other as can be, and as good as its like.
    let cost = |row: &Row, _| row.throughput.map(|jobs| (jobs as f64).recip());
    let (chart, data) = profile(study, Axis::linear("best throughput / own throughput, τ"), cost);
    let caption = "The share of instances on which an algorithm's throughput is within a factor τ of the best \
                   that any found. Higher is better; at τ = 1 it is the share on which none did better.";
    Figure {
        name: "profile-throughput".into(),
        title: "Performance profile of throughput".into(),
        caption: caption.into(),
        chart,
        data,
    }
}

pub(super) fn of_time(study: &Study) -> Figure {
    let most_jobs = least_costs(study, |row, _| row.throughput.map(|jobs| -(jobs as f64)));
    let cost = |row: &Row, instance: usize| {
        let solved =
            row.status == Status::Ok && row.throughput.map(|jobs| -(jobs as f64)) == most_jobs[instance];
        row.throughput.and(row.seconds).filter(|_| solved).map(|seconds| seconds.max(LEAST_SECONDS))
    };
    let (mut chart, data) = profile(study, Axis::log("own time / fastest time, τ"), cost);
    chart.notes.insert(0, "Only a run that finishes with the best throughput found counts.".into());
    let caption = "The share of instances on which an algorithm finishes with the best throughput that any found, \
                   within a factor τ of the fastest that does. Higher is better.";
    Figure {
        name: "profile-time".into(),
        title: "Performance profile of time".into(),
        caption: caption.into(),
        chart,
        data,
    }
}

/// For each instance, the least cost of a run at normal speed.
fn least_costs(study: &Study, cost: impl Fn(&Row, usize) -> Option<f64>) -> Vec<Option<f64>> {
    let variants = study.at_speed(false);
    let least = |instance| {
        variants.iter().filter_map(|variant| cost(variant.on(instance)?, instance)).reduce(f64::min)
    };
    (0..study.instances.len()).map(least).collect()
}

/// A run with no cost is never within any factor, but its instance still counts.
fn profile(study: &Study, x: Axis, cost: impl Fn(&Row, usize) -> Option<f64>) -> (Chart, Vec<u8>) {
    let best = least_costs(study, &cost);
    let variants = Some(study.at_speed(false)).filter(|variants| variants.len() > 1).unwrap_or_default();
    let mut lines = Lines::new(study, variants, None);
    let (mut series, mut records) = (Vec::new(), Vec::new());
    for line in &lines.lines {
        let factor = |(&instance, row): (&usize, &&Row)| {
            let (own, best) = cost(row, instance).zip(best[instance])?;
            Some(if own == best { 1.0 } else { own / best })
        };
        let variant = line.variants[0];
        let mut points = cumulative(variant.instances.iter().zip(&variant.rows).filter_map(factor).collect());
        if points.first().is_none_or(|first| first.x > 1.0) {
            points.insert(0, Point::new(1.0, 0.0));
        }
        points.iter_mut().for_each(|point| point.y /= best.len() as f64);
        records.extend(
            points.iter().map(|point| vec![line.label.clone(), field(Some(point.x)), field(Some(point.y))]),
        );
        series.push(line.series(Shape::Steps, points));
    }
    let y = Axis::linear("share of instances within τ").including(0.0).including(1.0);
    let mut chart = Chart::new(x, y, vec![Panel { title: String::new(), series }]);
    lines.note_statuses(|_| true);
    chart.notes = lines.notes;
    (chart, csv(&["series", "tau", "share"], records))
}

/// Each distinct value, to four digits and rounded up, with the number of values up to it.
pub(super) fn cumulative(mut values: Vec<f64>) -> Vec<Point> {
    values.retain(|value| value.is_finite());
    values.sort_by(f64::total_cmp);
    let mut points: Vec<Point> = Vec::new();
    for (value, count) in values.into_iter().zip(1..) {
        let unit = 10f64.powf(value.log10().floor() - 3.0);
        let point = Point::new(((value / unit) - 1e-9).ceil() * unit, f64::from(count));
        match points.last_mut() {
            Some(last) if last.x == point.x => *last = point,
            _ => points.push(point),
        }
    }
    points
}
