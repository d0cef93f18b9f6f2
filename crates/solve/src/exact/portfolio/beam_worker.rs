//! Takes turns at tuning the prices and at running a beam search. Both grow geometrically, so the last
//! round of pricing and the last beam search cost about as much as all before them.

use std::sync::Arc;

use crate::exact::beam::{BeamSearch, Context, Schedules};
use crate::exact::bounds::lagrangian::{Descent, Guide, Prices, Subgradient};
use crate::exact::presolve::Problem;
use crate::exact::worker::{Best, Worker};
use crate::{Halt, Stop};

/// A step of L takes 20 bytes. L may pass its limit on steps, and the last L is held beside the next.
const BYTES_PER_STEP: usize = 64;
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
    pub const BACKWARD: Self = Self { second: true, priced: None };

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
    /// None between two activities.
    activity: Option<Activity>,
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
    /// A round of pricing, or only a few steps to follow a turn of time.
    Pricing {
        descent: Descent,
        round: bool,
        turned: bool,
    },
    Searching(Box<BeamSearch<Schedules>>),
}

/// The steps that L may have within `room` bytes, if it is to have this many for each task.
pub fn steps_of_path(problem: &Problem, per_task: usize, room: usize) -> usize {
    let most = (room / BYTES_PER_STEP).min(problem.settings.most_steps).max(2);
    problem.tasks.len().saturating_mul(per_task).min(most)
}

impl Worker for BeamWorker {
    fn step(&mut self, problem: &Problem, best: &mut Best, room: usize, stop: &mut Stop) -> Result<(), Halt> {
        match &mut self.priced {
            None => self.priced = Some(Box::new(Priced::new(self.second, problem, best, room, stop)?)),
            Some(priced) => priced.step(problem, best, room, stop)?,
        }
        Ok(())
    }
}

impl Priced {
    /// The first beam worker starts from the prices of the fractional relaxation, which often need no tuning.
    fn new(
        second: bool,
        problem: &Problem,
        best: &mut Best,
        room: usize,
        stop: &mut Stop,
    ) -> Result<Self, Halt> {
        let began = stop.work();
        let subgradient = match &best.subgradient {
            Some(subgradient) => Subgradient::clone(subgradient),
            None => Subgradient::new(problem, stop)?,
        };
        let steps = steps_of_path(problem, problem.settings.bound_steps, room);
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
            activity: None,
            spent: 0,
            // The first worker has been through the coarse rounds and the narrow searches.
            rounds: if second { 3 } else { 0 },
            width: best.width / 8,
            iterations: problem.settings.first_iterations,
            round_work: 2 * (stop.work() - began),
            search_work: 0,
            searched: false,
        })
    }

    fn step(&mut self, part: &Problem, best: &mut Best, room: usize, stop: &mut Stop) -> Result<(), Halt> {
        let mut activity = self.activity.take().unwrap_or_else(|| self.choose(part, best, room));
        let (began, problem) = (stop.work(), part.facing(self.mirrored));
        let over = match &mut activity {
            Activity::Pricing { descent, .. } => {
                self.subgradient.step(problem, descent, stop).map(|()| descent.is_over())?
            }
            Activity::Searching(search) => {
                search.beat = best.value;
                !search.resume(self.context(part), room.saturating_sub(self.bytes()), stop, |_| ())?
            }
        };
        self.spent += stop.work() - began;
        match activity {
            _ if !over => self.activity = Some(activity),
            Activity::Pricing { descent, round, turned } => {
                let began = stop.work();
                // Early bounds are coarse and cheap.
                let steps =
                    steps_of_path(problem, problem.settings.bound_steps << (2 * self.rounds.min(5)), room);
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
                if turned || prices.bound < self.prices.bound + self.small_gain(problem) {
                    self.prices = prices;
                }
                self.guide = descent.into_guide();
            }
            Activity::Searching(search) => {
                best.offer(problem, search.best_order());
                best.prove_by(problem, &self.prices, search.bound());
                self.search_gain = self.prices.bound - search.bound();
                let expected = self.search_work.saturating_mul(2);
                // A search that cost little more than the last was full in few layers, so the width can leap.
                if self.spent < expected {
                    self.width = self.width.saturating_mul(2);
                }
                (self.search_work, self.searched) = (self.spent.max(expected), true);
            }
        }
        Ok(())
    }

    fn choose(&mut self, part: &Problem, best: &mut Best, room: usize) -> Activity {
        let settings = &*part.settings;
        let costly = self.searched && self.search_work / part.tasks.len() as u64 >= settings.reverse_from;
        let mirrored = if best.paired { self.second } else { self.mirrored != costly };
        let newer = best.subgradient.as_ref().filter(|new| new.iterations() > self.subgradient.iterations());
        let turned = mirrored != self.mirrored || (self.searched && newer.is_some());
        let round = !self.second && self.should_price(part);
        if let Some(newer) = newer {
            self.subgradient = Subgradient::clone(newer);
        }
        if turned {
            (self.mirrored, self.searched) = (mirrored, false);
        }
        self.spent = 0;
        if round || turned {
            let iterations = if round { self.iterations } else { 2 * settings.first_iterations };
            if round {
                self.rounds += 1;
                self.iterations = (self.iterations as f64 * settings.iteration_growth) as usize;
            }
            let steps = steps_of_path(part, settings.descent_steps * (2 + self.rounds) / 2, room);
            return Activity::Pricing {
                descent: self.subgradient.descent(part, iterations, steps),
                round,
                turned,
            };
        }
        self.width = self.width.saturating_mul(settings.width_growth).clamp(settings.first_width, MOST_WIDTH);
        best.width = best.width.max(self.width);
        let search = Schedules::search(self.context(part), best.value, self.width, best.incumbent.len());
        Activity::Searching(Box::new(search))
    }

    fn context<'a>(&'a self, part: &'a Problem) -> Context<'a> {
        Context { problem: part.facing(self.mirrored), prices: &self.prices, guide: &self.guide }
    }

    /// Pricing keeps up with the beam searches while it gains much, or enough to bring the bound below the
    /// next value that a schedule can have. After that it gets a small share.
    fn should_price(&self, problem: &Problem) -> bool {
        // Such a search went far before its first cut, so the next may well be exact, whatever the prices.
        let far = i64::from(problem.settings.pricing_waits_from) * self.subgradient.typical as i64;
        if self.rounds == 1 && self.search_gain > self.gain.max(far) {
            return self.round_work <= self.search_work / 4;
        }
        let pays = self.rounds < 2
            || self.gain > self.small_gain(problem)
            || 2 * self.gain > self.prices.bound % problem.unit;
        self.round_work <= self.search_work / if pays { 1 } else { problem.settings.pricing_share_one_in }
    }

    /// A change of the bound that is too small to matter.
    fn small_gain(&self, problem: &Problem) -> i64 {
        self.subgradient.typical as i64 / i64::from(problem.settings.pricing_stalls_one_in)
    }

    fn bytes(&self) -> usize {
        let search = if let Some(Activity::Searching(search)) = &self.activity { search.bytes() } else { 0 };
        search + 2 * self.subgradient.bytes() + self.prices.bytes() + self.guide.bytes()
    }
}
