//! One algorithm against another, with a marker for each instance.

use solve::algorithm;

use super::Figure;
use super::draft::Draft;
use crate::draw::{Axis, Chart, GREY, Look, Point, Series, Shape};
use crate::ranking::Ranking;
use crate::study::Variant;
use crate::summary::by_instance;

/// The best of the user's own algorithms, or else the best of all, against the best other one. An algorithm
/// that would put every marker on one line comes last.
pub(super) fn figure(ranking: &Ranking) -> Option<Figure> {
    let study = ranking.study;
    let variants = || ranking.places.iter().map(|place| place.variant);
    let is_perfect = |variant: &Variant| variant.trials.iter().all(|trial| trial.score == 1.0);
    let upright =
        variants().min_by_key(|variant| (algorithm(variant.algorithm()).is_some(), is_perfect(variant)))?;
    let is_twin = |other: &Variant| {
        other.trials.iter().map(|trial| trial.score).eq(upright.trials.iter().map(|trial| trial.score))
    };
    let others = variants().filter(|other| other.label != upright.label);
    let across = others.min_by_key(|other| (is_twin(other), is_perfect(other)))?;

    let mut draft = Draft::new(study, vec![upright, across], None);
    let mut least = 1.0_f64;
    let mut panels = draft.panels(|line, rows| {
        let scores = |runs: &[_]| {
            let instance = study.number(runs[0]);
            Some([across.on(instance)?.score, upright.on(instance)?.score])
        };
        let pairs =
            Vec::from_iter(by_instance(&rows).filter(|_| line.label == upright.label).filter_map(scores));
        least = pairs.as_flattened().iter().copied().fold(least, f64::min);
        // Markers that cover each other would only make the file long.
        let mut points = Vec::from_iter(pairs.iter().map(|&[x, y]| Point::new(x, y)));
        let cell = |point: &Point| [point.x, point.y].map(|score| (score * 2e3).round() as i64);
        points.sort_by_key(cell);
        points.dedup_by_key(|point| cell(point));
        let series = Series::new("an instance", line.look, Shape::Markers, points);
        (vec![series], pairs.into_iter().map(|pair| pair.map(Some).into()).collect())
    });
    let ends = [least.min(0.99), 1.0];
    for panel in &mut panels {
        let diagonal = ends.map(|score| Point::new(score, score)).into();
        panel.series.push(Series::new("equal", Look::plain(GREY), Shape::Guide, diagonal));
    }
    let measure = if ranking.needs_scores() { "score" } else { "ratio" };
    let axis = |variant: &Variant| {
        Axis::linear(&format!("{measure} of {}", variant.label)).including(ends[0]).including(1.0)
    };
    let (first, second) = (&upright.label, &across.label);
    let reading = format!(
        "Above the dotted line {first} is the better, and below it {second}. Instances with the same two \
         {measure}s share a marker."
    );
    if [upright, across].iter().any(|variant| variant.summary().against_bound() > 0) {
        draft.notes.push("Where the optimum is unproved, both ratios are against the same bound.".into());
    }
    let chart = Chart { square: true, ..Chart::new(axis(across), axis(upright), panels) };
    Some(draft.finish(
        ["scatter", &format!("{first} against {second}"), &reading],
        chart,
        &["other_score", "score"],
    ))
}
