//! The windows of an instance that need deciding, as the approximations read them.

use std::borrow::Cow;

use super::{Options, Solver};
use model::{Instance, Placement, Time, Window};

/// A window that holds its job and takes time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub release: Time,
    pub deadline: Time,
    pub size: Time,
    job: u32,
    /// Its place in `Choices::restricted`, or past the end if it allows every machine.
    restriction: u32,
}

impl Choice {
    pub fn job(&self) -> usize {
        self.job as usize
    }

    pub fn latest_start(&self) -> Time {
        self.deadline - self.size
    }
}

/// Lists of choices hold their positions in `all`, rising, and so are in order of release too.
pub(super) struct Choices {
    /// In order of release.
    pub all: Vec<Choice>,
    /// The choices that allow every machine.
    pub shared: Vec<u32>,
    /// For each machine, the other choices that allow it.
    pub own: Vec<Vec<u32>>,
    /// The jobs that are on time at size 0, placed. They belong to every schedule.
    pub instant: Vec<Placement>,
    restricted: Vec<Window>,
}

impl Choices {
    /// The choices that are `wanted`, which may also put off their releases.
    pub fn new(instance: &Instance, wanted: impl Fn(&mut Choice) -> bool) -> Self {
        let mut all = Vec::with_capacity(instance.jobs().len());
        let (mut instant, mut restricted) = (Vec::new(), Vec::new());
        for job in 0..instance.jobs().len() {
            let first = all.len();
            for window in instance.windows(job).filter(|window| window.as_job().fits()) {
                let Window { release, deadline, processing: size, .. } = window;
                let listed = window.machines().filter(|listed| listed.len() < instance.machines());
                if size == 0 {
                    instant.push(Placement::new(job, listed.map_or(0, |listed| listed[0]), release));
                    all.truncate(first);
                    break;
                }
                let restriction = listed.map_or(u32::MAX, |_| restricted.len() as u32);
                let mut choice = Choice { release, deadline, size, job: job as u32, restriction };
                if wanted(&mut choice) {
                    restricted.extend(listed.is_some().then_some(window));
                    all.push(choice);
                }
            }
        }
        all.sort_unstable_by_key(|choice| choice.release);

        let (mut shared, mut own) = (Vec::with_capacity(all.len()), vec![Vec::new(); instance.machines()]);
        for (at, choice) in (0..).zip(&all) {
            match restricted.get(choice.restriction as usize).and_then(Window::machines) {
                Some(listed) => listed.iter().for_each(|&machine| own[machine].push(at)),
                None => shared.push(at),
            }
        }
        Self { all, shared, own, instant, restricted }
    }

    /// The choices of `machine`: these of the shared ones, and its own.
    pub fn with_own<'a>(&self, shared: &'a [u32], machine: usize) -> Cow<'a, [u32]> {
        let mut positions = Cow::from(shared);
        if !self.own[machine].is_empty() {
            positions.to_mut().extend(&self.own[machine]);
            positions.to_mut().sort();
        }
        positions
    }

    /// The machines that `choice` allows, or `None` for all.
    pub fn machines(&self, choice: &Choice) -> Option<&[usize]> {
        self.restricted.get(choice.restriction as usize).and_then(Window::machines)
    }
}

/// Whether a schedule stays valid when machines trade their jobs.
pub(super) fn machines_are_alike(instance: &Instance) -> bool {
    instance.machines() == 1
        || !instance.has_allowed_machines() && instance.blocked().iter().all(|block| block.machine.is_none())
}

/// The share of the optimum that is kept if each of m like machines in turn gets `share` / (m + 1) of the
/// optimum of the jobs that are left.
pub(super) fn ratio_of_rounds(share: f64, machines: usize) -> f64 {
    let m = machines as f64;
    1.0 - (1.0 - share / (m + 1.0)).powf(m)
}

/// The guarantee of a solver that keeps, on machines that differ, its ratio for one machine.
/// A share of the weight means nothing once required jobs come before it.
pub(super) fn guarantee_by_weight(
    solver: &dyn Solver,
    instance: &Instance,
    options: &Options,
) -> Option<f64> {
    let like_machines = if machines_are_alike(instance) { instance.machines() } else { 1 };
    solver.guarantee(like_machines, options).filter(|_| !instance.has_required())
}
