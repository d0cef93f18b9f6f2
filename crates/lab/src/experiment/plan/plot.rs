//! What a report shows, and how: the flags of `plot`, which are also the keys of a plan's `[plot]`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use anyhow::{Result, bail};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::values::{List, names};
use formats::quoted;

const ROWS: &str = "Rows to show";
const FIGURES: &str = "Figures and tables";
/// Below it the labels leave a panel no room.
const INCHES: RangeInclusive<f64> = 2.5..=20.0;

// No doc comment: clap would make it the command's description.
#[derive(Clone, Debug, Default, PartialEq, clap::Args, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct PlotOptions {
    /// Only these algorithms. Their ratios still use the optima that the others proved
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = ROWS)]
    #[serde(deserialize_with = "names")]
    pub algo: Option<Vec<String>>,
    /// Only these families; that of an instance file is `file`
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = ROWS)]
    #[serde(deserialize_with = "names")]
    pub family: Option<Vec<String>>,
    /// Only these values of n, c, m, load, eps, lambda, speed or a family parameter, as in n=100,200
    /// or c=2..4. A row without the key stays. May be repeated
    #[arg(long = "where", value_name = "KEY=VALUES", value_parser = condition, help_heading = ROWS)]
    #[serde(rename = "where", deserialize_with = "conditions", serialize_with = "table")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<(String, Vec<f64>)>,

    /// Only these figures, in this order, as in loss-vs-eps,time-vs-n
    #[arg(long, alias = "figure", value_name = "NAME", value_delimiter = ',', help_heading = FIGURES)]
    #[serde(deserialize_with = "names")]
    pub figures: Option<Vec<String>>,
    /// The kinds of picture to write [default: all that this build can draw]
    #[arg(long, value_name = "KIND", value_delimiter = ',', help_heading = FIGURES)]
    pub formats: Option<Vec<PictureKind>>,
    /// The width of every figure; its type keeps its size [default: 3.5, or 7 if it is crowded]
    #[arg(long, value_name = "INCHES", help_heading = FIGURES)]
    pub width: Option<f64>,
    /// What to call an algorithm, a family or an axis, as in "ptas=Our PTAS" or n=jobs. May be repeated
    #[arg(long = "label", value_name = "NAME=TEXT", value_parser = label, help_heading = FIGURES)]
    #[serde(deserialize_with = "labels", serialize_with = "table", skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<(String, String)>,
    /// Whether to draw the proven guarantees [default: on]
    #[arg(long, value_name = "on|off", value_parser = clap::builder::BoolishValueParser::new())]
    #[arg(hide_possible_values = true, help_heading = FIGURES)]
    pub guarantees: Option<bool>,
    /// Label the LaTeX tables tab:NAME:algorithms and so on [default: the folder's name and a digest]
    #[arg(long, value_name = "NAME", help_heading = FIGURES)]
    pub tag: Option<String>,
}

/// A kind of picture, whether or not this build can draw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum PictureKind {
    Svg,
    Png,
    Pdf,
}

impl PlotOptions {
    /// Refuses what is wrong whatever the rows are.
    pub fn check(&self) -> Result<()> {
        if let Some(width) = self.width.filter(|width| !INCHES.contains(width)) {
            bail!("width must be from {} to {} inches, not {width}", INCHES.start(), INCHES.end());
        }
        let lists = [("algo", &self.algo), ("family", &self.family)];
        if let Some((key, _)) = lists.iter().find(|(_, list)| list.as_ref().is_some_and(Vec::is_empty)) {
            bail!("{key} has no value\n  give one, or leave the key out");
        }
        for (index, (key, values)) in self.conditions.iter().enumerate() {
            if values.is_empty() || self.conditions[..index].iter().any(|earlier| earlier.0 == *key) {
                bail!("give the condition on {} once, with a list of values", quoted(key));
            }
        }
        for (index, (name, text)) in self.labels.iter().enumerate() {
            if text.trim().is_empty() || self.labels[..index].iter().any(|earlier| earlier.0 == *name) {
                bail!("give {} one label, which is not empty", quoted(name));
            }
        }
        let is_plain = |tag: &str| tag.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '-');
        if let Some(tag) = self.tag.as_ref().filter(|tag| tag.is_empty() || !is_plain(tag)) {
            bail!("{} cannot be part of a LaTeX label\n  use letters, digits and hyphens", quoted(tag));
        }
        Ok(())
    }

    /// These options, with all that `flags` gives in their place.
    pub fn overridden_by(self, flags: Self) -> Self {
        fn merged<T>(mut ours: Vec<(String, T)>, theirs: Vec<(String, T)>) -> Vec<(String, T)> {
            ours.retain(|(key, _)| theirs.iter().all(|given| given.0 != *key));
            ours.into_iter().chain(theirs).collect()
        }
        Self {
            algo: flags.algo.or(self.algo),
            family: flags.family.or(self.family),
            conditions: merged(self.conditions, flags.conditions),
            figures: flags.figures.or(self.figures),
            formats: flags.formats.or(self.formats),
            width: flags.width.or(self.width),
            labels: merged(self.labels, flags.labels),
            guarantees: flags.guarantees.or(self.guarantees),
            tag: flags.tag.or(self.tag),
        }
    }
}

fn condition(text: &str) -> Result<(String, Vec<f64>), String> {
    let (key, values) = text.split_once('=').ok_or("write KEY=VALUES, as in n=100,200")?;
    let values =
        if values.contains("..") { widened(values.parse()?) } else { List::into_vec(values.parse()?) };
    Ok((key.trim().into(), values))
}

fn conditions<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<(String, Vec<f64>)>, D::Error> {
    let read = |(key, value): (String, toml::Value)| {
        let is_range = value.to_string().contains("..");
        let values = if is_range {
            List::try_from(value).map(widened)
        } else {
            <List<f64> as TryFrom<_>>::try_from(value).map(List::into_vec)
        };
        Ok((key, values.map_err(D::Error::custom)?))
    };
    BTreeMap::deserialize(from)?.into_iter().map(read).collect()
}

/// Only a list of whole numbers may hold a range.
fn widened(wholes: List<u64>) -> Vec<f64> {
    wholes.into_vec().into_iter().map(|value| value as f64).collect()
}

fn label(text: &str) -> Result<(String, String), String> {
    let (name, text) = text.split_once('=').ok_or("write NAME=TEXT, as in ptas=PTAS")?;
    Ok((name.trim().into(), text.into()))
}

fn labels<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<(String, String)>, D::Error> {
    Ok(BTreeMap::deserialize(from)?.into_iter().collect())
}

fn table<T: Serialize, S: serde::Serializer>(pairs: &[(String, T)], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}
