//! What a reader must know before trusting any number on the page.

use crate::Report;
use crate::selection::conditions_note;
use crate::study::Study;
use crate::summary::Summary;
use crate::words::{listed, timing_note};
use lab::experiment::Row;
use solve::Status;

/// On the folder as a whole, and on what the options left out.
pub(super) fn of_report(report: &Report) -> Vec<String> {
    let provenance = report.provenance;
    let mut warnings = provenance.caveats();
    warnings
        .extend(Some(timing_note(provenance)).filter(|note| !note.is_empty() && !provenance.mixed_timings));
    let (shown, all) =
        (report.parts.iter().map(|part| part.study.rows.len()).sum::<usize>(), report.rows.len());
    if shown < all {
        let conditions = conditions_note(report.options).unwrap_or_default();
        warnings.push(format!("This report shows {shown} of the {all} runs. {conditions}").trim_end().into());
    }
    warnings.extend(report.unmet.iter().map(|wish| format!("The plan's [plot] table was not met: {wish}.")));
    warnings
}

pub(super) fn of_runs(study: &Study) -> Vec<String> {
    let summaries: Vec<(&str, Summary)> = study
        .variants
        .iter()
        .map(|variant| (variant.label.as_str(), Summary::of(variant.rows.iter().copied())))
        .collect();
    let sentence = |lead: &str, describe: &dyn Fn(&Summary) -> String| {
        let described = summaries.iter().map(|(label, summary)| (label, describe(summary), summary.runs()));
        let named: Vec<String> = described
            .filter(|d| !d.1.is_empty())
            .map(|(label, what, runs)| format!("{label} ({what} of {runs})"))
            .collect();
        (!named.is_empty()).then(|| format!("{lead}: {}.", listed(named)))
    };
    let counting = |lead: &str, test: fn(&Row) -> bool| {
        sentence(lead, &|summary| {
            Some(summary.count(test))
                .filter(|count| *count > 0)
                .map(|count| count.to_string())
                .unwrap_or_default()
        })
    };
    let of_runs = [
        counting("Runs that fell below a proven guarantee", breaks_guarantee),
        counting("Runs that claimed a bound which a verified schedule beats", |row| {
            row.claim_refuted == Some(true)
        }),
        counting("Runs with no certificate that passed", |row| row.proof_checked == Some(false)),
        sentence("Runs that did not finish", &|summary| summary.not_ok()),
        counting("Runs that could not certify the 1 − ε that they promise", |row| {
            row.certified == Some(false)
        }),
    ];
    of_runs.into_iter().flatten().collect()
}

/// Only a proved optimum can show it: a ratio against a bound may be lower than the true one.
fn breaks_guarantee(row: &Row) -> bool {
    let below = row.ratio.zip(row.guarantee).is_some_and(|(ratio, guarantee)| ratio < guarantee - 1e-6);
    below && row.status == Status::Ok && row.value_optimum().is_some()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{row, study};

    #[test]
    fn a_guarantee_is_broken_only_by_a_finished_run_against_an_optimum() {
        let low = model::with!(row("i", "a", 4, 10); guarantee: Some(0.5));
        let rows = [
            model::with!(low.clone(); optimum: None),
            model::with!(low.clone(); status: Status::Budget),
            low,
        ];
        assert_eq!(rows.each_ref().map(breaks_guarantee), [false, false, true]);
        let warnings = of_runs(&study(&rows));
        assert_eq!(
            warnings,
            [
                "Runs that fell below a proven guarantee: a (1 of 3).",
                "Runs that did not finish: a (1 budget of 3)."
            ]
        );
    }
}
