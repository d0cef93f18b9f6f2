//! Makes a bad instance small enough to understand: fewer jobs, then smaller numbers.

use super::{Catch, Judge, Line};
use model::{Job, Time, Weight};
use solve::SolveError;

/// Takes any simpler instance whose ratio is no higher, until there is none or `steps` were tried.
/// A failure stays a failure. No step adds a distinct size.
pub(super) fn shrink(judge: &Judge, mut catch: Catch, steps: usize) -> Result<Catch, SolveError> {
    let mut tried = 0..steps;
    'simpler: loop {
        let lines = catch.lines.clone();
        let times: Vec<Job> = lines.iter().map(|line| line.times).collect();
        let with_times =
            |times: Vec<Job>| lines.iter().zip(times).map(|(&line, times)| Line { times, ..line }).collect();
        let smaller = smaller_numbers(&times).map(with_times).chain(smaller_weights(&lines));
        for lines in fewer_lines(&lines).chain(smaller).chain(in_order(&lines)) {
            if tried.next().is_none() || judge.crew.interrupted() {
                break;
            }
            if let Some(verdict) =
                judge.verdict(&lines)?.filter(|verdict| verdict.rank() <= catch.verdict.rank())
            {
                catch = Catch { lines, verdict };
                continue 'simpler;
            }
        }
        return Ok(catch);
    }
}

/// Without a run of neighbours in time, longest first; then without any two, since a ratio often
/// rests on pairs.
fn fewer_lines(lines: &[Line]) -> impl Iterator<Item = Vec<Line>> {
    let n = lines.len();
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by_key(|&index| lines[index].times.release);
    let runs = halvings(n as Time - 1)
        .flat_map(move |length| order.windows(length as usize).map(<[usize]>::to_vec).collect::<Vec<_>>());
    let pairs = (0..n).flat_map(|a| (0..a).map(move |b| vec![a, b])).filter(move |_| n > 2);
    runs.chain(pairs)
        .map(move |gone| (0..n).filter(|index| !gone.contains(index)).map(|index| lines[index]).collect())
}

/// Each lowers the sum of all deadlines, spans and sizes, so shrinking ends.
fn smaller_numbers(jobs: &[Job]) -> impl Iterator<Item = Vec<Job>> {
    let last = jobs.iter().map(|job| job.deadline).max().unwrap_or(0);
    let all = move |change: &dyn Fn(&Job) -> Job| jobs.iter().map(change).collect::<Vec<Job>>();
    let divided = halvings(last)
        .map(move |by| all(&|job| Job::new(job.release / by, job.deadline / by, job.processing / by)));
    let by_amount = halvings(last).flat_map(move |by| {
        jobs.iter().enumerate().flat_map(move |(index, &Job { release, deadline, processing, .. })| {
            let one = |job: Job| [&jobs[..index], &[job], &jobs[index + 1..]].concat();
            let cut = |from: Time| {
                let earlier = |time: Time| if time >= from { time - by } else { time };
                all(&|job| Job::new(earlier(job.release), earlier(job.deadline), job.processing))
            };
            let shorter = |job: &Job, with_window: Time| match job.processing == processing {
                true => Job::new(job.release, job.deadline - with_window * by, processing - by),
                false => *job,
            };
            [
                cut(release),
                cut(deadline),
                all(&|job| shorter(job, 1)),
                all(&|job| shorter(job, 0)),
                one(Job::new(release, deadline - by, processing)),
                one(Job::new(release + by, deadline, processing)),
                one(Job::new(release - by, deadline - by, processing)),
            ]
        })
    });
    let extent =
        |jobs: &[Job]| jobs.iter().map(|job| job.deadline + job.span() + job.processing).sum::<Time>();
    let is_sound = |job: &Job| job.release >= 0 && job.processing > 0 && job.fits();
    divided.chain(by_amount).filter(move |next| next.iter().all(is_sound) && extent(next) < extent(jobs))
}

/// All weights divided, or one job's lowered. None falls to 0.
fn smaller_weights(lines: &[Line]) -> impl Iterator<Item = Vec<Line>> {
    let heaviest = lines.iter().filter_map(|line| line.weight).max().unwrap_or(0);
    let amounts = move || halvings(heaviest as Time).map(|amount| amount as Weight);
    let all = move |change: &dyn Fn(usize, Weight) -> Weight| -> Vec<Line> {
        let changed =
            |&line: &Line| Line { weight: line.weight.map(|old| change(line.id, old).max(1)), ..line };
        lines.iter().map(changed).collect()
    };
    let divided = amounts().map(move |by| all(&|_, weight| weight / by));
    let lowered = amounts().flat_map(move |by| {
        lines
            .iter()
            .map(move |line| all(&|id, weight| weight.saturating_sub(if id == line.id { by } else { 0 })))
    });
    divided.chain(lowered).filter(move |next| next != lines)
}

/// The lines by release, unless they are so already. An algorithm may break ties by their order.
fn in_order(lines: &[Line]) -> Option<Vec<Line>> {
    let mut sorted = lines.to_vec();
    sorted.sort_by_key(|line| line.times.release);
    (sorted != lines).then_some(sorted)
}

/// `from`, half of it, and so on down to 1.
fn halvings(from: Time) -> impl Iterator<Item = Time> {
    std::iter::successors(Some(from), |amount| Some(amount / 2)).take_while(|&amount| amount > 0)
}
