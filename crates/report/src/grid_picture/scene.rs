//! What the picture shows, rebuilt from the λ and the offset that a run reports.

use model::{Instance, Job, Speed, Time};
use solve::internal::Runnable;
use solve::internal::{Counters, Fate, Grid, rounded_instance};
use solve::{Solved, Stop};

/// More jobs than this could not be told apart, so only the first by release are drawn.
pub(super) const MOST_DRAWN: usize = 400;

/// One job. Times count from the first release, as the grid's do.
pub(super) struct Row {
    /// Its index in the instance.
    pub index: usize,
    pub job: Job,
    pub class: usize,
    pub fate: Fate,
    /// Its machine and start.
    pub run: Option<(usize, Time)>,
}

pub(super) struct Scene<'a> {
    pub instance: &'a Instance,
    pub solved: &'a Solved,
    pub grid: Grid,
    /// Of all jobs, drawn or not.
    pub counters: Counters,
    /// In order of class and then of release.
    pub rows: Vec<Row>,
    /// The instance's time at time 0, and the last deadline drawn.
    pub origin: Time,
    pub end: Time,
    /// The jobs that the grid applies to, drawn or not.
    pub decided: usize,
}

impl<'a> Scene<'a> {
    /// Gives `None` for a run that reports no grid.
    pub fn new(instance: &'a Instance, solved: &'a Solved) -> Option<Self> {
        let counters = Counters::of(solved.outcome())?;
        let runnable = match solved.speed() {
            Speed::NORMAL => Runnable::new(instance),
            speed => {
                Runnable::new(&rounded_instance(instance, speed, &mut Stop::new(Some(u64::MAX), None)).ok()?)
            }
        };
        let grid = Grid::new(&runnable.jobs, counters.lambda, counters.offset);

        let mut runs = vec![None; instance.jobs().len()];
        for placement in solved.schedule().placements() {
            runs[placement.job] = Some((placement.machine, placement.start.saturating_sub(runnable.origin)));
        }
        let mut jobs: Vec<(Job, usize)> = runnable.jobs.iter().copied().zip(runnable.indices).collect();
        jobs.sort_by_key(|(job, _)| (job.release, job.deadline));
        let row = |&(job, index): &(Job, usize)| Row {
            index,
            job,
            class: grid.class(&job),
            fate: Fate::of(&job, &grid),
            run: runs[index],
        };
        let mut rows: Vec<Row> = jobs.iter().take(MOST_DRAWN).map(row).collect();
        rows.sort_by_key(|row| row.class);
        let end = rows.iter().map(|row| row.job.deadline).max().unwrap_or(1);
        Some(Self {
            instance,
            solved,
            grid,
            counters,
            rows,
            origin: runnable.origin,
            end,
            decided: jobs.len(),
        })
    }

    /// The lines of a level that lie within the picture.
    pub fn lines(&self, level: usize) -> impl Iterator<Item = Time> {
        (self.grid.line_after(level, 0)..=self.end).step_by(self.grid.length(level) as usize)
    }
}
