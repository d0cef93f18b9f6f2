//! What the tables say in words: the remarks on one algorithm, and the notes under a table.

use crate::caveats::{self, PaperUse, WHOLE_PROCESS_NOTE};
use crate::study::Study;
use crate::summary::{Summary, claims_optimal};
use lab::experiment::Row;

/// What was proved, promised or claimed, and how the unfinished runs ended.
pub(super) fn remarks(summary: &Summary) -> String {
    let promised = summary.count(|row| row.certified.is_some());
    let used = PaperUse::of(summary.rows.iter().copied());
    let counts = [
        (summary.count(|row| row.certified == Some(true)), "certified"),
        (summary.count(|row| row.certified == Some(false)), "NOT certified"),
        (if promised == 0 { summary.count(Row::proved_optimal) } else { 0 }, "proved optimal"),
        (used.unreduced, "unreduced"),
        (summary.count(claims_optimal), "optimal by its own claim"),
        (summary.count(|row| row.claim_refuted == Some(true)), "with a REFUTED bound"),
        (
            if summary.rated() > 0 {
                summary.count(|row| row.throughput.is_some() && row.ratio.is_none())
            } else {
                0
            },
            "with no ratio",
        ),
    ];
    let counts = counts.into_iter().filter(|pair| pair.0 > 0).map(|(count, what)| format!("{count} {what}"));
    counts.chain(Some(summary.not_ok()).filter(|text| !text.is_empty())).collect::<Vec<_>>().join(", ")
}

pub(super) fn ratio_notes(study: &Study) -> Vec<String> {
    let mut notes = Vec::new();
    if study.rows.iter().any(|row| row.ratio_is_lower_bound()) {
        notes.push("≥: some optima are unproved, so the ratio is against a bound and may be higher.".into());
    }
    if study.rows.iter().any(|row| row.required.is_some() && row.ratio == Some(0.0)) {
        notes.push("A run with fewer required jobs on time than the bound allows has the ratio 0.".into());
    }
    if study.rows.iter().any(|row| row.throughput.is_some() && row.ratio.is_none()) {
        notes.push("A ratio needs a proven bound on its instance: run exact too.".into());
    }
    notes
}

/// What the ratios and times of whole algorithms rest on.
pub(super) fn run_notes(study: &Study) -> Vec<String> {
    let of_paper = caveats::of_paper(&study.rows, &study.style);
    whole_process_note(study).into_iter().chain(of_paper).chain(study.certificates()).collect()
}

pub(super) fn whole_process_note(study: &Study) -> Option<String> {
    study.rows.iter().any(|row| row.whole_process == Some(true)).then(|| WHOLE_PROCESS_NOTE.into())
}
