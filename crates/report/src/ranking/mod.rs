//! Who won: the algorithms in order of their mean score, and which differences are significant.
//!
//! Algorithms that the options hide are ranked and tested too, so that hiding one improves no other's
//! rank or p-value.

mod signed_rank;
#[cfg(test)]
mod tests;
mod verdict;

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::study::{Study, Variant};
use super::summary::mean;

/// A difference is significant if its adjusted p-value is at most this.
const LEVEL: f64 = 0.05;
/// A pair is tested if one of the two is among so many first. The correction still counts all pairs.
const MOST_TESTED: usize = 30;

pub(super) struct Place<'s, 'a> {
    pub variant: &'s Variant<'a>,
    /// The means over the instances that are ranked on, if there are any.
    pub score: Option<f64>,
    pub rank: Option<f64>,
    /// Its place among all, shown or not.
    index: usize,
    /// The score on each independent draw: a file at several values of m is one.
    draws: Vec<f64>,
}

/// Of one algorithm against another.
#[derive(Clone, Copy)]
pub(super) struct Comparison {
    pub p: f64,
    pub adjusted: f64,
    is_ahead: bool,
}

pub(super) struct Ranking<'s, 'a> {
    pub study: &'s Study<'a>,
    /// Those that are shown, the best first. Each algorithm at normal speed has one for each leading setting.
    pub places: Vec<Place<'s, 'a>>,
    /// The instances that all have run, and the independent draws among them.
    instances: usize,
    draws: usize,
    /// The places, shown or not.
    entrants: usize,
    comparisons: BTreeMap<(usize, usize), Comparison>,
}

impl<'s, 'a> Ranking<'s, 'a> {
    pub fn of(study: &'s Study<'a>) -> Self {
        let variants = Vec::from_iter(study.rivals().filter(|variant| variant.leads));
        let (mut ranks, mut draws) = (Vec::new(), BTreeMap::<&str, Vec<Vec<f64>>>::new());
        for (instance, row) in study.instances.iter().enumerate() {
            let scores = variants.iter().map(|variant| Some(variant.on(instance)?.score));
            let Some(scores) = scores.collect::<Option<Vec<f64>>>() else { continue };
            ranks.push(signed_rank::ranks(&Vec::from_iter(scores.iter().map(|&score| -rounded(score)))));
            draws.entry(&row.instance).or_default().push(scores);
        }
        let place = |(index, variant)| {
            let own = |of_all: &Vec<f64>| of_all[index];
            let (score, rank) = (mean(draws.values().flatten().map(own)), mean(ranks.iter().map(own)));
            let draws = draws.values().filter_map(|draw| mean(draw.iter().map(own))).collect();
            Place { variant, score, rank, index, draws }
        };
        let mut places = Vec::from_iter(variants.into_iter().enumerate().map(place));
        let order = |place: &Place| (place.score.map(|score| -rounded(score)), place.rank);
        places.sort_by(|a, b| order(a).partial_cmp(&order(b)).expect("scores are numbers"));
        places.iter_mut().enumerate().for_each(|(index, place)| place.index = index);

        let (entrants, comparisons) = (places.len(), compare_all(&places));
        places.retain(|place| place.variant.shown);
        Self { study, places, instances: ranks.len(), draws: draws.len(), entrants, comparisons }
    }

    pub fn compare(&self, first: &Place, second: &Place) -> Option<Comparison> {
        self.comparisons.get(&(first.index, second.index)).copied()
    }

    /// Whether the first is significantly better.
    pub fn beats(&self, first: &Place, second: &Place) -> bool {
        self.compare(first, second).is_some_and(|found| found.is_ahead && found.adjusted <= LEVEL)
    }

    /// Whether some score is not the mean ratio, so that a table must show the scores to explain its order.
    pub fn needs_scores(&self) -> bool {
        let is_ratio = |place: &Place| {
            let both = place.score.zip(place.variant.summary().mean_ratio());
            both.is_some_and(|(score, ratio)| (score - ratio).abs() < 1e-9)
        };
        !self.places.iter().all(is_ratio)
    }
}

/// Each tested pair, in both orders.
fn compare_all(places: &[Place]) -> BTreeMap<(usize, usize), Comparison> {
    let count = places.len();
    let pairs = Vec::from_iter((0..count.min(MOST_TESTED)).flat_map(|a| (a + 1..count).map(move |b| (a, b))));
    let test = |&(a, b): &(usize, usize)| signed_rank::test(places[a].differences(&places[b]));
    let tests: Vec<_> = pairs.par_iter().map(test).collect();
    let adjusted = signed_rank::holm(&Vec::from_iter(tests.iter().map(|test| test.p)), pair_count(count));
    let both = |(((a, b), test), adjusted): (((usize, usize), signed_rank::Test), f64)| {
        let comparison = |is_ahead| Comparison { p: test.p, adjusted, is_ahead };
        [((a, b), comparison(test.positive)), ((b, a), comparison(!test.positive))]
    };
    pairs.into_iter().zip(tests).zip(adjusted).flat_map(both).collect()
}

fn pair_count(places: usize) -> usize {
    places * places.saturating_sub(1) / 2
}

impl Place<'_, '_> {
    fn differences(&self, other: &Self) -> impl Iterator<Item = f64> {
        self.draws.iter().zip(&other.draws).map(|(own, other)| rounded(own - other))
    }
}

/// So that 15/15 − 14/15 and 14/15 − 13/15 tie, as they would without floats.
fn rounded(score: f64) -> f64 {
    (score * 1e12).round() / 1e12
}
