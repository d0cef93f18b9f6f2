//! What things are called and how they look, the same in every figure and table of a report.

use std::collections::{BTreeMap, BTreeSet};

use super::draw::Look;
use super::factor::Factor;
use super::words::one_line;
use lab::{PlotOptions, Row};

/// Each built-in algorithm, at its place among the looks.
const BUILT_IN: [&str; 12] = [
    "earliest-finish",
    "ptas",
    "shortest-first",
    "jackson",
    "bicriteria",
    "few-windows",
    "ptas-table",
    "exact",
    "ptas-coarse",
    "two-phase",
    "lp-rounding",
    "moore-hodgson",
];
/// A user's algorithm picks one of this many looks by its name, and so keeps it from folder to folder.
const BY_NAME: usize = 4;
const POINTS_PER_INCH: f64 = 72.0;

#[derive(Clone)]
pub(super) struct Style {
    looks: BTreeMap<String, Look>,
    labels: BTreeMap<String, String>,
    /// Of every figure, in points.
    pub width: Option<f64>,
    pub guarantees: bool,
}

impl Style {
    /// `rows` are all of the folder's, so that showing fewer changes no colour.
    pub fn new(rows: &[Row], options: &PlotOptions) -> Self {
        let mut places: BTreeMap<&str, usize> = BUILT_IN.into_iter().zip(0..).collect();
        let names: BTreeSet<&str> = rows.iter().map(|row| row.algorithm.as_str()).collect();
        for name in names.into_iter().filter(|name| !BUILT_IN.contains(name)) {
            let wish = BUILT_IN.len() + name.bytes().map(usize::from).sum::<usize>() % BY_NAME;
            let is_free = |place: &usize| places.values().all(|taken| taken != place);
            let place = [wish].into_iter().chain(BUILT_IN.len()..).find(is_free).unwrap_or(wish);
            places.insert(name, place);
        }
        let looks = Look::distinct(places.values().max().map_or(0, |last| last + 1));
        Self {
            looks: places.into_iter().map(|(name, place)| (name.into(), looks[place])).collect(),
            labels: options
                .labels
                .iter()
                .map(|(name, text)| (name.clone(), one_line(text).trim().into()))
                .collect(),
            width: options.width.map(|inches| inches * POINTS_PER_INCH),
            guarantees: options.guarantees.unwrap_or(true),
        }
    }

    pub fn look(&self, algorithm: &str) -> Look {
        self.looks[algorithm]
    }

    /// What an algorithm or a family is called.
    pub fn name<'s>(&'s self, name: &'s str) -> &'s str {
        self.title(name, name)
    }

    /// Two algorithms, two families or two groups of `rows` that the labels give one name.
    pub fn namesakes<'a>(&self, rows: &[&'a Row]) -> Option<(&'a str, &'a str)> {
        let columns: [fn(&Row) -> &str; 3] = [|row| &row.algorithm, |row| &row.family, |row| &row.group];
        columns.into_iter().find_map(|column| {
            let mut names = Vec::from_iter(rows.iter().map(|row| column(row)).collect::<BTreeSet<_>>());
            names.sort_by_key(|own| self.name(own));
            names
                .windows(2)
                .find(|pair| self.name(pair[0]) == self.name(pair[1]))
                .map(|pair| (pair[0], pair[1]))
        })
    }

    /// The title of the axis `key`, which is `usual` unless the user gave another.
    pub fn title<'s>(&'s self, key: &str, usual: &'s str) -> &'s str {
        self.labels.get(key).map_or(usual, String::as_str)
    }

    /// The algorithm's name with each setting that it read, but for `without`.
    pub fn label(&self, row: &Row, without: Option<Factor>) -> String {
        let settings = Factor::SETTINGS.into_iter().filter(|factor| Some(*factor) != without);
        let named = settings.filter_map(|factor| Some(format!(" {}={}", factor.symbol(), factor.of(row)?)));
        let own = row.setting_values().filter(|pair| Some(Factor::Setting(pair.0)) != without);
        self.name(&row.algorithm).to_owned()
            + &String::from_iter(named.chain(own.map(|(key, value)| format!(" {key}={value}"))))
    }

    /// What the panel of a family, or of one group of files, is called.
    pub fn panel(&self, (family, group): (&str, &str)) -> String {
        match self.labels.get(family) {
            _ if group.is_empty() => self.name(family).into(),
            Some(label) => format!("{label}: {}", self.name(group)),
            None => self.name(group).into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::row;
    use solve::algorithms;

    #[test]
    fn every_built_in_algorithm_has_a_look_of_its_own() {
        assert!(algorithms().all(|solver| BUILT_IN.contains(&solver.name())));
    }

    #[test]
    fn a_users_algorithm_has_a_colour_far_from_every_other() {
        let rows: Vec<Row> = (0..20).map(|k| row("i", &format!("mine-{k}"), 1, 1)).collect();
        let style = Style::new(&rows, &PlotOptions::default());
        for row in &rows {
            let own = style.look(&row.algorithm).colour;
            for (name, other) in style.looks.iter().filter(|(name, _)| **name != row.algorithm) {
                let apart = [(own.0, other.colour.0), (own.1, other.colour.1), (own.2, other.colour.2)];
                assert!(apart.iter().any(|(a, b)| a.abs_diff(*b) >= 40), "{} and {name}", row.algorithm);
            }
        }
    }
}
