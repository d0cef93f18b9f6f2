//! Takes turns at tuning the prices and at running a pass. Both grow geometrically, so the last
//! round of pricing and the last pass cost about as much as all before them.

use std::sync::Arc;

use super::Settings;
use super::bound::{Descent, Guide, Prices, Tuner};
use super::pass::{Context, Pass};
use super::problem::Problem;
use super::worker::{Site, Standing, Worker};
use crate::{Halt, Stop};

/// A step of L takes 20 bytes. L may pass its limit on steps, and the last L is held beside the next.
const BYTES_PER_STEP: usize = 64;
/// Each round of pricing makes 2.5 times the iterations of the last.
const FIRST_ITERATIONS: usize = 20;
const MOST_WIDTH: usize = 1 << 26;

/// An instance is often far easier from one end than from the other, so a lone prover alternates
/// between them. Once it has a second, it keeps to forwards and goes on pricing for both.
#[derive(Default)]
pub(super) struct Prover {
    second: bool,
    priced: Option<Box<Priced>>,
}

impl Prover {
    /// It runs its passes backwards in time, with the first one's newest prices.
    pub fn second() -> Self {
        Self { second: true, priced: None }
    }

    pub fn bytes(&self) -> usize {
        self.priced.as_ref().map_or(0, |priced| priced.bytes())
    }
}

struct Priced {
    second: bool,
    tuner: Tuner,
    prices: Arc<Prices>,
    guide: Guide,
    mirrored: bool,
    activity: Activity,
    /// The work spent on the activity so far.
    spent: u64,
    /// Rounds of pricing so far, and by how much the last one moved the bound.
    rounds: usize,
    gain: i64,
    /// How far the last pass came below the bound of its prices.
    pass_gain: i64,
    iterations: usize,
    /// The width of the last pass.
    width: usize,
    /// The work of the last round and of the last pass.
    round_work: u64,
    pass_work: u64,
    /// Whether a pass has run since time was last turned around.
    passed: bool,
}

enum Activity {
    Choosing,
    /// A round of pricing, or only a few steps to follow a turn of time.
    Pricing {
        descent: Descent,
        round: bool,
        turned: bool,
    },
    Passing(Box<Pass>),
}

/// The steps that L may have in the bound after this many rounds. Early bounds are coarse and cheap.
fn bound_steps(problem: &Problem, rounds: usize) -> usize {
    problem.tasks.len().saturating_mul(16 << (2 * rounds.min(5)))
}

pub(super) fn most_steps(settings: &Settings, room: usize) -> usize {
    (room / BYTES_PER_STEP).min(settings.most_steps).max(2)
}

impl Worker for Prover {
    fn step(
        &mut self,
        site: &Site,
        standing: &mut Standing,
        room: usize,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        match &mut self.priced {
            None => self.priced = Some(Box::new(Priced::new(self.second, site, standing, room, stop)?)),
            Some(priced) => priced.step(site, standing, room, stop)?,
        }
        Ok(())
    }
}

impl Priced {
    /// The first prover starts from the prices of the preemptive relaxation, which often need no tuning.
    fn new(
        second: bool,
        site: &Site,
        standing: &mut Standing,
        room: usize,
        stop: &mut Stop,
    ) -> Result<Self, Halt> {
        let began = stop.work();
        let problem = &site.forwards;
        let tuner = match &standing.tuner {
            Some(tuner) => Tuner::clone(tuner),
            None => Tuner::new(problem, stop)?,
        };
        let steps = bound_steps(problem, 0).min(most_steps(site.settings, room));
        let prices = Arc::new(Prices::new(problem, &tuner, steps, stop)?);
        standing.prove_by(problem, &prices, problem.round_down(prices.bound));
        Ok(Self {
            second,
            gain: tuner.typical as i64,
            pass_gain: 0,
            tuner,
            prices,
            guide: Guide::default(),
            mirrored: false,
            activity: Activity::Choosing,
            spent: 0,
            rounds: if second { 3 } else { 0 },
            width: standing.width / 8,
            iterations: FIRST_ITERATIONS,
            round_work: 2 * (stop.work() - began),
            pass_work: 0,
            passed: false,
        })
    }

    fn step(
        &mut self,
        site: &Site,
        standing: &mut Standing,
        room: usize,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        if matches!(self.activity, Activity::Choosing) {
            (self.activity, self.spent) = (self.choose(site, standing, most_steps(site.settings, room)), 0);
        }
        let (began, problem, held) = (stop.work(), site.problem(self.mirrored), self.bytes());
        let over = match &mut self.activity {
            Activity::Choosing => false,
            Activity::Pricing { descent, .. } => {
                self.tuner.step(problem, descent, stop).map(|()| descent.is_over())?
            }
            Activity::Passing(pass) => {
                let context =
                    Context { problem, prices: &self.prices, guide: &self.guide, settings: site.settings };
                let room = room.saturating_sub(held - pass.bytes());
                !pass.resume(context, standing.value, room, stop, |_| ())?
            }
        };
        self.spent += stop.work() - began;
        if over {
            match std::mem::replace(&mut self.activity, Activity::Choosing) {
                Activity::Choosing => {}
                Activity::Pricing { descent, round, turned } => {
                    let began = stop.work();
                    let steps = bound_steps(problem, self.rounds).min(most_steps(site.settings, room));
                    let prices = Arc::new(Prices::new(problem, &self.tuner, steps, stop)?);
                    standing.prove_by(problem, &prices, problem.round_down(prices.bound));
                    if !self.second {
                        standing.tuner = Some(Arc::new(self.tuner.clone()));
                    }
                    if round {
                        self.gain = (self.prices.bound - prices.bound).abs();
                        self.round_work = self.spent + stop.work() - began;
                    }
                    // Tuned prices rank states better even where they bound no better.
                    if turned || prices.bound < self.prices.bound + self.tuner.typical as i64 / 16 {
                        self.prices = prices;
                    }
                    self.guide = descent.into_guide();
                }
                Activity::Passing(pass) => {
                    standing.offer(problem, pass.best_order());
                    standing.prove_by(problem, &self.prices, pass.bound(problem));
                    self.pass_gain = self.prices.bound - pass.bound(problem);
                    let expected = self.pass_work.saturating_mul(2);
                    // A pass that cost little more than the last was full in few layers, so the width can leap.
                    if self.spent < expected {
                        self.width = self.width.saturating_mul(2);
                    }
                    (self.pass_work, self.passed) = (self.spent.max(expected), true);
                }
            }
        }
        Ok(())
    }

    fn choose(&mut self, site: &Site, standing: &mut Standing, most_steps: usize) -> Activity {
        let tasks = site.forwards.tasks.len();
        let costly = self.passed && self.pass_work / tasks as u64 >= site.settings.turn_from;
        let mirrored = if standing.paired { self.second } else { self.mirrored != costly };
        let newer = standing.tuner.as_ref().filter(|newest| newest.iterations() > self.tuner.iterations());
        let turned = mirrored != self.mirrored || (self.passed && newer.is_some());
        let round = !self.second && self.should_price(&site.forwards);
        if let Some(newer) = newer {
            self.tuner = Tuner::clone(newer);
        }
        if turned {
            (self.mirrored, self.passed) = (mirrored, false);
        }
        if round || turned {
            let iterations = if round { self.iterations } else { 2 * FIRST_ITERATIONS };
            if round {
                self.rounds += 1;
                self.iterations = self.iterations.saturating_mul(5) / 2;
            }
            let descent = self.tuner.descent(iterations, (tasks * (8 + 4 * self.rounds)).min(most_steps));
            return Activity::Pricing { descent, round, turned };
        }
        self.width = self.width.saturating_mul(4).clamp(site.settings.first_width, MOST_WIDTH);
        standing.width = standing.width.max(self.width);
        let problem = site.problem(self.mirrored);
        let context = Context { problem, prices: &self.prices, guide: &self.guide, settings: site.settings };
        Activity::Passing(Box::new(Pass::new(context, self.width, standing.order.len())))
    }

    /// Pricing keeps up with the passes while it gains much, or enough to bring the bound below the
    /// next value that a schedule can have. After that it gets a small share.
    fn should_price(&self, problem: &Problem) -> bool {
        // Such a pass went far before its first cut, so the next may well be whole, whatever the prices.
        if self.rounds == 1 && self.pass_gain > self.gain.max(8 * self.tuner.typical as i64) {
            return self.round_work <= self.pass_work / 4;
        }
        let pays = self.rounds < 2
            || self.gain > self.tuner.typical as i64 / 16
            || 2 * self.gain > self.prices.bound % problem.unit;
        self.round_work <= if pays { self.pass_work } else { self.pass_work / 16 }
    }

    fn bytes(&self) -> usize {
        let pass = if let Activity::Passing(pass) = &self.activity { pass.bytes() } else { 0 };
        pass + 2 * self.tuner.bytes() + self.prices.bytes() + self.guide.bytes()
    }
}
