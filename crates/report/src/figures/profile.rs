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
use crate::study::{Study, Trial};
use crate::summary::{claims_optimal, mean};

/// The clock's own grain, so that no time is 0.
pub(super) const LEAST_SECONDS: f64 = 1e-7;

pub(super) fn of_throughput(study: &Study) -> Figure {
    let value = study.objective();
    let reading = format!(
        "The share of instances on which an algorithm's {value} is within a factor τ of the best that any \
         found. Higher is better; at τ = 1 it is the share on which none did better."
    );
    let words = ["profile-throughput", "Performance profile of throughput", &reading];
    let x = Axis::linear(&format!("best {value} / own {value}, τ"));
    // A schedule of no jobs is as far from any other as can be, and as good as its like.
    profile(draft(study), words, x, |trial| worth(study, trial).map(f64::recip))
}

pub(super) fn of_time(study: &Study) -> Figure {
    let (value, mut draft) = (study.objective(), draft(study));
    let best = least_costs(study, |trial| worth(study, trial).map(|value| -value));
    let cost = |trial: &Trial| {
        let is_best = worth(study, trial).is_some_and(|value| Some(-value) == best[trial.instance]);
        let solved = is_best && trial.runs.iter().all(|row| row.status == Status::Ok);
        mean(trial.runs.iter().filter_map(|row| row.seconds))
            .filter(|_| solved)
            .map(|seconds| seconds.max(LEAST_SECONDS))
    };
    draft.mark_whole_processes();
    let reading = format!(
        "The share of instances on which an algorithm finishes with the best {value} that any found, within a \
         factor τ of the fastest that does. Higher is better. A run that a limit stopped is within no factor."
    );
    profile(
        draft,
        ["profile-time", "Performance profile of time", &reading],
        Axis::log("own time / fastest time, τ").including(10.0),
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
        let runs = line
            .first
            .trials
            .iter()
            .flat_map(|trial| trial.runs.iter().map(|row| (*row, 1.0 / trial.runs.len() as f64)));
        cumulative(
            runs.filter(|run| counts(&run.0))
                .filter_map(|(row, share)| Some((row.seconds?.max(LEAST_SECONDS), share)))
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

/// The mean value of the repeats. A run has none if another there has more of the required jobs.
fn worth(study: &Study, trial: &Trial) -> Option<f64> {
    let (best, (required, value)) = study.best[trial.instance].zip(trial.worth)?;
    let counted = |row: &&Row| row.worth().map_or(0.0, |worth| worth.against(best));
    if required == best.required.unwrap_or(0) as f64 {
        Some(value)
    } else {
        mean(trial.runs.iter().map(counted))
    }
}

/// One algorithm alone has no profile.
fn draft<'s, 'a>(study: &'s Study<'a>) -> Draft<'s, 'a> {
    let variants = if study.rivals().count() > 1 { study.at_speed(false) } else { Vec::new() };
    let mut draft = Draft::new(study, variants, None);
    if study.rivals().any(|variant| !variant.shown || !variant.leads) {
        draft.notes.push("The best includes the algorithms and settings that are not shown.".into());
    }
    draft
}

/// For each instance, the least cost of a run at normal speed.
fn least_costs(study: &Study, cost: impl Fn(&Trial) -> Option<f64>) -> Vec<Option<f64>> {
    let least = |instance| study.rivals().filter_map(|variant| cost(variant.on(instance)?)).reduce(f64::min);
    (0..study.instances.len()).map(least).collect()
}

/// A run with no cost is never within any factor, but its instance still counts.
fn profile(mut draft: Draft, words: [&str; 3], x: Axis, cost: impl Fn(&Trial) -> Option<f64>) -> Figure {
    let best = least_costs(draft.study, &cost);
    let factor = |trial: &Trial| {
        let (own, best) = cost(trial).zip(best[trial.instance])?;
        Some((if own == best { 1.0 } else { own / best }, 1.0))
    };
    let panels = draft.staircases(|line| {
        let mut points = cumulative(line.first.trials.iter().filter_map(factor).collect());
        if points.first().is_none_or(|first| first.x > 1.0) {
            points.insert(0, Point::new(1.0, 0.0));
        }
        points.iter().map(|point| Point::new(point.x, point.y / best.len() as f64)).collect()
    });
    let y = Axis::linear("share of instances within τ").including(0.0).including(1.0);
    draft.finish(words, Chart::new(x, y, panels), &["tau", "share"])
}

/// Each distinct value, to four digits and rounded up, with the total weight of the values up to it.
fn cumulative(mut values: Vec<(f64, f64)>) -> Vec<Point> {
    values.retain(|value| value.0.is_finite());
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut points, mut total) = (Vec::<Point>::new(), 0.0);
    for (value, weight) in values {
        total += weight;
        let unit = 10f64.powf(value.log10().floor() - 3.0);
        let point = Point::new(((value / unit) - 1e-9).ceil() * unit, total);
        match points.last_mut() {
            Some(last) if last.x == point.x => *last = point,
            _ => points.push(point),
        }
    }
    points
}
