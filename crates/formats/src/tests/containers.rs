//! Workbooks, packed files, columns in memory, and the logs of batch systems.

use std::io::{self, Cursor, Read, Write};

use flate2::Compression;
use flate2::read::GzEncoder;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::forms::{LOG, assert_warns};
use super::{assert_mentions, read, shown, try_read};
use crate::{Cell, JobFile};

pub(super) fn archive(parts: &[(String, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A workbook from sheets written as `a,b|c,d`. `@` marks a number that is shown as a date, `=` a
/// formula that was never computed, `?` one with a 0 in the place of its value, and `^` or `<` a cell that is
/// merged with the one above or to its left.
pub(super) fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    let links = |body: String| format!("<Relationships>{body}</Relationships>");
    let link = |id: usize, kind: &str, target: &str| {
        format!(
            r#"<Relationship Id="r{id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}" Target="{target}"/>"#
        )
    };
    let (mut parts, mut list, mut targets) = (Vec::new(), String::new(), String::new());
    for (id, (name, rows)) in (1..).zip(sheets) {
        let (mut cells, mut merged) = (String::new(), String::new());
        for (row, line) in (1..).zip(rows.split('|')) {
            cells += &format!(r#"<row r="{row}">"#);
            for (column, cell) in ('B'..).zip(line.split(',')).filter(|(_, cell)| !cell.is_empty()) {
                let rest = match cell.split_at(1) {
                    ("^" | "<", _) => continue,
                    ("@", days) => format!(r#" s="1"><v>{days}</v>"#),
                    ("=", formula) => format!("><f>{formula}</f>"),
                    ("?", formula) => format!("><f>{formula}</f><v>0</v>"),
                    _ if cell.parse::<f64>().is_ok() => format!("><v>{cell}</v>"),
                    _ => format!(r#" t="inlineStr"><is><t>{cell}</t></is>"#),
                };
                cells += &format!(r#"<c r="{column}{row}"{rest}</c>"#);
            }
            cells += "</row>";
        }
        for (row, column, _, down, across) in super::workbooks::cells(rows) {
            let name = |row: usize, column: usize| format!("{}{}", char::from(b'B' + column as u8), row + 1);
            if down * across > 1 {
                let (first, last) = (name(row, column), name(row + down - 1, column + across - 1));
                merged += &format!(r#"<mergeCell ref="{first}:{last}"/>"#);
            }
        }
        let sheet =
            format!("<worksheet><sheetData>{cells}</sheetData><mergeCells>{merged}</mergeCells></worksheet>");
        parts.push((format!("xl/worksheets/{id}.xml"), sheet));
        list += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        targets += &link(id, "worksheet", &format!("worksheets/{id}.xml"));
    }
    let relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    parts.extend([
        ("_rels/.rels".into(), links(link(1, "officeDocument", "xl/workbook.xml"))),
        (
            "xl/workbook.xml".into(),
            format!(r#"<workbook xmlns:r="{relations}"><sheets>{list}</sheets><calcPr fullCalcOnLoad="1"/></workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels".into(), links(targets)),
        (
            "xl/styles.xml".into(),
            r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#.into(),
        ),
    ]);
    archive(&parts)
}

#[test]
fn a_sheet_reads_with_its_dates_and_without_the_noise_of_its_numbers() {
    let jobs = |rows| try_read(xlsx(&[("Plan", rows), ("Empty", "")]), &[]).map(|file| shown(&file));
    assert_eq!(
        jobs("Week 9||id,r,d,p|a,0.30000000000000004,1.125,0.5,,a note|b,0,^,1").unwrap(),
        "a 0.3 1.125 0.5|b 0 1.125 1"
    );
    assert_eq!(
        jobs("r,d,p|@45352.375,@45352.4166666667,@0.0208333333333333").unwrap(),
        "1 2024-03-01T09:00:00 2024-03-01T10:00:00 1800"
    );
    assert_eq!(jobs("r,d,p (min)|@0.375,@0.5,30").unwrap(), "1 09:00:00 12:00:00 1800");
    assert_mentions(jobs("||r,d,p|0,=B4+9,1").unwrap_err(), "line 4: deadline \"=B4+9\" is not a number");
    assert_mentions(jobs("r,d,p|0,9,?2+3").unwrap_err(), "a formula that was never computed");
    assert_eq!(jobs("r,d,p (h)|@0.375,@0.5,0.666666666666666667").unwrap(), "1 09:00:00 12:00:00 2400");
}

#[test]
fn one_of_several_sheets_must_be_picked() {
    let book = xlsx(&[("Week 1", "r,d,p|0,9,1"), ("Week 2", "r,d,p|0,9,2")]);
    assert_mentions(try_read(&book, &[]).unwrap_err(), "--sheet 'Week 1'");
    let with_notes = xlsx(&[("Read me", "Orders"), ("Jobs", "r,d,p|0,9,2"), ("Notes", "a,b")]);
    assert_mentions(try_read(with_notes, &[]).unwrap_err(), "--sheet Jobs");
    for sheet in ["week 2", "2"] {
        let file = try_read(&book, &["--sheet", sheet]).unwrap();
        assert_eq!((shown(&file).as_str(), file.reading.sheet.as_deref()), ("1 0 9 2", Some("Week 2")));
    }
    assert_mentions(try_read(&book, &["--sheet=3"]).unwrap_err(), "there are \"Week 1\", \"Week 2\"");
}

#[test]
fn an_open_document_sheet_reads() {
    let cell = |kind: &str, key: &str, value: &str| {
        format!(r#"<table:table-cell office:value-type="{kind}" office:{key}="{value}"/>"#)
    };
    let header = ["r", "d", "p"].map(|name| cell("string", "string-value", name)).concat();
    let row = ["2024-03-01", "2024-03-01T10:00:00"].map(|date| cell("date", "date-value", date)).concat()
        + &cell("time", "time-value", "PT01H30M00S");
    let rows = [header, row].map(|cells| format!("<table:table-row>{cells}</table:table-row>")).concat();
    let book = archive(&[
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".to_string()),
        ("META-INF/manifest.xml".into(), "<manifest:manifest/>".into()),
        (
            "content.xml".into(),
            format!(
                r#"<office:spreadsheet><table:table table:name="A">{rows}</table:table></office:spreadsheet>"#
            ),
        ),
    ]);
    assert_eq!(shown(&try_read(book, &[]).unwrap()), "1 2024-03-01T00:00:00 2024-03-01T10:00:00 5400");
}

pub(super) fn packed(input: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    GzEncoder::new(input, Compression::fast()).read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn a_packed_file_reads_whole_and_within_the_limits() {
    let two_members = [packed(&b"r,d,p\n0,9,1\n"[..]), packed(&b"2,8,3\n"[..])].concat();
    assert_eq!(shown(&try_read(&two_members, &[]).unwrap()), "1 0 9 1|2 2 8 3");
    assert_mentions(try_read(&two_members[..two_members.len() - 4], &[]).unwrap_err(), "cut short");
    let log = try_read(packed(LOG.as_bytes()), &["--stretch=2"]).unwrap();
    assert_eq!(shown(&log), shown(&read(LOG, &["--stretch=2"])));
    assert_mentions(
        try_read(packed(io::repeat(b'1').take(2 << 20)), &[]).unwrap_err(),
        "longer than the limit",
    );
}

#[test]
fn columns_in_memory_read_as_a_file_does() {
    let date = |seconds: i128| Cell::Date { nanoseconds: seconds * 1_000_000_000, offset: Some(3_600) };
    let columns = [
        ("Job", vec![Cell::Text("#1,\t\"a\"".into()), Cell::Whole(7)]),
        ("ready", vec![date(1_709_280_000), Cell::Empty]),
        ("due", vec![date(1_709_283_600); 2]),
        ("duration", vec![Cell::Duration(1_500_000_000); 2]),
        ("value", vec![Cell::Real(1.125), Cell::Whole(2)]),
        ("must", vec![Cell::Flag(true), Cell::Real(f64::NAN)]),
    ]
    .map(|(name, cells)| (name.to_string(), cells));
    let file = JobFile::from_columns("frame", &columns, &["--weighted", "--required=must"]).unwrap();
    let window = "2024-03-01T09:00:00+01:00 2024-03-01T10:00:00+01:00 1.5";
    assert_eq!(shown(&file), format!("#1, \"a\" {window}|7 {window}"));
    let instance = file.instance(1).unwrap();
    assert_eq!(
        (instance.total_weight(), instance.is_required(0), instance.is_required(1)),
        (3_125, true, false)
    );

    let unnamed: Vec<_> =
        (0..3).map(|index| (index.to_string(), vec![Cell::Whole([0, 9, 4][index])])).collect();
    assert_eq!(shown(&JobFile::from_columns("frame", &unnamed, &["--columns=r,d,p"]).unwrap()), "1 0 9 4");
    assert_mentions(JobFile::from_columns("frame", &unnamed, &["--colour"]).unwrap_err(), "--colour");
}

pub(super) const SACCT: &str = "JobID|JobName|Submit|Start|End|Elapsed|Timelimit|State|\n\
    5_1|a|2024-03-01T08:00:00|2024-03-01T09:00:00|2024-03-02T11:00:00|1-02:00:00|2-00:00:00|COMPLETED|\n\
    5_1.batch|batch|2024-03-01T09:00:00|2024-03-01T09:00:00|2024-03-02T11:00:00|1-02:00:00||COMPLETED|\n\
    6|b|2024-03-01T08:00:00|Unknown|Unknown|00:00:00|00:10:00|PENDING|\n\
    7|c|2024-03-01T08:00:00|None|2024-03-01T08:01:00|00:00:00|UNLIMITED|CANCELLED by 9|\n";

#[test]
fn the_steps_in_the_output_of_sacct_are_no_jobs() {
    let job = |deadline: &str, size: u32| format!("5_1 2024-03-01T08:00:00 2024-03-{deadline}:00:00 {size}");
    assert_warns(&job("03T12", 93_600), &["--stretch=2"], SACCT, "1 job step left out");
    assert_warns(&job("02T11", 93_600), &["--slack=wait"], SACCT, "2 jobs that never ran");
    let limits = job("03T08", 172_800) + "|6 2024-03-01T08:00:00 2024-03-01T08:10:00 600";
    assert_warns(&limits, &["--slack=0", "--requested"], SACCT, "1 job with no time limit");
}

#[test]
fn a_split_job_of_a_log_is_read_once_with_or_without_a_record_that_sums_it_up() {
    let record = |[job, submit, wait, run, status]: [i32; 5]| {
        format!("{job} {submit} {wait} {run} 1 -1 -1 1 60 -1 {status} 1 1 1 1 1 -1 -1\n")
    };
    let parts = [[1, 5, 2, 10, 2], [1, -1, 3, 20, 3]].map(record).concat();
    let (whole, other) = (record([1, 5, 5, 30, 1]), record([2, 0, 0, 4, 1]));
    for log in [format!("{other}{parts}"), format!("{other}{whole}{parts}"), format!("{other}{parts}{whole}")]
    {
        assert_warns("2 0 4 4|1 5 40 30", &["--slack=wait"], &log, "2 records for parts of split jobs");
    }
}

#[test]
fn slurm_jobs_that_never_ran_and_steps_are_left_out_whatever_columns_were_asked_for() {
    let [eight, ten_past, half_past] = ["00", "10", "30"].map(|minute| format!("2024-03-01T08:{minute}:00"));
    let ran = format!("{ten_past}|{half_past}");
    let text = format!("JobID|Start|End\n1|{ran}\n1.batch|{ran}\n2|{eight}|Unknown");
    assert_eq!(shown(&read(&text, &[])), format!("1 {ten_past} {half_past} 1200"));
    let text = format!("JobID|Submit|Elapsed\n1|{eight}|00:10:00\n2|{eight}|00:00:00");
    assert_eq!(shown(&read(&text, &["--stretch=3"])), format!("1 {eight} {half_past} 600"));
    // As in any log, the deadline is the release, the size and the wait.
    let text = format!(
        "JobID|Submit|Start|End|Timelimit\n1|{eight}|{ran}|01:00:00\n2|{eight}|Unknown|Unknown|01:00:00"
    );
    let file = read(&text, &["--slack=wait", "--requested"]);
    assert_eq!(shown(&file), format!("1 {eight} 2024-03-01T09:10:00 3600"));
}

/// The jobs in this output of `sacct`, in which `T` stands for one date, and the warnings.
fn sacct(text: &str, flags: &[&str]) -> (String, String) {
    let file = read(&text.replace("|T0", "|2030-10-27T0"), flags);
    (shown(&file).replace("2030-10-27T", ""), file.warnings.concat())
}

#[test]
fn a_slurm_job_keeps_its_wait_when_the_clock_changes() {
    let rows = "1|T00:00:00|T01:00:00|T04:00:00|04:00:00\n2|T02:50:00|T02:10:00|T02:20:00|00:10:00";
    let jobs = sacct(&format!("JobID|Submit|Start|End|Elapsed\n{rows}"), &["--slack=wait"]).0;
    assert_eq!(jobs, "1 00:00:00 05:00:00 14400|2 02:50:00 03:00:00 600");
    let jobs = sacct("JobID|Submit|End|Elapsed\n1|T00:00:00|T03:00:00|04:00:00", &["--slack=wait"]).0;
    assert_eq!(jobs, "1 00:00:00 04:00:00 14400");
}

#[test]
fn a_slurm_job_counts_once_and_only_when_it_has_ended() {
    let flags = ["--stretch=1"];
    let (jobs, warnings) = sacct("JobID|Submit|End|Elapsed\n1|T01:00:00|Unknown|00:05:00", &flags);
    assert_eq!(jobs, "");
    assert_mentions(warnings, "1 job that never ran or had not ended");
    for state in ["REQUEUED", "NODE_FAIL", "PREEMPTED"] {
        let rows = format!(
            "1|T01:00:00|00:05:00|{state}\n2|T02:00:00|00:01:00|FAILED\n1|T03:00:00|00:10:00|COMPLETED"
        );
        let (jobs, warnings) = sacct(&format!("JobID|Submit|Elapsed|State\n{rows}"), &flags);
        let mut jobs: Vec<&str> = jobs.split('|').collect();
        jobs.sort_unstable();
        assert_eq!(jobs, ["1 03:00:00 03:10:00 600", "2 02:00:00 02:01:00 60"]);
        assert_mentions(warnings, "left out");
    }
}

#[test]
fn a_slurm_job_may_have_any_name() {
    let rows = ["\"a", "b\" c", "\"d\" e", "#f", "total"].into_iter().zip(1..);
    let rows: String = rows.map(|(name, id)| format!("{name}|{id}|T01:00:00|00:01:00\n")).collect();
    let jobs = sacct(&format!("JobName|JobID|Submit|Elapsed\n{rows}"), &["--stretch=1"]).0;
    assert_eq!(jobs.split('|').count(), 5);
}

#[test]
fn a_row_for_a_whole_slurm_array_draws_a_warning() {
    let text = "JobID|Submit|Timelimit\n1_[7]|T01:00:00|01:00:00\n2_[1-9%2]|T01:00:00|01:00:00";
    assert_mentions(sacct(text, &["--stretch=1", "--requested"]).1, "gives each job a row (line 3)");
}
