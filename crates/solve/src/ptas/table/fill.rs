//! Filling an entry: a depth-first search through its guesses for one that reaches a given value.

use super::bound::{Effort, Relaxation, units};
use super::dominance::Failures;
use super::entries::Table;
use super::guess::{Guess, Scope, Stage};
use super::moves::{Move, Moves};
use super::outlook::Outlook;
use super::slack::Spent;
use super::task::{Entry, OVERHEAD, Task};
use crate::Halt;

const WORK_PER_GUESS: u64 = 300;
/// The worths of a guess are tuned again once its moves have cost as much as this many steps of tuning.
const FIRST_PATIENCE: u64 = 30;

/// A guess on the search's stack.
struct Frame {
    guess: Guess,
    /// The bound on all its completions, with the jobs that it has.
    bound: i64,
    moves: Moves<Frame>,
    /// The count of work at which its worths are tuned again, and how often they were.
    tune_at: u64,
    tunings: u32,
    /// The work of one step of tuning.
    step_work: u64,
    /// With the guesses that wait among its moves.
    bytes: usize,
}

struct Fill<'a, 'b> {
    table: &'a mut Table<'b>,
    scope: Scope<'a>,
    least: usize,
    failures: Failures,
}

impl Table<'_> {
    /// Whether some guess has at least `least` jobs. `best` becomes the best guess met, even an incomplete
    /// one. With `least` at 0 this is a dive: it follows the bound to one complete guess.
    pub fn reach(&mut self, task: &Task, least: usize, best: &mut Entry) -> Result<bool, Halt> {
        let scope = Scope { layout: self.layout, task };
        let (mut fill, mut stack) =
            (Fill { table: self, scope, least, failures: Failures::default() }, Vec::new());
        let reached = fill.run(&mut stack, best)?;
        fill.table.bytes -= fill.failures.bytes + stack.iter().map(|frame| frame.bytes).sum::<usize>();
        Ok(reached)
    }
}

impl Fill<'_, '_> {
    fn run(&mut self, stack: &mut Vec<Frame>, best: &mut Entry) -> Result<bool, Halt> {
        let mut next = self.open(Guess::new(self.scope), None)?;
        loop {
            if let Some(frame) = next.take() {
                if frame.guess.entry.value > best.value {
                    best.clone_from(&frame.guess.entry);
                }
                let is_complete = frame.moves.is_empty();
                stack.push(frame);
                if is_complete {
                    return Ok(true);
                }
            } else if let Some(frame) = stack.last_mut() {
                self.tune_again(frame)?;
            }
            let Some(frame) = stack.last_mut() else { return Ok(false) };
            if frame.moves.is_empty() {
                self.table.bytes -= frame.bytes;
                if frame.guess.is_settled() {
                    let bytes =
                        self.failures.record(self.scope.task, &frame.guess, self.wanted(&frame.guess));
                    self.table.reserve(bytes)?;
                }
                stack.pop();
            } else {
                next = self.make_move(frame)?;
            }
        }
    }

    /// The number of jobs that a guess has yet to add.
    fn wanted(&self, guess: &Guess) -> usize {
        self.least.saturating_sub(guess.entry.value)
    }

    /// The guess that the frame's first move leads to, unless it is hopeless or has to wait.
    fn make_move(&mut self, frame: &mut Frame) -> Result<Option<Frame>, Halt> {
        let (scope, guess) = (self.scope, &frame.guess);
        let (longer, spent) = match frame.moves.pop() {
            None => return Ok(None),
            Some(Move::Resume(longer)) => {
                frame.bytes -= longer.bytes;
                return Ok(Some(*longer));
            }
            Some(Move::Pick(pick, spent)) => (guess.with_pick(scope, pick), Some(spent)),
            Some(Move::EndPicks) => (guess.sending_from(guess.settled, 0), None),
            Some(Move::Send(send)) => (guess.with_send(scope, send), None),
            Some(Move::Pass(send)) => {
                (guess.sending_from(send.sub_cell, scope.task.job(send.place).processing + 1), None)
            }
            Some(Move::Close(least)) => {
                let Some(longer) = self.close(guess, least)? else { return Ok(None) };
                // If what follows falls short, the cell is asked for more.
                frame.moves.push_last(Move::Close(longer.entry.value - guess.entry.value + 1));
                (longer, None)
            }
        };
        let spent = spent.filter(|_| !longer.is_settled());
        match self.open(longer, spent.as_ref())? {
            Some(longer) if frame.moves.promise_more_than(longer.bound) => {
                frame.bytes += longer.bytes;
                frame.moves.defer(longer.bound, longer);
                Ok(None)
            }
            longer => Ok(longer),
        }
    }

    /// Looks up the open cell, and asks it for what the later cells cannot give.
    fn close(&mut self, guess: &Guess, least: usize) -> Result<Option<Guess>, Halt> {
        let (scope, stop) = (self.scope, &mut *self.table.stop);
        let Some(cell) = guess.open_cell(scope) else { return Ok(None) };
        let mut after = guess.after_cell(scope, cell.1);
        let later =
            Relaxation::new(scope, &after, stop)?.most_jobs(&mut after.worths, Effort::CLOSE, 0, stop)?;
        let later = later.min(self.failures.out_of_reach(scope.task, &after, stop)?.saturating_sub(1));
        let least = least.max(self.wanted(guess).saturating_sub(later));
        let jobs = guess.jobs_below(scope, cell);
        if jobs.is_empty() {
            return Ok((least == 0).then_some(after));
        }
        let below = self.table.entry((scope.task.depth + 1, cell.0), &guess.v, jobs, least)?;
        Ok(below.map(|below| {
            after.add_below(scope.task, below, &guess.sent);
            after
        }))
    }

    /// The guess with its moves, unless it is dominated or its bound is too low. It has no moves only
    /// if no job is left.
    fn open(&mut self, mut guess: Guess, spent: Option<&Spent>) -> Result<Option<Frame>, Halt> {
        let (scope, wanted, stop) = (self.scope, self.wanted(&guess), &mut *self.table.stop);
        let size = scope.task.items.len() * (1 + guess.v.len());
        self.table.counts.guesses += 1;
        stop.spend(WORK_PER_GUESS + 10 * size as u64)?;
        if guess.is_settled() && self.failures.out_of_reach(scope.task, &guess, stop)? <= wanted {
            return Ok(None);
        }
        // A dive never comes back to tune again, so it tunes as it goes.
        let effort = if self.least == 0 { Effort::DIVE } else { Effort::NONE };
        let (relaxation, before) = (Relaxation::new(scope, &guess, stop)?, stop.work());
        let bound = relaxation.tighten(&mut guess.worths, effort, wanted, stop)?;
        if bound < units(wanted) {
            return Ok(None);
        }
        let step_work = (stop.work() - before) / (effort.steps as u64 + 1);
        let bound = bound + units(guess.entry.value);
        let moves = match guess.stage {
            Stage::Sending(..) => Moves::sends(scope, &guess, bound),
            Stage::Picking(_) => Moves::picks(scope, (&guess, spent), &relaxation, self.least, stop)?,
        };
        if moves.is_empty() && !relaxation.is_empty() {
            return Ok(None);
        }
        let blocks: usize = guess.v.iter().map(|own| own.all().len()).sum();
        let (bytes, tune_at) =
            ((size + blocks + 6 * moves.len() + 20) * OVERHEAD, stop.work() + FIRST_PATIENCE * step_work);
        self.table.reserve(bytes)?;
        Ok(Some(Frame { guess, bound, moves, tune_at, tunings: 0, step_work, bytes }))
    }

    /// A guess whose moves have cost much is worth a closer look: better worths may end it at once.
    fn tune_again(&mut self, frame: &mut Frame) -> Result<(), Halt> {
        let (wanted, stop) = (self.wanted(&frame.guess), &mut *self.table.stop);
        if self.least == 0 || frame.moves.is_empty() || stop.work() < frame.tune_at {
            return Ok(());
        }
        let (relaxation, effort) =
            (Relaxation::new(self.scope, &frame.guess, stop)?, Effort::again(frame.tunings));
        if relaxation.tighten(&mut frame.guess.worths, effort, wanted, stop)? < units(wanted) {
            frame.moves = Moves::default();
        } else if let Stage::Picking(_) = frame.guess.stage {
            frame.moves.rank(
                &Outlook::new(self.scope, &frame.guess, &relaxation, stop)?,
                self.least,
                stop,
            )?;
        }
        // So tuning takes about a fifth of the work under a guess.
        frame.tune_at = stop.work() + 4 * frame.step_work * effort.steps as u64;
        frame.tunings += 1;
        Ok(())
    }
}
