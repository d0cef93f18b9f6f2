//! What a column may hold if it is not named as a field is. A guess leads to a question or a warning.

use crate::fields::{Name, Role, name};
use crate::value::{TimeUnit, date, is_instant, is_value, number};

/// What a column seems to hold, by its name and its first cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Guess {
    /// Perhaps this field.
    Field(Role),
    SetUp,
    Precedence,
    /// A person or a tool that jobs share.
    Resource,
    /// How much of a machine a job takes.
    Demand,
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
const MACHINES: &str = "machine allowedmachine eligiblemachine resource antenna room berth station server line \
    workstation workcenter workcentre equipment operator crew crane dock bay gate runway telescope vehicle \
    instrument device printer oven theatre theater suite bench court truck host processor";
const RESOURCES: &str = "surgeon doctor nurse staff employee worker person personnel assignee assigned team \
    engineer mechanic driver pilot teacher instructor lecturer speaker analyst tech tool tooling fixture mold \
    mould skill provider";
const DEMANDS: &str = "demand capacity height load core cpu ncpu gpu node processors procs thread memory mem ram \
    power seat headcount people bandwidth";
const SET_UPS: &str = "setup setuptime changeover teardown cleanup cleaning turnaround prep preparation";
const PRECEDENCES: &str = "predecessor pred depends dependson dependency dependencies deps successor precedence \
    precedes prerequisite prereq follows requires blockedby blocks parent previous next sequence seq runorder \
    mustfollow waitfor upstream";
/// These speak of another job, or of a time.
pub(super) const RELATIVE: &str = "after before";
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
    let is_start = |name: &Name| [name::RELEASES, name::STARTS, RELEASES].iter().any(|list| name.is(list));
    let is_end = |name: &Name| [name::DEADLINES, name::ENDS, DEADLINES].iter().any(|list| name.is(list));
    let stem = &name.stem.replace("2nd", "").replace(|c: char| c.is_ascii_digit(), "");
    let unnumbered = Name::new(
        ["second", "alternative", "alt"].iter().find_map(|word| stem.strip_prefix(word)).unwrap_or(stem),
    );
    let is_second = unnumbered.stem != name.stem
        && (is_start(&unnumbered) || is_end(&unnumbered) || unnumbered.is("window"));
    let is_number = number::parse(first).is_some();
    let is_date = !is_number && date::parse(first).is_some();
    let may_be_time = is_value(first)
        || (first.starts_with(|c: char| c.is_ascii_digit()) && first.contains(['/', ':', '-']));
    let is_timed = name.unit.is_some() || name.mentions(SIZES) || (may_be_time && !is_number);
    // As in "gate open".
    let is_thing = !(is_timed || (is_number && name.mentions("in out open close free from off at until")));
    let is_job = name.unit.is_none() && !is_instant(first);
    let is_marked = ["yes", "y", "no", "n", "true", "false", "x"].contains(&first.to_lowercase().as_str());
    let is_length = name.is(SIZES)
        || name.is(name::SIZES)
        || (name.unit.is_some() && !name.may_be_metres)
        || (name.mentions(LENGTHS) && !name.mentions(NO_LENGTHS));
    // A technician, a therapist.
    let is_profession = name.stem.len() > 6 && ["ician", "ist"].iter().any(|end| name.stem.ends_with(end));
    let (bare, is_early) = (name.without(STAMPS), name.mentions(EARLY));
    let cases = [
        (name.mentions("unit uom") && TimeUnit::named(first).is_some(), Guess::Unit),
        (name.is(name::WEIGHTS) || name.mentions(PRIORITIES) || name.is(GRADES), Guess::Field(Role::Weight)),
        (name.is(REQUIRED) && name.unit.is_none() && !is_date, Guess::Field(Role::Required)),
        (name.is(name::MACHINES) || name.is(MACHINES), Guess::Field(Role::Machine)),
        (name.mentions(SET_UPS), Guess::SetUp),
        (name.mentions(PRECEDENCES) && is_job, Guess::Precedence),
        (is_second, Guess::SecondWindow),
        (name.is(name::LATEST_STARTS), Guess::Field(Role::LatestStart)),
        (is_start(&bare), Guess::Field(Role::Start)),
        (is_end(&bare), Guess::Field(Role::End)),
        (name.mentions(RELATIVE) && is_job, Guess::Precedence),
        (is_early, Guess::Unknown),
        (name.mentions("mandatory compulsory must urgent rush") && !is_timed, Guess::Field(Role::Required)),
        (name.mentions("required") && is_marked, Guess::Field(Role::Required)),
        (name.mentions(DEMANDS) && is_thing && is_number, Guess::Demand),
        ((name.mentions(RESOURCES) || is_profession) && is_thing, Guess::Resource),
        ((name.mentions(MACHINES) || name.mentions("eligible")) && is_thing, Guess::Field(Role::Machine)),
        (!may_be_time || name.is_id() || (name.mentions(HARMLESS) && !is_date), Guess::Harmless),
        (is_length && !is_date, Guess::Field(Role::Size)),
    ];
    cases.into_iter().find(|case| case.0).map_or(Guess::Unknown, |case| case.1)
}

/// What people call a job.
const JOB_WORDS: &str = "job task case request req order workorder wo ticket activity operation op procedure \
    surgery encounter appointment visit booking reservation observation event batch lot sample item record \
    project flight ship vessel call delivery shipment auftrag";

/// How surely a name says that its column holds the jobs' ids.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum IdSign {
    None,
    /// `Order`, `Part number`, `Title`
    Weak,
    /// `No`, `patient_id`
    Likely,
    /// `CaseID`, `Order no`
    Clear,
}

pub(super) fn id_sign(name: &Name) -> IdSign {
    const LABELS: &str = "id uid uuid guid identifier no nr num number nummer code key ref reference name";
    let is_of_job = JOB_WORDS.split_whitespace().any(|job| {
        let label = name.stem.strip_prefix(job).or(name.stem.strip_suffix(job));
        label.is_some_and(|label| LABELS.split(' ').any(|known| known == label))
    });
    if is_of_job || (name.mentions(JOB_WORDS) && (name.mentions("id") || name.text.ends_with('#'))) {
        IdSign::Clear
    } else if name.is(LABELS) || name.mentions("id uid uuid guid identifier") || name.text == "#" {
        IdSign::Likely
    } else if name.is(JOB_WORDS)
        || name.mentions(LABELS)
        || name.is("title label")
        || name.stem.ends_with("id")
    {
        IdSign::Weak
    } else {
        IdSign::None
    }
}

/// Whether a cell is a date with no time of day.
pub(super) fn is_day(cell: &str) -> bool {
    date::parse(cell).is_some_and(|stamp| stamp.time.is_none_or(|time| time.digits() == 0))
}
