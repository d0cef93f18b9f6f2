//! The times of a whole file, held exactly until their common scale is known.

use rustc_hash::FxHashMap;

use super::{Decimal, Mark, Spelling, TimeUnit};
use crate::formats::error::{FormatError, Result};
use crate::formats::quoted;
use crate::formats::table::{Field, Layout, Role, Row, Separator};

/// Stands in for the scale of a value whose digits do not fit `i64`.
const WIDE: u8 = u8::MAX;

/// A cell with two readings, to be read again at the end.
struct Doubt {
    row: usize,
    column: usize,
    text: Box<str>,
    unit: Option<TimeUnit>,
}

/// The last `N` fields of each row, at nine bytes a value. An absent column reads as zeros.
pub(crate) struct Times<const N: usize> {
    fields: &'static [Field],
    pub(crate) spelling: Spelling,
    digits: Vec<[i64; N]>,
    scales: Vec<[u8; N]>,
    wide: FxHashMap<(usize, usize), Decimal>,
    doubts: Vec<Doubt>,
    /// The line of each row.
    pub(crate) lines: Vec<u32>,
    /// Whether a deadline was a date with no time of day.
    pub(crate) bare_deadline: bool,
}

impl<const N: usize> Times<N> {
    pub(crate) fn new(fields: &'static [Field], spelling: Spelling) -> Self {
        let (digits, scales, wide, doubts, lines) = Default::default();
        Self { fields, spelling, digits, scales, wide, doubts, lines, bare_deadline: false }
    }

    pub(crate) fn len(&self) -> usize {
        self.digits.len()
    }

    pub(crate) fn line(&self, row: usize) -> usize {
        self.lines[row] as usize
    }

    pub(crate) fn push(&mut self, read: &Row) -> Result<()> {
        let (row, first) = (self.len(), self.fields.len() - N);
        self.digits.push([0; N]);
        self.scales.push([0; N]);
        self.lines.push(read.line.try_into().unwrap_or(u32::MAX));
        for column in 0..N {
            let Some(text) = read.cells[first + column] else { continue };
            let unit = read.layout.units[first + column];
            // In JSON and in logs a point is a decimal point, whatever the user said of other files.
            let plain = read.layout.separator.is_none() && !text.contains(',');
            let habit = plain.then(|| self.spelling.habits.mark.replace(Mark::Point));
            let value = self.read(column, text, unit)?;
            self.spelling.habits.mark = habit.unwrap_or(self.spelling.habits.mark);
            match value {
                Some(value) => self.set(row, column, value),
                None => self.doubts.push(Doubt { row, column, text: text.into(), unit }),
            }
        }
        Ok(())
    }

    fn field(&self, column: usize) -> &'static Field {
        &self.fields[self.fields.len() - N + column]
    }

    fn read(&mut self, column: usize, text: &str, unit: Option<TimeUnit>) -> Result<Option<Decimal>> {
        let field = self.field(column);
        if text.is_empty() {
            return Err(FormatError::new(
                format!("the {} is empty", field.name),
                "fill it in, or remove the row",
            ));
        }
        let value = match field.role {
            Role::Size => self.spelling.size(text, unit),
            _ => self.spelling.instant(text, unit),
        };
        self.bare_deadline |= field.role == Role::End && self.spelling.bare_date;
        value.map_err(|error| error.about(format_args!("{} {}", field.name, quoted(text))))
    }

    /// Reads the cells that had two readings, now that the whole file has been seen.
    pub(crate) fn settle(&mut self, layout: &mut Layout) -> Result<()> {
        let mut doubts = std::mem::take(&mut self.doubts);
        // A doubtful comma is refused, so it must be met before a point settles the mark by default.
        doubts.sort_by_key(|doubt| doubt.text.contains('.'));
        for Doubt { row, column, text, unit } in doubts {
            let (line, mark) = (self.line(row), self.spelling.habits.mark);
            let subject = self.field(column).name;
            let place =
                |error: FormatError| error.about(format_args!("{subject} {}", quoted(&text))).at(line);
            self.spelling.settle(&text, layout.separator).map_err(place)?;
            let is_guessed = mark != self.spelling.habits.mark && !self.spelling.habits.mark_is_stated;
            if is_guessed && layout.separator == Some(Separator::Tab) && text.contains('.') {
                layout.warnings.push(format!(
                    "the point in {text} (line {line}) is read as a decimal point; if it parts thousands, \
                     pass --decimal-mark comma"
                ));
            }
            let value = self.read(column, &text, unit).map_err(|error| error.at(line))?;
            self.set(row, column, value.expect("a settled habit leaves one reading"));
        }
        Ok(())
    }

    pub(crate) fn get(&self, row: usize) -> [Decimal; N] {
        unpack(row, self.digits[row], self.scales[row], &self.wide)
    }

    pub(crate) fn set(&mut self, row: usize, column: usize, value: Decimal) {
        (self.digits[row][column], self.scales[row][column]) = match i64::try_from(value.digits()) {
            Ok(digits) => (digits, value.scale() as u8),
            Err(_) => {
                self.wide.insert((row, column), value);
                (0, WIDE)
            }
        };
    }

    pub(crate) fn pop(&mut self) {
        self.digits.pop();
        self.scales.pop();
        self.lines.pop();
    }

    /// Converts every row. Where `T` is as large as a row, the rows' memory is used again.
    pub(crate) fn convert<T>(self, convert: impl Fn([Decimal; N]) -> T) -> Vec<T> {
        let Self { digits, scales, wide, .. } = self;
        digits
            .into_iter()
            .enumerate()
            .map(|(row, digits)| convert(unpack(row, digits, scales[row], &wide)))
            .collect()
    }
}

fn unpack<const N: usize>(
    row: usize,
    digits: [i64; N],
    scales: [u8; N],
    wide: &FxHashMap<(usize, usize), Decimal>,
) -> [Decimal; N] {
    std::array::from_fn(|column| match scales[column] {
        WIDE => wide[&(row, column)],
        scale => Decimal::new(digits[column].into(), scale.into()),
    })
}
