//! Schedule and blocked-interval files, which take their units from an instance.

use super::{Lines, assert_mentions, read};
use crate::{BlockedFile, FormatError, JobFile, ScheduleFile};
use model::{Block, Job, Placement};

const JOBS: &str = "id,r,d,p\na,0,10,4\n7,2,12,5\n";

pub(super) fn schedule(instance: &JobFile, text: &str, speed: &str) -> Result<ScheduleFile, FormatError> {
    ScheduleFile::parse(Lines::new(text.as_bytes())?, "plan", instance, speed.parse().unwrap())
}

pub(super) fn blocked(instance: &mut JobFile, text: &str) -> Result<Vec<Block>, FormatError> {
    let file = BlockedFile::parse(Lines::new(text.as_bytes())?, "blocked", instance, 2)?;
    Ok(file.blocks(instance).into_iter().map(|(_, block)| block).collect())
}

#[test]
fn a_schedule_reads_in_every_form() {
    let instance = read(JOBS, &[]);
    for text in [
        "id,machine,start,end\na,0,0,4\n7,0,4,9\n",
        "Plan\n\nStart Time;Job;Finish\n0,0;a;4\n4;7.0;9e0\n",
        "id,start,end\na,0,4\n7,4,9\nTotal,4,13\n",
        "id,machine,start\na,0.0,0\nlate,,\n7,0,4\n",
        r#"{"jobs": 2, "schedule": [{"id": "a", "machine": 0, "start": 0}, {"id": 7, "machine": 0, "start": 4}]}"#,
    ] {
        let file = schedule(&instance, text, "1").unwrap();
        assert_eq!(file.fault, None, "{text}");
        assert_eq!(
            file.schedule(&instance.units).placements(),
            [Placement::new(0, 0, 0), Placement::new(1, 0, 4)]
        );
    }
}

#[test]
fn an_end_is_exact_at_normal_speed_and_right_to_a_thousandth_at_another() {
    let instance = read(JOBS, &[]);
    let is_right = |speed, end| {
        schedule(&instance, &format!("id,start,end\na,1,{end}\n"), speed).unwrap().fault.is_none()
    };
    assert_eq!(["5", "5.0000001", "4"].map(|end| is_right("1", end)), [true, false, false]);
    let ends = ["2.333334", "2.3333333333333335", "2.333", "2.33", "2.335", "5"];
    assert_eq!(ends.map(|end| is_right("3", end)), [true, true, true, false, false, false]);
}

#[test]
fn a_schedule_that_cannot_be_read_is_no_mere_fault() {
    let instance = read(JOBS, &[]);
    for (text, part) in [
        ("a,0,0,4\n", "put the line id,machine,start,end at the top"),
        ("id,machine,end\na,0,4\n", "no column gives the start"),
        ("id,machine,start\na,first,0\n", "machine \"first\" is not a whole number"),
        ("id,machine,start\na,0,\n", "the start is empty"),
        ("id,start\na,2024-03-01\n", "is not a number"),
    ] {
        assert_mentions(schedule(&instance, text, "1").unwrap_err(), part);
    }
}

#[test]
fn finer_blocks_scale_the_instance_and_far_ones_are_cut() {
    let mut instance = read(JOBS, &[]);
    let blocks = blocked(&mut instance, "machine;start;end\n;1,5;2,25\n1;11;1e30\n").unwrap();
    assert_eq!(blocks, [Block::new(None, 150, 225), Block::new(Some(1), 1100, 1200)]);
    assert_eq!(instance.rows[1], Job::new(200, 1200, 500));
}

#[test]
fn blocks_with_no_machine_column_hold_for_all() {
    let blocks = blocked(&mut read(JOBS, &[]), "reason,from,to\nlunch,4,6\n").unwrap();
    assert_eq!(blocks, [Block::new(None, 4, 6)]);
}

#[test]
fn blocks_that_may_be_misread_are_refused_or_draw_a_warning() {
    let in_hours = blocked(&mut read("r,d,p (min)\n0,120,60", &[]), "start (h),end (h)\n1,2");
    assert_mentions(in_hours.unwrap_err(), "another unit");
    let warnings = |text: &str| {
        let input = Lines::new(text.as_bytes()).unwrap();
        BlockedFile::parse(input, "blocked", &mut read(JOBS, &[]), 2).unwrap().warnings.concat()
    };
    assert_mentions(warnings("start,end\n4000,6000"), "no interval lies among the jobs");
    assert_mentions(warnings("where,start,end\nlathe,4,6"), "holds for all; passed over: \"where\"");
    assert_mentions(warnings("start,end\n4,6\n5,5"), "1 interval with no length");
    assert_eq!(warnings("start,end\n4,6\n4000,6000"), "");
}

#[test]
fn a_broken_block_is_refused() {
    for (text, part) in [
        ("machine,start,end\n2,0,1\n", "line 2: there is no machine \"2\" among 2 machines"),
        ("machine,start,end\n0,5,4.5\n", "line 2: the interval ends before it starts"),
        ("start,end\n5,4\n1,2\n3,2\n", "(lines 2, 4)"),
        ("machine,start,end\n0,0,1e-25\n", "line 2: overflow"),
        ("line,start,end\n0,0,1\n", "no column gives the machine"),
        ("machine;start;end\n0;0;1,125\n", "decimals or thousands"),
        ("machine,start (min),end (min)\n0,0,1\n", "another unit"),
    ] {
        assert_mentions(blocked(&mut read("r (h),d (h),p\n0,9.5,1", &[]), text).unwrap_err(), part);
    }
}
