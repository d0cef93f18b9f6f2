//! The ways to go on from a guess, in the order of trial.

use super::bound::{ONE, Relaxation, units};
use super::guess::{Guess, Pick, Scope, Send};
use super::outlook::Outlook;
use super::picks::picks;
use super::slack::Spent;
use crate::{Halt, Stop};

/// Bounds this close are alike but for the noise of tuning. The earliest end then goes first.
const TIE: i64 = ONE / 100;
/// A move whose bound turns out this much below another's waits for it.
const SETBACK: i64 = ONE / 20;

pub(super) enum Move<Waiting> {
    Pick(Pick, Spent),
    /// No more large jobs start in the open cell.
    EndPicks,
    Send(Send),
    /// No more jobs of this one's size go to its sub-cell.
    Pass(Send),
    /// The open cell is looked up, and must give at least this many jobs.
    Close(usize),
    /// A move that was made, and had to wait.
    Resume(Box<Waiting>),
}

/// Each with a bound on the entry's value after it. The first to try is at the back.
pub(super) struct Moves<Waiting>(Vec<(i64, Move<Waiting>)>);

impl<Waiting> Default for Moves<Waiting> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<Waiting> Moves<Waiting> {
    /// The moves of a guess that is picking, but for those that cannot give the entry `least` jobs.
    pub fn picks(
        scope: Scope,
        (guess, spent): (&Guess, Option<&Spent>),
        relaxation: &Relaxation,
        least: usize,
        stop: &mut Stop,
    ) -> Result<Self, Halt> {
        let outlook = Outlook::new(scope, guess, relaxation, stop)?;
        let hopeful = |machine, time| outlook.at_slack_time(machine, time) >= units(least);
        let picks = picks(scope, guess, spent, hopeful, stop)?;
        let end = (guess.first_filler.is_some() && !picks.forced).then_some(Move::EndPicks);
        let picks = picks.next.into_iter().rev().map(|(pick, spent)| Move::Pick(pick, spent));
        let mut moves = Self(end.into_iter().chain(picks).map(|next| (0, next)).collect());
        moves.rank(&outlook, least, stop)?;
        Ok(moves)
    }

    /// The moves of a guess that is sending, and has this bound.
    pub fn sends(scope: Scope, guess: &Guess, bound: i64) -> Self {
        Self(match guess.next_send(scope) {
            Some(send) if guess.has_room(scope, send) => {
                vec![(bound, Move::Pass(send)), (bound, Move::Send(send))]
            }
            Some(send) => vec![(bound, Move::Pass(send))],
            None => vec![(bound, Move::Close(0))],
        })
    }

    /// Drops and orders the moves of a guess that is picking.
    pub fn rank(&mut self, outlook: &Outlook, least: usize, stop: &mut Stop) -> Result<(), Halt> {
        stop.spend(self.0.len() as u64 * outlook.work())?;
        for (bound, next) in &mut self.0 {
            match next {
                Move::Pick(pick, _) => *bound = outlook.with_pick(*pick),
                Move::EndPicks => *bound = outlook.without_picks(),
                _ => {}
            }
        }
        self.0.retain(|(bound, _)| *bound >= units(least));
        let top = self.0.iter().map(|(bound, _)| *bound).max().unwrap_or(0);
        self.0.sort_by_key(|(bound, _)| (bound - top) / TIE);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn pop(&mut self) -> Option<Move<Waiting>> {
        self.0.pop().map(|(_, next)| next)
    }

    /// Adds a move that no other waits for.
    pub fn push_last(&mut self, next: Move<Waiting>) {
        self.0.insert(0, (0, next));
    }

    /// Whether the next move should be tried before one that was just made and has this bound.
    pub fn promise_more_than(&self, bound: i64) -> bool {
        self.0.last().is_some_and(|(next, _)| bound + SETBACK < *next)
    }

    pub fn defer(&mut self, bound: i64, waiting: Waiting) {
        let place = self.0.iter().position(|(other, _)| *other > bound).unwrap_or(self.0.len());
        self.0.insert(place, (bound, Move::Resume(Box::new(waiting))));
    }
}
