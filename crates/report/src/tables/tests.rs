use lab::Row;
use model::with;
use solve::Status;

use super::*;
use crate::report::plain;
use crate::testing::{row, study};

fn named_table(rows: &[Row], name: &str) -> Table {
    all(&Ranking::of(&study(rows)), "").into_iter().find(|table| table.name == name).expect(name)
}

#[test]
fn the_terminal_table_marks_bounds_counts_failures_and_sets_faster_machines_apart() {
    let rows = [
        with!(row("i", "bicriteria", 12, 10); speed: Some(1.5)),
        with!(row("i", "exact", 10, 10); upper_bound: Some(10)),
        with!(row("j", "exact", 9, 10); optimum: None, status: Status::Budget),
        with!(row("i", "peer", 8, 10); claimed_bound: Some(8), claim_refuted: Some(true)),
        Row::blank("j", "peer", Status::Error),
    ];
    let expected = "\
algorithm             runs  mean ratio   worst  median time  score  mean rank  proofs  beats  remarks
exact                    2      ≥0.950  ≥0.900     ≥1.00 ms  0.950       1.00     1/2  none   1 proved optimal, 1 budget
peer                     2       0.800   0.800      1.00 ms  0.400       2.00     0/2  none   1 with a REFUTED bound, 1 error

On faster machines, compared with normal speed:
bicriteria speed=1.5     1       1.200   1.200      1.00 ms

exact is first with a score of ≥0.950, but no difference can be significant on only 2 instances.
";
    let text = plain([study(&rows)].iter(), false);
    assert!(text.starts_with(expected), "{text}");
    assert!(text.contains("≥: some optima are unproved") && text.contains(caveats::STOPPED_TIME));
}

#[test]
fn each_instance_has_its_best_in_bold_its_records_and_any_value_above_its_bound() {
    let known = |row: Row| with!(row; best_known: Some(17.0), known_bound: Some(19.0));
    let runs =
        [("i", "a", 18), ("i", "a", 15), ("i", "b", 17), ("j", "a", 16), ("j", "a", 16), ("j", "b", 20)];
    let rows = runs.map(|(instance, name, jobs)| known(row(instance, name, jobs, 20)));
    let table = named_table(&rows, "instances");
    let markdown = table.markdown().replace(' ', "");
    for line in [
        "|instance|m|knownvalue|knownbound|optimum|bbest|btime|abest|amean|atime|",
        r"|i|1|17|19|20|17|1.00ms|**18\***|16.5|1.00ms|",
        "|j|1|17|19|20|**20!!**|1.00ms|16|16.0|1.00ms|",
    ] {
        assert!(markdown.contains(line), "{line} in {markdown}");
    }
    assert!(table.latex("x").contains(r"\textbf{18{*}}") && table.latex("x").contains(r"\cmidrule(l){8-10}"));
    assert!(caveats::alarms(&study(&rows))[0].contains("ABOVE THE KNOWN BOUND"));
}

#[test]
fn a_table_of_many_algorithms_goes_on_in_further_latex_tables() {
    let rows = Vec::from_iter((0..12).map(|k| row("i", &format!("rule-{k}"), 5, 10)));
    let latex = named_table(&rows, "instances").latex("x");
    assert!(
        latex.contains("tab:x:instances-2}")
            && (0..12).all(|k| latex.matches(&format!("{{rule-{k}}}")).count() == 1)
    );
}

#[test]
fn an_interval_that_reaches_below_the_worst_run_says_why() {
    let explains = |jobs: fn(usize) -> usize| {
        let rows = Vec::from_iter((0..12).map(|k| row(&k.to_string(), "a", jobs(k), 100)));
        named_table(&rows, "algorithms").notes.iter().any(|note| note.contains("below the worst run"))
    };
    assert!(explains(|_| 100) && !explains(|k| 60 + 3 * k));
}

#[test]
fn cpu_time_and_memory_are_shown_where_they_are_recorded() {
    let rows = [
        with!(row("i", "a", 5, 10); cpu_seconds: Some(2.0), peak_memory: Some(3 << 20)),
        row("i", "b", 5, 10),
    ];
    let expected = "algorithm  median time  median CPU time  peak memory\n\
                    a              1.00 ms           2.00 s      3.0 MiB\n\
                    b              1.00 ms";
    assert_eq!(named_table(&rows, "effort").plain(), expected);
}

#[test]
fn records_keep_every_digit_and_say_which_numbers_are_lower_bounds() {
    let rows = [with!(row("i", "a", 2, 3); optimum: None), row("i", "b", 1, 3)];
    let records = named_table(&rows, "algorithms").data("x").records;
    assert_eq!((&records[0]["mean ratio"], &records[0]["runs"]), (&(2.0 / 3.0).into(), &1.into()));
    assert_eq!([0, 1].map(|at| records[at]["mean ratio is lower bound"] == true), [true, false]);
    let ranked = standings(&Ranking::of(&study(&rows)));
    assert!(ranked[0]["algorithm"] == "a" && ranked[1]["p_against_first"] == 1.0);
}
