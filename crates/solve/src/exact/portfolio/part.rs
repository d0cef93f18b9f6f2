//! One independent part: what is known of it, and the workers that improve on that.

use model::{Placement, Weight};

use super::beam_worker::BeamWorker;
use super::decomposition::Decomposition;
use super::preemptive::Preemptive;
use crate::exact::heuristics::admm::Admm;
use crate::exact::heuristics::greedy::greedy;
use crate::exact::presolve::Problem;
use crate::exact::settings::Settings;
use crate::exact::worker::{Best, Subproblem, Worker};
use crate::{Halt, Stop};

/// A turn lasts this fraction of the work that its part has had, so that news travels soon enough.
const TURNS: u64 = 64;
/// Nor is it shorter than this, or than this for each task, which pays for bringing a part into the cache.
const SHORTEST_TURN: u64 = 20_000;
const TURN_PER_TASK: u64 = 200;
/// While the beam searches are doing well, an ADMM heuristic's turn is this fraction of a beam worker's.
const MINOR_SHARE: u64 = 16;
/// An ADMM heuristic has stalled once its part has had this many times the work at its last success.
const STALE: u64 = 3;
/// With so few sizes the beam searches mostly win, so the preemptive relaxation comes only with the second beam worker.
const FEW_SIZES: usize = 8;

pub struct Part {
    pub subproblem: Subproblem,
    pub best: Best,
    /// Empty before the first turn and after the last.
    workers: Vec<Member>,
    work: u64,
    /// If the best schedule is an ADMM heuristic's: the work that the part had had by then.
    admm_leads_at: Option<u64>,
    /// Whether it has had the preemptive relaxation.
    had_preemptive: bool,
    /// The memory in which a beam search did not fit, while the part waits for more.
    pub starved_at: Option<usize>,
}

/// What decides a worker's share of the work. A preemptive relaxation counts as a beam worker.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    BeamWorker,
    Admm,
    Decomposition,
}

struct Member {
    worker: Box<dyn Worker>,
    role: Role,
    /// The work granted and not yet done. A long step leaves a debt.
    credit: i64,
    /// Whether it is the decomposition that last lowered the bound.
    leads: bool,
}

/// A stretch of one worker's steps. It reads nothing that another turn of its round writes.
pub struct Turn<'a> {
    worker: &'a mut dyn Worker,
    subproblem: &'a Subproblem,
    best: Best,
    pub work: u64,
    room: usize,
    alone: bool,
}

/// How a turn went.
pub struct TurnResult {
    best: Best,
    pub work: u64,
    pub halt: Option<Halt>,
}

impl Turn<'_> {
    pub fn run(mut self, mut stop: Stop) -> TurnResult {
        let before = (self.best.value, self.best.bound);
        let mut halt = None;
        while halt.is_none()
            && stop.work() < self.work
            && self.best.is_open()
            && !self.worker.is_done(&self.best)
        {
            halt = self.worker.step(self.subproblem, &mut self.best, self.room, &mut stop).err();
            // The goal may be met, and no other turn is left waiting.
            if self.alone && before != (self.best.value, self.best.bound) {
                break;
            }
        }
        TurnResult { best: self.best, work: stop.work(), halt }
    }
}

impl Part {
    pub fn new(problem: Problem, settings: &'static Settings) -> Self {
        let best = Best::new(&problem, greedy(&problem));
        let subproblem = Subproblem::new(problem, settings);
        Self {
            subproblem,
            best,
            workers: Vec::new(),
            work: 0,
            admm_leads_at: None,
            had_preemptive: false,
            starved_at: None,
        }
    }

    /// The best schedule's value and the bound, in the instance's terms.
    pub fn range(&self) -> (Weight, Weight) {
        let problem = &self.subproblem.forwards;
        (problem.outer(self.best.value), problem.outer(self.best.bound))
    }

    /// The best schedule.
    pub fn placements(&self) -> impl IntoIterator<Item = Placement> {
        self.subproblem.forwards.place(&self.best.incumbent)
    }

    pub fn tasks(&self) -> usize {
        self.subproblem.forwards.tasks.len()
    }

    /// The work after which it counts as hard.
    fn hard_from(&self) -> u64 {
        (self.tasks() as u64 / 5000).max(1) * self.subproblem.settings.portfolio_from
    }

    /// Hires the workers that the part needs by now and has `room` for, and says how many there are.
    /// Most parts are soon proved by one beam worker. The others get two of each.
    pub fn workers(&mut self, room: usize) -> usize {
        let member = |worker, role| Member { worker, role, credit: 0, leads: false };
        if self.workers.is_empty() {
            self.best.paired = false;
            self.workers.push(member(Box::<BeamWorker>::default(), Role::BeamWorker));
        }
        let is_hard = self.work >= self.hard_from() && self.best.subgradient.is_some();
        if !self.best.paired && is_hard && room / 8 >= Admm::bytes(&self.subproblem.forwards) {
            self.best.paired = true;
            self.workers.push(member(Box::new(Admm::new(true)), Role::Admm));
            self.workers.push(member(Box::new(BeamWorker::backward()), Role::BeamWorker));
            self.workers.push(member(Box::new(Admm::new(false)), Role::Admm));
            let decompositions = [false, true]
                .map(|drops_negligible| Decomposition::new(&self.subproblem, &self.best, drops_negligible));
            self.workers.extend(
                decompositions
                    .into_iter()
                    .flatten()
                    .map(|decomposition| member(Box::new(decomposition), Role::Decomposition)),
            );
        }
        let is_due = self.best.paired || self.subproblem.forwards.sizes.len() > FEW_SIZES;
        if !self.had_preemptive
            && is_due
            && self.work >= self.subproblem.settings.preemptive_from
            && Preemptive::suits(&self.subproblem.forwards)
        {
            self.had_preemptive = true;
            self.workers.push(member(Box::<Preemptive>::default(), Role::BeamWorker));
        }
        self.workers.retain(|member| !member.worker.is_done(&self.best));
        self.workers.len()
    }

    /// One turn for each worker, within `room` bytes in all.
    pub fn turns(&mut self, room: usize) -> impl Iterator<Item = Turn<'_>> {
        let (subproblem, best, alone) = (&self.subproblem, &self.best, self.workers.len() == 1);
        let work =
            (self.work / TURNS).max(SHORTEST_TURN).max(TURN_PER_TASK * self.tasks().min(20_000) as u64);
        // A lone worker's turn ends with its first result. If it paused sooner, a thousand parts could
        // each be halfway through a beam search when a few finished ones would have met the goal.
        let to_result = (2 * self.work).min(self.hard_from().saturating_sub(self.work));
        let work = if alone && self.work >= subproblem.settings.preemptive_from {
            work.max(to_result)
        } else {
            work
        };
        let work = work.min(subproblem.settings.longest_turn);
        let gap = best.bound - best.value;
        // The side that found the best schedule gets more time, but a last unit of gap is for the beam workers.
        let far = gap > (2 * subproblem.forwards.unit).max(best.bound / 200);
        let count = |role| self.workers.iter().filter(|member| member.role == role).count();
        let (admms, decompositions) = (count(Role::Admm), count(Role::Decomposition));
        // With few machines a wide gap is more often the bound's fault, so there a success wears off.
        let is_loose = far && decompositions > 0;
        let admm_leads = self.admm_leads_at.is_some_and(|at| !is_loose || self.work / STALE <= at);
        let admms_work = match (admm_leads, far) {
            (false, true) if is_loose => work / 4,
            (false, false) => work / MINOR_SHARE,
            _ => work,
        };
        let beam_work = if admm_leads && gap > subproblem.forwards.unit { work / 3 } else { work };
        let room = room.saturating_sub(admms * Admm::bytes(&subproblem.forwards));
        let room = room / (self.workers.len() - admms);
        self.workers.iter_mut().map(move |member| {
            let granted = match member.role {
                Role::BeamWorker => beam_work,
                Role::Admm => admms_work,
                // As much as both beam workers, but a second decomposition must first show that it is the better one.
                Role::Decomposition if member.leads => 2 * work,
                Role::Decomposition if decompositions > 1 => beam_work / 2,
                Role::Decomposition => 2 * beam_work,
            };
            member.credit = if alone { 0 } else { member.credit } + granted as i64;
            let work = member.credit.max(0) as u64;
            Turn { worker: member.worker.as_mut(), subproblem, best: best.clone(), work, room, alone }
        })
    }

    /// Takes the outcomes of its turns from `played`, in the order of its workers.
    pub fn settle(&mut self, result: &mut impl Iterator<Item = TurnResult>, room: usize, keep_proof: bool) {
        let mut leader = None;
        for ((at, member), result) in self.workers.iter_mut().enumerate().zip(result) {
            if member.role == Role::Decomposition && result.best.bound < self.best.bound {
                leader = Some(at);
            }
            if result.best.value > self.best.value {
                self.admm_leads_at = (member.role == Role::Admm).then_some(self.work);
            }
            self.best.merge(result.best);
            self.work += result.work;
            member.credit -= result.work as i64;
            if result.halt == Some(Halt::Memory) {
                self.starved_at = Some(room);
            }
        }
        if let Some(leader) = leader {
            self.workers.iter_mut().enumerate().for_each(|(at, member)| member.leads = at == leader);
        }
        if self.starved_at.is_some() || !self.best.is_open() {
            self.drop_workers(keep_proof);
        }
    }

    /// Frees what the workers hold.
    pub fn drop_workers(&mut self, keep_proof: bool) {
        self.workers = Vec::new();
        self.best.forget(keep_proof);
    }
}
