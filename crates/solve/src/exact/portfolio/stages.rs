//! A very long instance is first searched in blocks of time, without the few jobs that cross from one
//! block to the next. The bound takes those to be on time. A beam search that is cut then spoils the bound
//! of one block only, and the blocks can share the threads.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use model::{Time, Weight};

use super::{Goal, Request, Search};
use crate::Stop;
use crate::exact::presolve::Pieces;
use crate::exact::settings::Settings;

/// The gap that the blocks are to reach, unless a wider one will do.
const BLOCKS_GAP: f64 = 0.005;

pub fn search(pieces: Pieces, request: &Request, settings: &'static Settings, stop: &mut Stop) -> Search {
    let (Goal::Gap(gap), true) = (request.goal, pieces.pieces.len() >= settings.blocks_from) else {
        return Search::with_settings(pieces, request, settings, stop);
    };
    let (blocks, left_out) = in_blocks(&pieces, settings.left_out_one_in, &mut stop.overtime(0));
    let first = (left_out > 0).then(|| {
        let request = Request { goal: Goal::Gap(gap.max(BLOCKS_GAP)), left_out, ..*request };
        Search::with_settings(blocks, &request, settings, stop)
    });
    let Some(first) = first else { return Search::with_settings(pieces, request, settings, stop) };
    if request.goal.met(first.value, first.bound()) {
        return first;
    } else if let Err(halt) = stop.poll() {
        return Search { halt: Some(halt), ..first };
    }
    let request = Request { known: (first.value, first.bound()), ..*request };
    Search::with_settings(pieces, &request, settings, stop).with_best_of(first)
}

/// The pieces without the jobs that cross the ends of blocks, and those jobs' value. A block ends
/// once that is at most one in `one_in` of its own.
fn in_blocks<'a>(pieces: &Pieces<'a>, one_in: Weight, stop: &mut Stop) -> (Pieces<'a>, Weight) {
    let mut ranges = vec![(Time::MAX, 0); pieces.values.len()];
    for piece in stop.until_halt(&pieces.pieces).filter(|&&piece| pieces.trim(&mut { piece })) {
        let range = &mut ranges[piece.job as usize];
        *range = (range.0.min(piece.release), range.1.max(piece.latest + piece.size));
    }
    let (mut open, mut is_out) = (BinaryHeap::new(), vec![false; ranges.len()]);
    let mut jobs: Vec<_> = ranges.into_iter().zip(0..).filter(|&((_, end), _)| end > 0).collect();
    jobs.sort_unstable();
    let (mut crossing, mut inside, mut left_out) = (0, 0, 0);
    for ((release, deadline), job) in jobs {
        while let Some(&Reverse((end, over))) = open.peek()
            && end <= release
        {
            open.pop();
            (crossing, inside) = (crossing - pieces.values[over], inside + pieces.values[over]);
        }
        if crossing <= inside / one_in {
            open.drain().for_each(|Reverse((_, job)): Reverse<(Time, usize)>| is_out[job] = true);
            (left_out, crossing, inside) = (left_out + crossing, 0, 0);
        }
        open.push(Reverse((deadline, job)));
        crossing += pieces.values[job];
    }
    let kept = pieces.pieces.iter().filter(|piece| !is_out[piece.job as usize]).copied().collect();
    let (classes, values) = (pieces.classes.clone(), pieces.values.clone());
    (Pieces { classes, pieces: kept, values, lines: pieces.lines }, left_out)
}
