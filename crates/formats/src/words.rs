//! Values of options are read from text and stored as text, so a flag, an experiment file and a keyword in
//! Python all take the same spellings, and no decimal is rounded.

use std::fmt::Display;
use std::str::FromStr;

use serde::de::{Deserialize, Deserializer, Error};
use serde_json::Value;

/// An enum whose variants are read from any of their words, in any case, and written as their first.
macro_rules! word_enum {
    (#[$doc:meta] pub enum $name:ident {
        $(#[$variant_doc:meta] $variant:ident = [$first:literal $(, $alias:literal)*],)*
    }) => {
        #[$doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum $name {
            $(#[$variant_doc] $variant,)*
        }

        impl $name {
            pub(crate) fn named(word: &str) -> Option<Self> {
                let all: &[(Self, &[&str])] = &[$((Self::$variant, &[$first $(, $alias)*])),*];
                let has_word = |words: &[&str]| words.iter().any(|own| own.eq_ignore_ascii_case(word));
                all.iter().find(|(_, words)| has_word(words)).map(|&(variant, _)| variant)
            }
        }

        impl std::str::FromStr for $name {
            type Err = String;

            fn from_str(word: &str) -> Result<Self, String> {
                Self::named(word).ok_or_else(|| format!("the possible values are {}", [$($first),*].join(", ")))
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str([$($first),*][*self as usize])
            }
        }

        crate::words::stored_as_text!($name);
    };
}

/// Gives a type serde's traits by way of its `Display` and `FromStr`.
macro_rules! stored_as_text {
    ($name:ty) => {
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                out.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                crate::words::parsed(input)?.ok_or_else(|| serde::de::Error::custom("a value is needed"))
            }
        }
    };
}

pub(crate) use {stored_as_text, word_enum};

/// Parses text, or a number that a person wrote without quotes. Null is no value.
pub(crate) fn parsed<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(
    input: D,
) -> Result<Option<T>, D::Error> {
    let text = match Value::deserialize(input)? {
        Value::Null => return Ok(None),
        Value::String(text) => text,
        Value::Number(number) => number.to_string(),
        _ => return Err(Error::custom("a value is needed, as text or as a number")),
    };
    text.parse().map(Some).map_err(|cause| Error::custom(format_args!("invalid value {text:?}: {cause}")))
}
