//! The judge of every schedule. It reads only the raw numbers of jobs and placements, and shares
//! no code with any solver.

use super::{Instance, Placement, Schedule, Speed, Window};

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
    /// The job has several windows, and lies inside none of them.
    #[error("the job at index {0} runs outside all of its windows")]
    NoWindow(usize),
    /// No window that holds the job at that time allows its machine.
    #[error("the job at index {0} runs on a machine that its window does not allow")]
    Forbidden(usize),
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
    let end = |start: i64, size: i64| scaled(start) + i128::from(size) * i128::from(denominator);

    let mut seen = vec![false; instance.jobs().len()];
    // The machine, start, job and size of each job that takes time.
    let mut busy = Vec::with_capacity(schedule.throughput());
    for &Placement { job, machine, start } in schedule.placements() {
        if std::mem::replace(seen.get_mut(job).ok_or(Fault::UnknownJob(job))?, true) {
            return Err(Fault::Repeated(job));
        }
        if machine >= instance.machines() {
            return Err(Fault::UnknownMachine(job));
        }
        let in_time = |w: &Window| w.release <= start && end(start, w.processing) <= scaled(w.deadline);
        // Of several windows that hold the job, the one with the least size is in the way of the fewest.
        let mut least = None;
        for window in instance.windows(job) {
            if in_time(&window) && window.allows(machine) && least.is_none_or(|size| window.processing < size)
            {
                least = Some(window.processing);
            }
        }
        let Some(size) = least else {
            return Err(if instance.windows(job).any(|window| in_time(&window)) {
                Fault::Forbidden(job)
            } else if instance.windows(job).nth(1).is_some() {
                Fault::NoWindow(job)
            } else if start < instance.jobs()[job].release {
                Fault::Early(job)
            } else {
                Fault::Late(job)
            });
        };
        // A job of size 0 holds its machine over an empty interval, which meets nothing.
        if size > 0 {
            busy.push((machine, start, job, size));
        }
    }

    busy.sort_unstable();
    for (&(machine, start, job, size), next) in busy.iter().zip(busy.iter().skip(1)) {
        if machine == next.0 && end(start, size) > scaled(next.1) {
            return Err(Fault::Overlap(job, next.2));
        }
    }

    // For each start, on whichever machine, the last end of the jobs that have begun by then. One look at this
    // clears a block of all machines.
    let mut reach: Vec<(i64, i128)> = Vec::new();
    if instance.machines() > 1 && instance.blocked().iter().any(|block| block.machine.is_none()) {
        reach.extend(busy.iter().map(|&(_, start, _, size)| (start, end(start, size))));
        reach.sort_by_key(|run| run.0);
        (1..reach.len()).for_each(|k| reach[k].1 = reach[k].1.max(reach[k - 1].1));
    }
    for block in instance.blocked() {
        let begun = &reach[..reach.partition_point(|run| run.0 < block.end)];
        let is_met = begun.last().is_some_and(|run| run.1 > scaled(block.start));
        let suspects = if is_met { instance.machines() } else { 1 };
        for machine in block.machine.map_or(0..suspects, |k| k..k + 1) {
            // Jobs on a machine are disjoint, so only the last to start before the block's end can meet it.
            let before = &busy[..busy.partition_point(|run| (run.0, run.1) < (machine, block.end))];
            if let Some(&(on, start, job, size)) = before.last()
                && on == machine
                && end(start, size) > scaled(block.start)
            {
                return Err(Fault::Blocked(job));
            }
        }
    }
    Ok(schedule.throughput())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Block, Job};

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
    fn a_block_of_all_machines_meets_a_long_job_that_began_before_a_short_one() {
        let jobs = Instance::new(vec![Job::new(0, 20, 10), Job::new(0, 20, 1)], 3).unwrap();
        let verdict = |start, end| {
            let instance = jobs.clone().with_blocked(vec![Block::new(None, start, end)]).unwrap();
            verify(&instance, &schedule(&[(0, 2, 1), (1, 1, 2)]))
        };
        assert_eq!([verdict(0, 1), verdict(10, 12), verdict(11, 12)], [Ok(2), Err(Fault::Blocked(0)), Ok(2)]);
    }

    #[test]
    fn a_job_runs_inside_one_window_with_its_size_and_on_its_machines() {
        let choice =
            vec![Window::new(0, 6, 4).on([0]), Window::new(5, 20, 8), Window::new(10, 13, 2).on([1])];
        let instance = Instance::from_windows([choice, vec![Window::new(0, 30, 1)]], 2).unwrap();
        let check = |rows| verify(&instance, &schedule(rows));
        assert_eq!(check(&[(0, 0, 2), (1, 0, 6)]), Ok(2));
        assert_eq!(check(&[(0, 1, 2)]), Err(Fault::Forbidden(0)));
        assert_eq!(check(&[(0, 0, 4)]), Err(Fault::NoWindow(0)));
        assert_eq!(check(&[(0, 1, 10), (1, 1, 12)]), Ok(2));
        assert_eq!(check(&[(0, 0, 10), (1, 0, 12)]), Err(Fault::Overlap(0, 1)));
        assert_eq!(check(&[(0, 0, 0), (0, 1, 10)]), Err(Fault::Repeated(0)));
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
