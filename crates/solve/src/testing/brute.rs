//! The optimum by trying every subset of jobs. It shares no code with the solvers.

use model::{Instance, Score};

/// The number of jobs in the best schedule of an instance without weights.
pub fn optimum(instance: &Instance) -> usize {
    best_score(instance).weight as usize
}

/// The best score of up to about 14 jobs, with every feature of the model.
pub fn best_score(instance: &Instance) -> Score {
    best_where(instance, |machine, mut start, size| {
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
    best_where(instance, earliest).weight as usize
}

fn best_where(instance: &Instance, earliest: impl Fn(usize, i64, i64) -> i64) -> Score {
    let takes_no_time =
        |&job: &usize| instance.windows(job).any(|w| w.processing == 0 && w.release <= w.deadline);
    let (instant, jobs): (Vec<usize>, Vec<usize>) = (0..instance.jobs().len()).partition(takes_no_time);
    let windows: Vec<Vec<_>> = jobs.iter().map(|&job| instance.windows(job).collect()).collect();
    let sets = 1_usize << jobs.len();
    let mut feasible = vec![false; sets];
    feasible[0] = true;
    for machine in 0..instance.machines() {
        // The earliest time at which this machine is free, with exactly this set done so far.
        let mut free: Vec<Option<i64>> = feasible.iter().map(|&done| done.then_some(i64::MIN)).collect();
        for set in 0..sets {
            let Some(time) = free[set] else { continue };
            feasible[set] = true;
            for (j, own) in windows.iter().enumerate().filter(|(j, _)| set >> j & 1 == 0) {
                for window in own.iter().filter(|window| window.allows(machine)) {
                    let size = window.processing;
                    let end = earliest(machine, time.max(window.release), size).saturating_add(size);
                    let next = &mut free[set | 1 << j];
                    if end <= window.deadline && next.is_none_or(|other| end < other) {
                        *next = Some(end);
                    }
                }
            }
        }
    }
    let score = |set: usize| {
        let chosen = jobs.iter().enumerate().filter(|(j, _)| set >> j & 1 == 1).map(|(_, job)| job);
        chosen.chain(&instant).fold(Score::default(), |sum, &job| {
            Score::new(
                sum.required + usize::from(instance.is_required(job)),
                sum.weight + instance.weight(job),
            )
        })
    };
    (0..sets).filter(|&set| feasible[set]).map(score).max().unwrap_or_default()
}
