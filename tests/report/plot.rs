use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use tempfile::tempdir;

use crate::{read, run, stderr, stdout};

const SWEEP: &str = "sweep --family tight --n 20 --c 3 --seeds 4 --algo jackson,exact --out out";

fn records(dir: &Path, name: &str) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_path(dir.join(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

#[test]
fn plot_gives_the_sweeps_report_again_from_the_rows_alone() {
    let dir = tempdir().unwrap();
    let table = stdout(run(dir.path(), SWEEP).success());
    let out = dir.path().join("out");
    let names =
        ["report.html", "summary.csv", "figures/ratio-vs-c.svg", "figures/time-vs-n.csv", "tables/pairs.tex"];
    let before = names.map(|name| read(&out, name));
    names.iter().for_each(|name| fs::remove_file(out.join(name)).unwrap());

    let again = stdout(run(dir.path(), "plot out").success());
    assert_eq!(names.map(|name| read(&out, name)), before);
    assert_eq!(again.lines().take(3).collect::<Vec<_>>(), table.lines().take(3).collect::<Vec<_>>());
    assert!(!before[0].contains("src=") && !before[0].contains("<link"), "the page fetches nothing");

    let runs = records(&out, "runs.csv");
    let ratios = runs
        .iter()
        .filter(|row| row["algorithm"] == "jackson")
        .map(|row| row["ratio"].parse::<f64>().unwrap());
    let mean: f64 = records(&out, "summary.csv")[0]["mean_ratio"].parse().unwrap();
    assert!(mean < 1.0 && (mean - ratios.sum::<f64>() / 4.0).abs() < 1e-6, "{mean}");
}

#[test]
fn a_figure_whose_rows_are_gone_goes_too_and_the_users_own_stays() {
    let dir = tempdir().unwrap();
    run(dir.path(), SWEEP).success();
    let out = dir.path().join("out");
    assert!(out.join("figures/profile-time.png").exists());
    fs::write(out.join("figures/ratio-vs-mine.svg"), "mine").unwrap();
    let kept: String =
        read(&out, "runs.csv").split_inclusive('\n').filter(|line| !line.contains(",jackson,")).collect();
    fs::write(out.join("runs.csv"), kept).unwrap();

    run(dir.path(), "plot out").success();
    assert!(!out.join("figures/profile-time.png").exists() && !out.join("tables/pairs.md").exists());
    assert_eq!(read(&out, "figures/ratio-vs-mine.svg"), "mine");
}

#[test]
fn a_name_stays_text_in_every_file_of_the_report() {
    let dir = tempdir().unwrap();
    run(dir.path(), SWEEP).success();
    let out = dir.path().join("out");
    fs::write(out.join("runs.csv"), read(&out, "runs.csv").replace(",jackson,", ",'=<i>&5%_|x,")).unwrap();
    run(dir.path(), "plot out").success();

    for (name, expected) in [
        ("report.html", "=&lt;i&gt;&amp;5%_|x"),
        ("figures/ratio-vs-c.svg", "=&lt;i&gt;&amp;5%_|x"),
        ("tables/algorithms.md", r"=\<i\>\&5%\_\|x"),
        ("tables/algorithms.tex", r"=\textless{}i\textgreater{}\&5\%\_\textbar{}x"),
    ] {
        let text = read(&out, name);
        assert!(text.contains(expected) && !text.contains("<i>"), "{name}");
    }
    for name in ["summary.csv", "figures/ratio-vs-c.csv"] {
        assert!(read(&out, name).contains(",'=<i>"), "{name}");
    }
}

#[test]
fn a_line_break_in_a_label_or_a_name_is_a_space_in_every_file() {
    let dir = tempdir().unwrap();
    run(dir.path(), "sweep --family tight --n 10 --c 2 --seeds 2 --algo ptas,exact --out out --no-report")
        .success();
    let out = dir.path().join("out");
    fs::write(out.join("runs.csv"), read(&out, "runs.csv").replace(",exact,", ",\"c\n\nd\",")).unwrap();
    let printed = stdout(run(dir.path(), "plot out --formats svg --label ptas=a\n\u{2028}b").success());
    let names = ["tables/algorithms.tex", "tables/algorithms.md", "figures/time-vs-n.svg", "report.html"];
    for text in names.map(|name| read(&out, name)).into_iter().chain([printed]) {
        assert!(text.contains("a  b") && text.contains("c  d") && !text.contains('\u{2028}'), "{text}");
    }
    let caption = read(&out, "captions/time-vs-n.tex");
    assert!(caption.contains("a  b runs") && caption.lines().count() == 1, "{caption}");
}

#[test]
fn a_folder_that_holds_no_results_is_refused_and_left_empty() {
    let dir = tempdir().unwrap();
    assert!(stderr(run(dir.path(), "plot .").code(2)).contains("result folder"));
    assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 0);
}

#[test]
fn every_committed_plan_is_accepted() {
    let (dir, mut plans) = (tempdir().unwrap(), 0);
    // The published crate has no results.
    let Ok(entries) = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("results/plans")) else {
        return;
    };
    for entry in entries.map(Result::unwrap).filter(|entry| entry.path().extension().unwrap() == "toml") {
        fs::copy(entry.path(), dir.path().join("plan.toml")).unwrap();
        run(dir.path(), "sweep --config plan.toml --dry-run").success();
        assert!(
            read(dir.path(), "plan.toml").contains(r#"formats = ["svg"]"#),
            "git keeps no PNG to link to"
        );
        plans += 1;
    }
    assert!(plans > 0);
}
