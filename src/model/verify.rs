//! The judge of every schedule. It reads only the raw numbers of jobs and placements, and shares
//! no code with any solver.

use super::{Instance, Placement, Schedule, Speed};

/// What is wrong with a schedule. Jobs are named by their index in the instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The instance has no such job.
    #[error("there is no job at index {0}")]
    UnknownJob(usize),
    /// The job runs more than once.
    #[error("the job at index {0} runs more than once")]
    Repeated(usize),
    /// The job runs on a machine that does not exist.
    #[error("the job at index {0} runs on a machine that does not exist")]
    UnknownMachine(usize),
    /// The job starts before its release.
    #[error("the job at index {0} starts before its release")]
    Early(usize),
    /// The job ends after its deadline.
    #[error("the job at index {0} ends after its deadline")]
    Late(usize),
    /// The two jobs hold one machine at once.
    #[error("the jobs at indices {0} and {1} overlap on one machine")]
    Overlap(usize, usize),
    /// The job runs while its machine is blocked.
    #[error("the job at index {0} runs while its machine is blocked")]
    Blocked(usize),
}

/// The throughput of `schedule`, or its first fault.
pub fn verify(instance: &Instance, schedule: &Schedule) -> Result<usize, Fault> {
    verify_at_speed(instance, schedule, Speed::NORMAL)
}

/// Like [`verify()`], on machines where a job takes its size divided by `speed`. Nothing is rounded.
pub fn verify_at_speed(instance: &Instance, schedule: &Schedule, speed: Speed) -> Result<usize, Fault> {
    let (numerator, denominator) = speed.fraction();
    // Counted in units of 1/numerator, every end is a whole number.
    let scaled = |time: i64| i128::from(time) * i128::from(numerator);
    let jobs = instance.jobs();
    let end = |p: &Placement| scaled(p.start) + i128::from(jobs[p.job].processing) * i128::from(denominator);

    let mut seen = vec![false; jobs.len()];
    let mut busy = Vec::with_capacity(schedule.throughput());
    for placement in schedule.placements() {
        let index = placement.job;
        let job = jobs.get(index).ok_or(Fault::UnknownJob(index))?;
        if std::mem::replace(&mut seen[index], true) {
            return Err(Fault::Repeated(index));
        }
        if placement.machine >= instance.machines() {
            return Err(Fault::UnknownMachine(index));
        }
        if placement.start < job.release {
            return Err(Fault::Early(index));
        }
        if end(placement) > scaled(job.deadline) {
            return Err(Fault::Late(index));
        }
        // A job of size 0 holds its machine over an empty interval, which meets nothing.
        if job.processing > 0 {
            busy.push(*placement);
        }
    }

    busy.sort_unstable_by_key(|p| (p.machine, p.start, p.job));
    for pair in busy.windows(2) {
        if pair[0].machine == pair[1].machine && end(&pair[0]) > scaled(pair[1].start) {
            return Err(Fault::Overlap(pair[0].job, pair[1].job));
        }
    }

    for block in instance.blocked() {
        for machine in block.machine.map_or(0..instance.machines(), |k| k..k + 1) {
            // Jobs on a machine are disjoint, so only the last to start before the block's end can meet it.
            let before = &busy[..busy.partition_point(|p| (p.machine, p.start) < (machine, block.end))];
            if let Some(last) = before.last().filter(|p| p.machine == machine && end(p) > scaled(block.start))
            {
                return Err(Fault::Blocked(last.job));
            }
        }
    }
    Ok(schedule.throughput())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Block, Job};

    fn instance() -> Instance {
        Instance::new(vec![Job::new(0, 10, 4), Job::new(2, 12, 4), Job::new(0, 9, 0)], 2).unwrap()
    }

    fn schedule(rows: &[(usize, usize, i64)]) -> Schedule {
        rows.iter().map(|&(job, machine, start)| Placement::new(job, machine, start)).collect()
    }

    #[test]
    fn touching_jobs_and_empty_jobs_are_accepted() {
        assert_eq!(verify(&instance(), &schedule(&[(1, 0, 8), (0, 0, 4), (2, 0, 5)])), Ok(3));
        assert_eq!(verify(&instance(), &schedule(&[(0, 0, 2), (1, 1, 2)])), Ok(2));
    }

    #[test]
    fn each_kind_of_broken_schedule_is_rejected() {
        let fault = |rows| verify(&instance(), &schedule(rows)).unwrap_err();
        assert_eq!(fault(&[(3, 0, 0)]), Fault::UnknownJob(3));
        assert_eq!(fault(&[(0, 0, 0), (0, 1, 5)]), Fault::Repeated(0));
        assert_eq!(fault(&[(0, 2, 0)]), Fault::UnknownMachine(0));
        assert_eq!(fault(&[(1, 0, 1)]), Fault::Early(1));
        assert_eq!(fault(&[(0, 0, 7)]), Fault::Late(0));
        assert_eq!(fault(&[(0, 0, i64::MAX)]), Fault::Late(0));
        assert_eq!(fault(&[(1, 1, 3), (2, 1, 1), (0, 1, 0)]), Fault::Overlap(0, 1));
    }

    #[test]
    fn a_job_may_touch_a_block_but_not_enter_it() {
        let blocked = |machine| instance().with_blocked(vec![Block::new(machine, 4, 6)]).unwrap();
        assert_eq!(verify(&blocked(None), &schedule(&[(0, 0, 0), (1, 0, 6)])), Ok(2));
        assert_eq!(verify(&blocked(None), &schedule(&[(0, 1, 1)])), Err(Fault::Blocked(0)));
        assert_eq!(verify(&blocked(Some(0)), &schedule(&[(0, 0, 5)])), Err(Fault::Blocked(0)));
        assert_eq!(verify(&blocked(Some(1)), &schedule(&[(0, 0, 3)])), Ok(1));
    }

    #[test]
    fn speed_is_checked_without_rounding() {
        let unit = 10_i64.pow(17);
        let at_speed = |size| {
            let instance = Instance::new(vec![Job::new(0, 10 * unit, size)], 1).unwrap();
            verify_at_speed(&instance, &schedule(&[(0, 0, 0)]), "1.1".parse().unwrap())
        };
        assert_eq!(at_speed(11 * unit), Ok(1));
        assert_eq!(at_speed(11 * unit + 1), Err(Fault::Late(0)));
    }
}
