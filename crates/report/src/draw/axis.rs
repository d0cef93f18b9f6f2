//! An axis, and the scale that it becomes once its data and its length are known.

use super::{LABEL, ticks};

/// The share of a broken axis that lies below the break.
const BASEMENT: f64 = 0.17;
/// Room between the ends of an axis and the outermost data, in points.
const MARGIN: f64 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Linear,
    Log,
    Seconds,
    Names,
}

/// What an axis measures and how it is ticked.
#[derive(Clone, Debug)]
pub struct Axis {
    pub(super) title: String,
    kind: Kind,
    at_data: bool,
    whole: bool,
    zero: bool,
    included: Vec<f64>,
    pub(super) names: Vec<String>,
}

impl Axis {
    fn new(title: &str, kind: Kind) -> Self {
        Self {
            title: title.into(),
            kind,
            at_data: false,
            whole: false,
            zero: false,
            included: Vec::new(),
            names: Vec::new(),
        }
    }

    pub fn linear(title: &str) -> Self {
        Self::new(title, Kind::Linear)
    }

    /// Values of 0 or less have no place on it and are left out.
    pub fn log(title: &str) -> Self {
        Self::new(title, Kind::Log)
    }

    /// A log axis labelled in µs, ms and s.
    pub fn seconds(title: &str) -> Self {
        Self::new(title, Kind::Seconds)
    }

    /// A vertical axis with a line for each name. The first is at the top, at 0, and the next at −1.
    pub fn names(names: Vec<String>) -> Self {
        let included = (0..names.len()).map(|index| 0.0 - index as f64).collect();
        Self { names, included, ..Self::new("", Kind::Names).at_data() }
    }

    /// Ticks at the values that the data have, as suits a parameter of an experiment. Series that
    /// share a value are set slightly apart.
    pub fn at_data(self) -> Self {
        Self { at_data: true, ..self }
    }

    /// Ticks at whole numbers only.
    pub fn whole(self) -> Self {
        Self { whole: true, ..self }
    }

    /// On a log axis, 0 gets a place of its own under a break.
    pub fn with_zero(self) -> Self {
        Self { zero: true, ..self }
    }

    /// Reaches `value` whatever the data.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    fn is_log(&self) -> bool {
        matches!(self.kind, Kind::Log | Kind::Seconds)
    }

    fn stretch(&self, value: f64) -> f64 {
        if self.is_log() { value.log10() } else { value }
    }

    pub(super) fn shows(&self, value: f64) -> bool {
        self.stretch(value).is_finite() || self.zero && value == 0.0
    }

    /// The scale of an axis `length` points long. `references` far below the data go under a break
    /// in the axis, so that they do not squash the data.
    pub(super) fn scale(&self, data: &[f64], references: &[f64], length: f64, vertical: bool) -> Scale {
        let mut values = distinct(data.iter().chain(&self.included).filter(|value| self.shows(**value)));
        let (least, most) = (values.first().map_or(1.0, |v| *v), values.last().map_or(1.0, |v| *v));
        let is_far =
            |value: &f64| self.kind == Kind::Linear && least - *value > 0.25 * (most - least).max(0.05);
        let (mut below, near): (Vec<f64>, Vec<f64>) =
            distinct(references.iter().filter(|value| self.shows(**value))).into_iter().partition(is_far);
        values = distinct(values.iter().chain(&near));
        if self.zero && values.first() == Some(&0.0) {
            below.push(values.remove(0));
        }

        let floor = if below.is_empty() { 0.0 } else { BASEMENT * length };
        let (low, high, ticks) = self.range(&values, length - floor, vertical);
        let margin =
            if self.at_data { (0.5 * length / values.len().max(1) as f64).min(0.14 * length) } else { 0.0 };
        let margin = margin.max(MARGIN);
        let basement = below
            .iter()
            .map(|&value| (value, format!("{value:.*}", if self.zero { 0 } else { 2 })))
            .collect();
        let reach = (floor + margin, length - margin);
        let mut scale = Scale { axis: self.clone(), low, high, reach, below, ticks: Vec::new() };
        scale.ticks = scale.thinned([basement, ticks].concat(), vertical);
        scale
    }

    /// The stretched ends of the axis, and the ticks between them.
    fn range(&self, values: &[f64], length: f64, vertical: bool) -> (f64, f64, Vec<(f64, String)>) {
        let end = |value: Option<&f64>| self.stretch(value.map_or(1.0, |value| *value));
        let (low, high) = (end(values.first()), end(values.last()));
        let most_ticks = (length / if vertical { 13.0 } else { 32.0 }).max(2.0);
        match self.kind {
            Kind::Names => {
                (low, high, values.iter().copied().zip(self.names.iter().rev().cloned()).collect())
            }
            _ if self.at_data => {
                (low, high, values.iter().map(|&value| (value, ticks::short(value))).collect())
            }
            Kind::Linear => {
                let spare = if self.whole { 1.0 } else { 0.02 * high.abs().max(1.0) };
                let low = if high - low < 1e-9 { high - spare } else { low };
                let step =
                    ticks::round_step((high - low) / most_ticks).max(if self.whole { 1.0 } else { 0.0 });
                let (low, high) = (step * snapped(low / step), -step * snapped(-high / step));
                (low, high, ticks::multiples(low, high, step))
            }
            Kind::Log | Kind::Seconds => {
                let (low, high) = if high - low < 0.5 {
                    (low - 0.25, high + 0.25)
                } else {
                    (snapped(low), -snapped(-high))
                };
                let every = ((high - low) / most_ticks).ceil() as usize;
                let label = if self.kind == Kind::Log { ticks::short } else { ticks::seconds };
                let first = if every > 1 { low.ceil() } else { low.floor() };
                let powers = (first as i32..=high.ceil() as i32).step_by(every.max(1)).map(|k| 10f64.powi(k));
                let steps: &[f64] = if high - low < 2.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
                let values = powers.flat_map(|power| steps.iter().map(move |k| k * power));
                let within = |value: &f64| (low - 1e-9..=high + 1e-9).contains(&value.log10());
                (low, high, values.filter(within).map(|value| (value, label(value))).collect())
            }
        }
    }
}

/// Rounded down if that is not far, so that an axis ends on a tick without wasting its length.
fn snapped(steps: f64) -> f64 {
    let whole = (steps + 1e-6).floor();
    if steps - whole <= 0.4 { whole } else { steps }
}

fn distinct<'a>(values: impl IntoIterator<Item = &'a f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().copied().collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

/// Turns values into distances along an axis.
pub(super) struct Scale {
    axis: Axis,
    low: f64,
    high: f64,
    /// Where `low` and `high` lie.
    reach: (f64, f64),
    /// The values under the break, in order.
    below: Vec<f64>,
    /// A tick whose label would touch its neighbour's has an empty one.
    pub ticks: Vec<(f64, String)>,
}

impl Scale {
    pub fn place(&self, value: f64) -> f64 {
        let along = |value: f64, (low, high): (f64, f64), (from, to): (f64, f64)| {
            from + (to - from) * if high > low { (value - low) / (high - low) } else { 0.5 }
        };
        match (self.below.first(), self.below.last(), self.break_at()) {
            (Some(&least), Some(&most), Some(gap)) if value <= most => {
                along(value, (least, most), (2.5, gap - 3.5))
            }
            _ => along(self.axis.stretch(value), (self.low, self.high), self.reach),
        }
    }

    /// How far apart series may be set across this axis. Lines on a log axis are steep, and a
    /// sideways shift would read as a change in value.
    pub fn most_shift(&self) -> f64 {
        if self.axis.is_log() { 1.2 } else { 2.8 }
    }

    /// Where the axis is broken, if it is.
    pub fn break_at(&self) -> Option<f64> {
        (!self.below.is_empty()).then_some(self.reach.0 - MARGIN)
    }

    /// The least distance between two values of a parameter's axis; none on any other axis.
    pub fn slot(&self, length: f64) -> f64 {
        let gaps = self.ticks.windows(2).map(|pair| self.place(pair[1].0) - self.place(pair[0].0));
        if self.axis.at_data { gaps.fold(length, f64::min) } else { 0.0 }
    }

    fn thinned(&self, mut ticks: Vec<(f64, String)>, vertical: bool) -> Vec<(f64, String)> {
        let mut taken = f64::NEG_INFINITY;
        for (value, label) in &mut ticks {
            let half = 0.5 * if vertical { LABEL.size + 1.0 } else { LABEL.width(label) + 3.0 };
            let at = self.place(*value);
            if at - half >= taken { taken = at + half } else { label.clear() }
        }
        ticks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ladder_of_guarantees_leaves_the_data_most_of_the_axis() {
        let scale = Axis::linear("").scale(&[0.9, 1.0], &[0.5, 0.6, 0.7, 0.8, 0.85, 0.9], 100.0, true);
        assert!(scale.place(1.0) - scale.place(0.9) > 70.0);
        assert!(scale.place(0.5) < scale.place(0.85) && scale.place(0.85) < scale.break_at().unwrap());
    }
}
