//! Files that leave out a release, a deadline or a size, or whose windows run past midnight.

use super::companions::{blocked, schedule};
use super::forms::{assert_reads, assert_warns};
use super::{assert_refused, read};
use model::{Block, Speed};

#[test]
fn without_a_release_column_every_job_starts_at_zero() {
    let texts = [
        "Job,Processing Time,Due Date\nA,4,5\nB,3,6",
        "Week 9\n\n;Job;p;d;Quantity;Customer\n0;A;4;5;12;Ash\n1;B;3;6;7;Elm",
        r#"[{"id": "A", "p": 4, "d": 5}, {"id": "B", "p": 3, "d": 6}]"#,
    ];
    assert_reads("A 0 5 4|B 0 6 3", &[], &texts);
    assert_reads("A -2 5 4|B -2 6 3", &["--release=-2"], &texts);
    assert_reads("1 0 5 4", &["--columns=p,d"], &["4 5"]);
    assert_reads("1 0 8 4", &["--stretch=2"], &["id,p\n1,4"]);
}

#[test]
fn an_empty_or_infinite_time_sets_no_limit_and_is_counted() {
    let text = "id,r,d,p\na,3,,5\nb,,6,5\nc,2,Inf,4\nd,-inf,7,1\n";
    let jobs = "a 3 16 5|b 0 6 5|c 2 16 4|d 0 7 1";
    assert_warns(jobs, &[], text, "2 jobs with no release may start at 0");
    assert_warns(jobs, &[], text, "2 jobs with no deadline may end at any time (lines 2, 4)");
    let dated = "r,d,p\n,,1h\n2024-03-01 08:00,2024-03-01 12:00,1h";
    let jobs =
        "1 2024-03-01T08:00:00 2024-03-01T13:00:00 3600|2 2024-03-01T08:00:00 2024-03-01T12:00:00 3600";
    assert_warns(jobs, &[], dated, "may start at 2024-03-01T08:00:00");
    assert_refused(
        &[],
        &[
            ("r,d,p\ninf,9,1", "is not a number"),
            ("r,d,p\n0,-inf,1", "is not a number"),
            ("r,d,p\n0,9,", "is empty"),
            ("r,d,p\n0,NA,1", "leave the cell empty"),
        ],
    );
}

#[test]
fn a_missing_deadline_binds_neither_after_a_break_nor_in_a_late_schedule() {
    let mut file = read("id,r,d,p\na,0,,5\nb,0,8,2\n", &[]);
    blocked(&mut file, "start,end\n23,40\n0,20\n900,999\n").unwrap();
    assert_eq!([file.rows[0].deadline, file.rows[1].deadline], [45, 8]);
    let plan = schedule(&file, "id,start\na,2000\n", "1").unwrap();
    plan.refine(&mut file).unwrap();
    assert_eq!(plan.verify(&file.instance(1).unwrap(), &file.units, Speed::NORMAL), Ok(1));
}

#[test]
fn a_start_and_an_end_make_a_job_that_fills_its_window() {
    assert_warns("A 2 9 7|B 5 6 1", &[], "id,start,end\nA,2,9\nB,5,6", "each job fills its window");
    assert_warns("1 23:30:00 24:15:00 2700", &[], "From,To\n11:30 PM,12:15 AM", "past midnight");
    assert_refused(
        &[],
        &[
            ("start,end\n9,2", "line 2: the job ends before it starts"),
            ("start,end\n1,2\n9,", "is empty"),
            ("start,end,Dauer\n2,9,3", "Dauer"),
        ],
    );
}

#[test]
fn a_latest_start_gives_the_deadline() {
    assert_reads("1 2 13 4", &[], &["earliest start,latest start,duration\n2,9,4"]);
    assert_reads("1 2 13 4", &["--columns=latest-start=by"], &["r,by,p\n2,9,4"]);
    assert_reads("1 2 13 4", &["--columns=r,latest-start,p"], &["2,9,4"]);
}

#[test]
fn a_night_shift_has_its_breaks_and_its_schedule_on_both_days() {
    let mut file = read("id,r,d,p\na,22:00,02:00,1h\n", &[]);
    let hours = |start: i64, end: i64| Block::new(None, start * 3_600, end * 3_600);
    assert!(blocked(&mut file, "start,end\n00:00,01:00\n").unwrap().contains(&hours(24, 25)));
    assert!(blocked(&mut file, "start,end\n23:00,01:00\n").unwrap().contains(&hours(23, 25)));
    for row in ["a,00:30,01:30", "a,24:30,25:30", "a,23:30,00:30"] {
        let plan = schedule(&file, &format!("id,start,end\n{row}"), "1").unwrap();
        let verdict = plan.verify(&file.instance(1).unwrap(), &file.units, Speed::NORMAL);
        assert_eq!((plan.fault, verdict), (None, Ok(1)), "{row}");
    }
}

#[test]
fn a_row_of_totals_is_no_job_with_open_ends() {
    for last in [
        "Total,,,9",
        ",,,9",
        "Total hours,,,",
        "Totale,,,9",
        "Sum:",
        "Acme Total,,,9\nGrand Total,,,9",
        "合計,,,9\nAvg,,,4.5",
    ] {
        assert_warns("a 0 10 4|b 2 12 5", &[], &format!("id,r,d,p\na,0,10,4\nb,2,12,5\n{last}"), "totals");
    }
    for last in ["Total,,9", ",,9"] {
        assert_warns("1 0 10 4|2 2 12 5", &[], &format!("r,d,p\n0,10,4\n2,12,5\n{last}"), "totals");
    }
}
