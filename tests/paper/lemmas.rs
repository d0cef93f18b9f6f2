use std::collections::HashMap;
use std::fs;
use std::path::Path;

use tempfile::tempdir;

use crate::{run, solve, succeed};

const SMALL: &str = "lemmas --family tight,loose --n 16 --lambda 2,3,10 --seeds 2 --offsets 8";

fn rows(path: &Path) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

fn number(row: &HashMap<String, String>, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn every_step_loses_less_than_the_paper_allows_on_any_number_of_threads() {
    let folder = tempdir().unwrap();
    let dir = folder.path();
    succeed(dir, &format!("{SMALL} --out one --jobs 1"));
    succeed(dir, &format!("{SMALL} --out two --jobs 2"));
    for file in ["lemmas.json", "draws.csv", "losses.csv", "losses.svg"] {
        assert_eq!(
            fs::read(dir.join("one").join(file)).unwrap(),
            fs::read(dir.join("two").join(file)).unwrap()
        );
    }
    let losses = rows(&dir.join("one/losses.csv"));
    assert_eq!(losses.len(), 2 * 3 * 3);
    assert!(
        losses.iter().all(|row| row["unproved"] == "0" && number(row, "mean_loss") <= number(row, "bound"))
    );
    assert!(losses.iter().any(|row| number(row, "mean_loss") > 0.05));
}

#[test]
fn a_row_can_be_made_again_with_generate_and_solve() {
    let folder = tempdir().unwrap();
    let dir = folder.path();
    succeed(dir, &format!("{SMALL} --out out"));
    let draws = rows(&dir.join("out/draws.csv"));
    let row = draws.iter().rfind(|row| row["original"] != row["trimmed"]).unwrap();
    succeed(
        dir,
        &format!("generate --family {} --n 16 --c 3 --seed {} -o jobs.csv", row["family"], row["seed"]),
    );
    let ptas =
        solve(dir, &format!("jobs.csv --algo ptas --lambda {} --seed {}", row["lambda"], row["grid_seed"]));
    assert_eq!(
        [ptas["offset"].to_string(), ptas["throughput"].to_string()],
        [&*row["offset"], &*row["trimmed"]]
    );
    assert_eq!(solve(dir, "jobs.csv")["throughput"].to_string(), row["original"]);
}

#[test]
fn solves_that_were_not_proved_are_counted_and_shown() {
    let folder = tempdir().unwrap();
    let output = run(folder.path(), &format!("{SMALL} --budget 100 --out out"));
    let unproved =
        rows(&folder.path().join("out/draws.csv")).iter().filter(|row| row["proved"] == "false").count();
    assert!(output.status.success() && unproved > 0);
    assert!(String::from_utf8_lossy(&output.stderr).contains(&format!("on {unproved} of 96 grids")));
}

#[test]
fn a_folder_that_holds_something_else_is_left_alone() {
    let folder = tempdir().unwrap();
    let dir = folder.path();
    let tiny = "lemmas --family tight --n 5 --lambda 2 --seeds 1 --offsets 1";
    succeed(dir, &format!("{tiny} --out out"));
    succeed(dir, &format!("{tiny} --out out"));
    let before = fs::read(dir.join("out/draws.csv")).unwrap();
    fs::create_dir(dir.join("mine")).unwrap();
    fs::write(dir.join("mine/draws.csv"), "mine").unwrap();
    for arguments in ["--seed 1 --out out", "--out mine", "--out mine/draws.csv"] {
        assert_eq!(run(dir, &format!("{tiny} {arguments}")).status.code(), Some(2), "{arguments}");
    }
    assert_eq!(fs::read(dir.join("out/draws.csv")).unwrap(), before);
    assert_eq!(fs::read_dir(dir.join("mine")).unwrap().count(), 1);
    assert_eq!(fs::read_to_string(dir.join("mine/draws.csv")).unwrap(), "mine");
}

#[test]
fn a_bad_flag_is_refused_before_any_folder_is_made() {
    let folder = tempdir().unwrap();
    let cases = [
        ("--lambda 1", "lambda must be"),
        ("--lambda 5..2", "backwards"),
        ("--offsets 0", "--offsets"),
        ("--n 0", "--n"),
        ("--m 0", "machines"),
        ("--family tight,tight", "two families"),
        ("--family nowhere", "nowhere"),
        ("--seeds 18446744073709551615", "more than"),
    ];
    for (flags, cause) in cases {
        let output = run(folder.path(), &format!("lemmas {flags}"));
        assert_eq!(output.status.code(), Some(2), "{flags}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{flags}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
