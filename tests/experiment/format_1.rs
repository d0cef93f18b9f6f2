//! `format-1/` was written by version 0.1.0. Every later release must open it, so it is never rewritten.

use crate::lab::Lab;

fn with_fixture() -> Lab {
    let lab = Lab::new();
    lab.copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/experiment/format-1"), "old");
    lab
}

#[test]
fn it_is_plotted() {
    let lab = with_fixture();
    lab.run(0, "plot old");
    assert!(lab.read("old/summary.csv").contains("narrow"));
}

#[test]
fn it_is_checked_and_its_instances_and_optima_are_the_same_today() {
    let said = String::from_utf8(with_fixture().command("check old").output().unwrap().stdout).unwrap();
    // A later release may break a tie or draw an offset differently, and nothing else.
    let mut faults = said.lines().filter(|line| line.starts_with("fault"));
    assert!(said.contains(": 24 runs") && faults.all(|line| line.contains("throughput fell")), "{said}");
}

#[test]
fn it_is_merged_with_its_rows_and_its_version_kept() {
    let lab = with_fixture();
    lab.run(0, "merge old --no-report --out new");
    let (old, new) = (lab.rows("old"), lab.rows("new"));
    assert_eq!(old.len(), new.len());
    assert!(old.iter().zip(&new).all(|(old, new)| old.iter().all(|(column, cell)| new[column] == *cell)));
    assert!(new.iter().all(|row| row["weighted"] == "false" && row["weight"].is_empty()));
    assert_eq!(lab.provenance("new")["format"], 3);
    lab.run(0, "check new --against old");
    assert_eq!(lab.provenance("new")["solver_version"], lab.provenance("old")["solver_version"]);
}

#[test]
fn it_takes_no_rows_of_another_version_or_budget() {
    with_fixture().refuses("sweep --config old/experiment.toml --budget 1e8 --out old", "cannot be mixed");
}

#[test]
fn its_sweep_goes_on_beside_its_rows_on_request_and_says_so() {
    let lab = with_fixture();
    lab.edit_rows("old", |rows| rows.truncate(20));
    lab.edit_provenance("old", |provenance| provenance["complete"] = false.into());
    let (old, version) = (lab.rows("old"), lab.provenance("old")["solver_version"].clone());
    let line = "sweep --config old/experiment.toml --out old --no-report";
    lab.refuses(line, "--mix-versions");
    let said = lab.run(0, &format!("{line} --mix-versions")).err;
    assert!(said.contains("20 reused from old, 4 to run") && said.contains("other versions"), "{said}");
    let new = lab.rows("old");
    assert!(old.iter().zip(&new).all(|(old, new)| old.iter().all(|(column, cell)| new[column] == *cell)));
    let provenance = lab.provenance("old");
    assert_eq!(
        (new.len(), &provenance["format"], &provenance["earlier_versions"][0]),
        (24, &3.into(), &version)
    );
    assert!(lab.run(0, line).err.contains("other versions"));
}

#[test]
fn a_users_family_keeps_its_place_among_the_shards_though_its_name_is_now_built_in() {
    let lab = Lab::new();
    for name in ["dps", "bays"] {
        lab.run(0, &format!("generate --family tight --show -o {name}.toml"));
    }
    lab.run(0, "sweep --family dps.toml,bays.toml --n 5 --c 2 --seeds 1 --algo jackson --no-report --out a");
    assert_eq!(Vec::from_iter(lab.rows("a").iter().map(|row| row["family"].clone())), ["bays", "dps"]);
}
