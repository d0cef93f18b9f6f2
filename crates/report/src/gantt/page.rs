//! The chart as a page. Users' text enters it only as JSON, which `page.js` shows only as text.

use serde_json::{Value, json};

use super::axis::{Axis, CLOCK_STEPS};
use super::window_used;
use super::{Shown, duration, placements, title};
use formats::{Clock, counted};
use lab::answer::{Answer, LateJobs, Problem};
use model::{Placement, Speed, Time, Window};

/// A browser still opens a page of this size in a few seconds.
const MOST_JOBS: usize = 100_000;
const MOST_WINDOWS: usize = 200_000;

pub(super) fn write(answer: &Answer) -> String {
    let (problem, solved) = (&answer.problem, &answer.solved);
    let instance = &problem.instance;
    let mut shown = Shown::new(instance, MOST_JOBS, MOST_WINDOWS);
    shown.end_with(answer);
    let page =
        Page { problem, axis: Axis::new(problem.units), late: answer.late(), speed: solved.speed(), shown };
    let (placed, (first, last)) = (placements(instance, solved), page.shown.times);
    let jobs: Vec<String> =
        page.shown.jobs.iter().map(|&(.., job)| page.job(job, placed[job]).to_string()).collect();
    let breaks = instance.blocked().iter().filter(|block| block.start < last && first < block.end);
    let breaks: Value = breaks
        .map(|block| {
            let text = format!("{} to {}", page.axis.moment(block.start), page.axis.moment(block.end));
            json!({"machine": block.machine, "start": page.offset(block.start), "end": page.offset(block.end), "text": text})
        })
        .collect();
    let proof = if solved.optimal() { ", proved optimal" } else { "" };
    let chart = json!({
        "title": title(instance, &answer.algorithm, solved),
        "subtitle": format!("on {}{proof}", counted(instance.machines(), "machine")),
        "notes": page.shown.notes(instance),
        "machines": instance.machines(),
        "span": page.offset(last).max(1),
        "origin": (page.axis.origin + i128::from(first)).to_string(),
        "decimals": page.axis.decimals,
        "clock": page.axis.clock.map(|clock| if clock == Clock::TimeOfDay { "time" } else { "date" }),
        "clockSteps": CLOCK_STEPS,
        "breaks": breaks,
    });
    // In JSON a `<` can stand only in a string, where this spelling cannot end the script.
    let data = format!("{{\"chart\":{chart},\"jobs\":[\n{}]}}", jobs.join(",\n")).replace('<', "\\u003c");
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        data = data,
        script = include_str!("page.js")
    )
}

struct Page<'a> {
    problem: &'a Problem,
    axis: Axis,
    late: LateJobs<'a>,
    speed: Speed,
    shown: Shown,
}

impl Page<'_> {
    /// Positions count from the first time, as a script's numbers could not hold an epoch in nanoseconds.
    fn offset(&self, time: Time) -> u64 {
        let (first, last) = self.shown.times;
        time.clamp(first, last).abs_diff(first)
    }

    fn job(&self, job: usize, placed: Option<Placement>) -> Value {
        const MOST_DESCRIBED: usize = 5;
        let Problem { instance, ids, units, .. } = self.problem;
        let moment = |time| self.axis.moment(time);
        let windows: Vec<Window> = instance.windows(job).collect();
        let mut details = Vec::new();
        let (window, start, remark) = if let Some(at) = placed {
            let window = window_used(instance, &at, self.speed);
            let end = match units.end(units.value(at.start), window.processing, self.speed) {
                Some(end) if self.speed != Speed::NORMAL => units.text(end),
                _ => moment(at.start + window.processing),
            };
            details.push(format!("runs on machine {} from {} to {end}", at.machine, moment(at.start)));
            (window, at.start, format!("machine {} at {}", at.machine, moment(at.start)))
        } else {
            let reason = self.late.reason(job);
            details.push(format!(
                "late: {}{}",
                reason.name(),
                reason.detail(|job| ids.get(job).into(), moment)
            ));
            (windows[0].clone(), windows[0].release, format!("late: {}", reason.name()))
        };
        details.extend(instance.is_required(job).then(|| "required".into()));
        details.extend(
            instance.is_weighted().then(|| format!("weight {}", instance.weight_text(instance.weight(job)))),
        );
        details.extend(windows.iter().take(MOST_DESCRIBED).map(|window| self.describe(job, window)));
        if windows.len() > MOST_DESCRIBED {
            details.push(format!("and {}", counted(windows.len() - MOST_DESCRIBED, "more window")));
        }
        let ends = |window: &Window| json!([self.offset(window.release), self.offset(window.deadline)]);
        json!({
            "id": ids.get(job),
            "machine": placed.map(|at| at.machine),
            "start": self.offset(start),
            "length": duration(window.processing, self.speed),
            "windows": windows.iter().map(ends).collect::<Value>(),
            "colour": self.shown.colour(window.processing).to_string(),
            "required": instance.is_required(job),
            "remark": remark,
            "details": details,
        })
    }

    fn describe(&self, job: usize, window: &Window) -> String {
        let (release, size) = (self.axis.moment(window.release), self.axis.length(window.processing));
        let mut text = match self.problem.deadline(job, window) {
            Some(deadline) => format!("window {release} to {}, size {size}", self.axis.moment(deadline)),
            None => format!("window from {release} with no deadline, size {size}"),
        };
        if let Some(machines) = window.machines() {
            text += &format!(
                ", on machine {}",
                machines.iter().map(usize::to_string).collect::<Vec<_>>().join(" or ")
            );
        }
        text
    }
}
