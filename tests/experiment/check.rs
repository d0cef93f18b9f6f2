use crate::lab::{Lab, SMALL, shift_throughput};

fn swept() -> Lab {
    let lab = Lab::new();
    lab.run(0, &format!("{SMALL} --out a"));
    lab
}

/// After a deliberate change to a solver: `cargo run -- check crates/lab/src/check/baseline --update`.
#[test]
fn the_embedded_baseline_passes_in_an_empty_folder() {
    let lab = Lab::new();
    assert!(lab.run(0, "check").out.contains("check passed"));
    assert_eq!(std::fs::read_dir(lab.path("")).unwrap().count(), 0);
    lab.refuses("check --update", "name a result folder");
}

#[test]
fn a_throughput_raised_by_hand_fails_until_the_new_rows_are_accepted() {
    let lab = swept();
    let rows = lab.steady_rows("a");
    lab.edit_rows("a", |rows| shift_throughput(&mut rows[0], 1));
    let said = lab.run(1, "check a").out;
    assert!(
        said.contains("jackson on tight-n8-c2-m1-load1.5-r1") && said.contains("throughput fell"),
        "{said}"
    );
    lab.run(0, "check a --update");
    assert_eq!(lab.steady_rows("a"), rows);
    assert!(lab.run(0, "check a").out.contains("80 runs, 0 faults, 0 gains"));
}

#[test]
fn a_gain_passes_and_a_missing_row_or_a_changed_instance_does_not() {
    let lab = swept();
    lab.edit_rows("a", |rows| shift_throughput(&mut rows[0], -1));
    assert!(lab.run(0, "check a").out.contains("gain: jackson"));
    lab.edit_rows("a", |rows| drop(rows.remove(0)));
    assert!(lab.run(1, "check a").out.contains("row missing"));
    lab.edit_rows("a", |rows| drop(rows[0].insert("instance_hash".into(), "h0".into())));
    assert!(lab.run(1, "check a").out.contains("instance changed"));
}

#[test]
fn against_compares_a_newer_folder_with_an_older_one() {
    let lab = swept();
    lab.copy("a", "worse");
    lab.edit_rows("worse", |rows| shift_throughput(&mut rows[0], -1));
    assert!(lab.run(1, "check worse --against a").out.contains("throughput fell"));
    assert!(lab.run(0, "check a --against worse").out.contains("1 gain"));
}

#[test]
fn a_folder_of_another_version_is_checked_but_not_one_of_another_format() {
    let lab = swept();
    lab.edit_provenance("a", |provenance| provenance["solver_version"] = "older".into());
    lab.run(0, "check a");
    lab.edit_provenance("a", |provenance| provenance["format"] = 4.into());
    lab.refuses("check a", "upgrade");
}
