//! Rules that never leave a machine idle while a released job could still run on it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::machines::Machines;
use super::waiting::{Priority, Waiting};
use super::{WORK_PER_JOB, run_rule};
use crate::presolve::Choices;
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
        Ok(run(instance, |deadline, size| (deadline, size), stop))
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
        Ok(run(instance, |deadline, size| (size, deadline), stop))
    }

    fn traits(&self) -> Traits {
        Traits::general()
    }
}

/// `order` puts a deadline and a size in the order in which they count, and puts them back too.
fn run(instance: &Instance, order: impl Fn(Time, Time) -> (Time, Time), stop: &mut Stop) -> Outcome {
    run_rule(Choices::new(instance, |_| true), |choices, placed| {
        if instance.blocked().is_empty() && choices.shared.len() == choices.all.len() {
            on_like_machines(instance, choices, order, placed, stop)
        } else {
            dispatch(instance, choices, order, placed, stop)
        }
    })
}

/// What [`dispatch`] does when every machine can run every window, in two thirds of its time: the machine that
/// fell free first starts the first window that still fits.
fn on_like_machines(
    instance: &Instance,
    choices: &Choices,
    order: impl Fn(Time, Time) -> (Time, Time),
    placements: &mut Vec<Placement>,
    stop: &mut Stop,
) -> Result<(), Halt> {
    let mut machines: BinaryHeap<_> = (0..instance.machines()).map(|k| Reverse((Time::MIN, k))).collect();
    let (mut waiting, mut taken) = (BinaryHeap::new(), vec![false; instance.jobs().len()]);
    let (mut now, mut unreleased) = (Time::MIN, choices.all.iter().peekable());
    let has_windows = instance.has_windows();
    while let Some(mut machine) = machines.peek_mut() {
        now = now.max(machine.0.0);
        while let Some(choice) = unreleased.next_if(|choice| choice.release <= now) {
            stop.spend(WORK_PER_JOB)?;
            waiting.push(Reverse((order(choice.deadline, choice.size), choice.job())));
        }
        let Some(Reverse(((first, second), job))) = waiting.pop() else {
            let Some(next) = unreleased.peek() else { break };
            now = next.release;
            continue;
        };
        let (deadline, size) = order(first, second);
        if now <= deadline - size && !(has_windows && std::mem::replace(&mut taken[job], true)) {
            placements.push(Placement::new(job, machine.0.1, now));
            machine.0.0 = now + size;
        } else {
            stop.spend(WORK_PER_JOB)?;
        }
    }
    // Counted last, so that a budget never ends this rule sooner than `dispatch`, and a whole run counts the same.
    stop.spend(WORK_PER_JOB * placements.len() as u64)
}

/// At each instant, starts the first window in `order` that some idle machine can finish before the
/// deadline and before its next block, until there is none.
fn dispatch(
    instance: &Instance,
    choices: &Choices,
    order: impl Fn(Time, Time) -> (Time, Time),
    placements: &mut Vec<Placement>,
    stop: &mut Stop,
) -> Result<(), Halt> {
    let all = &choices.all;
    let priority = |at: u32| -> Priority {
        let choice = &all[at as usize];
        let (first, second) = order(choice.deadline, choice.size);
        (first, second, choice.job() as u32, at)
    };
    let queue =
        |list: &Vec<u32>| Waiting::new(!instance.blocked().is_empty(), list.iter().copied().map(priority));
    let mut shared = queue(&choices.shared);
    let mut own: Vec<Waiting> = choices.own.iter().map(queue).collect();
    let mut machines = Machines::new(instance);
    let mut taken = vec![false; instance.jobs().len()];
    // An idle machine can start one of its own windows only if it has just got one, or just got more room.
    let (mut changed, mut offers) = (Vec::new(), BinaryHeap::new());

    let release = |at: usize| all.get(at).map_or(Time::MAX, |choice| choice.release);
    let (mut now, mut released) = (release(0), 0);
    let end = all.iter().map(|choice| choice.deadline).max().unwrap_or(Time::MIN);
    while now < end {
        let found = |machine: usize| changed.extend((!choices.own[machine].is_empty()).then_some(machine));
        now = machines.advance(now, found, stop)?;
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
        if changed.len() > 1 {
            changed.sort_unstable();
            changed.dedup();
        }

        while let Some(until) = machines.idle_until() {
            // The priority says all that is needed, which saves a look far back in `all`.
            let open = |(first, second, job, _): Priority| {
                let (deadline, size) = order(first, second);
                now <= deadline - size && !taken[job as usize]
            };
            while let Some(machine) = changed.pop() {
                let Some(idle) = machines.idle(machine) else { continue };
                if let Some(first) = own[machine].first(idle.until.saturating_sub(now), open, stop)? {
                    offers.push(Reverse((first, idle)));
                } else if let Some(size) = own[machine].shortest() {
                    machines.wake_for(machine, size);
                }
            }
            let first_shared = shared.first(until.saturating_sub(now), open, stop)?;
            let ((first, second, job, _), listed) = match (first_shared, offers.peek()) {
                (_, Some(&Reverse((offer, idle)))) if first_shared.is_none_or(|first| offer < first) => {
                    offers.pop();
                    if machines.idle(idle.machine).is_none() || !open(offer) {
                        changed.push(idle.machine);
                        continue;
                    }
                    (offer, Some(idle.machine))
                }
                (Some(first), _) => (first, None),
                (None, _) => break,
            };
            let finish = now + order(first, second).1;
            let machine = listed.or_else(|| machines.tightest(finish)).expect("some machine has the room");
            taken[job as usize] = true;
            placements.push(Placement::new(job as usize, machine, now));
            machines.occupy(machine, finish);
        }
        changed.clear();
        offers.clear();
        now = machines.next_event(release(released));
    }
    Ok(())
}
