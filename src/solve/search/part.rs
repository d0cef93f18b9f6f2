//! The search on one independent stretch of time: it takes turns at pricing and at wider passes.

use super::bound::{Guide, ONE, Prices, Tuner};
use super::dive::dive;
use super::pass::{Aim, pass};
use super::problem::Problem;
use super::{Settings, knob};
use crate::model::Placement;
use crate::solve::{Halt, Stop};

/// A step of L takes this many bytes at the worst moment, with the limit passed and vectors growing.
const BYTES_PER_STEP: usize = 256;

pub(super) struct Part {
    problem: Problem,
    /// The best schedule's tasks, in order of start.
    order: Vec<u32>,
    bound: usize,
    /// Absent before the first step and after the last.
    effort: Option<Box<Effort>>,
    out_of_memory: bool,
}

struct Effort {
    tuner: Tuner,
    prices: Prices,
    guide: Guide,
    /// Rounds of pricing so far, and what the last one took off the bound.
    rounds: u32,
    gain: i64,
    width: usize,
    /// The work of the last round and of the last pass.
    round_work: u64,
    pass_work: u64,
}

impl Part {
    pub fn new(problem: Problem) -> Self {
        Self {
            order: dive(&problem),
            bound: problem.tasks.len(),
            problem,
            effort: None,
            out_of_memory: false,
        }
    }

    pub fn throughput(&self) -> usize {
        self.order.len()
    }

    pub fn bound(&self) -> usize {
        self.bound
    }

    pub fn placements(&self) -> Vec<Placement> {
        self.problem.place(&self.order)
    }

    /// Whether a further step could narrow the gap.
    pub fn is_open(&self) -> bool {
        self.throughput() < self.bound && !self.out_of_memory
    }

    /// The memory held between steps.
    pub fn bytes(&self) -> usize {
        self.effort.as_ref().map_or(0, |effort| effort.bytes())
    }

    /// Makes one round of pricing or one pass, within `room` bytes.
    pub fn step(&mut self, settings: &Settings, room: usize, stop: &mut Stop) -> Result<(), Halt> {
        let problem = &self.problem;
        let most_steps = (room / BYTES_PER_STEP).min(settings.most_steps).max(2);
        let (began, clock) = (stop.work(), std::time::Instant::now());
        let effort = match &mut self.effort {
            None => self.effort.insert(Box::new(Effort::new(problem, settings, most_steps, stop)?)),
            Some(effort) if effort.should_price() => {
                effort.price(problem, most_steps, stop)?;
                effort
            }
            Some(effort) => {
                let aim = Aim {
                    beat: self.order.len(),
                    width: effort.width,
                    bytes: room.saturating_sub(effort.bytes()),
                };
                match pass(problem, &effort.prices, &effort.guide, settings, aim, stop) {
                    Ok(passed) => {
                        self.bound = self.bound.min(passed.bound);
                        if passed.order.len() > self.order.len() {
                            self.order = passed.order;
                        }
                    }
                    Err(Halt::Memory) => self.out_of_memory = true,
                    Err(halt) => return Err(halt),
                }
                effort.widen(stop.work() - began);
                effort
            }
        };
        self.bound = self.bound.min((effort.prices.bound / ONE) as usize);
        if knob("log", 0.0) > 0.0 {
            eprintln!(
                "n={} round {} lp={:.3} bytes={} nextw={} best={} bound={} {:?} {}",
                problem.tasks.len(),
                effort.rounds,
                effort.prices.bound as f64 / ONE as f64,
                effort.prices.bytes(),
                effort.width,
                self.order.len(),
                self.bound,
                clock.elapsed(),
                stop.work() - began
            );
        }
        if !self.is_open() {
            self.effort = None;
        }
        Ok(())
    }
}

impl Effort {
    fn new(problem: &Problem, settings: &Settings, most_steps: usize, stop: &mut Stop) -> Result<Self, Halt> {
        let began = stop.work();
        let tuner = Tuner::new(problem, stop)?;
        let prices = Prices::new(
            problem,
            &tuner,
            (knob("s0", 16.0) as usize * problem.tasks.len()).min(most_steps),
            stop,
        )?;
        let round_work = (stop.work() - began) * knob("first", 2.0) as u64;
        Ok(Self {
            tuner,
            prices,
            guide: Guide::default(),
            rounds: 0,
            gain: ONE,
            width: settings.first_width,
            round_work,
            pass_work: 0,
        })
    }

    /// Pricing and passes cost about the same while pricing pays: while it gains much, or enough to
    /// bring the bound below the next whole number.
    fn should_price(&self) -> bool {
        if knob("nopass", 0.0) > 0.0 {
            return true;
        }
        let pays = self.rounds < 2 || self.gain > ONE / 16 || 2 * self.gain > self.prices.bound % ONE;
        self.round_work.saturating_mul(if pays {
            knob("pay", 10.0) as u64
        } else {
            knob("nopay", 160.0) as u64
        }) <= self.pass_work.saturating_mul(10)
    }

    fn price(&mut self, problem: &Problem, most_steps: usize, stop: &mut Stop) -> Result<(), Halt> {
        let began = stop.work();
        self.rounds += 1;
        let (n, rounds) = (problem.tasks.len(), self.rounds.min(12));
        let iterations = (knob("it", 8.0) * knob("itg", 2.5).powi(rounds as i32)) as usize;
        self.guide = self.tuner.run(
            problem,
            iterations,
            (n * (knob("ts0", 8.0) + knob("ts", 4.0) * rounds as f64) as usize).min(most_steps),
            stop,
        )?;
        let prices = Prices::new(
            problem,
            &self.tuner,
            n.saturating_mul((knob("s0", 16.0) as usize) << (2 * rounds.min(5))).min(most_steps),
            stop,
        )?;
        self.gain = (self.prices.bound - prices.bound).abs();
        if prices.bound < self.prices.bound {
            self.prices = prices;
        }
        self.round_work = stop.work() - began;
        Ok(())
    }

    /// A pass that cost little more than the last was full in few layers, so the width can leap.
    fn widen(&mut self, work: u64) {
        let factor = if work < 2 * self.pass_work { 8 } else { 4 };
        self.width = self.width.saturating_mul(factor).min(1 << 28);
        self.pass_work = work.max(self.pass_work.saturating_mul(2));
    }

    fn bytes(&self) -> usize {
        self.tuner.bytes() + self.prices.bytes() + self.guide.bytes()
    }
}
