use lab::{PlotOptions, Row};
use model::with;
use solve::Status;

use super::*;
use crate::testing::{row, study};
use crate::tuning::choose;

/// The runs that `runs` gives for each of `count` instances with an optimum of 100.
fn rows(count: usize, runs: impl Fn(usize) -> Vec<(&'static str, usize)>) -> Vec<Row> {
    (0..count)
        .flat_map(|k| runs(k).into_iter().map(move |(name, jobs)| row(&k.to_string(), name, jobs, 100)))
        .collect()
}

fn verdict(rows: &[Row]) -> Vec<String> {
    Ranking::of(&study(rows)).verdict()
}

fn order(study: &Study) -> Vec<String> {
    Ranking::of(study).places.iter().map(|place| place.variant.label.clone()).collect()
}

#[test]
fn the_verdict_names_the_winner_and_a_lead_within_the_noise_is_no_win() {
    let rows = rows(12, |k| vec![("a", 50 + k), ("b", 80 + k), ("c", [82, 77][k % 2] + k), ("exact", 100)]);
    let expected = [
        "exact is first with a mean ratio of 1.000, and is significantly better than all the rest (p ≤ 0.003).",
        "Of the others, b is first with a mean ratio of 0.855, and is significantly better than all the rest \
         (p ≤ 0.003) except c (p = 0.162).",
    ];
    assert_eq!(verdict(&rows), expected);
}

#[test]
fn a_mean_that_rests_on_one_instance_is_no_significant_lead() {
    let found = verdict(&rows(13, |k| {
        vec![("a", if k == 0 { 100 } else { 79 }), ("b", if k == 0 { 1 } else { 80 })]
    }));
    assert!(found[0].starts_with("a is first") && found[0].ends_with("in that one's favour)."), "{found:?}");
}

#[test]
fn a_tie_is_no_win() {
    let found = verdict(&rows(8, |_| vec![("a", 80), ("b", 80)]));
    assert_eq!(found, ["a and b are first, tied on every instance, with a mean ratio of 0.800."]);
}

#[test]
fn neither_repeats_nor_more_values_of_m_make_a_difference_significant() {
    let once = rows(5, |k| vec![("a", 90 + k), ("b", 80)]);
    let copies = |copy: fn(Row, usize) -> Row| {
        Vec::from_iter((1..=9).flat_map(|k| once.iter().map(move |row| copy(row.clone(), k))))
    };
    for rows in [copies(|row, repeat| with!(row; repeat)), copies(|row, m| with!(row; m))] {
        assert!(verdict(&rows)[0].ends_with("no difference can be significant on only 5 instances."));
    }
}

#[test]
fn failing_on_the_hard_instances_wins_nothing() {
    let mut rows = rows(8, |k| if k < 2 { vec![("a", 100), ("b", 90)] } else { vec![("b", 90)] });
    let unfinished = study(&rows);
    assert!(Ranking::of(&unfinished).method().concat().contains("the 2 of 8 instances that all have run"));
    rows.extend((2..8).map(|k| Row::blank(&k.to_string(), "a", Status::Error)));
    let study = study(&rows);
    assert_eq!(order(&study), ["b", "a"]);
    assert_eq!(Ranking::of(&study).places[1].score, Some(0.25));
}

#[test]
fn without_a_bound_the_best_value_found_stands_in() {
    let rows = Vec::from_iter(
        rows(6, |k| vec![("a", 40), ("b", 50 + k)])
            .into_iter()
            .map(|row| with!(row; ratio: None, optimum: None)),
    );
    assert_eq!(
        verdict(&rows),
        ["b is first with a score of 1.000, and is significantly better than a (p = 0.032)."]
    );
}

#[test]
fn hiding_an_algorithm_improves_no_rank_and_no_p_value() {
    let rows = rows(6, |k| vec![("a", 80 + k), ("b", 70), ("exact", 100)]);
    let options = with!(PlotOptions::default(); algo: Some(vec!["a".into(), "b".into()]));
    let study = Study::split(&rows, &options, choose).remove(0);
    let ranking = Ranking::of(&study);
    let [a, b] = &ranking.places[..] else { panic!("two are shown") };
    assert_eq!((a.rank, b.rank, ranking.compare(a, b).unwrap().adjusted), (Some(2.0), Some(3.0), 3.0 / 32.0));
    assert!(ranking.verdict()[0].starts_with("Of those shown, a is first"));
}

/// Five settings, of which the lowest is the best in `train` and the highest in `test`.
fn tunable() -> Vec<Row> {
    let run = |group: &str, k: usize| {
        let jobs = if group == "train" { 90 - k } else { 80 + k };
        with!(row(group, "mine", jobs, 100); group: group.into(), settings: format!("k={k}"))
    };
    ["train", "test", "more"].into_iter().flat_map(|group| (1..=5).map(move |k| run(group, k))).collect()
}

#[test]
fn the_best_of_many_settings_is_said_to_be_chosen_on_the_same_instances() {
    let rows = tunable();
    assert_eq!(order(&study(&rows)), ["mine k=5"]);
    assert!(study(&rows).choice[0].contains("chosen on the same instances"));
    assert_eq!(order(&study(&rows[..4])).len(), 4);
}

#[test]
fn a_setting_is_chosen_on_one_group_and_reported_on_the_others() {
    let (mut rows, options) = (tunable(), with!(PlotOptions::default(); tune_on: Some("train".into())));
    let study = Study::split(&rows, &options, choose).remove(0);
    assert_eq!((order(&study), Ranking::of(&study).places[0].score), (vec!["mine k=1".into()], Some(0.81)));
    assert!(matches!(&study.choice[..], [note] if note.contains("the 1 instance of train")));

    rows.iter_mut().filter(|row| row.group == "more").for_each(|row| row.instance_hash = "train".into());
    assert!(Study::split(&rows, &options, choose)[0].choice[1].contains("copies of 1 of them"));
}
