//! A family file with its parameters filled in and every number checked.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use rand_distr::Pareto;
use toml::Spanned;

use super::file::{self, File, Number, Value};
use super::law::Law;
use super::layout::{Layout, Slack, Stretch};
use super::sizes::Sizes;
use super::weights::Weights;

const MAX_TIME: f64 = 1e18;
const MAX_COUNT: f64 = 1e7;

#[derive(Clone, Debug)]
pub(super) struct Recipe {
    pub sizes: Sizes,
    pub layout: Layout,
    pub weights: Option<Weights>,
    /// The law of the number of windows of a job.
    pub windows: Option<Law>,
}

/// What is wrong with a file, and at which byte.
pub(super) struct Flaw {
    pub at: Option<usize>,
    pub cause: String,
}

impl Flaw {
    pub fn at<T>(place: &Spanned<T>, cause: impl Into<String>) -> Self {
        Self { at: Some(place.span().start), cause: cause.into() }
    }
}

impl Recipe {
    pub fn new(file: &File, parameters: &BTreeMap<String, f64>) -> Result<Self, Flaw> {
        let mut reader = Reader { parameters, used: BTreeSet::new() };
        let sizes = reader.sizes(&file.sizes)?;
        let recipe = Self {
            layout: reader.layout(file, sizes.scale)?,
            weights: reader.weights(file)?,
            windows: reader.windows(file)?,
            sizes,
        };
        // Setting it would change nothing, and a sweep over it would draw a flat line.
        match file.parameters.iter().find(|(name, _)| !reader.used.contains(*name)) {
            Some((name, place)) => Err(Flaw::at(
                place,
                format!(
                    "parameter {name:?} is never used\n  write {name:?} in place of a number, or remove it"
                ),
            )),
            None => Ok(recipe),
        }
    }

    pub fn most_windows(&self) -> usize {
        self.windows.as_ref().map_or(1, |law| law.range().1.round() as usize)
    }
}

struct Reader<'a> {
    parameters: &'a BTreeMap<String, f64>,
    used: BTreeSet<String>,
}

impl Reader<'_> {
    fn number(&mut self, what: &str, number: &Number, allowed: RangeInclusive<f64>) -> Result<f64, Flaw> {
        let (what, value) = match number.get_ref() {
            Value::Literal(value) => (what, *value),
            Value::Parameter(name) => {
                self.used.insert(name.clone());
                let remedy = "add it under [parameters], or write a number without quotes";
                let unknown = || Flaw::at(number, format!("there is no parameter {name:?}\n  {remedy}"));
                (name.as_str(), *self.parameters.get(name).ok_or_else(unknown)?)
            }
        };
        if allowed.contains(&value) {
            return Ok(value);
        }
        let [low, high, value] = [*allowed.start(), *allowed.end(), value].map(short);
        Err(Flaw::at(number, format!("{what} must be from {low} to {high}, not {value}")))
    }

    fn count(&mut self, what: &str, number: &Number) -> Result<usize, Flaw> {
        self.whole(what, number, 1.0..=MAX_COUNT)
    }

    fn whole(&mut self, what: &str, number: &Number, allowed: RangeInclusive<f64>) -> Result<usize, Flaw> {
        match self.number(what, number, allowed)? {
            value if value.fract() == 0.0 => Ok(value as usize),
            value => Err(Flaw::at(number, format!("{what} must be a whole number, not {value}"))),
        }
    }

    /// A law whose values are at least `least`.
    fn law(&mut self, what: &str, law: &Spanned<file::Law>, least: f64) -> Result<Law, Flaw> {
        let mut all = |numbers: &[Number]| -> Result<Vec<f64>, Flaw> {
            numbers.iter().map(|number| self.number(what, number, least..=MAX_TIME)).collect()
        };
        let ends = |values: Vec<f64>| match values[..] {
            [low, high] if low <= high => Ok((low, high)),
            _ => {
                Err(Flaw::at(law, format!("{values:?} is not a range\n  give two numbers, the lower first")))
            }
        };
        match law.get_ref() {
            file::Law::Uniform(range) => ends(all(range)?).map(|(low, high)| Law::Uniform { low, high }),
            file::Law::LogUniform(range) => {
                ends(all(range)?).map(|(low, high)| Law::LogUniform { low, high })
            }
            file::Law::Integers(range) => match ends(all(range)?)? {
                (low, high) if low.fract() == 0.0 && high.fract() == 0.0 => Ok(Law::Integers { low, high }),
                (low, high) => Err(Flaw::at(law, format!("integers needs whole ends, not {low} and {high}"))),
            },
            file::Law::OneOf(values) if values.is_empty() => Err(Flaw::at(law, "one_of needs a value")),
            file::Law::OneOf(values) => all(values).map(Law::OneOf),
            file::Law::Pareto { from, exponent } => {
                let from = self.number(what, from, least..=MAX_TIME)?;
                let tail = Pareto::new(from, self.number("exponent", exponent, 0.01..=100.0)?);
                Ok(Law::Pareto { from, tail: tail.map_err(|error| Flaw::at(law, error.to_string()))? })
            }
        }
    }

    fn sizes(&mut self, sizes: &file::Sizes) -> Result<Sizes, Flaw> {
        let law = self.law("a size", &sizes.draw, 1e-9)?;
        if sizes.spread && matches!(law, Law::Pareto { .. } | Law::OneOf(_)) {
            return Err(Flaw::at(&sizes.draw, "spread needs a range\n  use uniform or log_uniform"));
        }
        let scale = sizes.scale.as_ref().map_or(Ok(1.0), |x| self.number("scale", x, 1e-9..=MAX_TIME))?;
        let bias = sizes.bias.as_ref().map_or(Ok(0.0), |x| self.number("bias", x, -10.0..=10.0))?;
        let least = law.range().0 * scale;
        if least < 0.5 {
            let cause =
                format!("a size of {} would round to 0\n  raise the sizes or the scale", short(least));
            return Err(Flaw::at(&sizes.draw, cause));
        }
        Ok(Sizes { law, scale, spread: sizes.spread, bias, at_most: sizes.at_most })
    }

    fn weights(&mut self, file: &File) -> Result<Option<Weights>, Flaw> {
        let Some(weights) = &file.weights else { return Ok(None) };
        let law = self.law("a weight", &weights.draw, 1e-9)?;
        let exponent = weights.size_exponent.as_ref();
        let size_exponent = exponent.map_or(Ok(0.0), |x| self.number("size_exponent", x, -10.0..=10.0))?;
        let enabled = weights.enabled.as_ref().map_or(Ok(1), |x| self.whole("enabled", x, 0.0..=1.0))?;
        Ok((enabled == 1).then_some(Weights { law, size_exponent }))
    }

    fn windows(&mut self, file: &File) -> Result<Option<Law>, Flaw> {
        let Some(file::Windows { draw }) = &file.windows else { return Ok(None) };
        if matches!(file.layout, file::Layout::Planted {} | file::Layout::Traps {}) {
            return Err(Flaw::at(draw, "this layout gives each job one window\n  remove [windows]"));
        }
        match self.law("a number of windows", draw, 1.0)? {
            Law::Pareto { .. } => {
                Err(Flaw::at(draw, "the number of windows needs a greatest value\n  use integers or one_of"))
            }
            law => Ok(Some(law)),
        }
    }

    fn stretch(&mut self, groups: &[Spanned<file::Group>]) -> Result<Stretch, Flaw> {
        if groups.is_empty() {
            let remedy = "add a table [[stretch]] with, say, draw = { uniform = [1, 4] }";
            return Err(Flaw { at: None, cause: format!("the jobs have no stretch\n  {remedy}") });
        }
        let (mut left, mut shares) = (1.0_f64, Vec::new());
        for (index, group) in groups.iter().enumerate() {
            let last = index + 1 == groups.len();
            let share = match &group.get_ref().share {
                Some(share) => self.number("share", share, 0.0..=1.0)?,
                None if last => left.max(0.0),
                None => return Err(Flaw::at(group, "this group needs a share; only the last may omit it")),
            };
            left -= share;
            if left < -1e-9 || (last && left > 1e-9) {
                let remedy = "omit the last group's share, and keep the others' sum within 1";
                return Err(Flaw::at(group, format!("the shares add up to {:.4}\n  {remedy}", 1.0 - left)));
            }
            shares.push((share, self.law("a stretch", &group.get_ref().draw, 1.0)?));
        }
        Ok(Stretch::new(shares))
    }

    fn layout(&mut self, file: &File, scale: f64) -> Result<Layout, Flaw> {
        if file.sizes.at_most && matches!(file.layout, file::Layout::Planted {} | file::Layout::Traps {}) {
            return Err(Flaw::at(&file.sizes.draw, "this layout uses each of the c sizes\n  remove at_most"));
        }
        let own_windows = matches!(
            file.layout,
            file::Layout::FewWindows { .. } | file::Layout::Slack { .. } | file::Layout::Traps {}
        );
        if let Some(group) = file.stretch.first().filter(|_| own_windows) {
            return Err(Flaw::at(group, "this layout makes its own windows\n  remove [[stretch]]"));
        }
        Ok(match &file.layout {
            file::Layout::Uniform => Layout::Uniform(self.stretch(&file.stretch)?),
            file::Layout::Bursts { jobs, width } => Layout::Bursts {
                stretch: self.stretch(&file.stretch)?,
                jobs: self.count("jobs", jobs)?,
                width: self.number("width", width, 0.0..=1.0)?,
            },
            file::Layout::FewWindows { releases, deadlines } => Layout::FewWindows {
                releases: self.count("releases", releases)?,
                deadlines: self.count("deadlines", deadlines)?,
            },
            file::Layout::Slack { release, slack } => Layout::Slack(Slack {
                release: scale * self.number("release", release, 0.0..=MAX_TIME)?,
                slack: scale * self.number("slack", slack, 0.0..=MAX_TIME)?,
            }),
            file::Layout::Planted {} => Layout::Planted(self.stretch(&file.stretch)?),
            file::Layout::Traps {} => Layout::Traps,
        })
    }
}

/// A number as a message shows it, without a long run of zeros.
pub(super) fn short(number: f64) -> String {
    let plain = number == 0.0 || (1e-4..1e6).contains(&number.abs());
    if plain { number.to_string() } else { format!("{number:e}") }
}
