//! The tables that compare algorithms: the ranking, the pairs, and the settings that it leaves out.

use std::cmp::Ordering;

use lab::Row;

use super::entries::{mean_ratio, median_time, primal_integral, score, spread, worst_ratio};
use super::table::{Entry, Line, Table};
use super::{named, table};
use crate::caveats;
use crate::ranking::{Place, Ranking};
use crate::study::{Study, Variant};
use crate::words::{listed, p_value};

/// With more variants than this, each is compared only with the first ones.
const MOST_OPPONENTS: usize = 30;
/// The most algorithms that a cell names.
const MOST_NAMED: usize = 2;

pub(super) fn ranking(ranking: &Ranking) -> Table {
    let (study, scored) = (ranking.study, ranking.needs_scores());
    let line = |(variant, place): (&Variant, _)| {
        let summary = variant.summary();
        let line =
            named(variant).with("mean ratio", mean_ratio(&summary)).with("worst", worst_ratio(&summary));
        standing(line.with("median time", median_time(&summary)), ranking, (variant, place), scored)
    };
    let lines = in_order(ranking).map(line).collect();
    let summaries = Vec::from_iter(in_order(ranking).map(|(variant, _)| (&variant.label, variant.summary())));
    table(study, "ranking", "Ranking, the best first", lines)
        .noting(ranking.method())
        .noting(caveats::unfinished(&summaries))
}

/// The ranking for a terminal. Scripts read its first columns, and the remarks come last.
pub fn brief(ranking: &Ranking, has_time_limit: bool) -> Table {
    let (study, scored) = (ranking.study, ranking.needs_scores());
    let line = |(variant, place): (&Variant, _)| {
        let summary = variant.summary();
        // With no bound to divide by, the value is all there is to compare.
        let value =
            summary.mean(Row::value).filter(|_| summary.rated() == 0).map(|value| Entry::decimal(value, 1));
        let line = named(variant)
            .with("runs", summary.runs())
            .with(if study.weighted { "mean weight" } else { "mean jobs" }, value)
            .with("mean ratio", mean_ratio(&summary))
            .with("worst", worst_ratio(&summary))
            .with("median time", median_time(&summary))
            .with("primal integral", has_time_limit.then(|| primal_integral(&summary)));
        standing(line, ranking, (variant, place), scored).with("remarks", &*caveats::remarks(&summary))
    };
    table(study, "brief", "", in_order(ranking).map(line).collect())
        .noting(ranking.method())
        .noting(caveats::of_runs(study))
}

/// The best first, and then those on faster machines, which have no place.
fn in_order<'r, 's, 'a>(
    ranking: &'r Ranking<'s, 'a>,
) -> impl Iterator<Item = (&'s Variant<'a>, Option<&'r Place<'s, 'a>>)> {
    let faster = ranking.study.leaders().filter(|variant| variant.is_faster()).map(|variant| (variant, None));
    ranking.places.iter().map(|place| (place.variant, Some(place))).chain(faster)
}

fn standing(
    line: Line,
    ranking: &Ranking,
    (variant, place): (&Variant, Option<&Place>),
    scored: bool,
) -> Line {
    let proofs = variant.summary().count(Row::proved_optimal);
    line.with("score", place.filter(|_| scored).and_then(|place| place.score).map(score))
        .with("spread", spread(variant))
        .with("mean rank", place.and_then(|place| place.rank).map(|rank| Entry::decimal(rank, 2)))
        .with(
            "proofs",
            place.map(|_| Entry::number(format!("{proofs}/{}", variant.rows.len()), Some(proofs as f64))),
        )
        .with(
            "beats",
            place.filter(|_| ranking.places.len() > 1).map(|place| beaten(ranking, place)).as_deref(),
        )
}

/// Those that `place` is significantly better than, in a few words.
fn beaten(ranking: &Ranking, place: &Place) -> String {
    let beats = |other: &&Place| ranking.beats(place, other);
    let beaten = Vec::from_iter(ranking.places.iter().filter(beats).map(|other| &other.variant.label));
    let below = ranking.places.iter().rev().take_while(|other| !std::ptr::eq(*other, place)).count();
    let are_last = ranking.places.iter().rev().take_while(beats).count() == beaten.len();
    match beaten.len() {
        0 => "none".into(),
        count if are_last && count == below => "all below".into(),
        1 if are_last => "the last one".into(),
        count if are_last => format!("the last {count}"),
        count if count > MOST_NAMED => format!("{count}: see pairs"),
        _ => listed(beaten),
    }
}

pub(super) fn pairs(ranking: &Ranking) -> Table {
    let study = ranking.study;
    let place = |variant: &Variant| ranking.places.iter().find(|place| place.variant.label == variant.label);
    let (opponents, mut lines) =
        (Vec::from_iter(study.leaders().filter(|variant| !variant.is_faster())), Vec::new());
    for variant in study.leaders() {
        for other in opponents.iter().take_while(|other| other.label != variant.label).take(MOST_OPPONENTS) {
            let [wins, ties, losses, unpaired] = tally(variant, other);
            let found =
                place(variant).zip(place(other)).and_then(|(first, second)| ranking.compare(first, second));
            let p = |p: f64| Entry::number(p_value(p, ""), Some(p));
            let line = named(variant).with("against", &*other.label).with("wins", wins).with("ties", ties);
            let line = line
                .with("losses", losses)
                .with("unpaired", unpaired)
                .with("p", found.map(|found| p(found.p)));
            lines.push(line.with("Holm's p", found.map(|found| p(found.adjusted))));
        }
    }
    let more = if study.weighted { "weight" } else { "jobs" };
    let meaning = format!(
        "A win is more {more} on time on the same instance. An instance is unpaired if either has no schedule for \
         it; the test counts a missing schedule as an empty one."
    );
    let cut = format!("Each is compared with the first {MOST_OPPONENTS} only.");
    let table =
        table(study, "pairs", "Wins, ties and losses", lines).noting([meaning]).noting(ranking.method());
    table.noting((opponents.len() > MOST_OPPONENTS + 1).then_some(cut))
}

/// The first's wins, ties and losses, and the instances of either on which one has no schedule. The
/// schedules' values are compared, so no optimum is needed.
fn tally(first: &Variant, second: &Variant) -> [usize; 4] {
    let shared =
        Vec::from_iter(first.trials.iter().filter_map(|trial| Some((trial, second.on(trial.instance)?))));
    let orders = Vec::from_iter(shared.iter().filter_map(|(a, b)| a.worth?.partial_cmp(&b.worth?)));
    let count = |wanted| orders.iter().filter(|order| **order == wanted).count();
    let unpaired = first.trials.len() + second.trials.len() - shared.len() - orders.len();
    [count(Ordering::Greater), count(Ordering::Equal), count(Ordering::Less), unpaired]
}

/// The first `most` settings of each algorithm that is shown at one setting only, the best first.
pub fn settings(study: &Study, most: usize) -> Table {
    let (mut lines, mut left_out) = (Vec::new(), 0);
    let algorithms = study.variants.chunk_by(|a, b| a.algorithm() == b.algorithm());
    for variants in algorithms.filter(|variants| variants.iter().any(|variant| !variant.leads)) {
        let mut variants =
            Vec::from_iter(variants.iter().map(|variant| (variant, variant.score(), variant.summary())));
        let merit = |(variant, score, _): &(&Variant, f64, _)| {
            (variant.leads, variant.tuning_score.unwrap_or(*score))
        };
        variants.sort_by(|a, b| merit(b).partial_cmp(&merit(a)).expect("scores are numbers"));
        let scored = variants
            .iter()
            .any(|(_, score, summary)| summary.mean_ratio().is_none_or(|ratio| (ratio - score).abs() > 1e-9));
        left_out += variants.len().saturating_sub(most);
        lines.extend(variants.into_iter().take(most).map(|(variant, own_score, summary)| {
            Line::of(variant.rows[0])
                .with("setting", Entry::from(&*variant.label).bold(variant.leads))
                .with(
                    "in tuning",
                    variant.tuning_score.map(|tuned| Entry::decimal(tuned, 4).noting(true, IN_TUNING)),
                )
                .with("mean ratio", mean_ratio(&summary))
                .with("worst", worst_ratio(&summary))
                .with("median time", median_time(&summary))
                .with("score", scored.then(|| score(own_score)))
                .with("spread", spread(variant))
                .with("unfinished", summary.not_ok().as_deref())
        }));
    }
    let more =
        (left_out > 0).then(|| format!("tables/settings{}.md has {left_out} more settings.", study.suffix));
    table(study, "settings", "All settings, the chosen one first", lines).noting(more)
}

const IN_TUNING: &str = "In tuning: the score on the instances that the setting was chosen on.";

#[cfg(test)]
mod tests {
    use solve::Status;

    use super::*;
    use crate::testing::{row, study};

    #[test]
    fn runs_are_paired_by_instance_and_machines_whatever_their_order() {
        let on_two = |row: Row| model::with!(row; m: 2);
        let rows = [
            row("i", "a", 5, 9),
            on_two(row("i", "a", 7, 9)),
            row("j", "a", 4, 9),
            row("k", "a", 4, 9),
            row("l", "b", 4, 9),
            Row::blank("k", "b", Status::Skipped),
            row("j", "b", 4, 9),
            on_two(row("i", "b", 8, 9)),
            row("i", "b", 3, 9),
        ];
        let study = study(&rows);
        assert_eq!(tally(&study.variants[0], &study.variants[1]), [1, 1, 1, 2]);
    }

    #[test]
    fn repeats_win_or_lose_by_their_mean() {
        let rows = [row("i", "a", 9, 9), row("i", "a", 3, 9), row("i", "a", 9, 9), row("i", "b", 7, 9)];
        let study = study(&rows);
        assert_eq!(tally(&study.variants[0], &study.variants[1]), [0, 1, 0, 0]);
    }
}
