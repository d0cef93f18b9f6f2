//! The numbers of a whole file, held exactly until their common scale is known.

use rustc_hash::FxHashMap;

use super::habits::Notation;
use super::spelling::Spelling;
use crate::columns::{Layout, Row};
use crate::error::{Result, refuse};
use crate::fields::{ByRole, Role, Schema};
use crate::input::Separator;
use crate::quoting::quoted;
use crate::value::{Decimal, DecimalMark, TimeUnit};

/// These stand in for the scale of a value whose digits do not fit `i64`, and of no value.
const WIDE: u8 = u8::MAX;
const NONE: u8 = u8::MAX - 1;

/// One field of every row, at nine bytes a value.
#[derive(Default)]
struct Column {
    digits: Vec<i64>,
    scales: Vec<u8>,
    wide: FxHashMap<usize, Decimal>,
}

/// A cell that cannot be read until more of the file is known.
struct Doubt {
    row: usize,
    role: Role,
    text: Box<str>,
    unit: Option<TimeUnit>,
}

/// The times, sizes and weights of each row.
pub struct Times {
    schema: &'static Schema,
    pub spelling: Spelling,
    columns: ByRole<Column>,
    doubts: Vec<Doubt>,
    lines: Vec<u32>,
    /// Whether a deadline was a date with no time of day.
    pub bare_deadline: bool,
    /// The unit that the header gives to the sizes.
    pub size_unit: Option<TimeUnit>,
}

impl Times {
    pub fn new(schema: &'static Schema, spelling: Spelling) -> Self {
        let (columns, doubts, lines) = Default::default();
        Self { schema, spelling, columns, doubts, lines, bare_deadline: false, size_unit: None }
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.lines[row] as usize
    }

    /// Adds a row with the start and the end that it has.
    pub fn push(&mut self, row: &Row) -> Result<()> {
        self.begin(row);
        let mut cells = [Role::Start, Role::End].into_iter().filter_map(|role| Some((role, row.get(role)?)));
        cells.try_for_each(|(role, text)| self.put(role, text, row.layout))
    }

    /// Adds a row with no values yet.
    pub fn begin(&mut self, row: &Row) {
        self.lines.push(row.line.try_into().unwrap_or(u32::MAX));
        self.size_unit = row.layout.units[Role::Size];
    }

    /// Reads one value of the last row.
    pub fn put(&mut self, role: Role, text: &str, layout: &Layout) -> Result<()> {
        let (row, unit) = (self.len() - 1, layout.units[role]);
        if let Some(whole) = self.spelling.plain_whole(text, unit) {
            self.set(role, row, whole.into());
            return Ok(());
        }
        // There a point is a decimal point, whatever the user said of other files.
        let is_plain = layout.is_typed && !text.contains(',');
        let habit = is_plain.then(|| self.spelling.habits.mark.replace(DecimalMark::Point));
        let value = self.read(role, text, unit)?;
        self.spelling.habits.mark = habit.unwrap_or(self.spelling.habits.mark);
        match value {
            Some(value) => self.set(role, row, value),
            None => self.doubts.push(Doubt { row, role, text: text.into(), unit }),
        }
        Ok(())
    }

    fn read(&mut self, role: Role, text: &str, unit: Option<TimeUnit>) -> Result<Option<Decimal>> {
        let name = || self.schema.name_of(role);
        if text.is_empty() {
            return refuse(format!("the {} is empty", name()), "fill it in, or remove the row");
        }
        let value = match role {
            _ if text.starts_with('=') => refuse(
                "is not a number, but a formula that was never computed",
                "open the file in a spreadsheet, and save it from there",
            ),
            Role::Size => self.spelling.size(text, unit),
            Role::Weight => self.spelling.weight(text),
            _ => self.spelling.instant(text, unit),
        };
        self.bare_deadline |= matches!(role, Role::End | Role::LatestStart) && self.spelling.bare_date;
        value.map_err(|error| error.about(format_args!("{} {}", name(), quoted(text))))
    }

    /// Reads the cells that were left in doubt, now that the whole file has been seen.
    pub fn settle(&mut self, layout: &mut Layout) -> Result<()> {
        let mut doubts = std::mem::take(&mut self.doubts);
        // A doubtful comma is refused, so it must be met before a point settles the mark by default.
        doubts.sort_by_key(|doubt| doubt.text.contains('.'));
        for Doubt { row, role, text, unit } in doubts {
            let (line, mark) = (self.line(row), self.spelling.habits.mark);
            if role == Role::Size {
                self.spelling.habits.notation.get_or_insert(Notation::Number);
            }
            let mut value = self.read(role, &text, unit).map_err(|error| error.at(line))?;
            if value.is_none() {
                let subject = format!("{} {}", self.schema.name_of(role), quoted(&text));
                let separator = layout.separator.filter(|_| !layout.is_typed);
                self.spelling.settle(&text, separator).map_err(|error| error.about(subject).at(line))?;
                let is_guessed = mark != self.spelling.habits.mark && !self.spelling.habits.mark_is_stated;
                if is_guessed && separator == Some(Separator::Tab) && text.contains('.') {
                    layout.warnings.push(format!(
                        "the point in {text} (line {line}) is read as a decimal point; if it parts thousands, \
                         pass --decimal-mark comma"
                    ));
                }
                value = self.read(role, &text, unit).map_err(|error| error.at(line))?;
            }
            self.set(role, row, value.expect("a settled habit leaves one reading"));
        }
        Ok(())
    }

    /// `None` if the row has no such value.
    #[inline]
    pub fn get(&self, role: Role, row: usize) -> Option<Decimal> {
        let column = &self.columns[role];
        match *column.scales.get(row)? {
            NONE => None,
            WIDE => Some(column.wide[&row]),
            scale => Some(Decimal::new(column.digits[row].into(), scale.into())),
        }
    }

    /// Every value of one field.
    pub fn all(&self, role: Role) -> impl Iterator<Item = Decimal> + Clone {
        (0..self.len().min(self.columns[role].scales.len())).filter_map(move |row| self.get(role, row))
    }

    /// Every point in time.
    pub fn instants(&self) -> impl Iterator<Item = Decimal> + Clone {
        Role::INSTANTS.into_iter().flat_map(|role| self.all(role))
    }

    #[inline]
    pub fn set(&mut self, role: Role, row: usize, value: Decimal) {
        let column = &mut self.columns[role];
        let (digits, scale) =
            i64::try_from(value.digits()).map_or((0, WIDE), |digits| (digits, value.scale() as u8));
        if scale == WIDE {
            column.wide.insert(row, value);
        }
        while column.scales.len() <= row {
            column.digits.push(0);
            column.scales.push(NONE);
        }
        (column.digits[row], column.scales[row]) = (digits, scale);
    }

    /// Plain times count what the sizes do, and so must those of any file that goes with these.
    /// True if they have their unit from the sizes alone.
    pub fn fix_unit(&mut self) -> bool {
        let Spelling { habits, unit, .. } = &mut self.spelling;
        if habits.notation != Some(Notation::Number) {
            return false;
        }
        let own = habits.time_unit.or(*unit);
        habits.time_unit = own.or(self.size_unit);
        own != habits.time_unit
    }

    /// Forgets the last row.
    pub fn pop(&mut self) {
        self.lines.pop();
    }
}
