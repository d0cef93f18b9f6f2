//! Outside programs in sweeps. They also let a test hold a sweep still.

use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::lab::{Lab, PROGRAM};

const SWEEP: &str = "sweep --config plan.toml --no-report --jobs 1 --out a";
const ONE_JOB: &str = r#"echo '{"schedule": [{"id": 1, "machine": 0, "start": 0}], "bound": 1}'"#;
const NO_JOB: &str = r#"echo '{"schedule": []}'"#;

/// A plan that runs `script` as `mine`, after `algorithms`, on two jobs that both fit.
fn with_program(algorithms: &str, script: &str) -> Lab {
    let lab = Lab::new();
    lab.write("jobs.csv", "r,d,p\n0,5,5\n5,10,5\n");
    lab.write("mine.sh", script);
    let program = "[[external]]\nname = 'mine'\ncommand = ['sh', 'mine.sh', '{instance}']";
    lab.write("plan.toml", &format!("instances = 'jobs.csv'\nalgo = '{algorithms},mine'\n{program}"));
    lab
}

#[test]
fn a_claimed_bound_enters_no_ratio_and_is_flagged_when_beaten() {
    let lab = with_program("jackson", ONE_JOB);
    assert!(lab.run(0, SWEEP).err.contains("warning: mine on jobs.csv (m = 1): it claims at most 1"));
    let row = &lab.rows("a")[1];
    let cells = ["throughput", "claimed_bound", "claim_refuted", "upper_bound", "optimum", "ratio"];
    assert_eq!(cells.map(|column| &row[column][..]), ["1", "1", "true", "", "", ""]);
}

#[test]
fn a_stored_command_runs_only_when_allowed() {
    let lab = with_program("exact", &format!("touch ran; {NO_JOB}"));
    lab.run(0, SWEEP);
    std::fs::remove_file(lab.path("ran")).unwrap();
    lab.write(
        "alone.toml",
        &lab.read("a/experiment.toml").replace("instances/", "").replace("\"..\"", "\".\""),
    );
    lab.write("a/experiment.toml", &lab.read("a/experiment.toml").replace("written_by", "# written_by"));
    let lines = [
        "check a",
        "sweep --config a/experiment.toml --no-report --out b",
        "sweep --config alone.toml --no-report --out c",
        "solve jobs.csv --algo mine --config a/experiment.toml",
    ];
    lines.iter().for_each(|line| lab.refuses(line, "sh mine.sh '{instance}'"));
    lab.run(0, "merge a --no-report --out merged");
    lab.run(0, "check a --against merged");
    lab.run(0, "sweep --config a/experiment.toml --algo exact --no-report");
    assert!(!lab.path("ran").exists());
    for line in lines.into_iter().chain(["check merged"]) {
        lab.run(0, &format!("{line} --allow-commands"));
        std::fs::remove_file(lab.path("ran")).unwrap();
    }
}

#[test]
fn a_program_made_worse_fails_the_check_and_only_its_rows_are_made_again() {
    let lab = with_program("exact", ONE_JOB);
    lab.run(0, SWEEP);
    lab.write("mine.sh", NO_JOB);
    assert!(lab.run(1, "check a --allow-commands").out.contains("throughput fell from 1 to 0"));
    let before = lab.rows("a");
    let said = lab.run(0, SWEEP).err;
    assert!(
        said.contains("1 reused from a, 1 to run") && said.contains("program mine has changed"),
        "{said}"
    );
    // Without a time limit the integral is over the longest run, which was made again.
    let mut after = lab.rows("a");
    after[0].insert("primal_integral".into(), before[0]["primal_integral"].clone());
    assert_eq!((&after[0], &after[1]["throughput"][..]), (&before[0], "0"));
}

#[test]
fn a_programs_raised_limit_makes_again_only_its_rows_that_hit_it() {
    let timed_out = r#"echo '{"status": "timeout"}'"#;
    let lab = with_program("exact", &format!(r#"if test "$2" = 2; then {timed_out}; else {NO_JOB}; fi"#));
    let plan = lab.read("plan.toml").replace("'{instance}'", "'{instance}', '{machines}'");
    for (limit, runs) in
        [(100, "4 runs"), (200, "3 reused from a, 1 to run"), (150, "2 reused from a, 2 to run")]
    {
        lab.write("plan.toml", &format!("m = [1, 2]\n{plan}\ntime_limit = {limit}"));
        let said = lab.run(0, SWEEP).err;
        assert!(said.contains(runs), "{limit}: {said}");
    }
}

#[test]
fn a_program_that_used_the_time_it_was_told_runs_again_when_it_gets_more() {
    let lab = with_program("exact", r#"echo "{\"schedule\": [], \"seconds\": $(($2 == 2 ? 95 : 1))}""#);
    let plan = lab.read("plan.toml").replace("'{instance}'", "'{instance}', '{machines}', '{time_limit}'");
    lab.write("plan.toml", &format!("m = [1, 2]\n{plan}"));
    for (limit, runs) in [(100, "4 runs"), (200, "3 reused from a, 1 to run"), (300, "all reused")] {
        let said = lab.run(0, &format!("{SWEEP} --time-limit {limit}")).err;
        assert!(said.contains(runs), "{limit}: {said}");
    }
}

#[test]
fn a_program_keeps_a_name_that_was_built_in_later_and_shares_no_row_with_its_namesake() {
    let lab = with_program("exact", NO_JOB);
    let plan = lab.read("plan.toml").replace("mine'", "moore-hodgson'");
    let built_in = plan.split("[[external]]").next().unwrap();
    for (plan, whole_process) in [(&*plan, "true"), (built_in, ""), (&*plan, "true")] {
        lab.write("plan.toml", plan);
        lab.run(0, SWEEP);
        assert_eq!(lab.rows("a")[1]["whole_process"], whole_process);
    }
    lab.run(0, "merge a --no-report --out b");
    lab.run(0, "check b --allow-commands");
}

#[test]
fn a_time_is_marked_if_it_is_the_whole_processs() {
    for (script, mark) in [(NO_JOB, "true"), (r#"echo '{"schedule": [], "seconds": 0.5}'"#, "false")] {
        let lab = with_program("exact", script);
        lab.run(0, SWEEP);
        assert_eq!(lab.rows("a").iter().map(|row| &row["whole_process"]).collect::<Vec<_>>(), ["", mark]);
    }
}

#[test]
fn a_crash_costs_one_row_which_is_tried_again_and_never_accepted() {
    let lab = with_program("exact", &format!("test -e mended || exit 3; {NO_JOB}"));
    assert!(lab.run(1, SWEEP).err.contains("run failed"));
    assert_eq!(lab.rows("a").iter().map(|row| row["status"].clone()).collect::<Vec<_>>(), ["ok", "error"]);
    assert!(lab.run(1, "check a --allow-commands --update").err.contains("not updated"));
    lab.write("mended", "");
    assert!(lab.run(0, SWEEP).err.contains("1 reused from a, 1 to run"));
}

/// A sweep whose first row is saved, and whose second run waits for a file `go`.
fn held_sweep() -> (Lab, Child) {
    held_sweep_behind("env")
}

fn held_sweep_behind(launcher: &str) -> (Lab, Child) {
    let lab =
        with_program("exact", &format!("touch waiting; until test -e go; do sleep 0.02; done; {NO_JOB}"));
    let mut sweep = Command::new(launcher);
    sweep.arg(PROGRAM).args(SWEEP.split(' ')).current_dir(lab.path(""));
    let mut sweep = sweep.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !lab.path("waiting").exists() || lab.read("a/runs.csv").lines().count() < 2 {
        assert!(sweep.try_wait().unwrap().is_none());
        sleep(Duration::from_millis(5));
    }
    (lab, sweep)
}

#[test]
fn a_second_process_is_refused_until_the_first_is_killed() {
    let (lab, mut sweep) = held_sweep();
    let refusals =
        [SWEEP, "check a --update --allow-commands"].map(|line| lab.command(line).output().unwrap());
    sweep.kill().and_then(|()| sweep.wait()).unwrap();
    for output in refusals {
        assert!(
            output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("in use")
        );
    }
    lab.write("go", "");
    let left = lab.files("a");
    assert!(lab.run(0, SWEEP).err.contains("1 reused from a, 1 to run"));
    // The lock, and the killed run's files.
    assert_eq!(left.len() - 2, lab.files("a").len());
    assert_eq!(lab.files("a"), ["experiment.toml", "instances", "provenance.json", "runs.csv", "traces.csv"]);
}

#[test]
fn a_sweep_under_nohup_outlives_a_hang_up() {
    let (lab, mut sweep) = held_sweep_behind("nohup");
    Command::new("sh").args(["-c", &format!("kill -HUP {}; sleep 0.2", sweep.id())]).status().unwrap();
    lab.write("go", "");
    assert_eq!((sweep.wait().unwrap().code(), lab.rows("a").len()), (Some(0), 2));
}

#[test]
fn ctrl_c_keeps_the_finished_rows_and_not_the_cut_one() {
    let (lab, mut sweep) = held_sweep();
    Command::new("sh").args(["-c", &format!("kill -INT {}", sweep.id())]).status().unwrap();
    assert_eq!(sweep.wait().unwrap().code(), Some(130));
    assert_eq!((lab.rows("a").len(), &lab.provenance("a")["complete"]), (1, &false.into()));
    lab.write("go", "");
    lab.run(0, SWEEP);
    assert_eq!((lab.rows("a").len(), &lab.provenance("a")["complete"]), (2, &true.into()));
}

#[test]
fn solve_gives_a_programs_claim_in_the_files_own_weights() {
    let lab = with_program("exact", r#"echo '{"schedule": [], "bound": 25}'"#);
    lab.write("plan.toml", &(lab.read("plan.toml") + "\nhandles = ['weights']"));
    lab.write("jobs.csv", "id,release,deadline,processing,weight\na,0,5,5,2.5\n");
    for (flag, claim) in [("", "2.5, the program's own claim"), (" --json", "\"claimed_bound\": 2.5")] {
        let said = lab.run(0, &format!("solve jobs.csv --weighted --config plan.toml --algo mine{flag}")).out;
        assert!(said.contains(claim), "{said}");
    }
}
