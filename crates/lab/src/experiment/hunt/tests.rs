use super::*;
use model::{Instance, Placement, Schedule};
use solve::testing::{best_score, optimum};
use solve::{Halt, Options, Outcome, Solver, Stop, algorithm};

fn judge(solver: &dyn Solver) -> Judge<'_> {
    let (options, interrupt, tally) = Default::default();
    Judge { solver, options, machines: 1, draws: 1, budget: None, time_limit: None, interrupt, tally }
}

fn hunt(judge: &Judge, n: usize, steps: usize) -> Option<Catch> {
    Hunt { n, c: 3, weighted: false, windows: 1, steps, seed: 1 }.run(judge, |_| ()).unwrap()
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
    let judge = judge(algorithm("earliest-finish").unwrap());
    let catch = hunt(&judge, 8, 4_000).unwrap();
    assert_eq!((catch.lines.len(), catch.verdict.ratio()), (8, 0.5));
    assert_eq!(catch.verdict.jobs_in_optimum(), optimum(&judge.instance(&catch.lines).unwrap()));
    let small = shrink(&judge, catch, 4_000).unwrap();
    assert_eq!((small.lines.len(), small.verdict.ratio()), (2, 0.5));
    assert!(small.lines.iter().all(|line| line.times.deadline <= 6), "{small:?}");
}

#[test]
fn jackson_is_driven_below_half_with_at_most_c_sizes() {
    let judge = judge(algorithm("jackson").unwrap());
    let catch = shrink(&judge, hunt(&judge, 8, 4_000).unwrap(), 2_000).unwrap();
    assert!(catch.verdict.ratio() < 0.5, "{catch:?}");
    assert!(judge.instance(&catch.lines).unwrap().sizes().len() <= 3);
}

#[test]
fn a_hunt_is_the_same_on_any_number_of_threads() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| hunt(&judge(algorithm("shortest-first").unwrap()), 3, 4_500))
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn a_run_that_was_cut_short_is_counted_and_never_rated() {
    let judge = judge(&Idle(|_, outcome| outcome.halt = Some(Halt::Budget)));
    assert_eq!(hunt(&judge, 4, 20), None);
    assert_eq!(judge.tally.unfinished.load(Ordering::Relaxed), 20);
}

#[test]
fn a_false_bound_is_a_failure_and_shrinks_to_the_least_that_shows_it() {
    let judge = judge(&Idle(|instance, outcome| outcome.claimed_bound = Some(instance.jobs().len().min(2))));
    let catch = shrink(&judge, hunt(&judge, 8, 200).unwrap(), 2_000).unwrap();
    assert_eq!(catch.verdict, Verdict::Failed("it gives a bound of 2, but exact schedules 3 jobs".into()));
    assert_eq!(catch.lines.len(), 3);
}

#[test]
fn with_weights_earliest_finish_is_driven_far_below_half_and_claims_no_guarantee() {
    let judge = judge(algorithm("earliest-finish").unwrap());
    // Eight starts, as one in three draws only light weights.
    let hunt = Hunt { n: 4, c: 2, weighted: true, windows: 2, steps: 16_000, seed: 1 };
    let catch = shrink(&judge, hunt.run(&judge, |_| ()).unwrap().unwrap(), 4_000).unwrap();
    let instance = judge.instance(&catch.lines).unwrap();
    let (own, best) = (judge.attempt(&instance, 0).unwrap().weight(), best_score(&instance).weight);
    assert_eq!(catch.verdict.ratio(), own as f64 / best as f64);
    assert!(own == 1 && best >= 8 && catch.verdict.guarantee().is_none(), "{catch:?}");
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
    let judge = judge(&Boastful);
    let catch = shrink(&judge, hunt(&judge, 3, 3_000).unwrap(), 500).unwrap();
    assert!(catch.verdict.breaks_guarantee(), "{catch:?}");
}
