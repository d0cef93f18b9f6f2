//! A bitmap index that finds, among many kept states, the few that may dominate a new one.
//!
//! A state has a coordinate for each machine (when it falls free), for the value that it lacks, and for
//! each kind and k (which job is the k-th latest that it has used). A state that dominates, with a
//! partner for each job, is no higher in any of them.
//! For each coordinate and value, a column holds one bit for each kept state that is higher, so a
//! few columns rule out hundreds of states at a time. What is left is tested in full: the index
//! may miss a state that dominates by its lead alone, and never reports one that does not dominate.

use model::Time;

use super::bits::for_each_falling;
use super::frame::Frame;
use super::layer::Layer;
use crate::exact::settings::Settings;

const TIME_BITS: u32 = 6;
/// Full words are stored in blocks of one cache line a column.
const BLOCK: usize = 8;

/// The jobs of one kind that some states have used and others have not.
struct Kind {
    /// The bits of these jobs are `bits[first..first + jobs]`.
    first: u32,
    jobs: u32,
    /// How many of them can no longer start.
    expired: u32,
    column: u32,
}

#[derive(Default)]
pub struct Index {
    /// The most later machines and used jobs of a kind that are coordinates, and the most columns.
    most_machines: usize,
    depth: u32,
    most_columns: usize,
    /// The jobs that `kinds` cover: as a set, as a rising list, and by bit as a kind and a rank in it.
    varying: Vec<u64>,
    bits: Vec<u32>,
    places: Vec<(u32, u32)>,
    kinds: Vec<Kind>,
    /// The times of the later machines are cut to `TIME_BITS` bits by this origin and shift.
    scale: (Time, u32),
    /// The same for the values gained, if they differ. They count down from the greatest.
    gains: Option<(i64, u32)>,
    /// The state last looked up: for each coordinate, the first column and its own.
    coordinates: Vec<(u32, u32)>,
    /// The columns that rule out states for it.
    probe: Vec<u32>,
    counts: Vec<u32>,
    /// Each column's word for the newest states, and its blocks for the older ones.
    newest: Vec<u64>,
    blocks: Vec<[u64; BLOCK]>,
    len: usize,
}

impl Index {
    pub fn new(settings: &Settings) -> Self {
        let Settings {
            index_machines: most_machines, index_depth: depth, index_columns: most_columns, ..
        } = *settings;
        Self { most_machines, depth, most_columns, ..Self::default() }
    }

    /// Empties the index, for states that differ only in the jobs `varying` and whose machines fall
    /// free within `times`, with values within `gains`. Returns the work done.
    pub fn reset(
        &mut self,
        frame: &Frame,
        machines: usize,
        varying: &[u64],
        times: (Time, Time),
        gains: (i64, i64),
    ) -> u64 {
        let shift = |(least, most): (i64, i64)| {
            (i64::BITS - (most - least).leading_zeros()).saturating_sub(TIME_BITS)
        };
        self.scale = (times.0, shift(times));
        self.gains = (gains.0 < gains.1).then_some((gains.1, shift(gains)));
        let lanes = (machines - 1).min(self.most_machines) + usize::from(self.gains.is_some());
        self.bits.clear();
        for_each_falling(varying.iter().copied(), |bit| self.bits.push(bit));
        self.bits.reverse();
        self.varying.clear();
        self.varying.resize(varying.len(), 0);
        self.places.resize(frame.slots.len(), (0, 0));
        self.kinds.clear();
        let (mut columns, mut first) = (lanes << TIME_BITS, 0);
        for bits in self.bits.chunk_by(|&a, &b| b < frame.slots[a as usize].kind_end) {
            let jobs = bits.len() as u32;
            let needed = (jobs.min(self.depth) * (jobs + 1)) as usize;
            if columns + needed <= self.most_columns {
                for (&bit, rank) in bits.iter().zip(1..) {
                    self.varying[bit as usize / 64] |= 1 << (bit % 64);
                    self.places[bit as usize] = (self.kinds.len() as u32, rank);
                }
                self.kinds.push(Kind { first, jobs, expired: 0, column: columns as u32 });
                columns += needed;
            }
            first += jobs;
        }
        self.newest.clear();
        self.newest.resize(columns, 0);
        self.blocks.clear();
        self.len = 0;
        (columns / 8 + 2 * self.bits.len()) as u64
    }

    /// Finds the coordinates of `state`, whose first machine is free no earlier than any before it.
    fn locate(&mut self, frame: &Frame, layer: &Layer, state: usize) {
        self.coordinates.clear();
        self.probe.clear();
        let free = layer.free(state);
        for (&time, lane) in free[1..].iter().rev().take(self.most_machines).zip(0..) {
            let first = lane << TIME_BITS;
            self.coordinates.push((first, first + ((time - self.scale.0) >> self.scale.1) as u32));
        }
        if let Some((most, shift)) = self.gains {
            let first = (self.coordinates.len() as u32) << TIME_BITS;
            self.coordinates.push((first, first + ((most - layer.heads[state].gained) >> shift) as u32));
        }
        self.counts.clear();
        self.counts.resize(self.kinds.len(), 0);
        for_each_falling(
            layer.used(state).iter().zip(&self.varying).map(|(used, varying)| used & varying),
            |bit| {
                let (kind, rank) = self.places[bit as usize];
                let (count, kind) = (&mut self.counts[kind as usize], &self.kinds[kind as usize]);
                if *count < self.depth {
                    let first = kind.column + *count * (kind.jobs + 1);
                    self.coordinates.push((first, first + rank));
                    *count += 1;
                }
            },
        );
        // Where the state has no further job of a kind, another may still have an expired one.
        for (kind, &count) in self.kinds.iter_mut().zip(&self.counts) {
            while kind.expired < kind.jobs
                && frame.slots[self.bits[(kind.first + kind.expired) as usize] as usize].task.latest < free[0]
            {
                kind.expired += 1;
            }
            if count < kind.jobs.min(self.depth) && kind.expired < kind.jobs {
                self.probe.push(kind.column + count * (kind.jobs + 1) + kind.expired);
            }
        }
        self.probe.extend(self.coordinates.iter().map(|&(_, own)| own));
    }

    /// The newest of the kept states that the index cannot rule out and for which `test` holds.
    pub fn find(
        &mut self,
        frame: &Frame,
        layer: &Layer,
        state: usize,
        work: &mut u64,
        mut test: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        self.locate(frame, layer, state);
        *work += (2 * self.probe.len() + self.kinds.len() / 2) as u64;
        let mut find_in = |word: usize, ruled_out: u64, work: &mut u64| {
            let mut open = !ruled_out;
            while let Some(bit) = open.checked_ilog2() {
                *work += 3;
                let other = 64 * word + bit as usize;
                if test(other) {
                    return Some(other);
                }
                open ^= 1 << bit;
            }
            None
        };
        let full = self.len / 64;
        let ruled_out = self
            .probe
            .iter()
            .fold(u64::MAX << (self.len % 64), |out, &column| out | self.newest[column as usize]);
        if let Some(other) = find_in(full, ruled_out, work) {
            return Some(other);
        }
        let columns = self.newest.len();
        for block in (0..full.div_ceil(BLOCK)).rev() {
            let mut ruled_out = [0; BLOCK];
            for &column in &self.probe {
                let words = &self.blocks[block * columns + column as usize];
                ruled_out = std::array::from_fn(|word| ruled_out[word] | words[word]);
            }
            *work += 1 + self.probe.len() as u64 / 4;
            let words = 0..BLOCK.min(full - block * BLOCK);
            if let Some(other) =
                words.rev().find_map(|word| find_in(block * BLOCK + word, ruled_out[word], work))
            {
                return Some(other);
            }
        }
        None
    }

    /// Adds the state last passed to `find`. Returns the work done.
    pub fn keep(&mut self) -> u64 {
        let (bit, mut touched) = (1 << (self.len % 64), 0);
        for &(first, own) in &self.coordinates {
            self.newest[first as usize..own as usize].iter_mut().for_each(|word| *word |= bit);
            touched += u64::from(own - first);
        }
        self.len += 1;
        if self.len.is_multiple_of(64) {
            let (word, columns) = (self.len / 64 - 1, self.newest.len());
            self.blocks.resize((word / BLOCK + 1) * columns, [0; BLOCK]);
            for (block, newest) in self.blocks[word / BLOCK * columns..].iter_mut().zip(&mut self.newest) {
                block[word % BLOCK] = std::mem::take(newest);
            }
        }
        self.coordinates.len() as u64 + touched / 16
    }

    pub fn bytes(&self) -> usize {
        8 * BLOCK * self.blocks.capacity()
    }
}
