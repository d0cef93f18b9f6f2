use super::solve::crowded;
use super::{Folder, JOBS};

#[test]
fn what_solve_writes_is_valid_as_csv_and_as_json() {
    let dates =
        "r,d,p\n2024-03-01 08:00,2024-03-01 09:00,0:20:00.5\n2024-03-01 08:10,2024-03-01 09:00,0:25:00\n";
    for jobs in [JOBS, dates, "r;d;p\n-1,125;0,5;0,25\n", "r,d,p\n", &crowded(30)] {
        let folder = Folder::with_jobs(jobs);
        for (algorithm, flags) in [("earliest-finish", "--m 2"), ("bicriteria", "--speed 1.3")] {
            let solved = folder.run(&format!("solve jobs.csv --algo {algorithm} {flags} -o plan.csv --json"));
            let valid = format!("valid: throughput {} of", solved.json()["throughput"]);
            folder.run(&format!("verify jobs.csv plan.csv {flags}")).prints(&valid);
            folder.pipe(&solved.out, &format!("verify jobs.csv - {flags}")).prints(&valid);
        }
    }
}

#[test]
fn each_fault_is_named_by_id_and_line() {
    let folder = Folder::with_jobs(JOBS);
    folder.write("blocked.csv", "machine,start,end\n1,0,9\n0,20,30\n,7.5,8\n");
    for (rows, fault) in [
        ("z,0,0,4", "line 2: the instance has no job \"z\""),
        ("a,0,0,4\na,1,0,4", "line 3: job \"a\" runs twice: line 2"),
        ("a,2,0,4", "line 2: job \"a\" runs on a machine that does not exist"),
        ("a,-1,0,4", "line 2: job \"a\" runs on a machine that does not exist"),
        ("b,0,1.999,5.999", "line 2: job \"b\" starts at 1.999, before its release at 2"),
        ("a,0,0.001,4.001", "line 2: job \"a\" ends at 4.001, after its deadline at 4"),
        ("a,0,1e20,100000000000000000004", "after its deadline at 4"),
        ("a,0,0,3", "line 2: job \"a\" starts at 0, so it ends at 4, not at 3"),
        ("b,0,3.5,7.5\na,0,0,4", "line 2: job \"b\" overlaps job \"a\" (line 3) on machine 0"),
        ("b,0,4,8", "line 2: job \"b\" runs from 4 to 8 while machine 0 is blocked, by line 4"),
    ] {
        let plan = format!("id,machine,start,end\n{rows}\n");
        folder.pipe(&plan, "verify jobs.csv - --m 2 --blocked blocked.csv").finds_fault(fault);
    }
    folder
        .pipe("id,machine,start,end\nb,0,3.5,7.5\n", "verify jobs.csv - --m 2 --blocked blocked.csv")
        .prints("valid");
}

#[test]
fn a_rounded_end_never_excuses_a_late_job() {
    let folder = Folder::with_jobs("id,r,d,p\na,0,1,1\n");
    folder.pipe("id,start,end\na,0.6666,1\n", "verify jobs.csv - --speed 3").prints("valid");
    folder
        .pipe("id,start,end\na,0.6667,1\n", "verify jobs.csv - --speed 3")
        .finds_fault("after its deadline");
}

#[test]
fn a_schedule_does_not_choose_its_own_machines_or_speed() {
    let folder = Folder::with_jobs(JOBS);
    folder.run("solve jobs.csv --m 2 -o two.json").prints("3 of 3");
    folder.run("verify jobs.csv two.json").finds_fault("--m sets their number");
    folder.run("solve jobs.csv --algo bicriteria --speed 2 -o fast.json").prints("at speed 2");
    folder.run("verify jobs.csv fast.json").finds_fault("--speed");
}

#[test]
fn a_file_that_cannot_be_read_exits_2() {
    let folder = Folder::with_jobs(JOBS);
    folder.pipe("id,machine,start,end\na,0,soon,4\n", "verify jobs.csv -").refuses("line 2: start \"soon\"");
    folder.run("verify jobs.csv jobs.csv").refuses("no column gives the start");
    folder.run("verify - -").refuses("only once");
}
