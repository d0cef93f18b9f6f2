//! A sweep backwards through time that knows which jobs a best path could start.

use model::Time;

use crate::exact::presolve::{Problem, Task};

/// A job that can start at the sweep's time and is worth more than every job no longer than it.
#[derive(Clone, Copy)]
pub struct Offer {
    pub size: Time,
    pub profit: i64,
    pub task: u32,
    release: Time,
    /// The sparse recurrence's place among its steps; `usize::MAX` until it has looked.
    pub cursor: usize,
}

pub struct Frontier<'a> {
    problem: &'a Problem,
    profits: &'a [i64],
    pub offers: Vec<Offer>,
    /// Tasks that are beaten now, but can start earlier than what beats them. Those that it has left again
    /// are removed lazily.
    met: Vec<Offer>,
    has_lines: bool,
    /// The tasks `by_latest[..ahead]` are still to be met.
    ahead: usize,
    /// The latest time not yet covered.
    time: Time,
    pub work: u64,
}

impl<'a> Frontier<'a> {
    pub fn new(problem: &'a Problem, profits: &'a [i64]) -> Self {
        Self {
            problem,
            profits,
            offers: Vec::new(),
            met: Vec::new(),
            has_lines: problem.lines.iter().any(Option::is_some),
            ahead: profits.len(),
            time: problem.horizon,
            work: 0,
        }
    }

    /// The next stretch `first..=last` of start times, going back, over which `offers` holds.
    pub fn next_stretch(&mut self) -> Option<(Time, Time)> {
        let (problem, last) = (self.problem, self.time);
        if last < 0 {
            return None;
        }
        if self.opening() > last {
            self.offers.retain(|offer| offer.release <= last);
            self.work += 4 + self.met.len() as u64;
            let mut met = std::mem::take(&mut self.met);
            met.retain(|task| {
                task.release <= last
                    && match self.beaten_until(task) {
                        Some(until) => until > task.release,
                        None => {
                            self.offer(*task);
                            false
                        }
                    }
            });
            met.append(&mut self.met);
            self.met = met;
        }
        let mut first = self.opening();
        while let Some(&index) = problem.by_latest[..self.ahead].last() {
            let &Task { release, latest, size, .. } = problem.task(index);
            if latest < first {
                break;
            }
            let task = Offer {
                size,
                profit: self.profits[index as usize],
                task: index,
                release,
                cursor: usize::MAX,
            };
            match if task.profit > 0 { self.beaten_until(&task) } else { Some(0) } {
                None if latest < last => {
                    first = latest + 1;
                    break;
                }
                None => {
                    self.offer(task);
                    first = self.opening();
                }
                Some(until) => self.met.extend((until > release).then_some(task)),
            }
            self.ahead -= 1;
            self.work += 2;
        }
        self.time = first - 1;
        Some((first, last))
    }

    /// The last release among the offers: before it they change.
    fn opening(&self) -> Time {
        self.offers.iter().map(|offer| offer.release).max().unwrap_or(0)
    }

    /// Whether `a` is no longer than `b`, worth as much, and kept by no line from a start that `b` may take.
    #[inline]
    fn beats(&self, a: &Offer, b: &Offer) -> bool {
        let lines = |offer: &Offer| self.problem.lines[self.problem.task(offer.task).size_rank as usize];
        (a.size <= b.size) & (a.profit >= b.profit) && (!self.has_lines || lines(a) == lines(b))
    }

    /// The earliest release of an offer that beats `task`. If that is no later than its own, it is never
    /// needed.
    #[inline]
    fn beaten_until(&self, task: &Offer) -> Option<Time> {
        let releases =
            self.offers.iter().map(|offer| if self.beats(offer, task) { offer.release } else { Time::MAX });
        releases.min().filter(|&release| release < Time::MAX)
    }

    fn offer(&mut self, task: Offer) {
        let mut offers = std::mem::take(&mut self.offers);
        offers.retain(|offer| {
            let stays = !self.beats(&task, offer);
            self.met.extend(
                (!stays && offer.release < task.release).then_some(Offer { cursor: usize::MAX, ..*offer }),
            );
            stays
        });
        offers.push(task);
        self.offers = offers;
    }
}
