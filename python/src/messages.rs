//! The library's errors and warnings as Python's. A message names an option by its flag, and here that is
//! spelled as the keyword. No other word of a message is read.

use std::fmt::Display;

use pyo3::prelude::*;
use serde_json::json;
use throughput_lab::{Error, FormatError, ReadOptions, Source, algorithm};

use crate::convert::Table;

pyo3::import_exception!(throughput_lab._errors, InputError);
pyo3::import_exception!(throughput_lab._errors, RunError);
pyo3::import_exception!(throughput_lab._errors, ThroughputLabWarning);

const SWITCHES: &str =
    "weighted windows transpose requested exact-leaves certify rerun mix-versions plan-only allow-commands";

/// Warns at the line that called the public function.
pub fn warn(py: Python, message: &str) -> PyResult<()> {
    py.import("warnings")?.call_method1("warn", (message, py.get_type::<ThroughputLabWarning>(), 2)).map(drop)
}

/// What the messages of one call must know of it.
#[derive(Clone, Default)]
pub struct Messages {
    /// Whether it takes `algorithms` and `families`, and not one of each.
    pub is_study: bool,
    /// The folders of temporary files, which the user has never seen.
    pub hidden: Vec<String>,
    /// For each table in memory: its name, the line of its first row, and whether its rows were plain tuples.
    pub tables: Vec<(String, usize, bool)>,
}

impl Messages {
    pub fn about<'a>(tables: impl IntoIterator<Item = Option<&'a Table>>) -> Self {
        let described = |table: &Table| {
            let Source::Columns(name, columns) = &table.source else { return None };
            let has_header = columns.iter().any(|(name, _)| !name.is_empty());
            Some((name.clone(), 1 + usize::from(has_header), table.is_positional))
        };
        Self { tables: tables.into_iter().flatten().filter_map(described).collect(), ..Self::default() }
    }

    pub fn error(&self, error: Error) -> PyErr {
        match error {
            Error::File(error) => InputError::new_err(self.text(&error) + &self.notes(&error)),
            Error::Unsolved(cause) => RunError::new_err(self.text(cause)),
            // These are the algorithm's words, and any flag in them is its own.
            Error::Failed(cause) => RunError::new_err(cause),
            error => self.refusal(error),
        }
    }

    pub fn refusal(&self, cause: impl Display) -> PyErr {
        InputError::new_err(self.text(cause))
    }

    /// What the place of `error` means in a table in memory.
    pub fn notes(&self, error: &FormatError) -> String {
        let table = self.tables.iter().find(|(name, ..)| name == error.file());
        let Some(((name, first, is_positional), line)) = table.zip(error.line()) else {
            return String::new();
        };
        let row = line
            .checked_sub(*first)
            .map(|row| format!("\n  line {line} is the row at position {row} of {name}"));
        let order = "\n  a tuple is (release, deadline, size) and perhaps a weight, unless another order is given, \
                     as in columns=\"id,r,d,p\"";
        row.unwrap_or_default() + if *is_positional && name == "jobs" { order } else { "" }
    }

    pub fn text(&self, message: impl Display) -> String {
        let message =
            self.hidden.iter().fold(format!("{message:#}"), |text, folder| text.replace(folder, ""));
        // A line that is set in this far is a program's command.
        let line = |line: &str| if line.starts_with("    ") { line.into() } else { self.with_keywords(line) };
        message.split('\n').map(line).collect::<Vec<_>>().join("\n")
    }

    /// Text in double quotes is the user's, and text in backticks is a whole command. Both stay as they are.
    fn with_keywords(&self, mut rest: &str) -> String {
        let (mut text, mut quote) = (String::new(), None);
        while let Some(letter) = rest.chars().next() {
            let starts_word = quote.is_none() && (text.is_empty() || text.ends_with([' ', '(']));
            if let Some(flag) =
                rest.strip_prefix("--").filter(|flag| starts_word && flag.starts_with(char::is_lowercase))
            {
                let (flag, after) =
                    flag.split_at(flag.find(|c: char| !c.is_lowercase() && c != '-').unwrap_or(flag.len()));
                let value;
                (value, rest) = value_of(flag, after);
                text += &format!("{}={value}", self.keyword(flag));
                continue;
            }
            if matches!(letter, '"' | '`') && !text.ends_with('\\') && quote.is_none_or(|open| open == letter)
            {
                quote = quote.xor(Some(letter));
            }
            text.push(letter);
            rest = &rest[letter.len_utf8()..];
        }
        text
    }

    fn keyword(&self, flag: &str) -> String {
        let keyword = match flag {
            "algo" if self.is_study => "algorithms",
            "algo" => "algorithm",
            "family" if self.is_study => "families",
            "jobs" => "threads",
            "lambda" => "lambda_",
            "set" => "parameters",
            "setting" => "settings",
            "label" => "labels",
            other => other,
        };
        keyword.replace('-', "_")
    }
}

/// The value that `flag` has at the start of `text`, as Python writes it, and the text after that. A plain
/// word is a value only if the option takes it.
fn value_of<'a>(flag: &str, text: &'a str) -> (String, &'a str) {
    let words = text.strip_prefix([' ', '=']).unwrap_or_default();
    if let Some((quoted, rest)) = words.strip_prefix('\'').and_then(|words| words.split_once('\'')) {
        return (json!(quoted).to_string(), rest);
    }
    let word = words.split(' ').next().unwrap_or_default().trim_end_matches([',', ';', ':', '.', ')', '?']);
    let rest = &words[word.len()..];
    let reads = |word| serde_json::from_value::<ReadOptions>(json!({ flag: word })).is_ok();
    let is_choice = match flag {
        "algo" => algorithm(word).is_some(),
        "m" => ["min", "name"].contains(&word),
        // An option that takes any text has a value only at the end of its line.
        _ => reads(word) && (rest.is_empty() || !reads("any text")),
    };
    if word.parse::<f64>().is_ok() || (!word.is_empty() && word.chars().all(char::is_uppercase)) {
        (word.into(), rest)
    } else if SWITCHES.split(' ').any(|switch| switch == flag) {
        ("True".into(), text)
    } else if word.starts_with(char::is_alphanumeric)
        && (is_choice || word.contains(|c: char| !c.is_lowercase()))
    {
        (json!(word).to_string(), rest)
    } else {
        (String::new(), text)
    }
}
