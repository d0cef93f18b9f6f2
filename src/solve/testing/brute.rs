//! The optimum by trying every subset of jobs. It shares no code with the solvers.

use crate::model::{Instance, Job};

/// The optimum of up to about 14 jobs, blocked intervals included.
pub fn optimum(instance: &Instance) -> usize {
    optimum_where(instance, |machine, mut start, size| {
        while let Some(block) = instance
            .blocked()
            .iter()
            .find(|b| b.machine.is_none_or(|k| k == machine) && start < b.end && b.start < start + size)
        {
            start = block.end;
        }
        start
    })
}

/// The optimum when `earliest(machine, time, size)` is the first start allowed from `time` on.
pub fn optimum_where(instance: &Instance, earliest: impl Fn(usize, i64, i64) -> i64) -> usize {
    let (instant, jobs): (Vec<&Job>, Vec<&Job>) = instance.jobs().iter().partition(|job| job.processing == 0);
    let sets = 1_usize << jobs.len();
    let mut feasible = vec![false; sets];
    feasible[0] = true;
    for machine in 0..instance.machines() {
        // The earliest time at which this machine is free, with exactly this set done so far.
        let mut free: Vec<Option<i64>> = feasible.iter().map(|&done| done.then_some(i64::MIN)).collect();
        for set in 0..sets {
            let Some(time) = free[set] else { continue };
            feasible[set] = true;
            for (j, job) in jobs.iter().enumerate().filter(|(j, _)| set >> j & 1 == 0) {
                let end =
                    earliest(machine, time.max(job.release), job.processing).saturating_add(job.processing);
                let next = &mut free[set | 1 << j];
                if end <= job.deadline && next.is_none_or(|other| end < other) {
                    *next = Some(end);
                }
            }
        }
    }
    let most = (0..sets).filter(|&set| feasible[set]).map(usize::count_ones).max().unwrap_or(0);
    most as usize + instant.iter().filter(|job| job.release <= job.deadline).count()
}
