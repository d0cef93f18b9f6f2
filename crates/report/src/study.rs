//! A folder's rows, sorted into the groups that may be averaged.

use std::collections::{BTreeMap, BTreeSet};

use super::factor::Factor;
use super::selection::{has_instance, is_in, meets, shows_variant};
use super::style::Style;
use super::summary::{Summary, deviation, mean};
use lab::{PlotOptions, Row, Worth};
use solve::algorithms;

/// The repeats of one variant on one instance.
pub(super) struct Trial<'a> {
    /// Its number in the study.
    pub instance: usize,
    pub runs: Vec<&'a Row>,
    /// The mean of the runs' [`score`]s.
    pub score: f64,
    /// The mean of the required jobs and of the value, where a run with no schedule has 0 of both.
    /// `None` if no run has a schedule.
    pub worth: Option<(f64, f64)>,
}

impl<'a> Trial<'a> {
    fn new(instance: usize, runs: Vec<&'a Row>, best: Option<Worth>) -> Self {
        // In order of size, so that equal results in another order of repeats still tie.
        let pooled = |value: &dyn Fn(&Row) -> Option<f64>| {
            let mut values = Vec::from_iter(runs.iter().map(|row| value(row).unwrap_or(0.0)));
            values.sort_by(f64::total_cmp);
            mean(values).unwrap_or(0.0)
        };
        let worth = || (pooled(&|row| Some(row.required? as f64)), pooled(&Row::value));
        let worth = runs.iter().any(|row| row.value().is_some()).then(worth);
        Self { instance, score: pooled(&|row| Some(score(row, best))), worth, runs }
    }
}

/// What a run is ranked by: its ratio. Where no bound gives one, it is its share of the `best` that any
/// run found. A run with no schedule scores 0, or failing on hard instances would pay.
fn score(row: &Row, best: Option<Worth>) -> f64 {
    let share = || row.worth()?.share_of(best?);
    row.ratio.filter(|&ratio| ratio > 0.0 && ratio.is_finite()).or_else(share).unwrap_or(0.0)
}

/// An algorithm at one choice of its settings. Rows of different variants are never averaged.
pub(super) struct Variant<'a> {
    /// Such as `ptas ε=0.2`.
    pub label: String,
    /// In the order of `trials`; never empty.
    pub rows: Vec<&'a Row>,
    /// In the order of the instances.
    pub trials: Vec<Trial<'a>>,
    /// The standard deviation of the scores between repeats, if it has any.
    pub spread: Option<f64>,
    /// Whether the options show it.
    pub shown: bool,
    /// Whether it stands for its algorithm. It does unless another setting was chosen over it.
    pub leads: bool,
    /// Its mean score on the instances that the choice was made on, if they are not the study's.
    pub tuning_score: Option<f64>,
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

    pub fn on(&self, instance: usize) -> Option<&Trial<'a>> {
        self.trials
            .binary_search_by_key(&instance, |trial| trial.instance)
            .ok()
            .map(|index| &self.trials[index])
    }

    pub fn has_repeats(&self) -> bool {
        self.rows.len() > self.trials.len()
    }

    /// The mean over its instances.
    pub fn score(&self) -> f64 {
        mean(self.trials.iter().map(|trial| trial.score)).unwrap_or(0.0)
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
    /// Each family with its group, which is empty unless it is of files. In order of appearance.
    pub panels: Vec<(&'a str, &'a str)>,
    /// One row of each instance: one that has the optimum, if any has.
    pub instances: Vec<&'a Row>,
    /// For each instance, the best schedule of any run at normal speed, shown or not.
    pub best: Vec<Option<Worth>>,
    /// How the leading settings were chosen, if any was.
    pub choice: Vec<String>,
    /// How to choose them better. It is for the user, and goes into no caption.
    pub advice: Option<String>,
    numbers: BTreeMap<(&'a str, usize), usize>,
}

impl<'a> Study<'a> {
    /// The unweighted rows, then the weighted ones. All else in a report sees one study at a time, so
    /// the two are never pooled. With no rows, there is one empty study. `choose` is given each study,
    /// and the group to tune on with a study of its own, whose instances the first then lacks.
    pub fn split(
        rows: &'a [Row],
        options: &PlotOptions,
        choose: fn(&mut Study, Option<(&str, &Study)>),
    ) -> Vec<Self> {
        let style = Style::new(rows, options);
        let group = options.tune_on.as_deref().filter(|group| !rows.iter().all(|row| is_in(row, group)));
        let [plain, weighted] = [false, true].map(|weighted| {
            let rows = rows.iter().filter(|row| row.weighted == weighted && meets(options, row, false));
            let (tuning, mut reported): (Vec<&Row>, Vec<&Row>) =
                rows.partition(|row| group.is_some_and(|group| is_in(row, group)));
            reported.retain(|row| has_instance(options, row));
            let [mut study, tuning] = [reported, tuning].map(|rows| Self::new(rows, options, &style));
            choose(&mut study, group.filter(|_| !tuning.instances.is_empty()).map(|group| (group, &tuning)));
            study
        });
        match (plain.rows.is_empty(), weighted.rows.is_empty()) {
            (_, true) => vec![plain],
            (true, false) => vec![weighted],
            (false, false) => vec![plain, Self { suffix: "-weighted", ..weighted }],
        }
    }

    fn new(mut rows: Vec<&'a Row>, options: &PlotOptions, style: &Style) -> Self {
        let (mut instances, mut best, mut panels) = (Vec::new(), Vec::new(), Vec::new());
        let (mut numbers, mut settings) = (BTreeMap::new(), BTreeMap::new());
        let mut groups: BTreeMap<_, BTreeMap<usize, Vec<&Row>>> = BTreeMap::new();
        for &row in &rows {
            let number = *numbers.entry(row.instance_key()).or_insert_with(|| {
                instances.push(row);
                best.push(None);
                instances.len() - 1
            });
            if row.value_optimum().is_some() {
                instances[number] = row;
            }
            if row.at_normal_speed() && row.worth() > best[number] {
                best[number] = row.worth();
            }
            if !panels.iter().any(|&place| has_panel(row, place)) {
                panels.push(panel(row));
            }
            // An algorithm's own settings stay in the order of the plan.
            let next = settings.len();
            let order = (variant_order(row), *settings.entry(&row.settings).or_insert(next));
            groups.entry(order).or_default().entry(number).or_default().push(row);
        }
        let variant = |runs: BTreeMap<usize, Vec<&'a Row>>| {
            let rows = Vec::from_iter(runs.values().flatten().copied());
            let trials = Vec::from_iter(
                runs.into_iter().map(|(instance, runs)| Trial::new(instance, runs, best[instance])),
            );
            let scores =
                |trial: &Trial| trial.runs.iter().map(|row| score(row, best[trial.instance])).collect();
            let (label, shown) = (style.label(rows[0], None), shows_variant(options, rows[0]));
            Variant {
                label,
                spread: deviation(trials.iter().map(scores)),
                rows,
                trials,
                shown,
                leads: true,
                tuning_score: None,
            }
        };
        let (variants, hidden) = groups.into_values().map(variant).partition(|variant| variant.shown);
        rows.retain(|row| shows_variant(options, row));
        let (weighted, style) = (rows.first().is_some_and(|row| row.weighted), style.clone());
        Self {
            rows,
            weighted,
            suffix: "",
            style,
            variants,
            hidden,
            panels,
            instances,
            best,
            choice: Vec::new(),
            advice: None,
            numbers,
        }
    }

    /// The number of the instance that `row` ran on.
    pub fn number(&self, row: &Row) -> usize {
        self.numbers.get(&row.instance_key()).copied().expect("the row is of this study")
    }

    /// The best schedule on the instance of `row`, or the published value if that is higher.
    pub fn best_or_known(&self, row: &Row) -> Option<Worth> {
        self.best[self.number(row)]
            .map(|best| Worth { value: best.value.max(row.best_known.unwrap_or(0.0)), ..best })
    }

    /// The rows of each of the panels, in their order.
    pub fn by_panel(&self, rows: &[&'a Row]) -> Vec<Vec<&'a Row>> {
        let (mut sorted, mut last) = (vec![Vec::new(); self.panels.len()], 0);
        for &row in rows {
            // Most rows are in the panel of the one before.
            let mut places = [last].into_iter().chain(0..sorted.len());
            last = places.find(|&at| has_panel(row, self.panels[at])).expect("the row is of this study");
            sorted[last].push(row);
        }
        sorted
    }

    /// The variants that are shown and stand for their algorithms.
    pub fn leaders(&self) -> impl Iterator<Item = &Variant<'a>> {
        self.variants.iter().filter(|variant| variant.leads)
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
                (panel(row), &row.parameters, row.n, row.c, row.m, row.load.map(f64::to_bits)),
                places.len(),
            );
            *places.entry(cell).or_insert(next)
        };
        let places: Vec<usize> = self.instances.iter().map(place).collect();
        let mut groups: BTreeMap<(usize, usize), Vec<&Row>> = BTreeMap::new();
        for (index, variant) in self.variants.iter().enumerate() {
            for trial in &variant.trials {
                groups.entry((places[trial.instance], index)).or_default().extend(&trial.runs);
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

    /// The algorithms' own settings that take more than one number.
    pub fn varied_settings(&self) -> Vec<Factor<'a>> {
        let firsts = || self.variants.iter().map(|variant| variant.rows[0]);
        let keys = BTreeSet::from_iter(firsts().flat_map(Row::setting_values).map(|pair| pair.0));
        keys.into_iter().map(Factor::Setting).filter(|factor| factor.values(firsts()).len() > 1).collect()
    }
}

/// The family and the group of a row.
pub(super) fn panel(row: &Row) -> (&str, &str) {
    (&row.family, &row.group)
}

/// Most groups are empty, and on some processors the C library is very slow to compare two empty strings.
pub(super) fn has_panel(row: &Row, (family, group): (&str, &str)) -> bool {
    row.family == family && if group.is_empty() { row.group.is_empty() } else { row.group == group }
}

/// Within an algorithm, the coarsest setting comes first. Positive floats sort as their bits do.
fn variant_order(row: &Row) -> (bool, usize, &str, Option<u64>, Option<u64>, Option<u64>) {
    let rank = algorithms().position(|solver| solver.name() == row.algorithm).unwrap_or(usize::MAX);
    let (speed, eps) = (row.speed.map(f64::to_bits), row.eps.map(|eps| !eps.to_bits()));
    (!row.at_normal_speed(), rank, &row.algorithm, speed, row.lambda, eps)
}
