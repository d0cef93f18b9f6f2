//! A Lagrangian decomposition in time, for long parts on which the priced bound is loose.
//!
//! A beam search that is cut has lowered the bound only by what it found before the cut. But slices of time
//! are short enough to be solved whole, and what each falls short of its prices adds up. Longer slices cost
//! more and give more, so the decomposition goes through ever fewer.

#[cfg(test)]
mod tests;

use std::collections::BinaryHeap;

use super::beam_worker::{BeamWorker, steps_of_path};
use crate::exact::bounds::lagrangian::Prices;
use crate::exact::bounds::slices::{self, Slices};
use crate::exact::heuristics::greedy::greedy;
use crate::exact::presolve::Problem;
use crate::exact::worker::{Best, Worker};
use crate::{Halt, Stop};

/// A task of a slice takes about this many bytes before its beam worker has begun.
const BYTES_PER_TASK: usize = 160;

pub struct Decomposition {
    /// Whether it leaves out the negligible jobs. That can be far faster, or lose most of the gain.
    drops_negligible: bool,
    /// The number of slices to cut next, or that are being solved.
    count: usize,
    round: Option<Round>,
}

/// The slices of one set of cuts. Sums are in the fixed point of the whole problem.
struct Round {
    slices: Vec<Slice>,
    /// The open slices, by their gap over their work.
    queue: BinaryHeap<(u128, usize)>,
    grain: i64,
    /// The bound lies in this range once all slices are solved, and the upper end holds already.
    range: (i128, i128),
    /// The bound of the prices with which the cuts were made.
    priced: i64,
    bytes: usize,
}

struct Slice {
    problem: Problem,
    best: Best,
    worker: BeamWorker,
    work: u64,
}

impl Decomposition {
    /// A decomposition, if the problem has a form that can be cut, and a gap that is worth it.
    pub fn new(problem: &Problem, best: &Best, drops_negligible: bool) -> Option<Self> {
        let count = problem.tasks.len() / problem.settings.slice_windows;
        let negligible =
            |prices: &Prices| slices::negligible_jobs(problem, prices).into_iter().filter(|&is| is).count();
        let suits = problem.machines() <= problem.settings.decomposition_machines
            && problem.sections.len() == 1
            && problem.tasks.len() <= problem.settings.slices_met * problem.jobs()
            && problem.lines.iter().all(Option::is_none)
            && (!drops_negligible
                || problem.settings.negligible_jobs_one_in * best.prices.as_deref().map_or(0, negligible)
                    >= problem.jobs());
        Some(Self { drops_negligible, count, round: None }).filter(|new| suits && !new.is_done(problem, best))
    }

    fn begin(&mut self, problem: &Problem, best: &Best, room: usize, stop: &mut Stop) -> Result<(), Halt> {
        let (tasks, most_met) = (problem.tasks.len(), problem.settings.slices_met);
        let (Some(subgradient), true) = (&best.subgradient, 4 * most_met * BYTES_PER_TASK * tasks <= room)
        else {
            self.count = 0;
            return Ok(());
        };
        let prices = Prices::new(problem, subgradient, steps_of_path(problem, 1024, room), stop)?;
        let left_out = if self.drops_negligible {
            slices::negligible_jobs(problem, &prices)
        } else {
            vec![false; problem.jobs()]
        };
        while self.count > 1 {
            stop.spend(40 * tasks as u64)?;
            let cuts = slices::choose_cuts(problem, &prices, self.count);
            let kept = problem.tasks.iter().filter(|task| !left_out[task.job as usize]);
            let met: usize = kept.map(|task| slices::met_by(task, &cuts).len()).sum();
            if met <= most_met * problem.jobs() {
                self.round = Some(Round::new(&prices, Slices::new(problem, &prices, &cuts, &left_out)));
                return stop.spend(40 * met as u64);
            }
            self.count /= 2;
        }
        Ok(())
    }
}

impl Worker for Decomposition {
    fn step(&mut self, problem: &Problem, best: &mut Best, room: usize, stop: &mut Stop) -> Result<(), Halt> {
        let Some(round) = &mut self.round else { return self.begin(problem, best, room, stop) };
        round.step(room, stop)?;
        let (low, high) = round.range;
        best.bound = problem.round_down(high.min(best.bound.into()) as i64);

        // What is left to gain counts against the gap, or against what this round has gained.
        let of_gap = (high - i128::from(best.value)) / i128::from(problem.settings.slices_spent_one_in);
        let enough = of_gap.min(i128::from(round.priced) - high);
        let gains = low < best.bound.into() && high - low > enough;
        let priced = best.prices.as_ref().map_or(round.priced, |prices| prices.bound);
        let outdated_from = (best.bound - best.value) / i64::from(problem.settings.slices_outdated_one_in);
        if high >= priced.into() && round.priced - priced > outdated_from {
            self.round = None;
        } else if !gains || round.queue.is_empty() {
            // Slices without the negligible jobs are cheap, so they can grow faster.
            (self.round, self.count) =
                (None, if self.drops_negligible { self.count / 2 } else { self.count * 2 / 3 });
        }
        Ok(())
    }

    /// The last of a gap is left to the beam workers, whose bounds a certificate can hold.
    fn is_done(&self, problem: &Problem, best: &Best) -> bool {
        self.count < 2 || !best.has_wide_gap(problem, problem.settings.decomposition_gap_one_in)
    }
}

impl Round {
    fn new(prices: &Prices, Slices { shared, grain, problems }: Slices) -> Self {
        let slice = |problem: Problem| Slice {
            best: Best::new(&problem, greedy(&problem)),
            problem,
            worker: BeamWorker::default(),
            work: 0,
        };
        let slices: Vec<Slice> = problems.into_iter().map(slice).collect();
        let ranges = slices.iter().map(|slice| slice.range(grain));
        Self {
            range: ranges.fold((shared.into(), shared.into()), |sum, own| (sum.0 + own.0, sum.1 + own.1)),
            queue: slices.iter().zip(0..).filter_map(|(slice, at)| Some((slice.urgency()?, at))).collect(),
            bytes: slices.iter().map(|slice| BYTES_PER_TASK * slice.problem.tasks.len()).sum(),
            slices,
            grain,
            priced: prices.bound,
        }
    }

    /// Makes a step on the most urgent slice. One that runs out of memory keeps the bound that it has.
    fn step(&mut self, room: usize, stop: &mut Stop) -> Result<(), Halt> {
        let Some((_, at)) = self.queue.pop() else { return Ok(()) };
        let slice = &mut self.slices[at];
        let (before, began) = (slice.range(self.grain), stop.work());
        self.bytes -= slice.worker.bytes();
        let stepped =
            slice.worker.step(&slice.problem, &mut slice.best, room.saturating_sub(self.bytes), stop);
        slice.work += stop.work() - began;
        let after = slice.range(self.grain);
        self.range = (self.range.0 + after.0 - before.0, self.range.1 + after.1 - before.1);
        match (stepped, slice.urgency()) {
            (Ok(()), Some(urgency)) => self.queue.push((urgency, at)),
            (Ok(()) | Err(Halt::Memory), _) => {
                slice.worker = BeamWorker::default();
                slice.best.forget(false);
            }
            (halted, _) => return halted,
        }
        self.bytes += slice.worker.bytes();
        Ok(())
    }
}

impl Slice {
    fn range(&self, grain: i64) -> (i128, i128) {
        let (value, bound) = self.best.range(&self.problem);
        (i128::from(value) * i128::from(grain), i128::from(bound) * i128::from(grain))
    }

    fn urgency(&self) -> Option<u128> {
        let gap = self.problem.outer(self.best.bound - self.best.value);
        (gap > 0).then(|| (u128::from(gap) << 64) / u128::from(1 + self.work))
    }
}
