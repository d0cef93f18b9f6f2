//! A column's name, taken apart, and the names that people give to each thing.
//!
//! A list of names is in lower case, with only their letters and digits, parted by spaces.

use crate::value::TimeUnit;

pub const IDS: &str = "id jobid job jobname jobnumber jobno taskid task taskname name orderid";
pub const RELEASES: &str = "r rj ri release releasetime releasedate released arrival arrivaltime arrivaldate ready \
    readytime readydate earlieststart submit submittime";
pub const DEADLINES: &str =
    "d dj di deadline deadlinetime deadlinedate due duedate duetime latestfinish latestend";
pub const LATEST_STARTS: &str = "lateststart lateststarttime lateststartdate startby startdeadline";
pub const SIZES: &str =
    "p pj pi processing processingtime proctime duration size length runtime executiontime";
pub const DAYS: &str = "date day weekday night datum fecha jour";
pub const WEIGHTS: &str = "w wj wi weight value profit revenue";
pub const MACHINES: &str = "machine machineid processor m";
pub const STARTS: &str = "start starttime startdate begin begintime from s";
pub const ENDS: &str =
    "end endtime enddate finish finishtime completion completiontime stop stoptime to until";
pub const WINDOWS: &str = "window timewindow tw slot timeslot availability interval";
const UNEVEN: &str = "month months quarter quarters year years shifts";

/// `Due Date (min)` is `duedate` in minutes.
#[derive(Clone, Debug, Default)]
pub struct Name {
    pub text: String,
    pub stem: String,
    pub unit: Option<TimeUnit>,
    /// The unit is written `m`, which may be metres.
    pub may_be_metres: bool,
    /// The unit has no fixed length, as a month has none.
    pub is_uneven: bool,
}

impl Name {
    pub fn new(text: &str) -> Self {
        let named = |stem, unit: &str| {
            let mut name = Self { text: text.into(), stem, ..Self::default() };
            name.add_unit(unit);
            name.is_uneven = name.mentions(UNEVEN) && name.unit.is_none();
            name
        };
        // In "hour(s)" the s is a plural, not seconds.
        let is_plural = |(before, _): &(&str, &str)| {
            words(before)
                .last()
                .is_some_and(|word| word.len() > 1 && TimeUnit::named(&format!("{word}s")).is_some())
        };
        let plural = text
            .split_once("(s)")
            .filter(is_plural)
            .map(|(before, after)| format!("{}s{after}", before.trim_end()));
        let text = plural.as_deref().unwrap_or(text);
        if let Some((outside, inside)) =
            text.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']))
        {
            // In "deadline (d)" the letter is the field's symbol, not days.
            let is_symbol = key(inside) == "d" && DEADLINES.split(' ').any(|alias| alias == key(outside));
            // Any other remark may change the meaning, as in "deadline (relative)".
            let is_harmless = ["r", "d", "p", "w", "rj", "dj", "pj", "wj", "usd", "eur"]
                .contains(&key(inside).as_str())
                || ["$", "€", "£"].contains(&inside);
            if is_harmless || unit_in(inside).is_some() {
                return named(key(outside), if is_symbol { "" } else { inside });
            }
        }
        let words = words(text);
        match words.as_slice() {
            // "arrival min" may be in minutes, or one of a pair. Its partner must then be a candidate too.
            [stem @ .., last] if !stem.is_empty() && (last == "max" || last == "utc") => {
                named(stem.concat(), "")
            }
            [stem @ .., last] if !stem.is_empty() && TimeUnit::named(last).is_some() => {
                named(stem.strip_suffix(&["in".to_string()]).unwrap_or(stem).concat(), last)
            }
            _ => {
                // As in "hours of work". In the singular, "day" or "second" may be no unit.
                let is_plural = |word: &&str| word.len() > 2 && word.ends_with('s');
                // As in "time (h) per job" or "duration (min, planned)".
                let remarks =
                    text.split(['(', '[']).skip(1).filter_map(|rest| rest.split([')', ']', ',']).next());
                let mut units = remarks
                    .filter(|remark| !["d", "w"].contains(remark))
                    .chain(words.iter().map(String::as_str).filter(is_plural));
                named(words.concat(), units.find(|word| TimeUnit::named(word).is_some()).unwrap_or(""))
            }
        }
    }

    /// Takes the unit that `remark` states, if it states one.
    pub fn add_unit(&mut self, remark: &str) {
        if let Some(unit) = unit_in(remark).flatten() {
            (self.unit, self.may_be_metres) = (Some(unit), key(remark) == "m");
        }
        self.is_uneven |= UNEVEN.split(' ').any(|unit| unit == key(remark));
    }

    /// The place of this name in a list.
    pub fn rank(&self, list: &str) -> Option<usize> {
        rank(&self.stem, list)
    }

    pub fn is(&self, list: &str) -> bool {
        self.rank(list).is_some()
    }

    /// Whether a word of the name is in a list.
    pub fn mentions(&self, list: &str) -> bool {
        self.is(list) || words(&self.text).iter().any(|word| rank(word, list).is_some())
    }

    /// This name less its last word, if that is in a list.
    pub fn without(&self, list: &str) -> Self {
        match words(&self.text).split_last() {
            Some((last, rest)) if list.split(' ').any(|word| word == last) => Self::new(&rest.join(" ")),
            _ => self.clone(),
        }
    }

    pub fn is_id(&self) -> bool {
        self.is(IDS)
    }
}

/// The place of `word` in a list. It may be in the plural.
fn rank(word: &str, list: &str) -> Option<usize> {
    let singular = word.strip_suffix('s').filter(|stem| stem.len() > 2);
    list.split(' ').position(|alias| alias == word || Some(alias) == singular)
}

/// `Some` for a remark on how times are written, such as `[min]` or `yyyy-mm-dd`, with its unit if it has one.
pub fn unit_in(remark: &str) -> Option<Option<TimeUnit>> {
    let remark = remark.trim_matches(['(', ')', '[', ']', ' ']).to_lowercase();
    let unit = TimeUnit::named(remark.trim_start_matches("in "));
    let is_form = remark.contains(":mm")
        || remark.contains("yyyy")
        || ["utc", "utcg", "gmt", "local"].contains(&remark.as_str());
    (unit.is_some() || is_form).then_some(unit)
}

/// Whether a row with this label sums up others.
pub fn is_total(label: &str) -> bool {
    const SUMS: [&str; 4] = ["total", "totals", "subtotal", "sub-total"];
    const OTHERS: &str =
        "sum summe gesamt totaal totale somme suma razem итого 合計 合计 总计 average avg mean median count";
    // A spreadsheet calls its subtotals "Acme Total".
    let label = label.trim_end_matches(':').to_lowercase();
    let mut ends = label.split(' ').next().into_iter().chain(label.rsplit(' ').next());
    ends.any(|word| SUMS.contains(&word)) || OTHERS.split(' ').any(|known| known == label)
}

/// `name` without case, spacing or punctuation.
pub(super) fn key(name: &str) -> String {
    words(name).concat()
}

/// The words of `due_date`, `Due date` or `dueDate`, in lower case.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (c, before) in name.chars().zip(" ".chars().chain(name.chars())) {
        if c.is_uppercase() && before.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
    }
    spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_known_in_any_case_and_spacing() {
        for name in
            ["d", "DUE", "Due  Date", "due_date", "dueDate", "d_j", "Deadlines", "deadline (UTC)", "due [h]"]
        {
            assert!(Name::new(name).is(DEADLINES), "{name}");
        }
    }

    #[test]
    fn a_name_that_may_mean_something_else_is_not_known() {
        for name in ["deadline (relative)", "relative deadline", "ds", "overdue", "Unnamed: 0", ""] {
            assert!(!Name::new(name).is(DEADLINES), "{name}");
        }
    }

    #[test]
    fn a_name_may_state_a_unit() {
        for name in ["duration (min)", "Duration in minutes", "duration_min", "durationMins", "p [in min]"] {
            assert_eq!(
                (Name::new(name).is(SIZES), Name::new(name).unit),
                (true, Some(TimeUnit::Minutes)),
                "{name}"
            );
        }
        assert_eq!([Name::new("sizes").unit, Name::new("deadline (d)").unit], [None, None]);
    }
}
