//! Divides a part's work between pricing and passes. Both grow geometrically, so the last round and
//! the last pass cost about as much as all before them.

use super::Settings;
use super::bound::{Guide, ONE, Prices, Tuner};
use super::pass::{Aim, Passed, pass};
use super::problem::Problem;
use crate::solve::{Halt, Stop};

/// A step of L takes this many bytes at the worst moment, with the limit passed and vectors growing.
const BYTES_PER_STEP: usize = 256;
/// Each round of pricing makes 2.5 times the iterations of the last.
const FIRST_ITERATIONS: usize = 20;
/// The trail numbers its nodes in 32 bits.
const MOST_WIDTH: usize = 1 << 26;

pub(super) struct Effort {
    tuner: Tuner,
    prices: Prices,
    guide: Guide,
    /// Rounds of pricing so far, and by how much the last one moved the bound.
    rounds: usize,
    gain: i64,
    iterations: usize,
    width: usize,
    /// The work of the last round and of the last pass.
    round_work: u64,
    pass_work: u64,
    /// Whether a pass has run since time was last turned around.
    passed: bool,
}

/// The steps that L may have in the bound after this many rounds. Early bounds are coarse and cheap.
fn bound_steps(problem: &Problem, rounds: usize) -> usize {
    problem.tasks.len().saturating_mul(16 << (2 * rounds.min(5)))
}

fn most_steps(settings: &Settings, room: usize) -> usize {
    (room / BYTES_PER_STEP).min(settings.most_steps).max(2)
}

impl Effort {
    /// Starts from the prices of the preemptive relaxation, which often need no tuning.
    pub fn new(problem: &Problem, settings: &Settings, room: usize, stop: &mut Stop) -> Result<Self, Halt> {
        let began = stop.work();
        let tuner = Tuner::new(problem, stop)?;
        let prices =
            Prices::new(problem, &tuner, bound_steps(problem, 0).min(most_steps(settings, room)), stop)?;
        Ok(Self {
            tuner,
            prices,
            guide: Guide::default(),
            rounds: 0,
            gain: ONE,
            iterations: FIRST_ITERATIONS,
            width: settings.first_width,
            round_work: 2 * (stop.work() - began),
            pass_work: 0,
            passed: false,
        })
    }

    /// The bound that the prices prove by themselves.
    pub fn priced_bound(&self) -> usize {
        (self.prices.bound / ONE) as usize
    }

    /// Pricing keeps up with the passes while it gains much, or enough to bring the bound below the
    /// next whole number. After that it gets a small share.
    pub fn should_price(&self) -> bool {
        let pays = self.rounds < 2 || self.gain > ONE / 16 || 2 * self.gain > self.prices.bound % ONE;
        self.round_work <= if pays { self.pass_work } else { self.pass_work / 16 }
    }

    pub fn price(
        &mut self,
        problem: &Problem,
        settings: &Settings,
        room: usize,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        let prices = self.next_round(problem, most_steps(settings, room), stop)?;
        // Tuned prices rank states better even where they bound no better.
        if prices.bound < self.prices.bound + ONE / 16 {
            self.prices = prices;
        }
        Ok(())
    }

    /// An instance is often far easier from one end than from the other, so costly passes alternate.
    pub fn should_turn(&self, problem: &Problem, settings: &Settings) -> bool {
        self.passed && self.pass_work / problem.tasks.len() as u64 >= settings.turn_from
    }

    /// Prices the mirrored problem, given the old index of each of its tasks.
    pub fn turn(
        &mut self,
        old_index: &[u32],
        problem: &Problem,
        settings: &Settings,
        room: usize,
        stop: &mut Stop,
    ) -> Result<(), Halt> {
        self.passed = false;
        self.tuner.reorder(old_index);
        let most = most_steps(settings, room);
        self.prices = if self.should_price() {
            self.next_round(problem, most, stop)?
        } else {
            self.tune(problem, 2 * FIRST_ITERATIONS, most, stop)?
        };
        Ok(())
    }

    fn next_round(&mut self, problem: &Problem, most_steps: usize, stop: &mut Stop) -> Result<Prices, Halt> {
        let began = stop.work();
        self.rounds += 1;
        let prices = self.tune(problem, self.iterations, most_steps, stop)?;
        self.iterations = self.iterations.saturating_mul(5) / 2;
        self.gain = (self.prices.bound - prices.bound).abs();
        self.round_work = stop.work() - began;
        Ok(prices)
    }

    fn tune(
        &mut self,
        problem: &Problem,
        iterations: usize,
        most_steps: usize,
        stop: &mut Stop,
    ) -> Result<Prices, Halt> {
        let tuning_steps = problem.tasks.len() * (8 + 4 * self.rounds);
        self.guide = self.tuner.run(problem, iterations, tuning_steps.min(most_steps), stop)?;
        Prices::new(problem, &self.tuner, bound_steps(problem, self.rounds).min(most_steps), stop)
    }

    /// Runs the next pass, which looks for more than `beat` jobs.
    pub fn widen(
        &mut self,
        problem: &Problem,
        settings: &Settings,
        beat: usize,
        room: usize,
        stop: &mut Stop,
    ) -> Result<Passed, Halt> {
        let began = stop.work();
        let aim = Aim { beat, width: self.width, bytes: room.saturating_sub(self.bytes()) };
        let passed = pass(problem, &self.prices, &self.guide, settings, aim, stop)?;
        let (work, expected) = (stop.work() - began, self.pass_work.saturating_mul(2));
        // A pass that cost little more than the last was full in few layers, so the width can leap.
        self.width = self.width.saturating_mul(if work < expected { 8 } else { 4 }).min(MOST_WIDTH);
        self.pass_work = work.max(expected);
        self.passed = true;
        Ok(passed)
    }

    pub fn bytes(&self) -> usize {
        self.tuner.bytes() + self.prices.bytes() + self.guide.bytes()
    }
}
