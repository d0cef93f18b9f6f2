use super::*;
use crate::settle::settle;
use model::{Instance, Schedule};
use solve::{Options, Outcome, SolveError, Solver, Status, Stop, algorithm};

/// A greedy run of 6 and an exact one of 8, after `change`.
fn rows(change: impl FnOnce(&mut Vec<Row>)) -> Vec<Row> {
    let run = |name, throughput| Row {
        instance_hash: "h1".into(),
        throughput: Some(throughput),
        ..Row::blank("x", name, Status::Ok)
    };
    let mut rows = vec![run("greedy", 6), Row { upper_bound: Some(8), ..run("exact", 8) }];
    change(&mut rows);
    settle(&mut rows, None);
    rows
}

fn found(old: &[Row], new: &[Row], pairing: Pairing) -> String {
    let findings = compare(old, new, pairing);
    findings
        .iter()
        .map(|finding| format!("{:?}: {}", finding.kind, finding.text))
        .collect::<Vec<_>>()
        .join("\n")
}

fn after(change: impl FnOnce(&mut Vec<Row>)) -> String {
    found(&rows(|_| ()), &rows(change), Pairing::Rerun)
}

#[test]
fn work_and_time_may_move_freely() {
    assert_eq!(after(|rows| (rows[1].work, rows[1].seconds) = (Some(9), Some(9.0))), "");
}

#[test]
fn a_fall_fails_and_a_gain_passes() {
    assert_eq!(after(|rows| rows[0].throughput = Some(5)), "Fault: throughput fell from 6 to 5");
    assert_eq!(after(|rows| rows[0].throughput = Some(7)), "Gain: throughput rose from 6 to 7");
}

#[test]
fn each_kind_of_fault_is_named() {
    type Change = fn(&mut Vec<Row>);
    let changes: [(Change, &str); 9] = [
        (
            |rows| (rows[1].throughput, rows[1].upper_bound) = (Some(9), Some(9)),
            "proved optimum changed from 8 to 9",
        ),
        (
            |rows| (rows[1].throughput, rows[1].upper_bound) = (Some(9), Some(9)),
            "bound broken: an old bound of 8",
        ),
        (
            |rows| (rows[1].throughput, rows[1].upper_bound) = (Some(7), Some(7)),
            "bound broken: a new bound of 7",
        ),
        (|rows| rows[1].upper_bound = Some(9), "the optimum 8 is no longer proved"),
        (|rows| rows[0].guarantee = Some(0.8), "guarantee broken"),
        (|rows| (rows[0].status, rows[0].throughput) = (Status::Error, None), "run failed"),
        (
            |rows| (rows[0].status, rows[0].throughput) = (Status::Skipped, None),
            "throughput fell from 6 to none",
        ),
        (|rows| drop(rows.remove(0)), "row missing"),
        (|rows| rows.push(Row { algorithm: "other".into(), ..rows[0].clone() }), "row missing"),
    ];
    for (change, text) in changes {
        assert!(after(change).contains(&format!("Fault: {text}")), "{text}: {}", after(change));
    }
}

#[test]
fn a_changed_instance_is_reported_as_such_and_as_nothing_else() {
    let findings = after(|rows| {
        rows.iter_mut().for_each(|row| row.instance_hash = "h2".into());
        rows[0].throughput = Some(1);
    });
    assert!(findings.starts_with("Fault: instance changed") && findings.lines().count() == 1, "{findings}");
}

#[test]
fn a_lost_certificate_fails() {
    let certified = |certified| rows(|rows| rows[0].certified = Some(certified));
    assert_eq!(
        found(&certified(true), &certified(false), Pairing::Rerun),
        "Fault: guarantee no longer certified"
    );
}

#[test]
fn runs_that_the_clock_cut_both_times_do_not_fail() {
    let cut =
        |throughput| rows(|rows| (rows[0].status, rows[0].throughput) = (Status::Timeout, Some(throughput)));
    assert!(found(&cut(6), &cut(5), Pairing::Rerun).starts_with("Note"));
    assert!(found(&rows(|_| ()), &cut(5), Pairing::Rerun).starts_with("Fault"));
}

#[test]
fn another_folder_may_have_more_runs() {
    let wider = rows(|rows| rows.push(Row { algorithm: "other".into(), ..rows[0].clone() }));
    assert_eq!(found(&rows(|_| ()), &wider, Pairing::Folders), "Note: a new run");
}

#[test]
fn a_ratio_raised_by_hand_fails() {
    let mut old = rows(|_| ());
    old[0].ratio = Some(0.9);
    assert!(found(&old, &rows(|_| ()), Pairing::Rerun).starts_with("Fault: the stored ratio 0.9"));
}

/// `jackson`, but it forgets its last job.
struct Forgetful;

impl Solver for Forgetful {
    fn name(&self) -> &str {
        "jackson"
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let whole = algorithm("jackson").unwrap().solve(instance, options, stop)?.schedule;
        Ok(Outcome::new(Schedule::new(whole.placements()[..whole.throughput() - 1].to_vec())))
    }
}

#[test]
fn the_baseline_catches_a_solver_that_was_made_worse() {
    let mut folder = baseline().unwrap();
    folder.plan.algorithms = vec!["jackson".into()];
    let rerun = Rerun { grid: Grid::new(folder.plan, &[&Forgetful]).unwrap(), shard: Shard::WHOLE };
    let rows = rerun.run(&Crew::default()).unwrap().unwrap();
    let findings = compare(&folder.rows, &rows, Pairing::Rerun);
    assert_eq!(
        findings.iter().filter(|finding| finding.text.starts_with("throughput fell")).count(),
        rows.len()
    );
}

#[test]
fn the_baseline_holds_only_runs_that_end_by_themselves() {
    let rows = baseline().unwrap().rows;
    assert!(rows.len() > 100 && rows.iter().all(|row| row.status == Status::Ok && row.optimum.is_some()));
}
