//! The most worth that one machine can collect if it may run a job any number of times.

use crate::{Halt, Stop};
use model::Time;

/// The worthiest job of one size that can start at any time from `first` to `last`.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub first: Time,
    pub last: Time,
    pub worth: i64,
    pub place: usize,
}

/// A size with its offers, which are in order and do not overlap.
pub(super) type Offers = (Time, Vec<Offer>);

/// The same offers on a clock that runs backwards from 0.
pub(super) fn mirrored((size, offers): &Offers) -> Offers {
    let mirror = |offer: &Offer| Offer { first: -offer.last - size, last: -offer.first - size, ..*offer };
    (*size, offers.iter().rev().map(mirror).collect())
}

struct Step {
    end: Time,
    worth: i64,
    /// The last job of the path, and the step before it.
    place: usize,
    before: usize,
}

/// The most worth by each time, as the steps at which it rises.
pub(super) struct Path(Vec<Step>);

/// The last start that was tried for a size, with its offer and the step that holds then.
#[derive(Clone, Copy)]
struct Cursor {
    start: Time,
    offer: usize,
    step: usize,
}

impl Cursor {
    /// A job is worth starting only when an offer opens or the path steps up.
    fn next(self, offers: &[Offer], steps: &[Step]) -> Option<Self> {
        let offer = offers.get(self.offer)?;
        if self.start < offer.first {
            return Some(Self { start: offer.first, ..self });
        }
        match steps.get(self.step + 1) {
            Some(step) if step.end <= offer.last => Some(Self { start: step.end, ..self }),
            _ => offers.get(self.offer + 1).map(|next| Self {
                start: next.first,
                offer: self.offer + 1,
                ..self
            }),
        }
    }
}

impl Path {
    /// Holds for times up to `until`. Starts are taken in order of their ends, so the steps before each are final.
    pub fn new(sizes: &[Offers], until: Time, stop: &mut Stop) -> Result<Self, Halt> {
        let mut steps = vec![Step { end: Time::MIN, worth: 0, place: 0, before: 0 }];
        let mut cursors = vec![Cursor { start: Time::MIN, offer: 0, step: 0 }; sizes.len()];
        loop {
            stop.spend(2 + sizes.len() as u64)?;
            let mut soonest: Option<(Time, usize, Cursor)> = None;
            for (index, ((size, offers), cursor)) in sizes.iter().zip(&cursors).enumerate() {
                if let Some(next) = cursor.next(offers, &steps)
                    && soonest.is_none_or(|(end, ..)| next.start + size < end)
                {
                    soonest = Some((next.start + size, index, next));
                }
            }
            let Some((end, index, mut cursor)) = soonest.filter(|&(end, ..)| end <= until) else {
                return Ok(Self(steps));
            };
            while steps.get(cursor.step + 1).is_some_and(|step| step.end <= cursor.start) {
                cursor.step += 1;
            }
            cursors[index] = cursor;
            let (offer, last) = (&sizes[index].1[cursor.offer], steps.len() - 1);
            let worth = steps[cursor.step].worth + offer.worth;
            if worth > steps[last].worth {
                steps.truncate(last + usize::from(steps[last].end < end));
                steps.push(Step { end, worth, place: offer.place, before: cursor.step });
                stop.hold(size_of_val(steps.as_slice()))?;
            }
        }
    }

    /// The most worth of jobs that end by `time`.
    pub fn by(&self, time: Time) -> i64 {
        self.0[self.0.partition_point(|step| step.end <= time) - 1].worth
    }

    /// The jobs of the best path, from the last to the first.
    pub fn jobs(&self) -> impl Iterator<Item = usize> {
        let steps = std::iter::successors(Some(self.0.len() - 1), |&step| Some(self.0[step].before));
        steps.take_while(|&step| step > 0).map(|step| self.0[step].place)
    }
}
