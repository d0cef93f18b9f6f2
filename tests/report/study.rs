//! The report of a study with settings, repeats, groups and published values.

use std::fs;
use std::path::Path;

use tempfile::tempdir;

use crate::{read, run, stderr, stdout};

/// Two groups of seven files. On each, `jackson` starts the long job, and so runs one job of three.
fn write_groups(dir: &Path) {
    for (group, first) in [("train", 0), ("test", 7)] {
        fs::create_dir(dir.join(group)).unwrap();
        for k in first..first + 7 {
            let long = 9 + k;
            let jobs = format!(
                "id,release,deadline,processing\na,0,{long},{long}\nb,1,3,2\nc,3,{},{}\n",
                5 + k % 2,
                2 + k % 2
            );
            fs::write(dir.join(format!("{group}/jobs-{k}.csv")), jobs).unwrap();
        }
    }
    fs::write(dir.join("plan.toml"), "[plot]\nformats = ['svg']").unwrap();
}

const SWEEP: &str = "sweep --config plan.toml --instances train --instances test --out out";

#[test]
fn the_terminal_and_the_page_open_with_the_winner() {
    let dir = tempdir().unwrap();
    write_groups(dir.path());
    fs::write(
        dir.path().join("known.csv"),
        "instance,m,value,bound,source\njobs-0,1,1,3,Smith\njobs-1,1,1,1,Jones\n",
    )
    .unwrap();
    let printed =
        stdout(run(dir.path(), &format!("{SWEEP} --algo jackson,exact --known known.csv")).success());
    let verdict = "exact is first with a mean ratio of 1.000, and is significantly better than jackson";
    assert!(printed.lines().nth(1).unwrap().starts_with("exact") && printed.contains(verdict), "{printed}");
    assert!(printed.contains("New records were set by exact on 1 of the 2 instances"), "{printed}");

    let out = dir.path().join("out");
    let page = read(&out, "report.html");
    let places = ["ABOVE THE KNOWN BOUND", "<table id=\"ranking\"", verdict, "<svg"]
        .map(|text| page.find(text).expect(text));
    assert!(places.is_sorted());
    let instances = read(&out, "tables/instances.md");
    assert!(
        [r"**2\***", "**2!!**", "Jones and Smith"].iter().all(|text| instances.contains(text)),
        "{instances}"
    );
    assert!(stderr(run(dir.path(), "plot out").success()).contains("ABOVE THE LISTED BOUND"));

    for name in
        ["tables/ranking.tex", "figures/gap-vs-time.svg", "figures/scatter.svg", "captions/scatter.tex"]
    {
        assert!(out.join(name).is_file(), "{name}");
    }
    assert!(!out.join("figures/ratio-vs-c.svg").exists());
    run(dir.path(), "plot out --figures ratio-vs-c").success();
    assert!(out.join("figures/ratio-vs-c.svg").exists());
}

#[test]
fn a_sweep_tunes_on_one_group_and_reports_the_other() {
    let dir = tempdir().unwrap();
    write_groups(dir.path());
    let printed = stdout(
        run(dir.path(), &format!("{SWEEP} --algo ptas,exact --eps 0.5,0.2 --tune-on train")).success(),
    );
    assert!(
        printed.contains("The best setting of ptas (of 2) was chosen on the 7 instances of train"),
        "{printed}"
    );
    let instances = read(dir.path(), "out/tables/instances.md");
    assert!(instances.contains("jobs-7") && !instances.contains("jobs-0"));
    assert!(read(dir.path(), "out/summary.csv").contains(",train,"));
    assert!(
        stderr(run(dir.path(), "plot out --tune-on tran").code(2)).contains("they have file, test, train")
    );
}

#[cfg(unix)]
#[test]
fn a_program_that_the_limit_stopped_took_at_least_the_limit() {
    let dir = tempdir().unwrap();
    write_groups(dir.path());
    let program = r#"echo '{"schedule": [], "seconds": 0.001}'; exec sleep 60"#;
    fs::write(dir.path().join("slow.sh"), program).unwrap();
    let plan = "[[external]]\nname = 'slow'\ncommand = ['sh', 'slow.sh', '{instance}']";
    let sweep = "sweep --config plan.toml --instances train/jobs-0.csv --algo slow --no-report";
    let own = "time_limit = 0.5";
    for (key, flags) in [("", "--time-limit 0.5"), (own, "--budget 1000"), (own, "--time-limit 9")] {
        fs::write(dir.path().join("plan.toml"), format!("{plan}\n{key}")).unwrap();
        let printed = stdout(run(dir.path(), &format!("{sweep} {flags}")).success());
        assert!(
            printed.lines().any(|line| line.starts_with("slow") && line.contains("≥500 ms")),
            "{printed}"
        );
    }
}

#[test]
fn the_page_doubts_published_results_even_in_the_group_that_it_leaves_out() {
    let dir = tempdir().unwrap();
    write_groups(dir.path());
    fs::write(dir.path().join("known.csv"), "instance,value,bound\njobs-0,1,1\njobs-7,3,\njobs-8,2,2\n")
        .unwrap();
    run(dir.path(), &format!("{SWEEP} --algo jackson,exact --known known.csv --tune-on train")).success();
    let page = read(dir.path(), "out/report.html");
    let opening = &page[..page.find("<table").unwrap()];
    assert!(opening.contains("ABOVE THE KNOWN BOUND in 1 run that this report leaves out"), "{opening}");
    assert!(
        opening.contains("above the proved optimum, and so is wrong or for other jobs: jobs-7.csv (m = 1).")
    );
}
