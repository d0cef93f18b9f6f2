use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use model::{Instance, Placement, Schedule};
use solve::testing::{best_score, optimum};
use solve::{Halt, Options, Outcome, Solver, Stop, algorithm};

fn hunt(n: usize, steps: usize) -> Hunt<'static> {
    Hunt { n, steps, options: model::with!(Options::default(); seed: 1), ..Hunt::default() }
}

fn built_in(hunt: Hunt, name: &str) -> Worst {
    hunt.run(algorithm(name).unwrap()).unwrap()
}

/// Answers with no jobs, after `change`.
struct Idle(fn(&Instance, &mut Outcome));

impl Solver for Idle {
    fn name(&self) -> &str {
        "idle"
    }

    fn solve(&self, instance: &Instance, _: &Options, _: &mut Stop) -> Result<Outcome, SolveError> {
        let mut outcome = Outcome::new(Schedule::default());
        self.0(instance, &mut outcome);
        Ok(outcome)
    }
}

#[test]
fn earliest_finish_is_driven_to_exactly_half_and_shrunk_to_two_jobs() {
    let worst = built_in(hunt(8, 4_000), "earliest-finish");
    assert_eq!((worst.found_instance.jobs().len(), worst.found_verdict.ratio()), (8, 0.5));
    assert_eq!(worst.found_verdict.jobs_in_optimum(), optimum(&worst.found_instance));
    assert_eq!((worst.instance.jobs().len(), worst.ratio(), &worst.fresh), (2, Some(0.5), &None));
    assert!(worst.instance.jobs().iter().all(|job| job.deadline <= 6), "{worst:?}");
}

#[test]
fn jackson_is_driven_below_half_with_at_most_c_sizes() {
    let worst = built_in(hunt(8, 4_000), "jackson");
    assert!(worst.ratio().unwrap() < 0.5 && worst.instance.sizes().len() <= 3, "{worst:?}");
}

#[test]
fn a_hunt_is_the_same_on_any_number_of_threads() {
    let on = |threads| {
        built_in(Hunt { threads: Some(threads), ..hunt(3, 4_500) }, "shortest-first").found_instance
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn a_run_that_was_cut_short_is_counted_and_never_rated() {
    let error = hunt(4, 20).run(&Idle(|_, outcome| outcome.halt = Some(Halt::Budget))).unwrap_err();
    assert!(error.to_string().contains("20 instances, 20 that the algorithm skipped"), "{error}");
}

#[test]
fn an_interrupted_hunt_says_so_and_does_not_blame_the_algorithm() {
    let at_once = hunt(4, 20).run(&Idle(|_, outcome| outcome.halt = Some(Halt::Interrupted)));
    assert_eq!(at_once.unwrap_err(), HuntError::Interrupted);
    static RUNS: AtomicUsize = AtomicUsize::new(0);
    let sixth = Idle(|_, outcome| {
        outcome.halt = (RUNS.fetch_add(1, Ordering::Relaxed) == 5).then_some(Halt::Interrupted)
    });
    let worst = hunt(4, 20).run(&sixth).unwrap();
    assert_eq!((worst.interrupted, worst.tried.as_str(), worst.fault()), (true, "5 instances", None));
}

#[test]
fn a_false_bound_is_a_failure_and_shrinks_to_the_least_that_shows_it() {
    let claiming = Idle(|instance, outcome| outcome.claimed_bound = Some(instance.jobs().len().min(2)));
    let worst = hunt(8, 2_000).run(&claiming).unwrap();
    assert_eq!(worst.verdict, Verdict::Failed("it gives a bound of 2, but exact schedules 3 jobs".into()));
    assert_eq!((worst.instance.jobs().len(), worst.ratio()), (3, None));
}

#[test]
fn with_weights_earliest_finish_is_driven_far_below_half_and_claims_no_guarantee() {
    // Eight starts, as one in three draws only light weights.
    let worst = built_in(Hunt { c: 2, weighted: true, windows: 2, ..hunt(4, 16_000) }, "earliest-finish");
    let (own, best) = (worst.own.as_ref().unwrap().weight(), best_score(&worst.instance).weight);
    assert_eq!(worst.ratio(), Some(own as f64 / best as f64));
    assert!(own == 1 && best >= 8 && worst.guarantee().is_none(), "{worst:?}");
}

/// It is optimal, except on one seed in ten.
struct Unlucky;

impl Solver for Unlucky {
    fn name(&self) -> &str {
        "unlucky"
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let best = algorithm("exact").unwrap().solve(instance, options, stop)?;
        Ok(Outcome::new(if options.seed % 10 == 1 { Schedule::default() } else { best.schedule }))
    }
}

#[test]
fn any_algorithm_that_does_not_deny_it_is_random_and_is_rated_on_other_seeds() {
    let worst = Hunt { draws: 4, ..hunt(3, 20) }.run(&Unlucky).unwrap();
    assert_eq!((worst.verdict.ratio(), worst.ratio()), (0.75, Some(0.9)));
}

/// It runs only its first job, and promises the optimum on instances of one size.
struct Boastful;

impl Solver for Boastful {
    fn name(&self) -> &str {
        "boastful"
    }

    fn solve(&self, instance: &Instance, _: &Options, _: &mut Stop) -> Result<Outcome, SolveError> {
        Ok(Outcome::new(Schedule::new(vec![Placement::new(0, 0, instance.jobs()[0].release)])))
    }

    fn guarantee_on(&self, instance: &Instance, _: &Options) -> Option<f64> {
        (instance.sizes().len() == 1).then_some(1.0)
    }
}

#[test]
fn a_guarantee_that_holds_for_some_instances_is_checked_on_each_of_them() {
    let worst = hunt(3, 3_000).run(&Boastful).unwrap();
    assert!(worst.fault().unwrap().contains("below its guarantee"), "{worst:?}");
}
