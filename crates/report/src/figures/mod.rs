//! The figures of a result folder, one kind a file, each with the numbers behind it.

mod counters;
mod draft;
mod gap;
mod profile;
mod ratio;
mod scatter;
#[cfg(test)]
mod tests;
mod time;
mod trend;

use lab::PictureKind;
use ratio::View;
use rayon::prelude::*;

use super::ReportError;
use super::caveats::BY_WEIGHT;
use super::draw::{Canvas, Chart, extension};
use super::factor::Factor;
use super::ranking::Ranking;
use super::tables::caption;

/// A chart, and what the page says about it.
pub(super) struct Figure {
    /// The stem of its files.
    pub name: String,
    pub title: String,
    /// The rest of its caption: how to read it, and then its caveats.
    pub notes: Vec<String>,
    pub chart: Chart,
    /// It is against an axis that the experiment does not vary, and so shows no trend.
    pub is_idle: bool,
    /// Its numbers as CSV.
    data: Vec<u8>,
}

impl Figure {
    /// Its files, named from the result folder. `tag` goes into the LaTeX label.
    pub fn files(&self, formats: &[PictureKind], tag: &str) -> Result<Vec<(String, Vec<u8>)>, ReportError> {
        let (canvas, name) = (self.draw(), &self.name);
        let caption = caption(&canvas.description, &format!("fig:{tag}:{name}")) + "\n";
        let mut files = vec![
            (format!("figures/{name}.csv"), self.data.clone()),
            (format!("captions/{name}.tex"), caption.into()),
        ];
        for &kind in formats {
            files.push((format!("figures/{name}.{}", extension(kind)), canvas.render(kind)?));
        }
        Ok(files)
    }

    pub fn draw(&self) -> Canvas {
        let mut canvas = self.chart.draw();
        canvas.description = format!("{}. {}", self.title, self.notes.join(" "));
        canvas
    }

    fn has_points(&self) -> bool {
        self.chart.panels.iter().flat_map(|panel| &panel.series).any(|series| !series.points.is_empty())
    }

    fn noting(mut self, note: &str) -> Self {
        self.notes.extend((!note.is_empty()).then(|| note.into()));
        self
    }
}

/// Every figure that the rows have data for, the most telling first. Users' scripts ask for ratio
/// against c, ε and λ and time against n and 1/ε even at one value, so those are made, and marked idle.
pub(super) fn all(ranking: &Ranking, timing_note: &str) -> Vec<Figure> {
    let study = ranking.study;
    let (varied, settings) = (study.varied(), study.varied_settings());
    let besides = |always: Factor<'static>| varied.iter().copied().filter(move |factor| *factor != always);
    let of_ratio = [Factor::C, Factor::Eps, Factor::Lambda].into_iter().chain(besides(Factor::C));
    let of_ratio = Vec::from_iter(of_ratio.chain(settings.iter().copied()));
    let costly = besides(Factor::N).filter(|factor| matches!(factor, Factor::C | Factor::M));
    let of_time =
        [Factor::N, Factor::Eps, Factor::Lambda].into_iter().chain(costly).chain(settings.iter().copied());
    let has_trend = |figure: &Figure| !figure.chart.has_one_x();
    // The c of a file is counted, and was not chosen.
    let varies_c =
        Factor::C.values(study.instances.iter().copied().filter(|row| !row.is_from_file())).len() > 1;
    let against = |factor, figure: Figure| Figure {
        is_idle: !has_trend(&figure) || factor == Factor::C && !varies_c,
        ..figure
    };

    let mut figures = vec![ratio::spread(study, ranking.places.iter().map(|place| place.variant).collect())];
    figures.push(gap::figure(study).noting(timing_note));
    figures.extend(scatter::figure(ranking));
    figures.par_extend(of_ratio.par_iter().flat_map_iter(|&factor| {
        let loss = Some(ratio::figure(study, factor, View::Loss)).filter(has_trend);
        [ratio::figure(study, factor, View::Ratio)]
            .into_iter()
            .chain(loss)
            .map(move |figure| against(factor, figure))
    }));
    figures.extend(
        [counters::lambda_needed(study)].into_iter().chain(counters::of_table(study)).filter(has_trend),
    );
    figures.push(profile::of_throughput(study));
    let timed = of_time.map(|factor| against(factor, time::figure(study, factor)));
    let timed = timed.chain([profile::of_time(study), profile::of_proofs(study)]);
    figures.extend(timed.map(|figure| figure.noting(timing_note)));
    figures.push(ratio::spread(study, study.at_speed(true)));
    let of_faster = [Factor::Speed, Factor::Eps, Factor::Lambda].into_iter().chain(varied.iter().copied());
    figures.extend(of_faster.map(|factor| against(factor, ratio::figure(study, factor, View::Faster))));
    figures.retain(Figure::has_points);
    for index in 1..figures.len() {
        // Two of a family's parameters may differ only in what a file's name leaves out.
        if figures[..index].iter().any(|earlier| earlier.name == figures[index].name) {
            figures[index].name += &format!("-{index}");
        }
    }
    for figure in &mut figures {
        figure.name += study.suffix;
        figure.title = study.titled(&figure.title);
        figure.chart.width = study.style.width;
        figure.notes.extend(study.weighted.then(|| BY_WEIGHT.into()));
    }
    figures
}
