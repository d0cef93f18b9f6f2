use super::*;
use crate::exact::presolve::Presolved;
use crate::testing::{feature, general_instance};

fn parts(seed: u64, most_jobs: usize) -> Vec<Problem> {
    Presolved::new(&general_instance(seed, most_jobs, 1, seed % 2 * feature::WEIGHTS), usize::MAX)
        .pieces
        .split()
}

fn subsets(problem: &Problem) -> impl Iterator<Item = Vec<u32>> {
    let tasks = problem.tasks.len() as u32;
    (0..1 << tasks).map(move |bits| (0..tasks).filter(|task| bits >> task & 1 == 1).collect())
}

fn fits_with_preemption(problem: &Problem, set: &[u32]) -> bool {
    let tasks = || set.iter().map(|&task| problem.task(task));
    tasks().flat_map(|a| tasks().map(move |b| (a.release, b.deadline()))).all(|(start, end)| {
        let inside = tasks().filter(|task| start <= task.release && task.deadline() <= end);
        inside.map(|task| task.size).sum::<i64>() <= (end - start).max(0)
    })
}

fn fits_in_some_order(problem: &Problem, set: &[u32], now: i64) -> bool {
    set.is_empty()
        || (0..set.len()).any(|at| {
            let (task, rest) = (problem.task(set[at]), [&set[..at], &set[at + 1..]].concat());
            now <= task.latest && fits_in_some_order(problem, &rest, now.max(task.release) + task.size)
        })
}

/// What the preemptive relaxation learns alone, from an empty schedule and no bound.
pub fn solved_alone(problem: &Problem) -> Best {
    let (mut best, mut preemptive) = (Best::new(problem, Vec::new()), Preemptive::default());
    while best.is_open() && !preemptive.is_done(problem, &best) {
        preemptive.step(problem, &mut best, usize::MAX, &mut Stop::default()).unwrap();
    }
    best
}

#[test]
fn the_preemptive_relaxation_finds_the_preemptive_optimum_of_brute_force() {
    let mut beyond_the_program = 0;
    for seed in 0..1500 {
        for problem in parts(seed, 11) {
            let sets = subsets(&problem).filter(|set| fits_with_preemption(&problem, set));
            let optimum = sets.map(|set| problem.value_of(&set)).max().unwrap();
            let linear = Intervals::new(&problem, 24, &mut Stop::default()).unwrap().unwrap().bound(&problem);

            let problem = &problem;
            let best = solved_alone(problem);
            assert_eq!(best.bound, optimum, "{seed}");
            assert!(linear >= optimum && fits_in_some_order(problem, &best.incumbent, 0), "{seed}");
            beyond_the_program += usize::from(linear > optimum);
        }
    }
    assert!(beyond_the_program > 100, "the knapsack was needed only {beyond_the_program} times");
}

#[test]
fn carlier_orders_every_set_that_has_an_order() {
    for seed in 0..400 {
        for problem in parts(seed, 8) {
            for set in subsets(&problem) {
                let order = in_order(&problem, &set, &mut Stop::default()).unwrap();
                assert!(problem.starts(&order).all(|(task, _, start)| start <= problem.task(task).latest));
                assert_eq!(order.len() == set.len(), fits_in_some_order(&problem, &set, 0), "{seed}");
            }
        }
    }
}
