//! Each lemma as the checker applies it, against brute force on small random instances.

use super::*;
use crate::testing::{HORIZON, Random, best, part_of, units};
use crate::{Instance, Window};

fn prices_of(part: &Part, price: &[Int], falls: &[Int]) -> Result<Prices> {
    let price: String = price.iter().map(|price| format!("{price} ")).collect();
    let steps: String = falls.iter().map(|fall| format!("1 {fall} ")).collect();
    let text = format!("prices {price}steps {steps}.");
    Prices::read(part, &mut Words::new(&mut text.as_bytes()), &mut Memory(usize::MAX))
}

fn optimum(instance: &Instance) -> Int {
    let ways = |window: &Window| {
        let size = window.size as i64;
        let allowed =
            (0..instance.machines).filter(|k| window.machines.is_empty() || window.machines.contains(k));
        let on =
            |k| (window.release..=window.deadline - size).map(move |start| (k, units(start, start + size)));
        allowed.flat_map(on).collect::<Vec<_>>()
    };
    let jobs =
        instance.jobs.iter().map(|job| (job.weight.into(), job.windows.iter().flat_map(ways).collect()));
    let blocked = |k| {
        let own = instance.blocks.iter().filter(|block| block.0.is_none_or(|on| on == k));
        own.fold(0, |busy, block| busy | units(block.1, block.2))
    };
    best(&jobs.collect::<Vec<_>>(), &mut (0..instance.machines).map(blocked).collect::<Vec<_>>())
}

fn breaks(part: &Part) -> u64 {
    part.breaks.0.iter().map(|&(start, end)| units(start, end)).sum()
}

/// What the state has gained, and its best continuation.
fn reach(part: &Part, state: &State) -> Int {
    let mut jobs: Vec<_> = part.values.iter().map(|&value| (value, Vec::new())).collect();
    for task in part.tasks.iter().filter(|task| !state.used.contains(&(task.job as u32))) {
        for start in task.release..=task.latest {
            jobs[task.job].1.extend((0..state.free.len()).map(|k| (k, units(start, start + task.size))));
        }
    }
    let mut busy: Vec<u64> = state.free.iter().map(|&free| units(0, free) | breaks(part)).collect();
    state.gained + best(&jobs, &mut busy)
}

fn root(part: &Part) -> State {
    State { free: part.ready.clone(), used: Vec::new(), gained: 0 }
}

fn moves_of(search: &Search, state: &State) -> Vec<Move> {
    let is_used: Vec<bool> =
        (0..search.part.values.len() as u32).map(|job| state.used.contains(&job)).collect();
    search.moves(state, 0..search.part.tasks.len(), &is_used)
}

/// Calls `test` for each seed with some states of its first layers, and what each can reach.
fn with_states(seeds: u64, mut test: impl FnMut(u64, &Search, &[(State, Int)])) {
    for (seed, (_, part)) in (0..seeds).filter_map(|seed| Some((seed, part_of(seed)?))) {
        let (search, mut states, mut at) = (Search::new(&part), vec![root(&part)], 0);
        while at < states.len() && states.len() < 30 {
            let moves = moves_of(&search, &states[at]);
            for &next in &moves {
                states.push(search.child(&states[at], next, &moves));
            }
            at += 1;
        }
        let reaches: Vec<Int> = states.iter().map(|state| reach(&part, state)).collect();
        test(seed, &search, &states.into_iter().zip(reaches).collect::<Vec<_>>());
    }
}

#[test]
fn the_timeline_loses_no_schedule_and_adds_none_where_each_machine_is_a_class() {
    for (seed, (instance, part)) in (0..6000).filter_map(|seed| Some((seed, part_of(seed)?))) {
        let (laid_out, optimum) = (reach(&part, &root(&part)), optimum(&instance));
        assert!(laid_out == optimum || laid_out > optimum && part.ready.len() > 1, "{seed}");
    }
}

#[test]
fn prices_pass_exactly_if_they_hold_at_every_start_and_then_bound_every_state() {
    let mut refused = 0;
    with_states(4000, |seed, Search { part, .. }, states| {
        let random = &mut Random(!seed);
        let price: Vec<Int> =
            part.values.iter().map(|&value| random.below(value as i64 + 2).into()).collect();
        // The least L(time) that the later levels allow.
        let least = |level: &[Int], time: Int| {
            let open = part.tasks.iter().filter(|task| (task.release..=task.latest).contains(&time));
            let open = open.filter(|task| units(time, time + task.size) & breaks(part) == 0);
            let paths =
                open.map(|task| part.values[task.job] - price[task.job] + level[(time + task.size) as usize]);
            paths.fold(level[time as usize + 1], Int::max)
        };
        let mut level = [0; 3 * HORIZON as usize];
        for time in (0..level.len() - 1).rev() {
            let error = Int::from(random.below(12) == 0) - Int::from(random.below(6) == 0);
            level[time] = level[time + 1].max(least(&level, time as Int) + error);
        }
        let holds = (0..level.len() - 1).all(|time| level[time] >= least(&level, time as Int));
        let read = prices_of(part, &price, &level.windows(2).map(|two| two[0] - two[1]).collect::<Vec<_>>());
        assert_eq!(read.is_ok(), holds, "{seed}");
        let Ok(prices) = read else { return refused += 1 };
        for (state, reach) in states {
            assert!(state.gained + prices.bound(&state.free, &state.used) >= *reach, "{seed}");
        }
    });
    assert!((500..3500).contains(&refused), "{refused} were refused");
}

#[test]
fn some_needed_child_reaches_all_that_its_parent_does() {
    with_states(8000, |seed, search, states| {
        for (state, most) in states {
            let moves = moves_of(search, state);
            let children = search.needed(&moves).into_iter().map(|next| search.child(state, next, &moves));
            let reached = children.map(|child| reach(search.part, &child)).max().unwrap_or(state.gained);
            assert_eq!(reached, *most, "{seed}");
        }
    });
}

#[test]
fn a_state_reaches_all_that_those_which_it_dominates_do() {
    let mut with_other_jobs = 0;
    with_states(8000, |seed, search, states| {
        for (a, b) in states.iter().flat_map(|a| states.iter().map(move |b| (a, b))) {
            if search.dominates(&a.0, &b.0) {
                assert!(a.1 >= b.1, "{seed}");
                with_other_jobs += usize::from(without(&a.0.used, &b.0.used).next().is_some());
            }
        }
    });
    assert!(with_other_jobs > 8000, "only {with_other_jobs} states dominate with other jobs used");
}
