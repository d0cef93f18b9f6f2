//! The shape of a family file. Nothing here is checked yet but its syntax.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

pub(super) const FORMAT: u32 = 1;

/// Read before the rest, so that a later format is refused as such and not for a key that it adds.
#[derive(Deserialize)]
pub(super) struct Version {
    pub format: Option<Spanned<u32>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    #[serde(rename = "format")]
    _format: Option<u32>,
    #[serde(default)]
    pub parameters: BTreeMap<String, Spanned<f64>>,
    pub sizes: Sizes,
    #[serde(default)]
    pub stretch: Vec<Spanned<Group>>,
    #[serde(default)]
    pub layout: Layout,
    pub weights: Option<Weights>,
    pub windows: Option<Windows>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Sizes {
    pub draw: Spanned<Law>,
    pub scale: Option<Number>,
    #[serde(default)]
    pub spread: bool,
    pub bias: Option<Number>,
    #[serde(default)]
    pub at_most: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Weights {
    pub draw: Spanned<Law>,
    pub size_exponent: Option<Number>,
    pub enabled: Option<Number>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Windows {
    pub draw: Spanned<Law>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Group {
    pub share: Option<Number>,
    pub draw: Spanned<Law>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Law {
    Uniform(Vec<Number>),
    LogUniform(Vec<Number>),
    Integers(Vec<Number>),
    Pareto { from: Number, exponent: Number },
    OneOf(Vec<Number>),
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Layout {
    #[default]
    #[serde(skip)]
    Uniform,
    Bursts {
        jobs: Number,
        width: Number,
    },
    FewWindows {
        releases: Number,
        deadlines: Number,
    },
    Slack {
        release: Number,
        slack: Number,
    },
    Planted {},
    Traps {},
}

/// A number with its place in the file.
pub(super) type Number = Spanned<Value>;

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number, or a parameter's name in quotes")]
pub(super) enum Value {
    Literal(f64),
    Parameter(String),
}
