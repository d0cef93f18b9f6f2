//! Performance profiles: for each factor τ, the share of instances on which an algorithm is within
//! τ of the best.
//!
//! - E. Dolan, J. Moré, "Benchmarking optimization software with performance profiles", 2002.

use super::Figure;
use super::lines::Lines;
use crate::draw::{Axis, Chart, Panel, Point, Shape};
use crate::study::Study;
use crate::words::{csv, field};
use lab::experiment::Row;
use solve::Status;

/// The clock's own grain, so that no time is 0.
pub(super) const LEAST_SECONDS: f64 = 1e-7;

pub(super) fn of_throughput(study: &Study) -> Figure {
    let value = study.objective();
    let x = Axis::linear(&format!("best {value} / own {value}, τ"));
    // A schedule of no jobs is as far from any other as can be, and as good as its like.
    let worth = worth(study);
    let cost = |row: &Row, instance| worth(row, instance).map(f64::recip);
    Figure {
        name: "profile-throughput".into(),
        title: "Performance profile of throughput".into(),
        caption: format!(
            "The share of instances on which an algorithm's {value} is within a factor τ of the best that any \
             found. Higher is better; at τ = 1 it is the share on which none did better."
        ),
        ..profile(study, lines(study), x, cost)
    }
}

pub(super) fn of_time(study: &Study) -> Figure {
    let worth = worth(study);
    let best = least_costs(study, |row, instance| worth(row, instance).map(|value| -value));
    let cost = |row: &Row, instance: usize| {
        let solved = row.status == Status::Ok && worth(row, instance).map(|value| -value) == best[instance];
        row.throughput.and(row.seconds).filter(|_| solved).map(|seconds| seconds.max(LEAST_SECONDS))
    };
    let (value, mut lines) = (study.objective(), lines(study));
    lines.notes.push(format!("Only a run that finishes with the best {value} found counts."));
    lines.mark_whole_processes();
    Figure {
        name: "profile-time".into(),
        title: "Performance profile of time".into(),
        caption: format!(
            "The share of instances on which an algorithm finishes with the best {value} that any found, within \
             a factor τ of the fastest that does. Higher is better."
        ),
        ..profile(study, lines, Axis::log("own time / fastest time, τ"), cost)
    }
}

/// A run's value on an instance, or 0 if another run there has more of the required jobs.
fn worth(study: &Study) -> impl Fn(&Row, usize) -> Option<f64> + use<> {
    let required = |row: &Row| row.required.map(|jobs| -(jobs as f64));
    let most = least_costs(study, |row, _| required(row));
    move |row, instance| row.value().map(|value| if required(row) == most[instance] { value } else { 0.0 })
}

/// One algorithm alone has no profile.
fn lines<'s, 'a>(study: &'s Study<'a>) -> Lines<'s, 'a> {
    Lines::new(
        study,
        Some(study.at_speed(false)).filter(|variants| variants.len() > 1).unwrap_or_default(),
        None,
    )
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
fn profile(study: &Study, lines: Lines, x: Axis, cost: impl Fn(&Row, usize) -> Option<f64>) -> Figure {
    let best = least_costs(study, &cost);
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
    let (notes, caveat) = lines.finish(study, |_| true);
    let chart = Chart { notes, ..Chart::new(x, y, vec![Panel { title: String::new(), series }]) };
    let data = csv(&["series", "tau", "share"], records);
    Figure { name: String::new(), title: String::new(), caption: String::new(), caveat, chart, data }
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
