use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use model::{Instance, Schedule, Speed, Weight};

use crate::SolveError;
use crate::progress::{Observer, Progress, Tracker};

/// A unit of work is a few nanoseconds of computing, so this is a few seconds.
pub const DEFAULT_BUDGET: u64 = 1_000_000_000;
/// The memory cap of a run that sets none.
pub const DEFAULT_MEMORY: usize = 1 << 30;
/// Work between looks at the clock: well under a millisecond.
const POLL_EVERY: u64 = 20_000;
/// The looks at the clock that a step may outlast a limit by, if the answer needs it: a few tenths of a second.
pub(crate) const GRACE: u32 = 1000;
/// Items of a list between looks at the clock, where their work is not counted.
const POLL_EVERY_ITEMS: usize = 2048;

/// Why a run had to end before it was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    /// The work budget is spent.
    Budget,
    /// The time limit has passed.
    Timeout,
    /// Going on would pass the memory cap.
    Memory,
    /// The user asked to stop.
    Interrupted,
}

/// The stop rule of one run: a work budget, a time limit and a memory cap. Through it the caller can also
/// watch the run and cancel it.
///
/// Work is counted, not timed, so a run without a time limit is the same everywhere.
#[derive(Clone, Debug)]
pub struct Stop {
    work: u64,
    budget: u64,
    next_poll: u64,
    deadline: Option<Instant>,
    strict: bool,
    /// The looks at the clock that may still overlook the deadline and the interrupt.
    grace: u32,
    memory: usize,
    interrupt: Option<Arc<AtomicBool>>,
    interrupt_at: Option<Instant>,
    observer: Option<Arc<Observer>>,
    /// Set while a run is under way.
    tracker: Option<Arc<Mutex<Tracker>>>,
}

impl Default for Stop {
    /// The default budget and no time limit.
    fn default() -> Self {
        Self::new(None, None)
    }
}

impl Stop {
    /// The clock starts now. With neither limit the default budget applies; a time limit alone
    /// lifts it.
    pub fn new(budget: Option<u64>, time_limit: Option<Duration>) -> Self {
        Self {
            work: 0,
            budget: budget.unwrap_or(if time_limit.is_some() { u64::MAX } else { DEFAULT_BUDGET }),
            next_poll: 0,
            deadline: time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            strict: false,
            grace: 0,
            memory: DEFAULT_MEMORY,
            interrupt: None,
            interrupt_at: None,
            observer: None,
            tracker: None,
        }
    }

    /// Caps the solver's working memory at `bytes` instead of 1 GiB.
    pub fn with_memory(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Cancels the run once `flag` is set, as by another thread or by an observer. The run then answers
    /// with its best schedule so far.
    pub fn with_interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Cancels the run at this moment. Unlike a time limit, it changes nothing in a run that ends before then.
    #[doc(hidden)]
    pub fn interrupt_at(self, moment: Option<Instant>) -> Self {
        Self { interrupt_at: moment, ..self }
    }

    /// Calls `observer` with each better schedule or bound, and at the latest with the answer. The run
    /// waits for it. On a large instance `exact` passes over some schedules, so that verifying them takes
    /// about a hundredth of its time.
    pub fn with_observer(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(Observer(AssertUnwindSafe(Box::new(observer))))), ..self }
    }

    /// Holds a solver to the time limit though it may not watch the clock. If it answers more than a moment
    /// late, the best schedule that it offered in time takes the answer's place.
    #[doc(hidden)]
    pub fn strict(self) -> Self {
        Self { strict: true, ..self }
    }

    /// Says that the solver stops another process at the limit, so that all it hands over came in time.
    #[doc(hidden)]
    pub fn vouch_for_time(&self) {
        if let Some(Ok(mut tracker)) = self.tracker.as_deref().map(Mutex::lock) {
            tracker.limit = None;
        }
    }

    /// Hands over a schedule while the run goes on. It is verified, and the observer sees it if it is the
    /// best so far. One that comes after the time limit does not count, and an invalid one fails the run.
    pub fn offer(&self, schedule: &Schedule) -> Result<(), SolveError> {
        self.offer_at(schedule, None)
    }

    /// The same for a caller that may know the solving time better.
    #[doc(hidden)]
    pub fn offer_at(&self, schedule: &Schedule, seconds: Option<f64>) -> Result<(), SolveError> {
        let Some(Ok(mut tracker)) = self.tracker.as_deref().map(Mutex::lock) else { return Ok(()) };
        tracker.offer(schedule, seconds, self.work).map_err(SolveError::Rejected)
    }

    /// Tells the observer of a built-in solver's best value and proven bound.
    pub(crate) fn report(
        &self,
        instance: &Instance,
        range: (Weight, Weight),
        schedule: impl FnOnce() -> Schedule,
    ) {
        if let Some(Ok(mut tracker)) = self.tracker.as_deref().map(Mutex::lock) {
            tracker.report(instance, range, self.work, schedule);
        }
    }

    /// Begins a run. The observer moves into its tracker, so that a run inside this one does not reach it.
    pub(crate) fn track(&mut self, instance: &Instance, speed: Speed) -> Arc<Mutex<Tracker>> {
        let mut tracker = Tracker::new(instance, speed, self.observer.take());
        (tracker.limit, tracker.strict) = (self.time_left(), std::mem::take(&mut self.strict));
        self.tracker.insert(Arc::new(Mutex::new(tracker))).clone()
    }

    /// Counts `work` units, each a few nanoseconds' worth, and says whether to go on.
    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.work = self.work.saturating_add(work);
        if self.work < self.next_poll { Ok(()) } else { self.poll() }
    }

    /// Says whether to go on, by a look at the clock.
    #[cold]
    #[doc(hidden)]
    pub fn poll(&mut self) -> Result<(), Halt> {
        // Until the checks pass, so that a halt is repeated to every later caller.
        self.next_poll = 0;
        if self.work > self.budget {
            return Err(Halt::Budget);
        }
        let interrupted = self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.interrupt_at.is_some_and(|moment| moment <= Instant::now());
        if interrupted || self.time_left() == Some(Duration::ZERO) {
            let halt = if interrupted { Halt::Interrupted } else { Halt::Timeout };
            self.grace = self.grace.checked_sub(1).ok_or(halt)?;
        }
        self.next_poll = self.work.saturating_add(POLL_EVERY).min(self.budget.saturating_add(1));
        Ok(())
    }

    /// Passes `items` on until a look at the clock fails, as the caller's next one then does too.
    pub(crate) fn until_halt<T>(&mut self, items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        let go_on = |(count, _): &(usize, T)| !count.is_multiple_of(POLL_EVERY_ITEMS) || self.poll().is_ok();
        (1..).zip(items).take_while(go_on).map(|(_, item)| item)
    }

    /// Says whether a solver may hold `bytes` at once.
    pub fn hold(&self, bytes: usize) -> Result<(), Halt> {
        if bytes <= self.memory { Ok(()) } else { Err(Halt::Memory) }
    }

    /// Runs `step` with at most `work` further units. What it spends is spent here too.
    pub(crate) fn within<T>(&mut self, work: u64, step: impl FnOnce(&mut Self) -> T) -> T {
        let budget = self.budget;
        self.budget = budget.min(self.work.saturating_add(work));
        self.next_poll = 0;
        let result = step(self);
        self.budget = budget;
        result
    }

    /// Runs `step` with at most `share` of the work and of the time that are left.
    pub(crate) fn within_share<T>(&mut self, share: f64, step: impl FnOnce(&mut Self) -> T) -> T {
        let deadline = self.deadline;
        self.deadline = self.time_left().map(|left| Instant::now() + left.mul_f64(share));
        let work = (self.budget.saturating_sub(self.work) as f64 * share) as u64;
        let result = self.within(work, step);
        self.deadline = deadline;
        result
    }

    /// The rule for one of `parts` computations that run side by side. Their work is to be spent here afterwards.
    pub(crate) fn share(&self, parts: u64) -> Self {
        Self {
            work: 0,
            budget: self.budget.saturating_sub(self.work) / parts,
            next_poll: 0,
            observer: None,
            tracker: None,
            ..self.clone()
        }
    }

    /// The same memory cap and interrupt, with a new budget and no time limit.
    pub(crate) fn renewed(&self, budget: u64) -> Self {
        Self { budget, deadline: None, ..self.share(1) }
    }

    /// The rule for a near-linear step that no budget applies to. The time limit and the interrupt end it
    /// `grace` looks at the clock late. That is counted too, so a small instance always gets its answer.
    pub(crate) fn overtime(&self, grace: u32) -> Self {
        Self { budget: u64::MAX, grace, memory: self.memory.max(DEFAULT_MEMORY), ..self.share(1) }
    }

    /// The work spent so far.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// The memory cap in bytes.
    #[doc(hidden)]
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// The time until the limit, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_budget_halts_on_the_first_unit_past_it_and_stays_halted() {
        let mut stop = Stop::new(Some(10), None);
        assert_eq!(
            [4, 6, 1, 0].map(|work| stop.spend(work)),
            [Ok(()), Ok(()), Err(Halt::Budget), Err(Halt::Budget)]
        );
    }

    #[test]
    fn a_time_limit_alone_lifts_the_default_budget() {
        assert_eq!(Stop::default().spend(DEFAULT_BUDGET + 1), Err(Halt::Budget));
        assert_eq!(Stop::new(None, Some(Duration::MAX)).spend(DEFAULT_BUDGET + 1), Ok(()));
        assert_eq!(Stop::new(None, Some(Duration::ZERO)).spend(1), Err(Halt::Timeout));
    }

    #[test]
    fn a_step_that_spends_its_share_leaves_the_rest() {
        let mut stop = Stop::new(Some(100), None);
        assert_eq!(stop.within_share(0.5, |stop| stop.spend(60)), Err(Halt::Budget));
        assert_eq!([40, 1].map(|work| stop.spend(work)), [Ok(()), Err(Halt::Budget)]);
    }
}
