//! What a user can say about an instance file.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::error::FormatError;
use crate::fields::Columns;
use crate::input::Sheet;
use crate::quoting::quoted;
use crate::value::{DateOrder, Decimal, DecimalMark, TimeFormat, TimeUnit, date, duration};
use crate::words::{parsed, stored_as_text};
use model::Instance;

/// How to read an instance file. Most files need only the default.
///
/// Each field is the flag of the same name, and each value can be parsed from that flag's text. With serde,
/// a key may be spelled `day-starts` or `day_starts`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct ReadOptions {
    /// Which column holds which field, where the header does not say.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub columns: Option<Columns>,
    /// Read weights, from a column such as `weight` or `profit`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub weighted: bool,
    /// Rows with one id are that job's alternative windows, each with its own size.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub windows: bool,
    /// The column in which `yes`, `true`, `x` or `1` marks the jobs that come before any weight.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "parsed")]
    pub required: Option<String>,
    /// The unit of plain numbers in a file that also has dates or h:mm:ss.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<TimeUnit>,
    /// What times that are written as numbers stand for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub times: Option<TimeFormat>,
    /// The release of jobs that have none, written as the file's times are.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "parsed")]
    pub release: Option<String>,
    /// Times of day before this one belong to the next day, as in a night shift.
    #[serde(skip_serializing_if = "Option::is_none", alias = "day_starts")]
    pub day_starts: Option<DayStart>,
    /// The sheet of a workbook that has several, by name or by position from 1.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "parsed")]
    pub sheet: Option<String>,
    /// The file has one row for each field, and one column for each job.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub transpose: bool,
    /// For a log, or a table without deadlines: deadline = release + stretch × size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stretch: Option<Stretch>,
    /// Likewise: deadline = release + size + slack. It adds to the stretch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slack: Option<Slack>,
    /// Take a log's requested run times as sizes, not the observed ones.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub requested: bool,
    /// The decimal mark, where the file leaves a doubt, as `1,234` does.
    #[serde(skip_serializing_if = "Option::is_none", alias = "decimal_mark")]
    pub decimal_mark: Option<DecimalMark>,
    /// The order of day and month, where the file leaves a doubt, as `01/02/2024` does.
    #[serde(skip_serializing_if = "Option::is_none", alias = "date_order")]
    pub date_order: Option<DateOrder>,
    /// Round times, sizes and weights to this many decimals.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "parsed")]
    pub round: Option<u8>,
}

impl ReadOptions {
    /// The options that read back what `write_instance` writes for `instance`.
    #[doc(hidden)]
    pub fn for_written(instance: &Instance) -> Self {
        Self {
            weighted: instance.is_weighted(),
            windows: instance.has_windows(),
            required: instance.has_required().then(|| "required".into()),
            columns: "machines=machines".parse().ok().filter(|_| instance.has_allowed_machines()),
            ..Self::default()
        }
    }

    /// The flags that give these options, one word an item, not yet quoted for a shell.
    pub fn arguments(&self) -> Vec<String> {
        let Ok(Value::Object(stored)) = serde_json::to_value(self) else {
            unreachable!("options are a table")
        };
        let flag = |(name, value)| match value {
            Value::Bool(_) => format!("--{name}"),
            Value::String(text) => format!("--{name}={text}"),
            number => format!("--{name}={number}"),
        };
        stored.into_iter().map(flag).collect()
    }

    /// The options that these flags of the `solve` command give, as in `["--weighted", "--unit", "h"]`.
    pub fn from_flags(flags: &[&str]) -> Result<Self, FormatError> {
        let refusal = |cause: String| {
            FormatError::new(cause, "they are the reading flags of the solve command").in_file("flags")
        };
        let (mut words, mut given) = (flags.iter().copied().peekable(), Map::new());
        while let Some(word) = words.next() {
            let flag =
                word.strip_prefix("--").ok_or_else(|| refusal(format!("{} is no flag", quoted(word))))?;
            let (name, value) = match flag.split_once('=') {
                Some((name, value)) => (name, Some(value)),
                None => (flag, words.next_if(|next| !next.starts_with("--"))),
            };
            given.insert(name.into(), value.map_or(true.into(), Value::from));
            // Checked after each flag, so that an error names the flag.
            Self::deserialize(&given).map_err(|error| refusal(format!("--{name}: {error}")))?;
        }
        Ok(Self::deserialize(&given).expect("checked after the last flag"))
    }

    pub(crate) fn sheet(&self) -> Sheet<'_> {
        Sheet::Chosen(self.sheet.as_deref())
    }

    /// Whether the deadline rule needs each job's logged wait.
    pub(crate) fn waits(&self) -> bool {
        self.slack == Some(Slack::Wait)
    }

    pub(super) fn has_deadline_rule(&self) -> bool {
        self.stretch.is_some() || self.slack.is_some()
    }
}

/// A window's length over its job's size. It is parsed from a number, at least 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch(pub(super) Decimal);

/// What a window has beyond its job's size. It is parsed from a number, a duration such as `1h`, or `wait`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slack {
    /// A number in the unit of the times, which for dates and logs is seconds.
    #[non_exhaustive]
    Fixed(Decimal),
    /// A duration that was written with its unit.
    #[non_exhaustive]
    Seconds(Decimal),
    /// As long as the job waited, by the log.
    Wait,
}

impl FromStr for Stretch {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse()
            .ok()
            .filter(|&stretch| stretch >= Decimal::from(1))
            .map(Self)
            .ok_or("a stretch is a number from 1 up")
    }
}

impl FromStr for Slack {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let fixed = text.parse().ok().filter(|slack: &Decimal| slack.digits() >= 0).map(Self::Fixed);
        // 1:30 may be h:mm or m:ss.
        let timed =
            duration::parse(text).filter(|read| !read.two_parts).map(|read| Self::Seconds(read.seconds));
        let slack = fixed.or(timed).or((text == "wait").then_some(Self::Wait));
        slack.ok_or("a slack is a number from 0 up, a duration such as 90min or 1:30:00, or wait")
    }
}

impl fmt::Display for Slack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(slack) => slack.fmt(f),
            Self::Seconds(slack) => write!(f, "{slack}s"),
            Self::Wait => f.write_str("wait"),
        }
    }
}

impl fmt::Display for Stretch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The time of day at which a plan begins. Earlier ones belong to the next day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DayStart(pub(crate) Decimal);

impl FromStr for DayStart {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let seconds = date::time_of_day(text).filter(|&seconds| seconds < date::DAY.into());
        seconds.map(Self).ok_or("give a time of day, such as 18:00")
    }
}

impl fmt::Display for DayStart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clock = date::write_clock(self.0);
        f.write_str(clock.strip_suffix(":00").unwrap_or(&clock))
    }
}

stored_as_text!(DayStart);
stored_as_text!(Stretch);
stored_as_text!(Slack);
