//! What a report shows, and how: the flags of `plot`, which are also the keys of a plan's `[plot]`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use anyhow::{Result, bail};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::values::{List, names, pairs};
use formats::quoted;

/// Below it the labels leave a panel no room.
const INCHES: RangeInclusive<f64> = 2.5..=20.0;

/// `plot --help` describes each.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct PlotOptions {
    #[serde(deserialize_with = "names")]
    pub algo: Option<Vec<String>>,
    #[serde(deserialize_with = "names")]
    pub family: Option<Vec<String>>,
    #[serde(rename = "where", deserialize_with = "conditions", serialize_with = "table")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<(String, Vec<f64>)>,
    #[serde(deserialize_with = "names")]
    pub figures: Option<Vec<String>>,
    pub formats: Option<Vec<PictureKind>>,
    pub width: Option<f64>,
    #[serde(deserialize_with = "pairs", serialize_with = "table", skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<(String, String)>,
    pub guarantees: Option<bool>,
    pub tag: Option<String>,
    /// The group of instances on which each algorithm's best setting is chosen.
    #[serde(alias = "tune-on")]
    pub tune_on: Option<String>,
}

/// A kind of picture, whether or not this build can draw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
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
            tune_on: flags.tune_on.or(self.tune_on),
        }
    }

    /// Reads one condition, as in `n=100,200` or `c=2..4`.
    pub fn condition(text: &str) -> Result<(String, Vec<f64>), String> {
        let (key, values) = text.split_once('=').ok_or("write KEY=VALUES, as in n=100,200")?;
        let values =
            if values.contains("..") { widened(values.parse()?) } else { List::into_vec(values.parse()?) };
        Ok((key.trim().into(), values))
    }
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

fn table<T: Serialize, S: serde::Serializer>(pairs: &[(String, T)], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}
