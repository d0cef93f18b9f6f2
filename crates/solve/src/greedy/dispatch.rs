//! Rules that never leave a machine idle while a released job could still run on it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::machines::Machines;
use super::waiting::{Priority, Waiting};
use super::{WORK_PER_JOB, run_rule};
use crate::choices::{Choice, Choices};
use crate::{Halt, Options, Outcome, SolveError, Solver, Stop, Traits};
use model::{Instance, Placement, Time};

/// Earliest deadline first; ties go to the shorter job, then to the one listed first.
pub(crate) struct Jackson;

/// Shortest job first; ties go to the earlier deadline, then to the one listed first.
pub(crate) struct ShortestFirst;

impl Solver for Jackson {
    fn name(&self) -> &str {
        "jackson"
    }

    fn solve(&self, instance: &Instance, _: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        Ok(run_rule(instance, |choices, placed| {
            dispatch(instance, choices, |c| (c.deadline, c.size), placed, stop)
        }))
    }

    fn traits(&self) -> Traits {
        Traits::general()
    }
}

impl Solver for ShortestFirst {
    fn name(&self) -> &str {
        "shortest-first"
    }

    fn solve(&self, instance: &Instance, _: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        Ok(run_rule(instance, |choices, placed| {
            dispatch(instance, choices, |c| (c.size, c.deadline), placed, stop)
        }))
    }

    fn traits(&self) -> Traits {
        Traits::general()
    }
}

/// At each instant, starts the window of least `measure` that some idle machine can finish before the
/// deadline and before its next block, until there is none.
fn dispatch(
    instance: &Instance,
    choices: &Choices,
    measure: impl Fn(&Choice) -> (Time, Time),
    placements: &mut Vec<Placement>,
    stop: &mut Stop,
) -> Result<(), Halt> {
    let all = &choices.all;
    let priority = |at: u32| -> Priority {
        let choice = &all[at as usize];
        let (first, second) = measure(choice);
        (first, second, choice.job() as u32, at)
    };
    let queue =
        |list: &Vec<u32>| Waiting::new(!instance.blocked().is_empty(), list.iter().copied().map(priority));
    let mut shared = queue(&choices.shared);
    let mut own: Vec<Waiting> = choices.own.iter().map(queue).collect();
    let mut machines = Machines::new(instance);
    let mut taken = vec![false; instance.jobs().len()];
    // An idle machine can start one of its own windows only if it has just got one, or just fallen idle.
    let (mut changed, mut offers) = (Vec::new(), BinaryHeap::new());

    let (Some(first), Some(end)) = (all.first(), all.iter().map(|choice| choice.deadline).max()) else {
        return Ok(());
    };
    let (mut now, mut released) = (first.release, 0);
    loop {
        machines.advance(
            now,
            |machine| changed.extend((!choices.own[machine].is_empty()).then_some(machine)),
            stop,
        )?;
        while let Some(choice) = all.get(released).filter(|choice| choice.release <= now) {
            let (listed, priority) = (choices.machines(choice), priority(released as u32));
            stop.spend(WORK_PER_JOB * listed.map_or(1, <[usize]>::len) as u64)?;
            match listed {
                None => shared.push(priority, choice.size),
                Some(listed) => {
                    listed.iter().for_each(|&machine| own[machine].push(priority, choice.size));
                    changed.extend(listed);
                }
            }
            released += 1;
        }
        changed.sort_unstable();
        changed.dedup();

        while let Some(roomiest) = machines.roomiest() {
            let open = |choice: &Choice| !taken[choice.job()] && now <= choice.latest_start();
            while let Some(machine) = changed.pop() {
                let Some(idle) = machines.state[machine] else { continue };
                let first = own[idle.machine].first(idle.room(now), all, open, stop)?;
                offers.extend(first.map(|first| Reverse((first, idle))));
            }
            let first_shared = shared.first(roomiest.room(now), all, open, stop)?;
            let (choice, idle) = match (first_shared, offers.peek()) {
                (_, Some(&Reverse((offer, idle)))) if first_shared.is_none_or(|first| offer < first) => {
                    offers.pop();
                    let choice = &all[offer.3 as usize];
                    if machines.state[idle.machine].is_none() || !open(choice) {
                        changed.push(idle.machine);
                        continue;
                    }
                    (choice, idle)
                }
                (Some(first), _) => {
                    let choice = &all[first.3 as usize];
                    (choice, machines.tightest(now + choice.size).unwrap_or(roomiest))
                }
                (None, _) => break,
            };
            taken[choice.job()] = true;
            placements.push(Placement::new(choice.job(), idle.machine, now));
            machines.occupy(idle, now + choice.size);
        }
        changed.clear();
        offers.clear();

        match machines.next_event(all.get(released).map(|choice| choice.release)) {
            Some(next) if next <= end => now = next,
            _ => return Ok(()),
        }
    }
}
