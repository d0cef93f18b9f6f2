use super::*;
use crate::solve;
use crate::testing::{best_score, feature, general_instance, run};
use model::Job;

/// The value of a fractional solution and the bound, after this many passes from warm prices.
fn enclosure(instance: &Instance, passes: usize) -> (f64, f64) {
    let (choices, stop) =
        (Choices::new(instance, |choice| instance.value(choice.job()) > 0), &mut Stop::default());
    let instant = choices.instant.iter().map(|placement| instance.value(placement.job) as f64).sum::<f64>();
    let program = Program::new(instance, &choices, stop).unwrap().unwrap();
    let mut prices = Prices::new(&program);
    prices.tune(&program, passes, 0.01, stop).unwrap();
    let (intervals, bound) = prices.tune(&program, passes, 0.01, stop).unwrap();
    (instant + colour(&program, intervals, passes, stop).unwrap().fractional, instant + bound)
}

#[test]
fn it_ends_by_itself_and_keeps_the_ratio_that_it_claims() {
    for seed in 0..480 {
        let instance = general_instance(seed, 8, 4, seed % feature::REQUIRED);
        let options = Options { eps: [0.05, 0.2, 0.6][seed as usize % 3], ..Options::default() };
        let solved = solve(&LpRounding, &instance, &options, Stop::default()).unwrap();
        let ratio = LpRounding.guarantee_on(&instance, &options).unwrap();
        assert_eq!(solved.outcome.halt, None);
        assert!(solved.weight() as f64 >= ratio * best_score(&instance).weight as f64, "{seed}");
    }
}

#[test]
fn it_keeps_little_more_than_its_ratio_on_the_worst_instance_of_a_hunt() {
    let jobs = [(0, 124, 124), (1, 125, 124), (15, 74, 59), (16, 124, 1), (75, 134, 59)];
    let jobs = jobs.map(|(release, deadline, size)| Job::new(release, deadline, size)).to_vec();
    let instance = Instance::new(jobs, 1).unwrap().with_weights(vec![4, 4, 3, 4, 2]).unwrap();
    // That is 0.444, where 0.4 is promised.
    assert_eq!((run(&LpRounding, &instance).weight(), best_score(&instance).weight), (4, 9));
}

#[test]
fn the_dual_bound_is_above_the_fractional_solution_and_the_optimum() {
    for seed in 0..320 {
        let instance = general_instance(seed, 8, 3, seed % feature::COMBINATIONS);
        let (fractional, bound) = enclosure(&instance, 200);
        let optimum = instance.value_of(best_score(&instance)) as f64;
        assert!(fractional.max(optimum) <= bound * (1.0 + 1e-9), "{seed}");
    }
}

#[test]
fn it_converges_on_a_program_that_is_worth_more_than_the_optimum() {
    // The long job meets the short one wherever it runs, but a half of it at each end leaves the short one a half.
    let instance = Instance::new(vec![Job::new(0, 6, 3), Job::new(2, 4, 2)], 1).unwrap();
    let (fractional, bound) = enclosure(&instance, 10_000);
    assert_eq!(best_score(&instance).weight, 1);
    assert!(1.47 < fractional && fractional <= 1.5 && (1.5..1.53).contains(&bound), "{fractional} {bound}");
}

#[test]
fn a_program_past_the_stated_size_is_skipped_and_a_spent_budget_halts() {
    let instance = Instance::new(vec![Job::new(0, 10_000, 1); 1001], 1).unwrap();
    let attempt = |budget| solve(&LpRounding, &instance, &Options::default(), Stop::new(budget, None));
    assert!(matches!(attempt(None), Err(SolveError::Skipped(_))));
    assert_eq!(attempt(Some(10)).unwrap().outcome.halt, Some(Halt::Budget));
}
