use std::fs;

use crate::lab::{Lab, SMALL};

const JOBS: &str = "id,release,deadline,processing\n1,0,10,10\n2,1,4,2\n3,5,9,3\n";

#[test]
fn a_sweep_writes_a_whole_folder_and_says_when_it_reuses_it() {
    let lab = Lab::new();
    let line = "sweep --family tight --n 12 --c 2..3 --eps 0.2 --seeds 2";
    let first = lab.run(0, line);
    let dir = first.out.lines().last().unwrap().strip_prefix("results: ").unwrap();
    assert!(dir.starts_with("results") && first.out.contains("earliest-finish"));
    for name in ["experiment.toml", "provenance.json", "summary.csv", "figures", "report.html"] {
        assert!(lab.path(dir).join(name).exists(), "{name}");
    }
    let rows = lab.rows(dir);
    assert_eq!(rows.len(), 20);
    for row in &rows {
        let number = |column: &str| row[column].parse::<f64>().unwrap();
        assert_eq!(number("ratio"), number("throughput") / number("optimum"));
        assert_eq!(row["certified"] == "true", row["algorithm"] == "ptas");
    }

    assert!(lab.run(0, &format!("{line} --no-report")).err.contains("all reused"));
    assert_eq!(lab.rows(dir), rows);
    assert!(!lab.run(0, &format!("{line} --seed 1 --no-report")).out.contains(dir));
}

#[test]
fn rows_depend_on_neither_the_threads_nor_the_rest_of_the_grid() {
    let lab = Lab::new();
    lab.run(0, &format!("{SMALL} --jobs 1 --out one"));
    lab.run(0, &format!("{SMALL} --jobs 3 --out three"));
    lab.run(0, "sweep --family heavy --n 12 --c 2 --seeds 1 --no-report --out part");
    let whole = lab.steady_rows("one");
    assert_eq!(whole, lab.steady_rows("three"));
    assert!(lab.steady_rows("part").iter().all(|row| whole.contains(row)));
    let hashes: std::collections::BTreeSet<_> = whole.iter().map(|row| &row["instance_hash"]).collect();
    assert_eq!(hashes.len(), 16);
}

#[test]
fn bad_usage_is_refused_before_anything_is_written() {
    let lab = Lab::new();
    lab.write("short.csv", "id,release,deadline\n1,0,5\n");
    for (flags, cause) in [
        ("--eps 0", "eps must be above 0"),
        ("--c 4..2", "backwards"),
        ("--family tihgt", "built-in families are"),
        ("--algo best", "choose from"),
        ("--set tight_shar=1", "tight_share"),
        ("--shard 0/3", "count from 1"),
        ("--seeds 1e9", "limit"),
        ("--jobs 0", "--jobs"),
        ("--instances short.csv", "short.csv"),
        ("--config none.toml", "none.toml"),
        ("--out short.csv/inside", "cannot write"),
    ] {
        lab.refuses(&format!("sweep {flags}"), cause);
    }
    lab.run(0, "sweep --dry-run");
    assert_eq!(fs::read_dir(lab.path("")).unwrap().count(), 1);
}

#[test]
fn a_folder_of_other_things_loses_none_of_them() {
    let lab = Lab::new();
    lab.write("mine/experiment.toml", "n = 5 # my own notes\n");
    lab.refuses("sweep --config mine/experiment.toml --out mine", "would be overwritten");
    assert_eq!(lab.read("mine/experiment.toml"), "n = 5 # my own notes\n");
    assert_eq!(fs::read_dir(lab.path("mine")).unwrap().count(), 1);
    lab.write("data/a.csv", JOBS);
    lab.refuses("sweep --instances data --out data/", "both the instances and the output");
}

#[test]
fn a_setting_that_nothing_reads_draws_a_warning_even_when_quiet() {
    let said = Lab::new().run(0, &format!("{SMALL} --algo jackson --lambda 3 --quiet"));
    assert_eq!(
        (&said.out[..], &said.err[..]),
        ("", "warning: lambda is set, but changes no run of this sweep\n")
    );
}

#[test]
fn a_cut_run_is_kept_with_a_ratio_over_its_bound() {
    let lab = Lab::new();
    lab.run(
        0,
        "sweep --family heavy --n 300 --c 4 --m 2 --seeds 1 --algo exact --budget 1 --no-report --out cut",
    );
    let row = &lab.rows("cut")[0];
    let number = |column: &str| row[column].parse::<f64>().unwrap();
    assert_eq!((&row["status"][..], &row["optimum"][..]), ("budget", ""));
    assert_eq!(number("ratio"), number("throughput") / number("upper_bound"));
}

#[test]
fn a_parameter_is_an_axis_for_the_families_that_have_it() {
    let lab = Lab::new();
    lab.run(0, "sweep --family tight,mixed --set tight_share=1,0 --n 9 --c 2 --seeds 1 --algo jackson --no-report --out a");
    let cells: Vec<_> =
        lab.rows("a").iter().map(|row| format!("{} {}", row["family"], row["parameters"])).collect();
    assert_eq!(cells, ["tight ", "mixed tight_share=0", "mixed tight_share=1"]);
}

/// A sweep over a user's family and files, whose originals are then removed.
fn sweep_of_own_files(lab: &Lab) {
    lab.write(
        "in/my family.toml",
        &lab.run(0, "generate --family mixed --show").out.replace("[1, 4]", "[1, 2]"),
    );
    lab.write("in/data/=1+1.txt", "2 1 4\n10 0 10\n3 5 9\n");
    lab.write("in/data/50%_x's.txt", "4 0 4\n4 0 4\n");
    lab.write(
        "in/plan.toml",
        "family = 'my family.toml'\ninstances = 'data'\nn = 20\nc = 2\nm = [1, 2]\nseeds = 1\nseed = 7\nlambda = 2\n\
         gap = 0.25\nalgo = 'jackson,ptas,exact'\n[parameters]\ntight_share = 0.9\n[read]\ncolumns = 'p,r,d'",
    );
    lab.run(0, "sweep --config in/plan.toml --no-report --out first");
    fs::remove_dir_all(lab.path("in")).unwrap();
    fs::rename(lab.path("first"), lab.path("moved")).unwrap();
}

#[test]
fn a_folders_plan_runs_again_anywhere_without_the_users_files() {
    let lab = Lab::new();
    sweep_of_own_files(&lab);
    lab.run(0, "sweep --config moved/experiment.toml --no-report --out again");
    assert_eq!(lab.steady_rows("again"), lab.steady_rows("moved"));
    assert_eq!(lab.read("again/experiment.toml"), lab.read("moved/experiment.toml"));
    assert!(lab.rows("again").iter().any(|row| row["instance"] == "'=1+1.txt" && row["n"] == "3"));
}

#[cfg(unix)]
#[test]
fn the_command_printed_for_a_row_gives_that_row() {
    let lab = Lab::new();
    sweep_of_own_files(&lab);
    let rows = lab.rows("moved");
    lab.edit_rows("moved", |rows| rows.iter_mut().for_each(|row| crate::lab::shift_throughput(row, 100)));
    let said = lab.run(1, "check moved --all").out;
    let lines: Vec<_> = said.lines().collect();
    let falls: Vec<_> = lines.windows(2).filter(|pair| pair[0].contains("throughput fell")).collect();
    assert_eq!(falls.len(), rows.len());
    for pair in falls {
        let output = lab.shell(&format!("{} --json", pair[1]));
        let answer: serde_json::Value = serde_json::from_slice(&output.stdout).expect(pair[1]);
        assert!(pair[0].ends_with(&format!(" to {}", answer["throughput"])), "{pair:?}");
    }
}
