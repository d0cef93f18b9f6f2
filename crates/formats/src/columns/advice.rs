//! What the columns that are not read may be, and the flags that would read them.

use super::choice::{find_column, is_none};
use super::layout::{Layout, Request};
use super::name::{self, Name};
use super::schema::Role;
use crate::error::FormatError;
use crate::quoting::{listed, quoted, shell_quote};
use crate::value::{TimeUnit, date, is_value, number};

/// What a column seems to hold, by its name and its first cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Guess {
    /// Perhaps this field.
    Field(Role),
    SetUp,
    Precedence,
    SecondWindow,
    /// A unit of time for each row.
    Unit,
    /// Values under a name that says nothing.
    Unknown,
    Harmless,
}

const PRIORITIES: &str =
    "priority prio importance urgency penalty reward benefit prize score utility weight value profit revenue";
const GRADES: &str = "rank ranking points margin tier criticality";
const REQUIRED: &str = "required isrequired mandatory ismandatory compulsory must mustrun mustdo critical";
const MACHINES: &str = "allowedmachine eligiblemachine resource antenna room berth station server line \
    workstation workcenter workcentre equipment operator crew crane dock bay gate runway telescope vehicle";
const SET_UPS: &str =
    "setup setups setuptime changeover teardown cleanup cleaning turnaround prep preparation";
const PRECEDENCES: &str =
    "predecessor predecessors depends dependency dependencies successor successors precedence";
const RELEASES: &str = "earliest available availablefrom open windowstart received created orderdate eta aos";
const EARLY: &str =
    "release released start begin arrival ready earliest available submit submitted received until";
const DEADLINES: &str = "latest close windowend finishby departure etd los";
const SIZES: &str = "duration handling service servicetime work effort elapsed processing time";
const LENGTHS: &str = "duration runtime time handling effort elapsed processing";
/// With one of these words, a time is not how long a job takes.
const NO_LENGTHS: &str = "lead idle due deadline end finish completion created updated modified stamp zone";
/// Words that only say that a column holds points in time, as in `due_at`.
const STAMPS: &str = "epoch unix timestamp ts datetime dt at by on";
const HARMLESS: &str = "quantity qty amount price index unnamed no nr number id wait waiting slack lateness tardiness flow response";

pub(super) fn guess(name: &Name, first: &str) -> Guess {
    let is_time = |name: &Name| {
        let lists =
            [name::RELEASES, name::DEADLINES, name::STARTS, name::ENDS, RELEASES, DEADLINES, "window"];
        lists.iter().any(|list| name.is(list))
    };
    let stem = &name.stem.replace("2nd", "").replace(|c: char| c.is_ascii_digit(), "");
    let stem =
        ["second", "alternative", "alt"].iter().find_map(|word| stem.strip_prefix(word)).unwrap_or(stem);
    let is_date = number::parse(first).is_none() && date::parse(first).is_some();
    let may_be_time = is_value(first)
        || (first.starts_with(|c: char| c.is_ascii_digit()) && first.contains(['/', ':', '-']));
    let is_timed =
        name.unit.is_some() || name.mentions(SIZES) || (may_be_time && number::parse(first).is_none());
    let (bare, mark) = (name.without(STAMPS), first.to_lowercase());
    let is_marked = ["yes", "y", "no", "n", "true", "false", "x"].contains(&mark.as_str());
    let is_length = name.is(SIZES)
        || name.is(name::SIZES)
        || (name.unit.is_some() && !name.may_be_metres)
        || (name.mentions(LENGTHS) && !name.mentions(NO_LENGTHS));
    let cases = [
        (name.mentions("unit units uom") && TimeUnit::named(first).is_some(), Guess::Unit),
        (name.is(name::WEIGHTS) || name.mentions(PRIORITIES) || name.is(GRADES), Guess::Field(Role::Weight)),
        (name.is(REQUIRED) && name.unit.is_none() && !is_date, Guess::Field(Role::Required)),
        (name.is(name::MACHINES) || name.is(MACHINES), Guess::Field(Role::Machine)),
        (name.mentions(SET_UPS), Guess::SetUp),
        (name.mentions(PRECEDENCES), Guess::Precedence),
        (stem != name.stem && is_time(&Name::new(stem)), Guess::SecondWindow),
        (name.is(name::LATEST_STARTS), Guess::Field(Role::LatestStart)),
        (bare.is(name::RELEASES) || bare.is(name::STARTS) || bare.is(RELEASES), Guess::Field(Role::Start)),
        (bare.is(name::DEADLINES) || bare.is(name::ENDS) || bare.is(DEADLINES), Guess::Field(Role::End)),
        (name.mentions(EARLY), Guess::Unknown),
        (name.mentions("mandatory compulsory must urgent rush") && !is_timed, Guess::Field(Role::Required)),
        (name.mentions("required") && is_marked, Guess::Field(Role::Required)),
        (name.mentions("machine machines eligible") && !is_timed, Guess::Field(Role::Machine)),
        (!may_be_time || name.is_id() || (name.mentions(HARMLESS) && !is_date), Guess::Harmless),
        (is_length && !is_date, Guess::Field(Role::Size)),
    ];
    cases.into_iter().find(|case| case.0).map_or(Guess::Unknown, |case| case.1)
}

/// Whether a cell is a date with no time of day.
pub(super) fn is_day(cell: &str) -> bool {
    let stamp = date::parse(cell).or_else(|| date::parse(&date::with_century(cell)?));
    stamp.is_some_and(|stamp| stamp.time.is_none_or(|time| time.digits() == 0))
}

/// A time, the column of its date, and that of its time of day.
type Parted = (Role, usize, usize);

/// A field that has no column, or several that may be it.
pub(super) struct Unclear {
    pub(super) role: Role,
    /// Whether some column is named as this field is.
    pub(super) is_ambiguous: bool,
    /// The columns that may be it, the likeliest first.
    pub(super) columns: Vec<usize>,
    /// Whether the first of them is likely enough to be suggested.
    pub(super) is_likely: bool,
}

/// Speaks of one file's columns to the user who made `request`.
pub(super) struct Advice<'a> {
    pub(super) request: Request<'a>,
    pub(super) layout: &'a Layout,
}

impl Advice<'_> {
    /// The name of `column`, or its position if `--columns` would not find it by its name.
    fn word(&self, column: usize) -> String {
        let (names, name) = (&self.layout.names, &self.layout.names[column]);
        let is_plain = !is_none(name)
            && !name.starts_with('-')
            && !name.contains(|c: char| c.is_control() || ",\"".contains(c));
        if is_plain && find_column(name, names, names.len()) == Ok(column) {
            name.clone()
        } else {
            (column + 1).to_string()
        }
    }

    /// The user's `--columns` with these pairs added, so that it can replace theirs.
    fn flag(&self, pairs: impl IntoIterator<Item = (Role, String)>) -> String {
        let pairs =
            pairs.into_iter().map(|(role, word)| format!("{}={word}", self.request.schema.name_of(role)));
        let items: Vec<String> =
            self.request.columns.map(ToString::to_string).into_iter().chain(pairs).collect();
        format!("--columns {}", shell_quote(&items.join(",")))
    }

    fn labels(&self, columns: impl IntoIterator<Item = usize>) -> String {
        listed(&columns.into_iter().take(100).map(|column| self.layout.label(column)).collect::<Vec<_>>())
    }

    /// Refuses a table in which the columns of some fields are `unclear`.
    pub(super) fn refusal(&self, unclear: &[Unclear]) -> FormatError {
        let schema = self.request.schema;
        let cause = |field: &Unclear| {
            let name = if field.role == Role::Size { "processing time" } else { schema.name_of(field.role) };
            match self.labels(field.columns.iter().copied()) {
                labels if field.is_ambiguous => format!("the {name} is ambiguous: it may be any of {labels}"),
                labels if labels.is_empty() => format!("no column gives the {name}"),
                labels => format!("no column gives the {name}, unless it is among {labels}"),
            }
        };
        let mut cause = unclear.iter().map(cause).collect::<Vec<_>>().join("; ");
        if unclear.iter().any(|field| field.columns.is_empty()) {
            cause += &format!("\n  the columns are {}", self.labels(0..self.layout.names.len()));
        }
        if !schema.is_instance {
            return FormatError::new(
                cause,
                format!("name the columns {}, and remove any that is none of them", schema.header()),
            );
        }
        let likeliest = |field: &Unclear| {
            (
                field.role,
                field
                    .columns
                    .first()
                    .filter(|_| field.is_likely)
                    .map_or("NAME".into(), |&column| self.word(column)),
            )
        };
        let with = |role, word: String| {
            self.flag(
                unclear
                    .iter()
                    .map(|field| if field.role == role { (role, word.clone()) } else { likeliest(field) }),
            )
        };
        let mut remedy =
            format!("pick by name or by position from 1, as in {}", self.flag(unclear.iter().map(likeliest)));
        for field in unclear {
            let other = match field.role {
                role if field.is_ambiguous => format!("or {}", with(role, self.word(field.columns[1]))),
                Role::Start => {
                    format!("or, if every job can start at once, {}", with(Role::Start, "none".into()))
                }
                Role::End if unclear.len() == 1 => "or state a rule for deadlines, as in --stretch 3".into(),
                Role::End => {
                    let others = unclear.iter().filter(|other| other.role != Role::End).map(likeliest);
                    format!("or state a rule for deadlines, as in {} --stretch 3", self.flag(others))
                }
                Role::Id => {
                    format!("or, if every row is a job of its own, {}", with(Role::Id, "none".into()))
                }
                Role::Size => {
                    format!("or, if every job fills its window, {}", with(Role::Size, "none".into()))
                }
                _ => continue,
            };
            remedy += &format!("\n  {other}");
            // Beside "earliest", this word often speaks of the start too.
            if field.role == Role::End && likeliest(field).1.eq_ignore_ascii_case("latest") {
                let as_start =
                    |(role, word)| (if role == Role::End { Role::LatestStart } else { role }, word);
                let flag = self.flag(unclear.iter().map(likeliest).map(as_start));
                remedy += &format!("\n  or, if it is the latest start, {flag}");
            }
        }
        let has = |name: &str| self.layout.names.iter().any(|own| own == name);
        if has("JobID") && (has("ExitCode") || has("Submit")) {
            remedy +=
                "\n  from Slurm, export with sacct -P -o JobID,Submit,Start,End,Elapsed,Timelimit,State";
        }
        FormatError::new(cause, remedy)
    }

    /// The flag that joins each date with its time of day.
    fn joining(&self, parted: &[Parted]) -> String {
        self.flag(parted.iter().flat_map(|&(role, day, clock)| {
            [
                (if role == Role::Start { Role::Day } else { Role::EndDay }, self.word(day)),
                (role, self.word(clock)),
            ]
        }))
    }

    pub(super) fn parted(&self, parted: &[Parted]) -> FormatError {
        let name = self.request.schema.name_of(parted[0].0);
        let cause = format!("the {name} has its date and its time of day in two columns");
        FormatError::new(
            cause,
            match self.request.schema.is_instance {
                true => format!("pass {} to join them", self.joining(parted)),
                false => "put them in one cell, as in 2024-03-01 08:30".into(),
            },
        )
    }

    pub(super) fn idle_clocks(&self, parted: &[Parted]) -> String {
        let (clocks, flag) = (self.labels(parted.iter().map(|part| part.2)), self.joining(parted));
        format!("the times of day in {clocks} are not read\n  if they go with the dates, pass {flag}")
    }

    pub(super) fn idle_days(&self, column: usize, has_clocks: bool) -> String {
        let remedy = match has_clocks {
            true => format!("all times are on one day\n  if they are on its dates, pass {}", self.flag([(Role::Day, self.word(column))])),
            false => "all times count from one start\n  if each counts from the start of its day, add the days to them".into(),
        };
        format!("column {} is not read: {remedy}", self.labels([column]))
    }

    /// Refuses times of day that are not all on one day, by what `column` says. `first` is its first cell.
    pub(super) fn several_days(&self, column: usize, first: &str) -> FormatError {
        let cause =
            format!("the times are times of day, and column {} has more than one day", self.labels([column]));
        let mend = if is_day(first) { "" } else { "write its days as dates and " };
        let [read, ignore] = [self.word(column), "none".into()].map(|word| self.flag([(Role::Day, word)]));
        FormatError::new(
            cause,
            format!("{mend}pass {read} if the times are on those days,\n  or {ignore} if all are on one"),
        )
    }

    /// A warning about a column that is not read, if it would change the answer. `first` is its first cell.
    pub(super) fn warning(&self, column: usize, guess: Guess, first: &str, is_known: bool) -> Option<String> {
        let flag = |role| self.flag([(role, self.word(column))]);
        let is_number = first.is_empty() || first.contains(|c: char| c.is_ascii_digit());
        let remedy = match guess {
            Guess::Field(Role::Weight) if !self.request.weighted => {
                let flags = if is_known { "--weighted".into() } else { format!("--weighted {}", flag(Role::Weight)) };
                let first = if is_number { "" } else { "number its words, as in High = 3 and Low = 1, and " };
                let order = if is_known { "" } else { "; a higher number counts for more" };
                format!("jobs are counted, not weighed\n  to weigh them, {first}pass {flags}{order}")
            }
            Guess::Field(Role::Required) if self.request.required.is_none() => {
                format!("any job may be left out\n  to put the marked jobs first, pass --required {}", shell_quote(&self.word(column)))
            }
            Guess::Field(Role::Machine) => {
                let first = if first.contains(char::is_alphabetic) { "number them from 0 and " } else { "" };
                format!("any job may run on any machine\n  if it lists the machines that a job allows, {first}pass {}", flag(Role::Machine))
            }
            Guess::Field(Role::LatestStart) => {
                format!("only deadlines limit a start\n  to use it in their place, pass {}", flag(Role::LatestStart))
            }
            Guess::Field(Role::Size) => format!("it adds nothing to a job's size\n  if it is the size, pass {}", flag(Role::Size)),
            Guess::SetUp => "there are no set-up times\n  if each is the same after any job, add it to the size".into(),
            Guess::Unit => {
                "one unit holds for a whole column\n  if it gives the unit of a size, put that in the size's cell, as in 90 min".into()
            }
            Guess::Precedence => "jobs may run in any order".into(),
            Guess::SecondWindow => {
                "each row gives one window\n  give a second window a row of its own with the job's id, and pass --windows".into()
            }
            _ => return None,
        };
        let name = &self.layout.names[column];
        let name = if name.is_empty() { (column + 1).to_string() } else { quoted(name) };
        Some(format!("column {name} is not read: {remedy}"))
    }
}
