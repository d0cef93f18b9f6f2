//! What a user should know about an instance that was read all the same.

use super::ReadOptions;
use crate::formats::counted;
use crate::formats::table::{Layout, Tally};
use crate::formats::value::Times;
use crate::model::Job;

/// Options that did nothing, and readings that may surprise.
pub(super) fn about_reading(times: &Times<3>, layout: &Layout, options: &ReadOptions) -> Vec<String> {
    let has_deadlines = !layout.is_log && layout.columns[2].is_some();
    let cases = [
        (
            options.has_deadline_rule() && has_deadlines,
            "--stretch and --slack have no effect: the file has deadlines",
        ),
        (options.requested && !layout.is_log, "--requested has no effect: the file is not a workload log"),
        (
            options.unit.is_some() && !times.spelling.unit_used && times.len() > 0,
            "--unit has no effect: plain times and sizes share one unit, and h:mm:ss needs none",
        ),
        (times.bare_deadline, "a deadline with no time of day is read as 00:00, the start of that day"),
    ];
    cases.into_iter().filter(|case| case.0).map(|case| case.1.into()).collect()
}

pub(super) fn about_late_jobs(jobs: &[Job], lines: &[u32]) -> Option<String> {
    let mut late = Tally::default();
    jobs.iter().zip(lines).filter(|(job, _)| !job.fits()).for_each(|(_, &line)| late.add(line as usize));
    let rest = match late.count {
        0 => return None,
        1 => "its window; it is late, and still counts in n",
        _ => "their windows; they are late, and still count in n",
    };
    let swapped = "\n  that is most of them: are two columns swapped? --columns says which is which";
    let hint = if late.count * 2 > jobs.len() { swapped } else { "" };
    Some(format!("{} cannot fit {rest} ({}){hint}", counted(late.count, "job"), late.lines()))
}
