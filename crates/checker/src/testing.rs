//! What the tests of the lemmas share: seeded instances and a brute force.

use crate::{Classes, Instance, Int, Job, Memory, Part, Window, Words};

pub const HORIZON: i64 = 12;

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: i64) -> i64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as i64 % limit
    }

    fn instance(&mut self) -> Instance {
        let (machines, sizes, weights) = (1 + self.below(5) / 3, 1 + self.below(3), 1 + self.below(4));
        let (several, listed, smallest) = (self.below(2), self.below(3) / 2, 1 + self.below(2));
        let mut jobs = Vec::new();
        for _ in 0..4 + self.below(3) {
            let mut windows = Vec::new();
            for _ in 0..=several * (self.below(3) / 2) {
                let (release, size) = (self.below(HORIZON / 2), smallest + self.below(sizes));
                let deadline = (release + size + self.below(6)).min(HORIZON);
                let machines = (0..listed * self.below(2)).map(|_| self.below(machines) as usize).collect();
                windows.push(Window { release, deadline, size: size as u64, machines });
            }
            jobs.push(Job { weight: 1 + self.below(weights) as u64, required: false, windows });
        }
        let blocks = (0..self.below(5) - 2).map(|_| {
            let (machine, start) = (self.below(2 * machines), self.below(HORIZON));
            ((machine < machines).then_some(machine as usize), start, start + 1 + self.below(3))
        });
        Instance { jobs, machines: machines as usize, blocks: blocks.collect() }
    }
}

/// The instance and all its jobs as a part. Seeds differ in the classes and in the direction of time.
pub fn part_of(seed: u64) -> Option<(Instance, Part)> {
    let (instance, mut memory) = (Random(seed).instance(), Memory(usize::MAX));
    let breaks = |machine: Option<usize>| {
        let own = instance.blocks.iter().filter(|block| block.0.is_none() || block.0 == machine);
        own.map(|(_, start, end)| format!("{start} {end} ")).collect::<String>()
    };
    let text: String = match instance.machines == 2 && !seed.is_multiple_of(3) {
        true => format!("class 0 1 . breaks {}.", breaks(None)),
        false => {
            (0..instance.machines).map(|k| format!("class {k} . breaks {}. ", breaks(Some(k)))).collect()
        }
    };
    let classes = Classes::read(&instance, &mut Words::new(&mut text.as_bytes()), &mut memory).unwrap();
    let (jobs, values): (Vec<_>, _) =
        instance.jobs.iter().map(|job| Int::from(job.weight)).enumerate().unzip();
    let part = Part::lay_out(&instance, &classes, &jobs, values, seed % 2 == 1, &mut memory).ok()?;
    Some((instance, part))
}

/// The units of time in `start..end`, as bits.
pub fn units(start: impl Into<Int>, end: impl Into<Int>) -> u64 {
    (start.into()..end.into()).map(|time| 1 << time).sum()
}

/// The most value of `jobs`, each with the machines and the units of time that it could take.
pub fn best(jobs: &[(Int, Vec<(usize, u64)>)], busy: &mut [u64]) -> Int {
    let Some(((value, ways), rest)) = jobs.split_first() else { return 0 };
    let without = best(rest, busy);
    let mut most = without;
    for &(machine, time) in ways {
        if busy[machine] & time == 0 && most < without + value {
            busy[machine] ^= time;
            most = most.max(value + best(rest, busy));
            busy[machine] ^= time;
        }
    }
    most
}
