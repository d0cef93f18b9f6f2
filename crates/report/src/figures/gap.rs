//! The mean gap to the best value, against the time that the runs have had.

use lab::{Improvement, Row, Worth};

use super::Figure;
use super::draft::Draft;
use super::profile::LEAST_SECONDS;
use crate::draw::{Axis, Chart, Point, Shape};
use crate::study::Study;
use crate::summary::by_instance;

/// The axis of time is cut into so many steps. An improvement shows at the end of its step, never early.
const STEPS: usize = 200;

pub(super) fn figure(study: &Study) -> Figure {
    // Without traces, an algorithm would seem to have nothing until it ends.
    let is_traced = study.rows.iter().any(|row| !row.trace.is_empty());
    let mut draft = Draft::new(study, if is_traced { study.at_speed(false) } else { Vec::new() }, None);
    draft.mark_whole_processes();
    let rows = || draft.lines.iter().flat_map(|line| &line.rows);
    let times = || rows().flat_map(|row| row.trace.iter().map(|step| step.seconds).chain(row.seconds));
    let first = times().fold(f64::MAX, f64::min).max(LEAST_SECONDS);
    let last = times().fold(2.0 * first, f64::max);
    let step_of = |seconds: f64| {
        ((seconds.max(first) / first).ln() / (last / first).ln() * STEPS as f64).ceil() as usize
    };

    let panels = draft.panels(|line, rows| {
        let (mut gains, instances) = ([0.0; STEPS + 1], by_instance(&rows).count());
        for runs in by_instance(&rows) {
            let Some(best) = study.best_or_known(runs[0]) else { continue };
            for (seconds, gain) in runs.iter().flat_map(|row| improvements(row, best)) {
                gains[step_of(seconds).min(STEPS)] += gain / (runs.len() * instances) as f64;
            }
        }
        let (mut points, mut gap) = (Vec::new(), 1.0);
        for (step, gain) in gains.into_iter().enumerate().filter(|_| instances > 0) {
            gap -= gain;
            if gain != 0.0 || step == 0 || step == STEPS {
                let seconds = first * (last / first).powf(step as f64 / STEPS as f64);
                // What a sum of floats leaves of 1 − 1 would stretch the log axis.
                points.push(Point::new(seconds, if gap < 1e-11 { 0.0 } else { gap }));
            }
        }
        let records = points.iter().map(|point| vec![Some(point.x), Some(point.y)]).collect();
        (vec![line.series(Shape::Steps, points)], records)
    });
    let value = study.objective();
    let y = Axis::log(study.style.title("gap", &format!("mean gap, 1 − {value} / best"))).with_zero();
    let reading = format!(
        "The mean of 1 − {value} / best over the instances, where best is the best verified or known value. Lower \
         is better. A run has a gap of 1 until its first schedule, and keeps its last gap once it has ended."
    );
    let chart = Chart::new(Axis::seconds(study.style.title("time", "run time")), y, panels);
    draft.finish(["gap-vs-time", "Gap against time", &reading], chart, &["seconds", "mean_gap"])
}

/// When the run improved, and by what share of `best`. A run with no trace did so once, at its end.
fn improvements(row: &Row, best: Worth) -> impl Iterator<Item = (f64, f64)> {
    let traced = row
        .trace
        .iter()
        .map(|&Improvement { seconds, required, value, .. }| (seconds, Worth { required, value }));
    let mut before = 0.0;
    traced.chain(row.seconds.zip(row.worth()).filter(|_| row.trace.is_empty())).map(
        move |(seconds, worth)| {
            let share = worth.share_of(best).unwrap_or(1.0);
            (seconds, share - std::mem::replace(&mut before, share))
        },
    )
}
