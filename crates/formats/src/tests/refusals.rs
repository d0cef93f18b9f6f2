//! An ambiguous or broken file gets its line, the cause and a remedy.

use super::forms::LOG;
use super::{assert_refused, try_read};

#[test]
fn an_error_names_the_place_the_cause_and_the_remedy() {
    assert_eq!(
        try_read("r,d,p\r\n\r\n0,9,1\r\n0,12:30,1\r\n", &[]).unwrap_err().to_string(),
        "jobs, line 4: deadline \"12:30\" is not a number\n  give times as numbers in one unit, such as minutes from the start"
    );
}

#[test]
fn a_broken_row_is_refused() {
    assert_refused(
        &[],
        &[
            ("r,d,p\n0,soon,1", "line 2: deadline \"soon\" is not a number"),
            ("r,d,p\n0,9,NaN", "line 2: processing \"NaN\" is not a number"),
            ("r,d,p\n0,9,1\n#N/A,9,1", "line 3: release \"#N/A\" is not a number"),
            ("r,d,p\n0,9,", "line 2: the processing is empty"),
            ("r,d,p,w\n0,9,1,1\n0,9,1", "line 3: the row is short"),
            ("r,d,p\n0,9,1,5", "line 2: the row has 4 cells"),
            ("r,d,p\n0,9,-1", "line 2: processing \"-1\" is negative"),
            ("id,r,d,p\n\"a,0,9,1\nb,0,9,1", "line 2: a quote is never closed"),
            ("id,r,d,p\n,0,9,1", "line 2: the id is empty"),
            ("id,r,d,p\n1,0,9,1\nb,0,9,1\n1,0,9,1", "line 4: id \"1\" is repeated: line 2 has it too"),
            ("0,9,1\nr,d,p\n0,9,1", "line 1: a row stands above the header"),
            ("r,d,p\n0,9,1\nr,d,p\n0,9,1", "line 3: release \"r\" is not a number"),
        ],
    );
    assert_refused(&["--columns=r,d,p"], &[("x,y,1\n0,9,1", "line 1: release \"x\" is not a number")]);
}

#[test]
fn an_empty_or_binary_file_is_refused() {
    assert_refused(
        &[],
        &[
            ("", "the file is empty"),
            ("\u{feff} \n,,\n", "the file is empty"),
            ("Dear reader,\nhello.", "no table was found"),
            ("\x7fELF\x02\x01\x01\0", "binary"),
            ("PK\x03\x04", "save the sheet as CSV"),
        ],
    );
}

#[test]
fn unclear_columns_are_never_guessed() {
    assert_refused(
        &[],
        &[
            (
                "r,deadline,due date,p\n0,9,8,1",
                "the deadline is ambiguous: it may be any of \"deadline\", \"due date\"",
            ),
            ("r,d,d,p\n0,9,8,1", "--columns deadline=2"),
            ("r,p\n0,1", "no column gives the deadline"),
            ("id\tr\trelative deadline\tp\na\t0\t9\t1", "no column gives the deadline"),
            (
                "Job ID, Arrival min, Arrival max, Cost min, Deadline, Priority\n1, 0, 0, 1, 9, 1",
                "any of \"Arrival min\", \"Arrival max\"\n",
            ),
            ("# columns: r d p\n0 9 1 5", "has no header"),
            ("2\n4 0 10 7\n5 2 12 7", "--columns p,r,d,w would read it"),
            ("a,0,10,4\nb,2,12,5", "--columns id,r,d,p would read it"),
            ("[[0, 9, 1]]", "has no header"),
        ],
    );
}

#[test]
fn columns_that_do_not_match_the_file_are_refused() {
    let text = "id,release,deadline,processing\n1,0,9,1";
    for (columns, part) in [
        ("p,r,d,w", "does not match the header"),
        ("d=due", "no column is named \"due\""),
        ("d=5", "there is no column 5"),
        ("d=0", "there is no column 0"),
        ("r=2,d=2", "column 2 to two fields"),
        ("r=2,release=3", "gives the release twice"),
    ] {
        assert_refused(&["--columns", columns], &[(text, part)]);
    }
    assert_refused(&["--columns=p,r,d,w"], &[("1 0 9", "lists 4 columns, and the rows have 3")]);
}

#[test]
fn a_count_line_must_agree_with_the_rows() {
    let long = format!("151\n{}", "1 0 9 1\n".repeat(150));
    assert_refused(
        &["--columns=p,r,d,w"],
        &[
            ("3 1 1\n1 0 9 1\n1 0 9 1", "line 1: the count line declares 3 jobs, and the file holds 2"),
            ("1\n1 0 9 1\n1 0 9 1", "declares 1 job, and the file holds 2"),
            ("5\n", "declares 5 jobs, and the file holds 0"),
            (&long, "declares 151 jobs, and the file holds 150"),
        ],
    );
}

#[test]
fn a_number_with_two_readings_is_refused() {
    assert_refused(
        &[],
        &[
            ("r;d;p\n0;9;1\n0;1.500;1", "line 3: deadline \"1.500\" may have decimals or thousands"),
            ("r,d,p\n1.125,\"1,500\",1", "deadline \"1,500\" may have decimals or thousands"),
            (r#"[{"r": 0.5, "d": "1,500", "p": 1}]"#, "may have decimals or thousands"),
            ("r;d;p\n0.5;9,5;1", "another decimal mark"),
        ],
    );
    assert_refused(&["--decimal-mark=comma"], &[("r;d;p\n0.5;9;1", "another decimal mark")]);
}

#[test]
fn an_unclear_date_or_unit_is_refused() {
    assert_refused(
        &[],
        &[
            ("r,d,p\n01/02/2024,03/02/2024,1h", "release \"01/02/2024\" may have the day or the month first"),
            ("r,d,p\n13/02/2024,02/14/2024,1h", "in another order"),
            ("r,d,p\n01/02/24,03/02/24,1h", "four-digit year"),
            ("r,d,p\n2024-02-01,2024-02-30,1h", "deadline \"2024-02-30\" is not a real date"),
            ("r,d,p\n2024-02-01,45000,1h", "deadline \"45000\" is not a real date"),
            ("r,d,p\n2024-02-01T08:00Z,2024-02-01T09:00,1h", "has no time zone"),
            ("r,d,p\n2024-02-01,2024-02-03,90", "--unit minutes"),
            ("r,d,p\n2024-02-01,2024-02-03,1:30", "may be h:mm or m:ss"),
            ("r,d,p\n2024-02-01,2024-02-03,-1:30:00", "is negative"),
            ("r,d,p\n0,500,1:30:00", "say what the times count"),
            ("r (h),d (min),p\n0,500,1", "another unit"),
            ("r (h),d (h),p (min)\n0,8,20", "no finite decimal"),
        ],
    );
    assert_refused(&["--unit=s"], &[("r,d,p (h)\n2024-02-01,2024-02-03,1", "another in --unit")]);
}

#[test]
fn a_log_needs_a_rule_and_whole_records() {
    assert_refused(&[], &[(LOG, "--stretch 3")]);
    assert_refused(&["--stretch=2"], &[(&format!("{LOG}10 5 0 1"), "line 7: the record has 4 fields")]);
    assert_refused(&["--slack=wait"], &[("r,p\n0,1", "needs a workload log")]);
}

#[test]
fn broken_json_is_refused() {
    assert_refused(
        &[],
        &[
            (
                "[\n{\"r\": 0, \"d\": 9, \"p\": 1},\n{\"r\": 0,\n\"d\": 9, \"p\": null}]",
                "line 3: the processing is empty",
            ),
            (r#"[{"r": 0, "d": 9, "p": 1}"#, "the JSON cannot be read"),
            (r#"[{"r": 0, "d": 9, "p": 1}] []"#, "the JSON cannot be read"),
            (r#"[{"r": 0, "d": 9, "d": 8, "p": 1}]"#, "ambiguous"),
            (r#"[{"r": 0, "d": 9, "p": 1}, {"id": 1, "r": 0, "d": 9, "p": 1}]"#, "other fields"),
            (r#"[{"r": 0, "d": 9, "p": 1}, 7]"#, "\"7\" is not a row"),
            (r#"[{"id": "a\u0000", "r": 0, "d": 9, "p": 1}]"#, "control character"),
            (r#"{"r": [0, 0], "d": [9], "p": [1, 1]}"#, "do not have the same rows"),
            (r#"{"jobs": [], "data": []}"#, "two lists"),
            ("{}", "the object is empty"),
            ("// jobs\n[{\"r\": 0}]", "text stands before the JSON"),
        ],
    );
}

#[test]
fn every_row_that_ends_before_it_starts_is_named() {
    let all = "2 rows have this fault (lines 2, 4)";
    assert_refused(
        &[],
        &[("start,end\n9,2\n1,2\n5,4", all), ("r,d,p\n14:00,13:00,1h\n8:00,9:00,1h\n9:00,8:00,1h", all)],
    );
}
