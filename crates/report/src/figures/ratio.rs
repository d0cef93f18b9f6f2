//! The ratios: their spread in each family, and their mean or mean loss against a factor.

use std::collections::BTreeSet;

use super::Figure;
use super::draft::{Draft, Numbers, counts};
use super::trend::{Reading, Trend, pooling};
use crate::draw::{Axis, Chart, GREY, Look, Panel, Point, Series, Shape};
use crate::factor::Factor;
use crate::interval;
use crate::study::{Study, Variant};
use crate::summary::Summary;
use crate::words::listed;

/// What a figure makes of the ratios.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum View {
    Ratio,
    /// The ratios of the runs on faster machines.
    Faster,
    /// 1 − ratio on a log axis, which parts the ratios that crowd just below 1.
    Loss,
}

impl View {
    fn of(self, ratio: f64) -> f64 {
        match self {
            // What is left of 1 − 1 after a sum of floats would stretch a log axis by ten powers.
            Self::Loss if ratio > 1.0 - 1e-12 => 0.0,
            Self::Loss => 1.0 - ratio,
            Self::Ratio | Self::Faster => ratio,
        }
    }
}

pub(super) fn figure(study: &Study, factor: Factor, view: View) -> Figure {
    let (trend, mut draft) = Trend::new(study, factor, study.at_speed(view == View::Faster));
    let mut notes = BTreeSet::new();
    let mut panels = trend.panels(&mut draft, |summary| {
        let [middle, guarantee] =
            [summary.mean_ratio(), summary.guarantee()].map(|ratio| Some(view.of(ratio?)));
        let interval = summary.interval();
        let ends = interval.map(|(low, high)| (view.of(low), view.of(high)));
        let drawn = guarantee
            .filter(|_| study.style.guarantees && middle.is_some() && summary.guarantee() < Some(1.0));
        notes.extend((middle.is_some() && ends.is_none()).then(|| interval::TOO_FEW.to_owned()));
        let is_below = interval.is_some_and(|ends| summary.is_below_worst(ends.0));
        notes.extend(is_below.then(|| interval::BELOW_WORST.to_owned()));
        notes.extend(
            drawn.map(|_| "A dotted line is the proven guarantee of the series in its colour.".into()),
        );
        Reading {
            middle,
            range: ends.map(|(a, b)| (a.min(b), a.max(b))),
            hollow: summary.against_bound() > 0,
            guarantee: drawn,
            more: [vec![guarantee], tally(summary)].concat(),
        }
    });
    notes.extend(
        panels
            .iter_mut()
            .flat_map(share_guarantees)
            .map(|names| format!("A grey guarantee is that of {names}.")),
    );
    draft.notes.extend(notes);
    let (key, title, y, reading) = if view == View::Loss {
        // A bar that ends far below its mean is drawn on to 0, as it would stretch the log axis.
        for point in
            panels.iter_mut().flat_map(|panel| &mut panel.series).flat_map(|series| &mut series.points)
        {
            point.interval =
                point.interval.map(|(low, high)| (if low < 0.1 * point.y { 0.0 } else { low }, high));
        }
        let y = Axis::log(study.style.title("loss", &format!("loss, 1 − {} / optimum", study.objective())));
        let reading = "Mean loss, 1 − ratio, with its 95% interval, on a log axis with 0 under a break. Lower is better.";
        ("loss", "Loss", y.with_zero(), reading)
    } else {
        ("ratio", "Ratio", axis(study), "Mean ratio with its 95% interval.")
    };
    let title = format!("{title} against {}", factor.symbol());
    let words = [trend.name(key), title, reading.to_owned() + &trend.pooling(study, &[])];
    let columns =
        [factor.key(), &format!("mean_{key}"), &format!("{key}_low"), &format!("{key}_high"), "guarantee"];
    finish(draft, words, Chart::new(trend.axis(), y, panels), &columns, view == View::Faster)
}

/// A box for each of `variants`, from the top down.
pub(super) fn spread<'a>(study: &Study<'a>, variants: Vec<&Variant<'a>>) -> Figure {
    let faster = variants.iter().any(|variant| variant.is_faster());
    // A setting's shade follows from its place in the study, and must be that of the other figures.
    let is_given = |variant: &&Variant| variants.iter().any(|given| given.label == variant.label);
    let mut draft = Draft::new(study, study.variants.iter().filter(is_given).collect(), None);
    let drawn = |variant: &&Variant| {
        draft
            .lines
            .iter()
            .any(|line| line.label == variant.label && line.rows.iter().any(|row| row.ratio.is_some()))
    };
    let names = Vec::from_iter(variants.into_iter().filter(drawn).map(|variant| variant.label.clone()));
    let panels = draft.panels(|line, rows| {
        let summary = Summary::of(rows);
        let five = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| summary.ratio_quantile(share));
        let [least, lower, median, upper, most] = five;
        let (interval, quartiles, hollow) = (least.zip(most), lower.zip(upper), summary.against_bound() > 0);
        let y = names.iter().position(|name| *name == line.label).map(|index| 0.0 - index as f64);
        let point = median.zip(y).map(|(x, y)| Point { x, y, interval, quartiles, hollow });
        (vec![line.series(Shape::Box, Vec::from_iter(point))], vec![[five.into(), tally(&summary)].concat()])
    });
    let reading = "The marker is the median, the box holds the middle half of the instances, and the whiskers reach \
                   the worst and the best.";
    let words = [
        "ratio-by-family".into(),
        "Spread of ratios by family".into(),
        reading.to_owned() + &pooling(study, &[]),
    ];
    let columns = ["least", "lower_quartile", "median", "upper_quartile", "most"];
    finish(draft, words, Chart::new(axis(study), Axis::names(names), panels), &columns, faster)
}

/// Equal guarantees would hide each other, and look like the last one's alone, so they turn grey.
/// Grey alone would seem to cover every series, so this gives the names of those that share each.
fn share_guarantees(panel: &mut Panel) -> Vec<String> {
    // Each series is followed by its guarantee.
    let pairs = || panel.series.chunks(2).filter(|pair| !pair[1].points.is_empty());
    let sharers = |own: &[Series]| {
        let names = pairs().filter(|other| other[1].points == own[1].points).map(|other| &other[0].label);
        Some(Vec::from_iter(names)).filter(|names| names.len() > 1).map(listed)
    };
    let shared: Vec<Option<String>> = panel.series.chunks(2).map(sharers).collect();
    for (pair, _) in panel.series.chunks_mut(2).zip(&shared).filter(|(_, names)| names.is_some()) {
        pair[1].look = Look::plain(GREY);
    }
    shared.into_iter().flatten().collect()
}

fn axis(study: &Study) -> Axis {
    Axis::linear(study.style.title("ratio", &format!("{} / optimum", study.objective()))).including(1.0)
}

/// Ends each line of the CSV file.
fn tally(summary: &Summary) -> Numbers {
    counts([summary.runs(), summary.rated(), summary.against_bound(), summary.stopped()])
}

/// Adds what every figure of ratios needs.
fn finish(mut draft: Draft, words: [String; 3], chart: Chart, columns: &[&str], faster: bool) -> Figure {
    let [mut name, mut title, reading] = words;
    if chart.has_hollow_markers() {
        draft.notes.push("Hollow: some ratios are against a bound, so the true ratio may be higher.".into());
    }
    if faster {
        name += "-faster";
        title += ", on faster machines";
        draft.notes.push("The optimum is that at normal speed, so a ratio can pass 1.".into());
    }
    let columns = [columns, &["runs", "rated", "against_bound", "stopped"]].concat();
    draft.finish([&name, &title, &reading], Chart { hollow: "against a bound", ..chart }, &columns)
}
