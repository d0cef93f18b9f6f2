//! A folder's rows, sorted into the groups that may be averaged.

use std::collections::{BTreeMap, BTreeSet};

use super::factor::Factor;
use super::selection::{has_instance, shows_variant};
use super::style::Style;
use super::summary::Summary;
use lab::{PlotOptions, Row};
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
}

/// Rows with one objective.
pub(super) struct Study<'a> {
    /// Those that are shown.
    pub rows: Vec<&'a Row>,
    /// Whether the objective is the weight on time, and not the number of jobs.
    pub weighted: bool,
    /// Ends the names of its figures and tables, where a report has two studies.
    pub suffix: &'static str,
    pub style: Style,
    /// The built-in algorithms in their own order, then the user's by name, then all on faster machines.
    pub variants: Vec<Variant<'a>>,
    /// Those that the options leave out. They still count wherever one is measured against the best.
    pub hidden: Vec<Variant<'a>>,
    /// In order of appearance.
    pub families: Vec<&'a str>,
    /// One row of each instance: one that has the optimum, if any has.
    pub instances: Vec<&'a Row>,
}

impl<'a> Study<'a> {
    /// The unweighted rows, then the weighted ones. All else in a report sees one study at a time, so
    /// the two are never pooled. With no rows, there is one empty study.
    pub fn split(rows: &'a [Row], options: &PlotOptions) -> Vec<Self> {
        let style = Style::new(rows, options);
        let (weighted, plain) =
            rows.iter().filter(|row| has_instance(options, row)).partition(|row| row.weighted);
        let [plain, weighted] = [plain, weighted].map(|rows| Self::new(rows, options, &style));
        match (plain.rows.is_empty(), weighted.rows.is_empty()) {
            (_, true) => vec![plain],
            (true, false) => vec![weighted],
            (false, false) => vec![plain, Self { suffix: "-weighted", ..weighted }],
        }
    }

    fn new(mut rows: Vec<&'a Row>, options: &PlotOptions, style: &Style) -> Self {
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
        let (variants, hidden) =
            groups.into_values().map(variant).partition(|variant| shows_variant(options, variant.rows[0]));
        rows.retain(|row| shows_variant(options, row));
        let weighted = rows.first().is_some_and(|row| row.weighted);
        Self { rows, weighted, suffix: "", style: style.clone(), variants, hidden, families, instances }
    }

    /// What a schedule is worth, as a word.
    pub fn objective(&self) -> &'static str {
        self.rows.first().map_or("throughput", |row| row.measure())
    }

    /// `title`, saying so if it is by weight.
    pub fn titled(&self, title: &str) -> String {
        format!("{title}{}", if self.weighted { ", by weight" } else { "" })
    }

    /// The variants at normal speed, or those on faster machines.
    pub fn at_speed(&self, faster: bool) -> Vec<&Variant<'a>> {
        self.variants.iter().filter(|variant| variant.is_faster() == faster).collect()
    }

    /// All variants at normal speed, shown or not.
    pub fn rivals(&self) -> impl Iterator<Item = &Variant<'a>> {
        self.variants.iter().chain(&self.hidden).filter(|variant| !variant.is_faster())
    }

    /// The runs of each variant in each cell of the grid, in the order of the instances.
    pub fn cells(&self) -> Vec<Summary<'a>> {
        let mut places = BTreeMap::new();
        let place = |row: &&'a Row| {
            let (cell, next) = (
                (&row.family, &row.parameters, row.n, row.c, row.m, row.load.map(f64::to_bits)),
                places.len(),
            );
            *places.entry(cell).or_insert(next)
        };
        let places: Vec<usize> = self.instances.iter().map(place).collect();
        let mut groups: BTreeMap<(usize, usize), Vec<&Row>> = BTreeMap::new();
        for (index, variant) in self.variants.iter().enumerate() {
            for (&instance, row) in variant.instances.iter().zip(&variant.rows) {
                groups.entry((places[instance], index)).or_default().push(row);
            }
        }
        groups.into_values().map(Summary::of).collect()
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
