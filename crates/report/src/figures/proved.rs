//! Instances proved against time.

use super::Figure;
use super::lines::Lines;
use super::profile::{LEAST_SECONDS, cumulative};
use crate::draw::{Axis, Chart, Panel, Point, Series, Shape};
use crate::study::Study;
use crate::summary::claims_optimal;
use crate::words::{csv, field};
use lab::experiment::Row;

pub(super) fn figure(study: &Study) -> Figure {
    let counts = |row: &Row| row.proved_optimal() || claims_optimal(row);
    let mut lines = Lines::new(study, study.at_speed(false), None);
    lines.lines.retain(|line| line.rows().any(counts));
    lines.mark_whole_processes();
    let (mut series, mut records) = (Vec::new(), Vec::new());
    for line in &lines.lines {
        let claimed = line.rows().any(|row| counts(row) && !row.proved_optimal());
        let label = format!("{}{}", line.label, if claimed { " (its own claim)" } else { "" });
        let times = line.rows().filter(|row| counts(row)).filter_map(|row| row.seconds);
        let mut points = cumulative(times.map(|seconds| seconds.max(LEAST_SECONDS)).collect());
        records.extend(
            points.iter().map(|point| vec![label.clone(), field(Some(point.x)), point.y.to_string()]),
        );
        points.splice(..0, points.first().map(|first| Point::new(first.x, 0.0)));
        series.push(Series::new(label, line.look, Shape::Steps, points));
    }
    let total = study.instances.len();
    let y =
        Axis::linear(&format!("instances proved, of {total}")).whole().including(0.0).including(total as f64);
    let mut chart = Chart::new(
        Axis::seconds("time allowed for an instance"),
        y,
        vec![Panel { title: String::new(), series }],
    );
    let caveat;
    (chart.notes, caveat) = lines.finish(study, |_| true);
    Figure {
        name: "proved-vs-time".into(),
        title: "Instances proved against time".into(),
        caption:
            "The number of instances on which a run proved its own schedule optimal within a given time."
                .into(),
        caveat,
        chart,
        data: csv(&["series", "seconds", "proved"], records),
    }
}
