//! Keeps users' text as text in a spreadsheet, a shell and a message.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::error::{FormatError, Result};

/// Whether a spreadsheet would compute `text`, were its leading apostrophes gone.
fn is_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_negative_number = text.strip_prefix('-').is_some_and(|rest| rest.splitn(2, '.').all(is_digits));
    text.starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_negative_number
}

/// Puts an apostrophe before text that a spreadsheet would take for a formula.
pub fn protect_cell(text: &str) -> Cow<'_, str> {
    if is_formula(text) { format!("'{text}").into() } else { text.into() }
}

/// Undoes [`protect_cell`].
pub fn unprotect_cell(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(text)
}

/// `text` as one word of a POSIX shell command.
pub fn shell_quote(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+=.,:/@%".contains(c);
    // zsh expands a word that starts with `=`.
    if !text.is_empty() && !text.starts_with('=') && text.chars().all(is_plain) {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// `text` on one line, with nothing that a terminal would obey.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() }).collect()
}

/// `text` in quotes for a message, cut short if it is long.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("\"{}…\"", printable(&text[..end])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// Names in quotes for a message, cut short if they are many.
pub(super) fn listed(names: &[impl AsRef<str>]) -> String {
    const MOST: usize = 20;
    let shown: Vec<String> = names.iter().take(MOST).map(|name| quoted(name.as_ref())).collect();
    shown.join(", ") + if names.len() > MOST { ", …" } else { "" }
}

/// A count with its noun: "1 job", "2 jobs".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Counts lines of one kind and remembers the first few, for a warning.
#[derive(Debug, Default)]
pub(super) struct Tally {
    pub(super) count: usize,
    first: Vec<usize>,
}

impl Tally {
    pub(super) fn add(&mut self, line: usize) {
        self.count += 1;
        if self.count <= 5 {
            self.first.push(line);
        }
    }

    /// Such as "(lines 4, 9)".
    fn lines(&self) -> String {
        let mut lines: Vec<String> = self.first.iter().map(usize::to_string).collect();
        lines.dedup();
        let plural = if lines.len() == 1 { "" } else { "s" };
        format!(
            "(line{plural} {}{})",
            lines.join(", "),
            if self.count > self.first.len() { ", …" } else { "" }
        )
    }

    /// Such as "2 rows `what` (lines 4, 9)", or `None` if there are none.
    pub(super) fn warning(&self, noun: &str, what: &str) -> Option<String> {
        (self.count > 0).then(|| format!("{} {what} {}", counted(self.count, noun), self.lines()))
    }

    /// Refuses the first of the lines, if there is one. It names the others, so that all can be mended at once.
    pub(super) fn refuse(&self, cause: &str, remedy: &str) -> Result<()> {
        let Some(&first) = self.first.first() else { return Ok(()) };
        let all = self.warning("row", "have this fault").filter(|_| self.count > 1);
        Err(FormatError::new(all.map_or(cause.into(), |all| format!("{cause}; {all}")), remedy).at(first))
    }
}

/// A [`Tally`] for each warning, which is known by its noun and the words after it.
#[derive(Default)]
pub(super) struct Tallies(BTreeMap<(&'static str, &'static str), Tally>);

impl Tallies {
    pub(super) fn add(&mut self, line: usize, noun: &'static str, what: &'static str) {
        self.0.entry((noun, what)).or_default().add(line);
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.iter().filter_map(|((noun, what), tally)| tally.warning(noun, what))
    }
}

impl FromIterator<usize> for Tally {
    fn from_iter<I: IntoIterator<Item = usize>>(lines: I) -> Self {
        let mut tally = Self::default();
        lines.into_iter().for_each(|line| tally.add(line));
        tally
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn formulas_are_protected_and_numbers_are_not() {
        let cells = ["=1+1", "@x", "-2+3", "+1", "'=1", "-5", "-0.5", "a=b", "'a"].map(protect_cell);
        assert_eq!(cells, ["'=1+1", "'@x", "'-2+3", "'+1", "''=1", "-5", "-0.5", "a=b", "'a"]);
    }

    #[test]
    fn a_shell_word_is_quoted_only_when_it_must_be() {
        let words = ["a/b.csv", "", "a b", "it's", "$(x)", "=1"].map(shell_quote);
        assert_eq!(words, ["a/b.csv", "''", "'a b'", r"'it'\''s'", "'$(x)'", "'=1'"]);
    }

    #[test]
    fn a_message_holds_no_control_character() {
        assert_eq!(quoted("a\n\u{1b}[2J"), r#""a\n\u{1b}[2J""#);
    }

    proptest! {
        #[test]
        fn protection_can_be_undone(text in "['=+@a1.-]{0,5}") {
            let protected = protect_cell(&text);
            prop_assert_eq!(unprotect_cell(&protected), &text);
        }
    }
}
