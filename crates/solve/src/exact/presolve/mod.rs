//! Turns an [`Instance`] with all its features into what the search schedules.

mod lines;
mod problem;
mod split;

pub use crate::breaks::Breaks;
pub use lines::Lines;
pub use problem::{Problem, Task};
pub use split::{Class, Piece, Pieces};

use rustc_hash::FxHashMap;

use crate::breaks::BlockedTime;
use crate::presolve::undecided_windows;
use model::{Instance, Placement, Time, Weight, Window};

/// A piece takes about this many bytes once the search has laid it out and priced it.
const BYTES_PER_PIECE: usize = 160;

/// An instance on a clock that starts at 0.
pub struct Presolved {
    /// The jobs that have a value and take time.
    pub pieces: Pieces<'static>,
    /// The jobs that take no time, which are always on time, and the sum of their values.
    pub instant: Vec<Placement>,
    pub instant_value: Weight,
    /// The instance's time at 0.
    pub origin: Time,
    /// Whether the machines are taken to be alike, and free unless all are blocked, because their
    /// classes would not fit the memory or the clock. Only the bound then holds for the instance.
    pub relaxed: bool,
}

impl Presolved {
    pub fn new(instance: &Instance, memory: usize) -> Self {
        let fitting = || instance.all_windows().filter(|(_, window)| window.as_job().fits());
        let (origin, end, windows) = fitting()
            .fold((Time::MAX, Time::MIN, 0), |(first, last, count), (_, w)| {
                (first.min(w.release), last.max(w.deadline), count + 1_usize)
            });
        let (origin, end) = if windows == 0 { (0, 0) } else { (origin, end) };
        let blocked = BlockedTime::on_clock(instance, |time| time.clamp(origin, end) - origin);
        let mut groups = like_machines(instance, &blocked.own);
        let mut class_of = vec![0; instance.machines()];
        for (machines, class) in groups.iter().zip(0..) {
            machines.iter().for_each(|&machine| class_of[machine] = class);
        }
        let pieces: usize =
            fitting().map(|(_, window)| classes_of(&window, &groups, &class_of).count()).sum();
        let overflows = |span: Time| (span + 1).saturating_mul(groups.len() as Time) > 1 << 62;
        let relaxed = groups.len() > 1
            && (pieces.max(groups.len() * blocked.common.all().len())
                > windows.max(memory / BYTES_PER_PIECE).min(1 << 31)
                || overflows(end - origin) && overflows(longest_part(instance)));
        if relaxed {
            groups = vec![(0..instance.machines()).collect()];
        }

        let values: Vec<Weight> = (0..instance.jobs().len()).map(|job| instance.value(job)).collect();
        let mut pieces = Vec::with_capacity(if relaxed { windows } else { pieces });
        let instant = undecided_windows(instance, |job, window| {
            let (release, size) = (window.release - origin, window.processing);
            let piece =
                Piece { class: 0, release, latest: window.deadline - size - origin, size, job: job as u32 };
            match values[job] {
                0 => {}
                _ if relaxed => pieces.push(piece),
                _ => pieces
                    .extend(classes_of(&window, &groups, &class_of).map(|class| Piece { class, ..piece })),
            }
        });
        let class = |machines: Vec<usize>| Class {
            breaks: if relaxed { blocked.common.clone() } else { blocked.of(machines[0]) },
            machines,
        };
        Self {
            instant_value: instant.iter().map(|placement| values[placement.job]).sum(),
            pieces: Pieces {
                classes: groups.into_iter().map(class).collect(),
                pieces,
                values,
                lines: &|_| None,
                settings: Default::default(),
            },
            instant,
            origin,
            relaxed,
        }
    }
}

/// No part is longer than this. Each has a clock of its own, so the time between them does not count.
fn longest_part(instance: &Instance) -> Time {
    let span = |job| {
        let fitting = instance.windows(job).filter(|window| window.as_job().fits());
        fitting.fold((Time::MAX, Time::MIN), |(first, last), w| (first.min(w.release), last.max(w.deadline)))
    };
    let joined = Breaks::new((0..instance.jobs().len()).map(span).collect());
    joined.all().iter().map(|(start, end)| end - start).max().unwrap_or(0)
}

/// The classes that a window allows.
fn classes_of(window: &Window, groups: &[Vec<usize>], class_of: &[u32]) -> impl Iterator<Item = u32> {
    let all = if window.machines().is_none() { 0..groups.len() as u32 } else { 0..0 };
    let listed = window.machines().unwrap_or_default().iter();
    all.chain(listed.filter(|&&k| groups[class_of[k] as usize][0] == k).map(|&k| class_of[k]))
}

/// Groups the machines that have the same blocks of their own and that no window tells apart. The
/// groups come by their size, then by their first machine.
fn like_machines(instance: &Instance, own: &[Breaks]) -> Vec<Vec<usize>> {
    let mut seen = FxHashMap::default();
    let mut labels: Vec<usize> =
        own.iter().zip(0..).map(|(breaks, k)| *seen.entry(breaks).or_insert(k)).collect();
    let mut unused = labels.len();
    let mut renamed = FxHashMap::default();
    for (_, window) in instance.all_windows() {
        let Some(listed) = window.machines() else { continue };
        // The listed machines of each group become a group of their own.
        renamed.clear();
        for &machine in listed {
            unused += 1;
            labels[machine] = *renamed.entry(labels[machine]).or_insert(unused);
        }
    }
    let mut machines: Vec<usize> = (0..labels.len()).collect();
    machines.sort_by_key(|&machine| labels[machine]);
    let mut groups: Vec<Vec<usize>> =
        machines.chunk_by(|&a, &b| labels[a] == labels[b]).map(Vec::from).collect();
    groups.sort_by_key(|group| (group.len(), group[0]));
    groups
}
