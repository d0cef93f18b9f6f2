//! What a number does not say by itself, worded once for the terminal, the tables, the figures and
//! the page.

use std::collections::{BTreeMap, BTreeSet};

use formats::counted;
use lab::{Provenance, Row};
use solve::Status;
use solve::internal::Counters;

use super::study::Study;
use super::style::Style;
use super::summary::{Summary, claims_optimal, is_above_known_bound, lacks_required};
use super::words::listed;

pub(super) const BY_WEIGHT: &str = "By weight: a ratio is the weight on time over the optimal weight.";
pub(super) const REPEATS: &str = "The repeats on an instance are averaged first.";
pub(super) const STOPPED_TIME: &str =
    "≥ before a time: a limit stopped some runs, so the time to finish is longer.";
/// Follows a time that holds more than the solving.
pub(super) const WHOLE_PROCESS: &str = "†";
pub(super) const WHOLE_PROCESS_NOTE: &str = "†: counted as the time of the whole process, start-up included: no time of the program's own is on record.";

/// What a reader of any time must know about how it was taken; empty if nothing.
pub(super) fn of_timing(provenance: &Provenance) -> String {
    let unoptimised = ["opt-level 0", "opt-level 1"].iter().any(|level| provenance.profile.contains(level));
    let notes = [
        (provenance.mixed_timings, "Times come from different processors or builds, and are not comparable."),
        (unoptimised, "Times come from a build that was not fully optimised."),
    ];
    Vec::from_iter(notes.iter().filter(|note| note.0).map(|note| note.1)).join(" ")
}

pub(super) fn of_ratios(study: &Study) -> Vec<String> {
    let note =
        |test: fn(&Row) -> bool, note: &str| study.rows.iter().any(|row| test(row)).then(|| note.to_owned());
    let notes = [
        note(
            Row::ratio_is_lower_bound,
            "≥: some optima are unproved, so the ratio is against a bound and may be higher.",
        ),
        note(lacks_required, "A run with fewer required jobs on time than the bound allows has the ratio 0."),
        note(lacks_ratio, "A ratio needs a proven bound on its instance: run exact too."),
    ];
    notes.into_iter().flatten().collect()
}

fn lacks_ratio(row: &Row) -> bool {
    row.throughput.is_some() && row.ratio.is_none()
}

/// What the ratios and times of whole algorithms rest on: the paper's method, and certificates.
pub(super) fn of_runs(study: &Study) -> Vec<String> {
    let proved = |rows: &[&Row], test: fn(&Row) -> bool| {
        let rows = rows.iter().filter(|row| row.value_optimum().is_some() && test(row));
        rows.map(|row| row.instance_key()).collect::<BTreeSet<_>>().len()
    };
    let mut notes = of_paper(study.rows.iter().copied(), &study.style);
    if proved(&study.rows, |row| row.proof_checked.is_some()) > 0 {
        let (passed, all) =
            (proved(&study.rows, |row| row.proof_checked == Some(true)), proved(&study.instances, |_| true));
        notes.push(format!("Proved optima with a certificate that passed the checker: {passed} of {all}."));
    }
    notes
}

/// What an algorithm proved, promised or claimed, and how its unfinished runs ended.
pub(super) fn remarks(summary: &Summary) -> String {
    let promises = summary.count(|row| row.certified.is_some()) > 0;
    let counts = [
        (summary.count(|row| row.certified == Some(true)), "certified"),
        (summary.count(|row| row.certified == Some(false)), "NOT certified"),
        (summary.count(|row| !promises && row.proved_optimal()), "proved optimal"),
        (PaperUse::of(summary.rows.iter().copied()).unreduced, "unreduced"),
        (summary.count(claims_optimal), "optimal by its own claim"),
        (summary.count(|row| row.claim_refuted == Some(true)), "with a REFUTED bound"),
        (if summary.rated() > 0 { summary.count(lacks_ratio) } else { 0 }, "with no ratio"),
    ];
    let counts = counts.into_iter().filter(|pair| pair.0 > 0).map(|(count, what)| format!("{count} {what}"));
    counts.chain(summary.not_ok()).collect::<Vec<_>>().join(", ")
}

/// What shows that an algorithm or a published result is wrong. It comes before the ranking.
pub(super) fn alarms(study: &Study) -> Vec<String> {
    let is_beyond = |row: &&&Row| row.value_optimum().is_some() && row.best_known > row.value_optimum();
    let beyond = study.instances.iter().filter(is_beyond);
    let beyond = listed(beyond.map(|row| format!("{} (m = {})", row.instance, row.m)));
    let alarms = [
        counting(
            study,
            "Runs whose verified schedule is ABOVE THE KNOWN BOUND, which is then wrong or for other jobs",
            is_above_known_bound,
        ),
        (!beyond.is_empty()).then(|| {
            format!("A known value is above the proved optimum, and so is wrong or for other jobs: {beyond}.")
        }),
        counting(study, "Runs that fell below a proven guarantee", breaks_guarantee),
        counting(study, "Runs that claimed a bound which a verified schedule beats", |row| {
            row.claim_refuted == Some(true)
        }),
    ];
    alarms.into_iter().flatten().collect()
}

/// A published bound is in doubt even if the options or the tuning hide the run that beats it.
pub(super) fn hidden_alarm<'a>(rows: &[Row], shown: impl Iterator<Item = &'a Row>) -> Option<String> {
    let all = rows.iter().filter(|row| is_above_known_bound(row)).count();
    let hidden = all - shown.filter(|row| is_above_known_bound(row)).count();
    (hidden > 0).then(|| {
        let runs = counted(hidden, "run");
        format!("A verified schedule is ABOVE THE KNOWN BOUND in {runs} that this report leaves out; see runs.csv.")
    })
}

/// The other runs that a reader of the page must know of.
pub(super) fn warnings(study: &Study) -> Vec<String> {
    let warnings = [
        counting(study, "Runs with no certificate that passed", |row| row.proof_checked == Some(false)),
        unfinished(&Vec::from_iter(study.variants.iter().map(|variant| (&variant.label, variant.summary())))),
        counting(study, "Runs that could not certify the 1 − ε that they promise", |row| {
            row.certified == Some(false)
        }),
    ];
    warnings.into_iter().flatten().collect()
}

fn counting(study: &Study, lead: &str, test: fn(&Row) -> bool) -> Option<String> {
    let variants = study.variants.iter().filter(|variant| variant.rows.iter().any(|row| test(row)));
    let summaries = Vec::from_iter(variants.map(|variant| (&variant.label, variant.summary())));
    sentence(lead, &summaries, |summary| Some(summary.count(test).to_string()))
}

/// The runs of each named group that did not end by themselves.
pub(super) fn unfinished(groups: &[(&String, Summary)]) -> Option<String> {
    let has_none = groups.iter().any(|(_, summary)| summary.count(|row| row.throughput.is_none()) > 0);
    let left_out = if has_none { " A run with no schedule is in no mean ratio or median time." } else { "" };
    sentence("Runs that did not finish", groups, Summary::not_ok).map(|sentence| sentence + left_out)
}

/// Names each group of which `describe` has something to say.
fn sentence<'a>(
    lead: &str,
    groups: &[(&String, Summary<'a>)],
    describe: impl Fn(&Summary<'a>) -> Option<String>,
) -> Option<String> {
    let named = |(label, summary): &(_, Summary<'a>)| {
        Some(format!("{label} ({} of {})", describe(summary)?, summary.runs()))
    };
    let named = listed(groups.iter().filter_map(named));
    (!named.is_empty()).then(|| format!("{lead}: {named}."))
}

/// Only a proved optimum can show it: a ratio against a bound may be lower than the true one.
fn breaks_guarantee(row: &Row) -> bool {
    let below = row.ratio.zip(row.guarantee).is_some_and(|(ratio, guarantee)| ratio < guarantee - 1e-6);
    below && row.status == Status::Ok && row.value_optimum().is_some()
}

/// How much of the paper's method some runs used.
#[derive(Clone, Copy, Default)]
pub(super) struct PaperUse {
    /// The runs that drew a grid, and those whose reductions changed no job.
    pub grids: usize,
    pub unreduced: usize,
    /// The runs that filled the table, and those that went below its root.
    pub tables: usize,
    pub left_root: usize,
}

impl PaperUse {
    pub fn of<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Self {
        let mut used = Self::default();
        for counters in rows.into_iter().filter_map(|row| Counters::parse(&row.details)) {
            used.grids += 1;
            used.unreduced += usize::from(counters.reduced_nothing());
            used.tables += usize::from(counters.left_root().is_some());
            used.left_root += usize::from(counters.left_root() == Some(true));
        }
        used
    }

    /// The counts in a sentence about the runs of `name`.
    fn sentence(self, name: &str) -> String {
        let Self { grids, unreduced, tables, left_root } = self;
        let runs = counted(grids, &format!("{name} run"));
        let reductions = match unreduced {
            0 => format!("The reductions changed a job in {grids} of {runs}"),
            _ => format!("The reductions changed nothing in {unreduced} of {runs}"),
        };
        match (tables, unreduced) {
            (0, 0) => format!("{reductions}."),
            (0, 1) => format!("{reductions}, which was then an exact search."),
            (0, _) => format!("{reductions}, which were then exact searches."),
            _ if left_root == tables => format!("{reductions}; {left_root} of {tables} left the root."),
            _ => format!(
                "{reductions}; {left_root} of {tables} left the root, and the rest used no recursion."
            ),
        }
    }
}

/// For each of the paper's algorithms among `rows`, how much of the paper's method it used. Then
/// those that have the paper's reductions, but not its dynamic program.
pub(super) fn of_paper<'a>(rows: impl IntoIterator<Item = &'a Row>, style: &Style) -> Vec<String> {
    let mut groups: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
    for row in rows.into_iter().filter(|row| !row.details.is_empty()) {
        groups.entry(&row.algorithm).or_default().push(row);
    }
    let uses = groups.into_iter().map(|(name, rows)| (style.name(name), PaperUse::of(rows)));
    let uses = Vec::from_iter(uses.filter(|(_, used)| used.grids > 0));
    let mut notes = Vec::from_iter(uses.iter().map(|(name, used)| used.sentence(name)));
    let searches = Vec::from_iter(uses.iter().filter(|(_, used)| used.tables == 0).map(|pair| pair.0));
    if !searches.is_empty() {
        let (verb, names) = (if searches.len() == 1 { "searches" } else { "search" }, listed(searches));
        notes.push(format!(
            "{names} {verb} where the paper fills a table, so the paper's time bound does not apply."
        ));
    }
    notes
}

#[cfg(test)]
mod tests {
    use model::with;

    use super::*;
    use crate::testing::{grid_details, row, study};

    #[test]
    fn a_guarantee_is_broken_only_by_a_finished_run_against_an_optimum() {
        let low = with!(row("i", "a", 4, 10); guarantee: Some(0.5));
        let rows = [with!(low.clone(); optimum: None), with!(low.clone(); status: Status::Budget), low];
        assert_eq!(rows.each_ref().map(breaks_guarantee), [false, false, true]);
        assert_eq!(
            [alarms(&study(&rows)), warnings(&study(&rows))].concat(),
            [
                "Runs that fell below a proven guarantee: a (1 of 3).",
                "Runs that did not finish: a (1 budget of 3)."
            ]
        );
    }

    #[test]
    fn the_table_is_said_to_have_left_its_root_or_not() {
        let run =
            |k: usize| with!(row(&k.to_string(), "ptas-table", 9, 10); details: grid_details(1, Some(k / 3)));
        let notes = of_runs(&study(&[0, 1, 2, 3].map(run))).join(" ");
        assert!(notes.contains("1 of 4 left the root") && !notes.contains("searches"), "{notes}");
    }

    #[test]
    fn only_a_certificate_that_passed_is_counted() {
        let run = |(name, proof_checked)| with!(row(name, "exact", 9, 9); proof_checked);
        let rows = [("i", Some(true)), ("j", Some(false)), ("k", None)].map(run);
        assert!(of_runs(&study(&rows))[0].ends_with("passed the checker: 1 of 3."));
    }
}
