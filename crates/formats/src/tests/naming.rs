//! Columns are found, picked and warned of, whatever their names look like.

use super::forms::{assert_reads, assert_warns};
use super::remedies::{assert_asks, heeded};
use super::{ReadOptions, assert_mentions, assert_refused, options, read, shown, try_read};

const OWN_IDS: &str = "7 0 9 4|3 2 8 5";
const NUMBERED: &str = "1 0 9 4|2 2 8 5";

#[test]
fn a_column_that_is_named_like_an_id_gives_the_ids() {
    for name in [
        "TicketID",
        "ticketid",
        "Sample ID",
        "sales_order_id",
        "ID_case",
        "Order No.",
        "Case #",
        "#",
        "Nr",
        "uuid",
    ] {
        assert_reads(OWN_IDS, &[], &[&format!("r,d,p,{name}\n0,9,4,7\n2,8,5,3")]);
    }
    assert_reads(OWN_IDS, &[], &["Customer ID,Order ID,r,d,p\n1,7,0,9,4\n2,3,2,8,5"]);
    assert_reads(
        OWN_IDS,
        &[],
        &[r#"{"7": {"site_id": 1, "r": 0, "d": 9, "p": 4}, "3": {"site_id": 2, "r": 2, "d": 8, "p": 5}}"#],
    );
    assert_reads("7 0 9 4", &["--windows"], &["Order ID,r,d,p\n7,0,9,4\n7,2,8,5"]);
}

#[test]
fn row_numbers_never_stand_in_silently_for_a_column_that_may_name_the_jobs() {
    for text in
        ["Patient,r,d,p\n7,0,9,4\n3,2,8,5", "r,d,p,Order\n0,9,4,7\n2,8,5,3", "r,d,p,partid\n0,9,4,7\n2,8,5,3"]
    {
        assert_warns(NUMBERED, &[], text, "numbered from 1");
        assert_eq!(heeded(text), OWN_IDS);
    }
    for name in ["", "index", "Truck", "Load ID", "Sequence ID", "Order Line ID"] {
        let text = format!("{name},r,d,p\n7,0,9,4\n3,2,8,5");
        assert_mentions(read(&text, &[]).warnings.concat(), "numbered from 1");
    }
    assert_reads(NUMBERED, &[], &[",r,d,p\n0,0,9,4\n1,2,8,5"]);
    for second in ["7", ""] {
        let text = format!("Customer ID,r,d,p\n7,0,9,4\n{second},2,8,5");
        assert_warns(NUMBERED, &[], &text, "line 3 is empty or repeated");
        assert_eq!(read(&text, &[]).reading.passed_over, ["Customer ID"]);
    }
    assert_warns(NUMBERED, &[], "Machine ID,r,d,p\n7,0,9,4\n3,2,8,5", "any machine");
}

#[test]
fn an_empty_last_cell_in_the_first_row_hides_neither_the_header_nor_the_row() {
    let jobs = "1 2 9 7|2 5 6 1";
    assert_warns(jobs, &[], "id,from,to,remark\n1,2,9,\n2,5,6,late", "fills its window");
    assert_warns(jobs, &[], "Exported,2030-05-02\nfrom,to\n2,9\n5,6", "fills its window");
    assert_warns(jobs, &[], "from;to;a;b\n2;9;;\n5;6;;x", "fills its window");
    assert_reads("1 0 9 4|2 2 8 5|3 1 7 1", &["--columns=r,d,p,_"], &["0,9,4,\n2,8,5,x\n1,7,1,"]);
    assert_reads(NUMBERED, &["--columns=r,d,p,_"], &["2,1,1,\n0,9,4,7\n2,8,5,7"]);
    assert_refused(&[], &[("id;from;to;remark\na;2;9\nb;5;6;late", "line 2: the row is short")]);
}

#[test]
fn a_header_with_unknown_names_is_found_above_any_dates() {
    let window = "1 2023-04-17T13:05:00 2023-04-17T15:00:00";
    let text = "Patient,Planned (min),Doors open,Doors shut\nP,45,04/17/23 01:05 PM,04/17/23 03:00 PM";
    let message = try_read(text, &[]).unwrap_err();
    let flag = "release=Doors open,deadline=Doors shut,processing=Planned (min)";
    assert_mentions(&message, "the columns are \"Patient\", \"Planned (min)\"");
    assert_mentions(&message, flag);
    assert_eq!(shown(&read(text, &["--columns", flag])), format!("{window} 2700"));

    let rows = "1, Ann, 17/04/23 13:05:00, 17/04/23 15:00:00,\n";
    let flags = ["--columns=id,_,r,d,processing=none", "--date-order=day-first"];
    assert_eq!(shown(&read(rows, &flags)), format!("{window} 6900"));
}

#[test]
fn a_report_with_aligned_columns_may_have_spaces_in_its_cells() {
    let report = "Passes\n------\n  Pass    Start Time (UTCG)    Stop Time (UTCG)\n  ----    -----\n     1    2 May 2030 10:00    2 May 2030 10:07";
    let job = "1 2030-05-02T10:00:00 2030-05-02T10:07:00 420";
    assert_eq!(shown(&read(report, &["--columns=id=Pass"])), job);
    assert_reads("a b 0 9 4", &[], &["id   r  d  p\na b  0  9  4"]);
    assert_reads("1 5 100 7", &["--columns=r,d,p"], &["5 100  7"]);
}

#[test]
fn a_list_of_events_is_refused_with_its_columns() {
    for text in
        ["when,what\n2030-05-02 10:00,on\n2030-05-02 11:00,off", "when;what;level\n10:00;on;3\n11:00;off;4"]
    {
        assert_refused(&[], &[(text, "the columns are \"when\", \"what\""), (text, "a job needs one row")]);
    }
}

#[test]
fn a_name_with_a_comma_can_be_picked() {
    assert_reads("1 0 9 4", &["--columns=r,d,p"], &["r,d,p\nmin,min,min\n0,9,4"]);
    let text = "\"Free, h\",\"Needed by, h\",\"Work, h\",Free\n0,9,4,1\n2,8,5,1";
    for columns in [
        "release=Free, h,deadline=Needed by, h,processing=Work, h",
        "r=\"Free, h\",d=\"Needed by, h\",p=3",
        "\"r=Free, h\",d=2,p=3",
        "Free, h,Needed by, h,Work, h",
    ] {
        assert_eq!(shown(&read(text, &["--columns", columns])), NUMBERED, "{columns}");
    }
}

#[test]
fn columns_may_be_stored_as_a_list_or_a_table() {
    let stored = |text| toml::from_str::<ReadOptions>(text).unwrap();
    assert_eq!(stored("columns = ['p', 'r', 3]"), options(&["--columns=p,r,3"]));
    assert_eq!(stored("columns = { deadline = 'By, h' }"), options(&["--columns=deadline=By, h"]));
}

#[test]
fn one_date_for_both_ends_is_that_whole_day() {
    let flags = ["--columns=release=on,deadline=on"];
    let job = "1 2030-12-31T00:00:00 2031-01-01T00:00:00 3600";
    assert_reads(job, &flags, &["on,p\n2030-12-31,1h", "on,p\n2030-12-31T00:00:00,1h"]);
    assert_reads(job, &[flags[0], "--times=yyyymmdd"], &["on,p\n20301231,1h"]);
    assert_refused(
        &flags,
        &[("on,p\n2030-12-31,1h\n2030-12-31 08:00,1h", "line 3: --columns gives column 1 to two")],
    );
}

#[test]
fn the_size_may_be_the_weight() {
    let weights = |text, columns| {
        let instance = read(text, &["--weighted", "--columns", columns]).instance(1).unwrap();
        [0, 1].map(|job| instance.weight(job))
    };
    assert_eq!(weights("r,d,length\n0,9,4\n2,8,5", "weight=length,processing=length"), [4, 5]);
    assert_eq!(weights("r,d,length\n0,9,4\n2,8,5", "weight=length"), [4, 5]);
    assert_eq!(weights("r,d,p\n8:00,12:00,1h\n8:00,12:00,90 min", "weight=p"), [3_600, 5_400]);
    assert_refused(&["--columns=d=2,p=2"], &[("r,d,p\n0,9,4", "column 2 to two fields")]);
}

#[test]
fn a_column_that_names_an_order_a_resource_a_demand_or_a_machine_is_said_not_to_be_honoured() {
    for (names, cell, effect) in [
        ("after,Runs after,before,Blocked by,prerequisites,seq,Must follow", "b", "in any order"),
        ("after,Predecessor ID", "2", "in any order"),
        ("after,predecessors", "1-2", "in any order"),
        ("surgeon,Lead Surgeon,technician,Therapist,Assigned to,tool", "Kim", "same person or tool"),
        ("cores,num_gpus,Memory (GB),demand,seats", "4", "one whole machine"),
        ("instrument,OR Suite,Room no", "East", "any machine"),
    ] {
        for name in names.split(',') {
            let text = format!("id,r,d,p,{name}\na,0,9,4,\nb,2,8,5,{cell}");
            assert_warns("a 0 9 4|b 2 8 5", &[], &text, "not honoured");
            assert_mentions(read(&text, &[]).warnings.concat(), effect);
        }
    }
    for release in ["not before", "gate open", "load at"] {
        assert_asks(&format!("{release},d,p\n3,9,4"), &[], &["1 0 9 4"]);
    }
}

#[test]
fn a_job_in_json_may_list_its_windows() {
    for windows in [
        r#""time_windows": [[0, 3], [20, 30]]"#,
        r#""windows": [{"start": 0, "end": 3}, {"end": 30, "start": 20}]"#,
        r#""timeWindows": [{"from": 0, "to": 3}, {"release": 20, "deadline": 30, "p": 4}]"#,
    ] {
        let text = format!(r#"[{{"p": 4, {windows}}}, {{"p": 5, "time_window": [2, 8]}}]"#);
        let instance = read(&text, &["--windows"]).instance(1).unwrap();
        let all: Vec<_> =
            instance.all_windows().map(|(job, window)| (job, window.release, window.deadline)).collect();
        assert_eq!(all, [(0, 0, 3), (0, 20, 30), (1, 2, 8)], "{text}");
        assert_refused(&[], &[(&text, "pass --windows")]);
    }
    assert_reads("a 2 8 5", &[], &[r#"{"id": "a", "p": 5, "window": {"start": 2, "end": 8}}"#]);
    for broken in ["[]", "[1, 2, 3]", "[[1, 2], 3]"] {
        assert_refused(&[], &[(&format!(r#"[{{"p": 1, "windows": {broken}}}]"#), "is no list of windows")]);
    }
}
