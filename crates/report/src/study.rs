//! A folder's rows, sorted into the groups that may be averaged.

use std::collections::{BTreeMap, BTreeSet};

use super::factor::Factor;
use super::style::Style;
use super::summary::Summary;
use lab::experiment::Row;
use solve::algorithms;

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

    pub fn summary(&self) -> Summary<'a> {
        Summary::of(self.rows.iter().copied())
    }

    pub fn on(&self, instance: usize) -> Option<&'a Row> {
        self.instances.binary_search(&instance).ok().map(|index| self.rows[index])
    }

    pub fn in_family(&self, family: &str) -> impl Iterator<Item = &'a Row> {
        self.rows.iter().copied().filter(move |row| row.family == family)
    }
}

/// Rows with one objective.
pub(super) struct Study<'a> {
    pub rows: Vec<&'a Row>,
    /// Whether the objective is the weight on time, and not the number of jobs.
    pub weighted: bool,
    /// Ends the names of its figures and tables, where a report has two studies.
    pub suffix: &'static str,
    pub style: Style,
    /// The built-in algorithms in their own order, then the user's by name, then all on faster machines.
    pub variants: Vec<Variant<'a>>,
    /// In order of appearance.
    pub families: Vec<&'a str>,
    /// One row of each instance: one that has the optimum, if any has.
    pub instances: Vec<&'a Row>,
}

impl<'a> Study<'a> {
    /// The unweighted rows, then the weighted ones. All else in a report sees one study at a time, so
    /// the two are never pooled. With no rows, there is one empty study.
    pub fn split(rows: impl IntoIterator<Item = &'a Row>, style: &Style) -> Vec<Self> {
        let (weighted, plain): (Vec<&Row>, Vec<&Row>) = rows.into_iter().partition(|row| row.weighted);
        if weighted.is_empty() || plain.is_empty() {
            return vec![Self::new([plain, weighted].concat(), "", style)];
        }
        vec![Self::new(plain, "", style), Self::new(weighted, "-weighted", style)]
    }

    fn new(rows: Vec<&'a Row>, suffix: &'static str, style: &Style) -> Self {
        let (mut instances, mut families) = (Vec::new(), Vec::new());
        let mut numbers = BTreeMap::new();
        let mut groups: BTreeMap<_, Vec<(usize, &Row)>> = BTreeMap::new();
        for &row in &rows {
            let number = *numbers.entry(row.instance_key()).or_insert_with(|| {
                instances.push(row);
                instances.len() - 1
            });
            if row.value_optimum().is_some() {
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
            Variant { label: style.label(rows[0], None), rows, instances }
        };
        let variants = groups.into_values().map(variant).collect();
        let weighted = rows.first().is_some_and(|row| row.weighted);
        Self { rows, weighted, suffix, style: style.clone(), variants, families, instances }
    }

    /// What a schedule is worth, as a word.
    pub fn objective(&self) -> &'static str {
        self.rows.first().map_or("throughput", |row| row.measure())
    }

    /// `title`, saying so if it is by weight.
    pub fn titled(&self, title: &str) -> String {
        format!("{title}{}", if self.weighted { ", by weight" } else { "" })
    }

    /// The number of instances whose optimum is proved.
    pub fn proved(&self) -> usize {
        self.instances.iter().filter(|row| row.value_optimum().is_some()).count()
    }

    /// How many proved optima have a certificate that passed, if any certificate was checked.
    pub fn certificates(&self) -> Option<String> {
        let checked = |passed: bool| {
            let rows = self.rows.iter().filter(|row| row.proof_checked == Some(passed));
            rows.filter(|row| row.value_optimum().is_some())
                .map(|row| row.instance_key())
                .collect::<BTreeSet<_>>()
        };
        let (passed, failed) = (checked(true).len(), checked(false).len());
        (passed + failed > 0).then(|| {
            format!(
                "Proved optima with a certificate that passed the checker: {passed} of {}.",
                self.proved()
            )
        })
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
    let rank = algorithms().position(|solver| solver.name() == row.algorithm).unwrap_or(usize::MAX);
    let (speed, eps) = (row.speed.map(f64::to_bits), row.eps.map(|eps| !eps.to_bits()));
    (!row.at_normal_speed(), rank, &row.algorithm, speed, row.lambda, eps)
}
