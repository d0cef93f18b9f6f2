//! Lemma 4: a set of jobs on one timeline, where the classes lie end to end and all machines are alike.

use std::collections::BTreeMap;

use crate::classes::{Breaks, Classes};
use crate::{Instance, Int, Memory, Result};

/// A job may start at any time in `release..=latest` at which it meets no break. Both ends are such times.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Task {
    pub release: Int,
    pub latest: Int,
    pub size: Int,
    /// Its job's place in the part's list.
    pub job: usize,
}

impl Task {
    pub fn deadline(&self) -> Int {
        self.latest + self.size
    }
}

pub struct Part {
    /// In rising order, each once.
    pub tasks: Vec<Task>,
    pub breaks: Breaks,
    /// When each machine is first free, rising.
    pub ready: Vec<Int>,
    /// For each job: its scaled value, which is not negative, its last start, and its task if it has just one.
    pub values: Vec<Int>,
    pub last_start: Vec<Int>,
    pub only_task: Vec<Option<usize>>,
}

impl Part {
    pub fn lay_out(
        instance: &Instance,
        classes: &Classes,
        jobs: &[usize],
        values: Vec<Int>,
        backwards: bool,
        memory: &mut Memory,
    ) -> Result<Self> {
        let mut by_class: BTreeMap<usize, Vec<Task>> = BTreeMap::new();
        for (job, &index) in jobs.iter().enumerate() {
            let mut own: Vec<_> = classes.tasks(&instance.jobs[index]).collect();
            own.sort_unstable();
            own.dedup();
            memory.take(2 * size_of::<Task>() * own.len())?;
            for (class, release, latest, size) in own {
                by_class.entry(class).or_default().push(Task { release, latest, size, job });
            }
        }

        let (mut tasks, mut breaks, mut ready, mut offset) = (Vec::new(), Vec::new(), Vec::new(), 0);
        for (class, own) in by_class {
            let (machines, own_breaks) = &classes.list[class];
            let first = own.iter().fold(Int::MAX, |first, task| first.min(task.release));
            let last = own.iter().fold(Int::MIN, |last, task| last.max(task.deadline()));
            // Where the stretch `start..end` of this class begins on the timeline.
            let place = |start: Int, end: Int| offset + if backwards { last - end } else { start - first };
            tasks.extend(own.into_iter().map(|task| {
                let release = place(task.release, task.deadline());
                Task { release, latest: release + (task.latest - task.release), ..task }
            }));
            // A task starts at `first` and one ends at `last`, so no break lies across either.
            let inside = own_breaks.after(first).iter().take_while(|&&(start, _)| start < last);
            breaks.extend(inside.map(|&(start, end)| (place(start, end), place(start, end) + end - start)));
            ready.resize(ready.len().max(jobs.len().min(*machines)), offset);
            offset += last - first + 1;
        }
        require!(!tasks.is_empty(), "no job of the part can run");
        tasks.sort_unstable();

        let (mut last_start, mut only_task) = (vec![-1; jobs.len()], vec![None; jobs.len()]);
        for (index, task) in tasks.iter().enumerate() {
            only_task[task.job] = (last_start[task.job] < 0).then_some(index);
            last_start[task.job] = task.latest.max(last_start[task.job]);
        }
        Ok(Self { tasks, breaks: Breaks::merged(breaks), ready, values, last_start, only_task })
    }
}
