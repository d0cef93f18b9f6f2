//! Writes the bound of a search that has ended as a certificate. `docs/certificates.md` has the format.
//!
//! A search keeps only the prices behind each part's bound. Where those alone do not give it, the
//! deciding beam search is run again, against the bound itself and with no limit on its width.

use std::io::{self, Write};

use model::{Time, Weight};

use crate::Stop;
use crate::exact::beam::{BeamSearch, Context, Knapsack, Schedules, States, Verdict};
use crate::exact::bounds::lagrangian::{Guide, Prices};
use crate::exact::portfolio::Search;
use crate::exact::presolve::{Class, Presolved, Problem};
use crate::exact::worker::Proof;

/// More than any layer that fits in memory.
const FULL_WIDTH: usize = 1 << 30;

/// The certificate of a search, ready to be written.
pub struct Certifier {
    jobs: usize,
    classes: Vec<Class>,
    origin: Time,
    /// The parts whose bound is below the value of all their jobs, each with that bound in fixed point.
    parts: Vec<(Problem, Proof, i64)>,
    /// The value of the jobs that the certificate takes to be on time.
    rest: Weight,
}

impl Certifier {
    /// It is not complete until it is given the search.
    pub fn new(Presolved { pieces, origin, instant_value, .. }: &Presolved) -> Self {
        let (jobs, classes) = (pieces.values.len(), pieces.classes.clone());
        Self { jobs, classes, origin: *origin, parts: Vec::new(), rest: *instant_value }
    }

    /// The search must have kept its proofs.
    pub fn with(mut self, search: Search) -> Self {
        self.rest += search.left_out;
        for part in search.parts {
            match part.best.proof {
                Some((bound, proof)) => self.parts.push((part.problem, proof, bound)),
                None => self.rest += part.problem.outer(part.problem.total()),
            }
        }
        self
    }

    /// What it proves is no weaker, unless a beam search is halted.
    pub fn bound(&self) -> Weight {
        self.rest + self.parts.iter().map(|(problem, _, bound)| problem.outer(*bound)).sum::<Weight>()
    }

    /// Returns the bound that it has proved. A part whose beam search is halted gets the bound of its prices.
    pub fn write(&self, out: &mut impl Write, stop: &mut Stop) -> io::Result<Weight> {
        self.write_at_width(out, FULL_WIDTH, stop)
    }

    fn write_at_width(&self, out: &mut impl Write, width: usize, stop: &mut Stop) -> io::Result<Weight> {
        let machines: usize = self.classes.iter().map(|class| class.machines.len()).sum();
        writeln!(out, "throughput-lab-certificate 1\njobs {} machines {machines}", self.jobs)?;
        for class in &self.classes {
            write_list(out, "class", class.machines.iter().map(|&machine| machine as i64))?;
            let breaks = class.breaks.within(0, Time::MAX).flat_map(|(start, end)| [start, end]);
            write_list(out, " .\nbreaks", breaks.map(|time| time + self.origin))?;
            writeln!(out, " .")?;
        }
        let mut sum = self.rest;
        for &(ref problem, ref proof, bound) in &self.parts {
            sum += match proof {
                Proof::Priced { mirrored, prices } => {
                    let context =
                        Context { problem: problem.facing(*mirrored), prices, guide: &Guide::default() };
                    write_prices(out, context.problem, prices)?;
                    let search = Schedules::search(context, bound, width, 0);
                    write_search(out, problem, (prices.bound, bound), (search, context), stop)?
                }
                Proof::Preemptive(intervals) => {
                    write_part(out, problem, intervals.scale)?;
                    write_list(
                        out,
                        "intervals",
                        intervals.list.iter().flat_map(|i| [i.start, i.end, i.price]),
                    )?;
                    writeln!(out, " .")?;
                    let context = (problem, &**intervals);
                    let search = Knapsack::search(context, bound, width);
                    write_search(out, problem, (intervals.bound(problem), bound), (search, context), stop)?
                }
            };
        }
        writeln!(out, "end").map(|()| sum)
    }
}

/// Returns the jobs in the order of the list.
fn write_part(out: &mut impl Write, problem: &Problem, scale: i64) -> io::Result<Vec<usize>> {
    // The search numbers like tasks in the order of the instance's jobs, and the checker in that of this
    // list.
    let mut jobs: Vec<usize> = (0..problem.jobs()).collect();
    jobs.sort_unstable_by_key(|&job| problem.ids[job]);
    write_list(out, "part", jobs.iter().map(|&job| problem.ids[job].into()))?;
    let direction = if problem.is_mirrored() { "backwards " } else { "" };
    writeln!(out, " .\n{direction}scale {scale}").map(|()| jobs)
}

fn write_prices(out: &mut impl Write, problem: &Problem, prices: &Prices) -> io::Result<()> {
    let jobs = write_part(out, problem, problem.unit)?;
    write_list(out, "prices", jobs.iter().map(|&job| prices.price[job]))?;
    let mut before = 0;
    let steps = prices.falls().flat_map(|(time, fall)| [time - std::mem::replace(&mut before, time), fall]);
    write_list(out, "\nsteps", steps)?;
    writeln!(out, " .")
}

fn write_list(out: &mut impl Write, name: &str, mut numbers: impl Iterator<Item = i64>) -> io::Result<()> {
    out.write_all(name.as_bytes())?;
    numbers.try_for_each(|number| write!(out, " {number}"))
}

/// Where the bound at the `root` is above the `claim`, writes the layers of `search`. Returns
/// the bound that is proved, in the instance's terms.
fn write_search<S: States>(
    out: &mut impl Write,
    problem: &Problem,
    (root, claim): (i64, i64),
    (mut search, context): (BeamSearch<S>, S::Context<'_>),
    stop: &mut Stop,
) -> io::Result<Weight> {
    let (root, claim) = (problem.outer(root.min(problem.total())), problem.outer(claim));
    if root <= claim {
        return Ok(root);
    }
    writeln!(out, "search {claim}")?;
    // For each state of the layer, its number in the certificate, which is its place in the text.
    let mut numbers = vec![0];
    // Each child: its parent's number, its choice, the state that stands for it, and whether it is that
    // state.
    let mut children: Vec<(u32, u32, u32, bool)> = Vec::new();
    while !numbers.is_empty() {
        let mut kept = 0;
        children.clear();
        let record = |Verdict { parent, choice, dominated_by }| {
            let state = dominated_by.map_or(kept, |state| state as u32);
            children.push((numbers[parent as usize], choice, state, dominated_by.is_none()));
            kept += u32::from(dominated_by.is_none());
        };
        if search.advance(context, stop.memory(), stop, record).is_err() {
            return writeln!(out, "abandoned").map(|()| root);
        }
        children.sort_unstable();
        let parents = std::mem::replace(&mut numbers, vec![0; kept as usize]).len() as u32;
        for (child, number) in children.iter().filter(|child| child.3).zip(0..) {
            numbers[child.2 as usize] = number;
        }
        writeln!(out, "layer")?;
        let mut children = children.iter().peekable();
        for parent in 0..parents {
            while let Some(&(_, choice, state, is_kept)) = children.next_if(|child| child.0 == parent) {
                match is_kept {
                    true => write!(out, "{choice} ")?,
                    false => write!(out, "{choice} > {} ", numbers[state as usize])?,
                }
            }
            writeln!(out, ".")?;
        }
    }
    Ok(claim)
}

#[cfg(test)]
mod tests;
