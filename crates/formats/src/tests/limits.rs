//! Input past a limit is refused, and endless input is not read to its end.

use std::io::{self, Read};

use super::{Lines, ReadOptions, assert_mentions, try_read};

fn refusal_of_endless(start: &'static str, byte: u8) -> String {
    let input = start.as_bytes().chain(io::repeat(byte));
    crate::instance::read(Lines::new(input), "jobs", &ReadOptions::default()).unwrap_err().to_string()
}

#[test]
fn endless_input_is_refused() {
    assert_mentions(refusal_of_endless("", 0), "binary");
    assert_mentions(refusal_of_endless("r,d,p\n", b'1'), "line 2: the line is longer than the limit");
    assert_mentions(refusal_of_endless("r,d,p\n\"", b'\n'), "a quote is never closed");
    assert_mentions(refusal_of_endless("[{\"id\": \"", b'x'), "without a row");
}

#[test]
fn endless_comments_are_refused() {
    let mut lines = Lines::new(io::repeat(b'\n')).unwrap();
    lines.without_row = crate::input::MAX_WITHOUT_ROW - 1;
    assert!(lines.next(&mut String::new()).unwrap());
    assert_mentions(lines.next(&mut String::new()).unwrap_err(), "without a row");
}

#[test]
fn a_count_past_the_limit_is_refused_before_any_row() {
    for count in ["10000001", "99999999999999999999999"] {
        let error = try_read(format!("{count}\n1 0 9\n"), &["--columns=p,r,d"]).unwrap_err();
        assert_mentions(error, "line 1: there are more rows than the limit");
    }
}

#[test]
fn the_horizon_may_reach_two_to_the_62_after_scaling() {
    assert!(try_read("r,d,p\n-1,4611686018427387903,1", &[]).is_ok());
    for job in [
        "-1,4611686018427387904,1",
        "0.5,461168601842738791,1",
        "0,9,1e19",
        "1e35,1e35,0",
        "0,1e99,1",
        "0,0,1e-35",
    ] {
        let error = try_read(format!("r,d,p\n0,0,0\n{job}"), &[]).unwrap_err().to_string();
        assert!(error.contains("line 3") && error.contains("overflow"), "{error}");
    }
}

#[test]
fn a_window_that_no_date_can_express_is_refused() {
    let by_rule = try_read("r,p\n2024-03-01,1h\n9999-12-30T23:00,2 days\n", &["--stretch=1"]);
    assert_mentions(by_rule.unwrap_err(), "line 3: overflow: the job's window leaves the years");
    let by_offset = try_read("r,d,p\n2024-03-01T00:00+01:00,9999-12-31T23:30Z,1h\n", &[]);
    assert_mentions(by_offset.unwrap_err(), "leaves the years");
}

#[test]
fn too_many_decimals_are_refused_with_their_limit() {
    for size in ["1e-31", "1e-50"] {
        assert_mentions(try_read(format!("r,d,p\n0,1,{size}"), &[]).unwrap_err(), "30 decimals");
    }
}

#[test]
fn long_rows_do_not_count_as_input_without_a_row() {
    let row = format!("0,9,1,{}\n", "x".repeat(crate::input::MAX_LINE - 10));
    let mut input = Lines::new(io::Cursor::new(format!("r,d,p,note\n{}", row.repeat(11)))).unwrap();
    // As after 54 MiB of comments, which leaves the same room as 65 rows would.
    input.without_row = crate::input::MAX_WITHOUT_ROW - (10 << 20);
    assert_eq!(crate::instance::read(Ok(input), "jobs", &ReadOptions::default()).unwrap().rows.len(), 11);
}
