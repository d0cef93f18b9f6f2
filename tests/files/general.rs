//! Weights, windows, allowed machines, breaks and required jobs, from a file to an answer and back.

use serde_json::json;

use super::Folder;

/// One machine holds `big`, or both of the others.
const WEIGHTS: &str = "id,r,d,p,value,must\nbig,0,4,4,0.7,\nx,0,2,2,0.1,yes\ny,2,4,2,0.2,\n";

#[test]
fn weights_are_maximised_only_when_asked_and_summed_exactly() {
    let folder = Folder::with_jobs(WEIGHTS);
    let counted = folder.run("solve jobs.csv --json").json();
    assert_eq!((&counted["throughput"], counted.get("weight")), (&json!(2), None));

    let answer = folder.run("solve jobs.csv --weighted --json -o plan.csv --late late.csv").json();
    let fields =
        ["throughput", "upper_bound", "weight", "weight_bound", "gap", "optimal"].map(|name| &answer[name]);
    assert_eq!(json!(fields), json!([1, null, 0.7, 0.7, 0.0, true]));
    assert_eq!(
        folder.read("late.csv"),
        "id,weight,reason,detail\nx,0.1,crowded out,by big\ny,0.2,crowded out,by big\n"
    );
    folder
        .run("verify jobs.csv plan.csv --weighted")
        .prints("throughput 1 of 3 jobs, on 1 machine; weight 0.7 of 1");
    folder
        .run("solve jobs.csv --weighted --m 1..2")
        .prints("m = 2: 3 of 3 jobs on time, weight 1 of 1, proved optimal");

    let greedy = folder.run("solve jobs.csv --weighted --algo earliest-finish --json");
    greedy.prints("\"weight\": 0.3,\n  \"weight_bound\": null,\n  \"gap\": null,\n  \"optimal\": false");
}

#[test]
fn a_required_job_comes_before_any_weight() {
    let ran = Folder::with_jobs(WEIGHTS).run("solve jobs.csv --weighted --required must");
    ran.prints("1 of 1 on time").prints("0.3 of 1").prints("0, proved optimal");
}

#[test]
fn a_required_job_that_stays_late_exits_1_and_the_answer_is_still_written() {
    let folder = Folder::with_jobs("id,r,d,p,must\nother,0,4,4,\na,0,4,4,x\nb,1,3,2,x\nc,3,4,1,no\n");
    let ran = folder.run("solve jobs.csv --required must -o plan.csv --gantt plan.svg");
    ran.finds_fault("why\na      required, but crowded out by b, c\nother");
    assert!(ran.err.contains("the required job \"a\" is late\n  no schedule has more"), "{ran:?}");
    assert!(folder.read("plan.svg").contains("required, late: crowded out"));
    folder
        .run("verify jobs.csv plan.csv --required must")
        .finds_fault("incomplete: the required job \"a\" is late");
    folder.run("verify jobs.csv plan.csv").prints("valid");

    let ran = folder.run("solve jobs.csv --required must --json");
    ran.finds_fault("\"required\": 2,\n  \"required_late\": 1,\n  \"required_bound\": 1,");
    ran.finds_fault(r#"{"id": "a", "reason": "crowded out", "required": true"#);
    let ran = folder.run("solve jobs.csv --required must --algo earliest-finish");
    assert!(ran.code == 1 && ran.err.contains("more of the required jobs may exist"), "{ran:?}");
    folder
        .run("solve jobs.csv --required must --m 1..2")
        .finds_fault("m = 2: 3 of 4 jobs on time, 2 of 2 required");
}

#[test]
fn a_job_runs_in_one_of_its_windows_with_that_windows_size() {
    let folder = Folder::with_jobs("id,r,d,p\na,0,4,4\nb,0,4,4\na,10,13,3\n");
    folder.run("solve jobs.csv --windows -o plan.csv").prints("2 of 2 jobs");
    assert_eq!(folder.read("plan.csv"), "id,machine,start,end\nb,0,0,4\na,0,10,13\n");
    folder.run("verify jobs.csv plan.csv --windows").prints("throughput 2 of 2");
    folder.pipe("id,start\na,5\n", "verify jobs.csv - --windows").finds_fault("fits in none of its windows");
    let ran = folder.run("solve jobs.csv --windows --algo ptas");
    assert!(ran.code == 1 && ran.err.contains("use exact"), "{ran:?}");
}

#[test]
fn listed_machines_are_kept_to_and_must_exist() {
    let folder = Folder::with_jobs("id,r,d,p,on\na,0,4,4,2\nb,0,4,4,2\nc,0,4,4,\n");
    let run = |line: &str| folder.run(&format!("{line} --columns machines=on"));
    run("solve jobs.csv --m 3").prints("2 of 3 jobs").prints("crowded out by ");
    folder.write("plan.csv", "id,machine,start\na,1,0\n");
    run("verify jobs.csv plan.csv --m 3").finds_fault("machine 1, which its window does not allow");
    run("solve jobs.csv --m 2..4").refuses("line 2");
    let ran = run("solve jobs.csv --m min");
    assert!(ran.code == 1 && ran.err.contains("no number of machines holds every job"), "{ran:?}");
    folder.write("jobs.csv", "id,r,d,p,on\na,0,4,4,2\n");
    run("solve jobs.csv --m min").prints("3, the fewest that include machine 2");
}

#[test]
fn each_refusal_of_breaks_names_an_algorithm_that_takes_them() {
    let folder = Folder::with_jobs(&super::solve::crowded(2_000));
    folder.write("breaks.csv", "machine,start,end\n,100,140\n");
    let solve =
        |name: &str| folder.run(&format!("solve jobs.csv --blocked breaks.csv --budget 1e6 --algo {name}"));
    for ran in [solve("ptas"), solve("few-windows")] {
        assert!(ran.code != 0 && ran.err.contains("exact") && !ran.err.contains("use ptas"), "{ran:?}");
    }
    solve("exact -o plan.csv").prints("of 2000 jobs");
    folder.run("verify jobs.csv plan.csv --blocked breaks.csv").prints("valid");
}

#[test]
fn the_answer_is_the_same_on_any_number_of_threads() {
    let folder = Folder::with_jobs(&super::solve::crowded(150));
    let on = |threads| {
        let mut answer =
            folder.run(&format!("solve jobs.csv --m 2 --budget 3e6 --json --threads {threads}")).json();
        answer["seconds"].take();
        answer
    };
    assert_eq!(on(1), on(3));
    folder.run("solve jobs.csv --threads 0").refuses("--threads");
}
