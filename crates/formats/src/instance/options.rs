//! What a user can say about an instance file, on the command line or in an experiment file.

use std::fmt;
use std::str::FromStr;

use clap::{Args, FromArgMatches};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use crate::columns::{Columns, JOBS, Request};
use crate::error::FormatError;
use crate::input::Sheet;
use crate::times::{DayStart, Spelling, TimeFormat};
use crate::value::{DateOrder, Decimal, Mark, TimeUnit};
use model::Instance;

const HEADING: &str = "Reading instance files";

// No doc comment: clap would make it the description of each command that takes these flags.
#[derive(Clone, Debug, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ReadOptions {
    /// What each column holds, in order (p,r,d,w; _ passes one over), or pairs that pick by name or
    /// by position from 1 ('release=Arrival max,deadline=7'). The fields are id, release, deadline,
    /// processing, latest-start, date, end-date, weight and machines
    #[arg(long, value_name = "LIST", overrides_with = "columns", allow_hyphen_values = true, help_heading = HEADING)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) columns: Option<Columns>,

    /// Maximise the weight on time, from the column weight, w, value, profit or revenue, or from
    /// --columns weight=NAME
    #[arg(long, help_heading = HEADING)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub weighted: bool,

    /// Rows with one id are that job's alternative windows, each with its own size
    #[arg(long, help_heading = HEADING)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub windows: bool,

    /// Jobs marked yes, true, x or 1 in this column come before any weight
    #[arg(long, value_name = "COLUMN", help_heading = HEADING)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub required: Option<String>,

    /// The unit of plain numbers in a file that also has dates or h:mm:ss: ns, us, ms, seconds,
    /// minutes, hours, days or weeks
    #[arg(long, ignore_case = true, hide_possible_values = true, help_heading = HEADING)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) unit: Option<TimeUnit>,

    /// What times written as numbers stand for: plain, epoch-s, epoch-ms, epoch-us, epoch-ns,
    /// yyyymmdd, hhmm, or serial for a spreadsheet's count of days
    #[arg(long, value_name = "FORM", ignore_case = true, hide_possible_values = true, help_heading = HEADING)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) times: Option<TimeFormat>,

    /// The release of jobs that have none, written as the file's times are
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, help_heading = HEADING)]
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "optional_text")]
    pub(super) release: Option<String>,

    /// Times of day before this one belong to the next day, as in a night shift
    #[arg(long, value_name = "TIME", help_heading = HEADING)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) day_starts: Option<DayStart>,

    /// The sheet of a workbook that has several, by name or by position from 1
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "optional_text")]
    pub(super) sheet: Option<String>,

    /// The file has one row for each field, and one column for each job
    #[arg(long, help_heading = HEADING)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) transpose: bool,

    /// For a log, or a table without deadlines: deadline = release + X × size
    #[arg(long, value_name = "X", allow_negative_numbers = true, help_heading = HEADING)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) stretch: Option<Stretch>,

    /// Likewise: deadline = release + size + S, in seconds for logs and dates; `wait` takes each
    /// job's logged wait. Adds to --stretch
    #[arg(long, value_name = "S|wait", allow_negative_numbers = true, help_heading = HEADING)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) slack: Option<Slack>,

    /// Take a log's requested run times as sizes, not the observed ones
    #[arg(long, help_heading = HEADING)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) requested: bool,

    /// The decimal mark, point or comma, where the file leaves a doubt, as 1,234 does
    #[arg(long, value_name = "MARK", hide_possible_values = true, help_heading = HEADING)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) decimal_mark: Option<Mark>,

    /// day-first or month-first, where the file leaves a doubt, as 01/02/2024 and 13/02/24 do
    #[arg(long, value_name = "ORDER", hide_possible_values = true, help_heading = HEADING)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) date_order: Option<DateOrder>,

    /// Round the instance's times, sizes and weights to N decimals, as for 0.30000000000000004
    #[arg(long, value_name = "N", help_heading = HEADING)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) round: Option<u8>,
}

impl ReadOptions {
    /// The options that read back what `write_instance` writes for `instance`.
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

    /// The options that these flags give.
    pub fn from_flags(flags: &[&str]) -> Result<Self, FormatError> {
        let command =
            Self::augment_args(clap::Command::new("flags").no_binary_name(true).disable_help_flag(true));
        command.try_get_matches_from(flags).and_then(|matches| Self::from_arg_matches(&matches)).map_err(
            |error| {
                let message = error.to_string();
                let cause = message.lines().next().unwrap_or_default().trim_start_matches("error: ");
                FormatError::new(cause, "they are the reading flags of the solve command").in_file("flags")
            },
        )
    }

    pub fn sheet(&self) -> Sheet<'_> {
        Sheet::Chosen(self.sheet.as_deref())
    }

    pub(super) fn spelling(&self) -> Spelling {
        Spelling::new(self.decimal_mark, self.date_order, self.unit, self.times)
    }

    pub(super) fn request(&self) -> Request<'_> {
        Request {
            schema: &JOBS,
            columns: self.columns.as_ref(),
            weighted: self.weighted,
            windows: self.windows,
            required: self.required.as_deref(),
            has_release: self.release.is_some(),
            has_coded_clocks: matches!(self.times, Some(TimeFormat::Hhmm | TimeFormat::Serial)),
            has_deadline_rule: self.has_deadline_rule(),
            wait: self.slack == Some(Slack::Wait),
            requested: self.requested,
        }
    }

    pub(super) fn has_deadline_rule(&self) -> bool {
        self.stretch.is_some() || self.slack.is_some()
    }
}

/// A window's length over its job's size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch(pub(super) Decimal);

/// What a window has beyond its job's size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slack {
    Fixed(Decimal),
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
        fixed.or((text == "wait").then_some(Self::Wait)).ok_or("a slack is a number from 0 up, or wait")
    }
}

impl fmt::Display for Slack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(slack) => slack.fmt(f),
            Self::Wait => f.write_str("wait"),
        }
    }
}

impl fmt::Display for Stretch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// These are stored as the text of their flags, so that no decimal is rounded. A person may also write a bare number.
macro_rules! stored_as_text {
    ($($option:ty),*) => {$(
        impl Serialize for $option {
            fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                out.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $option {
            fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                number_or_text(input)
            }
        }
    )*};
}

stored_as_text!(Columns, DayStart, Stretch, Slack);

fn optional_text<'de, D: Deserializer<'de>>(input: D) -> Result<Option<String>, D::Error> {
    number_or_text(input).map(Some)
}

fn number_or_text<'de, D: Deserializer<'de>, T: FromStr<Err: fmt::Display>>(input: D) -> Result<T, D::Error> {
    let value = Value::deserialize(input)?;
    value.as_str().map_or_else(|| value.to_string().parse(), str::parse).map_err(serde::de::Error::custom)
}
