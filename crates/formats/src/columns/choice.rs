//! What the user says with `--columns`.

use std::fmt;
use std::str::FromStr;

use super::name::{Name, key};
use super::schema::{ByRole, JOBS, Role};
use crate::error::{FormatError, Result};
use crate::input::{Cells, Separator};
use crate::quoting::{counted, listed, quoted};
use crate::words::stored_as_text;

/// The value of `--columns`: a list, `FIELD=COLUMN` pairs, or both. A pair overrides the list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    text: String,
    list: Vec<String>,
    pairs: Vec<(Role, String)>,
}

impl FromStr for Columns {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut columns = Self { text: text.into(), list: Vec::new(), pairs: Vec::new() };
        for item in Cells::of(text, Separator::Comma).iter() {
            let Some((field, column)) = item.split_once('=') else {
                columns.list.push(item.into());
                continue;
            };
            let fields = || JOBS.all_fields().map(|field| field.name).collect::<Vec<_>>().join(", ");
            let role =
                role_named(field).ok_or_else(|| format!("{} is none of {}", quoted(field), fields()))?;
            columns.pairs.push((role, column.trim().into()));
        }
        if columns.list.is_empty() && columns.pairs.is_empty() {
            return Err(
                "give the columns in order, as in p,r,d,w, or pairs, as in release=2,deadline=due".into()
            );
        }
        Ok(columns)
    }
}

stored_as_text!(Columns);

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// For each field: `None` if nothing is said, else the column, or that there is none.
pub(super) type Choices = ByRole<Option<Option<usize>>>;

impl Columns {
    /// Whether every column that the user called by name is in `header`, and there is one.
    pub(crate) fn are_named_in(&self, header: &[String]) -> bool {
        if self.list.is_empty() {
            are_named(self.pairs.iter().map(|pair| &pair.1), header)
        } else {
            are_named(self.list.iter(), header)
        }
    }

    /// The choices among `width` columns. `header` is empty if the file has none.
    pub(super) fn choices(
        &self,
        header: &[String],
        width: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Choices> {
        let find = |word: &str| find_column(word, header, width).map(Some);
        let mut choices = Choices::default();
        if self.are_named_in(header) || self.list.iter().all(|word| word.parse::<usize>().is_ok()) {
            choices = gather(self.picked()?.into_iter().map(|(role, word)| Ok((role, find(word)?))))?;
        } else if !self.list.is_empty() {
            choices = gather(
                self.in_file_order(header, width)?.into_iter().map(|(role, column)| Ok((role, Some(column)))),
            )?;
            if self.list.len() < width {
                warnings.push(format!(
                    "--columns lists the first {} of {width} columns; the rest are not read",
                    self.list.len()
                ));
            } else {
                choices[Role::Start].get_or_insert(None);
            }
        }
        if choices[Role::End].is_some() {
            choices[Role::LatestStart] = None;
        }
        let pairs = gather(
            self.pairs.iter().map(|(role, word)| Ok((*role, if is_none(word) { None } else { find(word)? }))),
        )?;
        choices.0.iter_mut().zip(pairs.0).for_each(|(choice, pair)| *choice = pair.or(*choice));
        Ok(choices)
    }

    /// A list of the header's names, or of positions. Known names speak for themselves; otherwise
    /// the order is id if there are four, then release, deadline and processing.
    fn picked(&self) -> Result<Vec<(Role, &str)>> {
        let words = || self.list.iter().map(String::as_str);
        let known: Vec<_> = words().filter_map(|word| Some((listed_role(word)?, word))).collect();
        if known.len() + words().filter(|word| is_none(word)).count() == self.list.len() {
            return Ok(known);
        }
        let roles = JOBS.fields.iter().map(|field| field.role).skip(4_usize.saturating_sub(self.list.len()));
        let in_order: Vec<_> = roles.zip(words()).collect();
        let agrees = |pair: &(Role, &str)| in_order.contains(pair) || JOBS.field_named(pair.1).is_none();
        if (3..=4).contains(&self.list.len()) && known.iter().all(agrees) {
            return Ok(in_order);
        }
        Err(usage("--columns does not say which column is which".into()))
    }

    /// A list that says what each column holds, from the left. Other words pass a column over.
    fn in_file_order(&self, header: &[String], width: usize) -> Result<Vec<(Role, usize)>> {
        let pairs: Vec<_> = self
            .list
            .iter()
            .zip(0..)
            .filter_map(|(word, column)| Some((listed_role(word)?, column)))
            .collect();
        let contradicts = |&(role, column): &(Role, usize)| {
            let named = header.get(column).and_then(|name| JOBS.field_named(name));
            named.is_some_and(|named| named != role && JOBS.field_named(&self.list[column]).is_some())
        };
        // A list with unknown words and without these may be one of misspelt names.
        let is_complete =
            [Role::Start, Role::Size].iter().all(|role| pairs.iter().any(|pair| pair.0 == *role))
                || pairs.len() + self.list.iter().filter(|word| is_none(word)).count() == width;
        if !header.is_empty() && (pairs.iter().any(contradicts) || !is_complete) {
            return Err(usage(format!(
                "--columns {} does not match the header: {}",
                quoted(&self.text),
                listed(header)
            )));
        }
        if self.list.len() > width {
            return Err(usage(format!(
                "--columns lists {}, and the rows have {width}",
                counted(self.list.len(), "column")
            )));
        }
        Ok(pairs)
    }
}

fn gather(mut pairs: impl Iterator<Item = Result<(Role, Option<usize>)>>) -> Result<Choices> {
    pairs.try_fold(Choices::default(), |mut choices, pair| {
        let (role, column) = pair?;
        match choices[role].replace(column) {
            // Lists such as p,r,d,w,w pass over two columns, unless weights are asked for.
            Some(_) if role == Role::Weight => choices[role] = None,
            Some(_) => return Err(usage(format!("--columns gives the {} twice", JOBS.name_of(role)))),
            None => {}
        }
        Ok(choices)
    })
}

fn role_named(word: &str) -> Option<Role> {
    let name = Name::new(word);
    JOBS.all_fields().find(|field| name.is(field.aliases)).map(|field| field.role)
}

/// Dates, machines and required jobs are read only when a pair or a flag asks for them.
fn listed_role(word: &str) -> Option<Role> {
    role_named(word).filter(|role| ![Role::Day, Role::EndDay, Role::Machine, Role::Required].contains(role))
}

fn are_named<'a>(words: impl Iterator<Item = &'a String>, header: &[String]) -> bool {
    let mut names = words.filter(|word| word.parse::<usize>().is_err() && !is_none(word)).peekable();
    names.peek().is_some() && names.all(|word| header.iter().any(|name| same_name(name, word)))
}

pub(super) fn is_none(word: &str) -> bool {
    ["", "_", "-", "none"].contains(&word)
}

fn same_name(name: &str, word: &str) -> bool {
    name == word || (key(name) == key(word) && !key(word).is_empty())
}

pub(super) fn usage(cause: String) -> FormatError {
    FormatError::new(cause, "name each column as the header does, or give its position from 1")
}

/// The column that `word` names, or whose position from 1 it is.
pub(super) fn find_column(word: &str, header: &[String], width: usize) -> Result<usize> {
    if let Ok(position) = word.parse::<usize>() {
        let outside =
            || usage(format!("there is no column {position}: the rows have {}", counted(width, "column")));
        return position.checked_sub(1).filter(|&column| column < width).ok_or_else(outside);
    }
    let named: Vec<usize> = (0..header.len()).filter(|&column| same_name(&header[column], word)).collect();
    match named[..] {
        [column] => Ok(column),
        [] if header.is_empty() => {
            Err(usage(format!("the file has no header, so no column is named {}", quoted(word))))
        }
        [] => Err(usage(format!("no column is named {}; there are {}", quoted(word), listed(header)))),
        _ => Err(usage(format!("{} columns are named {}", named.len(), quoted(word)))),
    }
}
