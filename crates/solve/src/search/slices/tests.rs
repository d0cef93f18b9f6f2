use super::*;
use crate::search::bound::Tuner;
use crate::search::problem::Task;
use crate::search::{General, Settings};
use crate::testing::{best_score, feature, general_instance};
use model::{Instance, Job, Time};

/// The bound of the prices after this many steps, and that of the slices between `cuts`, solved in full.
fn bounds(site: &Site, (iterations, thin): (usize, bool), cuts: impl Fn(&Prices) -> Vec<Time>) -> (i64, i64) {
    let (problem, stop) = (&site.forwards, &mut Stop::default());
    let mut tuner = Tuner::new(problem, stop).unwrap();
    tuner.run(problem, iterations, 1000, stop).unwrap();
    let prices = Prices::new(problem, &tuner, 1000, stop).unwrap();
    let left_out: Vec<bool> = cut::slight_jobs(problem, &prices).into_iter().map(|out| out && thin).collect();
    let mut round = Round::new(site, &prices, Slices::new(problem, &prices, &cuts(&prices), &left_out));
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
        let general = General::new(&instance, usize::MAX);
        if general.pieces.classes.len() > 1 {
            continue;
        }
        let best = instance.value_of(best_score(&instance)) - general.instant_value;
        let (mut priced, mut sliced) = (0, 0);
        for problem in general.pieces.split() {
            let site = Site::new(problem, &Settings::DEFAULT);
            let (problem, count) = (&site.forwards, 2 + seed as usize % 5);
            let own =
                bounds(&site, ([1, 5, 60][seed as usize % 3], seed % 11 < 3), |prices| match seed % 7 < 3 {
                    true => cut::choose_cuts(problem, prices, count.min(problem.tasks.len())),
                    false => (0..problem.horizon).step_by(3 * count - 5).chain([problem.horizon]).collect(),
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
    let problem = General::new(&instance, usize::MAX).pieces.split().remove(0);
    let (site, stop) = (Site::new(problem, &Settings::DEFAULT), &mut Stop::default());
    let (problem, cuts) = (&site.forwards, [0, 475_000, 950_000]);
    let prices = Prices::new(problem, &Tuner::new(problem, stop).unwrap(), 1000, stop).unwrap();
    let is_slight = cut::slight_jobs(problem, &prices);
    let slight = problem.tasks.iter().filter(|task| is_slight[task.job as usize]);
    assert_eq!(slight.map(|task| task.size).collect::<Vec<_>>(), [1; 3]);
    let is_tiny = |task: &Task| task.size == 1 && task.release < task.latest;
    assert!(
        !Slices::new(problem, &prices, &cuts, &is_slight)
            .problems
            .iter()
            .any(|own| own.tasks.iter().any(is_tiny))
    );
    assert!(problem.outer(bounds(&site, (1, true), |_| cuts.to_vec()).1) >= best_score(&instance).weight);
}
