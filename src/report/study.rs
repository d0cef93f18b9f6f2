//! A folder's rows, sorted into the groups that may be averaged.

use std::collections::{BTreeMap, BTreeSet};

use super::factor::Factor;
use crate::experiment::Row;
use crate::solve::ALGORITHMS;

/// An algorithm at one choice of its settings. Rows of different variants are never averaged.
pub(super) struct Variant<'a> {
    /// Such as `ptas ε=0.2`.
    pub label: String,
    /// In the order of `instances`; never empty.
    pub rows: Vec<&'a Row>,
    /// The number of each row's instance, ascending.
    pub instances: Vec<usize>,
}

impl<'a> Variant<'a> {
    pub fn algorithm(&self) -> &'a str {
        &self.rows[0].algorithm
    }

    pub fn setting(&self, factor: Factor) -> Option<f64> {
        factor.of(self.rows[0])
    }

    /// It runs on faster machines than the optimum, so its ratio may pass 1 and is shown apart.
    pub fn is_faster(&self) -> bool {
        !self.rows[0].at_normal_speed()
    }

    pub fn on(&self, instance: usize) -> Option<&'a Row> {
        self.instances.binary_search(&instance).ok().map(|index| self.rows[index])
    }

    pub fn in_family(&self, family: &str) -> impl Iterator<Item = &'a Row> {
        self.rows.iter().copied().filter(move |row| row.family == family)
    }
}

/// The algorithm's name with each setting that it read, but for `without`.
pub(super) fn label(row: &Row, without: Option<Factor>) -> String {
    let settings = Factor::SETTINGS.into_iter().filter(|factor| Some(*factor) != without);
    let named = settings.filter_map(|factor| Some(format!(" {}={}", factor.symbol(), factor.of(row)?)));
    row.algorithm.clone() + &named.collect::<String>()
}

pub(super) struct Study<'a> {
    pub rows: &'a [Row],
    /// The built-in algorithms in their own order, then the user's by name, then all on faster machines.
    pub variants: Vec<Variant<'a>>,
    /// In order of appearance.
    pub families: Vec<&'a str>,
    /// One row of each instance: one that has the optimum, if any has.
    pub instances: Vec<&'a Row>,
}

impl<'a> Study<'a> {
    pub fn new(rows: &'a [Row]) -> Self {
        let (mut instances, mut families) = (Vec::new(), Vec::new());
        let mut numbers = BTreeMap::new();
        let mut groups: BTreeMap<_, Vec<(usize, &Row)>> = BTreeMap::new();
        for row in rows {
            let number = *numbers.entry(row.instance_key()).or_insert_with(|| {
                instances.push(row);
                instances.len() - 1
            });
            if row.optimum.is_some() {
                instances[number] = row;
            }
            if !families.contains(&row.family.as_str()) {
                families.push(&row.family);
            }
            groups.entry(variant_order(row)).or_default().push((number, row));
        }
        let variant = |mut runs: Vec<(usize, &'a Row)>| {
            runs.sort_by_key(|run| run.0);
            let (instances, rows): (_, Vec<&Row>) = runs.into_iter().unzip();
            Variant { label: label(rows[0], None), rows, instances }
        };
        Self { rows, variants: groups.into_values().map(variant).collect(), families, instances }
    }

    /// The variants at normal speed, or those on faster machines.
    pub fn at_speed(&self, faster: bool) -> Vec<&Variant<'a>> {
        self.variants.iter().filter(|variant| variant.is_faster() == faster).collect()
    }

    /// The properties of instances that take more than one value.
    pub fn varied(&self) -> Vec<Factor<'a>> {
        let keys: BTreeSet<&str> =
            self.instances.iter().flat_map(|row| row.parameter_values()).map(|pair| pair.0).collect();
        let factors = [Factor::C, Factor::N, Factor::Load, Factor::M]
            .into_iter()
            .chain(keys.into_iter().map(Factor::Parameter));
        factors.filter(|factor| factor.values(self.instances.iter().copied()).len() > 1).collect()
    }
}

/// Within an algorithm, the coarsest setting comes first. Positive floats sort as their bits do.
fn variant_order(row: &Row) -> (bool, usize, &str, Option<u64>, Option<u64>, Option<u64>) {
    let rank = ALGORITHMS.iter().position(|solver| solver.name() == row.algorithm).unwrap_or(usize::MAX);
    let (speed, eps) = (row.speed.map(f64::to_bits), row.eps.map(|eps| !eps.to_bits()));
    (!row.at_normal_speed(), rank, &row.algorithm, speed, row.lambda, eps)
}
