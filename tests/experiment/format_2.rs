//! `format-2/` has weights, windows and checked certificates. Every later release must open it, so it is never rewritten.

use crate::lab::{Cells, Lab};

fn with_fixture() -> Lab {
    let lab = Lab::new();
    lab.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/experiment/format-2"), "old");
    lab
}

#[test]
fn it_is_plotted() {
    let lab = with_fixture();
    lab.run(0, "plot old");
    assert!(lab.read("old/summary.csv").contains("visits"));
}

#[test]
fn it_is_checked_and_its_instances_and_optima_are_the_same_today() {
    let said = String::from_utf8(with_fixture().command("check old").output().unwrap().stdout).unwrap();
    // A later release may break a tie or draw an offset differently, and nothing else.
    let mut faults = said.lines().filter(|line| line.starts_with("fault"));
    assert!(said.contains(": 18 runs") && faults.all(|line| line.contains(" fell")), "{said}");
}

#[test]
fn it_is_merged_with_every_cell_kept() {
    let lab = with_fixture();
    lab.run(0, "merge old --no-report --out new");
    let (old, new) = (lab.rows("old"), lab.rows("new"));
    assert_eq!((old.len(), new.len()), (18, 18));
    assert!(old.iter().zip(&new).all(|(old, new)| old.iter().all(|(column, cell)| new[column] == *cell)));
}

#[test]
fn it_takes_further_repeats_and_its_own_rows_stay_as_the_first() {
    let lab = with_fixture();
    let old = lab.rows("old");
    let line = "sweep --config old/experiment.toml --mix-versions --no-report --out old --repeats 2";
    let algorithms =
        old.iter().map(|row| row["algorithm"].as_str()).chain(["ptas"]).collect::<Vec<_>>().join(",");
    assert!(lab.run(0, &format!("{line} --algo {algorithms}")).err.contains("18 reused"));
    let new = lab.rows("old");
    let is_kept = |old: &Cells, new: &Cells| {
        new["repeat"] == "1" && old.iter().all(|(column, cell)| new[column] == *cell)
    };
    assert!(
        old.iter().all(|old| new.iter().any(|new| is_kept(old, new) && new["primal_integral"].is_empty()))
    );
    assert!(new.iter().any(|row| row["repeat"] == "2"));
}
