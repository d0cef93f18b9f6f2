use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{WORK_PER_JOB, run_rule};
use crate::model::{Instance, Job, Placement, Time};
use crate::solve::{Halt, Options, Outcome, SolveError, Solver, Stop};

/// Fills one machine after another with the job that can finish first. Ties go to the earlier
/// deadline, then to the job listed first.
pub(crate) struct EarliestFinish;

impl Solver for EarliestFinish {
    fn name(&self) -> &str {
        "earliest-finish"
    }

    fn solve(&self, instance: &Instance, _: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        Ok(run_rule(instance, |mut jobs, placements| {
            let mut taken = vec![false; instance.jobs().len()];
            for machine in 0..instance.machines() {
                fill(&jobs, &mut taken, stop, |index, start| {
                    placements.push(Placement::new(index, machine, start))
                })?;
                jobs.retain(|&(_, index)| !taken[index]);
            }
            Ok(())
        }))
    }

    fn guarantee(&self, machines: usize, _: &Options) -> Option<f64> {
        let m = machines as f64;
        Some(1.0 - (1.0 + 1.0 / m).powf(-m))
    }
}

/// Fills one machine from `jobs`, which are sorted by release.
fn fill(
    jobs: &[(Job, usize)],
    taken: &mut [bool],
    stop: &mut Stop,
    mut place: impl FnMut(usize, Time),
) -> Result<(), Halt> {
    let mut waiting = BinaryHeap::new();
    let (mut now, mut released) = (Time::MIN, 0);
    loop {
        while let Some(&(job, index)) = jobs.get(released).filter(|(job, _)| job.release <= now) {
            stop.spend(1)?;
            if !taken[index] && now <= job.latest_start() {
                stop.spend(WORK_PER_JOB)?;
                waiting.push(Reverse((job.processing, job.deadline, index)));
            }
            released += 1;
        }
        let mut best = None;
        while let Some(&Reverse((size, deadline, index))) = waiting.peek() {
            if !taken[index] && now <= deadline - size {
                best = Some((now + size, deadline, index, now));
                break;
            }
            waiting.pop();
        }
        // Each job seen here is released before the winner ends, so it is seen here only once.
        for &(job, index) in &jobs[released..] {
            if best.is_some_and(|(end, ..)| end <= job.release) {
                break;
            }
            let candidate = (job.release + job.processing, job.deadline, index, job.release);
            best = Some(best.map_or(candidate, |best| best.min(candidate)));
        }
        let Some((end, _, index, start)) = best else { return Ok(()) };
        taken[index] = true;
        place(index, start);
        now = end;
    }
}
