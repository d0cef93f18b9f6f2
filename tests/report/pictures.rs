use std::fs;

use tempfile::tempdir;

use crate::{read, run, stderr};

const HEADER: &str = "id,release,deadline,processing\n";

#[test]
fn a_schedule_is_drawn_as_its_name_asks_with_the_users_ids() {
    let dir = tempdir().unwrap();
    fs::write(dir.path().join("jobs.csv"), format!("{HEADER}<b>&,0,4,4\nlate,1,5,4\n")).unwrap();
    run(dir.path(), "solve jobs.csv --gantt a.svg").success();
    let svg = read(dir.path(), "a.svg");
    assert!(svg.contains("1 of 2 jobs on time") && svg.contains("&lt;b&gt;&amp;"));
    run(dir.path(), "solve jobs.csv --gantt a.PNG").success();
    assert!(fs::read(dir.path().join("a.PNG")).unwrap().starts_with(b"\x89PNG"));
    assert!(stderr(run(dir.path(), "solve jobs.csv --gantt a.jpg").code(2)).contains(".svg"));

    let pdf = run(dir.path(), "solve jobs.csv --gantt a.pdf");
    if cfg!(feature = "pdf") {
        assert!(fs::read(dir.path().join("a.pdf")).unwrap().starts_with(b"%PDF"));
    } else {
        assert!(stderr(pdf.code(2)).contains("--features pdf"));
    }
}

#[test]
fn odd_instances_give_small_pictures() {
    let dir = tempdir().unwrap();
    let many: String = (0..20_000).map(|id| format!("{id},{id},{},2\n", id + 9)).collect();
    let far = "1,-2000000000000000000,2000000000000000000,4100000000000000000\n2,5,3,1\n";
    for (jobs, machines) in [("", 1), ("1,7,7,0\n", 10_000), (far, 2), (&many, 3)] {
        fs::write(dir.path().join("jobs.csv"), format!("{HEADER}{jobs}")).unwrap();
        run(dir.path(), &format!("solve jobs.csv --algo jackson --m {machines} --gantt a.svg")).success();
        let svg = read(dir.path(), "a.svg");
        assert!(svg.contains("jobs on time") && !svg.contains("NaN") && svg.len() < 1_000_000);
    }
}
