use super::all;
use crate::testing::{grid_details, row, study, weighted};
use lab::experiment::Row;
use model::with;

/// The findings on `count` instances, each of which has the runs that `runs` gives for its number.
fn findings(count: usize, runs: impl Fn(usize, &str) -> Vec<Row>) -> Vec<String> {
    let rows: Vec<Row> = (0..count).flat_map(|k| runs(k, &k.to_string())).collect();
    all(&study(&rows))
}

fn exact(name: &str) -> Row {
    with!(row(name, "exact", 100, 100); upper_bound: Some(100))
}

#[test]
fn the_findings_follow_the_rows_even_where_they_do_not_flatter() {
    let found = findings(20, |k, name| {
        let c = 2 + k / 10;
        let ptas = with!(row(name, "ptas", 90 - 10 * c, 100); eps: Some(0.5), certified: Some(k > 0), seconds: Some(3e-3), details: grid_details(usize::from(k < 6), None));
        let runs = [row(name, "jackson", 70, 100), row(name, "earliest-finish", 50, 100), ptas, exact(name)];
        runs.map(|row| with!(row; c)).into()
    });
    let expected = [
        "80 runs on 20 instances; the optimum is proved on 20 of them.",
        "Of the greedy rules that ran, jackson does best. Its mean ratio is 0.700 and its worst 0.700.",
        "ptas ε=0.5: its mean ratio is 0.650 and its worst 0.600. It certified 1 − ε on 19 of 20 runs. The \
         reductions changed nothing in 14 of 20 runs, which were then exact searches. Against jackson it wins 0, \
         ties 10 and loses 10. It is 3.00 times slower than exact (geometric mean).",
        "ptas searches where the paper fills a table, so the paper's time bound does not apply.",
        "exact proves 20 of 20 optima. Its median run takes 1.00 ms and its longest 1.00 ms.",
        "From c = 2 to 3, on tight, the largest clear change of a mean ratio is that of ptas ε=0.5: from 0.700 to 0.600.",
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_tie_is_no_win_and_nor_is_a_lead_within_the_noise() {
    let rules = |count, other: fn(usize) -> usize| {
        let runs =
            |k, name: &str| vec![row(name, "jackson", 80, 100), row(name, "earliest-finish", other(k), 100)];
        findings(count, runs).remove(1)
    };
    assert!(rules(20, |_| 80).contains("jackson and earliest-finish tie on every instance"));
    assert!(rules(20, |k| [70, 91][k % 2]).contains("cannot tell"));
    assert!(rules(3, |_| 90).contains("cannot tell"));
    assert!(rules(20, |_| 90).contains("earliest-finish does best"));
}

#[test]
fn a_difference_within_the_noise_is_no_change_and_no_lead_in_time() {
    let found = findings(40, |k, name| {
        let own =
            with!(row(name, "mine", 70 + 20 * (k % 2) + k / 20, 100); seconds: Some([0.5e-3, 2.1e-3][k % 2]));
        [own, exact(name)].map(|row| with!(row; c: 2 + k / 20)).into()
    });
    assert!(found[1].ends_with("Its time cannot be told from that of exact."), "{found:?}");
    assert!(found[3].ends_with("no mean ratio shows a clear change."), "{found:?}");
}

#[test]
fn a_rule_that_is_enough_on_a_few_instances_is_said_to_be_so() {
    let family = |k| if k < 2 { "small" } else { "large" }.into();
    let found = findings(12, |k, name| vec![with!(row(name, "jackson", 99, 100); family: family(k))]);
    assert!(
        found[2].ends_with("small (jackson 0.990; only 2 instances) and large (jackson 0.990)."),
        "{found:?}"
    );
}

#[test]
fn it_is_said_if_no_rule_is_enough_anywhere() {
    let found = findings(4, |k, name| vec![with!(row(name, "jackson", 97, 100); family: k.to_string())]);
    assert_eq!(found[2], "No greedy rule that ran averages 0.98 or more on any family.");
}

#[test]
fn a_programs_start_up_is_not_called_its_speed() {
    let portrait = |whole| {
        let program =
            |name: &str| with!(row(name, "mine", 9, 100); whole_process: Some(whole), seconds: Some(1.0));
        findings(20, |_, name| vec![program(name), exact(name)]).remove(1)
    };
    assert!(portrait(true).contains("start-up included") && !portrait(true).contains("slower"));
    assert!(portrait(false).contains("1000 times slower"));
}

#[test]
fn the_table_is_said_to_have_left_its_root_or_not() {
    let table =
        |k, name: &str| vec![with!(row(name, "ptas-table", 9, 10); details: grid_details(1, Some(k / 3)))];
    let found = findings(4, table).join(" ");
    assert!(found.contains("1 of 4 left the root") && !found.contains("searches"), "{found}");
}

#[test]
fn only_a_certificate_that_passed_is_counted() {
    let runs =
        |k: usize, name: &str| vec![with!(exact(name); proof_checked: [Some(true), Some(false), None][k])];
    assert!(findings(3, runs)[0].ends_with("passed the checker: 1 of 3."));
}

#[test]
fn with_weights_the_heavier_schedule_wins_though_it_has_fewer_jobs() {
    let runs =
        |_, name: &str| vec![weighted(name, "jackson", 9, 20.0, 50.0), weighted(name, "mine", 2, 40.0, 50.0)];
    let found = findings(3, runs);
    assert!(
        found[0].contains("proved on 3 of them. By weight") && found[2].contains("wins 3, ties 0"),
        "{found:?}"
    );
}
