//! `solve --certificate` and `verify --certificate`.

use super::{Folder, JOBS};

const SOLVE: &str = "solve jobs.csv -o plan.csv --certificate proof";
const VERIFY: &str = "verify jobs.csv plan.csv --certificate proof";

fn solved() -> Folder {
    let folder = Folder::with_jobs(JOBS);
    folder.run(SOLVE).prints("written for the bound of 2");
    folder
}

#[test]
fn only_a_schedule_that_meets_the_bound_is_called_optimal() {
    let folder = solved();
    folder
        .run(VERIFY)
        .prints("optimal: the certificate proves that no schedule has more than 2 jobs on time");
    folder.write("plan.csv", "id,machine,start,end\na,0,0,4\n");
    assert!(
        !folder
            .run(VERIFY)
            .prints("more than 2 jobs on time; this schedule has less")
            .out
            .contains("optimal")
    );
    folder.write("plan.csv", "id,machine,start,end\na,0,0,4\nb,0,3,7\n");
    let overlapping = folder.run(VERIFY);
    overlapping.finds_fault("invalid");
    assert!(!overlapping.out.contains("optimal"));
}

#[test]
fn a_certificate_of_other_jobs_or_machines_is_refused() {
    let folder = solved();
    folder
        .run(&format!("{VERIFY} --m 2"))
        .finds_fault("refused: proof: line 2: the certificate is for machines = 1");
    folder.write("jobs.csv", &JOBS.replace("c,1,7,5", "c,1,13,5"));
    folder.run(VERIFY).finds_fault("refused: proof: line ");
}

#[test]
fn a_schedule_with_finer_decimals_is_held_to_the_same_certificate() {
    let folder = Folder::with_jobs(&JOBS.replace("b,2,8,4", "b,2,9,4"));
    folder.run(SOLVE).prints("bound of 2");
    folder.write("plan.csv", "id,machine,start,end\na,0,0,4\nb,0,4.25,8.25\n");
    folder.run(VERIFY).prints("optimal");
}

#[test]
fn weights_windows_machines_blocks_and_required_jobs_are_certified_together() {
    let folder = Folder::with_jobs(
        "id,release,deadline,processing,weight,on,must\n\
         a,0,4,4,1.5,0,x\na,6,9,3,1.5,1,x\nb,0,5,4,7,,\nc,1,5,4,3,,\nd,5,9,4,2,1,\ne,5,9,4,2.5,,\n",
    );
    folder.write("off.csv", "machine,start,end\n0,6,7\n");
    let flags = "--m 2 --weighted --windows --columns machines=on --required must --blocked off.csv";
    let answer = folder.run(&format!("{SOLVE} {flags} --json")).json();
    assert_eq!((&answer["certificate_bound"], &answer["certificate_weaker"]), (&11.5.into(), &false.into()));
    folder
        .run(&format!("{VERIFY} {flags}"))
        .prints("optimal")
        .prints("A schedule with that many has at most weight 11.5");
    folder.write("off.csv", "machine,start,end\n1,6,7\n");
    folder.write("plan.csv", "id,machine,start,end\na,0,0,4\n");
    folder.run(&format!("{VERIFY} {flags}")).finds_fault("machine 0 is not blocked from 6 to 7");
}

#[test]
fn a_break_may_reach_past_the_jobs() {
    let folder = Folder::with_jobs("id,release,deadline,processing\na,5,10,2\n");
    folder.write("off.csv", "machine,start,end\n0,9,12\n,-3,2\n");
    folder.write("plan.csv", "id,machine,start,end\na,0,5,7\n");
    let verdict = |breaks: &str| {
        folder.write(
            "proof",
            &format!("throughput-lab-certificate 1 jobs 1 machines 1 class 0 . breaks {breaks} . end"),
        );
        folder.run(&format!("{VERIFY} --blocked off.csv"))
    };
    verdict("9 12").prints("optimal");
    verdict("-3 2 9 10 7 7").prints("optimal");
    verdict("9 13").finds_fault("machine 0 is not blocked from 9 to 13");
}

#[test]
fn a_run_that_is_cut_short_certifies_the_bound_that_it_reports() {
    let folder = Folder::with_jobs("");
    folder.write("jobs.csv", &folder.run("generate --family heavy --n 300 --c 20").prints("").out);
    let answer = folder.run(&format!("{SOLVE} --budget 100000 --json")).json();
    assert_eq!((&answer["optimal"], &answer["certificate_bound"]), (&false.into(), &answer["upper_bound"]));
    folder.run(VERIFY).prints(&format!(
        "bound: the certificate proves that no schedule has more than {}",
        answer["upper_bound"]
    ));
}

#[test]
fn a_cut_or_malformed_certificate_is_refused_with_its_place() {
    let folder = solved();
    let whole = folder.read("proof");
    for (text, cause) in [
        (whole.replace("end\n", ""), "cut short"),
        (whole.replace("certificate 1", "certificate 2"), "line 1: this checker reads version 1"),
        (JOBS.into(), "line 1: expected \"throughput-lab-certificate\""),
        (whole.replace("end\n", &" ".repeat(2 << 20)), "cut short"),
    ] {
        folder.write("proof", &text);
        folder.run(VERIFY).finds_fault(cause);
    }
    folder.write("proof", &whole.replace("steps", &format!("steps{}", " 0 0".repeat(100_000))));
    folder.run(VERIFY).prints("optimal");
    folder.run(&format!("{VERIFY} --memory 1M")).finds_fault("raise it with --memory");
}

#[test]
fn what_cannot_be_certified_is_refused_before_the_run() {
    let folder = Folder::with_jobs(JOBS);
    folder.run(&format!("{SOLVE} --algo jackson")).refuses("it is for --algo exact");
    folder.run(&format!("{SOLVE} --m min")).refuses("one number of machines");
    folder.run("solve jobs.csv --certificate jobs.csv").refuses("would overwrite it");
    folder.run("solve jobs.csv -o same --certificate same").refuses("would overwrite it");
    assert_eq!(folder.file_count(), 1);
    folder.run("solve jobs.csv -o plan.csv").prints("");
    folder.run(VERIFY).refuses("proof: cannot read the file");
    folder.run(&format!("{VERIFY} --speed 2")).refuses("faster machines");
}
