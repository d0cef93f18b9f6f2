//! The figures of a result folder, one kind a file, each with the numbers behind it.

mod counters;
mod draft;
mod profile;
mod ratio;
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
use super::study::Study;
use super::tables::caption;

/// A chart, and what the page says about it.
pub(super) struct Figure {
    /// The stem of its files.
    pub name: String,
    pub title: String,
    /// The rest of its caption: how to read it, and then its caveats.
    pub notes: Vec<String>,
    pub chart: Chart,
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

    /// Whether it is "against X" with a single X.
    pub fn is_flat(&self) -> bool {
        self.name.contains("-vs-") && !self.name.starts_with("proved") && self.chart.has_one_x()
    }

    fn has_points(&self) -> bool {
        self.chart.panels.iter().flat_map(|panel| &panel.series).any(|series| !series.points.is_empty())
    }

    fn noting(mut self, note: &str) -> Self {
        self.notes.extend((!note.is_empty()).then(|| note.into()));
        self
    }
}

/// Every figure that the rows have data for. Users' scripts expect ratio against c, ε and λ and time
/// against n and 1/ε even for one value; any other is drawn only if the experiment varies its axis.
pub(super) fn all(study: &Study, timing_note: &str) -> Vec<Figure> {
    let varied = study.varied();
    let besides = |always: Factor<'static>| varied.iter().copied().filter(move |factor| *factor != always);
    let of_ratio: Vec<Factor> =
        [Factor::C, Factor::Eps, Factor::Lambda].into_iter().chain(besides(Factor::C)).collect();
    let costly = besides(Factor::N).filter(|factor| matches!(factor, Factor::C | Factor::M));
    let of_time = [Factor::N, Factor::Eps, Factor::Lambda].into_iter().chain(costly);
    let has_trend = |figure: &Figure| !figure.is_flat();

    let mut figures = vec![ratio::spread(study, false)];
    figures.par_extend(of_ratio.par_iter().flat_map_iter(|&factor| {
        let loss = Some(ratio::figure(study, factor, View::Loss)).filter(has_trend);
        [ratio::figure(study, factor, View::Ratio)].into_iter().chain(loss)
    }));
    figures.extend(
        [counters::lambda_needed(study)].into_iter().chain(counters::of_table(study)).filter(has_trend),
    );
    figures.push(profile::of_throughput(study));
    let timed = of_time
        .map(|factor| time::figure(study, factor))
        .chain([profile::of_time(study), profile::of_proofs(study)]);
    figures.extend(timed.map(|figure| figure.noting(timing_note)));
    figures.push(ratio::spread(study, true));
    let of_faster = [Factor::Speed, Factor::Eps, Factor::Lambda].into_iter().chain(varied.iter().copied());
    figures.extend(of_faster.map(|factor| ratio::figure(study, factor, View::Faster)));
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
