//! The priced bound on what a guess can still add.
//!
//! A job may run any number of times, and earns its worth w each time, but 1 − w is paid for it in any
//! case. A real schedule then earns at least its number of jobs, whatever the worths from 0 to 1 are.
//! This is the Lagrangian bound of `exact`, with a problem for each machine, whose tasks are the ranges of
//! starts that its blocked time and each job's lines leave.

use super::guess::{Guess, Scope};
use crate::exact::{Multiplier, Path, Problem, Settings, Task};
use crate::{Halt, Stop};
use model::Time;

/// One job, in the whole numbers that the bound is summed in.
pub(super) const ONE: i64 = 1 << 24;
/// Some best guess sends only jobs that run. So the worth of a job that is sent may pass 1, up to this.
const MOST_WORTH_IF_SENT: f64 = 4.0;

/// The table makes far fewer steps than `exact`, so it keeps less momentum.
fn settings() -> Settings {
    Settings { momentum: 0.9, ..Settings::default() }
}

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

pub(super) struct Relaxation {
    open: Vec<Open>,
    /// The tasks of each machine. A task's job is its place.
    pub machines: Vec<Problem>,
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
        let (mut tasks, floor) = (vec![Vec::new(); guess.v.len()], settings().step_floor);
        for &(place, ref item, from, cap) in &jobs {
            let (size, job, mut runs) = (item.job.processing, place as u32, 0);
            for (own, tasks) in guess.v.iter().zip(&mut tasks) {
                stop.spend(12)?;
                let mut here = 0;
                for (release, latest) in scope.layout.starts(item, own, from) {
                    stop.spend(25)?;
                    tasks.push(Task { release, latest, size, size_rank: 0, job });
                    here += (latest - release) / size + 1;
                    if here > most_runs {
                        break;
                    }
                }
                runs = here.max(runs);
            }
            if runs > most_runs {
                tasks.iter_mut().for_each(|own| own.truncate(own.partition_point(|task| task.job < job)));
                open.push(Open { place, cap: 0.0, floor: 0.0 });
            } else if runs > 0 {
                let share = size as f64 / jobs[jobs.len() * 3 / 4].1.job.processing as f64;
                open.push(Open { place, cap, floor: floor * share.max(1.0 / runs as f64).min(1.0) });
            }
            stop.hold(tasks.iter().map(|own| 48 * own.len()).sum())?;
        }
        Ok(Self { open, machines: tasks.into_iter().map(Problem::for_paths).collect(), places: items.len() })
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

    /// The bound at these worths. Counts in `uses` how often the best paths run each job.
    fn bound(&self, worths: &[f64], uses: &mut [u32], stop: &mut Stop) -> Result<i64, Halt> {
        stop.spend(40 + self.places as u64 / 2 + 2 * self.open.len() as u64)?;
        let prices = self.prices(worths);
        let mut bound = prices.price.iter().sum();
        uses.fill(0);
        for machine in &self.machines {
            let (path, places) = longest_path(machine, &prices.worth, stop)?;
            places.into_iter().for_each(|place| uses[place as usize] += 1);
            bound += path.at(0);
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
        let (mut best, count, settings) = (i64::MAX, units(self.open.len()), settings());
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
                multiplier.step(uses[place], length, &settings);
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

/// The most that a machine can collect from each time on, at these worths, and the places on its best path.
pub(super) fn longest_path(
    machine: &Problem,
    worth: &[i64],
    stop: &mut Stop,
) -> Result<(Path, Vec<u32>), Halt> {
    let profits: Vec<i64> = machine.tasks.iter().map(|task| worth[task.job as usize]).collect();
    Path::with_jobs(machine, &profits, stop)
}
