//! How each statistic is written in a table, with the notes that its marks need.

use super::table::Entry;
use crate::caveats::{STOPPED_TIME, WHOLE_PROCESS, WHOLE_PROCESS_NOTE};
use crate::study::Variant;
use crate::summary::{Summary, is_whole_process, ratio_text};
use crate::{interval, words};

/// Marked if any ratio in it is against a bound.
pub(super) fn mean_ratio(summary: &Summary) -> Entry {
    let text = summary.mean_ratio().map(|mean| words::marked_ratio(mean, summary.against_bound() > 0));
    Entry::number(text.unwrap_or(words::NONE.into()), summary.mean_ratio())
}

/// If it is against an optimum it is exact, as no ratio against a bound can turn out lower.
pub(super) fn worst_ratio(summary: &Summary) -> Entry {
    summary.worst().map_or(words::NONE.into(), |row| Entry::number(ratio_text(row), row.ratio))
}

pub(super) fn ratio_interval(summary: &Summary) -> Entry {
    let Some(ends) = summary.interval() else {
        return Entry::from(words::NONE).noting(true, interval::TOO_FEW);
    };
    let entry = Entry::number(words::interval(ends, summary.against_bound() > 0), Some(ends.0));
    entry.noting(summary.is_below_worst(ends.0), interval::BELOW_WORST)
}

pub(super) fn score(score: f64) -> Entry {
    const MEANING: &str = "The score sets the order. It is the mean ratio, but a run with no schedule counts as 0, and \
                           where no bound gives a ratio the best value found stands in for the optimum.";
    Entry::number(words::ratio(score), Some(score)).noting(true, MEANING)
}

/// Empty without repeats.
pub(super) fn spread(variant: &Variant) -> Option<Entry> {
    const MEANING: &str =
        "The spread is the standard deviation between the repeats on an instance. The worst is a single run.";
    // Only no spread at all reads 0.000.
    let entry = |spread: f64| {
        Entry::number(format!("{:.3}", if spread > 0.0 { spread.max(1e-3) } else { 0.0 }), Some(spread))
    };
    variant.spread.map(|spread| entry(spread).noting(true, MEANING))
}

pub(super) fn primal_integral(summary: &Summary) -> Option<Entry> {
    const MEANING: &str = "The primal integral is the mean gap to the best value over the time limit, or without one \
                           over the longest run. Lower is better.";
    // Only 0 reads 0.0000.
    let entry = |integral: f64| {
        Entry::number(format!("{:.4}", if integral > 0.0 { integral.max(1e-4) } else { 0.0 }), Some(integral))
    };
    summary.primal_integral().map(|integral| entry(integral).noting(true, MEANING))
}

pub(super) fn median_time(summary: &Summary) -> Entry {
    let entry = |median| time(median, summary.median_time_is_cut(), summary.count(is_whole_process) > 0);
    summary.seconds_quantile(0.5).map_or(words::NONE.into(), entry)
}

/// A time that a limit `cut` short, or that is of a `whole` process, is marked.
pub(super) fn time(seconds: f64, cut: bool, whole: bool) -> Entry {
    let text =
        [if cut { "≥" } else { "" }, &words::duration(seconds), if whole { WHOLE_PROCESS } else { "" }];
    Entry::number(text.concat(), Some(seconds)).noting(cut, STOPPED_TIME).noting(whole, WHOLE_PROCESS_NOTE)
}

#[cfg(test)]
mod tests {
    use solve::Status;

    use super::*;
    use crate::testing::row;

    #[test]
    fn one_ratio_against_a_bound_marks_the_mean() {
        let rows = [row("a", "x", 5, 10), model::with!(row("b", "x", 9, 10); optimum: None)];
        let summary = Summary::of(&rows);
        assert_eq!([mean_ratio(&summary).text, worst_ratio(&summary).text], ["≥0.700", "0.500"]);
    }

    #[test]
    fn a_median_time_that_a_limit_shortened_is_marked() {
        let median = |stopped: [bool; 3]| {
            let run = |k: usize| {
                let status = if stopped[k] { Status::Timeout } else { Status::Ok };
                model::with!(row(&k.to_string(), "x", 5, 10); status, seconds: Some(1.0 + k as f64))
            };
            median_time(&Summary::of(&[0, 1, 2].map(run))).text
        };
        let cases = [[false, false, true], [false, true, true], [true, false, false]];
        assert_eq!(cases.map(median), ["2.00 s", "≥2.00 s", "≥2.00 s"]);
    }
}
