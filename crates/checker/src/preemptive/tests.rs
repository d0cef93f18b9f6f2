//! Lemma 11 as the checker applies it, against brute force on small random instances.

use super::*;
use crate::testing::{HORIZON, Random, best, part_of, units};

/// The greatest gain of a series of choices from `state` on. No bound on the way may be below it.
fn most(intervals: &Intervals, state: &State, decided: usize, seed: u64) -> Int {
    let mut gain = state.0;
    if decided < intervals.tasks.len() {
        for child in intervals.taking(state, decided).iter().chain([state]) {
            gain = gain.max(most(intervals, child, decided + 1, seed));
        }
    }
    assert!(intervals.bound(state, decided) >= gain, "{seed}");
    gain
}

#[test]
fn any_intervals_and_prices_lose_no_schedule_and_bound_every_state() {
    let mut tight = 0;
    for (seed, (_, part)) in (0..4000).filter_map(|seed| Some((seed, part_of(seed)?))) {
        let random = &mut Random(!seed);
        let interval = |random: &mut Random| {
            let start = random.below(HORIZON / 2);
            format!("{start} {} {} ", start + 1 + random.below(HORIZON - start), random.below(3))
        };
        let text = (0..random.below(4)).map(|_| interval(random)).collect::<String>() + ".";
        let Ok(intervals) = Intervals::read(&part, &mut Words::new(&mut text.as_bytes())) else { continue };
        let ways = |task: &Task| (task.release..=task.latest).map(|t| (0, units(t, t + task.size))).collect();
        let tasks: Vec<_> = part.tasks.iter().map(|task| (part.values[task.job], ways(task))).collect();
        let (relaxed, optimum) = (most(&intervals, &intervals.root(), 0, seed), best(&tasks, &mut [0]));
        assert!(relaxed >= optimum, "{seed}");
        tight += usize::from(relaxed == optimum);
    }
    assert!(tight > 1000, "only {tight} relaxations are tight");
}
