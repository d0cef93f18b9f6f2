//! The values that a user gives to an algorithm's own settings.

use std::collections::BTreeMap;
use std::str::FromStr;

use anyhow::{Result, anyhow, bail};
use serde::{Deserialize, Serialize};

use super::List;
use formats::quoted;
use solve::{Setting, SettingValue, Solver};

/// The values of one setting. Text has no type until it meets the setting's declaration.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(try_from = "toml::Value")]
pub struct SettingValues(pub Vec<SettingValue>);

impl FromStr for SettingValues {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let items: Vec<&str> = text.trim().trim_end_matches(',').split(',').map(str::trim).collect();
        if items.contains(&"") {
            return Err("a value is missing; write a list as 10,100".into());
        }
        Ok(Self(items.into_iter().map(SettingValue::from).collect()))
    }
}

impl TryFrom<toml::Value> for SettingValues {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        let items = match value {
            toml::Value::String(text) => return text.parse(),
            toml::Value::Array(items) => items,
            single => vec![single],
        };
        let values = items.into_iter().map(toml::Value::try_into).collect::<Result<_, _>>();
        values.map(Self).map_err(|_| "a setting takes numbers, true or false, or text in quotes".into())
    }
}

impl SettingValues {
    /// The values in the type that `solver` declares for `key`, sorted, and each once.
    pub fn typed(&self, solver: &dyn Solver, key: &str) -> Result<Vec<SettingValue>> {
        let setting = Setting::of(solver, key).map_err(|cause| anyhow!(cause))?;
        let name = solver.name();
        let mut values = Vec::new();
        for (index, given) in self.0.iter().enumerate() {
            let items = read(given, &setting, index).map_err(|cause| anyhow!("{name}.{key}: {cause}"))?;
            for value in items {
                values.push(setting.accept(&value).map_err(|cause| anyhow!("{name}.{cause}"))?);
            }
        }
        if values.is_empty() {
            bail!("{name}.{key} has no value\n  give one, or leave the key out");
        }
        values.sort_by(|a, b| a.partial_cmp(b).expect("an accepted number is finite"));
        values.dedup();
        Ok(values)
    }
}

/// What the item at `index` of a list stands for. Text may be a number, or a range of whole numbers.
fn read(given: &SettingValue, setting: &Setting, index: usize) -> Result<Vec<SettingValue>, String> {
    let is_text = matches!(setting.default, SettingValue::Text(_));
    let SettingValue::Text(text) = given else { return Ok(vec![given.clone()]) };
    if text.contains(';') {
        // A row parts its settings by semicolons.
        Err(format!("{} holds a semicolon, which no value may", quoted(text)))
    } else if is_text {
        Ok(vec![given.clone()])
    } else if text.contains("..") {
        Ok(text.parse::<List<u64>>()?.into_vec().into_iter().map(SettingValue::from).collect())
    } else if index > 0 && text.starts_with('0') && text[1..].starts_with(|c: char| c.is_ascii_digit()) {
        Err(format!("a comma parts values, and {text:?} does not look like one; write 1000 and 0.05"))
    } else {
        Ok(vec![SettingValue::parse(&text.replace('_', "").to_lowercase())])
    }
}

/// Every way to choose one value for each key. The last key varies fastest.
pub(crate) fn combinations<'a, T: Clone + 'a>(
    axes: impl IntoIterator<Item = (&'a String, &'a Vec<T>)>,
) -> Vec<BTreeMap<String, T>> {
    axes.into_iter().fold(vec![BTreeMap::new()], |chosen, (key, values)| {
        let pairs = chosen.iter().flat_map(|so_far| values.iter().map(move |value| (so_far, value)));
        pairs
            .map(|(so_far, value)| so_far.clone().into_iter().chain([(key.clone(), value.clone())]).collect())
            .collect()
    })
}
