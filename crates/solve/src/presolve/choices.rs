//! The windows of an instance that need deciding, as the approximations read them.

use std::borrow::Cow;

use super::undecided_windows;
use model::{Instance, Placement, Time, Window};

/// A window that holds its job and takes time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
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
pub(crate) struct Choices {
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
        let (mut all, mut restricted) = (Vec::with_capacity(instance.jobs().len()), Vec::new());
        let instant = undecided_windows(instance, |job, window| {
            let Window { release, deadline, processing: size, .. } = window;
            let is_restricted = window.machines().is_some_and(|listed| listed.len() < instance.machines());
            let restriction = if is_restricted { restricted.len() as u32 } else { u32::MAX };
            let mut choice = Choice { release, deadline, size, job: job as u32, restriction };
            if wanted(&mut choice) {
                restricted.extend(is_restricted.then_some(window));
                all.push(choice);
            }
        });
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
