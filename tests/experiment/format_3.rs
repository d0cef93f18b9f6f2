//! `format-3/` has settings, repeats, groups, published values and traces. Every later release must open
//! it, so it is never rewritten.

use throughput_lab::SweepResults;

use crate::lab::Lab;

fn with_fixture() -> Lab {
    let lab = Lab::new();
    lab.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/experiment/format-3"), "old");
    lab
}

#[test]
fn it_opens_with_its_traces_and_is_plotted() {
    let lab = with_fixture();
    let results = SweepResults::open(lab.path("old")).unwrap();
    let exact = &results.rows()[7];
    assert_eq!(
        (exact.group.as_str(), exact.best_known, exact.known_source.as_str()),
        ("test", Some(7.0), "Bo 2021")
    );
    let steps: Vec<_> = exact.trace.iter().map(|step| (step.value, step.bound)).collect();
    assert_eq!(steps, [(9.0, Some(14.0)), (9.0, Some(10.0)), (10.0, Some(10.0))]);
    lab.run(0, "plot old --formats svg");
    assert!(lab.read("old/summary.csv").contains("ptas-table"));
}

#[test]
fn its_plan_gives_the_same_instances_seeds_and_optima_today() {
    let lab = with_fixture();
    lab.run(0, "sweep --config old/experiment.toml --no-report --out new");
    for column in ["instance_hash", "settings", "repeat", "seed", "group", "best_known", "optimum"] {
        let cells = |dir| lab.rows(dir).iter().map(|row| row[column].clone()).collect::<Vec<_>>();
        assert_eq!(cells("old"), cells("new"), "{column}");
    }
}

#[test]
fn it_is_merged_with_every_cell_and_trace_kept() {
    let lab = with_fixture();
    lab.run(0, "merge old --no-report --out new");
    let rows = |dir| SweepResults::open(lab.path(dir)).unwrap().rows().to_vec();
    assert_eq!((rows("new").len(), rows("new")), (12, rows("old")));
}
