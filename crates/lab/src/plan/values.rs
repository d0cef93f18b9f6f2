//! Values, lists and ranges, read the same way from a flag and from an experiment file.

use std::str::FromStr;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use model::Speed;

/// The most values that one option may list.
const MAX_VALUES: usize = 1_000_000;

/// What an option's value can be.
pub trait Value: Copy + PartialOrd {
    fn parse(text: &str) -> Result<Self, String>;

    /// The values of `first..last`, both ends included.
    fn range(_first: &str, _last: &str) -> Result<Vec<Self>, String> {
        Err("only whole-number options take a range; list the values, as in 0.1,0.2".into())
    }
}

impl Value for u64 {
    /// Also reads `1_000`, `12.0` and `1e9`, exactly.
    fn parse(text: &str) -> Result<Self, String> {
        let plain = text.replace('_', "").to_lowercase();
        let (digits, exponent) = plain.split_once('e').unwrap_or((&plain, "0"));
        let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
        if exponent == "0" && decimals == "000" {
            return Err(format!("{text:?} may hold a thousands separator; leave it out"));
        }
        let decimals = decimals.trim_end_matches('0');
        let value = || {
            let shift = exponent.parse::<u32>().ok()?.checked_sub(u32::try_from(decimals.len()).ok()?)?;
            format!("{whole}{decimals}").parse::<u64>().ok()?.checked_mul(10_u64.checked_pow(shift)?)
        };
        value().ok_or_else(|| format!("{text:?} is not a whole number from 0 to {}", u64::MAX))
    }

    fn range(first: &str, last: &str) -> Result<Vec<Self>, String> {
        if first.is_empty() || last.is_empty() || last.starts_with('.') {
            return Err("a range is two whole numbers around two points, as in 2..4".into());
        }
        let (first, last) = (Self::parse(first)?, Self::parse(last)?);
        match last.checked_sub(first) {
            None => Err(format!("the range {first}..{last} runs backwards; write {last}..{first}")),
            Some(steps) if steps >= MAX_VALUES as u64 => Err(too_many()),
            Some(_) => Ok((first..=last).collect()),
        }
    }
}

impl Value for f64 {
    fn parse(text: &str) -> Result<Self, String> {
        let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
        // Adding zero turns −0 into 0, which has one spelling.
        number.map(|number| number + 0.0).ok_or_else(|| format!("{text:?} is not a number such as 0.2"))
    }
}

impl Value for Speed {
    fn parse(text: &str) -> Result<Self, String> {
        text.parse()
    }
}

/// An amount of memory.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Mebibytes(pub u64);

impl Mebibytes {
    /// The mebibytes that `text` names, not rounded.
    pub fn exactly(text: &str) -> Result<f64, String> {
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = match text[number.len()..].to_uppercase().as_str() {
            "K" | "KB" | "KIB" => Some(1.0 / 1024.0),
            "" | "M" | "MB" | "MIB" => Some(1.0),
            "G" | "GB" | "GIB" => Some(1024.0),
            _ => None,
        };
        let size = unit.zip(f64::parse(number.trim()).ok()).map(|(unit, number)| unit * number);
        size.ok_or_else(|| format!("{text:?} is not a size such as 512M or 4G"))
    }
}

impl Value for Mebibytes {
    fn parse(text: &str) -> Result<Self, String> {
        match Self::exactly(text)? {
            size if size > 0.0 && size < 1.0 => {
                Err(format!("{text:?} is below the least cap of a sweep, 1M"))
            }
            size => Ok(Self(size.ceil() as u64)),
        }
    }
}

fn too_many() -> String {
    format!("more values than the limit of {MAX_VALUES} for one option")
}

/// A single value.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "toml::Value", bound = "T: Value")]
pub struct One<T>(pub T);

impl<T: Value> FromStr for One<T> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        T::parse(text.trim()).map(Self)
    }
}

impl<T: Value> TryFrom<toml::Value> for One<T> {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        spelling(value)?.parse()
    }
}

/// An axis of the grid. It is sorted and holds no value twice, so its spelling changes nothing.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "toml::Value", bound = "T: Value")]
pub struct List<T>(Vec<T>);

impl<T: Value> List<T> {
    pub fn new(values: impl IntoIterator<Item = T>) -> Self {
        let mut values: Vec<T> = values.into_iter().collect();
        // A library user's NaN goes last, to be refused with the other values out of range.
        let is_nan = |value: &T| value.partial_cmp(value).is_none();
        values.sort_by(|a, b| a.partial_cmp(b).unwrap_or_else(|| is_nan(a).cmp(&is_nan(b))));
        values.dedup();
        Self(values)
    }

    pub fn into_vec(self) -> Vec<T> {
        self.0
    }
}

impl<T: Value> FromStr for List<T> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut values = Vec::new();
        for (index, item) in text.trim().trim_end_matches(',').split(',').map(str::trim).enumerate() {
            if item.is_empty() {
                return Err("a value is missing; write a list as 25,50,100".into());
            }
            if index > 0 && item.starts_with('0') && item[1..].starts_with(|c: char| c.is_ascii_digit()) {
                return Err(format!(
                    "a comma parts values, and {item:?} does not look like one; write 1000 and 0.05"
                ));
            }
            match item.split_once("..") {
                Some((first, last)) => {
                    values.extend(T::range(first.trim(), last.strip_prefix('=').unwrap_or(last).trim())?);
                }
                None => values.push(T::parse(item)?),
            }
            if values.len() > MAX_VALUES {
                return Err(too_many());
            }
        }
        Ok(Self::new(values))
    }
}

impl<T: Value> TryFrom<toml::Value> for List<T> {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        match value {
            toml::Value::Array(items) if items.is_empty() => Ok(Self(Vec::new())),
            toml::Value::Array(items) => {
                items.into_iter().map(spelling).collect::<Result<Vec<_>, _>>()?.join(",").parse()
            }
            single => spelling(single)?.parse(),
        }
    }
}

/// The numbers of machines of a sweep.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "toml::Value")]
pub enum Machines {
    /// Every instance is run with each of these.
    Counts(List<u64>),
    /// Each file is run with the number in its name.
    FromNames,
}

impl FromStr for Machines {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("name") {
            Ok(Self::FromNames)
        } else {
            text.parse().map(Self::Counts)
        }
    }
}

impl TryFrom<toml::Value> for Machines {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        match value {
            toml::Value::String(text) => text.parse(),
            other => List::try_from(other).map(Self::Counts),
        }
    }
}

/// A value of an experiment file as a flag would spell it.
fn spelling(value: toml::Value) -> Result<String, String> {
    match value {
        toml::Value::String(text) => Ok(text),
        toml::Value::Integer(number) => Ok(number.to_string()),
        toml::Value::Float(number) => Ok(number.to_string()),
        other => Err(format!("expected a number, not this {}", other.type_str())),
    }
}

/// A list of strings, or one string that `split` parts.
pub(super) fn strings<'de, D: Deserializer<'de>>(
    from: D,
    split: fn(&str) -> Vec<String>,
) -> Result<Vec<String>, D::Error> {
    match toml::Value::deserialize(from)? {
        toml::Value::String(text) => Ok(split(&text)),
        list => list.try_into().map_err(|_| D::Error::custom("expected a name in quotes, or a list of them")),
    }
}

/// A table as its keys and values.
pub(super) fn pairs<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Vec<(String, T)>, D::Error> {
    Ok(std::collections::BTreeMap::deserialize(from)?.into_iter().collect())
}

pub(super) fn names<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Vec<String>>, D::Error> {
    strings(from, |text| text.split(',').map(|name| name.trim().into()).collect()).map(Some)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn wholes(text: &str) -> Result<Vec<u64>, String> {
        text.parse().map(List::into_vec)
    }

    #[test]
    fn a_range_holds_both_its_ends_however_it_is_spelled() {
        for text in ["2..4", "2..=4", " 2 .. 4 ", "4,2,3,3", "2,3..4,", "2.0,3,0.4e1"] {
            assert_eq!(wholes(text), Ok(vec![2, 3, 4]), "{text}");
        }
    }

    #[test]
    fn large_whole_numbers_are_read_exactly() {
        assert_eq!(wholes("1e3,2_000,1.8446744073709551615e19"), Ok(vec![1000, 2000, u64::MAX]));
    }

    #[test]
    fn a_doubtful_list_is_refused_with_its_cause() {
        for (text, cause) in [
            ("4..2", "backwards"),
            ("", "missing"),
            ("1,,2", "missing"),
            ("2..", "two whole numbers"),
            ("2...4", "two whole numbers"),
            ("1..2..3", "not a whole number"),
            ("2-4", "not a whole number"),
            ("2.5", "not a whole number"),
            ("-1", "not a whole number"),
            ("1e20", "not a whole number"),
            ("1,000", "does not look like"),
            ("1.000", "thousands"),
            ("0..18446744073709551615", "limit"),
            ("1..600000,1..600000", "limit"),
        ] {
            assert!(wholes(text).unwrap_err().contains(cause), "{text}");
        }
        for text in ["0.1..0.3", "nan", "inf", "1e999", "0,05"] {
            assert!(text.parse::<List<f64>>().is_err(), "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn any_text_is_refused_or_gives_increasing_values(text in "([0-9]{1,2}|[.,=e_ +é-]|\\.\\.){0,8}") {
            if let Ok(values) = wholes(&text) {
                prop_assert!(!values.is_empty() && values.is_sorted_by(|a, b| a < b));
            }
            if let Ok(List(values)) = text.parse::<List<f64>>() {
                prop_assert!(!values.is_empty() && values.is_sorted_by(|a, b| a < b));
            }
        }
    }
}
