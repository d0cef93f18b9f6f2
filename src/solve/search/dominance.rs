//! Finds the states of a layer that another one beats.

use super::frame::{Frame, first_from, has, put};
use super::layer::Layer;
use super::problem::Problem;
use crate::solve::{Halt, Stop};

const GUARDS: u64 = 0x8080_8080_8080_8080;
const LANES: usize = 8;

#[derive(Default)]
pub(super) struct Sieve {
    order: Vec<(i64, i64, u32)>,
    pub kept: Vec<u32>,
    keys: Vec<u64>,
    used: Vec<u64>,
    masks: Vec<u64>,
    pub tests: u64,
}

impl Sieve {
    pub fn run(
        &mut self,
        problem: &Problem,
        frame: &Frame,
        layer: &Layer,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        let (words, m) = (layer.words, layer.machines);
        self.kept.clear();
        self.keys.clear();
        self.used.clear();
        self.order.clear();
        if layer.len() == 1 {
            self.kept.push(0);
            return Ok(());
        }
        let time_lanes = (m - 1).min(3);
        let kind_lanes = LANES - time_lanes;
        self.masks.clear();
        self.masks.resize(kind_lanes * words, 0);
        let used_lanes = kind_lanes.min(problem.lines.len());
        for (bit, slot) in frame.slots.iter().enumerate() {
            put(&mut self.masks[(slot.task.kind as usize % kind_lanes) * words..], bit as u32, true);
        }
        let (mut low, mut high) = (i64::MAX, 0);
        for state in 0..layer.len() {
            let free = layer.free(state);
            let sum = free.iter().fold(0_i64, |sum, &time| sum.wrapping_add(time));
            let count: u32 = layer.used(state).iter().map(|word| word.count_ones()).sum();
            self.order.push((free[0], sum.wrapping_mul(256).wrapping_add(i64::from(count)), state as u32));
            low = low.min(free[0]);
            high = high.max(free[m - 1]);
        }
        self.order.sort_unstable();
        stop.spend(layer.len() as u64 * 12 + frame.slots.len() as u64 / 2)?;
        let shift = (64 - ((high - low) as u64).leading_zeros()).saturating_sub(7);
        let mut expired = self.order.first().map_or(0, |first| layer.heads[first.2 as usize].expired);
        for &(_, _, state) in &self.order {
            let (free, used) = (layer.free(state as usize), layer.used(state as usize));
            let mut work = 8;
            while expired < layer.heads[state as usize].expired {
                let task = problem.by_latest[expired as usize];
                let bit = frame.bit[task as usize];
                let unit = 1 << (8 * (problem.task(task).kind as usize % kind_lanes));
                for (key, set) in self.keys.iter_mut().zip(self.used.chunks_exact_mut(words)) {
                    if has(set, bit) {
                        put(set, bit, false);
                        if *key / unit & 127 > 0 {
                            *key -= unit;
                        }
                    }
                }
                work += self.keys.len() as u64 / 2;
                expired += 1;
            }
            let mut key = 0;
            for lane in 0..used_lanes {
                let count: u32 = self.masks[lane * words..][..words]
                    .iter()
                    .zip(used)
                    .map(|(mask, word)| (mask & word).count_ones())
                    .sum();
                key |= u64::from(count.min(127)) << (8 * lane);
            }
            for lane in 0..time_lanes {
                key |= (((free[m - 1 - lane] - low) >> shift) as u64) << (8 * (kind_lanes + lane));
            }
            let probe = key | GUARDS;
            let mut beaten = false;
            let mut index = self.keys.len();
            'scan: for chunk in self.keys.rchunks(8) {
                index -= chunk.len();
                work += 1;
                if chunk.len() == 8
                    && !chunk.iter().fold(false, |any, &other| any | ((probe - other) & GUARDS == GUARDS))
                {
                    continue;
                }
                for (offset, &other) in chunk.iter().enumerate().rev() {
                    if (probe - other) & GUARDS == GUARDS {
                        work += 3;
                        self.tests += 1;
                        let other = index + offset;
                        if layer.free(self.kept[other] as usize).iter().zip(free).all(|(a, b)| a <= b)
                            && used_no_more(frame, &self.used[other * words..][..words], used)
                        {
                            beaten = true;
                            break 'scan;
                        }
                    }
                }
            }
            stop.spend(work)?;
            if !beaten {
                self.kept.push(state);
                self.keys.push(key);
                self.used.extend_from_slice(used);
            }
        }
        Ok(())
    }
}

/// Whether each job that only `a` has used can be paired with one of its size that only `b` has
/// used and that can start as late. Then `a` can run the partner wherever `b` runs the job.
#[inline]
fn used_no_more(frame: &Frame, a: &[u64], b: &[u64]) -> bool {
    let (mut from, mut partners_from) = (0, 0);
    while let Some(bit) = first_from(a, b, from) {
        match first_from(b, a, partners_from.max(bit)) {
            Some(partner) if partner < frame.slots[bit as usize].kind_end => partners_from = partner + 1,
            _ => return false,
        }
        from = bit + 1;
    }
    true
}
