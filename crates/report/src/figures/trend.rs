//! What the figures of something against a factor share: the runs at each value, and the axis.

use std::collections::BTreeMap;

use super::draft::{Draft, Numbers};
use crate::draw::{Axis, Panel, Point, Series, Shape};
use crate::factor::Factor;
use crate::study::{Study, Variant};
use crate::summary::Summary;
use crate::words::listed;
use lab::Row;

/// With more values than this, as the sizes of many files have, neighbours are pooled.
const MOST_VALUES: usize = 40;
const MOST_TICKS: usize = 10;

/// What a figure shows of the runs at one value of its factor.
pub(super) struct Reading {
    pub middle: Option<f64>,
    pub range: Option<(f64, f64)>,
    pub hollow: bool,
    /// Drawn as a dotted level.
    pub guarantee: Option<f64>,
    /// Follows the middle and the range in the CSV file.
    pub more: Numbers,
}

pub(super) struct Trend<'f> {
    factor: Factor<'f>,
    pub title: String,
    /// The factor's distinct values, after any rounding.
    values: Vec<f64>,
    /// Whether values are rounded to one significant digit.
    coarse: bool,
    /// Where a value stands on the axis.
    pub x: fn(f64) -> f64,
}

impl<'f> Trend<'f> {
    /// Against a setting, algorithms that have no settings stay in as flat lines to compare with.
    pub fn new<'s, 'a>(
        study: &'s Study<'a>,
        factor: Factor<'f>,
        mut variants: Vec<&'s Variant<'a>>,
    ) -> (Self, Draft<'s, 'a>) {
        let mut values = factor.values(variants.iter().flat_map(|variant| variant.rows.iter().copied()));
        let is_flat = |variant: &Variant| {
            let reads_none = Factor::SETTINGS.iter().all(|setting| setting.of(variant.rows[0]).is_none());
            variant.leads && (reads_none || matches!(factor, Factor::Setting(_)))
        };
        variants.retain(|variant| {
            !factor.is_setting() || factor.of(variant.rows[0]).is_some() || is_flat(variant)
        });
        let mut draft = Draft::new(study, variants, Some(factor));

        // Runs at different settings are never pooled.
        let coarse = values.len() > MOST_VALUES && !factor.is_setting();
        if coarse {
            values.iter_mut().for_each(|value| *value = round(*value, coarse));
            values.dedup();
            draft.notes.push(format!("Values of {} are rounded to one significant digit.", factor.symbol()));
        }
        let title = study.style.title(factor.key(), factor.names()[2]).into();
        (Self { factor, title, values, coarse, x: |value| value }, draft)
    }

    /// A panel for each family or group, with what `read` makes of the runs at each value.
    pub fn panels(&self, draft: &mut Draft, mut read: impl FnMut(&Summary) -> Reading) -> Vec<Panel> {
        draft.panels(|line, rows| {
            // Files differ in everything at once, so a line from one to the next would show a trend
            // that is not there.
            let unjoined =
                matches!(self.factor, Factor::N | Factor::C) && rows.iter().any(|row| row.is_from_file());
            let (mut points, mut levels, mut records) = (Vec::new(), Vec::new(), Vec::new());
            for (x, summary) in self.groups(rows) {
                let Reading { middle, range, hollow, guarantee, more } = read(&summary);
                points.extend(middle.map(|y| Point { interval: range, hollow, ..Point::new(x, y) }));
                levels.extend(guarantee.map(|y| Point::new(x, y)));
                records.push(
                    [vec![Some(x), middle, range.map(|ends| ends.0), range.map(|ends| ends.1)], more]
                        .concat(),
                );
            }
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            let series = line.series(if unjoined { Shape::Markers } else { Shape::Curve }, points);
            (vec![series, Series::new("proven guarantee", line.look, Shape::Level, levels)], records)
        })
    }

    fn groups<'a>(&self, rows: Vec<&'a Row>) -> Vec<(f64, Summary<'a>)> {
        let mut groups: BTreeMap<usize, Vec<&Row>> = BTreeMap::new();
        for row in rows {
            let places = match self.factor.of(row).map(|value| round(value, self.coarse)) {
                Some(value) => {
                    self.values.partition_point(|v| *v < value)..self.values.partition_point(|v| *v <= value)
                }
                None if self.factor.is_setting() => 0..self.values.len(),
                None => 0..0,
            };
            places.for_each(|place| groups.entry(place).or_default().push(row));
        }
        groups.into_iter().map(|(place, rows)| ((self.x)(self.values[place]), Summary::of(rows))).collect()
    }

    /// Ticks at the factor's values if they are few, and else at round numbers.
    pub fn ticked(&self, axis: Axis) -> Axis {
        if self.values.len() <= MOST_TICKS { axis.at_data() } else { axis }
    }

    /// Logarithmic if that spaces the values more evenly.
    pub fn axis(&self) -> Axis {
        let closest = |stretch: fn(f64) -> f64| {
            let gaps = || self.values.windows(2).map(|pair| stretch(pair[1]) - stretch(pair[0]));
            gaps().fold(f64::INFINITY, f64::min) / gaps().sum::<f64>()
        };
        let log =
            self.values.first().is_some_and(|least| *least > 0.0) && closest(f64::ln) > 1.3 * closest(|v| v);
        self.ticked(if log { Axis::log(&self.title) } else { Axis::linear(&self.title) })
    }

    /// Such as `ratio-vs-tight-share`.
    pub fn name(&self, measure: &str) -> String {
        let plain =
            |letter: char| if letter.is_ascii_alphanumeric() { letter.to_ascii_lowercase() } else { '-' };
        format!("{measure}-vs-{}", self.factor.key().chars().take(60).map(plain).collect::<String>())
    }

    /// Says what a point pools, leaving out the factors that are `fixed`.
    pub fn pooling(&self, study: &Study, fixed: &[Factor]) -> String {
        let mut text = pooling(study, &[fixed, &[self.factor]].concat());
        if self.factor.is_setting() {
            text += &format!(
                " An algorithm that does not read {} is repeated at each value.",
                self.factor.symbol()
            );
        }
        text
    }
}

/// A sentence on the factors that vary within one point, with a space before it; or nothing.
pub(super) fn pooling(study: &Study, fixed: &[Factor]) -> String {
    let pooled: Vec<Factor> = study.varied().into_iter().filter(|factor| !fixed.contains(factor)).collect();
    if pooled.is_empty() {
        String::new()
    } else {
        format!(" All values of {} are pooled.", listed(pooled.into_iter().map(Factor::symbol)))
    }
}

fn round(value: f64, coarse: bool) -> f64 {
    if coarse { format!("{value:.0e}").parse().unwrap_or(value) } else { value }
}
