//! Writes the bound of a search that has ended as a certificate. `docs/certificates.md` has the format.
//!
//! A search keeps only the prices behind each part's bound. Where those alone do not give it, the
//! deciding beam search is run again, against the bound itself and with no limit on its width.

use std::io::{self, Write};

use model::{Time, Weight};

use crate::exact::beam::{BeamSearch, Context};
use crate::exact::bounds::intervals::Intervals;
use crate::exact::bounds::knapsack::Knapsack;
use crate::exact::bounds::lagrangian::{Guide, Prices};
use crate::exact::portfolio::Search;
use crate::exact::presolve::{Class, Presolved, Problem};
use crate::exact::trail::Verdict;
use crate::exact::worker::{Proof, Subproblem};
use crate::{Halt, Stop};

/// More than any layer that fits in memory.
const FULL_WIDTH: usize = 1 << 30;

/// What a certificate says of the instance as a whole.
pub struct Heading {
    jobs: usize,
    classes: Vec<Class>,
    origin: Time,
}

/// The certificate of a search, ready to be written.
pub struct Certifier {
    heading: Heading,
    /// The parts whose bound is below the value of all their jobs, each with that bound in fixed point.
    parts: Vec<(Subproblem, Proof, i64)>,
    /// The value of the jobs that the certificate takes to be on time.
    rest: Weight,
}

impl Presolved {
    pub fn heading(&self) -> Heading {
        Heading { jobs: self.pieces.values.len(), classes: self.pieces.classes.clone(), origin: self.origin }
    }
}

impl Search {
    /// The search must have kept its proofs. `offset` is the value of the jobs that were on time without it.
    pub fn into_certifier(self, heading: Heading, offset: Weight) -> Certifier {
        let mut certifier = Certifier { heading, parts: Vec::new(), rest: offset + self.left_out };
        for part in self.parts {
            match part.best.proof {
                Some((bound, proof)) => certifier.parts.push((part.subproblem, proof, bound)),
                None => certifier.rest += total(&part.subproblem.forwards),
            }
        }
        certifier
    }
}

fn total(problem: &Problem) -> Weight {
    problem.outer(problem.values.iter().sum())
}

impl Certifier {
    /// What it proves is no weaker, unless a beam search is halted.
    pub fn bound(&self) -> Weight {
        self.rest
            + self
                .parts
                .iter()
                .map(|(subproblem, _, bound)| subproblem.forwards.outer(*bound))
                .sum::<Weight>()
    }

    /// Returns the bound that it has proved. A part whose beam search is halted gets the bound of its prices.
    pub fn write(&self, out: &mut impl Write, stop: &mut Stop) -> io::Result<Weight> {
        self.write_at_width(out, FULL_WIDTH, stop)
    }

    fn write_at_width(&self, out: &mut impl Write, width: usize, stop: &mut Stop) -> io::Result<Weight> {
        self.heading.write(out)?;
        let mut sum = self.rest;
        for (subproblem, proof, bound) in &self.parts {
            sum += match proof {
                Proof::Priced { mirrored, prices } => {
                    let problem = subproblem.problem(*mirrored);
                    write_prices(out, problem, prices)?;
                    let context =
                        Context { problem, prices, guide: &Guide::default(), settings: subproblem.settings };
                    let mut search = BeamSearch::new(context, width, 0);
                    write_search(out, problem, (prices.bound, *bound), |record| {
                        search.advance(context, *bound, stop.memory(), stop, record).map(drop)
                    })?
                }
                Proof::Preemptive(intervals) => {
                    let problem = &subproblem.forwards;
                    write_intervals(out, problem, intervals)?;
                    let mut knapsack = Knapsack::new(problem, intervals, bound + problem.unit, width);
                    write_search(out, problem, (intervals.bound(problem), *bound), |record| {
                        stop.hold(knapsack.bytes())?;
                        knapsack.advance(problem, intervals, stop, record)
                    })?
                }
            };
        }
        writeln!(out, "end")?;
        Ok(sum)
    }
}

impl Heading {
    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let machines: usize = self.classes.iter().map(|class| class.machines.len()).sum();
        writeln!(out, "throughput-lab-certificate 1\njobs {} machines {machines}", self.jobs)?;
        for class in &self.classes {
            write_list(out, "class", class.machines.iter().map(|&machine| machine as i64))?;
            let breaks = class.breaks.within(0, Time::MAX).flat_map(|(start, end)| [start, end]);
            write_list(out, " .\nbreaks", breaks.map(|time| time + self.origin))?;
            writeln!(out, " .")?;
        }
        Ok(())
    }
}

/// Returns the jobs in the order of the list.
fn write_part(out: &mut impl Write, problem: &Problem, scale: i64) -> io::Result<Vec<usize>> {
    // The search numbers like tasks in the order of the instance's jobs, and the checker in that of this list.
    let mut jobs: Vec<usize> = (0..problem.jobs()).collect();
    jobs.sort_unstable_by_key(|&job| problem.ids[job]);
    write_list(out, "part", jobs.iter().map(|&job| problem.ids[job].into()))?;
    let direction = if problem.is_mirrored() { "backwards " } else { "" };
    writeln!(out, " .\n{direction}scale {scale}").map(|()| jobs)
}

fn write_intervals(out: &mut impl Write, problem: &Problem, intervals: &Intervals) -> io::Result<()> {
    write_part(out, problem, intervals.scale)?;
    write_list(out, "intervals", intervals.list.iter().flat_map(|i| [i.start, i.end, i.price]))?;
    writeln!(out, " .")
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

/// Where the bound at the `root` is above the `claim`, writes the layers that `advance` makes. Returns
/// the bound that is proved, in the instance's terms.
fn write_search(
    out: &mut impl Write,
    problem: &Problem,
    (root, claim): (i64, i64),
    mut advance: impl FnMut(&mut dyn FnMut(Verdict)) -> Result<(), Halt>,
) -> io::Result<Weight> {
    let (root, claim) = (problem.outer(root).min(total(problem)), problem.outer(claim));
    if root <= claim {
        return Ok(root);
    }
    writeln!(out, "search {claim}")?;
    // For each state of the layer, its number in the certificate, which is its place in the text.
    let mut numbers = vec![0];
    // Each child: its parent's number, its choice, the state that stands for it, and whether it is that state.
    let mut children: Vec<(u32, u32, u32, bool)> = Vec::new();
    while !numbers.is_empty() {
        let mut kept = 0;
        children.clear();
        let mut record = |Verdict { parent, choice, dominated_by }| {
            let state = dominated_by.map_or(kept, |state| state as u32);
            children.push((numbers[parent as usize], choice, state, dominated_by.is_none()));
            kept += u32::from(dominated_by.is_none());
        };
        if advance(&mut record).is_err() {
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
