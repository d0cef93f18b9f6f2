//! `--m` with a range and with `min`.

use serde_json::json;

use super::solve::crowded;
use super::{Folder, JOBS};

#[test]
fn a_range_gives_one_line_or_one_usual_object_for_each_number() {
    let folder = Folder::with_jobs(JOBS);
    assert_eq!(
        folder.run("solve jobs.csv --m 1..2").prints("").out,
        "m = 1: 2 of 3 jobs on time, proved optimal\nm = 2: 3 of 3 jobs on time, proved optimal\n"
    );
    let mut list = folder.run("solve jobs.csv --m 3,1 --json").json();
    assert_eq!(list.as_array().unwrap().len(), 2);
    for (index, machines) in [1, 3].into_iter().enumerate() {
        let mut single = folder.run(&format!("solve jobs.csv --m {machines} --json")).json();
        single["seconds"] = list[index]["seconds"].take();
        list[index]["seconds"] = single["seconds"].clone();
        assert_eq!(list[index], single);
    }
    assert!(folder.run("solve jobs.csv --m 2..2 --json").json().is_array());
}

#[test]
fn a_line_claims_no_more_than_its_run_proved() {
    let folder = Folder::with_jobs(&crowded(2_000));
    let ran = folder.run("solve jobs.csv --m 1..1 --budget 1e5");
    assert!(!ran.prints("upper bound").prints("cut short (budget)").out.contains("optimal"));
    folder.run("solve jobs.csv --m 1..1 --algo jackson").prints(" of 2000 jobs on time\n");
}

#[test]
fn min_passes_over_what_cannot_fit_and_its_schedule_is_valid() {
    let folder = Folder::with_jobs(&format!("{JOBS}never,0,1,2\n"));
    folder
        .run("solve jobs.csv --m min -o plan.csv")
        .prints("2, proved the fewest")
        .prints("never  cannot fit");
    folder.run("verify jobs.csv plan.csv --m 2").prints("throughput 3 of 4");
    let answer = folder.run("solve jobs.csv --m min --json").json();
    assert_eq!(
        [&answer["machines"], &answer["machines_bound"], &answer["optimal"]],
        [&json!(2), &json!(2), &json!(true)]
    );
    assert_eq!(Folder::with_jobs("r,d,p\n").run("solve jobs.csv --m min --json").json()["machines"], 1);
}

#[test]
fn min_takes_an_algorithms_settings() {
    Folder::with_jobs(JOBS)
        .run("solve jobs.csv --m min --setting exact.first_width=8")
        .prints("2, proved the fewest");
}

#[test]
fn min_says_when_it_has_not_proved_the_fewest() {
    // One machine does, if it waits for the second job.
    let folder = Folder::with_jobs("r,d,p\n0,9,4\n1,3,2\n");
    folder.run("solve jobs.csv --m min --algo jackson").prints("the fewest is not proved");
    let answer = folder.run("solve jobs.csv --m min --algo jackson --json").json();
    assert_eq!(
        [&answer["machines"], &answer["machines_bound"], &answer["optimal"]],
        [&json!(2), &json!(1), &json!(false)]
    );
    folder.run("solve jobs.csv --m min").prints("1, proved the fewest");
}

#[test]
fn min_gives_up_at_the_limit_on_machines() {
    let ran =
        Folder::with_jobs(&format!("r,d,p\n{}", "0,1,1\n".repeat(10_001))).run("solve jobs.csv --m min");
    assert!(ran.code == 1 && ran.err.contains("more than the limit of 10000 machines"), "{ran:?}");
}

#[test]
fn what_makes_no_sense_for_several_numbers_is_refused() {
    let folder = Folder::with_jobs(JOBS);
    for (flags, part) in [
        ("--m 8..3", "runs backwards"),
        ("--m 0..3", "from 1 to 10000"),
        ("--m few", "or min"),
        ("--m 1..3 -o plan.csv", "-o is for one schedule"),
        ("--m 1..3 --gantt plan.html", "--gantt is for one schedule"),
        ("--m min --gap 0.1", "leave out --speed and --gap"),
    ] {
        folder.run(&format!("solve jobs.csv {flags}")).refuses(part);
    }
}
