//! The placeholders in an outside program's arguments.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use solve::{Options, Settings};

const PLACEHOLDERS: [&str; 7] = ["instance", "machines", "blocked", "time_limit", "seed", "eps", "answer"];
const EXAMPLE: &str = r#"such as ["python3", "solver.py", "{instance}", "{machines}", "{time_limit}"]"#;

/// Reads a command, with the remedy for one that is written as a line for a shell.
pub(super) fn list<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    Vec::deserialize(deserializer)
        .map_err(|_| D::Error::custom(format!("a command is a list of quoted words, {EXAMPLE}")))
}

pub(super) fn uses(command: &[String], placeholder: &str) -> bool {
    command.iter().skip(1).any(|argument| argument.contains(&format!("{{{placeholder}}}")))
}

pub(super) fn check(command: &[String], settings: &Settings) -> Result<(), String> {
    let is_word = |word: &str| {
        word.starts_with(|c: char| c.is_alphabetic() || "_-".contains(c))
            && word.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
    };
    for (key, default) in settings {
        if !is_word(key) || PLACEHOLDERS.contains(&key.as_str()) {
            return Err(format!("{key:?} cannot name a setting\n  choose a word that is no placeholder yet"));
        } else if !uses(command, key) {
            return Err(format!(
                "the setting {key} never reaches the program\n  put {{{key}}} in its command"
            ));
        } else if default.number().is_some_and(|number| !number.is_finite()) {
            return Err(format!("the setting {key} must be a finite number, not {default}"));
        }
    }
    // Other braces are left alone, as they may be code for an interpreter.
    let misspelt = |argument: &&String| {
        let value =
            argument.strip_prefix('-').and_then(|flag| flag.split_once('=')).map_or(&argument[..], |x| x.1);
        let word = value.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or("");
        // One with a digit may be a pattern, such as {2}.
        is_word(word)
            && !word.contains(char::is_numeric)
            && !PLACEHOLDERS.contains(&word)
            && !settings.contains_key(word)
    };
    if let Some(argument) = command.iter().find(misspelt) {
        return Err(format!(
            "{argument} is no placeholder\n  they are {{{}}}, and the keys of a line such as settings = {{ tries = 100 }}",
            PLACEHOLDERS.join("}, {")
        ));
    }
    if !uses(command, "instance") || command[0].is_empty() {
        return Err(format!(
            "the command needs a program, then {{instance}} among its arguments\n  {EXAMPLE}"
        ));
    }
    Ok(())
}

/// What the placeholders stand for in one run.
pub(super) struct Values<'a> {
    pub instance: &'a Path,
    pub blocked: &'a Path,
    pub answer: &'a Path,
    pub machines: usize,
    pub time_limit: Duration,
    pub options: &'a Options,
}

impl Values<'_> {
    /// Replaces in one pass, so that braces in a path stay as they are.
    pub fn fill(&self, argument: &str) -> OsString {
        let mut parts = argument.split('{');
        let mut filled = OsString::from(parts.next().unwrap_or(""));
        for part in parts {
            let known = part.split_once('}').and_then(|(name, rest)| Some((self.get(name)?, rest)));
            let (value, rest) = known.unwrap_or(("{".into(), part));
            filled.push(value);
            filled.push(rest);
        }
        filled
    }

    fn get(&self, placeholder: &str) -> Option<OsString> {
        Some(match placeholder {
            "instance" => self.instance.into(),
            "blocked" => self.blocked.into(),
            "answer" => self.answer.into(),
            "machines" => self.machines.to_string().into(),
            // Rounded up, as many solvers take 0 for no limit.
            "time_limit" => {
                (self.time_limit.as_micros().div_ceil(1000).max(1) as f64 / 1e3).to_string().into()
            }
            "seed" => self.options.seed.to_string().into(),
            "eps" => self.options.eps.to_string().into(),
            own => self.options.settings.get(own)?.to_string().into(),
        })
    }
}
