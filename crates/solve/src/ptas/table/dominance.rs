//! What the settled guesses that failed say about later ones.

use std::collections::BTreeMap;

use super::guess::Guess;
use super::task::{OVERHEAD, Task};
use crate::{Halt, Stop};
use model::Time;

/// A guess is compared with this many failures, those that are free last before it.
const MOST_COMPARED: usize = 400;

struct Failure {
    free: Vec<Time>,
    /// The places of the jobs that it used and whose windows were not over.
    used: Vec<usize>,
    /// It could not add this many jobs.
    missed: usize,
}

#[derive(Default)]
pub(super) struct Failures {
    /// By the time at which their first machine is free, and then by age.
    all: BTreeMap<(Time, usize), Failure>,
    pub bytes: usize,
}

fn first_free(guess: &Guess) -> Time {
    guess.free.iter().copied().min().unwrap_or(0)
}

fn used_and_not_over(task: &Task, guess: &Guess) -> Vec<usize> {
    let now = first_free(guess);
    (0..task.items.len())
        .filter(|&place| guess.used[place] && now <= task.job(place).latest_start())
        .collect()
}

impl Failures {
    /// Notes that a settled guess cannot add `missed` jobs, and gives the memory that this takes.
    pub fn record(&mut self, task: &Task, guess: &Guess, missed: usize) -> usize {
        let failure = Failure { free: guess.free.clone(), used: used_and_not_over(task, guess), missed };
        let bytes = 6 * OVERHEAD + 8 * (failure.free.len() + failure.used.len());
        self.all.insert((first_free(guess), self.all.len()), failure);
        self.bytes += bytes;
        bytes
    }

    /// A number of jobs that a settled guess cannot add. A failure whose machines were free no later could
    /// copy whatever this guess goes on with, but for the jobs that it had used. For each of those it can
    /// run one that this guess has used instead, if that has the same size and is due no sooner.
    pub fn out_of_reach(&self, task: &Task, guess: &Guess, stop: &mut Stop) -> Result<usize, Halt> {
        let (now, used, mut least) = (first_free(guess), used_and_not_over(task, guess), usize::MAX);
        for failure in
            self.all.range(..=(now, usize::MAX)).rev().take(MOST_COMPARED).map(|(_, failure)| failure)
        {
            stop.spend(3 + guess.free.len() as u64)?;
            if failure.missed >= least || failure.free.iter().zip(&guess.free).any(|(its, own)| its > own) {
                continue;
            }
            stop.spend((failure.used.len() + used.len()) as u64)?;
            let mut partners = used.iter().map(|&place| task.job(place)).peekable();
            let lacking =
                failure.used.iter().map(|&place| task.job(place)).filter(|job| now <= job.latest_start());
            let unmatched = lacking.filter(|job| {
                while partners
                    .next_if(|other| (other.processing, other.deadline) < (job.processing, job.deadline))
                    .is_some()
                {}
                partners.next_if(|other| other.processing == job.processing).is_none()
            });
            least = least.min(failure.missed + unmatched.count());
        }
        Ok(least)
    }
}
