use serde_json::json;

use super::{Folder, JOBS};

/// Overloaded and irregular, so that no algorithm is done at once.
pub(super) fn crowded(count: u64) -> String {
    let row = |job: u64| {
        let (release, size) = (job * 7_919 % (count * 9), 5 + job * 31 % 23);
        format!("{release},{},{size}\n", release + size * (1 + job * 17 % 29))
    };
    (0..count).map(row).fold("r,d,p\n".to_string(), |text, row| text + &row)
}

#[test]
fn the_answer_states_its_throughput_its_proof_and_its_schedule() {
    let ran = Folder::with_jobs(JOBS).run("solve jobs.csv");
    ran.prints("2 of 3 jobs, on 1 machine").prints("0, proved optimal").prints("b         0      4    8");
    assert_eq!(ran.err, "");
}

#[test]
fn the_answer_says_how_the_file_was_read() {
    let folder = Folder::with_jobs("task,arrival,due,duration,colour\na,0,4,4,red\n");
    folder.run("solve jobs.csv").prints("release = \"arrival\"").prints("passed over  \"colour\"");
    assert_eq!(folder.run("solve jobs.csv --json").json()["read"]["passed_over"], json!(["colour"]));
}

#[test]
fn limits_take_their_units() {
    let folder = Folder::with_jobs(&crowded(100));
    assert_eq!(folder.run("solve jobs.csv --time-limit 1ns --json").json()["status"], "timeout");
    assert_eq!(folder.run("solve jobs.csv --time-limit 5min --memory 1K --json").json()["status"], "memory");
}

#[test]
fn json_has_the_promised_fields() {
    let folder = Folder::with_jobs(JOBS);
    let mut answer = folder.pipe(JOBS, "solve - --json").json();
    assert!(answer["seconds"].take().is_f64() && answer["work"].take().is_u64());
    let schedule = json!([{"id": "a", "machine": 0, "start": 0, "end": 4}, {"id": "b", "machine": 0, "start": 4, "end": 8}]);
    let expected = json!({
        "algorithm": "exact", "jobs": 3, "machines": 1, "throughput": 2, "upper_bound": 2, "gap": 0.0,
        "optimal": true, "status": "ok", "work": null, "seconds": null, "schedule": schedule,
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(name, value)| assert_eq!(answer.get(name), Some(value), "{name}"));

    let greedy = folder.run("solve jobs.csv --algo jackson --m 3 --json").json();
    assert_eq!(
        [&greedy["throughput"], &greedy["upper_bound"], &greedy["optimal"]],
        [&json!(3), &json!(null), &json!(false)]
    );
}

#[test]
fn ptas_says_what_it_proved_and_what_each_reduction_dropped() {
    let folder = Folder::with_jobs(JOBS);
    let answer = folder.run("solve jobs.csv --algo ptas --eps 0.1 --json").json();
    assert_eq!(
        [&answer["certified"], &answer["eps"], &answer["span_crossing"]],
        [&json!(true), &json!(0.1), &json!(0)]
    );
    let pinned = folder.run("solve jobs.csv --algo ptas --lambda 2");
    pinned.prints("span crossing").prints("trimmed away").prints("none proved");
    assert!(!pinned.out.contains("certified"));
}

#[test]
fn a_run_that_is_cut_short_says_so_and_exits_0() {
    let folder = Folder::with_jobs(&crowded(2_000));
    folder
        .run("solve jobs.csv --budget 1e5")
        .prints("the work budget ended the run")
        .prints("% of the bound");
    let answer = folder.run("solve jobs.csv --time-limit 1e-9 --json").json();
    assert_eq!([&answer["status"], &answer["optimal"]], [&json!("timeout"), &json!(false)]);
}

#[test]
fn schedules_come_back_in_the_users_units() {
    let ends = |jobs: &str, flags: &str| Folder::with_jobs(jobs).run(&format!("solve jobs.csv {flags}"));
    ends("r;d;p\n0;0,3;0,2\n0;0,1;0,1\n", "-o -").prints("id,machine,start,end\n2,0,0,0.1\n1,0,0.1,0.3\n");
    let epoch = "r,d,p\n1700000000000000001.5,1700000000000000003,1.5\n";
    ends(epoch, "--json").prints(r#""start": 1700000000000000001.5, "end": 1700000000000000003}"#);
    let dates = "r,d,p\n2024-02-29T23:00+01:00,2024-03-01T00:30+01:00,90\n";
    ends(dates, "--unit minutes --json")
        .prints(r#""start": "2024-02-29T23:00:00+01:00", "end": "2024-03-01T00:30:00+01:00""#);
}

#[test]
fn odd_jobs_count_in_n() {
    let ran = Folder::with_jobs("id,r,d,p\nlong,0,9,9\nnothing,4,4,0\nbackwards,5,3,0\n")
        .run("solve jobs.csv -o -");
    ran.prints("long,0,0,9\nnothing,0,4,4\n").warns("jobs.csv: 1 job cannot fit");
    assert!(ran.err.contains("2 of 3 jobs"));
    let empty = Folder::with_jobs("r,d,p\n").run("solve jobs.csv --json").json();
    assert_eq!(
        [&empty["throughput"], &empty["optimal"], &empty["schedule"]],
        [&json!(0), &json!(true), &json!([])]
    );
}

#[test]
fn a_flag_that_the_algorithm_does_not_read_is_never_silently_ignored() {
    let folder = Folder::with_jobs(JOBS);
    for flag in ["--eps=0.1", "--lambda=3", "--gap=0.1", "--exact-leaves", "--seed=4", "--threads=2"] {
        let name = flag.split('=').next().unwrap();
        folder
            .run(&format!("solve jobs.csv --algo jackson {flag}"))
            .warns(&format!("jackson does not read {name}"));
    }
    folder.run("solve jobs.csv --algo ptas --lambda 2 --eps 0.1").warns("is not promised");
    folder.write("blocked.csv", "machine,start,end\n");
    folder.run("solve jobs.csv --blocked blocked.csv --algo ptas").refuses("ptas cannot honour --blocked");
    folder.run("solve jobs.csv --speed 2").refuses("it is for --algo bicriteria");
    folder.run("solve jobs.csv --grid-picture grid.svg").refuses("exact has no grid");
}

#[test]
fn a_bad_flag_or_file_is_refused_with_its_cause() {
    let folder = Folder::with_jobs("r,d,p\n0,soon,1\n");
    for (flags, part) in [
        ("--algo ptas --eps 0", "eps must be above 0"),
        ("--gap -1", "gap must be at least 0"),
        ("--m 0", "--m"),
        ("--m 10001", "10000"),
        ("--time-limit -1", "above 0"),
        ("--algo best", "earliest-finish"),
        ("--columns when=2", "is none of id, release"),
        ("--stretch 0.5", "from 1 up"),
        ("--json", "jobs.csv, line 2: deadline \"soon\" is not a number"),
    ] {
        folder.run(&format!("solve jobs.csv {flags}")).refuses(part);
    }
    folder.run("solve missing.csv").refuses("missing.csv: cannot read");
    folder.run("solve -").refuses("standard input: the file is empty");
}

#[test]
fn outputs_are_checked_before_the_input_is_even_read() {
    let folder = Folder::with_jobs("broken");
    for (flags, part) in [
        ("-o no/such/plan.csv", "create its folder first"),
        ("-o .", "not a folder"),
        ("-o ./jobs.csv", "would overwrite it"),
        ("-o plan.svg --gantt plan.svg", "end the name in .csv"),
        ("-o plan.csv --gantt plan.doc", ".html, .svg"),
        ("-o plan.XLSX", "end the name in .csv"),
        ("--late late.ods", "end the name in .csv"),
        ("-o plan.csv --late plan.csv", "would overwrite it"),
        ("--json --late -", "cannot take both"),
    ] {
        folder.run(&format!("solve jobs.csv {flags}")).refuses(part);
    }
    assert_eq!((folder.read("jobs.csv").as_str(), folder.file_count()), ("broken", 1));
}

#[test]
fn blocked_intervals_may_be_finer_than_the_instance() {
    let folder = Folder::with_jobs("id,r,d,p\na,0,5,4\nb,0,9,4\n");
    folder.write("blocked.csv", "machine;start;end\n;0;0,25\n0;4,5;5,5\n");
    folder.run("solve jobs.csv --algo few-windows --blocked blocked.csv -o plan.csv").prints("1 of 2 jobs");
    assert!(folder.read("plan.csv").ends_with(",0,0.25,4.25\n"));
    folder.run("verify jobs.csv plan.csv --blocked blocked.csv").prints("throughput 1");
}

#[test]
fn the_table_runs_with_exact_leaves_and_draws_its_grid() {
    let folder = Folder::with_jobs(JOBS);
    let ran =
        folder.run("solve jobs.csv --algo ptas-table --lambda 5 --exact-leaves --grid-picture grid.svg");
    assert_eq!(ran.prints("table entries").err, "");
    assert!(folder.read("grid.svg").contains("ptas-table"));
}

#[test]
fn an_approximation_states_its_guarantee_unless_it_is_cut_short() {
    let folder = Folder::with_jobs(JOBS);
    folder.run("solve jobs.csv --algo two-phase --eps 0.1").prints("at least 0.450 of the optimum");
    let guarantee =
        |flags: &str| folder.run(&format!("solve jobs.csv --json {flags}")).json()["guarantee"].as_f64();
    assert_eq!(guarantee("--algo lp-rounding --eps 0.5"), Some(0.25));
    assert_eq!([guarantee("--algo lp-rounding --budget 1"), guarantee("--algo jackson")], [None; 2]);
}

#[test]
fn generate_writes_no_table_under_the_name_of_another_format() {
    let folder = Folder::with_jobs("");
    folder.run("generate --family tight --n 3 -o jobs.ods").refuses("end the name in .csv");
    assert_eq!(folder.file_count(), 1);
}

#[test]
fn a_run_from_a_schedule_is_at_least_as_good_and_a_faulty_one_is_refused() {
    let folder = Folder::with_jobs(&crowded(60));
    let throughput =
        |flags| folder.run(&format!("solve jobs.csv --json {flags}")).json()["throughput"].as_u64();
    let best = throughput("--budget 1e7 -o plan.csv");
    assert!(throughput("--budget 1") < best);
    assert_eq!(throughput("--budget 1 --start plan.csv"), best);
    for (flags, part) in [
        ("-o plan.csv", "overwrite"),
        ("--m min", "cannot begin from a schedule"),
        ("--algo jackson", "jackson cannot begin from"),
    ] {
        folder.run(&format!("solve jobs.csv --start plan.csv {flags}")).refuses(part);
    }

    let folder = Folder::with_jobs(JOBS);
    folder.pipe("id,start\na,1\n", "solve jobs.csv --start -").refuses("line 2: job \"a\" ends at 5");
    let finer = "id,start\nb,2.5\n";
    folder.pipe(finer, "solve jobs.csv --start -").prints("2 of 3 jobs");
    folder.pipe(finer, "solve jobs.csv --start - --certificate proof.txt").refuses("finer or later times");
}
