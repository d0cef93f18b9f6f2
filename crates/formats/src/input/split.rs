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
    /// Two spaces or more, as in a report with aligned columns, whose cells may hold single spaces.
    Gaps,
    /// The bars of `sacct`, which knows no quotes and no comments.
    RawBar,
}

impl Separator {
    /// Those that are tried on a file. The least likely to stand inside a cell come first.
    pub const ALL: [Self; 6] = [Self::Tab, Self::Semicolon, Self::Bar, Self::Comma, Self::Spaces, Self::Gaps];

    pub(super) fn byte(self) -> u8 {
        b"\t;|,  |"[self as usize]
    }

    pub fn is_spaced(self) -> bool {
        matches!(self, Self::Spaces | Self::Gaps)
    }

    /// The length of the first cell of `text`.
    fn find(self, text: &str) -> usize {
        let (bytes, own) = (text.as_bytes(), self.byte());
        let end = match self {
            Self::Spaces => bytes.iter().position(|byte| b" \t".contains(byte)),
            Self::Gaps => bytes.windows(2).position(|pair| pair == b"  " || pair[0] == b'\t'),
            _ => bytes.iter().position(|&byte| byte == own),
        };
        end.unwrap_or(text.len())
    }

    /// `text` without the blanks that pad a cell's start.
    fn unpadded(self, text: &str) -> &str {
        &text[text.bytes().take_while(|&byte| byte == b' ' || (byte == b'\t' && self != Self::Tab)).count()..]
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
        let line = if separator.is_spaced() { line.trim() } else { line };
        // A plain cell is a part of the line. The text of a quoted one is put behind the line.
        line.clone_into(&mut self.text);
        self.ranges.clear();
        let mut rest = line;
        loop {
            rest = separator.unpadded(rest);
            let (start, behind) = (line.len() - rest.len(), self.text.len());
            let inside = rest.strip_prefix('"').filter(|_| separator != Separator::RawBar);
            rest = inside.map_or(Ok(rest), |inside| self.take_quoted(inside))?;
            let end = separator.find(rest);
            if inside.is_some() && !rest[..end].trim().is_empty() {
                return Err(BadQuote::TextAfter);
            }
            self.ranges.push(if inside.is_some() { behind..self.text.len() } else { start..start + end });
            let Some(next) = rest.get(end + 1..) else { return Ok(()) };
            rest = next;
        }
    }

    /// Replaces the row with these cells.
    pub fn fill(&mut self, cells: impl Iterator<Item = impl AsRef<str>>) {
        self.text.clear();
        self.ranges.clear();
        for cell in cells {
            self.ranges.push(self.text.len()..self.text.len() + cell.as_ref().len());
            self.text.push_str(cell.as_ref());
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
        let cell = self.ranges.get(index).map_or("", |range| &self.text[range.clone()]);
        // Most cells have nothing to trim, which their bytes show faster than their characters.
        let is_bare = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
        if is_bare(cell.as_bytes().first()) && is_bare(cell.as_bytes().last()) { cell } else { cell.trim() }
    }

    /// Whether the row belongs to a table of this width. Its last cells may be empty, or follow a last separator.
    pub fn fits(&self, width: usize) -> bool {
        (self.width()..=self.len()).contains(&width)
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
