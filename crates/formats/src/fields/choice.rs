//! What the user says with `--columns`.

use std::fmt;
use std::str::FromStr;

use serde::de::Error;
use serde_json::Value;

use super::name::{Name, key};
use super::schema::{ByRole, JOBS, Role};
use crate::error::{FormatError, Result};
use crate::input::{Cells, Separator};
use crate::quoting::{counted, listed, quoted};

/// Which column holds which field. It is parsed from a list such as `p,r,d`, from pairs such as
/// `release=Arrival,deadline=7`, or from both. A pair overrides the list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    text: String,
    /// What stands between the commas, with the field if it is a pair.
    items: Vec<(Option<Role>, String)>,
}

impl FromStr for Columns {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let item = |item: &str| {
            let Some((field, column)) = item.split_once('=') else { return Ok((None, item.into())) };
            let fields = JOBS.all_fields().map(|field| field.name).collect::<Vec<_>>().join(", ");
            let role = role_named(field).ok_or_else(|| format!("{} is none of {fields}", quoted(field)))?;
            Ok((Some(role), column.trim().into()))
        };
        let items: Vec<_> =
            Cells::of(text, Separator::Comma).iter().map(item).collect::<Result<_, String>>()?;
        if items.is_empty() {
            return Err(
                "give the columns in order, as in p,r,d,w, or pairs, as in release=2,deadline=due".into()
            );
        }
        Ok(Self { text: text.into(), items })
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl serde::Serialize for Columns {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(self)
    }
}

/// From the text, from a list of its items, or from a table of its pairs.
impl<'de> serde::Deserialize<'de> for Columns {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let word = |value: &Value| match value {
            Value::String(text) => text.clone(),
            Value::Null => "none".into(),
            other => other.to_string(),
        };
        let items: Vec<String> = match Value::deserialize(input)? {
            Value::Array(list) => list.iter().map(word).collect(),
            Value::Object(pairs) => {
                pairs.iter().map(|(field, column)| format!("{field}={}", word(column))).collect()
            }
            text => vec![word(&text)],
        };
        items.join(",").parse().map_err(D::Error::custom)
    }
}

/// For each field: `None` if nothing is said, else the column, or that there is none.
pub type Choices = ByRole<Option<Option<usize>>>;

/// The value of `--columns` for one header.
#[derive(Default)]
struct Given {
    list: Vec<String>,
    pairs: Vec<(Role, String)>,
}

impl Columns {
    /// A comma parts two items, unless `header` has a name with that comma in it, such as `Ready, h`.
    fn given(&self, header: &[String]) -> Given {
        let (mut given, mut rest) = (Given::default(), &self.items[..]);
        while let [(role, _), after @ ..] = rest {
            let joined =
                |count: usize| rest[..count].iter().map(|item| &*item.1).collect::<Vec<_>>().join(",");
            let is_name = |&count: &usize| {
                header.iter().any(|name| name.split(',').count() == count && same_name(name, &joined(count)))
            };
            let most = 1 + after.iter().take_while(|item| item.0.is_none()).count();
            // A header of one name is a whole line that was split in the wrong way.
            let count = (2..=most).rfind(is_name).filter(|_| header.len() > 1).unwrap_or(1);
            match *role {
                Some(role) => given.pairs.push((role, joined(count))),
                None => given.list.push(joined(count)),
            }
            rest = &rest[count..];
        }
        given
    }

    /// Whether every column that the user called by name is in `header`, and there is one.
    pub(crate) fn are_named_in(&self, header: &[String]) -> bool {
        let Given { list, pairs } = self.given(header);
        are_named(list.iter().chain(pairs.iter().map(|pair| &pair.1).filter(|_| list.is_empty())), header)
    }

    /// The choices among `width` columns. `header` is empty if the file has none.
    pub(crate) fn choices(
        &self,
        header: &[String],
        width: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Choices> {
        let (given, find) = (self.given(header), |word: &str| find_column(word, header, width).map(Some));
        let mut choices;
        if self.are_named_in(header) || given.list.iter().all(|word| word.parse::<usize>().is_ok()) {
            choices = gather(given.picked()?.into_iter().map(|(role, word)| Ok((role, find(word)?))))?;
        } else {
            let pairs = given.in_file_order(header, width, &self.text)?;
            choices = gather(pairs.into_iter().map(|(role, column)| Ok((role, Some(column)))))?;
            let count = given.list.len();
            if count < width {
                warnings.push(format!(
                    "--columns lists the first {count} of {width} columns; the rest are not read"
                ));
            } else {
                choices[Role::Start].get_or_insert(None);
            }
        }
        if choices[Role::End].is_some() {
            choices[Role::LatestStart] = None;
        }
        let pair =
            |(role, word): &(Role, String)| Ok((*role, if is_none(word) { None } else { find(word)? }));
        let pairs = gather(given.pairs.iter().map(pair))?;
        choices.0.iter_mut().zip(pairs.0).for_each(|(choice, pair)| *choice = pair.or(*choice));
        Ok(choices)
    }
}

impl Given {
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
    fn in_file_order(&self, header: &[String], width: usize, text: &str) -> Result<Vec<(Role, usize)>> {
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
            let (text, header) = (quoted(text), listed(header));
            return Err(usage(format!("--columns {text} does not match the header: {header}")));
        }
        if self.list.len() > width {
            let count = counted(self.list.len(), "column");
            return Err(usage(format!("--columns lists {count}, and the rows have {width}")));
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

pub fn is_none(word: &str) -> bool {
    ["", "_", "-", "none"].contains(&word)
}

fn same_name(name: &str, word: &str) -> bool {
    name == word || (key(name) == key(word) && !key(word).is_empty())
}

pub fn usage(cause: String) -> FormatError {
    FormatError::new(cause, "name each column as the header does, or give its position from 1")
}

/// The column that `word` names, or whose position from 1 it is.
pub fn find_column(word: &str, header: &[String], width: usize) -> Result<usize> {
    if let Ok(position) = word.parse::<usize>() {
        let outside =
            || usage(format!("there is no column {position}: the rows have {}", counted(width, "column")));
        return position.checked_sub(1).filter(|&column| column < width).ok_or_else(outside);
    }
    let mut named: Vec<usize> =
        (0..header.len()).filter(|&column| same_name(&header[column], word)).collect();
    if named.iter().any(|&column| header[column] == word) {
        named.retain(|&column| header[column] == word);
    }
    match named[..] {
        [column] => Ok(column),
        [] if header.is_empty() => {
            Err(usage(format!("the file has no header, so no column is named {}", quoted(word))))
        }
        [] => Err(usage(format!("no column is named {}; there are {}", quoted(word), listed(header)))),
        _ => Err(usage(format!("{} columns are named {}", named.len(), quoted(word)))),
    }
}
