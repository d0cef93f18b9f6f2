//! The priced bound on what a guess can still add.
//!
//! A job may run any number of times, and earns its worth w each time, but 1 − w is paid for it in any
//! case. A real schedule then earns at least its number of jobs, whatever the worths from 0 to 1 are.
//! This is the Lagrangian bound of `exact`, and takes the same subgradient steps. Only the longest path is the
//! table's own: it runs on thousands of tiny guesses, for which that of `exact` takes too long to set up.

use std::sync::LazyLock;

use super::guess::{Guess, Scope};
use super::path::{Offer, Offers, Path};
use crate::exact::{Multiplier, Settings};
use crate::{Halt, Stop};
use model::Time;

/// One job, in the whole numbers that the bound is summed in.
pub(super) const ONE: i64 = 1 << 24;
/// Some best guess sends only jobs that run. So the worth of a job that is sent may pass 1, up to this.
const MOST_WORTH_IF_SENT: f64 = 4.0;

/// The table makes far fewer steps than `exact`, so it keeps less momentum.
static SETTINGS: LazyLock<Settings> = LazyLock::new(|| Settings { momentum: 0.9, ..Settings::default() });

/// This many jobs, in the units of the bound.
pub(super) fn units(jobs: usize) -> i64 {
    jobs as i64 * ONE
}

/// A job that can still run.
struct Open {
    place: usize,
    /// The most worth that it may have.
    cap: f64,
    /// Its worth moves in proportion to itself plus this.
    floor: f64,
}

/// The starts of the jobs of one size on one machine.
#[derive(Default)]
struct Size {
    size: Time,
    /// The times at which a range of starts begins or is over.
    cuts: Vec<Time>,
    /// A job's place, with the two cuts that enclose a range of its starts.
    ranges: Vec<(usize, usize, usize)>,
}

pub(super) struct Relaxation {
    open: Vec<Open>,
    /// For each machine.
    sizes: Vec<Vec<Size>>,
    places: usize,
}

/// The worth and the price of each job of the task. Both are 0 if it cannot run.
pub(super) struct Prices {
    pub worth: Vec<i64>,
    pub price: Vec<i64>,
}

impl Relaxation {
    pub fn new(scope: Scope, guess: &Guess, stop: &mut Stop) -> Result<Self, Halt> {
        let (items, mut open) = (&scope.task.items, Vec::new());
        let left = guess.left(scope).map(|(place, from)| (place, items[place], from, 1.0));
        let sent = guess.sent.iter().map(|send| (send.place, send.item(scope), 0, MOST_WORTH_IF_SENT));
        let mut jobs: Vec<_> = left.chain(sent).collect();
        jobs.sort_by_key(|&(place, ..)| place);
        // A job with room for more runs than this would only make paths long. Its worth stays 0.
        let most_runs = (4 * jobs.len() + 16) as Time;
        let mut sizes: Vec<Vec<Size>> = guess.v.iter().map(|_| Vec::new()).collect();
        let mut starts = vec![Vec::new(); guess.v.len()];
        for alike in jobs.chunk_by(|a, b| a.1.job.processing == b.1.job.processing) {
            let size = alike[0].1.job.processing;
            for (place, item, from, cap) in alike {
                let mut runs = 0;
                for (own, starts) in guess.v.iter().zip(&mut starts) {
                    stop.spend(12)?;
                    let mut here = 0;
                    for (first, last) in scope.layout.starts(item, own, *from) {
                        stop.spend(25)?;
                        starts.push((*place, first, last));
                        here += (last - first) / size + 1;
                        if here > most_runs {
                            break;
                        }
                    }
                    runs = here.max(runs);
                }
                if runs > most_runs {
                    starts.iter_mut().for_each(|own| own.retain(|range| range.0 != *place));
                    open.push(Open { place: *place, cap: 0.0, floor: 0.0 });
                } else if runs > 0 {
                    let share = size as f64 / jobs[jobs.len() * 3 / 4].1.job.processing as f64;
                    let floor = SETTINGS.step_floor * share.max(1.0 / runs as f64).min(1.0);
                    open.push(Open { place: *place, cap: *cap, floor });
                }
            }
            for (sizes, starts) in sizes.iter_mut().zip(&mut starts).filter(|(_, starts)| !starts.is_empty())
            {
                sizes.push(Size::new(size, starts));
                starts.clear();
            }
            stop.hold(sizes.iter().flatten().map(|size| 48 * size.ranges.len()).sum())?;
        }
        Ok(Self { open, sizes, places: items.len() })
    }

    /// Whether no job can run any more.
    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub fn prices(&self, worths: &[f64]) -> Prices {
        let (mut worth, mut price) = (vec![0; self.places], vec![0; self.places]);
        for &Open { place, cap, .. } in &self.open {
            worth[place] = (worths[place].min(cap) * ONE as f64) as i64;
            price[place] = ONE - worth[place];
        }
        Prices { worth, price }
    }

    /// What the jobs, with these worths, offer a machine.
    pub fn offers(&self, machine: usize, worth: &[i64], stop: &mut Stop) -> Result<Vec<Offers>, Halt> {
        let mut offers = Vec::new();
        for size in &self.sizes[machine] {
            offers.extend(Some(size.offers(worth, stop)?).filter(|(_, own)| !own.is_empty()));
        }
        Ok(offers)
    }

    /// The bound at these worths. Counts in `uses` how often the best paths run each job.
    fn bound(&self, worths: &[f64], uses: &mut [u32], stop: &mut Stop) -> Result<i64, Halt> {
        stop.spend(40 + self.places as u64 / 2 + 2 * self.open.len() as u64)?;
        let prices = self.prices(worths);
        let mut bound = prices.price.iter().sum();
        uses.fill(0);
        for machine in 0..self.sizes.len() {
            let path = Path::new(&self.offers(machine, &prices.worth, stop)?, Time::MAX, stop)?;
            path.jobs().for_each(|place| uses[place] += 1);
            bound += path.by(Time::MAX);
        }
        Ok(bound)
    }

    /// Lowers the bound by subgradient steps with momentum, and gives it. Stops once it is below
    /// `wanted` jobs. Leaves the best worths in `worths`.
    pub fn tighten(
        &self,
        worths: &mut [f64],
        effort: Effort,
        wanted: usize,
        stop: &mut Stop,
    ) -> Result<i64, Halt> {
        let (mut trial, mut uses) = (worths.to_vec(), vec![0; self.places]);
        let (mut best, count, settings) = (i64::MAX, units(self.open.len()), &*SETTINGS);
        let multiplier = |open: &Open| Multiplier::new(worths[open.place], open.cap, open.floor);
        let mut multipliers: Vec<_> = self.open.iter().map(multiplier).collect();
        for left in (0..=effort.steps).rev() {
            let bound = self.bound(&trial, &mut uses, stop)?;
            if bound < best {
                best = bound;
                worths.copy_from_slice(&trial);
            }
            if best.min(count) < units(wanted) {
                break;
            }
            let share = left as f64 / effort.steps.max(1) as f64;
            let length = effort.first_length * (share * share + 0.02);
            for (&Open { place, .. }, multiplier) in self.open.iter().zip(&mut multipliers) {
                multiplier.step(uses[place], length, settings);
                trial[place] = multiplier.profit;
            }
        }
        Ok(best.min(count))
    }

    /// The same in whole jobs.
    pub fn most_jobs(
        &self,
        worths: &mut [f64],
        effort: Effort,
        wanted: usize,
        stop: &mut Stop,
    ) -> Result<usize, Halt> {
        Ok((self.tighten(worths, effort, wanted, stop)?.max(0) / ONE) as usize)
    }
}

/// How hard to look for better worths.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub steps: usize,
    pub first_length: f64,
}

impl Effort {
    /// For the root, which has no worths to start from.
    pub const ROOT: [Self; 2] =
        [Self { steps: 100, first_length: 0.15 }, Self { steps: 100, first_length: 0.03 }];
    /// For an entry that starts from the worths of the entry above.
    pub const ENTRY: Self = Self { steps: 30, first_length: 0.1 };
    /// For each guess of a dive.
    pub const DIVE: Self = Self { steps: 15, first_length: 0.05 };
    /// For the cells after the one that is looked up.
    pub const CLOSE: Self = Self { steps: 4, first_length: 0.02 };
    /// The bound at the worths as they are.
    pub const NONE: Self = Self { steps: 0, first_length: 0.0 };

    /// For a guess that has proved hard this many times before.
    pub fn again(times: u32) -> Self {
        Self { steps: 40 << times.min(4), first_length: 0.1 }
    }
}

impl Size {
    /// Takes places, each with a first and a last start.
    fn new(size: Time, starts: &[(usize, Time, Time)]) -> Self {
        let mut cuts: Vec<Time> = starts.iter().flat_map(|&(_, first, last)| [first, last + 1]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let cut = |time| cuts.partition_point(|&cut| cut < time);
        let ranges = starts.iter().map(|&(place, first, last)| (place, cut(first), cut(last + 1))).collect();
        Self { size, cuts, ranges }
    }

    fn offers(&self, worth: &[i64], stop: &mut Stop) -> Result<Offers, Halt> {
        let mut best = vec![(0, 0); self.cuts.len()];
        for &(place, from, to) in self.ranges.iter().filter(|range| worth[range.0] > 0) {
            stop.spend(2 + (to - from) as u64 / 3)?;
            best[from..to]
                .iter_mut()
                .filter(|best| best.0 < worth[place])
                .for_each(|best| *best = (worth[place], place));
        }
        stop.spend(15 + best.len() as u64)?;
        let mut offers: Vec<Offer> = Vec::with_capacity(best.len());
        for (&(worth, place), cuts) in best.iter().zip(self.cuts.windows(2)).filter(|(best, _)| best.0 > 0) {
            match offers.last_mut() {
                Some(offer) if offer.place == place && offer.last + 1 == cuts[0] => offer.last = cuts[1] - 1,
                _ => offers.push(Offer { first: cuts[0], last: cuts[1] - 1, worth, place }),
            }
        }
        Ok((self.size, offers))
    }
}
