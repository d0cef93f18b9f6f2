//! The stretches of time in which each machine is not blocked.

use std::ops::Range;

use super::choices::Choice;
use super::{Halt, Stop};
use model::{Instance, Time};

/// Each list of blocks is sorted, and no two of its blocks touch.
pub(super) struct FreeTime {
    common: Vec<Range<Time>>,
    own: Vec<Vec<Range<Time>>>,
}

impl FreeTime {
    pub fn new(instance: &Instance) -> Self {
        let mut blocks = instance.blocked().to_vec();
        blocks.sort_unstable_by_key(|block| block.start);
        let mut free = Self { common: Vec::new(), own: vec![Vec::new(); instance.machines()] };
        for block in blocks {
            let list = block.machine.map_or(&mut free.common, |machine| &mut free.own[machine]);
            match list.last_mut() {
                Some(last) if block.start <= last.end => last.end = last.end.max(block.end),
                _ => list.push(block.start..block.end),
            }
        }
        free
    }

    /// The first free stretch of `machine` from `time` on. The last one ends at `Time::MAX`.
    #[inline]
    pub fn stretch(&self, machine: usize, mut time: Time) -> Range<Time> {
        if self.common.is_empty() && self.own[machine].is_empty() {
            return time..Time::MAX;
        }
        loop {
            let next = [&self.common, &self.own[machine]]
                .into_iter()
                .filter_map(|blocks| blocks.get(blocks.partition_point(|block| block.end <= time)))
                .min_by_key(|block| block.start);
            match next {
                Some(block) if block.start <= time => time = block.end,
                _ => return time..next.map_or(Time::MAX, |block| block.start),
            }
        }
    }

    /// The first start of `choice` on `machine` from `time` on, which is at least its release.
    pub fn first_start(
        &self,
        machine: usize,
        choice: &Choice,
        time: Time,
        stop: &mut Stop,
    ) -> Result<Option<Time>, Halt> {
        for stretch in
            self.stretches(machine, time).take_while(|stretch| stretch.start <= choice.latest_start())
        {
            if stretch.start + choice.size <= stretch.end {
                return Ok(Some(stretch.start));
            }
            stop.spend(8)?;
        }
        Ok(None)
    }

    /// All free stretches of `machine` from `time` on.
    pub fn stretches(&self, machine: usize, time: Time) -> impl Iterator<Item = Range<Time>> {
        std::iter::successors(Some(self.stretch(machine, time)), move |last| {
            (last.end < Time::MAX).then(|| self.stretch(machine, last.end))
        })
    }
}
