use model::{Instance, Job, Time};

use super::*;
use crate::exact::bounds::lagrangian::Subgradient;
use crate::exact::presolve::{Presolved, Task};
use crate::testing::{best_score, feature, general_instance};

/// The bound of the prices after this many steps, and that of the slices between `cuts`, solved in full.
fn bounds(
    problem: &Problem,
    (iterations, drops_negligible): (usize, bool),
    cuts: impl Fn(&Prices) -> Vec<Time>,
) -> (i64, i64) {
    let stop = &mut Stop::default();
    let mut subgradient = Subgradient::new(problem, stop).unwrap();
    subgradient.run(problem, iterations, 1000, stop).unwrap();
    let prices = Prices::new(problem, &subgradient, 1000, stop).unwrap();
    let left_out: Vec<bool> =
        slices::negligible_jobs(problem, &prices).into_iter().map(|out| out && drops_negligible).collect();
    let mut round = Round::new(&prices, Slices::new(problem, &prices, &cuts(&prices), &left_out));
    while !round.queue.is_empty() {
        round.step(usize::MAX, stop).unwrap();
    }
    assert_eq!(round.range.0, round.range.1);
    (prices.bound, round.range.1 as i64)
}

#[test]
fn any_cuts_and_any_prices_give_a_bound_and_often_a_better_one() {
    let (mut tried, mut better) = (0, 0);
    for seed in 0..3000 {
        let features = (seed % feature::COMBINATIONS) & !feature::ALLOWED_MACHINES;
        let instance = general_instance(seed, 11, 3, features);
        let presolved = Presolved::new(&instance, usize::MAX);
        if presolved.pieces.classes.len() > 1 {
            continue;
        }
        let best = instance.value_of(best_score(&instance)) - presolved.instant_value;
        let (mut priced, mut sliced) = (0, 0);
        for problem in presolved.pieces.split() {
            let problem = &problem;
            let count = 2 + seed as usize % 5;
            let own = bounds(problem, ([1, 5, 60][seed as usize % 3], seed % 11 < 3), |prices| {
                match seed % 7 < 3 {
                    true => slices::choose_cuts(problem, prices, count.min(problem.tasks.len())),
                    false => (0..problem.horizon).step_by(3 * count - 5).chain([problem.horizon]).collect(),
                }
            });
            (priced, sliced) = (priced + problem.outer(own.0), sliced + problem.outer(own.1));
        }
        assert!(sliced >= best, "{seed}");
        (tried, better) = (tried + 1, better + usize::from(sliced < priced));
    }
    assert!(tried > 2000 && better > 100, "the slices were better on {better} of {tried}");
}

#[test]
fn tiny_jobs_with_long_windows_count_without_entering_a_slice() {
    let large = (0..8).map(|k| Job::new(100_000 * k, 100_000 * k + 250_000, 150_000));
    let instance = Instance::new(large.chain([Job::new(0, 950_000, 1); 3]).collect(), 1).unwrap();
    let problem = Presolved::new(&instance, usize::MAX).pieces.split().remove(0);
    let (problem, stop) = (&problem, &mut Stop::default());
    let cuts = [0, 475_000, 950_000];
    let prices = Prices::new(problem, &Subgradient::new(problem, stop).unwrap(), 1000, stop).unwrap();
    let is_negligible = slices::negligible_jobs(problem, &prices);
    let negligible = problem.tasks.iter().filter(|task| is_negligible[task.job as usize]);
    assert_eq!(negligible.map(|task| task.size).collect::<Vec<_>>(), [1; 3]);
    let is_tiny = |task: &Task| task.size == 1 && task.release < task.latest;
    assert!(
        !Slices::new(problem, &prices, &cuts, &is_negligible)
            .problems
            .iter()
            .any(|own| own.tasks.iter().any(is_tiny))
    );
    assert!(problem.outer(bounds(problem, (1, true), |_| cuts.to_vec()).1) >= best_score(&instance).weight);
}
