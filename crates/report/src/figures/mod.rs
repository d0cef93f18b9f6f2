//! The figures of a result folder, one kind a file, each with the numbers behind it.

mod counters;
mod lines;
mod profile;
mod proved;
mod ratio;
mod spread;
#[cfg(test)]
mod tests;
mod time;
mod trend;

use ratio::View;
use rayon::prelude::*;

use super::ReportError;
use super::caveats::BY_WEIGHT;
use super::draw::{Chart, Format};
use super::factor::Factor;
use super::study::Study;

/// A chart, and what the page says about it.
pub(super) struct Figure {
    /// The stem of its files.
    pub name: String,
    pub title: String,
    pub caption: String,
    /// What the paper's algorithms in it really ran; may be empty.
    pub caveat: String,
    pub chart: Chart,
    /// Its numbers as CSV.
    data: Vec<u8>,
}

impl Figure {
    /// Its files, named from the result folder.
    pub fn files(&self, formats: &[Format]) -> Result<Vec<(String, Vec<u8>)>, ReportError> {
        let canvas = self.chart.draw();
        let path = |extension: &str| format!("figures/{}.{extension}", self.name);
        let pictures = formats.iter().map(|&format| Ok((path(format.extension()), canvas.render(format)?)));
        pictures.chain([Ok((path("csv"), self.data.clone()))]).collect()
    }

    pub fn svg(&self) -> Result<String, ReportError> {
        String::from_utf8(self.chart.draw().render(Format::Svg)?).map_err(ReportError::draw)
    }

    /// Whether it is "against X" with a single X.
    pub fn is_flat(&self) -> bool {
        self.name.contains("-vs-") && !self.name.starts_with("proved") && self.chart.has_one_x()
    }

    fn has_points(&self) -> bool {
        self.chart.panels.iter().flat_map(|panel| &panel.series).any(|series| !series.points.is_empty())
    }

    fn noting(mut self, note: &str) -> Self {
        self.chart.notes.push(note.into());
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

    let mut figures = vec![spread::figure(study, false)];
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
        .chain([profile::of_time(study), proved::figure(study)]);
    figures.extend(timed.map(|figure| figure.noting(timing_note)));
    figures.push(spread::figure(study, true));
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
        figure.chart.notes.splice(..0, study.weighted.then(|| BY_WEIGHT.into()));
    }
    figures
}
