//! What each of the paper's reductions loses against λ, beside the bound that the paper proves.

use std::path::Path;

use super::ReportError;
use super::draw::{Axis, Canvas, Chart, DRAWABLE, INK, Look, Panel, Point, Series, Shape, extension};
use super::tables::caption;
use formats::{counted, write_atomically};
use lab::lemmas::{Lemma, Losses};

/// Writes the figure into `folder`, as `losses` in every format, and its caption as `losses.tex`.
pub fn write(folder: &Path, losses: &Losses) -> Result<(), ReportError> {
    let canvas = figure(losses);
    write_atomically(&folder.join("losses.tex"), caption(&canvas.description, "fig:losses").as_bytes())?;
    DRAWABLE.iter().try_for_each(|&kind| canvas.save(&folder.join("losses").with_extension(extension(kind))))
}

fn figure(losses: &Losses) -> Canvas {
    let panels = Lemma::ALL.map(|lemma| panel(losses, lemma)).into();
    let mut chart = Chart::new(Axis::log("λ").at_data(), Axis::log("share of the optimum lost"), panels);
    chart.hollow = "an optimum is unproved";
    let (plan, mut canvas) = (&losses.plan, chart.draw());
    canvas.description = format!(
        "What each reduction loses, at n = {}, c = {}, m = {}, load {}. A marker is the mean over {} and {} each; a whisker spans the means \
         of single instances, unless one is 0. A mean of 0 has no marker. A bound above 1 says nothing.",
        plan.n,
        plan.c,
        plan.m,
        plan.load,
        counted(plan.seeds as usize, "instance"),
        counted(plan.offsets as usize, "offset"),
    );
    if losses.unproved() > 0 {
        canvas.description += &format!(
            " On {} of {} an optimum was not proved, and the best schedule found stands in: those markers are hollow.",
            losses.unproved(),
            counted(losses.draws.len(), "grid"),
        );
    }
    canvas
}

fn panel(losses: &Losses, lemma: Lemma) -> Panel {
    let plan = &losses.plan;
    let curve = |family: usize| {
        let point = |(place, &lambda): (usize, &u64)| {
            let loss = losses.of(lemma, Some(family), place);
            Point {
                interval: Some(loss.range),
                hollow: loss.unproved > 0,
                ..Point::new(lambda as f64, loss.mean)
            }
        };
        let points: Vec<Point> = plan.lambdas.iter().enumerate().map(point).collect();
        // A line across a mean of 0 would show a loss where there is none.
        let pieces = points.split(|point| point.y <= 0.0);
        let name = plan.families[family].name();
        pieces
            .map(|piece| Series::new(name, Look::nth(family), Shape::Curve, piece.to_vec()))
            .collect::<Vec<_>>()
    };
    let bounds = plan.lambdas.iter().map(|&lambda| Point::new(lambda as f64, lemma.bound(lambda, plan)));
    let look = Look::plain(INK);
    // A line through one point would not show.
    let shape = if plan.lambdas.len() > 1 { Shape::Bound } else { Shape::Level };
    let bound = Series::new("the paper's bound", look, shape, bounds.collect());
    let title = format!("{}: at most {}", lemma.name(), lemma.formula());
    Panel { title, series: (0..plan.families.len()).flat_map(curve).chain([bound]).collect() }
}

/// The mean losses over all families for a terminal, without a final line end.
pub fn table(losses: &Losses) -> String {
    let mut lines = vec![
        "mean share of the optimum lost, with the paper's bound in brackets".to_owned(),
        format!("{:>6}{}  unproved", "λ", Lemma::ALL.map(|lemma| format!("{:>21}", lemma.name())).concat()),
    ];
    for (place, &lambda) in losses.plan.lambdas.iter().enumerate() {
        let all = Lemma::ALL.map(|lemma| (losses.of(lemma, None, place), lemma.bound(lambda, &losses.plan)));
        let cells =
            all.map(|(loss, bound)| format!("{:>10.5} {:>10}", loss.mean, format!("({})", digits(bound))));
        lines.push(format!("{lambda:>6}{}{:>10}", cells.concat(), losses.unproved_at(place)));
    }
    lines.join("\n")
}

fn digits(bound: f64) -> String {
    if bound < 1.0 { format!("{bound:.5}") } else { format!("{bound:.1}") }
}

#[cfg(test)]
mod tests {
    use super::*;
    use lab::Crew;
    use lab::generate::Family;
    use lab::lemmas::Plan;

    #[test]
    fn no_label_is_clipped_with_one_lambda_or_with_solves_cut_short() {
        for (lambdas, budget) in [(vec![2, 3, 5], 1 << 30), (vec![1 << 31], 1 << 30), (vec![2, 3], 300)] {
            let families = ["tight", "loose"].map(|name| Family::load(name).unwrap()).into();
            let plan = Plan {
                families,
                n: 12,
                c: 2,
                m: 1,
                load: 1.5,
                lambdas,
                seeds: 2,
                seed: 0,
                offsets: 3,
                budget,
            };
            let losses = plan.run(&Crew { threads: Some(1), ..Crew::default() }).unwrap();
            assert_eq!(losses.unproved() > 0, budget == 300);
            assert_eq!(figure(&losses).misplaced_text(), None);
        }
    }
}
