//! Takes turns at tuning the prices and at running a beam search. Both grow geometrically, so the last
//! round of pricing and the last beam search cost about as much as all before them.

use std::sync::Arc;

use crate::exact::beam::{BeamSearch, Context};
use crate::exact::bounds::lagrangian::{Descent, Guide, Prices, Subgradient};
use crate::exact::presolve::Problem;
use crate::exact::settings::Settings;
use crate::exact::worker::{Best, Subproblem, Worker};
use crate::{Halt, Stop};

/// A step of L takes 20 bytes. L may pass its limit on steps, and the last L is held beside the next.
const BYTES_PER_STEP: usize = 64;
/// Each round of pricing makes 2.5 times the iterations of the last.
const FIRST_ITERATIONS: usize = 20;
const MOST_WIDTH: usize = 1 << 26;

/// An instance is often far easier from one end than from the other, so a lone beam worker alternates
/// between them. Once it has a second, it keeps to forwards and goes on pricing for both.
#[derive(Default)]
pub struct BeamWorker {
    second: bool,
    priced: Option<Box<Priced>>,
}

impl BeamWorker {
    /// It runs its beam searches backwards in time, with the first one's newest prices.
    pub fn backward() -> Self {
        Self { second: true, priced: None }
    }

    pub fn bytes(&self) -> usize {
        self.priced.as_ref().map_or(0, |priced| priced.bytes())
    }
}

struct Priced {
    second: bool,
    subgradient: Subgradient,
    prices: Arc<Prices>,
    guide: Guide,
    mirrored: bool,
    activity: Activity,
    /// The work spent on the activity so far.
    spent: u64,
    /// Rounds of pricing so far, and by how much the last one moved the bound.
    rounds: usize,
    gain: i64,
    /// How far the last beam search came below the bound of its prices.
    search_gain: i64,
    iterations: usize,
    /// The width of the last beam search.
    width: usize,
    /// The work of the last round and of the last beam search.
    round_work: u64,
    search_work: u64,
    /// Whether a beam search has run since time was last turned around.
    searched: bool,
}

enum Activity {
    Choosing,
    /// A round of pricing, or only a few steps to follow a turn of time.
    Pricing {
        descent: Descent,
        round: bool,
        turned: bool,
    },
    Searching(Box<BeamSearch>),
}

/// The steps that L may have in the bound after this many rounds. Early bounds are coarse and cheap.
fn bound_steps(problem: &Problem, rounds: usize) -> usize {
    problem.tasks.len().saturating_mul(16 << (2 * rounds.min(5)))
}

pub fn most_steps(settings: &Settings, room: usize) -> usize {
    (room / BYTES_PER_STEP).min(settings.most_steps).max(2)
}

impl Worker for BeamWorker {
    fn step(
        &mut self,
        subproblem: &Subproblem,
        best: &mut Best,
        room: usize,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        match &mut self.priced {
            None => self.priced = Some(Box::new(Priced::new(self.second, subproblem, best, room, stop)?)),
            Some(priced) => priced.step(subproblem, best, room, stop)?,
        }
        Ok(())
    }
}

impl Priced {
    /// The first beam worker starts from the prices of the preemptive relaxation, which often need no tuning.
    fn new(
        second: bool,
        subproblem: &Subproblem,
        best: &mut Best,
        room: usize,
        stop: &mut Stop,
    ) -> Result<Self, Halt> {
        let began = stop.work();
        let problem = &subproblem.forwards;
        let subgradient = match &best.subgradient {
            Some(subgradient) => Subgradient::clone(subgradient),
            None => Subgradient::new(problem, stop)?,
        };
        let steps = bound_steps(problem, 0).min(most_steps(subproblem.settings, room));
        let prices = Arc::new(Prices::new(problem, &subgradient, steps, stop)?);
        best.prove_by(problem, &prices, problem.round_down(prices.bound));
        Ok(Self {
            second,
            gain: subgradient.typical as i64,
            search_gain: 0,
            subgradient,
            prices,
            guide: Guide::default(),
            mirrored: false,
            activity: Activity::Choosing,
            spent: 0,
            rounds: if second { 3 } else { 0 },
            width: best.width / 8,
            iterations: FIRST_ITERATIONS,
            round_work: 2 * (stop.work() - began),
            search_work: 0,
            searched: false,
        })
    }

    fn step(
        &mut self,
        subproblem: &Subproblem,
        best: &mut Best,
        room: usize,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        if matches!(self.activity, Activity::Choosing) {
            (self.activity, self.spent) =
                (self.choose(subproblem, best, most_steps(subproblem.settings, room)), 0);
        }
        let (began, problem, held) = (stop.work(), subproblem.problem(self.mirrored), self.bytes());
        let over = match &mut self.activity {
            Activity::Choosing => false,
            Activity::Pricing { descent, .. } => {
                self.subgradient.step(problem, descent, stop).map(|()| descent.is_over())?
            }
            Activity::Searching(search) => {
                let context = Context {
                    problem,
                    prices: &self.prices,
                    guide: &self.guide,
                    settings: subproblem.settings,
                };
                let room = room.saturating_sub(held - search.bytes());
                !search.resume(context, best.value, room, stop, |_| ())?
            }
        };
        self.spent += stop.work() - began;
        if over {
            match std::mem::replace(&mut self.activity, Activity::Choosing) {
                Activity::Choosing => {}
                Activity::Pricing { descent, round, turned } => {
                    let began = stop.work();
                    let steps = bound_steps(problem, self.rounds).min(most_steps(subproblem.settings, room));
                    let prices = Arc::new(Prices::new(problem, &self.subgradient, steps, stop)?);
                    best.prove_by(problem, &prices, problem.round_down(prices.bound));
                    if !self.second {
                        best.subgradient = Some(Arc::new(self.subgradient.clone()));
                    }
                    if round {
                        self.gain = (self.prices.bound - prices.bound).abs();
                        self.round_work = self.spent + stop.work() - began;
                    }
                    // Tuned prices rank states better even where they bound no better.
                    if turned || prices.bound < self.prices.bound + self.subgradient.typical as i64 / 16 {
                        self.prices = prices;
                    }
                    self.guide = descent.into_guide();
                }
                Activity::Searching(search) => {
                    best.offer(problem, search.best_order());
                    best.prove_by(problem, &self.prices, search.bound(problem));
                    self.search_gain = self.prices.bound - search.bound(problem);
                    let expected = self.search_work.saturating_mul(2);
                    // A beam search that cost little more than the last was full in few layers, so the width can leap.
                    if self.spent < expected {
                        self.width = self.width.saturating_mul(2);
                    }
                    (self.search_work, self.searched) = (self.spent.max(expected), true);
                }
            }
        }
        Ok(())
    }

    fn choose(&mut self, subproblem: &Subproblem, best: &mut Best, most_steps: usize) -> Activity {
        let tasks = subproblem.forwards.tasks.len();
        let costly = self.searched && self.search_work / tasks as u64 >= subproblem.settings.turn_from;
        let mirrored = if best.paired { self.second } else { self.mirrored != costly };
        let newer =
            best.subgradient.as_ref().filter(|newest| newest.iterations() > self.subgradient.iterations());
        let turned = mirrored != self.mirrored || (self.searched && newer.is_some());
        let round = !self.second && self.should_price(&subproblem.forwards);
        if let Some(newer) = newer {
            self.subgradient = Subgradient::clone(newer);
        }
        if turned {
            (self.mirrored, self.searched) = (mirrored, false);
        }
        if round || turned {
            let iterations = if round { self.iterations } else { 2 * FIRST_ITERATIONS };
            if round {
                self.rounds += 1;
                self.iterations = self.iterations.saturating_mul(5) / 2;
            }
            let descent =
                self.subgradient.descent(iterations, (tasks * (8 + 4 * self.rounds)).min(most_steps));
            return Activity::Pricing { descent, round, turned };
        }
        self.width = self.width.saturating_mul(4).clamp(subproblem.settings.first_width, MOST_WIDTH);
        best.width = best.width.max(self.width);
        let problem = subproblem.problem(self.mirrored);
        let context =
            Context { problem, prices: &self.prices, guide: &self.guide, settings: subproblem.settings };
        Activity::Searching(Box::new(BeamSearch::new(context, self.width, best.incumbent.len())))
    }

    /// Pricing keeps up with the beam searches while it gains much, or enough to bring the bound below the
    /// next value that a schedule can have. After that it gets a small share.
    fn should_price(&self, problem: &Problem) -> bool {
        // Such a beam search went far before its first cut, so the next may well be whole, whatever the prices.
        if self.rounds == 1 && self.search_gain > self.gain.max(8 * self.subgradient.typical as i64) {
            return self.round_work <= self.search_work / 4;
        }
        let pays = self.rounds < 2
            || self.gain > self.subgradient.typical as i64 / 16
            || 2 * self.gain > self.prices.bound % problem.unit;
        self.round_work <= if pays { self.search_work } else { self.search_work / 16 }
    }

    fn bytes(&self) -> usize {
        let search = if let Activity::Searching(search) = &self.activity { search.bytes() } else { 0 };
        search + 2 * self.subgradient.bytes() + self.prices.bytes() + self.guide.bytes()
    }
}
