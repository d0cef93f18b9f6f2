//! Splits a fractional schedule into whole ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::program::{Interval, Program};
use crate::sort::sort;
use crate::{Halt, Stop};
use model::Weight;

pub(super) struct Colouring {
    /// The value of the intervals that were kept, which solve the program.
    pub fractional: f64,
    /// A schedule with at least 1/(capacity + 1) of that.
    pub heaviest: Vec<Interval>,
}

/// Gives each interval, in order of start, the first colour that it does not conflict with. Each is a share
/// of 1/`passes`, and one that would pass the capacity is dropped.
///
/// Fewer than capacity × `passes` colours are running when an interval starts, and its job has fewer than
/// `passes`, so (capacity + 1) × `passes` colours are enough.
pub(super) fn colour(
    program: &Program,
    mut intervals: Vec<Interval>,
    passes: usize,
    stop: &mut Stop,
) -> Result<Colouring, Halt> {
    let colours = (program.capacity + 1) * passes;
    let words = colours.div_ceil(64);
    stop.hold(8 * words * program.jobs.len() + 32 * (intervals.len() + colours))?;
    // The work of sorting is counted with each interval below.
    sort(&mut intervals, &mut stop.overtime(0))?;
    // Sets of colours, as bits.
    let (mut busy, mut of_job) = (vec![0_u64; words], vec![0_u64; words * program.jobs.len()]);
    let mut running: BinaryHeap<Reverse<(u32, usize)>> = BinaryHeap::new();
    let (mut values, mut kept) = (vec![0 as Weight; colours], Vec::new());
    for interval in intervals {
        stop.spend(24 + words as u64 / 4)?;
        while let Some(&Reverse((_, colour))) = running.peek().filter(|first| first.0.0 <= interval.from) {
            running.pop();
            busy[colour / 64] ^= 1 << (colour % 64);
        }
        if running.len() == program.capacity * passes {
            continue;
        }
        let own = &mut of_job[interval.job as usize * words..][..words];
        let word = (0..words).find(|&word| busy[word] | own[word] != u64::MAX).expect("a colour is free");
        let bit = (busy[word] | own[word]).trailing_ones() as usize;
        busy[word] |= 1 << bit;
        own[word] |= 1 << bit;
        let colour = 64 * word + bit;
        running.push(Reverse((interval.to, colour)));
        values[colour] += program.jobs[interval.job as usize].value;
        kept.push((colour, interval));
    }
    let heaviest = (0..colours).min_by_key(|&colour| Reverse(values[colour]));
    Ok(Colouring {
        fractional: values.iter().map(|&value| u128::from(value)).sum::<u128>() as f64 / passes as f64,
        heaviest: kept.into_iter().filter(|kept| Some(kept.0) == heaviest).map(|kept| kept.1).collect(),
    })
}
