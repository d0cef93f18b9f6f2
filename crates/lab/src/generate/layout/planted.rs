//! Windows around a hidden optimal schedule.
//!
//! The k smallest jobs are packed, each on the machine that is free first, with no idle time. Let
//! `full` be the time at which the first machine runs out of jobs. A packed job that ends after
//! `full` is the last on its machine and has its end as deadline; every other window closes by
//! `full`. So at no time can more machines work than do in the packing, and no schedule holds more
//! total size. Any k + 1 jobs have more, as these are the k smallest: the optimum is k.
//!
//! At a load below 1 all jobs are packed, with idle time between them, and the optimum is n.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::seq::SliceRandom;

use super::{Frame, Stretch, between};
use crate::generate::stream::Stream;
use model::{Job, Time};

/// The jobs and their optimum.
pub(super) fn place(mut frame: Frame, stretch: &Stretch) -> (Vec<Job>, usize) {
    let (mut stretches, mut places) = (Stream::Stretches.of(frame.seed), Stream::Places.of(frame.seed));
    let mut order = Stream::Order.of(frame.seed);
    frame.sizes.sort_unstable();
    let share = within_load(&frame.sizes, frame.shape.load);
    frame.sizes[..share].shuffle(&mut order);
    let (starts, full) = pack(&frame, share);

    let job = |(index, &size): (usize, &Time)| {
        let start = starts.get(index);
        let close = start.map_or(full, |start| full.max(start + size));
        let span = stretch.span(size, close, &mut stretches);
        let release = match start {
            Some(&start) => between((start + size - span).max(0), start.min(close - span), &mut places),
            None => between(0, close - span, &mut places),
        };
        Job::new(release, release + span, size)
    };
    let mut jobs: Vec<Job> = frame.sizes.iter().enumerate().map(job).collect();
    jobs.shuffle(&mut order);
    (jobs, starts.len())
}

/// How many of the first sizes make up at most 1/`load` of the total.
fn within_load(sizes: &[Time], load: f64) -> usize {
    if load <= 1.0 {
        return sizes.len();
    }
    let mut room = sizes.iter().map(|&size| size as f64).sum::<f64>() / load;
    let fits = |&&size: &&Time| {
        room -= size as f64;
        room >= 0.0
    };
    sizes.iter().take_while(fits).count()
}

/// The starts of the first `share` jobs, and of as many more as it takes until any job fits before
/// `full`; and `full`.
fn pack(frame: &Frame, share: usize) -> (Vec<Time>, Time) {
    let largest = frame.distinct[frame.distinct.len() - 1];
    let idle_rate = (1.0 / frame.shape.load - 1.0).max(0.0);
    let mut free = BinaryHeap::from(vec![Reverse(0); frame.shape.m]);
    let (mut starts, mut idle_owed) = (Vec::with_capacity(share), 0.0);
    for &size in &frame.sizes {
        let Some(mut first) = free.peek_mut() else { break };
        if starts.len() >= share && first.0 >= largest {
            break;
        }
        starts.push(first.0);
        idle_owed += size as f64 * idle_rate;
        first.0 += size + idle_owed as Time;
        idle_owed = idle_owed.fract();
    }
    (starts, free.peek().map_or(0, |first| first.0))
}
