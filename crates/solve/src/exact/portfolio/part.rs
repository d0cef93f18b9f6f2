//! One independent part: what is known of it, and the workers that improve on that.

use model::{Placement, Weight};

use super::beam_worker::BeamWorker;
use super::decomposition::Decomposition;
use super::preemptive::Preemptive;
use crate::exact::heuristics::admm::Admm;
use crate::exact::heuristics::greedy::greedy;
use crate::exact::presolve::Problem;
use crate::exact::worker::{Best, Worker};
use crate::{Halt, Stop};

pub struct Part {
    pub problem: Problem,
    pub best: Best,
    /// Empty before the first turn and after the last.
    workers: Vec<Member>,
    work: u64,
    /// If the best schedule is an ADMM heuristic's: the work that the part had had by then.
    admm_found_at: Option<u64>,
    /// Whether it has had the preemptive relaxation.
    had_preemptive: bool,
    /// The memory in which a beam search did not fit, while the part waits for more.
    pub starved_at: Option<usize>,
}

/// What decides a worker's share of the work. The preemptive relaxation counts as a beam worker.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Beam,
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
    /// What it knew at the end of its turn, the work that it did, and what halted it.
    result: Option<(Best, u64, Option<Halt>)>,
}

/// A stretch of one worker's steps. It reads nothing that another turn of its round writes.
pub struct Turn<'a> {
    member: &'a mut Member,
    problem: &'a Problem,
    best: &'a Best,
    pub work: u64,
    room: usize,
    alone: bool,
}

impl Turn<'_> {
    pub fn run(self, mut stop: Stop) {
        let (worker, mut best, mut halt) = (&mut self.member.worker, self.best.clone(), None);
        while halt.is_none()
            && stop.work() < self.work
            && best.is_open()
            && !worker.is_done(self.problem, &best)
        {
            halt = worker.step(self.problem, &mut best, self.room, &mut stop).err();
            // The goal may be met, and no other turn is left waiting.
            if self.alone && (self.best.value, self.best.bound) != (best.value, best.bound) {
                break;
            }
        }
        self.member.result = Some((best, stop.work(), halt));
    }
}

impl Part {
    pub fn new(problem: Problem) -> Self {
        Self {
            best: Best::new(&problem, greedy(&problem)),
            problem,
            workers: Vec::new(),
            work: 0,
            admm_found_at: None,
            had_preemptive: false,
            starved_at: None,
        }
    }

    pub fn range(&self) -> (Weight, Weight) {
        self.best.range(&self.problem)
    }

    pub fn tasks(&self) -> usize {
        self.problem.tasks.len()
    }

    /// The work after which it counts as hard.
    fn hard_from(&self) -> u64 {
        let settings = &self.problem.settings;
        settings.portfolio_from.saturating_mul((self.tasks() / settings.portfolio_windows).max(1) as u64)
    }

    fn add(&mut self, worker: impl Worker + 'static, role: Role) {
        self.workers.push(Member { worker: Box::new(worker), role, credit: 0, leads: false, result: None });
    }

    /// Adds the workers that the part needs by now and has `room` for, and says how many there are.
    /// Most parts are soon proved by one beam worker. The others get two of each sort.
    pub fn update_workers(&mut self, room: usize) -> usize {
        if self.workers.is_empty() {
            self.best.paired = false;
            self.add(BeamWorker::default(), Role::Beam);
        }
        let is_hard = self.work >= self.hard_from() && self.best.subgradient.is_some();
        if !self.best.paired && is_hard && room / 8 >= Admm::bytes(&self.problem) {
            self.best.paired = true;
            self.add(Admm::new(&self.problem, true), Role::Admm);
            self.add(BeamWorker::BACKWARD, Role::Beam);
            self.add(Admm::new(&self.problem, false), Role::Admm);
            for drops_negligible in [false, true] {
                if let Some(worker) = Decomposition::new(&self.problem, &self.best, drops_negligible) {
                    self.add(worker, Role::Decomposition);
                }
            }
        }
        let (problem, settings) = (&self.problem, &self.problem.settings);
        let is_due = self.best.paired || problem.sizes.len() > settings.preemptive_few_sizes;
        if !self.had_preemptive
            && is_due
            && self.work >= settings.preemptive_from
            && Preemptive::suits(problem)
        {
            self.had_preemptive = true;
            self.add(Preemptive::default(), Role::Beam);
        }
        self.workers.retain(|member| !member.worker.is_done(&self.problem, &self.best));
        self.workers.len()
    }

    /// One turn for each worker, within `room` bytes in all.
    pub fn turns(&mut self, room: usize) -> impl Iterator<Item = Turn<'_>> {
        let (problem, best, alone) = (&self.problem, &self.best, self.workers.len() == 1);
        let settings = &*problem.settings;
        let for_cache = settings.turn_per_window * self.tasks().min(settings.turn_windows) as u64;
        let work = (self.work / settings.turn_one_in).max(settings.shortest_turn).max(for_cache);
        // A lone worker's turn ends with its first result. If it paused sooner, a thousand parts could
        // each be halfway through a beam search when a few finished ones would have met the goal.
        let to_result = (2 * self.work).min(self.hard_from().saturating_sub(self.work));
        let work = if alone && self.work >= settings.preemptive_from { work.max(to_result) } else { work };
        let is_wide = best.has_wide_gap(problem, settings.wide_gap_one_in);
        let count = |role| self.workers.iter().filter(|member| member.role == role).count();
        let (heuristics, decompositions) = (count(Role::Admm), count(Role::Decomposition));
        // With few machines a wide gap is more often the bound's fault, so there a success wears off.
        let is_loose = is_wide && decompositions > 0;
        let admm_leads =
            self.admm_found_at.is_some_and(|at| !is_loose || self.work / settings.admm_stalls_after <= at);
        let admm_work = match (admm_leads, is_wide) {
            (false, true) if is_loose => work / settings.admm_loose_share_one_in,
            (false, false) => work / settings.admm_share_one_in,
            _ => work,
        };
        // The side that found the incumbent gets more work, but a last unit of gap is for the beam workers.
        let beam_yields = admm_leads && best.bound - best.value > problem.unit;
        let beam_work = if beam_yields { work / settings.beam_share_one_in } else { work };
        let room = room.saturating_sub(heuristics * Admm::bytes(problem)) / (self.workers.len() - heuristics);
        self.workers.iter_mut().map(move |member| {
            let granted = match member.role {
                Role::Beam => beam_work,
                Role::Admm => admm_work,
                // Of two decompositions, one must first show that it is the better one.
                Role::Decomposition if member.leads => work * settings.decomposition_share,
                Role::Decomposition if decompositions > 1 => beam_work / settings.decomposition_share,
                Role::Decomposition => beam_work * settings.decomposition_share,
            };
            member.credit = if alone { 0 } else { member.credit } + granted as i64;
            Turn { work: member.credit.max(0) as u64, member, problem, best, room, alone }
        })
    }

    /// Merges what the turns found, in the order of the workers. Returns their work, and what is to end the
    /// search.
    pub fn settle(&mut self, room: usize, keep_proof: bool) -> (u64, Option<Halt>) {
        let (before, mut leader, mut end) = (self.work, None, None);
        for (at, member) in self.workers.iter_mut().enumerate() {
            let Some((best, work, halt)) = member.result.take() else { continue };
            if member.role == Role::Decomposition && best.bound < self.best.bound {
                leader = Some(at);
            }
            if best.value > self.best.value {
                self.admm_found_at = (member.role == Role::Admm).then_some(self.work);
            }
            self.best.merge(best);
            self.work += work;
            member.credit -= work as i64;
            match halt {
                Some(Halt::Memory) => self.starved_at = Some(room),
                _ => end = end.or(halt),
            }
        }
        if let Some(leader) = leader {
            self.workers.iter_mut().enumerate().for_each(|(at, member)| member.leads = at == leader);
        }
        if self.starved_at.is_some() || !self.best.is_open() {
            self.drop_workers(keep_proof);
        }
        (self.work - before, end)
    }

    /// Frees what the workers hold.
    pub fn drop_workers(&mut self, keep_proof: bool) {
        self.workers = Vec::new();
        self.best.forget(keep_proof);
    }
}

/// The incumbents of these parts, as one schedule.
pub fn placements<'a>(parts: impl Iterator<Item = &'a Part>) -> Vec<Placement> {
    parts.flat_map(|part| part.problem.place(&part.best.incumbent)).collect()
}
