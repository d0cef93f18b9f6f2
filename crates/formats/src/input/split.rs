//! One line becomes cells. Unlike strict CSV, a quoted cell may be padded, and runs of spaces may
//! part cells.

use std::ops::Range;

use crate::error::FormatError;

/// A quote that is still open after this many lines was never meant to hold them.
pub const MAX_LINES_IN_ROW: usize = 200;

/// What parts the cells of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Tab,
    Semicolon,
    Bar,
    Comma,
    Spaces,
}

impl Separator {
    /// Those that are least likely to stand inside a cell come first.
    pub const ALL: [Self; 5] = [Self::Tab, Self::Semicolon, Self::Bar, Self::Comma, Self::Spaces];

    pub(super) fn byte(self) -> u8 {
        b"\t;|, "[self as usize]
    }

    fn matches(self, byte: u8) -> bool {
        byte == self.byte() || (self == Self::Spaces && byte == b'\t')
    }

    /// `text` without the blanks that pad a cell's start.
    fn unpadded(self, text: &str) -> &str {
        text.trim_start_matches(|c: char| c == ' ' || (c == '\t' && self != Self::Tab))
    }
}

/// Why a line is not a row of cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadQuote {
    /// The cell may go on in the next line.
    Open,
    TextAfter,
}

impl From<BadQuote> for FormatError {
    fn from(bad: BadQuote) -> Self {
        let cause =
            if bad == BadQuote::Open { "a quote is never closed" } else { "text follows a closing quote" };
        Self::new(cause, "put the whole cell in quotes, and double each quote inside it")
    }
}

/// The trimmed cells of one row. Its memory serves row after row.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    text: String,
    ranges: Vec<Range<usize>>,
}

impl Cells {
    /// The cells of `line`, or none if its quotes are broken.
    pub fn of(line: &str, separator: Separator) -> Self {
        let mut cells = Self::default();
        cells.split(line, separator).map_or_else(|_| Self::default(), |()| cells)
    }

    pub fn split(&mut self, line: &str, separator: Separator) -> Result<(), BadQuote> {
        self.text.clear();
        self.ranges.clear();
        let mut rest = if separator == Separator::Spaces { line.trim() } else { line };
        loop {
            let start = self.text.len();
            rest = separator.unpadded(rest);
            let inside = rest.strip_prefix('"');
            rest = inside.map_or(Ok(rest), |inside| self.take_quoted(inside))?;
            let end = rest.bytes().position(|byte| separator.matches(byte)).unwrap_or(rest.len());
            if inside.is_some() && !rest[..end].trim().is_empty() {
                return Err(BadQuote::TextAfter);
            }
            self.text.push_str(&rest[..end]);
            self.ranges.push(start..self.text.len());
            let Some(next) = rest.get(end + 1..) else { return Ok(()) };
            rest = next;
        }
    }

    /// Takes text up to the closing quote, and returns what follows it.
    fn take_quoted<'a>(&mut self, mut rest: &'a str) -> Result<&'a str, BadQuote> {
        loop {
            let (text, after) = rest.split_once('"').ok_or(BadQuote::Open)?;
            self.text.push_str(text);
            let Some(more) = after.strip_prefix('"') else { return Ok(after) };
            self.text.push('"');
            rest = more;
        }
    }

    pub fn len(&self) -> usize {
        self.ranges.len()
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        (0..self.len()).rfind(|&index| !self.get(index).is_empty()).map_or(0, |last| last + 1)
    }

    /// The cell at `index`, which is empty past the end of the row.
    pub fn get(&self, index: usize) -> &str {
        self.ranges.get(index).map_or("", |range| self.text[range.clone()].trim())
    }

    pub fn are_whole_numbers(&self) -> bool {
        self.width() > 0
            && self.iter().all(|cell| !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit()))
    }

    /// The cells within [`Self::width`].
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|index| self.get(index))
    }
}

/// Whether `line` holds nothing: blanks, bare separators, a rule or a code fence.
pub fn is_blank(line: &str) -> bool {
    let is_filler = |c: char| c.is_whitespace() || ",;|".contains(c);
    let only = |marks: &str| line.chars().all(|c| is_filler(c) || marks.contains(c));
    (only("\"") && line.split("\"\"").all(|part| part.chars().all(is_filler)))
        || (only("-+:") && line.contains("---"))
        || line.strip_prefix("```").is_some_and(|language| language.chars().all(char::is_alphabetic))
}

/// What follows the comment sign, if `line` has one at its start.
pub fn comment(line: &str) -> Option<&str> {
    // A formula's failure in the first column must be reported, not passed over.
    const FAILURES: [&str; 8] = ["N/A", "REF!", "VALUE!", "DIV/0!", "NAME?", "NUM!", "NULL!", "SPILL!"];
    let line = line.trim_start();
    let after_hash =
        line.strip_prefix('#').filter(|rest| !FAILURES.iter().any(|name| rest.starts_with(name)));
    after_hash.or_else(|| line.strip_prefix('%')).or_else(|| line.strip_prefix("//"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(line: &str, separator: Separator) -> Vec<String> {
        Cells::of(line, separator).iter().map(String::from).collect()
    }

    #[test]
    fn quotes_hold_separators_and_padding_goes() {
        assert_eq!(cells(r#" a , "b,""c""" ,,d"e,,"#, Separator::Comma), ["a", r#"b,"c""#, "", "d\"e"]);
        assert_eq!(cells("  a \t \"b c\"  d ", Separator::Spaces), ["a", "b c", "d"]);
        assert_eq!(cells("\ta\t\t b", Separator::Tab), ["", "a", "", "b"]);
    }

    #[test]
    fn broken_quotes_are_told_apart() {
        let split = |line| Cells::default().split(line, Separator::Comma);
        assert_eq!([r#"a,"b"#, r#""1"2,3"#].map(split), [Err(BadQuote::Open), Err(BadQuote::TextAfter)]);
    }
}
