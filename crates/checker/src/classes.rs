//! Lemma 3: machines may be grouped in any way, if a class runs whatever one of its machines can.

use std::collections::BTreeMap;

use crate::{Instance, Int, Job, Memory, Result, Words};

/// Stretches `start..end` in which no job runs. They rise, and no two touch.
#[derive(Default)]
pub struct Breaks(pub Vec<(Int, Int)>);

impl Breaks {
    pub fn merged(mut stretches: Vec<(Int, Int)>) -> Self {
        stretches.sort();
        let mut merged: Vec<(Int, Int)> = Vec::new();
        for (start, end) in stretches.into_iter().filter(|(start, end)| start < end) {
            match merged.last_mut() {
                Some(last) if start <= last.1 => last.1 = last.1.max(end),
                _ => merged.push((start, end)),
            }
        }
        Self(merged)
    }

    /// The breaks that end after `time`.
    pub fn after(&self, time: Int) -> &[(Int, Int)] {
        &self.0[self.0.partition_point(|&(_, end)| end <= time)..]
    }

    /// The parts of `from..to` that lie in no break.
    fn free_parts(&self, (mut from, to): (Int, Int)) -> impl Iterator<Item = (Int, Int)> {
        let met = self.after(from).iter().copied().take_while(move |&(start, _)| start < to);
        let parts = met.chain([(to, to)]).map(move |(start, end)| (std::mem::replace(&mut from, end), start));
        parts.filter(|(from, to)| from < to)
    }

    /// The first start from `time` on at which a job of this size meets no break.
    pub fn earliest(&self, mut time: Int, size: Int) -> Int {
        for &(start, end) in self.after(time) {
            if time + size <= start {
                break;
            }
            time = end;
        }
        time
    }

    /// The last such start up to `time`.
    fn latest(&self, mut time: Int, size: Int) -> Int {
        for &(start, end) in self.0[..self.0.partition_point(|&(start, _)| start < time + size)].iter().rev()
        {
            if end <= time {
                break;
            }
            time = start - size;
        }
        time
    }
}

/// The blocks of each machine that has any of its own, and under `None` those of all machines.
fn blocked_time(instance: &Instance) -> BTreeMap<Option<usize>, Breaks> {
    let mut blocks = BTreeMap::from([(None, Vec::new())]);
    for &(machine, start, end) in &instance.blocks {
        blocks.entry(machine).or_default().push((start.into(), end.into()));
    }
    blocks.into_iter().map(|(machine, own)| (machine, Breaks::merged(own))).collect()
}

pub struct Classes {
    /// For each class, its number of machines and its breaks.
    pub list: Vec<(usize, Breaks)>,
    class_of: Vec<usize>,
}

impl Classes {
    pub fn read(instance: &Instance, words: &mut Words, memory: &mut Memory) -> Result<Self> {
        memory.take(instance.machines.saturating_mul(128).min(usize::MAX / 2))?;
        let (mut list, mut class_of) = (Vec::new(), vec![None; instance.machines]);
        let blocked = blocked_time(instance);
        while words.take("class")? {
            let (mut machines, mut breaks) = (Vec::new(), Vec::new());
            while machines.is_empty() || !words.take(".")? {
                let machine = words.index("machine", instance.machines)?;
                require!(class_of[machine].is_none(), "machine {machine} is listed twice");
                class_of[machine] = Some(list.len());
                machines.push(machine);
            }
            words.expect("breaks")?;
            while !words.take(".")? {
                memory.take(64)?;
                breaks.push((words.time()?, words.time()?));
            }
            let breaks = Breaks::merged(breaks);
            // What the blocks of all machines leave of a break, each machine's own must cover.
            for (start, end) in breaks.0.iter().flat_map(|&stretch| blocked[&None].free_parts(stretch)) {
                for &machine in &machines {
                    let own = blocked.get(&Some(machine)).and_then(|own| own.after(start).first());
                    let inside = own.is_some_and(|own| own.0 <= start && end <= own.1);
                    require!(inside, "machine {machine} is not blocked from {start} to {end}");
                }
            }
            list.push((machines.len(), breaks));
        }
        require!(!class_of.contains(&None), "some machine is in no class");
        Ok(Self { list, class_of: class_of.into_iter().flatten().collect() })
    }

    /// For each window and each class on which it has a start: the class, the first and the last
    /// start, and the size.
    pub fn tasks(&self, job: &Job) -> impl Iterator<Item = (usize, Int, Int, Int)> {
        job.windows.iter().flat_map(move |window| {
            let all = 0..if window.machines.is_empty() { self.list.len() } else { 0 };
            let listed = window.machines.iter().filter_map(|&machine| self.class_of.get(machine).copied());
            all.chain(listed).filter_map(move |class| {
                let (breaks, size) = (&self.list[class].1, Int::from(window.size));
                let first = breaks.earliest(window.release.into(), size);
                let last = breaks.latest(Int::from(window.deadline) - size, size);
                (first <= last).then_some((class, first, last, size))
            })
        })
    }
}
