use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::PoisonError;

use super::exact::certificates::Unproved;
use super::{Certificate, Halt, Options, Outcome, Progress, SolveError, Solver, Status, Stop};
use model::{Instance, Schedule, Score, Speed, Weight, verify_at_speed};

/// A run whose schedule has passed the verifier.
#[derive(Clone, Debug)]
pub struct Solved {
    pub(crate) outcome: Outcome,
    speed: Speed,
    score: Score,
    weighted: bool,
    weight_bound: Option<Weight>,
    optimal: bool,
    guarantee: Option<f64>,
    work: u64,
    seconds: f64,
}

impl Solved {
    /// The verified schedule.
    pub fn schedule(&self) -> &Schedule {
        &self.outcome.schedule
    }

    /// The speed of the machines at which the schedule holds.
    pub fn speed(&self) -> Speed {
        self.speed
    }

    /// The solver's own answer, with its counters and claims.
    #[doc(hidden)]
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// A proven bound on the optimum's required jobs and weight at normal speed, if the algorithm gives one.
    #[doc(hidden)]
    pub fn score_bound(&self, instance: &Instance) -> Option<Score> {
        self.outcome.upper_bound.map(|bound| instance.score_of(bound))
    }

    /// The number of jobs on time.
    pub fn throughput(&self) -> usize {
        self.schedule().throughput()
    }

    /// The required jobs and the weight on time.
    pub fn score(&self) -> Score {
        self.score
    }

    /// The weight on time. Without weights, that is the throughput.
    pub fn weight(&self) -> Weight {
        self.score.weight
    }

    /// A proven bound on the optimum's throughput at normal speed, if the algorithm gives one. With
    /// weights there is only a [`weight_bound`](Self::weight_bound).
    pub fn upper_bound(&self) -> Option<usize> {
        self.weight_bound.filter(|_| !self.weighted).map(|bound| bound as usize)
    }

    /// A proven bound on the optimum's weight at normal speed, if the algorithm gives one.
    pub fn weight_bound(&self) -> Option<Weight> {
        self.weight_bound
    }

    /// Whether this run proved its schedule optimal.
    pub fn optimal(&self) -> bool {
        self.optimal
    }

    /// For a run that promises 1 − ε of the optimum: whether it proved that it kept the promise.
    pub fn certified(&self) -> Option<bool> {
        self.outcome.certified
    }

    /// The share of the optimum that the algorithm is proven to keep, for a run that ended by itself and
    /// proved nothing stronger.
    #[doc(hidden)]
    pub fn guarantee(&self) -> Option<f64> {
        self.guarantee.filter(|_| self.weight_bound.is_none() && self.certified().is_none())
    }

    /// The proof of the run's bound, if [`Options::certify`] was set and the algorithm gives one.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.outcome.certificate.as_ref()
    }

    /// For a run that proved its schedule optimal and has a certificate: whether the checker agrees, or why not.
    #[doc(hidden)]
    pub fn check_optimum(&self, instance: &Instance) -> Option<Result<(), Unproved>> {
        Some(self.certificate().filter(|_| self.optimal)?.check(instance))
    }

    /// Whether the run ended by itself, or what ended it.
    pub fn status(&self) -> Status {
        self.outcome.halt.map_or(Status::Ok, Status::from)
    }

    /// The work spent, in the units of the budget.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The solving time, without verification.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }
}

/// Runs `solver` and verifies its schedule. If it [offered](Stop::offer) a better one on the way, that is
/// the answer. A panic in the solver comes back as an error.
pub fn solve(
    solver: &dyn Solver,
    instance: &Instance,
    options: &Options,
    mut stop: Stop,
) -> Result<Solved, SolveError> {
    let options = &options.completed_for(solver)?;
    let (name, traits) = (solver.name(), solver.traits());
    if let Some(cause) = traits.refusal(name, instance) {
        // Callers rely on `Usage` for blocked intervals.
        let blocked = !traits.blocked && !instance.blocked().is_empty();
        return Err(if blocked { SolveError::Usage(cause) } else { SolveError::Skipped(cause) });
    }
    let speed = if traits.speed { options.speed } else { Speed::NORMAL };
    if let Some(start) = &options.start {
        let invalid = |fault| SolveError::Usage(format!("the schedule to start from is not valid: {fault}"));
        verify_at_speed(instance, start, speed).map_err(invalid)?;
    }

    let tracker = stop.track(instance, speed);
    let mut outcome = catch_unwind(AssertUnwindSafe(|| solver.solve(instance, options, &mut stop)))
        .map_err(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            SolveError::Failed(format!("{name} panicked: {text}"))
        })??;
    let mut tracker = tracker.lock().unwrap_or_else(PoisonError::into_inner);
    let measured = outcome.process.map_or(tracker.seconds(), |process| process.seconds);
    let seconds = outcome.claimed_seconds.unwrap_or(measured);
    if tracker.is_too_late(seconds) {
        let note = match tracker.best.throughput() {
            0 => "it answered after the time limit, so its schedule does not count",
            _ => "it answered after the time limit, so the best schedule that it offered in time counts",
        };
        outcome = Outcome { halt: Some(Halt::Timeout), note: Some(note.into()), ..Outcome::default() };
    }

    let verdict = verify_at_speed(instance, &outcome.schedule, speed);
    tracker.fault.map_or(verdict, Err).map_err(SolveError::Rejected)?;
    let mut score = instance.score(&outcome.schedule);
    if tracker.score > score {
        (outcome.schedule, score) = (std::mem::take(&mut tracker.best), tracker.score);
    }
    let value = instance.value_of(score);
    let comparable = outcome.upper_bound.filter(|_| speed == Speed::NORMAL);
    if let Some(bound) = comparable.filter(|&bound| bound < value) {
        return Err(SolveError::Failed(format!("{name} reached {value}, above its own bound of {bound}")));
    }
    let weight_bound = outcome.upper_bound.map(|bound| instance.weight_bound(bound, score.required));
    tracker.finish(&Progress {
        seconds,
        work: stop.work(),
        schedule: &outcome.schedule,
        score,
        weight_bound,
    });
    Ok(Solved {
        speed,
        score,
        weighted: instance.is_weighted(),
        weight_bound,
        optimal: comparable == Some(value),
        guarantee: solver.guarantee_on(instance, options).filter(|_| outcome.halt.is_none()),
        work: stop.work(),
        seconds,
        outcome,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use model::{Block, Fault, Job, Placement};

    struct Canned(fn() -> Outcome);

    impl Solver for Canned {
        fn name(&self) -> &str {
            "canned"
        }

        fn solve(&self, _: &Instance, _: &Options, _: &mut Stop) -> Result<Outcome, SolveError> {
            Ok(self.0())
        }
    }

    fn error(blocked: Vec<Block>, answer: fn() -> Outcome) -> SolveError {
        let instance = Instance::new(vec![Job::new(0, 4, 2)], 1).unwrap().with_blocked(blocked).unwrap();
        solve(&Canned(answer), &instance, &Options::default(), Stop::default()).unwrap_err()
    }

    fn starting_at(start: i64) -> Outcome {
        Outcome::new(Schedule::new(vec![Placement::new(0, 0, start)]))
    }

    #[test]
    fn a_wrong_answer_is_never_reported() {
        assert_eq!(error(vec![], || starting_at(3)), SolveError::Rejected(Fault::Late(0)));
        let low_bound = error(vec![], || Outcome { upper_bound: Some(0), ..starting_at(0) });
        assert!(low_bound.to_string().contains("above its own bound"));
    }

    /// Offers one job at each of these starts, and then answers with nothing.
    struct Offering(&'static [i64]);

    impl Solver for Offering {
        fn name(&self) -> &str {
            "offering"
        }

        fn solve(&self, _: &Instance, _: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
            for &start in self.0 {
                stop.offer(&starting_at(start).schedule).ok();
            }
            Ok(Outcome::default())
        }
    }

    #[test]
    fn an_offered_schedule_counts_if_it_is_valid_and_in_time() {
        let instance = Instance::new(vec![Job::new(0, 4, 2)], 1).unwrap();
        let run = |starts, stop| solve(&Offering(starts), &instance, &Options::default(), stop);
        assert_eq!(run(&[1, 2], Stop::default()).unwrap().schedule(), &starting_at(1).schedule);
        assert_eq!(run(&[1], Stop::new(None, Some(std::time::Duration::ZERO))).unwrap().throughput(), 0);
        assert_eq!(run(&[1, 3], Stop::default()).unwrap_err(), SolveError::Rejected(Fault::Late(0)));
    }

    /// Offers one job after one second by its own clock and two after three, and answers with both after these.
    struct Late(f64);

    impl Solver for Late {
        fn name(&self) -> &str {
            "late"
        }

        fn solve(&self, _: &Instance, _: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
            let both = Schedule::new(vec![Placement::new(0, 0, 0), Placement::new(1, 0, 2)]);
            stop.offer_at(&starting_at(0).schedule, Some(1.0))?;
            stop.offer_at(&both, Some(3.0))?;
            Ok(Outcome { claimed_seconds: Some(self.0), ..Outcome::new(both) })
        }
    }

    #[test]
    fn under_a_strict_limit_a_late_answer_gives_way_to_the_best_offer_in_time() {
        let instance = Instance::new(vec![Job::new(0, 4, 2); 2], 1).unwrap();
        let run = |seconds, stop| {
            let solved = solve(&Late(seconds), &instance, &Options::default(), stop).unwrap();
            (solved.throughput(), solved.status())
        };
        let stop = || Stop::new(None, Some(std::time::Duration::from_secs(3)));
        assert_eq!(run(3.1, stop().strict()), (2, Status::Ok));
        assert_eq!(run(3.3, stop().strict()), (1, Status::Timeout));
        assert_eq!(run(3.3, stop()), (2, Status::Ok));
    }

    #[test]
    fn a_panic_becomes_an_error() {
        assert_eq!(error(vec![], || panic!("lost")).to_string(), "canned panicked: lost");
    }

    #[test]
    fn blocked_intervals_are_refused_by_a_solver_that_ignores_them() {
        assert!(matches!(error(vec![Block::new(None, 3, 4)], || starting_at(0)), SolveError::Usage(_)));
    }
}
