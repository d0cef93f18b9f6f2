//! One independent part: what is known of it, and the workers that improve on that.

use super::Settings;
use super::dive::dive;
use super::negotiate::Negotiator;
use super::packer::Packer;
use super::problem::Problem;
use super::prover::Prover;
use super::slices::Slicer;
use super::worker::{Site, Standing, Worker};
use crate::{Halt, Stop};
use model::{Placement, Weight};

/// A turn lasts this fraction of the work that its part has had, so that news travels soon enough.
const TURNS: u64 = 64;
/// Nor is it shorter than this, or than this for each task, which pays for bringing a part into the cache.
const SHORTEST_TURN: u64 = 20_000;
const TURN_PER_TASK: u64 = 200;
/// While the passes are doing well, a negotiator's turn is this fraction of a prover's.
const MINOR_SHARE: u64 = 16;
/// A negotiator has stalled once its part has had this many times the work at its last success.
const STALE: u64 = 3;
/// With so few sizes the passes mostly win, so a packer comes only with the second prover.
const FEW_SIZES: usize = 8;

pub(super) struct Part {
    pub site: Site,
    pub standing: Standing,
    /// Empty before the first turn and after the last.
    staff: Vec<Hired>,
    work: u64,
    /// If the best schedule is a negotiator's: the work that the part had had by then.
    negotiated_at: Option<u64>,
    /// Whether it has had a packer.
    packed: bool,
    /// The memory in which a pass did not fit, while the part waits for more.
    pub starved_at: Option<usize>,
}

/// What decides a worker's share of the work. A packer counts as a prover.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Prover,
    Negotiator,
    Slicer,
}

struct Hired {
    worker: Box<dyn Worker>,
    role: Role,
    /// The work granted and not yet done. A long step leaves a debt.
    credit: i64,
    /// Whether it is the slicer that last lowered the bound.
    leads: bool,
}

/// A stretch of one worker's steps. It reads nothing that another turn of its round writes.
pub(super) struct Turn<'a> {
    worker: &'a mut dyn Worker,
    site: &'a Site,
    standing: Standing,
    pub work: u64,
    room: usize,
    alone: bool,
}

/// How a turn went.
pub(super) struct Played {
    standing: Standing,
    pub work: u64,
    pub halt: Option<Halt>,
}

impl Turn<'_> {
    pub fn play(mut self, mut stop: Stop) -> Played {
        let before = (self.standing.value, self.standing.bound);
        let mut halt = None;
        while halt.is_none()
            && stop.work() < self.work
            && self.standing.is_open()
            && !self.worker.is_done(&self.standing)
        {
            halt = self.worker.step(self.site, &mut self.standing, self.room, &mut stop).err();
            // The goal may be met, and no other turn is left waiting.
            if self.alone && before != (self.standing.value, self.standing.bound) {
                break;
            }
        }
        Played { standing: self.standing, work: stop.work(), halt }
    }
}

impl Part {
    pub fn new(problem: Problem, settings: &'static Settings) -> Self {
        let standing = Standing::new(&problem, dive(&problem));
        let site = Site::new(problem, settings);
        Self {
            site,
            standing,
            staff: Vec::new(),
            work: 0,
            negotiated_at: None,
            packed: false,
            starved_at: None,
        }
    }

    /// The best schedule's value and the bound, in the instance's terms.
    pub fn range(&self) -> (Weight, Weight) {
        let problem = &self.site.forwards;
        (problem.outer(self.standing.value), problem.outer(self.standing.bound))
    }

    /// The best schedule.
    pub fn placements(&self) -> impl IntoIterator<Item = Placement> {
        self.site.forwards.place(&self.standing.order)
    }

    pub fn tasks(&self) -> usize {
        self.site.forwards.tasks.len()
    }

    /// The work after which it counts as hard.
    fn hard_from(&self) -> u64 {
        (self.tasks() as u64 / 5000).max(1) * self.site.settings.hire_from
    }

    /// Hires the workers that the part needs by now and has `room` for, and says how many there are.
    /// Most parts are soon proved by one prover. The others get two of each.
    pub fn staff(&mut self, room: usize) -> usize {
        let hire = |worker, role| Hired { worker, role, credit: 0, leads: false };
        if self.staff.is_empty() {
            self.standing.paired = false;
            self.staff.push(hire(Box::<Prover>::default(), Role::Prover));
        }
        let is_hard = self.work >= self.hard_from() && self.standing.tuner.is_some();
        if !self.standing.paired && is_hard && room / 8 >= Negotiator::bytes(&self.site.forwards) {
            self.standing.paired = true;
            self.staff.push(hire(Box::new(Negotiator::new(true)), Role::Negotiator));
            self.staff.push(hire(Box::new(Prover::second()), Role::Prover));
            self.staff.push(hire(Box::new(Negotiator::new(false)), Role::Negotiator));
            let slicers = [false, true].map(|thin| Slicer::new(&self.site, &self.standing, thin));
            self.staff
                .extend(slicers.into_iter().flatten().map(|slicer| hire(Box::new(slicer), Role::Slicer)));
        }
        let is_due = self.standing.paired || self.site.forwards.sizes.len() > FEW_SIZES;
        if !self.packed
            && is_due
            && self.work >= self.site.settings.pack_from
            && Packer::suits(&self.site.forwards)
        {
            self.packed = true;
            self.staff.push(hire(Box::<Packer>::default(), Role::Prover));
        }
        self.staff.retain(|hired| !hired.worker.is_done(&self.standing));
        self.staff.len()
    }

    /// One turn for each worker, within `room` bytes in all.
    pub fn turns(&mut self, room: usize) -> impl Iterator<Item = Turn<'_>> {
        let (site, standing, alone) = (&self.site, &self.standing, self.staff.len() == 1);
        let work =
            (self.work / TURNS).max(SHORTEST_TURN).max(TURN_PER_TASK * self.tasks().min(20_000) as u64);
        // A lone worker's turn ends with its first result. If it paused sooner, a thousand parts could
        // each be halfway through a pass when a few finished ones would have met the goal.
        let to_result = (2 * self.work).min(self.hard_from().saturating_sub(self.work));
        let work = if alone && self.work >= site.settings.pack_from { work.max(to_result) } else { work };
        let work = work.min(site.settings.longest_turn);
        let gap = standing.bound - standing.value;
        // The side that found the best schedule gets more time, but a last unit of gap is for the provers.
        let far = gap > (2 * site.forwards.unit).max(standing.bound / 200);
        let count = |role| self.staff.iter().filter(|hired| hired.role == role).count();
        let (negotiators, slicers) = (count(Role::Negotiator), count(Role::Slicer));
        // With few machines a wide gap is more often the bound's fault, so there a success wears off.
        let is_loose = far && slicers > 0;
        let negotiated = self.negotiated_at.is_some_and(|at| !is_loose || self.work / STALE <= at);
        let negotiators_work = match (negotiated, far) {
            (false, true) if is_loose => work / 4,
            (false, false) => work / MINOR_SHARE,
            _ => work,
        };
        let provers_work = if negotiated && gap > site.forwards.unit { work / 3 } else { work };
        let room = room.saturating_sub(negotiators * Negotiator::bytes(&site.forwards));
        let room = room / (self.staff.len() - negotiators);
        self.staff.iter_mut().map(move |hired| {
            let granted = match hired.role {
                Role::Prover => provers_work,
                Role::Negotiator => negotiators_work,
                // As much as both provers, but a second slicer must first show that it is the better one.
                Role::Slicer if hired.leads => 2 * work,
                Role::Slicer if slicers > 1 => provers_work / 2,
                Role::Slicer => 2 * provers_work,
            };
            hired.credit = if alone { 0 } else { hired.credit } + granted as i64;
            let work = hired.credit.max(0) as u64;
            Turn { worker: hired.worker.as_mut(), site, standing: standing.clone(), work, room, alone }
        })
    }

    /// Takes the outcomes of its turns from `played`, in the order of its workers.
    pub fn settle(&mut self, played: &mut impl Iterator<Item = Played>, room: usize, keep_proof: bool) {
        let mut leader = None;
        for ((at, hired), played) in self.staff.iter_mut().enumerate().zip(played) {
            if hired.role == Role::Slicer && played.standing.bound < self.standing.bound {
                leader = Some(at);
            }
            if played.standing.value > self.standing.value {
                self.negotiated_at = (hired.role == Role::Negotiator).then_some(self.work);
            }
            self.standing.merge(played.standing);
            self.work += played.work;
            hired.credit -= played.work as i64;
            if played.halt == Some(Halt::Memory) {
                self.starved_at = Some(room);
            }
        }
        if let Some(leader) = leader {
            self.staff.iter_mut().enumerate().for_each(|(at, hired)| hired.leads = at == leader);
        }
        if self.starved_at.is_some() || !self.standing.is_open() {
            self.dismiss(keep_proof);
        }
    }

    /// Frees what the workers hold.
    pub fn dismiss(&mut self, keep_proof: bool) {
        self.staff = Vec::new();
        self.standing.forget(keep_proof);
    }
}
