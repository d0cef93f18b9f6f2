//! Performance profiles: for each factor τ, the share of instances on which an algorithm is within
//! τ of the best. The best is that of all algorithms in the folder, shown or not. Also the instances
//! proved within a time.
//!
//! - E. Dolan, J. Moré, "Benchmarking optimization software with performance profiles", 2002.

use lab::Row;
use solve::Status;

use super::Figure;
use super::draft::Draft;
use crate::draw::{Axis, Chart, Point};
use crate::study::Study;
use crate::summary::claims_optimal;

/// The clock's own grain, so that no time is 0.
const LEAST_SECONDS: f64 = 1e-7;

pub(super) fn of_throughput(study: &Study) -> Figure {
    let (value, worth) = (study.objective(), worth(study));
    let reading = format!(
        "The share of instances on which an algorithm's {value} is within a factor τ of the best that any \
         found. Higher is better; at τ = 1 it is the share on which none did better."
    );
    let words = ["profile-throughput", "Performance profile of throughput", &reading];
    let x = Axis::linear(&format!("best {value} / own {value}, τ"));
    // A schedule of no jobs is as far from any other as can be, and as good as its like.
    profile(draft(study), words, x, |row, instance| worth(row, instance).map(f64::recip))
}

pub(super) fn of_time(study: &Study) -> Figure {
    let (value, worth, mut draft) = (study.objective(), worth(study), draft(study));
    let best = least_costs(study, |row, instance| worth(row, instance).map(|value| -value));
    let cost = |row: &Row, instance: usize| {
        let solved = row.status == Status::Ok && worth(row, instance).map(|value| -value) == best[instance];
        row.throughput.and(row.seconds).filter(|_| solved).map(|seconds| seconds.max(LEAST_SECONDS))
    };
    draft.mark_whole_processes();
    let reading = format!(
        "The share of instances on which an algorithm finishes with the best {value} that any found, within a \
         factor τ of the fastest that does. Higher is better. A run that a limit stopped is within no factor."
    );
    profile(
        draft,
        ["profile-time", "Performance profile of time", &reading],
        Axis::log("own time / fastest time, τ"),
        cost,
    )
}

pub(super) fn of_proofs(study: &Study) -> Figure {
    let counts = |row: &&Row| row.proved_optimal() || claims_optimal(row);
    let mut draft = Draft::new(study, study.at_speed(false), None);
    draft.lines.retain(|line| line.rows.iter().any(counts));
    draft.mark_whole_processes();
    for line in &mut draft.lines {
        let claimed = line.rows.iter().any(|row| counts(row) && !row.proved_optimal());
        line.label += if claimed { " (its own claim)" } else { "" };
    }
    let mut panels = draft.staircases(|line| {
        cumulative(
            line.rows
                .iter()
                .copied()
                .filter(counts)
                .filter_map(|row| Some(row.seconds?.max(LEAST_SECONDS)))
                .collect(),
        )
    });
    for series in &mut panels[0].series {
        series.points.splice(..0, series.points.first().map(|first| Point::new(first.x, 0.0)));
    }
    let total = study.instances.len();
    let y =
        Axis::linear(&format!("instances proved, of {total}")).whole().including(0.0).including(total as f64);
    let chart = Chart::new(Axis::seconds("time allowed for an instance"), y, panels);
    let reading =
        "The number of instances on which a run proved its own schedule optimal within a given time.";
    draft.finish(["proved-vs-time", "Instances proved against time", reading], chart, &["seconds", "proved"])
}

/// A run's value on an instance, or 0 if another run there has more of the required jobs.
fn worth(study: &Study) -> impl Fn(&Row, usize) -> Option<f64> + use<> {
    let required = |row: &Row| row.required.map(|jobs| -(jobs as f64));
    let most = least_costs(study, |row, _| required(row));
    move |row, instance| row.value().map(|value| if required(row) == most[instance] { value } else { 0.0 })
}

/// One algorithm alone has no profile.
fn draft<'s, 'a>(study: &'s Study<'a>) -> Draft<'s, 'a> {
    let variants = if study.rivals().count() > 1 { study.at_speed(false) } else { Vec::new() };
    let mut draft = Draft::new(study, variants, None);
    if study.hidden.iter().any(|variant| !variant.is_faster()) {
        draft.notes.push("The best includes the algorithms and settings that are not shown.".into());
    }
    draft
}

/// For each instance, the least cost of a run at normal speed.
fn least_costs(study: &Study, cost: impl Fn(&Row, usize) -> Option<f64>) -> Vec<Option<f64>> {
    let least = |instance| {
        study.rivals().filter_map(|variant| cost(variant.on(instance)?, instance)).reduce(f64::min)
    };
    (0..study.instances.len()).map(least).collect()
}

/// A run with no cost is never within any factor, but its instance still counts.
fn profile(mut draft: Draft, words: [&str; 3], x: Axis, cost: impl Fn(&Row, usize) -> Option<f64>) -> Figure {
    let best = least_costs(draft.study, &cost);
    let factor = |(&instance, row): (&usize, &&Row)| {
        let (own, best) = cost(row, instance).zip(best[instance])?;
        Some(if own == best { 1.0 } else { own / best })
    };
    let panels = draft.staircases(|line| {
        let mut points = cumulative(line.first.instances.iter().zip(&line.rows).filter_map(factor).collect());
        if points.first().is_none_or(|first| first.x > 1.0) {
            points.insert(0, Point::new(1.0, 0.0));
        }
        points.iter().map(|point| Point::new(point.x, point.y / best.len() as f64)).collect()
    });
    let y = Axis::linear("share of instances within τ").including(0.0).including(1.0);
    draft.finish(words, Chart::new(x, y, panels), &["tau", "share"])
}

/// Each distinct value, to four digits and rounded up, with the number of values up to it.
fn cumulative(mut values: Vec<f64>) -> Vec<Point> {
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
