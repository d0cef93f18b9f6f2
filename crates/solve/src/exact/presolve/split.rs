//! Cuts jobs into independent parts, and lays each part out as a [`Problem`].

use std::sync::Arc;

use model::{Job, Placement, Time, Weight};
use rustc_hash::FxHashMap;

use super::problem::Section;
use super::{Breaks, Lines, Problem, Task};
use crate::exact::settings::Settings;
use crate::sort::sort;
use crate::{Halt, Stop};

/// Values have this many bits after the point, or fewer if their sum would pass 2^57.
const FRACTION_BITS: u32 = 24;
const WORK_PER_TASK: u64 = 16;

/// Machines that every job finds alike.
#[derive(Clone, Debug)]
pub struct Class {
    pub machines: Vec<usize>,
    pub breaks: Breaks,
}

/// The starts `release..=latest` that one window of a job has on one class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    pub class: u32,
    pub release: Time,
    pub latest: Time,
    pub size: Time,
    pub job: u32,
}

/// What the search is asked to schedule. Sizes and values are positive, times are not negative,
/// and the last deadline times the number of classes is at most 2^62.
pub struct Pieces<'a> {
    /// In order of rising number of machines.
    pub classes: Vec<Class>,
    pub pieces: Vec<Piece>,
    /// For each job.
    pub values: Vec<Weight>,
    /// The lines that a job of a size may not cross. They go with one class and no breaks.
    pub lines: &'a dyn Fn(Time) -> Option<Lines>,
    pub settings: Arc<Settings>,
}

impl<'a> Pieces<'a> {
    /// The paper's problem.
    pub fn plain(jobs: &[Job], machines: usize, lines: &'a dyn Fn(Time) -> Option<Lines>) -> Self {
        let piece = |(window, job): (&Job, u32)| Piece {
            class: 0,
            release: window.release,
            latest: window.latest_start(),
            size: window.processing,
            job,
        };
        Self {
            classes: vec![Class { machines: (0..machines).collect(), breaks: Breaks::default() }],
            pieces: jobs.iter().zip(0..).map(piece).collect(),
            values: vec![1; jobs.len()],
            lines,
            settings: Arc::default(),
        }
    }

    /// The value of the jobs that have a piece: a bound that needs no search.
    pub fn total_value(&self) -> Weight {
        let mut values = self.values.clone();
        self.pieces.iter().map(|piece| std::mem::take(&mut values[piece.job as usize])).sum()
    }

    /// Drops the pieces that have no start. Two others are in one part if they overlap on a class or
    /// belong to one job.
    pub fn split(mut self) -> Vec<Problem> {
        self.split_within(&mut Stop::new(Some(u64::MAX), None)).expect("nothing halts it")
    }

    /// The same unless `stop` halts it, as many classes make millions of pieces of a small instance.
    pub fn split_within(&mut self, stop: &mut Stop) -> Result<Vec<Problem>, Halt> {
        let all = stop.until_halt(std::mem::take(&mut self.pieces));
        let mut pieces: Vec<Piece> =
            all.filter_map(|mut piece| self.trim(&mut piece).then_some(piece)).collect();
        stop.poll()?;
        sort(&mut pieces, stop)?;
        pieces.dedup();
        let mut end = 0;
        let overlaps = |before: &Piece, next: &Piece| {
            end = if before.class == next.class { end.max(before.latest + before.size) } else { 0 };
            next.release < end
        };
        let runs: Vec<&[Piece]> = pieces.chunk_by(overlaps).collect();
        let mut local = vec![u32::MAX; self.values.len()];
        let parts = joined_by_jobs(&runs, self.values.len());
        let parts = parts.chunk_by(|a, b| a.0 == b.0);
        let problems = parts.map(|part| {
            let problem =
                self.lay_out(&part.iter().map(|&(_, run)| runs[run]).collect::<Vec<_>>(), &mut local);
            stop.spend(WORK_PER_TASK * problem.tasks.len() as u64).map(|()| problem.indexed())
        });
        problems.collect()
    }

    /// A schedule in the form that [`Problem::order_of`] takes.
    pub fn locate(&self, placements: &[Placement]) -> Vec<Option<(usize, Time)>> {
        let classes = self.classes.iter().map(|class| &class.machines);
        let first: FxHashMap<_, _> =
            classes.flat_map(|like| like.iter().map(|&machine| (machine, like[0]))).collect();
        let mut placed = vec![None; self.values.len()];
        placements.iter().for_each(|p| placed[p.job] = Some((first[&p.machine], p.start)));
        placed
    }

    /// Moves both ends of `piece` to allowed starts, and says whether it has any.
    pub fn trim(&self, piece: &mut Piece) -> bool {
        let Piece { release, latest, size, .. } = *piece;
        if release > latest {
            return false;
        }
        let breaks = &self.classes[piece.class as usize].breaks;
        (piece.release, piece.latest) = match (self.lines)(size) {
            Some(lines) => (lines.earliest(release, size), lines.latest(latest, size)),
            None => (breaks.earliest(release, size), breaks.latest(latest, size)),
        };
        piece.release <= piece.latest
    }

    /// `local` takes each job's index in its problem.
    fn lay_out(&self, runs: &[&[Piece]], local: &mut [u32]) -> Problem {
        let mut problem = Problem { settings: self.settings.clone(), ..Problem::default() };
        let pieces = || runs.iter().copied().flatten();
        problem.sizes = pieces().map(|piece| piece.size).collect();
        problem.tasks.reserve_exact(problem.sizes.len());
        problem.sizes.sort_unstable();
        problem.sizes.dedup();
        problem.sizes.shrink_to_fit();
        for piece in pieces() {
            let job = &mut local[piece.job as usize];
            if let Some(single) = problem.single.get_mut(*job as usize) {
                *single = false;
            } else {
                *job = problem.ids.len() as u32;
                problem.ids.push(piece.job);
                problem.single.push(true);
            }
        }

        let mut breaks = Vec::new();
        for runs in runs.chunk_by(|a, b| a[0].class == b[0].class) {
            let (class, origin) = (&self.classes[runs[0][0].class as usize], runs[0][0].release);
            let start = problem.sections.last().map_or(0, |last| last.end + 1);
            let shift = |time: Time| time - origin + start;
            let mut last = origin;
            for piece in runs.iter().copied().flatten() {
                last = last.max(piece.latest + piece.size);
                problem.tasks.push(Task {
                    release: shift(piece.release),
                    latest: shift(piece.latest),
                    size: piece.size,
                    size_rank: problem.sizes.partition_point(|&size| size < piece.size) as u32,
                    job: local[piece.job as usize],
                });
            }
            breaks.extend(class.breaks.within(origin, last).map(|(from, to)| (shift(from), shift(to))));
            let machines = class.machines[..class.machines.len().min(problem.jobs())].to_vec();
            problem.ready.resize(machines.len(), start);
            problem.horizon = shift(last);
            problem.sections.push(Section { start, end: problem.horizon, origin, machines });
        }
        let lines =
            |&size: &Time| (self.lines)(size).map(|lines| lines.seen_from(problem.sections[0].origin));
        problem.lines = problem.sizes.iter().map(lines).collect();
        problem.breaks = Breaks::new(breaks);
        problem.has_barriers = !problem.breaks.is_empty() || problem.lines.iter().any(Option::is_some);
        self.fix_values(&mut problem);
        problem
    }

    fn fix_values(&self, problem: &mut Problem) {
        let values = || problem.ids.iter().map(|&id| self.values[id as usize]);
        let divisor = values().fold(0, gcd);
        let total = values().sum::<Weight>() / divisor;
        let unit = 1 << FRACTION_BITS.min(56 - total.ilog2());
        problem.values = values().map(|value| (value / divisor) as i64 * unit).collect();
        (problem.unit, problem.unit_value, problem.uniform) =
            (unit, divisor, total == problem.jobs() as Weight);
    }
}

fn gcd(a: Weight, b: Weight) -> Weight {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// For each run of overlapping pieces, the first run of its part and its own index, sorted.
fn joined_by_jobs(runs: &[&[Piece]], jobs: usize) -> Vec<(usize, usize)> {
    fn root(parents: &mut [usize], mut run: usize) -> usize {
        while parents[run] != run {
            parents[run] = parents[parents[run]];
            run = parents[run];
        }
        run
    }
    let mut parents: Vec<usize> = (0..runs.len()).collect();
    let mut first_run = vec![u32::MAX; jobs];
    for (run, pieces) in runs.iter().enumerate() {
        for piece in *pieces {
            let first = &mut first_run[piece.job as usize];
            *first = (*first).min(run as u32);
            let (a, b) = (root(&mut parents, *first as usize), root(&mut parents, run));
            parents[a.max(b)] = a.min(b);
        }
    }
    let mut parts: Vec<_> = (0..runs.len()).map(|run| (root(&mut parents, run), run)).collect();
    parts.sort_unstable();
    parts
}
