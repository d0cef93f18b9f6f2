//! Each better schedule and bound of a run, verified and then shown to the caller's observer.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::{Duration, Instant};

use model::{Fault, Instance, Schedule, Score, Speed, Weight, verify_at_speed};

/// The work, for each job, that a built-in solver does between two schedules on average. Building and
/// verifying one takes about 30 units for each job, so watching costs about a hundredth of a run.
const WORK_PER_JOB: u64 = 3000;
/// So that a small instance still shows every schedule, the first ones are paid for by this much work.
const ADVANCE: u64 = 20_000_000;

/// The time `limit` and a moment more, which an algorithm that stops on time needs to answer.
pub fn time_to_answer(limit: Duration) -> Duration {
    limit.saturating_add((limit / 15).max(Duration::from_millis(30)))
}

/// How far a run has come. [`Stop::with_observer`](crate::Stop::with_observer) shows one for each
/// better schedule or bound.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The solving time so far, without the time taken to verify and to observe.
    pub seconds: f64,
    /// The work spent so far.
    pub work: u64,
    /// The best schedule so far. It has passed the verifier.
    pub schedule: &'a Schedule,
    /// Its required jobs and its weight. Without weights, the weight is the number of jobs.
    pub score: Score,
    /// A proven bound on the optimum's weight, if the algorithm gives one.
    pub weight_bound: Option<Weight>,
}

/// A panic in an observer ends its run, so the run never sees the observer's broken state.
pub(crate) struct Observer(pub AssertUnwindSafe<Box<Callback>>);

type Callback = dyn Fn(&Progress) + Send + Sync;

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

/// The best that one run has shown so far.
#[derive(Debug)]
pub(crate) struct Tracker {
    instance: Instance,
    speed: Speed,
    observer: Option<Arc<Observer>>,
    started: Instant,
    /// The run's time limit, unless its solver enforces that on another process.
    pub limit: Option<Duration>,
    /// Whether an answer that comes too late gives way to the best schedule that came in time.
    pub strict: bool,
    /// The time spent here, which is not the solver's.
    paused: Duration,
    /// The number of schedules verified.
    schedules: u64,
    pub best: Schedule,
    pub score: Score,
    /// A bound on the value, which counts required jobs and weight.
    bound: Option<Weight>,
    /// What the observer saw last.
    shown: Option<(Score, Option<Weight>)>,
    /// The first fault in an offered schedule. It fails the run, even if the solver goes on.
    pub fault: Option<Fault>,
}

impl Tracker {
    /// The clock starts now.
    pub fn new(instance: &Instance, speed: Speed, observer: Option<Arc<Observer>>) -> Self {
        Self {
            instance: instance.clone(),
            speed,
            observer,
            started: Instant::now(),
            limit: None,
            strict: false,
            paused: Duration::ZERO,
            schedules: 0,
            best: Schedule::default(),
            score: Score::default(),
            bound: None,
            shown: None,
            fault: None,
        }
    }

    pub fn seconds(&self) -> f64 {
        (self.started.elapsed() - self.paused).as_secs_f64()
    }

    /// Whether an answer after these `seconds` does not count.
    pub fn is_too_late(&self, seconds: f64) -> bool {
        self.strict && self.limit.is_some_and(|limit| seconds > time_to_answer(limit).as_secs_f64())
    }

    /// Verifies a user's schedule, and keeps it if it is in time and the best so far. A program that times itself
    /// gives its own `seconds`.
    pub fn offer(&mut self, schedule: &Schedule, seconds: Option<f64>, work: u64) -> Result<(), Fault> {
        self.off_the_clock(|this, now| {
            let seconds = seconds.unwrap_or(now);
            if this.limit.is_none_or(|limit| seconds < limit.as_secs_f64()) && this.accepts(schedule)? {
                this.best = schedule.clone();
                this.show(seconds, work);
            }
            Ok(())
        })
    }

    /// Takes a built-in solver's bound, and its `schedule` of this `value` if that is better and the
    /// `work` so far pays for verifying it. A user's solver may run a built-in one on another
    /// `instance`, which says nothing about this one.
    pub fn report(
        &mut self,
        instance: &Instance,
        (value, bound): (Weight, Weight),
        work: u64,
        schedule: impl FnOnce() -> Schedule,
    ) {
        if self.observer.is_none() || self.instance != *instance {
            return;
        }
        let cost = (self.schedules * WORK_PER_JOB).saturating_mul(instance.jobs().len() as u64);
        let is_due = value > instance.value_of(self.score) && cost <= work.saturating_add(ADVANCE);
        self.bound = Some(self.bound.map_or(bound, |least| least.min(bound)));
        self.off_the_clock(|this, now| {
            if let Some(schedule) = is_due.then(schedule)
                && this.accepts(&schedule) == Ok(true)
            {
                this.best = schedule;
            }
            this.show(now, work);
        });
    }

    /// Shows the verified answer of the run, unless the observer has seen as much.
    pub fn finish(&mut self, answer: &Progress) {
        let seen = Some((answer.score, answer.weight_bound));
        if let Some(observer) = self.observer.as_ref().filter(|_| self.shown != seen) {
            (observer.0)(answer);
        }
    }

    fn off_the_clock<T>(&mut self, step: impl FnOnce(&mut Self, f64) -> T) -> T {
        let (now, began) = (self.seconds(), Instant::now());
        let result = step(self, now);
        self.paused += began.elapsed();
        result
    }

    /// Whether `schedule` is better than the best so far. If so, its score is kept.
    fn accepts(&mut self, schedule: &Schedule) -> Result<bool, Fault> {
        self.schedules += 1;
        verify_at_speed(&self.instance, schedule, self.speed).inspect_err(|&fault| {
            self.fault.get_or_insert(fault);
        })?;
        let before = self.score;
        self.score = before.max(self.instance.score(schedule));
        Ok(self.score > before)
    }

    fn show(&mut self, seconds: f64, work: u64) {
        let Some(observer) = &self.observer else { return };
        let weight_bound = self.bound.map(|bound| self.instance.weight_bound(bound, self.score.required));
        if self.shown.replace((self.score, weight_bound)) != self.shown {
            (observer.0)(&Progress { seconds, work, schedule: &self.best, score: self.score, weight_bound });
        }
    }
}
