//! Which jobs a schedule leaves out, and what is known about why.

use super::intervals::Intervals;
use model::{Instance, Placement, Schedule, Speed, Time, Window};

/// A sentence names this many jobs at most.
pub const MOST_NAMED: usize = 10;

/// A job that a schedule leaves out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Late {
    pub job: usize,
    pub reason: Reason,
}

/// The first two hold in every schedule. The others describe this one, and another may run the job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// Each of its windows is shorter than its size.
    CannotFit,
    /// Blocked intervals leave it no room, even with no other job.
    Blocked,
    /// It has no room between the jobs that run in its windows. `by` names the first of them.
    CrowdedOut { by: Vec<usize>, more: bool },
    /// It could be added here with no other change.
    LeftOut { machine: usize, start: Time },
}

impl Reason {
    pub fn name(&self) -> &'static str {
        match self {
            Self::CannotFit => "cannot fit its window",
            Self::Blocked => "no room between breaks",
            Self::CrowdedOut { .. } => "crowded out",
            Self::LeftOut { .. } => "left out",
        }
    }

    /// The words that follow the name, if any, with their leading space or comma.
    pub fn detail(&self, id: impl Fn(usize) -> String, time: impl Fn(Time) -> String) -> String {
        match self {
            Self::CannotFit | Self::Blocked => String::new(),
            Self::CrowdedOut { by, more } => {
                let ids: Vec<String> = by.iter().map(|&job| id(job)).collect();
                format!(" by {}{}", ids.join(", "), if *more { " and more" } else { "" })
            }
            Self::LeftOut { machine, start } => {
                format!(", though machine {machine} has room for it at {}", time(*start))
            }
        }
    }
}

/// The late jobs of a verified schedule. Each reason is found when it is asked for.
pub struct LateJobs<'a> {
    instance: &'a Instance,
    speed: Speed,
    runs: Vec<bool>,
    /// When not all machines are blocked at once.
    open: Intervals,
    /// When each machine has no block of its own.
    unblocked: ByMachine,
    /// When it has no job either.
    idle: ByMachine,
    /// When it runs a job, which is the tag.
    busy: ByMachine,
}

impl<'a> LateJobs<'a> {
    pub fn new(instance: &'a Instance, schedule: &Schedule, speed: Speed) -> Self {
        let machines = instance.machines();
        let (mut runs, mut busy) = (vec![false; instance.jobs().len()], vec![Vec::new(); machines]);
        for placement in schedule.placements() {
            runs[placement.job] = true;
            let end = placement.start + length(window_used(instance, placement, speed).processing, speed);
            if placement.start < end {
                busy[placement.machine].push((placement.start, end, placement.job));
            }
        }
        let (mut common, mut own) = (Vec::new(), vec![Vec::new(); machines]);
        for block in instance.blocked() {
            block.machine.map_or(&mut common, |machine| &mut own[machine]).push((block.start, block.end, 0));
        }
        let unblocked = (0..machines).map(|machine| gaps(own[machine].clone(), machine));
        let idle = (0..machines).map(|machine| gaps([&own[machine][..], &busy[machine]].concat(), machine));
        Self {
            instance,
            speed,
            runs,
            open: Intervals::new(gaps(common, 0)),
            unblocked: ByMachine::new(instance, unblocked.collect()),
            idle: ByMachine::new(instance, idle.collect()),
            busy: ByMachine::new(instance, busy),
        }
    }

    /// The late jobs: the required ones first, and otherwise in the order of the instance.
    pub fn iter(&self) -> impl Iterator<Item = Late> {
        let late = move |required| {
            (0..self.runs.len())
                .filter(move |&job| !self.runs[job] && self.instance.is_required(job) == required)
        };
        late(true).chain(late(false)).map(|job| Late { job, reason: self.reason(job) })
    }

    /// Why the job is late, given that it is.
    pub fn reason(&self, job: usize) -> Reason {
        let fits = |window: &Window| length(window.processing, self.speed) <= window.as_job().span();
        let mut windows: Vec<Window> = self.instance.windows(job).filter(fits).collect();
        if windows.is_empty() {
            return Reason::CannotFit;
        }
        windows.retain(|window| self.room(window, &self.unblocked).is_some());
        if windows.is_empty() {
            return Reason::Blocked;
        }
        if let Some((start, machine)) = windows.iter().find_map(|window| self.room(window, &self.idle)) {
            return Reason::LeftOut { machine, start };
        }
        let mut by = Vec::new();
        for window in &windows {
            for (.., other) in
                self.busy.of(window).flat_map(|busy| busy.meeting(window.release, window.deadline))
            {
                if !by.contains(&other) {
                    if by.len() == MOST_NAMED {
                        return Reason::CrowdedOut { by, more: true };
                    }
                    by.push(other);
                }
            }
        }
        Reason::CrowdedOut { by, more: false }
    }

    /// A start and a machine at which `window` lies in one of the `free` intervals, clear of the common blocks.
    fn room(&self, window: &Window, free: &ByMachine) -> Option<(Time, usize)> {
        let size = length(window.processing, self.speed);
        if size == 0 {
            return Some((window.release, window.machines().map_or(0, |machines| machines[0])));
        }
        self.open.meeting(window.release, window.deadline).find_map(|(from, to, _)| {
            free.of(window)
                .find_map(|free| free.room(from.max(window.release), to.min(window.deadline), size))
        })
    }
}

/// The window in which a verified placement runs: of those that hold it, the one with the least size.
pub fn window_used(instance: &Instance, placement: &Placement, speed: Speed) -> Window {
    let holds = |window: &Window| {
        let room = window.deadline.saturating_sub(placement.start);
        window.allows(placement.machine)
            && window.release <= placement.start
            && length(window.processing, speed) <= room
    };
    let holding = instance.windows(placement.job).filter(holds);
    holding.min_by_key(|window| window.processing).expect("the placement is verified")
}

/// The whole units for which a job of `size` holds a machine, as every start is a whole number.
fn length(size: Time, speed: Speed) -> Time {
    let (faster, normal) = speed.fraction();
    (u128::from(size.unsigned_abs()) * u128::from(normal)).div_ceil(faster.into()) as Time
}

/// The time that `taken` leaves, with `tag` on each piece.
fn gaps(mut taken: Vec<(Time, Time, usize)>, tag: usize) -> Vec<(Time, Time, usize)> {
    taken.sort_unstable();
    let (mut gaps, mut from) = (Vec::new(), Time::MIN);
    for (start, end, _) in taken.into_iter().chain([(Time::MAX, Time::MAX, 0)]) {
        if from < start {
            gaps.push((from, start, tag));
        }
        from = from.max(end);
    }
    gaps
}

/// The intervals of all machines together and, if some window lists its machines, of each alone.
struct ByMachine {
    all: Intervals,
    each: Vec<Intervals>,
}

impl ByMachine {
    fn new(instance: &Instance, lists: Vec<Vec<(Time, Time, usize)>>) -> Self {
        let all = Intervals::new(lists.concat());
        let apart = instance.has_allowed_machines();
        Self { all, each: if apart { lists.into_iter().map(Intervals::new).collect() } else { Vec::new() } }
    }

    /// Those on the machines that `window` allows.
    fn of(&self, window: &Window) -> impl Iterator<Item = &Intervals> {
        let listed = window.machines().filter(|_| !self.each.is_empty());
        let each = listed.into_iter().flatten().map(|&machine| &self.each[machine]);
        listed.is_none().then_some(&self.all).into_iter().chain(each)
    }
}
