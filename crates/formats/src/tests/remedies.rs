//! A file that could be misread is refused or draws a warning, and the flags in the message read it rightly.

use super::forms::{LOG, assert_reads, assert_warns};
use super::{assert_mentions, assert_refused, read, shown, try_read};

/// The flags that a message suggests, one set for each alternative, as a shell would split them.
fn suggestions(message: &str) -> Vec<Vec<String>> {
    let (mut sets, mut last_end) = (Vec::<Vec<String>>::new(), None);
    for (start, _) in message.match_indices(" --") {
        let (flag, rest) = message[start + 1..]
            .split_at(message[start + 1..].find([' ', ';', '\n']).unwrap_or(message.len() - start - 1));
        let (mut words, mut end) = (vec![flag.to_string()], start + 1 + flag.len());
        if !["--weighted", "--windows", "--transpose"].contains(&flag) {
            let quoted = rest.strip_prefix(" '").map(|rest| &rest[..rest.find('\'').unwrap()]);
            let value = quoted
                .unwrap_or_else(|| rest[1..].split([' ', '\n']).next().unwrap().trim_end_matches([',', ';']));
            end += 1 + value.len() + if quoted.is_some() { 2 } else { 0 };
            words.push(value.into());
        }
        match sets.last_mut().filter(|_| last_end == Some(start)) {
            Some(set) => set.extend(words),
            None => sets.push(words),
        }
        last_end = Some(end);
    }
    sets
}

fn with<'a>(flags: &[&'a str], more: &'a [String]) -> Vec<&'a str> {
    flags.iter().copied().chain(more.iter().map(String::as_str)).collect()
}

/// The file is refused, and each suggestion without a placeholder gives the jobs expected of it.
#[track_caller]
pub(super) fn assert_asks(text: &str, flags: &[&str], expected: &[&str]) {
    let message = try_read(text, flags).map(|file| shown(&file)).unwrap_err().to_string();
    let sets = suggestions(&message).into_iter().filter(|set| !set.concat().contains("NAME"));
    let results: Vec<String> = sets.map(|set| shown(&read(text, &with(flags, &set)))).collect();
    assert_eq!(results, expected, "{message}");
}

#[test]
fn epochs_in_any_unit_are_not_taken_for_the_unit_of_the_sizes() {
    for zeros in ["", "000", "000000", "000000000"] {
        let window = format!("1709280000{zeros} 1709283600{zeros}");
        let (right, plain) = (format!("1 {window} 2700{zeros}"), format!("1 {window} 45"));
        assert_asks(&format!("r d p_min\n{window} 45"), &[], &[&right, &plain]);
        assert_asks(&format!("r d p\n{window} 45"), &["--unit=minutes"], &[&right, &plain]);
    }
    let frame = r#"[{"release": 0, "deadline": 1709283600000, "duration (h)": 1}]"#;
    assert_asks(frame, &[], &["1 0 1709283600000 3600000", "1 0 1709283600000 1"]);
}

#[test]
fn packed_dates_and_clocks_and_serial_dates_are_not_taken_for_plain_numbers() {
    for (row, right) in [
        ("20240130,20240202", "2024-01-30T00:00:00 2024-02-02T00:00:00"),
        ("202401302330,202401310100", "2024-01-30T23:30:00 2024-01-31T01:00:00"),
        ("20240130233015,20240131010000", "2024-01-30T23:30:15 2024-01-31T01:00:00"),
        ("2024013023,2024013101", "2024-01-30T23:00:00 2024-01-31T01:00:00"),
        ("0830,0930", "08:30:00 09:30:00"),
        ("830,1315", "08:30:00 13:15:00"),
        ("000030,093015", "00:00:30 09:30:15"),
        ("45352.375,45352.4166666667", "2024-03-01T09:00:00 2024-03-01T10:00:00"),
        ("45352,45382", "2024-03-01T00:00:00 2024-03-31T00:00:00"),
        ("0.375,0.5", "09:00:00 12:00:00"),
    ] {
        let plain = shown(&read(&format!("r,d,p\n{row},45"), &[]));
        assert_asks(&format!("r,d,p (min)\n{row},45"), &[], &[&format!("1 {right} 2700"), &plain]);
    }
    let in_cell = try_read("r,d,p\n45352.375,45352.5,20 min", &[]).unwrap_err();
    assert_mentions(in_cell, "--times serial");
    assert_mentions(&read("r,d,p\n20240130,20240202,3", &[]).warnings[0], "--times yyyymmdd");
}

#[test]
fn a_unit_in_the_header_does_not_hide_a_packed_date_or_clock() {
    let days = "1 2024-01-30T00:00:00 2024-02-02T00:00:00 259200";
    assert_asks("release day,due day,p (days)\n20240130,20240202,3", &[], &[days, "1 20240130 20240202 3"]);
    for (header, row) in [("r (hrs),d (hrs)", "0830,0930"), ("r (hh:mm),d (hh:mm)", "830,930")] {
        assert_asks(
            &format!("{header},p (min)\n{row},45"),
            &[],
            &["1 08:30:00 09:30:00 2700", "1 830 930 0.75"],
        );
    }
    assert_warns("1 800 1200 45", &[], "r (h),d (h),p\n800,1200,45", "--times hhmm");
}

#[test]
fn times_that_no_flag_reads_are_not_taken_for_plain_numbers_in_silence() {
    for row in ["240130,240202", "1012024,02022024", "01302024,02142024", "202451,202502", "2024364,2025002"]
    {
        let text = format!("r,d,p (days)\n{row},3");
        assert_asks(&text, &[], &[&shown(&read(&format!("r,d,p\n{row},3"), &[]))]);
    }
    assert_warns("1 8.45 9.3 0.5", &[], "r,d,p (h)\n8.45,9.30,0.5", "read as decimal hours");
    assert_reads("1 8.5 9.25 0.5", &[], &["r,d,p (h)\n8.5,9.25,0.5"]);
}

#[test]
fn sizes_that_are_tiny_beside_their_epochs_draw_a_warning() {
    let text = "r,d,p\n1709280000000,1709283600000,45";
    let flags = &suggestions(&read(text, &[]).warnings[0])[0];
    assert_eq!(shown(&read(text, &with(&[], flags))), "1 1709280000000 1709283600000 2700000");
    let jobs = ["1 1709280000 1709283600 2700", "1 1709280000 1709283600 45"];
    assert_asks("r,d,minutes needed\n1709280000,1709283600,45", &["--columns=p=3"], &jobs);
}

#[test]
fn a_unit_with_no_fixed_length_is_not_taken_for_another() {
    let cases = [
        ("r,d,p\nmonths,months,days\n0,2,1", "has no fixed length"),
        ("r (h),d (h),p (shifts)\n0,24,2", "has no fixed length"),
    ];
    assert_refused(&["--columns=1,2,3"], &cases);
    assert_reads("1 0 2 1", &["--columns=1,2,3"], &["r (months),d (months),p (months)\n0,2,1"]);
    assert_warns("1 0 9 2", &["--columns=p=3"], "r,d,working days\n0,9,2", "weekends included");
}

#[test]
fn windows_are_not_counted_as_jobs_for_want_of_an_id() {
    let jobs = ["a 0 5 5", "1 0 5 5|2 10 15 5"];
    assert_asks("Order,r,d,p\na,0,5,5\na,10,15,5", &["--windows"], &jobs);
    assert_warns(jobs[1], &["--windows"], "id,job,r,d,p\n1,a,0,5,5\n2,a,10,15,5", "no id is repeated");
}

#[test]
fn plain_times_beside_a_size_with_a_unit_read_as_they_are() {
    for (text, flags) in [
        ("r,d,p (min)\n0,120,45\n30,600,45", &[][..]),
        ("r,d,p (min)\n480,600,45\n540,1020,45", &[]),
        ("r,d,p (min)\n100,200,45\n150,300,45", &[]),
        ("r,d,p (s)\n1709280000,1709283600,45", &[]),
        ("r,d,p (days)\n45352,45482,45", &[]),
        ("r,d,p (ms)\n5000,200000000,45\n150000000,300000000,45", &[]),
        ("r (min),d (min),p (min)\n830,930,45", &[]),
        ("r,d,p\n1709280000,1709280600,45", &[]),
        ("r (h),d (h),p\n8,1200,45", &[]),
        ("r,d,p (days)\n738900,739000,45", &[]),
    ] {
        let file = read(text, flags);
        assert_eq!((file.rows[0].processing, &file.warnings[..]), (45, &[][..]), "{text}");
    }
}

#[test]
fn two_plausible_sizes_are_ambiguous() {
    let jobs = ["1 08:00:00 18:00:00 28800", "1 08:00:00 18:00:00 12000"];
    assert_asks("arrival,due,length (m),handling hours\n8:00,18:00,200,8", &[], &jobs);
    assert_asks("r,d,size,service\n0,500,200,8", &[], &["1 0 500 8", "1 0 500 200"]);
    assert_asks("r,d,length (m),Liegezeit\n0,500,200,8", &[], &["1 0 500 8", "1 0 500 200"]);
    assert_asks("r,d,length,weld time\n0,500,200,8", &[], &["1 0 500 8", "1 0 500 200"]);
    assert_eq!(shown(&read("r,d,size,lead time,work order\n0,500,200,8,17", &[])), "1 0 500 200");
    assert_eq!(shown(&read("r,d,size,wait (s),colour\n0,500,200,8,red", &[])), "1 0 500 200");
}

#[test]
fn a_missing_column_is_asked_for_if_another_may_be_it() {
    assert_asks("Start date,due,p\n3,9,4", &[], &["1 3 9 4", "1 0 9 4"]);
    for other in ["Freigabe", "offset (min)", "release no", "release 1"] {
        assert_asks(&format!("{other},due,p\n3,9,4"), &[], &["1 0 9 4"]);
    }
    assert_asks("wait until,due,p\n3,9,4", &[], &["1 0 9 4"]);
    assert_asks("Eingang,due,p\n3/1/24,9,4", &[], &["1 0 9 4"]);
    assert_asks("start,end,p\n3,9,4", &[], &["1 3 9 4", "1 0 9 4", "1 3 15 4"]);
    assert_asks("r,d\n3,9", &[], &["1 3 9 6"]);
    assert_asks("\"from, at best\",a,b,p\n3,7,9,4", &["--columns=d=b"], &["1 0 9 4"]);
    assert_asks("due,p\n12:00,2h", &[], &["1 08:00:00 12:00:00 7200"]);
    assert_asks("due,p\n2024-03-02 12:00,2h", &[], &["1 2024-03-01T12:00:00 2024-03-02T12:00:00 7200"]);
}

#[test]
fn the_small_hours_may_come_before_or_after_a_night() {
    let night = "1 23:00:00 25:00:00 3600";
    let readings = [format!("{night}|2 24:30:00 26:00:00 3600"), format!("{night}|2 00:30:00 02:00:00 3600")];
    assert_asks("r,d,p\n23:00,01:00,1h\n00:30,02:00,1h", &[], &[&readings[0], &readings[1]]);
    assert_asks("r,d,p\n14:00,13:00,1h", &[], &["1 14:00:00 37:00:00 3600"]);
}

#[test]
fn times_of_day_on_several_dates_are_not_put_on_one() {
    let text = "Date,from,to\n1 Mar 2024,8:00,9:00\n2 Mar 2024,8:00,9:00\n,11:30 PM,0:30";
    let dated = "1 2024-03-01T08:00:00 2024-03-01T09:00:00 3600|2 2024-03-02T08:00:00 2024-03-02T09:00:00 3600\
        |3 2024-03-02T23:30:00 2024-03-03T00:30:00 3600";
    assert_asks(
        text,
        &[],
        &[dated, "1 08:00:00 09:00:00 3600|2 08:00:00 09:00:00 3600|3 23:30:00 24:30:00 3600"],
    );
    assert_eq!(
        shown(&read("day,r,d,p\nMon,8:00,9:00,1h\nMon,9:00,9:30,1h", &[])),
        "1 08:00:00 09:00:00 3600|2 09:00:00 09:30:00 3600"
    );
}

#[test]
fn days_are_not_lost_beside_packed_clocks_or_under_another_name() {
    let dated = "1 2024-03-01T08:30:00 2024-03-01T09:00:00 60|2 2024-03-02T08:30:00 2024-03-02T09:00:00 60";
    let jobs = [dated, "1 08:30:00 09:00:00 60|2 08:30:00 09:00:00 60"];
    assert_asks("date,r,d,p\n20240301,830,0900,1min\n20240302,0830,900,1min", &["--times=hhmm"], &jobs);
    assert_asks("date,r,d,p\n45352,.3541667,.375,1min\n45353,.3541667,.375,1min", &["--times=serial"], &jobs);
    let rows = "r,d,p\n01.03.2024,8:30,9:00,1min\n02.03.2024,8:30,9:00,1min";
    assert_asks(&format!("Datum,{rows}"), &[], &jobs);
    assert_eq!(heeded(&format!("Delivery date,{rows}")), dated);
    assert_warns("1 480 540 5", &[], "day,r,d,p\n2,480,540,5", "all times count from one start");
}

/// The jobs that the first flags in the file's warnings give.
pub(super) fn heeded(text: &str) -> String {
    shown(&read(text, &with(&[], &suggestions(&read(text, &[]).warnings.join("\n"))[0])))
}

#[test]
fn a_date_and_its_time_of_day_in_two_columns_are_joined() {
    let rows = "2024-03-01,8:00,2024-03-04,7:00,1h\n2024-03-02,,2024-03-03,,1h";
    let jobs =
        "1 2024-03-01T08:00:00 2024-03-04T07:00:00 3600|2 2024-03-02T00:00:00 2024-03-03T00:00:00 3600";
    assert_asks(&format!("Start date,Start time,End date,End time,p\n{rows}"), &[], &[jobs]);
    assert_asks(&format!("release date,release time,due date,due time,p\n{rows}"), &[], &[jobs]);
    assert_eq!(heeded(&format!("Release date,From,Due date,To,p\n{rows}")), jobs);
    let one_day = "1 2024-03-01T08:00:00 2024-03-01T09:00:00 3600";
    assert_asks("release date,release time,due,p\n2024-03-01,8:00,9:00,1h", &[], &[one_day]);
}

#[test]
fn slurm_means_minutes_and_seconds_and_is_told_what_to_export() {
    let file = read("JobID|Submit|Elapsed\n7|2024-03-01T08:00:00|10:30", &["--stretch=1"]);
    assert_eq!(shown(&file), "7 2024-03-01T08:00:00 2024-03-01T08:10:30 630");
    assert_refused(&["--stretch=1"], &[("JobID|AllocCPUS|State|ExitCode\n7|1|COMPLETED|0:0", "sacct -P -o")]);
}

#[test]
fn a_repeated_id_is_never_told_to_count_twice() {
    assert_asks("id,r,d,p\na,0,5,5\na,10,15,5\nb,0,5,5", &[], &["a 0 5 5|b 0 5 5"]);
}

#[test]
fn a_file_with_one_row_for_each_field_is_turned() {
    let labelled = "id,a,b,c\nrelease,0,2,1\ndeadline,10,12,9\nprocessing,4,5,3\n";
    assert_asks(labelled, &[], &["a 0 10 4|b 2 12 5|c 1 9 3"]);
    assert_asks(labelled, &["--columns=id,r,d,p"], &["a 0 10 4|b 2 12 5|c 1 9 3"]);
    let jobs = ["1 9 20 4|2 8 30 5|3 7 15 3|4 1 9 2", "1 4 20 9|2 5 30 8|3 3 15 7|4 2 9 1"];
    let message = try_read("9 8 7 1\n4 5 3 2\n20 30 15 9\n", &[]).unwrap_err().to_string();
    let sets = suggestions(&message);
    assert!(
        sets.iter().map(|set| shown(&read("9 8 7 1\n4 5 3 2\n20 30 15 9\n", &with(&[], set)))).eq(jobs),
        "{message}"
    );
}

#[test]
fn every_order_and_rule_that_is_suggested_reads_the_file() {
    assert_asks("2\n4 0 10 7\n5 2 12 7", &[], &["1 0 10 4|2 2 12 5", "1 4 10 0|2 5 12 2"]);
    assert_asks("a,8:00,12:00,1h", &[], &["a 08:00:00 12:00:00 3600"]);
    assert_asks("r,due,deadline,p\n0,10,99,4", &[], &["1 0 10 4", "1 0 99 4"]);
    assert_asks("r,d,d,p\n0,10,99,4", &[], &["1 0 10 4", "1 0 99 4"]);
    assert_asks(LOG, &[], &["7 0 30 10|9 4 13 3", "7 0 610 10|9 4 607 3", "7 0 15 10|9 4 9 3"]);
    assert_asks("r,d,p\n0,500,1:30:00", &[], &["1 0 500 90"]);
}

#[test]
fn a_column_that_would_change_the_answer_draws_a_warning_whose_flags_use_it() {
    let follow = |header: &str, cell: &str, flags: &[&str]| {
        let text = format!("r,d,p,{header}\n0,9,1,{cell}");
        let warning = read(&text, flags).warnings.concat();
        assert_mentions(&warning, &format!("column \"{header}\" is not read"));
        let file = read(&text, &with(flags, &suggestions(&warning)[0]));
        assert!(file.warnings.is_empty(), "{:?}", file.warnings);
        file.instance(2).unwrap()
    };
    for header in ["weight", "Value", "priority", "Job importance", "late penalty"] {
        assert_eq!(follow(header, "7", &[]).weight(0), 7);
        assert_eq!(follow(header, "7", &["--columns=p=3"]).weight(0), 7);
    }
    assert!(
        ["required", "Must run", "Mandatory job", "Urgent"]
            .iter()
            .all(|header| follow(header, "yes", &[]).is_required(0))
    );
    assert!(
        ["machine", "Allowed machines", "Machine No"]
            .iter()
            .all(|header| follow(header, "1", &[]).has_allowed_machines())
    );
    assert_eq!(follow("latest start", "5", &[]).jobs()[0].deadline, 6);
    assert_eq!(follow("travel hours", "5", &[]).jobs()[0].processing, 5);

    for (header, cell, part) in [
        ("priority", "High", "replace its words with numbers"),
        ("Set-up time", "2", "no set-up times"),
        ("setup_min", "2", "no set-up times"),
        ("prep time", "2", "no set-up times"),
        ("release 2", "20", "--windows"),
        ("window 2 end", "20", "--windows"),
        ("alt deadline", "20", "--windows"),
        ("depends on", "a", "any order"),
        ("Rank", "2", "--weighted"),
        ("Work center", "Lathe", "number them from 0"),
        ("Required (Y/N)", "Y", "--required"),
        ("actual duration", "5", "adds nothing to a job's size"),
        ("Duration unit", "h", "as in 90 min"),
    ] {
        assert_mentions(read(&format!("r,d,p,{header}\n0,9,1,{cell}"), &[]).warnings.concat(), part);
    }
}

#[test]
fn a_unit_is_found_anywhere_in_a_name_and_in_other_languages() {
    let jobs = ["1 1709280000 1709283600 3600", "1 1709280000 1709283600 1"];
    for name in [
        "time (h) per job",
        "\"work (hr, planned)\"",
        "hrs needed",
        "Dauer (Stunden)",
        "heures",
        "Hour(s)",
        "work (hr(s))",
    ] {
        assert_asks(&format!("r,d,{name}\n1709280000,1709283600,1"), &["--columns=p=3"], &jobs);
    }
}

#[test]
fn times_in_which_most_jobs_cannot_fit_may_have_another_unit() {
    for (row, choice, right) in [
        ("8,9", 0, "1 8 9 0.5"),
        ("2330,130", 1, "1 23:30:00 25:30:00 1800"),
        ("60370.375,60370.5", 2, "1 2065-04-13T09:00:00 2065-04-13T12:00:00 1800"),
    ] {
        let text = format!("r,d,p (min)\n{row},30");
        let warning = read(&text, &[]).warnings.concat();
        let flags = &suggestions(warning.split_once("Say what").unwrap().1)[choice];
        assert_eq!(shown(&read(&text, &with(&[], flags))), right);
    }
    assert!(!read("r,d,p\n8,9,30", &[]).warnings.concat().contains("--unit"));
}

#[test]
fn names_of_stamps_and_a_bare_latest_get_a_whole_remedy() {
    assert_asks("release_ts,due_at,p\n3,9,4", &[], &["1 3 9 4", "1 0 9 4", "1 3 15 4"]);
    assert_asks("earliest,latest,p\n3,9,4", &[], &["1 3 9 4", "1 0 9 4", "1 3 15 4", "1 3 13 4"]);
}

#[test]
fn a_two_digit_year_is_read_once_the_order_is_stated() {
    let jobs =
        ["1 1999-01-03T21:00:00 2024-02-03T00:00:00 3600", "1 1999-03-01T21:00:00 2024-03-02T00:00:00 3600"];
    assert_asks("r,d,p\n3/1/99 9:00 PM,3/2/24,1h", &[], &jobs);
    let named = "1 2024-03-01T00:00:00 2024-03-15T08:30:00 3600";
    assert_asks("r,d,p\n01-Mar-24,15-Mar-24 08:30,1h", &[], &[named, named]);
    assert_refused(&["--date-order=month-first"], &[("r,d,p\n1/3/24,13/3/24,1h", "another order")]);
}

#[test]
fn a_row_for_at_once_or_never_does_not_hide_the_form_of_the_others() {
    for (rows, flag) in [
        ("0830,9999,5\n0830,0930,5", "hhmm"),
        ("2200,2530,5\n0830,0930,5", "hhmm"),
        ("0,2400,5\n830,930,5", "hhmm"),
        ("83000,93000,5", "hhmm"),
        ("45352.375,99999,5\n45352.375,45352.5,5", "serial"),
        ("0,45360,5\n45352,45355,5", "serial"),
    ] {
        assert_refused(&[], &[(&format!("r,d,p (min)\n{rows}"), &format!("--times {flag}"))]);
    }
    for rows in ["0,600,5\n500,1000,5", "0,43200,5\n0,43200,5", "0,9999,5", "60000,120000,5"] {
        assert_eq!(read(&format!("r,d,p (min)\n{rows}"), &[]).warnings, [""; 0], "{rows}");
    }
}

#[test]
fn minutes_and_seconds_are_not_taken_for_hours_and_minutes() {
    assert_reads("1 00:00:30 00:45:00 90", &[], &["r (mm:ss),d (mm:ss),p (mm:ss)\n0:30,45:00,1:30"]);
    assert_reads("1 09:00:00 10:00:00 90", &[], &["r,d,p (s)\n9:00,10:00,1:30"]);
    let window = "1 2024-03-01T00:00:00 2024-03-02T00:00:00";
    assert_asks(
        "r,d,p\n2024-03-01,2024-03-02,1:30",
        &[],
        &[&format!("{window} 5400"), &format!("{window} 90")],
    );
}
