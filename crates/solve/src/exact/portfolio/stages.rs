//! A very long instance is first searched in blocks of time, without the few jobs that cross from one
//! block to the next. The bound takes those to be on time. A beam search that is cut then spoils the bound
//! of one block only, and the blocks can share the threads.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use model::{Time, Weight};

use super::{Goal, Request, Search};
use crate::Stop;
use crate::exact::presolve::Pieces;

impl Search {
    pub fn in_stages(pieces: Pieces, request: &Request, stop: &mut Stop) -> Self {
        let (Goal::Gap(gap), true) = (request.goal, pieces.pieces.len() >= pieces.settings.blocks_from)
        else {
            return Self::run(pieces, request, stop);
        };
        let Some((blocks, left_out)) =
            Some(in_blocks(&pieces, &mut stop.overtime(0))).filter(|&(_, left_out)| left_out > 0)
        else {
            return Self::run(pieces, request, stop);
        };
        let goal = Goal::Gap(gap.max(pieces.settings.blocks_gap));
        let first = Self::run(blocks, &Request { goal, left_out, ..*request }, stop);
        if request.goal.met(first.parts.iter().map(|part| part.range().0).sum(), first.bound()) {
            return first;
        } else if let Err(halt) = stop.poll() {
            return Self { halt: Some(halt), ..first };
        }
        let starts = &[request.starts, &[&first.placements]].concat();
        let whole = Self::run(pieces, &Request { starts, known_bound: first.bound(), ..*request }, stop);
        match whole.parts.is_empty() {
            // It was halted before it had parts to take the first schedule.
            true => Self { halt: whole.halt, ..first },
            false if first.bound() < whole.bound() => {
                Self { parts: first.parts, left_out: first.left_out, ..whole }
            }
            false => whole,
        }
    }
}

/// The pieces without the jobs that cross the ends of blocks, and those jobs' value. A block ends
/// once that is a small enough share of its own.
fn in_blocks<'a>(pieces: &Pieces<'a>, stop: &mut Stop) -> (Pieces<'a>, Weight) {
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
        if crossing <= inside / pieces.settings.blocks_loss_one_in {
            open.drain().for_each(|Reverse((_, job)): Reverse<(Time, usize)>| is_out[job] = true);
            (left_out, crossing, inside) = (left_out + crossing, 0, 0);
        }
        open.push(Reverse((deadline, job)));
        crossing += pieces.values[job];
    }
    let kept = pieces.pieces.iter().filter(|piece| !is_out[piece.job as usize]).copied().collect();
    let (classes, values) = (pieces.classes.clone(), pieces.values.clone());
    (
        Pieces { classes, pieces: kept, values, lines: pieces.lines, settings: pieces.settings.clone() },
        left_out,
    )
}
