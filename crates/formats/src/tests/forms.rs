//! Each ordinary form gives the same jobs as a clean file.

use super::{assert_mentions, read, shown, try_read};
use model::Job;

const NAMED: &str = "a 0 10 4|b 2 12 5";
const NUMBERED: &str = "1 0 10 4|2 2 12 5";

#[track_caller]
pub(super) fn assert_reads(expected: &str, flags: &[&str], texts: &[&str]) {
    for text in texts {
        let file = read(text, flags);
        assert_eq!((shown(&file).as_str(), &file.warnings[..]), (expected, &[][..]), "{text}");
    }
}

#[track_caller]
pub(super) fn assert_warns(expected: &str, flags: &[&str], text: &str, warning: &str) {
    let file = read(text, flags);
    assert_eq!(shown(&file), expected);
    assert_mentions(file.warnings.join("\n"), warning);
}

#[test]
fn every_separator_and_line_end_reads() {
    assert_reads(
        NAMED,
        &[],
        &[
            "id,release,deadline,processing\na,0,10,4\nb,2,12,5",
            "id;r;d;p\r\na;0;10;4\r\nb;2;12;5\r\n\x1a",
            "id\tr\td\tp\ra\t0\t10\t4\rb\t2\t12\t5\r",
            "  id  r   d p\n a   0  10 4 \n\tb\t2  12 5\n",
            "sep=;\nid;r;d;p\na;0;10;4\nb;2;12;5\n",
            "```\n| id | r | d | p |\n|---|--:|--:|--:|\n| a | 0 | 10 | 4 |\n| b | 2 | 12 | 5 |\n```\n",
        ],
    );
}

#[test]
fn every_encoding_reads() {
    let text = "id,r,d,p\né€,0,10,4\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    for text in [text.to_string(), format!("\u{feff}{text}")] {
        for bytes in
            [text.clone().into_bytes(), utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)]
        {
            assert_eq!(shown(&try_read(bytes, &[]).unwrap()), "é€ 0 10 4");
        }
    }
    let legacy = try_read(b"id,r,d,p\n\xe9\x80,0,10,4\n", &[]).unwrap();
    assert_eq!(shown(&legacy), "é€ 0 10 4");
    assert_mentions(&legacy.warnings[0], "line 2 is not UTF-8");
}

#[test]
fn titles_comments_padding_and_empty_rows_are_passed_over() {
    assert_reads(
        NAMED,
        &[],
        &[
            "Jobs for week 12\n\nExported,2024-03-01\nid,r,d,p\na,0,10,4\nb,2,12,5\n",
            "[draft] release deadline and size\n\nid r d p\na 0 10 4\nb 2 12 5\n",
            "# made by hand\nid,r,d,p,\na,0,10,4,\n\n,,,,\n  \n% more, \"soon\n// yes\nb,2,12,5,,\n\"\",\"\"\n",
            " id , \"r\" ,d\u{a0}, p\n \"a\" ,  0, \"10\",4\nb  ,2,12 ,5 \n",
            "2\nid,r,d,p\na,0,10,4\nb,2,12,5\n",
            "id,\"release\ntime\",d,p,note\na,0,10,4,\"one\n# two\n\nthree\"\nb,2,12,5,\n",
        ],
    );
}

#[test]
fn columns_come_in_any_order_among_others() {
    assert_reads(
        NAMED,
        &[],
        &[
            "Duration,colour,DUE_DATE,Job ID,Release Time\n4,red,10,a,0\n5,,12,b,2\n",
            ",name,id,ready,due,length\n0,x,a,0,10,4\n1,x,b,2,12,5\n",
            "Job ID  release date  due date  processing time\na 0 10 4\nb 2 12 5\n",
            "   id  arrival  d  size\n0  a  0  10  4\n1  b  2  12  5\n",
        ],
    );
    assert_reads(
        NUMBERED,
        &[],
        &["r,d,p\n0,10,4\n2,12,5", ";r;d;p\n;0;10;4\n;2;12;5", "# r d p\n0 10 4\n2 12 5"],
    );
}

#[test]
fn columns_can_be_picked_by_name_or_position() {
    let text = "r,deadline,due date,Cost max\n0,99,10,4\n2,99,12,5\n";
    for columns in
        ["d=due date,p=cost_max", "deadline=3,processing=4", "r,due date,Cost max", "1,3,4", "r,_,d,p"]
    {
        assert_reads(NUMBERED, &["--columns", columns], &[text]);
    }
    assert_reads(NUMBERED, &["--columns=p,r,d"], &["r,d,p\n0,10,4\n2,12,5\n", "x y z\n4 0 10\n5 2 12\n"]);
    assert_reads(NUMBERED, &["--columns=id=none"], &["id,r,d,p\nx,0,10,4\nx,2,12,5\n"]);
}

#[test]
fn a_file_with_no_header_reads_once_its_columns_are_listed() {
    let counted = ["2\n4 0 10 7\n5 2 12 7\n", "2 1 1\r\n4 0 10 7 \r\n5 2 12 7 \r\n", "4,0,10,7\n5,2,12,7"];
    assert_reads(NUMBERED, &["--columns=p,r,d,_"], &counted);
    assert_reads(
        "1 0.5 10.5 4.5",
        &["--columns=r,d,p"],
        &["0,5 10,5 4,5\n", "0,5;10,5;4,5\n", "0.5, 10.5, 4.5"],
    );
    assert_reads("a\nb 0 10 4", &["--columns=id,r,d,p"], &["1\n\"a\nb\",0,10,4\n"]);
    assert_warns(NUMBERED, &["--columns=p,r,d"], counted[0], "the first 3 of 4 columns");
    assert_warns(NUMBERED, &["--columns=p,r,d"], "Set B\n2\n4 0 10\n5 2 12\n", "taken for a title");
}

#[test]
fn decimals_are_scaled_exactly() {
    assert_eq!(read("r,d,p\n0.1,0.3,0.2\n", &[]).rows, [Job::new(1, 3, 2)]);
    assert_eq!(read("r;d;p\n-0,5;12,0;1e-2\n", &[]).rows, [Job::new(-50, 1200, 1)]);
    assert_eq!(read("r,d,p\n12.0,1e3,4.000\n", &[]).rows, [Job::new(12, 1000, 4)]);
}

#[test]
fn epoch_times_keep_every_digit() {
    for job in ["1700000000000000001 1700000000000000003 2", "1700000000000000000.5 1700000000000000003 2.25"]
    {
        assert_reads(&format!("1 {job}"), &[], &[&format!("r d p\n{job}\n")]);
    }
}

#[test]
fn any_cell_of_a_file_may_settle_what_its_separators_mean() {
    assert_reads(
        "1 1000 2500000 4",
        &[],
        &["r;d;p\n1.000;2.500.000;4", "r,d,p\n\"1,000\",\"2,500,000\",4", "r;d;p\n1 000;2'500'000;4"],
    );
    assert_reads("1 1.125 9 4.5", &[], &["r;d;p\n1,125;9;4,5", "r;d;p\n1.125;9;4.5"]);
    assert_reads("1 1.125 9 4", &[], &["r,d,p\n1.125,9,4"]);
    assert_reads(
        "1 1.125 9 4",
        &["--decimal-mark=comma"],
        &["r;d;p\n1,125;9;4", r#"[{"r": 1.125, "d": 9, "p": 4}]"#],
    );
    assert_warns("1 1.125 9 4", &[], "r\td\tp\n1.125\t9\t4", "read as a decimal point");
}

#[test]
fn rounding_is_asked_for_and_reported() {
    assert_warns(
        "1 0.3 1000 4",
        &["--round=6"],
        "r,d,p\n0.30000000000000004,1000,4",
        "1 job changed by --round",
    );
}

#[test]
fn dates_take_sizes_in_a_stated_unit_or_as_a_clock() {
    let job = "1 2024-03-01T08:00:00 2024-03-13T17:30:00 5400";
    let with_size =
        |name: &str, size: &str| format!("r,d,{name}\n2024-03-01 08:00,2024-03-13T17:30:00,{size}\n");
    for (name, size) in [
        ("p", "1:30:00"),
        ("p", "PT1H30M"),
        ("p", "90 min"),
        ("duration (h)", "1.5"),
        ("size [h:mm]", "1:30"),
    ] {
        assert_reads(job, &[], &[&with_size(name, size)]);
    }
    assert_reads(job, &["--unit=minutes"], &[&with_size("p", "90")]);
    assert_reads(job, &["--unit=h"], &[&with_size("p", "1:30")]);
    assert_reads(
        job,
        &[],
        &[
            "r,d,p\n01/03/2024 8:00,13/03/2024 17:30,1:30:00",
            "r,d,p\n3/1/2024 8:00 AM,3/13/2024 5:30 PM,1:30:00",
        ],
    );
    assert_reads("1 08:00:00 12:30:00 5400", &[], &["r,d,p\n8:00,12:30,1:30"]);
}

#[test]
fn times_of_day_may_be_on_a_clock_of_twelve_hours() {
    let texts =
        ["r,d,p\n12:00 AM,1:00 PM,1h", "r,d,p\n12am,1\u{202f}p.m.,1h", "r\td\tp\n0:00\t1:00:00pm\t1h"];
    assert_reads("1 00:00:00 13:00:00 3600", &[], &texts);
}

#[test]
fn a_row_under_the_header_may_give_units() {
    assert_reads(
        NAMED,
        &[],
        &[
            "id,r,d,p\n,min,min,min\na,0,10,4\nb,2,12,5",
            "id,r,d,p\n,-,-,-\na,0,10,4\nb,2,12,5",
            "id,r,d,p\n-,,,\na,0,10,4\nb,2,12,5",
            "id r d p\n- [h] [h] [h]\na 0 10 4\nb 2 12 5",
        ],
    );
    assert_reads("1 0 8 1.5", &[], &["r,d,p\n(h),(h),(min)\n0,8,90"]);
    assert_reads("1 08:00:00 12:00:00 5400", &[], &["r;d;p\nhh:mm;hh:mm;minutes\n8:00;12:00;90"]);
}

#[test]
fn the_reading_names_each_column_its_unit_and_those_passed_over() {
    let reading = |text, flags: &[&str]| read(text, flags).reading.to_string();
    assert_eq!(
        reading("id,Ready,Due,duration (min),colour,\na,8:00,9:00,30,red,", &[]),
        "read: id, release = \"Ready\" (times of day), deadline = \"Due\" (times of day), \
         processing = \"duration (min)\" (minutes)\npassed over: \"colour\""
    );
    assert_eq!(
        reading("4 7", &["--columns=p,_", "--stretch=3"]),
        "read: release = 0 for all, deadline = release + 3 × processing, processing = \"column 1\"\n\
         passed over: \"column 2\""
    );
}

#[test]
fn dates_come_back_at_the_first_offset() {
    let text = "r,d,p\n2024-03-31T01:00+01:00,2024-03-31T04:00+02:00,2h";
    assert_reads("1 2024-03-31T01:00:00+01:00 2024-03-31T03:00:00+01:00 7200", &[], &[text]);
}

#[test]
fn a_deadline_with_no_time_of_day_draws_a_warning() {
    let job = "1 2024-02-01T00:00:00 2024-02-03T00:00:00 86400";
    assert_warns(
        job,
        &["--date-order=day-first", "--unit=days"],
        "r,d,p\n01/02/2024,03/02/2024,1",
        "start of that day",
    );
}

#[test]
fn sizes_in_another_unit_than_the_times_are_converted() {
    assert_reads("1 0 8 1.5", &[], &["r (h),d (h),p (min)\n0,8,90", "r (h),d (h),p\n0,8,1:30:00"]);
    assert_reads("1 0 8 1.5", &["--unit=hours"], &["r,d,p (min)\n0,8,90", "r,d,p\n0,8,1:30:00"]);
    assert_warns("1 0 800 90", &["--unit=minutes"], "r,d,p\n0,800,90", "--unit has no effect");
}

pub(super) const LOG: &str = "; Computer: a small one\n;\n\
    7 0 5 10 4 -1 -1 4 60 -1 1 1 1 1 1 1 -1 -1\n\
    8 3 0 -1 4 -1 -1 4 60 -1 5 1 1 1 1 1 -1 -1\n\
    9 4 2 3 4 -1 -1 4 -1 -1 1 1 1 1 1 1 -1 -1\n\
    9 4 2 1 4 -1 -1 4 -1 -1 2 1 1 1 1 1 -1 -1\n";

#[test]
fn a_log_gets_its_deadlines_from_the_rule() {
    assert_warns("7 0 15 10|9 4 8.5 3", &["--stretch=1.5"], LOG, "processor counts are ignored");
    assert_warns(
        "7 0 15 10|9 4 9 3",
        &["--slack=wait"],
        LOG,
        "1 record with an unknown (-1) run time left out",
    );
    assert_warns(
        "7 0 21 10|9 4 11 3",
        &["--stretch=2", "--slack=1"],
        LOG,
        "1 record for parts of split jobs",
    );
    assert_warns("7 0 60 60|8 3 63 60", &["--slack=0", "--requested"], LOG, "unknown (-1) requested time");
}

#[test]
fn a_rule_fills_in_only_deadlines_that_are_missing() {
    assert_reads("1 2 14 4", &["--stretch=3"], &["r,p\n2,4\n"]);
    assert_warns("1 2 9 4", &["--stretch=3"], "r,d,p\n2,9,4\n", "no effect: the file has deadlines");
}

pub(super) const JSON: [&str; 8] = [
    r#"[{"id": "a", "r": 0, "d": 10, "p": 4}, {"p": "5", "d": 1.2e1, "r": 2, "id": "b", "tags": [{}]}]"#,
    r#"{"name": "x", "jobs": [{"id": "a", "r": 0, "d": 10, "p": 4}, {"id": "b", "r": 2, "d": 12, "p": 5}]}"#,
    "{\"id\": \"a\", \"r\": 0, \"d\": 10, \"p\": 4}\n{\"id\": \"b\", \"r\": 2, \"d\": 12, \"p\": 5}\n",
    r#"{"id": ["a", "b"], "r": [0, 2], "d": [10, 12], "p": [4, 5]}"#,
    r#"{"id": {"0": "a", "1": "b"}, "r": {"0": 0, "1": 2}, "d": {"0": 10, "1": 12}, "p": {"0": 4, "1": 5}}"#,
    r#"{"columns": ["id", "r", "d", "p"], "index": [0, 1], "data": [["a", 0, 10, 4], ["b", 2, 12, 5]]}"#,
    r#"{"a": {"r": 0, "d": 10, "p": 4}, "b": {"r": 2, "d": 12, "p": 5}}"#,
    r#"{"jobs": {"a": {"r": 0, "d": 10, "p": 4}, "b": {"r": 2, "d": 12, "p": 5}}}"#,
];

#[test]
fn json_reads_in_each_usual_shape() {
    assert_reads(NAMED, &[], &JSON);
    assert_reads(NUMBERED, &["--columns=p,r,d"], &["[[4, 0, 10], [5, 2, 12]]"]);
    assert_warns("", &[], r#"{"machines": 2, "jobs": []}"#, "only --m sets that");
}

#[test]
fn a_header_alone_is_an_instance_with_no_jobs() {
    assert_reads(
        "",
        &[],
        &["id,release,deadline,processing\n", ";r;d;p", "release time  due date  size", "[]", "0\n"],
    );
}

#[test]
fn jobs_that_cannot_fit_are_kept_and_named_once() {
    let file = read("r,d,p\n0,9,1\n5,3,0\n0,9,9\n0,9,10\n", &[]);
    assert_eq!(file.rows.len(), 4);
    assert_eq!(
        file.warnings,
        ["jobs: 2 jobs cannot fit their windows; they are late, and still count in n (lines 3, 5)"]
    );
    assert_warns("1 9 0 1", &[], "r,d,p\n9,0,1\n", "are two columns swapped?");
}

#[test]
fn weights_totals_and_rows_in_comments_draw_warnings() {
    assert_warns(NUMBERED, &[], "r,d,p,Weight\n0,10,4,1\n2,12,5,9\n", "counted, not weighed");
    assert_warns(NUMBERED, &["--columns=p,r,d,w"], "4 0 10 1\n5 2 12 9\n", "counted, not weighed");
    assert_warns(NAMED, &[], "id,r,d,p\na,0,10,4\nb,2,12,5\nTotal,2,22,9\n", "line 4 holds totals");
    assert_reads("a 0 10 4|total 2 12 5", &[], &["id,r,d,p\na,0,10,4\ntotal,2,12,5\n"]);
    assert_warns(
        NAMED,
        &[],
        "id,r,d,p\n#c,1,9,1\na,0,10,4\nb,2,12,5\n",
        "1 row commented out and not read (line 2)",
    );
    assert_warns("#7 0 10 4|#8 2 12 5", &[], "id,r,d,p\n#7,0,10,4\n#8,2,12,5\n", "part of its id");
}

#[test]
fn a_slack_may_have_a_unit_and_is_shown_with_one() {
    let slack = |text, flag| {
        let file = read(text, &["--slack", flag]);
        (shown(&file), file.reading.fields[1].rule.clone().unwrap().replace("release + processing + ", ""))
    };
    for flag in ["1h", "60 min", "1:00:00", "3600"] {
        assert_eq!(
            slack("r,p\n8:00,30min", flag),
            ("1 08:00:00 09:30:00 1800".into(), "3600 seconds".into())
        );
    }
    for flag in ["1h", "60"] {
        assert_eq!(slack("r,p (min)\n5,30", flag), ("1 5 95 30".into(), "60 minutes".into()));
    }
    assert_mentions(try_read("r,p\n5,30", &["--slack=1h"]).unwrap_err(), "--unit minutes");
    assert_mentions(try_read("r,p\n5,30", &["--slack=1:30"]).unwrap_err(), "a slack is");
}

#[test]
fn one_date_that_cannot_begin_with_its_year_settles_the_others() {
    let jobs = "1 2024-01-02T00:00:00 2024-01-13T00:00:00 3600";
    assert_reads(jobs, &[], &["r,d,p\n01/02/24 0:00,01/13/24 0:00,1h"]);
}
