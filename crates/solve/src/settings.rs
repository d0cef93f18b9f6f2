//! The settings that an algorithm declares for itself. Flags, files, Python and reports learn them from
//! that declaration, so a new setting touches the algorithm's file alone.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::Solver;

/// The value of one setting.
#[derive(Clone, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum SettingValue {
    /// `true` or `false`.
    Flag(bool),
    /// A whole number.
    Whole(i64),
    /// Any finite number.
    Number(f64),
    /// Any text on one line.
    Text(String),
}

impl SettingValue {
    /// What `text` stands for where no declaration gives its type: a flag, a number, or else text.
    pub fn parse(text: &str) -> Self {
        let number = || text.parse().ok().filter(|number: &f64| number.is_finite()).map(Self::Number);
        let typed = text.parse().map(Self::Flag).or_else(|_| text.parse().map(Self::Whole));
        typed.ok().or_else(number).unwrap_or_else(|| Self::Text(text.into()))
    }

    /// The value as a number, if it is one.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Whole(whole) => Some(whole as f64),
            Self::Number(number) => Some(number),
            _ => None,
        }
    }
}

impl fmt::Display for SettingValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Whole(whole) => whole.fmt(f),
            // Unlike `Display`, this tells 2.0 from 2, and keeps 1e-300 short.
            Self::Number(number) => write!(f, "{number:?}"),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// A Rust type that a setting can have: `bool`, `i64`, `u32`, `u64`, `usize`, `f64` or `String`.
pub trait SettingType: Sized + Into<SettingValue> {
    /// The numbers that the type can hold.
    const RANGE: RangeInclusive<f64> = f64::MIN..=f64::MAX;

    /// The value in this type, if it has it.
    fn from_value(value: &SettingValue) -> Option<Self>;
}

macro_rules! setting_types {
    ($($type:ty: $variant:ident $(in $range:expr)?),*) => {$(
        impl From<$type> for SettingValue {
            #[allow(irrefutable_let_patterns)]
            fn from(value: $type) -> Self {
                // Only a whole number above 2⁶³ does not fit, and the largest that does means as much.
                if let Ok(value) = value.try_into() { Self::$variant(value) } else { Self::Whole(i64::MAX) }
            }
        }

        impl SettingType for $type {
            $(const RANGE: RangeInclusive<f64> = $range;)?

            fn from_value(value: &SettingValue) -> Option<Self> {
                if let SettingValue::$variant(value) = value { value.clone().try_into().ok() } else { None }
            }
        }
    )*};
}

setting_types!(
    bool: Flag, f64: Number, String: Text, i64: Whole,
    i32: Whole in i32::MIN as f64..=i32::MAX as f64,
    u32: Whole in 0.0..=u32::MAX as f64,
    u64: Whole in 0.0..=f64::MAX,
    usize: Whole in 0.0..=f64::MAX
);

impl From<&str> for SettingValue {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

/// The declaration of one setting. [`settings!`](crate::settings!) writes these from a struct.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Setting {
    /// The key, as in `--setting ALGO.KEY=VALUE`.
    pub name: String,
    /// The value of a run that sets none. Every other value must have its type.
    pub default: SettingValue,
    /// What it means, in a sentence or two.
    pub help: String,
    /// The least and the greatest value of a number.
    pub range: RangeInclusive<f64>,
}

impl Setting {
    /// A setting that may have any value of its default's type.
    pub fn new<T: SettingType>(name: &str, default: T, help: &str) -> Self {
        Self { name: name.into(), default: default.into(), help: help.trim().into(), range: T::RANGE }
    }

    /// The same setting for numbers in this range only.
    #[must_use]
    pub fn within(self, range: RangeInclusive<f64>) -> Self {
        Self { range, ..self }
    }

    /// The setting of `solver` that is called `key`, or a refusal that lists those it has.
    #[doc(hidden)]
    pub fn of(solver: &dyn Solver, key: &str) -> Result<Self, String> {
        let declared = solver.settings();
        declared
            .iter()
            .find(|setting| setting.name == key)
            .cloned()
            .ok_or_else(|| unknown(solver.name(), &declared, key))
    }

    /// `value` in the type of this setting, as 1e6 for a whole number, or why it cannot be that.
    pub fn accept(&self, value: &SettingValue) -> Result<SettingValue, String> {
        use SettingValue::{Flag, Number, Text, Whole};
        let number = value.number().filter(|number| self.range.contains(number));
        let (accepted, kind) = match (&self.default, value) {
            (Flag(_), _) => (bool::from_value(value).map(Flag), "true or false"),
            (Whole(_), Whole(_)) => (number.map(|_| value.clone()), "a whole number"),
            (Whole(_), _) => {
                (number.filter(|&n| n == (n as i64) as f64).map(|n| Whole(n as i64)), "a whole number")
            }
            (Number(_), _) => (number.map(Number), "a number"),
            (Text(_), _) => {
                let text = Some(value.to_string()).filter(|text| !text.contains(char::is_control));
                (text.map(Text), "text on one line")
            }
        };
        let given = match value {
            // Or the refusal would name a value that looks right.
            Text(text) if SettingValue::parse(text) != *value => format!("the text {text:?}"),
            _ => value.to_string().escape_debug().to_string(),
        };
        accepted.ok_or_else(|| format!("{} must be {kind}{}, not {given}", self.name, self.range_in_words()))
    }

    fn range_in_words(&self) -> String {
        match (*self.range.start(), *self.range.end()) {
            (f64::MIN, f64::MAX) => String::new(),
            (least, f64::MAX) => format!(" from {least} up"),
            (least, most) => format!(" from {least} to {most}"),
        }
    }
}

/// The name, the default, the range and the meaning, on one line.
impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} (default {}{})",
            self.name,
            self.default,
            self.range_in_words().replace(" from", ", from")
        )?;
        if self.help.is_empty() { Ok(()) } else { write!(f, ": {}", self.help) }
    }
}

fn unknown(name: &str, declared: &[Setting], key: &str) -> String {
    let listed: String = declared.iter().map(|setting| format!("\n    {setting}")).collect();
    if key == "help" && !listed.is_empty() {
        return format!("choose among the settings of {name}:{listed}");
    }
    let known = if listed.is_empty() { "it declares none" } else { "its settings are" };
    format!("{name} has no setting {key:?}\n  {known}{listed}")
}

/// The values that one run gives to its algorithm's settings, by name.
pub type Settings = BTreeMap<String, SettingValue>;

/// `given` in the types that the algorithm of this name has `declared`, with the defaults of the others.
pub(crate) fn complete(name: &str, declared: &[Setting], given: &Settings) -> Result<Settings, String> {
    if let Some(key) = given.keys().find(|&key| declared.iter().all(|setting| setting.name != *key)) {
        return Err(unknown(name, declared, key));
    }
    let value = |setting: &Setting| match given.get(&setting.name) {
        Some(value) => setting.accept(value).map_err(|cause| format!("{name}.{cause}")),
        None => Ok(setting.default.clone()),
    };
    declared.iter().map(|setting| Ok((setting.name.clone(), value(setting)?))).collect()
}

/// Declares an algorithm's settings as a struct. Each field has a type, a default and, if it is a
/// number, perhaps a range. Its doc comment is its help.
///
/// The struct gets `Default`, `declared()` for [`Solver::settings`](crate::Solver::settings), and
/// `of(options)` for the values of one run.
///
/// ```
/// throughput_lab_solve::settings! {
///     struct Annealing {
///         /// The number of moves to try.
///         tries: u64 = 1000,
///         /// The temperature is multiplied by this after each move.
///         cooling: f64 = 0.99; 0.0..=1.0,
///     }
/// }
///
/// let mut options = throughput_lab_solve::Options::default();
/// options.settings.insert("tries".into(), 50.into());
/// let settings = Annealing::of(&options);
/// assert_eq!((settings.tries, settings.cooling), (50, 0.99));
/// assert_eq!(Annealing::declared()[0].help, "The number of moves to try.");
/// ```
#[macro_export]
macro_rules! settings {
    (
        $(#[$meta:meta])* $visibility:vis struct $name:ident {
            $($(#[doc = $help:literal])* $field:ident: $type:ty = $default:expr $(; $range:expr)?),* $(,)?
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug)]
        $visibility struct $name {
            $($(#[doc = $help])* pub $field: $type),*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default),* }
            }
        }

        impl $name {
            /// The name, the default and the help of each setting.
            pub fn declared() -> Vec<$crate::Setting> {
                vec![$(
                    $crate::Setting::new::<$type>(stringify!($field), $default, concat!($($help),*))
                        $(.within($range))?
                ),*]
            }

            /// The values that `options` gives, and the defaults of the others.
            pub fn of(options: &$crate::Options) -> Self {
                Self { $($field: options.setting(stringify!($field)).unwrap_or_else(|| $default)),* }
            }
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    settings! {
        struct Sample {
            /// How often.
            tries: u32 = 3,
            share: f64 = 0.5; 0.0..=1.0,
            mode: String = "fast".into(),
            deep: bool = false,
        }
    }

    fn completed(key: &str, text: &str) -> Result<String, String> {
        let given = Settings::from([(key.into(), SettingValue::parse(text))]);
        Ok(format!("{:?}", complete("mine", &Sample::declared(), &given)?[key]))
    }

    #[test]
    fn a_value_takes_the_type_of_its_declaration() {
        assert_eq!(completed("tries", "1e3").unwrap(), "Whole(1000)");
        assert_eq!(completed("share", "1").unwrap(), "Number(1.0)");
        assert_eq!(completed("mode", "7").unwrap(), "Text(\"7\")");
        let options =
            crate::Options { settings: [("deep".into(), true.into())].into(), ..Default::default() };
        let Sample { tries, share, mode, deep } = Sample::of(&options);
        assert_eq!((tries, share, mode.as_str(), deep), (3, 0.5, "fast", true));
    }

    #[test]
    fn a_value_that_does_not_fit_is_refused_with_what_would() {
        let refusal = |key, text| completed(key, text).unwrap_err();
        assert_eq!(refusal("tries", "-1"), "mine.tries must be a whole number from 0 to 4294967295, not -1");
        assert!(Sample::declared()[0].accept(&"8".into()).unwrap_err().ends_with("not the text \"8\""));
        assert!(refusal("tries", "2.5").ends_with("not 2.5"));
        assert_eq!(refusal("share", "nan"), "mine.share must be a number from 0 to 1, not nan");
        assert_eq!(refusal("deep", "1"), "mine.deep must be true or false, not 1");
        assert_eq!(refusal("mode", "a\nb"), "mine.mode must be text on one line, not a\\nb");
        assert_eq!(
            refusal("trys", "1"),
            "mine has no setting \"trys\"\n  its settings are\n    tries (default 3, from 0 to 4294967295): How often.\n    \
             share (default 0.5, from 0 to 1)\n    mode (default fast)\n    deep (default false)"
        );
    }
}
