//! Which jobs a schedule leaves out, and what is known about why.

use super::intervals::Intervals;
use crate::breaks::{BlockedTime, Breaks};
use model::{Instance, Job, Schedule, Speed, Time, Window};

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
    /// When all machines are blocked at once.
    common: Breaks,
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
            let window = instance.window_at_speed(placement, speed).expect("the placement is verified");
            let end = placement.start + speed.length(window.processing);
            if placement.start < end {
                busy[placement.machine].push((placement.start, end, placement.job));
            }
        }
        let BlockedTime { common, own } = BlockedTime::new(instance);
        let gaps = |machine: usize, jobs: &[(Time, Time, usize)]| {
            let taken = own[machine].with(&Vec::from_iter(jobs.iter().map(|&(start, end, _)| (start, end))));
            taken.gaps(Time::MIN, Time::MAX).map(|(start, end)| (start, end, machine)).collect()
        };
        let index = |lists| ByMachine::new(instance, lists, &common);
        let unblocked = index((0..machines).map(|machine| gaps(machine, &[])).collect());
        let idle = index((0..machines).map(|machine| gaps(machine, &busy[machine])).collect());
        Self { instance, speed, runs, unblocked, idle, busy: index(busy), common }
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
        let fits = |window: &Window| self.speed.length(window.processing) <= window.as_job().span();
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
        let size = self.speed.length(window.processing);
        if size == 0 {
            return Some((window.release, window.machines().map_or(0, |machines| machines[0])));
        }
        let job = Job::new(window.release, window.deadline, size);
        let rooms = free.of(window).filter_map(|free| free.room(&job, &self.common));
        // The first listed machine that has room in the earliest gap between common breaks.
        rooms.min_by_key(|&(start, _)| self.common.ended_by(start))
    }
}

/// The intervals of all machines together and, if some window lists its machines, of each alone.
struct ByMachine {
    all: Intervals,
    each: Vec<Intervals>,
}

impl ByMachine {
    fn new(instance: &Instance, lists: Vec<Vec<(Time, Time, usize)>>, common: &Breaks) -> Self {
        let (index, apart) = (|list| Intervals::new(list, common), instance.has_allowed_machines());
        Self { all: index(lists.concat()), each: lists.into_iter().filter(|_| apart).map(index).collect() }
    }

    /// Those on the machines that `window` allows.
    fn of(&self, window: &Window) -> impl Iterator<Item = &Intervals> {
        let listed = window.machines().filter(|_| !self.each.is_empty());
        let each = listed.into_iter().flatten().map(|&machine| &self.each[machine]);
        listed.is_none().then_some(&self.all).into_iter().chain(each)
    }
}
